"""Why a worker is where it is, and moving or editing it by hand."""

from html import escape

import ipywidgets as w
import numpy as np

from ....base.phrases import amount, counted
from ....core.reasons import Reasons
from ....core.teams import CLOSED, IDLE, NOBODY
from ...parts.fields import offer
from ...parts.ui import heading, html, row, section, styled
from ...parts.units import length
from ...session.moment import Moment
from ...session.state import State
from ..map_layers import BEST_PARTNERS, reach_in_time
from ..partners import partners
from ..words import why_out_of_reach
from .panel import LISTED, InspectorPanel, folded, title
from .rule_notes import apart_note, effect_note, skill_note, worker_rules

_VISIBLE_BARS = 8  # bars, without scrolling


class WorkerPanel(InspectorPanel):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._options = html()
        self._facts = html()
        self._target = styled(w.Dropdown(tooltip="Where to move this worker"), "grow", "target")
        self._move = self._button("Move there", "Make this move by hand, at the current step", self._play)
        self._lay_out(
            self._options, heading("Play it yourself"), row([self._target, self._move]), self._facts
        )

    def _show_step(self, moment: Moment, at: int) -> None:
        position = moment.position
        names = moment.solved.names
        options = position.options(at)
        now = int(position.task_of[at])
        best = position.best_response(at)
        rank = dict(zip(options.tasks.tolist(), options.utility.tolist(), strict=True))
        closed = {task for task, value in rank.items() if value == CLOSED}
        utility = {
            task: 0.0 if task in closed else float(position.batch.net_score(rank[task])) for task in rank
        }
        would_count = position.batch.rules.are_large_enough(position.sizes + 1)
        reasons = Reasons(moment.scenario, position) if position.batch.rules.extended else None

        def place(task: int) -> str:
            return "Idle" if task == IDLE else names["task"][task]

        def note(task: int, left_out: int) -> str:
            if reasons is None or task == now:
                return seat_note(task, left_out)
            if task in closed:
                return f"closed: {apart_note(reasons, at, task)}"
            has_weight = abs((rank[task] - utility[task]) - (rank[now] - utility[now])) > 0.5
            effect = effect_note(position, at, task, left_out) if has_weight and left_out != at else ""
            seat = seat_note(task, left_out) or skill_note(reasons, at, task)
            return "; ".join(filter(None, (effect, seat)))

        def seat_note(task: int, left_out: int) -> str:
            if task in (now, IDLE):
                return "now" * (task == now)
            if left_out != NOBODY:
                return "full" if left_out == at else f"crowds out {names['worker'][left_out]}"
            return "" if would_count[task] else "too few for a team"

        pinned = (now, IDLE) if len(utility) > _VISIBLE_BARS else ()
        rows = sorted(
            zip(options.tasks.tolist(), options.crowded_out.tolist(), strict=True),
            key=lambda option: (option[0] != best, option[0] not in pinned, -rank[option[0]]),
        )
        del rows[LISTED:]
        low = min(utility.values())
        high = max(*utility.values(), 1e-9)
        bars = "".join(
            _bar(
                place(task),
                None if task in closed else utility[task],
                low,
                high,
                note(task, left_out),
                task == best,
            )
            for task, left_out in rows
        )
        status = "Idle." if now == IDLE else f"At {place(now)}, adding {amount(utility[now])} to its team."
        if best != now:
            status += f" Would rather {'be idle' if best == IDLE else f'go to {place(best)}'}."
        else:
            status += " Has no better option." if len(utility) > 1 else " No task is in reach."
        if reasons is not None:
            status += worker_rules(reasons, at)
        if not moment.at_end and moment.result.trace.step(moment.step + 1).worker == at:
            status += " It moves next."
        cut = f" (the best {LISTED} of {len(utility):,})" * (len(utility) > len(rows))
        self._options.value = title("Worker", names["worker"][at], status) + section(
            f"Utility of each option{cut} · ★ best",
            f'<div class="casc-bars{" casc-with-rules" * bool(reasons)}">{bars}</div>',
        )
        allowed = [task for task, left_out in rows if task != now and left_out != at and task not in closed]
        offer(self._target, [(f"{place(task)} ({amount(utility[task])})", task) for task in allowed])
        self._target.disabled = self._move.disabled = not allowed

    def _show_facts(self, moment: Moment, at: int) -> None:
        scenario = moment.scenario
        names = moment.solved.names
        batch = scenario.batch
        others, quality = partners(batch, at)
        best = zip(others[:BEST_PARTNERS], quality, strict=False)
        best_partners = ", ".join(f"{names['worker'][other]} ({value:.2f})" for other, value in best)
        beyond = np.setdiff1d(np.arange(batch.task_count), batch.options(at))
        nearest = beyond[
            np.argsort(scenario.distances(np.full(len(beyond), at), beyond), kind="stable")[:LISTED]
        ]
        reasons = zip(nearest, why_out_of_reach(scenario, at, nearest), strict=True)
        radius = scenario.workers["radius"].iloc[at]
        limit = "No radius" if radius == np.inf else f"Radius {length(scenario, radius)}"
        reach = f"{limit}, with {counted(len(batch.options(at)), 'task')} in reach."
        if (in_time := reach_in_time(scenario, at)) < radius:
            reach += f" It has time to go only {length(scenario, in_time)} (the dotted circle)."
        closed = folded([f"{names['task'][task]}: {why}" for task, why in reasons], 3, len(beyond))
        facts = section("Best partners", escape(best_partners or "Nobody can share a task with this worker."))
        if scenario.has_places:
            facts += section("Working area", reach) + section("Out of reach", closed or "None.")
        elif closed:
            facts += section("Closed", closed)
        self._facts.value = facts

    def _play(self) -> None:
        task = self._target.value
        self.state.play(
            self.state.selection[1], None if task == IDLE else self.state.scenario.tasks["id"][task]
        )


def _bar(name: str, utility: float | None, low: float, high: float, note: str, best: bool) -> str:
    """An option that a rule closes has no utility."""
    left = (min(utility or 0, 0) - low) / (high - low)
    width = abs(utility or 0) / (high - low)
    return (
        f'<div class="{"casc-best" * best}" title="{escape(f"{name}: {note}" if note else name)}">'
        f"<span>{'★ ' * best}{escape(name)}</span>"
        f'<span><i style="margin-left:{left:.1%};width:{width:.1%}"></i></span>'
        f"<span>{'–' if utility is None else amount(utility)}</span><span>{escape(note)}</span></div>"
    )
