"""One step of one run: what every view of Explore draws."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.explaining.narration import Narrator
from ...core.game import Position
from ...core.result import Result
from ...core.scenario import Scenario
from ...core.teams import IDLE
from ...core.trace import Step
from .run_setup import Play, RunSetup


class Spot(NamedTuple):
    kind: str  # "worker" or "task"
    row: int


@dataclass(frozen=True, eq=False)
class SolvedRun:
    """A setup with its result."""

    setup: RunSetup
    result: Result
    greedy: Result | None  # TPG's; None with rules, which TPG cannot keep
    paper_bound: float
    unstopped: Result | None = None  # what GT would have reached, if TSI stopped it
    plays: tuple[Play, ...] = ()
    before: "Moment | None" = None  # what undoing the last play goes back to

    @cached_property
    def narrator(self) -> Narrator:
        return Narrator(self.result)

    @cached_property
    def net_scores(self) -> NDArray[np.float64]:
        """The potential at each step, without the weights of musts and changes."""
        return self.result.scenario.batch.net_score(self.result.trace.potential)

    @property
    def greedy_score(self) -> float | None:
        return None if self.greedy is None else self.greedy.score

    @property
    def names(self) -> dict[str, list[str]]:
        return {"worker": self.narrator.workers, "task": self.narrator.tasks}

    @property
    def bound(self) -> float:
        return self.paper_bound if self.result.upper_bound is None else self.result.upper_bound


@dataclass(frozen=True, eq=False)
class Moment:
    solved: SolvedRun
    step: int

    @property
    def result(self) -> Result:
        return self.solved.result

    @property
    def scenario(self) -> Scenario:
        return self.result.scenario

    @property
    def at_end(self) -> bool:
        return self.step == len(self.result.trace)

    @cached_property
    def position(self) -> Position:
        if self.at_end:
            return self.result.position
        return Position(self.scenario.batch, self.result.trace.state_at(self.step))

    @cached_property
    def wanting(self) -> NDArray[np.intp]:
        """The workers who would move if it were their turn."""
        return np.flatnonzero(self.position.wants_to_move)

    @property
    def move(self) -> Step | None:
        """The step that led here."""
        return self.result.trace.step(self.step) if self.step else None

    @property
    def changes(self) -> NDArray[np.void]:
        return self.result.trace.changes(self.step)

    @cached_property
    def gains(self) -> dict[int, float]:
        """For each task that the step changed, what its worth gained or lost."""
        if not self.step:
            return {}
        earlier = Position(self.scenario.batch, self.result.trace.state_at(self.step - 1))
        tasks = np.setdiff1d(np.append(self.changes["source"], self.changes["target"]), IDLE)
        return dict(zip(tasks.tolist(), (self.position.worths - earlier.worths)[tasks].tolist(), strict=True))
