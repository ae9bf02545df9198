"""TPG's record of whom it has assigned, from which its trace is made."""

from typing import NamedTuple

import numpy as np

from ...base.compiled import Floats, Ints, inlined
from ...base.references import by_reference
from ...core.teams import IDLE, NOBODY
from ...core.trace import CHANGE, STEP, StepKind, Trace, records


@by_reference
class Picks(NamedTuple):
    """A row for each worker who is assigned, in order. A step's gain is on its first row."""

    length: Ints  # one entry
    worker: Ints
    task: Ints
    gain: Floats
    begins_step: Ints
    in_stage_two: Ints


def new_picks(workers: int) -> Picks:
    worker, task, begins_step, in_stage_two = np.zeros((4, workers), np.int64)
    return Picks(np.zeros(1, np.int64), worker, task, np.zeros(workers), begins_step, in_stage_two)


@inlined
def record_pick(picks: Picks, worker: int, task: int, gain: float, begins_step: bool) -> None:
    at = picks.length[0]
    picks.worker[at] = worker
    picks.task[at] = task
    picks.gain[at] = gain if begins_step else 0.0
    picks.begins_step[at] = begins_step
    picks.length[0] += 1


def with_picks(trace: Trace, picks: Picks) -> Trace:
    count = int(picks.length[0])
    first = np.flatnonzero(picks.begins_step)
    gain = picks.gain[first]
    added = picks.in_stage_two[first] == 1
    steps = records(
        STEP,
        len(first),
        kind=np.where(added, StepKind.TPG_ADD, StepKind.TPG_TEAM),
        worker=np.where(added, picks.worker[first], NOBODY),
        target=picks.task[first],
        utility_before=np.where(added, 0.0, np.nan),
        utility_after=np.where(added, gain, np.nan),
        potential=np.cumsum(gain * ~added) + np.cumsum(gain * added),
    )
    step = np.cumsum(picks.begins_step[:count])
    changes = records(
        CHANGE, count, step=step, worker=picks.worker[:count], source=IDLE, target=picks.task[:count]
    )
    return trace.extended(steps, changes)
