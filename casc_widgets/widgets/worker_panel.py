"""Why a worker is where it is, and moving or editing it by hand."""

from html import escape

import ipywidgets as w
import numpy as np

from ..core.edits import SetQuality
from ..core.phrases import amount, counted
from ..core.revenue import IDLE, NOBODY
from .map_layers import BEST_PARTNERS, reach_in_time
from .moment import Moment
from .panel import Panel, folded, section, title
from .partners import mutual_quality, partners
from .state import State
from .ui import Field, distinct, heading, html, row, styled
from .words import length, why_out_of_reach

_LISTED = 300
_IN_SIGHT = 8  # bars, without scrolling


class WorkerPanel(Panel):
    kind = "worker"

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._options, self._facts = html(), html()
        self._paired: str | None = None
        self._target = styled(w.Dropdown(tooltip="Where to move this worker"), "grow", "target")
        self._move = self._button("Move there", "Play this move yourself, from the step on show", self._play)
        self._partner, self._quality = w.Dropdown(), w.FloatText(step=0.05)
        self._watch(self._show_quality, "value", of=self._partner)
        self._watch(self._set_quality, "value", of=self._quality)
        speed, radius = "How fast the worker travels", "How far the worker is willing to go"
        pair = [
            styled(Field("With", self._partner, "The other worker of the pair"), "grow", "edit-partner"),
            styled(
                Field("Quality, 0 to 1", self._quality, "How well the two cooperate"), "grow", "edit-quality"
            ),
        ]
        self._lay_out(
            self._options,
            heading("Play it yourself"),
            row([self._target, self._move]),
            self._facts,
            heading("Edit"),
            self._editor(("radius", "Radius", radius), ("speed", "Speed", speed)),
            row(pair, "editor"),
        )

    def _show_step(self, moment: Moment, at: int) -> None:
        position, names = moment.position, moment.solved.names
        options, now, best = position.options(at), int(position.task_of[at]), position.best_response(at)
        utility = dict(zip(options.tasks.tolist(), options.utility.tolist(), strict=True))

        def place(task: int) -> str:
            return "Idle" if task == IDLE else names["task"][task]

        def note(task: int, left_out: int) -> str:
            if task in (now, IDLE):
                return "now" * (task == now)
            if left_out != NOBODY:
                return "full" if left_out == at else f"crowds out {names['worker'][left_out]}"
            return "too few for a team" if position.sizes[task] + 1 < moment.scenario.min_team else ""

        pinned = (now, IDLE) if len(utility) > _IN_SIGHT else ()
        rows = sorted(
            zip(options.tasks.tolist(), options.crowded_out.tolist(), strict=True),
            key=lambda option: (option[0] != best, option[0] not in pinned, -utility[option[0]]),
        )
        del rows[_LISTED:]
        low, high = min(utility.values()), max(*utility.values(), 1e-9)
        bars = "".join(
            _bar(place(task), utility[task], low, high, note(task, left_out), task == best)
            for task, left_out in rows
        )
        status = "Idle." if now == IDLE else f"At {place(now)}, adding {amount(utility[now])} to its team."
        if best != now:
            status += f" Would rather {'be idle' if best == IDLE else f'go to {place(best)}'}."
        else:
            status += " Has no better option." if len(utility) > 1 else " No task is in reach."
        if not moment.at_end and moment.result.trace.step(moment.step + 1).worker == at:
            status += " It moves next."
        cut = f" (the best {_LISTED} of {len(utility):,})" * (len(utility) > len(rows))
        self._options.value = title("Worker", names["worker"][at], status) + section(
            f"Utility of each option{cut} · ★ best", f'<div class="casc-bars">{bars}</div>'
        )
        open_to_it = [task for task, left_out in rows if task != now and left_out != at]
        _offer(self._target, [(f"{place(task)} ({amount(utility[task])})", task) for task in open_to_it])
        self._target.disabled = self._move.disabled = not open_to_it

    def _show_facts(self, moment: Moment, at: int) -> None:
        scenario, names = moment.scenario, moment.solved.names
        batch = scenario.batch
        others, quality = partners(batch, at)
        best = zip(others[:BEST_PARTNERS], quality, strict=False)
        friends = ", ".join(f"{names['worker'][other]} ({value:.2f})" for other, value in best)
        beyond = np.setdiff1d(np.arange(batch.task_count), batch.options(at))
        nearest = beyond[
            np.argsort(scenario.distances(np.full(len(beyond), at), beyond), kind="stable")[:_LISTED]
        ]
        reasons = zip(nearest, why_out_of_reach(scenario, at, nearest), strict=True)
        radius = length(scenario, scenario.workers["radius"].iloc[at])
        reach = f"Radius {radius}, with {counted(len(batch.options(at)), 'task')} in reach."
        if (in_time := reach_in_time(scenario, at)) < scenario.workers["radius"].iloc[at]:
            reach += f" There is time to go only {length(scenario, in_time)}: the dotted circle."
        self._facts.value = (
            section("Best partners", escape(friends or "Nobody can share a task with this worker."))
            + section("Working area", reach)
            + section(
                "Out of reach",
                folded([f"{names['task'][task]}: {why}" for task, why in reasons], 3, len(beyond)) or "None.",
            )
        )
        strangers = np.setdiff1d(np.arange(batch.worker_count), np.append(others, at))
        ids, chosen = scenario.workers["id"].to_numpy(), self._partner.value
        offered = np.append(others, strangers)[:_LISTED].tolist()
        _offer(self._partner, [(names["worker"][other], ids[other]) for other in offered])
        if self._paired == ids[at] and chosen in ids[offered]:  # An edit leaves its pair on show.
            self._partner.value = chosen
        self._paired = ids[at]
        self._partner.disabled = self._quality.disabled = not offered
        self._show_quality()

    def _play(self) -> None:
        task = self._target.value
        self.state.play(
            self.state.selection[1], None if task == IDLE else self.state.scenario.tasks["id"][task]
        )

    def _show_quality(self) -> None:
        with self.state.lock:
            scenario, at = self.state.scenario, self.state.selected_row("worker")
            if at is not None and self._partner.value is not None:
                other = int(scenario.worker_rows([self._partner.value])[0])
                filling, self._filling = self._filling, True
                self._quality.value = round(float(mutual_quality(scenario.batch, at, other)), 4)
                self._filling = filling

    def _set_quality(self) -> None:
        with self.state.lock:
            if self._filling:
                return
            try:
                self.state.edit(SetQuality(self.state.selection[1], self._partner.value, self._quality.value))
            except ValueError:
                self._show_quality()
                raise


def _offer(dropdown: w.Dropdown, options: list[tuple[str, object]]) -> None:
    options = distinct(options)
    if tuple(options) != tuple(dropdown.options):
        with dropdown.hold_sync():
            dropdown.index, dropdown.options = None, options
            dropdown.index = 0 if options else None


def _bar(name: str, utility: float, low: float, high: float, note: str, best: bool) -> str:
    left, width = (min(utility, 0) - low) / (high - low), abs(utility) / (high - low)
    return (
        f'<div class="{"casc-best" * best}" title="{escape(f"{name}: {note}" if note else name)}">'
        f"<span>{'★ ' * best}{escape(name)}</span>"
        f'<span><i style="margin-left:{left:.1%};width:{width:.1%}"></i></span>'
        f"<span>{amount(utility)}</span><span>{escape(note)}</span></div>"
    )
