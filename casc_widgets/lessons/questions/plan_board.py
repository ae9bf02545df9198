"""Teams put together by hand, and scored as the reader goes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from html import escape

import ipywidgets as w
import numpy as np
from traitlets import Bunch

from ...base.compiled import Ints
from ...base.phrases import listed
from ...core.bonds import qualities
from ...core.game import Position
from ...core.scenario import Scenario, display_names
from ...core.teams import IDLE, NOBODY, nobody_assigned
from ...widgets.parts.drawing.canvas import legend_for
from ...widgets.parts.ui import column, html, row, styled, table
from ..parts.counting import overfull_tasks
from ..parts.displays import quality_markup
from ..parts.page import button, markup
from .kinds import Reply
from .puzzle import NO_STATE, DropMap, Puzzle, Report, outcome_line, outcome_markup

Judge = Callable[[Position], Reply]

_SCORES_SHOWN = 8


@dataclass(frozen=True, kw_only=True)
class PlanPuzzle(Puzzle):
    """Its state is the row of each worker's task, with commas between."""

    scenario: Scenario
    judge: Judge
    start: Mapping[str, str] = field(default_factory=dict)
    shows_qualities: bool = False  # for a scenario that the lesson has not shown
    needs_room: bool = (
        False  # nobody may join a full team, so two workers cannot swap with no loss on the way
    )

    @property
    def first_plan(self) -> Ints:
        task_of = nobody_assigned(self.scenario.batch)
        task_of[self.scenario.worker_rows(self.start)] = self.scenario.task_rows(self.start.values())
        return task_of

    def reply(self, text: str) -> Reply:
        batch = self.scenario.batch
        chosen = text.split(",")
        allowed = [map(str, (IDLE, *batch.options(worker))) for worker in range(batch.worker_count)]
        # Kernels check no index, and the text may come from a file.
        if len(chosen) != len(allowed) or any(a not in b for a, b in zip(chosen, allowed, strict=True)):
            return NO_STATE
        task_of = _plan_of(text)
        for task in overfull_tasks(self.scenario, task_of):
            name = display_names(self.scenario.tasks)[task]
            return Reply(
                False, f"{name} takes {batch.rules.capacity[task]} workers at most. Move someone away."
            )
        return self.judge(Position(batch, task_of))

    def widget(self, state: str, report: Report) -> w.Widget:
        return PlanBoard(self, _plan_of(state) if state else self.first_plan, report)


def reach_score(scenario: Scenario, goal: float, equilibrium: bool = False) -> Judge:
    def judge(position: Position) -> Reply:
        words = f"**Score {position.potential:.2f}.**"
        if equilibrium:
            words += f" {who_would_move(scenario, position)}"
        unsettled = equilibrium and position.wants_to_move.any()
        return Reply(bool(np.isclose(position.potential, goal)) and not unsettled, words)

    return judge


def who_would_move(scenario: Scenario, position: Position) -> str:
    names = display_names(scenario.workers)
    movers = [names[worker] for worker in np.flatnonzero(position.wants_to_move)]
    return f"Would move: {', '.join(movers)}." if movers else "Nobody would move."


