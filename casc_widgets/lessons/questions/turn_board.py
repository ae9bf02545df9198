"""The game by hand: the reader is each worker in turn, and chooses a move."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import ipywidgets as w
import numpy as np

from ...base.phrases import amount
from ...core.game import Position
from ...core.scenario import Scenario, display_names
from ...core.teams import IDLE, NOBODY
from ...widgets.parts.drawing.canvas import legend_for
from ...widgets.parts.drawing.scene import Emphasis
from ...widgets.parts.ui import close_all, column, html, row, styled, table
from ..parts.displays import quality_markup
from ..parts.page import button, markup, verdict
from .kinds import Reply
from .puzzle import NO_STATE, DropMap, Puzzle, Report, outcome_line, outcome_markup


class Turn(NamedTuple):
    """What a choice leads to. If it is refused, `position` is the one before."""

    accepted: bool
    words: str
    position: Position
    gain: float = 0.0
    crowded_out: int = NOBODY


@dataclass(frozen=True, kw_only=True)
class TurnPuzzle(Puzzle):
    """Its state is the row of the task that was chosen in each turn, with commas between."""

    scenario: Scenario
    start: Sequence[int]  # the row of each worker's task

    @property
    def first_position(self) -> Position:
        return Position(self.scenario.batch, np.array(self.start, np.int64))

    def reply(self, text: str) -> Reply:
        position = self.first_position
        tasks = {str(task): task for task in range(IDLE, len(self.scenario.tasks))}
        for number, choice in enumerate(text.split(",")):
            if choice not in tasks:
                return NO_STATE
            turn = self.play(position, number % len(self.start), tasks[choice])
            if not turn.accepted:
                return NO_STATE
            position = turn.position
        if position.wants_to_move.any():
            return Reply(False, "")
        return Reply(True, f"Nobody can gain by moving now. The score is **{amount(position.potential)}**.")

    def play(self, position: Position, worker: int, task: int) -> Turn:
        """A worker may make any move that gains, and may stay only if there is none."""
        names = display_names(self.scenario.workers)
        name = names[worker]
        place = "Being idle" if task == IDLE else display_names(self.scenario.tasks)[task]
        options = position.options(worker)
        now = float(position.utilities[worker])
        if task not in options.tasks:
            return Turn(False, f"{place} is out of reach for {name}.", position)
        if task == position.task_of[worker]:
            if position.wants_to_move[worker]:
                return Turn(
                    False, f"Staying gives {name} {amount(now)}. Another option gives more.", position
                )
            return Turn(True, f"{name} stays, since no option gives more than {amount(now)}.", position)
        at = options.tasks.tolist().index(task)
        utility = float(options.utility[at])
        left_out = int(options.crowded_out[at])
        if left_out == worker:
            return Turn(False, f"{place} is full, and no better with {name} in place of a member.", position)
        if utility <= now + position.batch.quality.min_gain:
            words = f"{place} would give {name} {amount(utility)}, and staying gives {amount(now)}."
            return Turn(False, words, position)
        task_of = position.task_of.copy()
        task_of[worker] = task
        words = f"{name}'s utility rises from {amount(now)} to {amount(utility)}."
        if left_out != NOBODY:
            task_of[left_out] = IDLE
            words += f" {names[left_out]} is crowded out."
        if utility < options.utility.max() - position.batch.quality.min_gain:
            words += f" The best response would have given {amount(options.utility.max())}."
        return Turn(True, words, Position(position.batch, task_of), utility - now, left_out)

    def widget(self, state: str, report: Report) -> w.Widget:
        return TurnBoard(self, [int(choice) for choice in state.split(",") if choice], report)


class TurnBoard(w.HBox):
    def __init__(self, puzzle: TurnPuzzle, choices: Sequence[int], report: Report) -> None:
        self._puzzle = puzzle
        self._report = report
        self._names = display_names(puzzle.scenario.workers)
        self._map = DropMap(puzzle.scenario, lambda _, task: self._choose(task))
        self._map.can_move = lambda spot: spot == ("worker", self._worker)
        self._whose = outcome_line()
        self._options = row([], "wrap")
        self._outcome = outcome_line()
        self._log = html("", "figures")
        qualities = html(quality_markup(puzzle.scenario))
        again = button("Start again", self._reset, "quiet")
        super().__init__(
            [
                column([self._map, legend_for(self._map)], "left"),
                column([qualities, self._outcome, self._whose, self._options, self._log, again], "right"),
            ]
        )
        styled(self, "row", "pair")
        self._reset()
        for task in choices:
            self._play(task)

    @property
    def _worker(self) -> int:
        return len(self._choices) % len(self._names) if self._position.wants_to_move.any() else NOBODY

    def _reset(self) -> None:
        self._position = self._puzzle.first_position
        self._choices: list[int] = []
        self._moves: list[tuple[str, str, str]] = []
        self._outcome.value = ""
        self._refresh(NOBODY)

    def _choose(self, task: int) -> None:
        self._play(task)
        self._report(",".join(map(str, self._choices)))

    def _play(self, task: int) -> None:
        if self._worker == NOBODY:
            return
        turn = self._puzzle.play(self._position, self._worker, task)
        self._outcome.value = verdict(turn.accepted, turn.words)
        if not turn.accepted:
            return
        if turn.gain:
            scores = f"{amount(self._position.potential)} → {amount(turn.position.potential)}"
            self._moves.append((self._names[self._worker], amount(turn.gain, signed=True), scores))
        self._choices.append(task)
        self._position = turn.position
        self._refresh(turn.crowded_out)

    def _refresh(self, crowded_out: int) -> None:
        worker = self._worker
        self._map.show_plan(self._position, worker, Emphasis(crowded_out=np.setdiff1d(crowded_out, NOBODY)))
        self._log.value = table(("Mover", "Gain", "Score"), self._moves) if self._moves else ""
        before = self._options.children
        if worker == NOBODY:
            self._whose.value = outcome_markup(self._puzzle.reply(",".join(map(str, self._choices))))
            self._options.children = []
        else:
            self._whose.value = markup(f"**You are {self._names[worker]}.** Drag yourself, or choose:")
            self._options.children = [
                self._option(task) for task in self._position.options(worker).tasks.tolist()
            ]
        close_all(before)

    def _option(self, task: int) -> w.Button:
        stays = task == self._position.task_of[self._worker]
        if task == IDLE:
            label = "Stay idle" if stays else "Go idle"
        else:
            label = f"{'Stay at' if stays else 'Go to'} {display_names(self._puzzle.scenario.tasks)[task]}"
        return button(label, lambda: self._choose(task), "choice")
