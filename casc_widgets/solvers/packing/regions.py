"""Improving a large scenario one region of the map after another."""

import math
from contextlib import suppress

import numpy as np

from ...base.compiled import Floats, Ints
from ...base.interrupts import CutShort
from ...core.batch import Batch
from ...core.teams import IDLE, potential
from ..runs.watch import Watch
from .improvement import improve

REGION_WORKERS = 2_400
_FEWEST_TASKS = 16


def improve_by_region(
    batch: Batch, task_places: Floats, task_of: Ints, watch: Watch, random: np.random.Generator
) -> Ints:
    """With no time limit, each region is visited once."""
    task_of = task_of.copy()
    with suppress(CutShort), watch.with_grace(0.5).enforced():
        score = potential(batch, task_of)
        while not watch.expired:
            regions = _split_tasks(batch, task_places, task_of, random)
            for done, tasks in enumerate(regions):
                if watch.expired:
                    break
                seconds = math.inf
                if watch.time_limit is not None:
                    seconds = min(max(watch.remaining / (len(regions) - done), 1.0), 20)
                workers = _workers_of(batch, task_of, tasks, random)
                region = batch.part(workers, tasks)
                before = np.where(task_of[workers] == IDLE, IDLE, np.searchsorted(tasks, task_of[workers]))
                part = watch.part(done / len(regions), (done + 1) / len(regions), seconds, with_figures=False)
                after = improve(region, before, part, random, effort=0.25)
                task_of[workers] = np.where(after == IDLE, IDLE, tasks[after])
                score += potential(region, after) - potential(region, before)
                watch.report(watch.fraction((done + 1) / len(regions)), score)
            if watch.time_limit is None or score == 0:
                break
    return task_of


def _split_tasks(batch: Batch, task_places: Floats, task_of: Ints, random: np.random.Generator) -> list[Ints]:
    """Groups of nearby tasks with about `REGION_WORKERS` or fewer each. Borders differ from call to call."""
    option_start = batch.reach.option_start
    idle = np.flatnonzero((task_of == IDLE) & (np.diff(option_start) > 0))
    some_option = batch.reach.options[random.integers(option_start[idle], option_start[idle + 1])]
    weight = np.bincount(np.append(task_of[task_of != IDLE], some_option), minlength=batch.task_count)
    angle = random.uniform(0, np.pi)
    cos = np.cos(angle)
    sin = np.sin(angle)
    x, y = task_places.T
    turned = (x * cos + y * sin, y * cos - x * sin)
    regions = []
    waiting = [np.arange(batch.task_count)]
    while waiting:
        group = waiting.pop()
        if weight[group].sum() <= REGION_WORKERS or len(group) < 2 * _FEWEST_TASKS:
            regions.append(np.sort(group))
        else:
            along = max((axis[group] for axis in turned), key=np.ptp)
            waiting += np.array_split(group[np.argpartition(along, len(group) // 2)], 2)
    return regions


def _workers_of(batch: Batch, task_of: Ints, tasks: Ints, random: np.random.Generator) -> Ints:
    """The tasks' teams and their idle candidates, or a sample of those if they are very many."""
    in_region = np.zeros(batch.task_count + 1, bool)
    in_region[tasks] = True
    is_candidate = np.zeros(batch.worker_count, bool)
    for task in tasks.tolist():
        is_candidate[batch.candidates(task)] = True
    idle = np.flatnonzero(is_candidate & (task_of == IDLE))
    if len(idle) > REGION_WORKERS:
        idle = random.choice(idle, REGION_WORKERS, replace=False)
    return np.sort(np.append(np.flatnonzero(in_region[task_of]), idle))
