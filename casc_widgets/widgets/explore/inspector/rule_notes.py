"""What the rules of a scenario do to a worker's options, in a few words."""

import numpy as np

from ....base.phrases import counted, listed
from ....core.game import Position
from ....core.reasons import Reasons
from ....core.scores import standing
from ....core.teams import IDLE, NOBODY


def apart_note(reasons: Reasons, worker: int, task: int) -> str:
    others = reasons.apart_from(worker)
    return f"kept apart from {reasons.names(others[reasons.position.task_of[others] == task])}"


def skill_note(reasons: Reasons, worker: int, task: int) -> str:
    if task == IDLE:
        return ""
    team = np.append(reasons.position.team(task), worker)
    lacking = [skill for skill, _, _ in reasons.lacking(task, team)]
    return f"the team would lack {listed(lacking)}" * bool(lacking)


def effect_note(position: Position, worker: int, task: int, crowded_out: int) -> str:
    """What a move does to the musts and the changes, which count more than any utility shown."""
    task_of = position.task_of.copy()
    task_of[worker] = task
    if crowded_out != NOBODY:
        task_of[crowded_out] = IDLE
    unmet, changes = np.subtract(standing(position.batch, task_of).counts, position.standing.counts).tolist()
    effects = [
        f"{worse if count > 0 else better} {counted(abs(count), noun)}"
        for count, worse, better, noun in (
            (unmet, "breaks", "meets", "must"),
            (changes, "makes", "undoes", "change"),
        )
        if count
    ]
    return ", ".join(effects)


def worker_rules(reasons: Reasons, worker: int) -> str:
    """Sentences, each after a space."""
    rules = reasons.rules
    said = ""
    if rules.pinned[worker] != IDLE:
        said += f" Pinned to {reasons.tasks[rules.pinned[worker]]}."
    elif rules.must_place[worker]:
        said += " Must be placed."
    if skills := [skill for skill, has in zip(rules.skills, rules.has_skill[worker], strict=True) if has]:
        said += f" Skills: {', '.join(skills)}."
    return said + " Each utility is less the cost of the trip." * bool(rules.travel_cost)
