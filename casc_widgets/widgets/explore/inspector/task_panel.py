"""What a task's team is worth, or why it has none."""

from html import escape

import numpy as np

from ....base.compiled import Ints
from ....base.phrases import amount, counted, listed, shortened
from ....core.bonds import qualities
from ....core.reasons import Reasons
from ....core.teams import IDLE
from ...parts.ui import html, section, table
from ...parts.units import time_left
from ...session.moment import Moment
from ...session.state import State
from ..words import why_out_of_reach
from .panel import LISTED, InspectorPanel, folded, title

_TABULATED = 12  # members


class TaskPanel(InspectorPanel):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._team = html()
        self._candidates = html()
        self._facts = html()
        self._last_worker: str | None = None
        self._watch(self._remember_worker, "selection")
        self._remember_worker()
        self._lay_out(self._team, self._candidates, self._facts)

    def _remember_worker(self) -> None:
        if self.state.selection is None or self.state.selection[0] == "worker":
            self._last_worker = self.state.selection and self.state.selection[1]

    def _show_step(self, moment: Moment, at: int) -> None:
        scenario = moment.scenario
        position = moment.position
        names = moment.solved.names
        team = np.sort(position.team(at))
        capacity = scenario.batch.rules.capacity[at]
        members = listed([names["worker"][member] for member in team], _TABULATED)
        if position.staffed[at]:
            status = f"Staffed by {members}: {len(team)} of {capacity} seats."
            worked = _equation(moment, team, float(position.worths[at]))
        else:
            reason = Reasons(scenario, position).of_task(at)
            status = f"No team: {reason.kind}."
            worked = ""
            if scenario.plan_rules.in_use:
                status += f" {reason.why}" + f" Here now: {members}." * bool(members)
            else:
                status += f" It needs {scenario.min_team} workers" + (
                    f" and has {members}." if members else "."
                )
        self._team.value = title("Task", names["task"][at], status) + worked

        def place(worker: int) -> str:
            task = position.task_of[worker]
            return "idle" if task == IDLE else "in this team" if task == at else f"at {names['task'][task]}"

        candidates = scenario.batch.candidates(at)
        order = np.lexsort((position.task_of[candidates] != IDLE, position.task_of[candidates] != at))
        lines = [f"{names['worker'][worker]} ({place(worker)})" for worker in candidates[order[:LISTED]]]
        listing = f'<div class="casc-inline">{folded(lines, 12, len(candidates))}</div>'
        self._candidates.value = section(counted(len(candidates), "candidate"), listing) + self._why_not(
            moment, at
        )

    def _show_facts(self, moment: Moment, at: int) -> None:
        scenario = moment.scenario
        rules = scenario.plan_rules
        needs = [counted(int(rules.min_team[at]), "worker")]
        needs += [
            f"{count:,} with {skill}"
            for skill, count in zip(rules.skills, rules.needed[at], strict=True)
            if count
        ]
        stated = f"It needs {', '.join(needs)}." + " It must be staffed." * bool(rules.must_staff[at])
        deadline = section("Deadline", escape(time_left(scenario, at)))
        self._facts.value = (
            section("Rules", escape(stated)) * bool(rules.in_use) + deadline * scenario.has_places
        )

    def _why_not(self, moment: Moment, at: int) -> str:
        """About the worker who was selected before this task."""
        for worker in np.flatnonzero(moment.scenario.workers["id"] == self._last_worker).tolist():
            if why := why_out_of_reach(moment.scenario, worker, np.array([at]))[0]:
                return section(f"Out of {moment.solved.names['worker'][worker]}'s reach", escape(why))
        return ""


def _equation(moment: Moment, team: Ints, worth: float) -> str:
    """The team's qualities, and Equation 2 with those numbers."""
    q = qualities(moment.scenario.batch.quality, team[:, None], team)
    total = float(q.sum())
    divisor = len(team) - 1
    if not divisor:
        return section("Worth, by Equation 2", "A team of one is worth 0.")
    result = f"{amount(total)} / {divisor} = <b>{amount(worth)}</b>"
    if len(team) > _TABULATED:
        return section("Worth, by Equation 2", f"Q = the sum of q over ordered pairs / (size − 1) = {result}")
    names = [shortened(moment.solved.names["worker"][member], 9) for member in team]
    cells = [
        [name, *("·" if a == b else f"{q[a, b]:.2f}" for b in range(len(team))), f"{q[a].sum():.2f}"]
        for a, name in enumerate(names)
    ]
    sums = " + ".join(cell[-1] for cell in cells)
    matrix = f'<div class="casc-wide">{table(["q", *names, "sum"], cells)}</div>'
    return section("Worth, by Equation 2", f"{matrix}<p>Q = ({sums}) / ({len(team)} − 1) = {result}</p>")
