"""Cutting a large scenario into regions that can be improved one after another."""

import numpy as np

from ..core.compiled import Ints
from ..core.revenue import IDLE
from ..core.scenario import Scenario

_FEWEST_TASKS = 16


def split_tasks(
    scenario: Scenario, task_of: Ints, most_workers: int, random: np.random.Generator
) -> list[Ints]:
    """Groups of nearby tasks with about `most_workers` or fewer each. Borders differ from call to call."""
    workers, tasks = scenario.batch.pairs()
    home = task_of.copy()
    home[workers[task_of[workers] == IDLE]] = tasks[task_of[workers] == IDLE]
    weight = np.bincount(home[home != IDLE], minlength=len(scenario.tasks))
    angle = random.uniform(0, np.pi)
    places = scenario.task_places @ np.array(
        [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
    )
    regions, waiting = [], [np.arange(len(places))]
    while waiting:
        group = waiting.pop()
        if weight[group].sum() <= most_workers or len(group) < 2 * _FEWEST_TASKS:
            regions.append(np.sort(group))
        else:
            along = places[group, np.ptp(places[group], axis=0).argmax()]
            waiting += np.array_split(group[np.argsort(along, kind="stable")], 2)
    return regions


def region_of(scenario: Scenario, task_of: Ints, tasks: Ints) -> tuple[Scenario, Ints, Ints]:
    """Some tasks with their teams and idle candidates: the scenario, those workers' rows, and their tasks."""
    candidates = np.unique(np.concatenate([scenario.batch.candidates(task) for task in tasks]))
    workers = candidates[(task_of[candidates] == IDLE) | np.isin(task_of[candidates], tasks)]
    region = scenario.replace(workers=scenario.workers.iloc[workers], tasks=scenario.tasks.iloc[tasks])
    return region, workers, np.where(task_of[workers] == IDLE, IDLE, np.searchsorted(tasks, task_of[workers]))
