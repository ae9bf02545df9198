"""Warnings about input that is allowed, but is probably a mistake."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..base.compiled import Flags, Floats, Ints
from ..base.phrases import counted
from ..tables.cleaning.times import time_label
from ..tables.report import option, some
from ..tables.schema import table_kind
from .geometry import distance
from .valid_pairs import PairTest

_SAMPLED_WORKERS = 20
_TOTALS = ("total", "totals", "grand total", "sum", "summe", "average", "mean")
_WIDE_KM = 300
_LONG_HOURS = 20_000  # A spreadsheet counts some 46,000 days since 1900.


def table_warnings(pairs: PairTest, min_team: int, epoch: pd.Timestamp | None) -> Iterator[str]:
    """About the workers and the tasks."""
    for kind, table in (("workers", pairs.workers), ("tasks", pairs.tasks)):
        if table.empty:
            yield f"There are no {kind}."
        elif (last := table["id"].iloc[-1]).casefold().rstrip(":") in _TOTALS:
            yield (
                f"The last of the {kind} has the id {last!r}. If that row only sums up the others, remove it."
            )
    yield from _task_warnings(pairs.workers, pairs.tasks, min_team, pairs.now, epoch)
    if pairs.geographic:
        yield from _unit_warnings(pairs.workers, pairs.tasks, epoch)


def _those(table: pd.DataFrame, where: Flags, noun: str) -> str:
    return f"{counted(int(where.sum()), noun)} ({some(table['id'][where])})"


def _task_warnings(
    workers: pd.DataFrame, tasks: pd.DataFrame, min_team: int, now: float, epoch: pd.Timestamp | None
) -> Iterator[str]:
    if (small := tasks["capacity"] < min_team).any():
        yield (
            f"The capacity is below the smallest team, B = {min_team}, "
            f"for {_those(tasks, small, 'task')}. "
            f"Such a task is never staffed: raise its capacity, or lower {option('min_team')}."
        )
    batch_time = f"the batch time, {time_label(now, epoch)}"
    if (past := tasks["deadline"] < now).any():
        yield (
            f"The deadline is already past at {batch_time}, for {_those(tasks, past, 'task')}. "
            f"A deadline is a point in time, not a length of time. To solve earlier, use {option('now')}."
        )
    if (backwards := (tasks["deadline"] < tasks["created"]) & ~past).any():
        yield f"The deadline comes before the creation for {_those(tasks, backwards, 'task')}."
    late = (workers, workers["arrival"] > now, "worker"), (tasks, tasks["created"] > now, "task")
    if absent := [_those(*group) for group in late if group[1].any()]:
        yield (
            f"These come after {batch_time}, and so are left out of this batch: {' and '.join(absent)}. "
            f"Choose another time with {option('now')}, or simulate the whole day."
        )


def _unit_warnings(workers: pd.DataFrame, tasks: pd.DataFrame, epoch: pd.Timestamp | None) -> Iterator[str]:
    for column, unit in (("radius", "km"), ("speed", "km/h")):
        if (typical := workers[column].median()) >= _WIDE_KM:
            yield (
                f"A typical {column} is {typical:,.10g} {unit}. "
                "With lat,lon lengths are in km: are these metres?"
            )
    if epoch is None and (typical := tasks["deadline"].median()) > _LONG_HOURS:
        yield (
            f"A typical deadline is {typical:,.10g}, and plain numbers are hours. "
            "If these are Unix times or a spreadsheet's day numbers, write them as date-times."
        )
    for table, noun in ((workers, "worker"), (tasks, "task")):
        nowhere = (table["lat"] == 0) & (table["lon"] == 0)
        if nowhere.any() and (table["lat"].abs() + table["lon"].abs()).max() > 5:
            yield (
                f"The place is 0, 0 for {_those(table, nowhere, noun)}, which often means that it is unknown."
            )


def _sample(pairs: PairTest) -> Ints:
    present = np.flatnonzero(pairs.worker_present)
    return present[:: max(len(present) // _SAMPLED_WORKERS, 1)]


def sample_has_valid_pair(pairs: PairTest) -> bool:
    """A few workers nearly always have one, so a large scenario need not search for all its pairs."""
    tasks = np.arange(len(pairs.tasks))
    obstacles = (pairs.obstacles(np.full_like(tasks, worker), tasks) for worker in _sample(pairs))
    return any(not np.any(list(found.values()), axis=0).all() for found in obstacles)


def why_no_pair(pairs: PairTest) -> str:
    sample = _sample(pairs)
    is_open = pairs.task_open
    if not len(sample) or not is_open.any():
        return f"At the batch time, {'no task is open' if len(sample) else 'no worker has arrived'}."

    def nearest(places: Floats) -> float:
        return min(distance(pairs.worker_places[row], places, pairs.geographic).min() for row in sample)

    places = pairs.task_places[is_open]
    radius = pairs.workers["radius"].max()
    apart = nearest(places)
    unit = " km" * pairs.geographic
    if apart <= radius:
        if pairs.literal_arrival:
            return "With literal_arrival, a worker must also have arrived after the task was created."
        units = "km/h and hours" if pairs.geographic else "the same units as the places and times"
        return (
            "Tasks are within the radius, but cannot be reached in time. "
            f"Are speeds and deadlines in {units}?"
        )
    facts = (
        f"The nearest task is about {apart:,.4g}{unit} away, and the largest radius is {radius:,.4g}{unit}."
    )
    if nearest(places[:, ::-1]) < apart / 10:
        return f"{facts} Are {'lat and lon' if pairs.geographic else 'x and y'} swapped in one of the tables?"
    if pairs.geographic:
        return (
            f"{facts} Is the radius in km, not degrees? Are lat and lon swapped, or is a minus sign missing?"
        )
    return f"{facts} Are the places and the radius in one unit? One may be in metres and the other in km."


def cooperation_warnings(
    table: pd.DataFrame | None, has_edits: bool, count: int, omega: float
) -> Iterator[str]:
    """About the cooperation table of `count` workers."""
    if table is None:
        if not has_edits:
            yield (f"There is no cooperation table, so every pair of workers has the quality ω = {omega:g}.")
    elif table_kind(table) == "cooperation":
        a, b = (table[column].cat.codes.to_numpy(np.int64) for column in ("worker_a", "worker_b"))
        listed = len(pd.unique((np.minimum(a, b) * count + np.maximum(a, b))[a != b]))
        if unlisted := (pairs := count * (count - 1) // 2) - listed:
            yield (
                f"The cooperation table leaves {unlisted:,} of the "
                f"{counted(pairs, 'pair')} of workers unlisted. "
                f"An unlisted pair has the quality ω = {omega:g}."
            )
    elif table.empty:
        yield "The cooperation table has no rows, so every pair of workers has the same quality."
