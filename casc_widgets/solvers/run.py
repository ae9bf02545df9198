"""What a solver is given besides the scenario, and what it hands back."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..core.trace import Trace


class Progress(NamedTuple):
    """How far a long run has come."""

    fraction: float
    score: float | None = None
    bound: float | None = None


@dataclass
class Watch:
    """Tells a long run when to stop, and passes its progress on."""

    time_limit: float | None = None
    cancel: threading.Event | None = None
    progress: Callable[[Progress], None] | None = None
    began: float = field(default_factory=time.perf_counter)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.began

    @property
    def remaining(self) -> float:
        return math.inf if self.time_limit is None else self.time_limit - self.elapsed

    @property
    def cancelled(self) -> bool:
        return self.cancel is not None and self.cancel.is_set()

    @property
    def expired(self) -> bool:
        return self.cancelled or self.remaining <= 0

    @property
    def outcome(self) -> str:
        """Why a run that ends now has ended."""
        return "cancelled" if self.cancelled else "time limit" if self.expired else "finished"

    def fraction(self, of_work: float) -> float:
        """How far the run has come: by the clock if it has a limit, or else by its work."""
        return of_work if self.time_limit is None else self.elapsed / max(self.time_limit, 1e-9)

    def part(self, start: float, end: float, seconds: float | None = None) -> "Watch":
        """A watch for the stretch of the run between two fractions, which may have seconds of its own."""

        def report(progress: Progress) -> None:
            self.report(start + (end - start) * progress.fraction, progress.score, progress.bound)

        limit = min(self.remaining, math.inf if seconds is None else seconds)
        return Watch(None if limit == math.inf else limit, self.cancel, report)

    def report(self, fraction: float, score: float | None = None, bound: float | None = None) -> None:
        if self.progress is not None:
            self.progress(Progress(min(max(fraction, 0.0), 1.0), score, bound))


@dataclass(frozen=True)
class Run:
    seed: int
    epsilon: float
    shuffled: bool
    start: Callable[[], Trace]  # called only by the solvers that improve on a start
    starts_from_tpg: bool
    watch: Watch

    def turn_order(self) -> np.random.Generator | None:
        """What shuffles GT's turns, if they are shuffled."""
        return np.random.default_rng([self.seed, 1]) if self.shuffled else None


class Answer(NamedTuple):
    trace: Trace
    stopped: str = "finished"
    upper_bound: float | None = None
