"""Warnings about a scenario that is legal, but probably not what was meant."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...base.compiled import Flags, Floats, Ints
from ...base.phrases import counted
from ...core.cooperation import table_kind
from ...core.geometry import distance
from ...core.scenario import Scenario
from .report import option, some

_SAMPLED_WORKERS = 20
_TOTALS = ("total", "totals", "grand total", "sum", "summe", "average", "mean")
_WIDE_KM = 300
_LONG_HOURS = 20_000  # A spreadsheet counts some 46,000 days since 1900.


def suspicions(scenario: Scenario) -> Iterator[str]:
    for kind, table in (("workers", scenario.workers), ("tasks", scenario.tasks)):
        if table.empty:
            yield f"There are no {kind}."
        elif (last := table["id"].iloc[-1]).casefold().rstrip(":") in _TOTALS:
            yield (
                f"The last of the {kind} has the id {last!r}. If that row only sums up the others, remove it."
            )
    yield from _of_tasks_and_times(scenario)
    if scenario.geographic:
        yield from _of_units(scenario)
    if len(scenario.workers) and len(scenario.tasks) and not _has_valid_pair(scenario):
        yield f"There is no valid pair: no worker can take any task. {_why_no_pair(scenario)}"
    if len(scenario.workers) > 1:
        yield from _of_cooperation(scenario)


def _those(table: pd.DataFrame, where: Flags, noun: str) -> str:
    return f"{counted(int(where.sum()), noun)} ({some(table['id'][where])})"


def _of_tasks_and_times(scenario: Scenario) -> Iterator[str]:
    workers, tasks, now = scenario.workers, scenario.tasks, scenario.now
    if (small := tasks["capacity"] < scenario.min_team).any():
        yield (
            f"The capacity is below the smallest team, B = {scenario.min_team}, "
            f"for {_those(tasks, small, 'task')}. "
            f"Such a task is never staffed: raise its capacity, or lower {option('min_team')}."
        )
    batch_time = f"the batch time, {scenario.time_label(now)}"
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
            f"Not there yet at {batch_time}, and so left out of this batch: {' and '.join(absent)}. "
            f"Choose another time with {option('now')}, or simulate the whole day."
        )


def _of_units(scenario: Scenario) -> Iterator[str]:
    workers, tasks = scenario.workers, scenario.tasks
    for column, unit in (("radius", "km"), ("speed", "km/h")):
        if (typical := workers[column].median()) >= _WIDE_KM:
            yield (
                f"A typical {column} is {typical:,.10g} {unit}. "
                "With lat,lon lengths are in km: are these metres?"
            )
    if scenario.epoch is None and (typical := tasks["deadline"].median()) > _LONG_HOURS:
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


def _sample(scenario: Scenario) -> Ints:
    present = np.flatnonzero(scenario.workers["arrival"] <= scenario.now)
    return present[:: max(len(present) // _SAMPLED_WORKERS, 1)]


def _has_valid_pair(scenario: Scenario) -> bool:
    # A few workers nearly always settle it, which spares a large scenario the search for all its pairs.
    tasks = np.arange(len(scenario.tasks))
    for worker in _sample(scenario):
        if not np.any(
            list(scenario.pair_test.obstacles(np.full_like(tasks, worker), tasks).values()), axis=0
        ).all():
            return True
    return scenario.batch.pair_count > 0


def _why_no_pair(scenario: Scenario) -> str:
    workers, tasks, sample = scenario.workers, scenario.tasks, _sample(scenario)
    is_open = ((tasks["created"] <= scenario.now) & (tasks["deadline"] >= scenario.now)).to_numpy()
    if not len(sample) or not is_open.any():
        return f"At the batch time, {'no task is open' if len(sample) else 'no worker has arrived'}."

    def nearest(places: Floats) -> float:
        return min(distance(scenario.worker_places[row], places, scenario.geographic).min() for row in sample)

    places, radius = scenario.task_places[is_open], workers["radius"].max()
    apart, unit = nearest(places), " km" * scenario.geographic
    if apart <= radius:
        if scenario.literal_arrival:
            return "With literal_arrival, a worker must also have arrived after the task was created."
        units = "km/h and hours" if scenario.geographic else "the same units as the places and times"
        return (
            "Tasks are within the radius, but cannot be reached in time. "
            f"Are speeds and deadlines in {units}?"
        )
    facts = (
        f"The nearest task is about {apart:,.4g}{unit} away, and the largest radius is {radius:,.4g}{unit}."
    )
    if nearest(places[:, ::-1]) < apart / 10:
        return (
            f"{facts} Are {'lat and lon' if scenario.geographic else 'x and y'} swapped in one of the tables?"
        )
    if scenario.geographic:
        return (
            f"{facts} Is the radius in km, not degrees? Are lat and lon swapped, or is a minus sign missing?"
        )
    return f"{facts} Are the places and the radius in one unit, not metres in one and km in the other?"


def _of_cooperation(scenario: Scenario) -> Iterator[str]:
    table, count = scenario.cooperation, len(scenario.workers)
    if table is None:
        if scenario.quality_edits is None:
            yield (
                "There is no cooperation table, so every pair of workers "
                f"has the quality ω = {scenario.omega:g}."
            )
    elif table_kind(table) == "cooperation":
        a, b = (table[column].cat.codes.to_numpy(np.int64) for column in ("worker_a", "worker_b"))
        listed = len(pd.unique((np.minimum(a, b) * count + np.maximum(a, b))[a != b]))
        if unlisted := (pairs := count * (count - 1) // 2) - listed:
            yield (
                f"The cooperation table leaves {unlisted:,} of the "
                f"{counted(pairs, 'pair')} of workers unlisted. "
                f"An unlisted pair has the quality ω = {scenario.omega:g}."
            )
    elif table.empty:
        yield "The cooperation table has no rows, so every pair of workers has the same quality."