class PlanBoard(w.HBox):
    """The buttons do what dragging does, for a keyboard."""

    def __init__(self, puzzle: PlanPuzzle, task_of: Ints, report: Report) -> None:
        scenario = puzzle.scenario
        self._puzzle = puzzle
        self._report = report
        self._workers = display_names(scenario.workers)
        self._tasks = display_names(scenario.tasks)
        self._scores: list[str] = []
        self._selected = NOBODY
        self._resetting = False
        self._pickers = [self._picker(worker, task) for worker, task in enumerate(task_of.tolist())]
        lines = [
            row([html(escape(name)), picker], "chooser")
            for name, picker in zip(self._workers, self._pickers, strict=True)
        ]
        self._map = DropMap(scenario, self._dropped)
        self._map.on_click = lambda spots, _: self._select(
            next((spot.row for spot in spots if spot.kind == "worker"), NOBODY)
        )
        self._working = html("", "figures")
        self._outcome = outcome_line()
        self._trail = html("", "muted")
        qualities_shown = html(quality_markup(scenario) if puzzle.shows_qualities else "")
        how = html("Drag a worker onto a task, or away to make the worker idle. Or use the buttons.", "muted")
        again = row([button("Start again", self._reset, "quiet"), self._trail])
        super().__init__(
            [
                column([self._map, legend_for(self._map), qualities_shown], "left"),
                column([how, *lines, self._working, self._outcome, again], "right"),
            ]
        )
        styled(self, "row", "pair")
        self._refresh()

    @property
    def _state(self) -> str:
        return ",".join(self._rows[picker.value] for picker in self._pickers)

    @property
    def _rows(self) -> dict[str, str]:
        return {id: str(task) for task, id in enumerate(self._puzzle.scenario.tasks["id"])} | {"": str(IDLE)}

    def _id(self, task: int) -> str:
        return "" if task == IDLE else self._puzzle.scenario.tasks["id"].iloc[task]

    def _picker(self, worker: int, task: int) -> w.ToggleButtons:
        reachable = self._puzzle.scenario.batch.options(worker)
        picker = w.ToggleButtons(
            options=[("Idle", ""), *((self._tasks[one], self._id(one)) for one in reachable)],
            value=self._id(task),
            tooltip=f"Where {self._workers[worker]} goes",
        )
        picker.observe(self._changed, "value")
        return picker

    def _dropped(self, worker: int, task: int) -> None:
        if task == IDLE or task in self._puzzle.scenario.batch.options(worker):
            self._pickers[worker].value = self._id(task)
            return
        self._select(worker)
        reachable = [self._tasks[one] for one in self._puzzle.scenario.batch.options(worker)]
        self._outcome.value = markup(
            f"{self._tasks[task]} is out of reach for {self._workers[worker]}, "
            f"who can go to {listed(reachable) or 'no task'}."
        )

    def _select(self, worker: int) -> None:
        self._selected = worker
        self._refresh()

    def _reset(self) -> None:
        self._resetting = True
        for picker, task in zip(self._pickers, self._puzzle.first_plan.tolist(), strict=True):
            picker.value = self._id(task)
        self._resetting = False
        self._scores = []
        self._select(NOBODY)

    def _changed(self, change: Bunch) -> None:
        if self._resetting:
            return
        full = overfull_tasks(self._puzzle.scenario, _plan_of(self._state))
        if self._puzzle.needs_room and len(full):
            self._resetting = True
            change.owner.value = change.old
            self._resetting = False
            self._outcome.value = markup(f"{self._tasks[full[0]]} is full. Someone must leave it first.")
        else:
            self._select(NOBODY)
            self._report(self._state)

    def _refresh(self) -> None:
        scenario = self._puzzle.scenario
        task_of = _plan_of(self._state)
        self._map.show_plan(task_of, self._selected)
        self._outcome.value = outcome_markup(self._puzzle.reply(self._state))
        if len(overfull_tasks(scenario, task_of)):
            self._working.value = ""
            return
        position = Position(scenario.batch, task_of)
        teams = [(name, *self._worked(position, task)) for task, name in enumerate(self._tasks)]
        self._working.value = table(("Task", "Team", "Worth"), teams)
        if self._scores[-1:] != [score := f"{position.potential:.2f}"]:
            self._scores = [*self._scores, score][-_SCORES_SHOWN:]
        self._trail.value = f"Your scores: {' → '.join(self._scores)}" if len(self._scores) > 1 else ""

    def _worked(self, position: Position, task: int) -> tuple[str, str]:
        team = position.team(task)
        members = ", ".join(self._workers[worker] for worker in team) or "nobody"
        if not position.staffed[task]:
            return members, f"0 (needs {position.batch.rules.min_team[task]})"
        pairs = qualities(position.batch.quality, team[:, None], team).sum() / 2
        return members, f"2 × {round(pairs, 3):g} / {len(team) - 1} = {position.worths[task]:.2f}"


def _plan_of(state: str) -> Ints:
    return np.array(state.split(","), np.int64)
