"""How two results differ, as markup."""

from html import escape

import numpy as np

from ...base.phrases import shortened
from ...core.result import Result
from ...core.scenario import display_names
from ...core.teams import IDLE
from ..parts.standing import shortfalls
from ..parts.ui import table
from ..session.moment import Spot
from ..session.solving import is_like

_TASKS_LISTED = 30


def differences(left: Result, right: Result, labels: list[str]) -> str:
    first, second = (f"<b>{escape(label)}</b>" for label in labels)
    moved = np.count_nonzero(left.position.task_of != right.position.task_of)
    if not moved:
        return f"{first} and {second} make the same assignment."
    lead = right.net_score - left.net_score
    share = f" ({lead / left.net_score:+.1%})" if left.net_score > 0 else ""
    verdict = f"{second} scores {lead:+,.2f}{share} against {first}"
    if not is_like(left, right):
        has = [shortfalls(result.position.standing) or "no unmet must" for result in (left, right)]
        verdict = f"{first} has {has[0]}, and {second} has {has[1]}"
    one = left.position.staffed
    other = right.position.staffed
    return (
        f"{verdict}. Workers placed differently: {moved:,} of "
        f"{len(left.scenario.workers):,}. Tasks staffed only on the left:&nbsp;{np.sum(one & ~other):,}; "
        f"only on the right:&nbsp;{np.sum(other & ~one):,}."
    )


def compared_teams(left: Result, right: Result, labels: list[str], selected: Spot | None) -> str:
    """Both teams of the selection's tasks, and then of the tasks whose worths differ most."""
    scenario = left.scenario
    positions = (left.position, right.position)
    workers = display_names(scenario.workers)
    tasks = display_names(scenario.tasks)
    apart = np.abs(left.position.worths - right.position.worths)
    largest = [task for task in np.argsort(-apart, kind="stable")[:_TASKS_LISTED] if apart[task] > 1e-9]
    chosen = tasks_of(selected, left, right)
    rows = list(dict.fromkeys(chosen + largest))
    if selected is None:
        caption = "The largest differences. " * bool(rows) + "Click a worker or a task to compare its teams."
    elif selected.kind == "task":
        caption = f"The teams of {tasks[selected.row]}."
    else:
        places = [int(position.task_of[selected.row]) for position in positions]
        there = ["idle" if task == IDLE else f"at {tasks[task]}" for task in places]
        caption = f"{workers[selected.row]} is {there[0]} on the left, and {there[1]} on the right."
    if selected is not None and len(rows) > len(chosen):
        caption += " The largest differences follow."
    cells = []
    for task in rows:
        cells.append([shortened(tasks[task], 20)])
        for position in positions:
            members = ", ".join(shortened(workers[worker], 20) for worker in np.sort(position.team(task)))
            cells[-1] += [members or "no team", f"{position.worths[task]:,.2f}"]
    listing = table(["Task", labels[0], "Worth", labels[1], "Worth"], cells) if cells else ""
    return f'<div class="casc-muted">{escape(caption)}</div>{listing}'


def tasks_of(selected: Spot | None, *results: Result) -> list[int]:
    """The selected task, or those that the selected worker is at."""
    if selected is None or selected.kind == "task":
        return [] if selected is None else [selected.row]
    tasks = dict.fromkeys(int(result.position.task_of[selected.row]) for result in results)
    return [task for task in tasks if task != IDLE]
