"""Teams put together by hand, and scored as the reader goes."""

from collections.abc import Mapping
from html import escape

import ipywidgets as w
import numpy as np

from ..base.errors import InputError
from ..core.bonds import qualities
from ..core.game import Position
from ..core.scenario import Scenario, display_names
from ..core.teams import IDLE
from ..solvers.solve import evaluate
from ..widgets.parts.drawing.canvas import MapCanvas, legend_for
from ..widgets.parts.ui import column, html, row, styled, table
from .page import LessonBox, folded, markup, prompt, verdict


def challenge(
    question: str,
    *,
    scenario: Scenario,
    goal: float,
    solution: str,
    start: Mapping[str, str] | None = None,
    equilibrium: bool = False,
) -> LessonBox:
    """Let the reader give each worker a task, and score the plan after every change.

    Args:
        question: The task for the reader, in Markdown.
        scenario: A scenario with only a few workers.
        goal: The score to reach.
        solution: The worked solution, in Markdown. It is hidden until the reader opens it.
        start: The first plan, as a task id for each worker id. By default, every worker is idle.
        equilibrium: Whether the plan must also be a Nash equilibrium.

    Returns:
        A widget.

    Example:
        >>> import casc_widgets as casc
        >>> from casc_widgets import lessons
        >>> wedding = casc.load("wedding")
        >>> widget = lessons.challenge("Score 1.8.", scenario=wedding, goal=1.8, solution="Ana with Dev.")
    """
    builder = TeamBuilder(scenario, start or {}, goal, equilibrium)
    return LessonBox([prompt("Try it", question), builder, folded(solution)], "question", "challenge")


class TeamBuilder(w.HBox):
    def __init__(self, scenario: Scenario, start: Mapping[str, str], goal: float, equilibrium: bool) -> None:
        self._scenario = scenario
        self._goal = goal
        self._equilibrium = equilibrium
        self._workers = display_names(scenario.workers)
        self._tasks = display_names(scenario.tasks)
        ids = scenario.tasks["id"]
        self._pickers = {
            worker: w.ToggleButtons(
                options=[
                    ("Idle", ""),
                    *((self._tasks[task], ids[task]) for task in scenario.batch.options(at)),
                ],
                value=start.get(worker, ""),
                tooltip=f"Where {self._workers[at]} goes",
            )
            for at, worker in enumerate(scenario.workers["id"])
        }
        lines = []
        for name, picker in zip(self._workers, self._pickers.values(), strict=True):
            picker.observe(self._refresh, "value")
            lines.append(row([html(escape(name)), picker], "chooser"))
        self._map = MapCanvas()
        self._working = html("", "figures")
        self._outcome = html("", "prose")
        super().__init__(
            [
                column([self._map, legend_for(self._map)], "left"),
                column([*lines, self._working, self._outcome], "right"),
            ]
        )
        styled(self, "row", "pair")
        self._refresh()

    def _refresh(self, _: object = None) -> None:
        plan = {worker: picker.value for worker, picker in self._pickers.items() if picker.value}
        task_of = np.full(len(self._workers), IDLE)
        task_of[self._scenario.worker_rows(plan)] = self._scenario.task_rows(plan.values())
        self._map.draw(self._scenario, task_of)
        try:
            evaluate(self._scenario, plan)
        except InputError:  # Only tasks in reach are offered, so a team is too large.
            sizes = np.bincount(task_of[task_of != IDLE], minlength=len(self._tasks))
            capacity = self._scenario.tasks["capacity"].to_numpy()
            task = int(np.argmax(sizes > capacity))
            self._working.value = ""
            self._outcome.value = markup(
                f"{self._tasks[task]} takes {capacity[task]} workers at most. Move someone away."
            )
            return
        position = Position(self._scenario.batch, task_of)
        teams = [(name, *self._worked(position, task)) for task, name in enumerate(self._tasks)]
        self._working.value = table(("Task", "Team", "Worth"), teams)
        self._outcome.value = self._judged(position)

    def _worked(self, position: Position, task: int) -> tuple[str, str]:
        team = position.team(task)
        worth = position.worths[task]
        members = ", ".join(self._workers[worker] for worker in team) or "nobody"
        if not position.staffed[task]:
            return members, f"0 (needs {position.batch.rules.min_team[task]})"
        total = qualities(position.batch.quality, team[:, None], team).sum()
        return members, f"{total:.2f} / {len(team) - 1} = {worth:.2f}"

    def _judged(self, position: Position) -> str:
        words = f"**Score {position.potential:.2f}.**"
        movers = [self._workers[worker] for worker in np.flatnonzero(position.wants_to_move)]
        if self._equilibrium:
            words += f" Would move: {', '.join(movers)}." if movers else " Nobody would move."
        if np.isclose(position.potential, self._goal) and not (self._equilibrium and movers):
            return verdict(True, f"{words} You reached the goal.")
        return markup(words)
