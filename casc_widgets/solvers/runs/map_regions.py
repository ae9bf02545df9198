"""Cutting a large batch into regions of the map, each of which can be solved on its own."""

from typing import NamedTuple

import numpy as np

from ...base.compiled import Floats, Ints
from ...core.batch import Batch
from ...core.scores import Standing, standing
from ...core.teams import IDLE

_FEWEST_TASKS = 16


class Region(NamedTuple):
    """Some workers and tasks, and their batch and assignment, in which they are numbered anew."""

    workers: Ints
    tasks: Ints
    batch: Batch
    task_of: Ints

    @property
    def standing(self) -> Standing:
        return standing(self.batch, self.task_of)

    def write(self, own: Ints, whole: Ints) -> None:
        """Put an assignment of the region into one of the whole batch."""
        whole[self.workers] = np.where(own == IDLE, IDLE, self.tasks[own])


def split_tasks(
    batch: Batch, task_places: Floats, task_of: Ints, most_workers: int, random: np.random.Generator
) -> list[Ints]:
    """Groups of nearby tasks with about `most_workers` or fewer each. Borders differ from call to call."""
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
        if weight[group].sum() <= most_workers or len(group) < 2 * _FEWEST_TASKS:
            regions.append(np.sort(group))
        else:
            along = max((axis[group] for axis in turned), key=np.ptp)
            waiting += np.array_split(group[np.argpartition(along, len(group) // 2)], 2)
    return regions


def region_of(
    batch: Batch, task_of: Ints, tasks: Ints, most_workers: int, random: np.random.Generator
) -> Region:
    """Some tasks with their teams and their idle candidates, or a sample of those if they are very many."""
    in_region = np.zeros(batch.task_count + 1, bool)
    in_region[tasks] = True
    is_candidate = np.zeros(batch.worker_count, bool)
    for task in tasks.tolist():
        is_candidate[batch.candidates(task)] = True
    idle = np.flatnonzero(is_candidate & (task_of == IDLE))
    if len(idle) > most_workers:
        idle = random.choice(idle, most_workers, replace=False)
    workers = np.sort(np.append(np.flatnonzero(in_region[task_of]), idle))
    own_tasks = np.where(task_of[workers] == IDLE, IDLE, np.searchsorted(tasks, task_of[workers]))
    return Region(workers, tasks, batch.part(workers, tasks), own_tasks)
