"""The progress of a study, whose steps may be thousands of quick ones or a few slow ones."""

from collections.abc import Callable
from time import monotonic

from ..solvers.runs.watch import Progress

_REPORT_SECONDS = 1.0


class Reporter:
    """Reports each step that ends, and each second within a step. The fraction never falls."""

    def __init__(self, progress: Callable[[Progress], None] | None, score: float | None = None) -> None:
        self._progress = progress
        self._latest = Progress(0.0, score)
        self.restart_clock()

    def restart_clock(self) -> None:
        self._reported = monotonic()

    def step(self, fraction: float, score: float | None = None) -> None:
        self._latest = Progress(max(float(fraction), self._latest.fraction), score)
        if self._progress is not None:
            self._progress(self._latest)
        self.restart_clock()

    def within_step(self, fraction: float) -> None:
        if monotonic() - self._reported >= _REPORT_SECONDS:
            self.step(fraction, self._latest.score)
