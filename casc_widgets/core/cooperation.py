"""From any of the three cooperation tables to the arrays that give q (Equation 1)."""

import numpy as np
import pandas as pd

from ..base.compiled import Ints
from ..base.lists import offsets, selected
from ..tables.schema import table_kind
from .bonds import Quality, Sets, WorkerPairs, new_quality


def build_quality(
    table: pd.DataFrame | None, edits: pd.DataFrame | None, count: int, alpha: float, omega: float
) -> Quality:
    """Arrays for q, from tables whose worker columns are categorical over the `count` workers."""
    kind = None if table is None else table_kind(table)
    owners = np.empty(0, np.int64)
    items = np.empty(0, np.int64)
    rating = np.empty(0)
    if table is not None and kind != "cooperation":
        codes, names = pd.factorize(table["group" if kind == "memberships" else "task"].array)
        width = max(len(names), 1)
        codes = np.argsort(np.argsort(np.bincount(codes), kind="stable"))[codes]  # the rarest set is 0
        keys = np.sort(_rows(table["worker"]) * width + codes)
        owners, items = np.divmod(keys[np.diff(keys, prepend=-1) > 0], width)  # np.unique is ten times slower
        if kind == "history":
            rating = np.zeros(width)
            rating[codes] = table["rating"].to_numpy(float)
    tables = [pairs for pairs in (table if kind == "cooperation" else None, edits) if pairs is not None]
    listed = _listed_pairs(tables, count)
    sets = Sets(
        stranger=float(alpha * omega if kind == "memberships" else omega),
        prior=float(alpha * omega),
        weight=float(1 - alpha),
        few_groups=kind == "memberships" and bool(items.max(initial=0) < 64),
        start=offsets(owners, count),
        items=items,
        rating=rating,
    )
    return new_quality(listed, sets, _highest_quality(listed, sets))


def quality_among(q: Quality, workers: Ints) -> Quality:
    """q among some of the workers, who are numbered anew."""
    new_number = np.full(len(q.signature), -1)
    new_number[workers] = np.arange(len(workers))
    start, places = selected(q.listed.start, workers)
    partner = new_number[q.listed.partner[places]]
    owners = np.repeat(np.arange(len(workers)), np.diff(start))
    kept = np.flatnonzero(partner >= 0)
    kept = kept[np.argsort(owners[kept] * len(workers) + partner[kept], kind="stable")]
    listed = WorkerPairs(
        offsets(owners[kept], len(workers)),
        partner[kept],
        q.listed.quality[places[kept]],
        q.listed.bond[places[kept]],
    )
    start, places = selected(q.sets.start, workers)
    return new_quality(listed, q.sets._replace(start=start, items=q.sets.items[places]), q.highest)


def _highest_quality(listed: WorkerPairs, sets: Sets) -> float:
    """A value that no q passes."""
    workers = len(listed.start) - 1
    highest = float(listed.quality.max(initial=0))
    if len(listed.partner) < workers * (workers - 1):
        highest = max(highest, sets.stranger, sets.highest_shared() if len(sets.items) else 0.0)
    return highest


def _rows(column: pd.Series) -> Ints:
    return column.array.codes.astype(np.int64)


def _listed_pairs(tables: list[pd.DataFrame], count: int) -> WorkerPairs:
    """Both directions of every pair. A listed direction wins over a mirrored one, a later table over both."""
    if not tables:
        return WorkerPairs(np.zeros(count + 1, np.int64), np.empty(0, np.int64), np.empty(0), np.empty(0))
    keys = []
    values = []
    for table in reversed(tables):
        a = _rows(table["worker_a"])
        b = _rows(table["worker_b"])
        distinct = a != b
        keys += [(a * count + b)[distinct], (b * count + a)[distinct]]
        values += [table["quality"].to_numpy(float)[distinct]] * 2
    key, first = np.unique(np.concatenate(keys), return_index=True)
    quality = np.concatenate(values)[first]
    a, b = np.divmod(key, max(count, 1))
    return WorkerPairs(offsets(a, count), b, quality, quality + quality[np.argsort(b * count + a)])
