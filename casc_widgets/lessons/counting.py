"""Every assignment of a tiny scenario, by brute force."""

import math
from itertools import product

import numpy as np
import pandas as pd

from ..base.errors import InputError
from ..core.scenario import Scenario, display_names
from ..solvers.solve import evaluate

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
    workers = scenario.workers["id"]
    pairs = scenario.valid_pairs
    reachable = pairs.groupby("worker")["task"].agg(list)
    choices = [[None, *reachable.get(worker, [])] for worker in workers]
    if math.prod(map(len, choices)) > MAX_JOINT_CHOICES:
        raise InputError(
            f"The workers can choose in more than {MAX_JOINT_CHOICES:,} ways, which is too many to list. "
            "For the optimum, use the solver 'exact'."
        )
    rules = scenario.batch.rules
    rows = []
    for chosen in product(*choices):
        plan = {worker: task for worker, task in zip(workers, chosen, strict=True) if task is not None}
        sizes = np.bincount(scenario.task_rows(plan.values()), minlength=len(scenario.tasks))
        staffed = rules.are_large_enough(sizes) & (sizes <= rules.capacity)
        if (staffed | (sizes == 0)).all():
            result = evaluate(scenario, plan)
            rows.append(
                (_in_words(scenario, chosen), int(staffed.sum()), round(result.score, 9), result.is_nash)
            )
    table = pd.DataFrame(rows, columns=["teams", "tasks_staffed", "score", "is_nash"])
    return table.sort_values("score", ascending=False, kind="stable", ignore_index=True)


def _in_words(scenario: Scenario, chosen: tuple[str | None, ...]) -> str:
    names = display_names(scenario.workers)
    teams = [
        f"{label}: {', '.join(name for name, at in zip(names, chosen, strict=True) if at == task)}"
        for task, label in zip(scenario.tasks["id"], display_names(scenario.tasks), strict=True)
        if task in chosen
    ]
    return "; ".join(teams) or "nobody works"
