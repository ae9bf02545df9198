"""What a solver is given besides the scenario, and what it hands back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.trace import Trace
from .watch import Watch

FINISHED = "finished"
SIZE_LIMIT = "size limit"


class Answer(NamedTuple):
    trace: Trace
    stopped: str = FINISHED
    upper_bound: float | None = None


@dataclass(frozen=True)
class Run:
    seed: int
    epsilon: float
    shuffled: bool
    start: Callable[[Watch], Answer]  # called only by the solvers that improve on a start
    starts_from_tpg: bool
    watch: Watch
    temperature: float = 0.0
    cooling: float | None = None

    def turn_order(self) -> np.random.Generator | None:
        """What shuffles GT's turns, if they are shuffled."""
        return np.random.default_rng([self.seed, 1]) if self.shuffled else None
