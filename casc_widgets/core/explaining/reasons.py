"""Which rule closes an option. `core/reasons.py` says why a worker is left out or a task has no team."""

import numpy as np

from ..reasons import Reason, Reasons


def why_closed(reasons: Reasons, worker: int, task: int) -> Reason | None:
    """What stops a worker from simply joining a task, or None.

    The kind is "pin", "reach", "apart", "full" or "skills". With "full", the worker could still take a
    member's seat. With "skills", the worker could sit down, but no seats would be left for a needed skill.
    """
    position = reasons.position
    rules = reasons.rules
    name = reasons.workers[worker]
    place = reasons.tasks[task]
    if position.task_of[worker] == task:
        return None
    if (pin := rules.pinned[worker]) not in (-1, task):
        return Reason("pin", f"{name} is pinned to {reasons.tasks[pin]}.", f"Remove {name}'s pin.")
    if task not in reasons.batch.options(worker):
        return next(reasons.out_of_reach(np.array([worker]), np.array([task])))._replace(kind="reach")
    if (position.task_of[reasons.apart_from(worker)] == task).any():
        return reasons.kept_apart(worker, task)._replace(kind="apart")
    team = np.append(position.team(task), worker)
    free = reasons.batch.rules.capacity[task] - len(team)
    if free < 0:
        return Reason("full", f"{place} is full.", reasons.one_more_seat(task))
    for skill, needed, skilled in reasons.lacking(task, team):
        if (short := needed - len(skilled)) > free:
            return Reason(
                "skills",
                f"{place} needs {needed:,} with the skill {skill}, and {name} would take that seat.",
                f"Raise the capacity of {place} to {len(team) + short:,}.",
            )
    return None
