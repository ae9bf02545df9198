"""Things to drag or build on the map, until a goal is met."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import ipywidgets as w
import numpy as np

from ...base.compiled import Floats, Ints
from ...core.game import Position
from ...core.scenario import Scenario
from ...core.teams import IDLE, NOBODY
from ...widgets.explore.map_layers import Overlays
from ...widgets.parts.drawing.canvas import MapCanvas
from ...widgets.parts.drawing.scene import Emphasis
from ...widgets.parts.ui import html, show, styled
from ...widgets.session.moment import Spot
from ..parts.displays import roomy_frame
from ..parts.page import markup, prompt, verdict
from .boxes import Save, SolutionButton, save_nothing
from .kinds import Question, Reply

NO_STATE = Reply(False, "", counts=False)
Report = Callable[[str], None]  # called with the state of a puzzle, as text, after each change

_DROP_PIXELS = 60  # from the middle of a task's ring


@dataclass(frozen=True, kw_only=True)
class Puzzle(Question):
    """Its answer is the state of its widget, as text."""

    def widget(self, state: str, report: Report) -> w.Widget:
        """`state` is empty, or a text that met the goal."""
        raise NotImplementedError


class PuzzleBox(w.VBox):
    """The solution is on offer after a first try, and shows when the goal is met."""

    def __init__(
        self,
        puzzle: Puzzle,
        given: Sequence[str | None] = (),
        save: Save = save_nothing,
        *,
        offers_solution: bool = False,
    ) -> None:
        self._puzzle = puzzle
        self._given = list(given)
        self._save = save
        self._solution = SolutionButton(puzzle.solution, lambda: self._record(None))
        solved = next((text for text in given if text and puzzle.reply(text).right), "")
        super().__init__(
            [prompt("Try it", puzzle.question), puzzle.widget(solved, self._changed), self._solution]
        )
        styled(self, "asked")
        show(self._solution.button, offers_solution)
        if puzzle.standing(given).closed:
            self._solution.open_solution()

    def _changed(self, state: str) -> None:
        if self._puzzle.reply(state).right:
            self._solution.open_solution()
            self._record(state)
        elif not self._solution.is_open:
            show(self._solution.button, True)

    def _record(self, state: str | None) -> None:
        if not self._puzzle.standing(self._given).closed:
            self._given.append(state)
            self._save(list(self._given))


def outcome_line() -> w.HTML:
    return html("", "prose", "announced")


def outcome_markup(reply: Reply) -> str:
    return verdict(True, f"{reply.words} You reached the goal.") if reply.right else markup(reply.words)


class DropMap(MapCanvas):
    """A map on which a worker is dragged onto a task, or away from every task to be idle."""

    def __init__(self, scenario: Scenario, on_drop: Callable[[int, int], None]) -> None:
        super().__init__()
        self._case = scenario
        self._overlays = Overlays(self)
        self.on_move = lambda spot, point: on_drop(spot.row, self._task_at(point))
        self.can_move = lambda spot: spot.kind == "worker"

    def show_plan(
        self, plan: Position | Ints, worker: int = NOBODY, emphasis: Emphasis | None = None
    ) -> None:
        """`worker` is pointed out, with its working area and the tasks in its reach."""
        emphasis = emphasis or Emphasis()
        selected = None if worker == NOBODY else Spot("worker", worker)
        if selected:
            emphasis = emphasis._replace(selected=selected, in_reach=self._case.batch.options(worker))
        self.draw(self._case, plan, emphasis=emphasis, frame=roomy_frame(self._case))
        self._overlays.draw(self._case, selected, areas=False, links=False)

    def _task_at(self, point: Floats) -> int:
        away = np.hypot(*(self.points["task"] - point).T) / self.pixel
        return int(away.argmin()) if len(away) and away.min() <= _DROP_PIXELS else IDLE
