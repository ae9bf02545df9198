"""Every assignment of a tiny scenario, by brute force."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from ...base.compiled import Ints
from ...base.errors import InputError
from ...core.game import Position
from ...core.scenario import Scenario, display_names
from ...core.teams import IDLE

MAX_JOINT_CHOICES = 20_000


def all_assignments(scenario: Scenario) -> pd.DataFrame:
    """List every assignment of a tiny scenario in which no team is smaller than B.

    Args:
        scenario: A scenario with only a few workers and tasks.

    Returns:
        A row for each assignment, best first, with `teams`, `tasks_staffed`, `score` and `is_nash`.

    Raises:
        InputError: If the workers can choose their tasks in more than 20,000 ways.

    Example:
        >>> import casc_widgets as casc
        >>> from casc_widgets import lessons
        >>> lessons.all_assignments(casc.load("wedding"))["score"].tolist()[:2]
        [1.8, 1.0]
    """
    rows = [
        (
            plan_in_words(scenario, plan.task_of),
            int(plan.staffed.sum()),
            round(plan.potential, 9),
            not plan.wants_to_move.any(),
        )
        for plan in finished_plans(scenario)
    ]
    table = pd.DataFrame(rows, columns=["teams", "tasks_staffed", "score", "is_nash"])
    return table.sort_values("score", ascending=False, kind="stable", ignore_index=True)


def all_positions(scenario: Scenario) -> Iterator[Position]:
    """Every way in which the workers can choose, if no task is over its capacity."""
    batch = scenario.batch
    choices = [[IDLE, *batch.options(worker).tolist()] for worker in range(batch.worker_count)]
    if math.prod(map(len, choices)) > MAX_JOINT_CHOICES:
        raise InputError(
            f"The workers can choose in more than {MAX_JOINT_CHOICES:,} ways, which is too many to list. "
            "For the optimum, use the solver 'exact'."
        )
    for chosen in product(*choices):
        task_of = np.array(chosen, np.int64)
        if not len(overfull_tasks(scenario, task_of)):
            yield Position(batch, task_of)


def finished_plans(scenario: Scenario) -> Iterator[Position]:
    """The positions in which no team is smaller than B."""
    return (plan for plan in all_positions(scenario) if (plan.staffed | (plan.sizes == 0)).all())


def best_plan(scenario: Scenario) -> Position:
    return max(finished_plans(scenario), key=lambda plan: round(plan.potential, 9))


def overfull_tasks(scenario: Scenario, task_of: Ints) -> Ints:
    batch = scenario.batch
    return np.flatnonzero(np.bincount(task_of + 1, minlength=batch.task_count + 1)[1:] > batch.rules.capacity)


def plan_in_words(scenario: Scenario, task_of: Ints) -> str:
    names = display_names(scenario.workers)
    teams = [
        f"{label}: {', '.join(name for name, at in zip(names, task_of, strict=True) if at == task)}"
        for task, label in enumerate(display_names(scenario.tasks))
        if task in task_of
    ]
    return "; ".join(teams) or "nobody works"
