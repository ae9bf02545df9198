"""Assignments that come from outside a solver: reading them, checking them, and starting a trace."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

import numpy as np
import pandas as pd

from ..base.compiled import Ints
from ..base.errors import InputError
from .batch import Batch
from .scenario import Scenario
from .scores import potential, without_incomplete_teams
from .teams import IDLE, nobody_assigned
from .trace import CHANGE, STEP, Step, StepKind, Trace

Assignment: TypeAlias = pd.DataFrame | Mapping[str, str | None] | Iterable[tuple[str, str]]
_FAULTS_SHOWN = 10


def read_assignment(scenario: Scenario, assignment: Assignment) -> Ints:
    """Each worker's task, from ids. Teams may be incomplete; any other broken rule is an error."""
    try:
        if isinstance(assignment, pd.DataFrame):
            assignment = zip(assignment["worker"], assignment["task"], strict=True)
        listed = assignment.items() if isinstance(assignment, Mapping) else assignment
        pairs = [(worker, task) for worker, task in listed if task is not None and not pd.isna(task)]
    except (KeyError, TypeError, ValueError):
        raise InputError(
            "An assignment is a dict from worker id to task id, a list of (worker, task) pairs, "
            "or a DataFrame with the columns worker and task."
        ) from None
    workers = scenario.worker_rows(worker for worker, _ in pairs)
    return checked_assignment(scenario, workers, scenario.task_rows(task for _, task in pairs))


def checked_assignment(scenario: Scenario, workers: Ints, tasks: Ints) -> Ints:
    worker_ids = scenario.workers["id"]
    task_ids = scenario.tasks["id"]
    sizes = np.bincount(tasks, minlength=len(task_ids))
    capacity = scenario.batch.rules.capacity
    faults = [f"{worker_ids[row]} is assigned twice" for row in np.flatnonzero(np.bincount(workers) > 1)]
    faults += [
        f"{worker_ids[workers[at]]} cannot take {task_ids[tasks[at]]} ({rule})"
        for rule, broken in scenario.pair_test.obstacles(workers, tasks).items()
        for at in np.flatnonzero(broken)
    ]
    faults += [
        f"{task_ids[row]} has {sizes[row]} workers but a capacity of {capacity[row]}"
        for row in np.flatnonzero(sizes > capacity)
    ]
    rules = scenario.plan_rules
    pinned = rules.pinned[workers]
    faults += [
        f"{worker_ids[workers[at]]} cannot take {task_ids[tasks[at]]} (pinned_to {task_ids[pinned[at]]})"
        for at in np.flatnonzero((pinned >= 0) & (pinned != tasks))
    ]
    task_of = nobody_assigned(scenario.batch)
    task_of[workers] = tasks
    one = np.repeat(np.arange(len(task_of)), np.diff(rules.apart_start))
    together = (one < rules.apart) & (task_of[one] != IDLE) & (task_of[one] == task_of[rules.apart])
    faults += [
        f"{worker_ids[a]} and {worker_ids[b]} are both at {task_ids[task_of[a]]} (apart_from)"
        for a, b in zip(one[together], rules.apart[together], strict=True)
    ]
    _refuse(faults)
    return task_of


def check_skills(scenario: Scenario, task_of: Ints) -> None:
    """For a finished plan. A team that is too small counts as idle, so it needs no skills."""
    rules = scenario.plan_rules
    workers = np.flatnonzero(task_of != IDLE)
    sizes = np.bincount(task_of[workers], minlength=len(rules.min_team))
    skilled = np.zeros_like(rules.needed)
    np.add.at(skilled, task_of[workers], rules.has_skill[workers])
    _refuse(
        [
            f"{scenario.tasks['id'][task]} needs {rules.needed[task, skill]} with the skill "
            f"{rules.skills[skill]} but has {skilled[task, skill]} (skills_needed)"
            for task, skill in np.argwhere((skilled < rules.needed) & (sizes >= rules.min_team)[:, None])
        ]
    )


def _refuse(faults: list[str]) -> None:
    if faults:
        more = f"; and {len(faults) - _FAULTS_SHOWN} more" if len(faults) > _FAULTS_SHOWN else ""
        raise InputError(f"The assignment is not feasible: {'; '.join(faults[:_FAULTS_SHOWN])}{more}.")


def start_trace(scenario: Scenario, task_of: Ints, score: float | None = None) -> Trace:
    """A trace with no steps yet. `score` is that of `task_of`, if it is known."""
    return Trace(
        scenario.workers["id"],
        scenario.tasks["id"],
        task_of,
        potential(scenario.batch, task_of) if score is None else score,
        np.empty(0, STEP),
        np.empty(0, CHANGE),
    )


def release_incomplete_teams(batch: Batch, trace: Trace) -> Trace:
    """End a trace with no incomplete team. Those teams were worth 0, so the score stays."""
    task_of = trace.state_at(len(trace))
    released = np.flatnonzero(task_of != without_incomplete_teams(batch, task_of))
    if not len(released):
        return trace
    step = Step(StepKind.RELEASE, potential=trace.potential[-1])
    return trace.with_step(step, released, task_of[released], IDLE)
