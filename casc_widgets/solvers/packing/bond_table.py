"""Every bond in one table, for the searches that read whole rows of it."""

import numpy as np

from ...base.compiled import Floats, kernel
from ...base.interrupts import Meter, current_meter, spend
from ...core.batch import Batch
from ...core.bonds import Quality, bond, prepare_bonds, with_row

MOST_WORKERS = 4_000  # the table then takes 128 MB


def bond_table(batch: Batch) -> Floats:
    if len(batch.quality.table) == batch.worker_count:
        return batch.quality.table
    table = np.empty((batch.worker_count, batch.worker_count))
    _fill_bonds(with_row(batch.quality), table, current_meter())
    return table


@kernel
def _fill_bonds(q: Quality, table: Floats, meter: Meter) -> None:
    for a in range(len(table)):
        spend(meter, prepare_bonds(q, a, len(table)))
        for b in range(len(table)):
            table[a, b] = bond(q, a, b) if a != b else 0.0
