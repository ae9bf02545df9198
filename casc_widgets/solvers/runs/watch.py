"""When a long run must stop, and how it reports its progress."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol, TypeVar

from ...base.interrupts import CutShort, checking

Value = TypeVar("Value")

# After its time is up, a run may take a little longer to bring its answer into order.
_GRACE_SHARE = 0.12
_LEAST_GRACE_SECONDS = 0.1
_CANCEL_GRACE_SECONDS = 0.4
_REPORT_SECONDS = 0.2


class Progress(NamedTuple):
    """How far a long run has come: a fraction from 0 to 1, and its best score and bound so far."""

    fraction: float
    score: float | None = None
    bound: float | None = None


@dataclass
class _WholeRun:
    """What all the watches of one run share."""

    began: float = field(default_factory=time.perf_counter)
    reported: float = field(default_factory=time.perf_counter)
    cancelled: float = math.inf  # when the cancellation was first seen
    failed: bool = False  # one thread has raised, so the others stop too


@dataclass
class Watch:
    """Tells a long run when to stop, and passes its progress on.

    Python loops ask `expired` and end in good order. Kernels are stopped by `enforced`.
    """

    time_limit: float | None = None  # the clock paces the run; if None, it does a fixed amount of work
    cancel: threading.Event | None = None
    progress: Callable[[Progress], None] | None = None
    latest: Progress = field(default_factory=lambda: Progress(0.0))
    began: float = field(default_factory=time.perf_counter)
    deadline: float = math.inf  # a moment at which it expires, however it is paced
    cancel_delay: float = 0.0
    run: _WholeRun = field(default_factory=_WholeRun)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.began

    @property
    def remaining(self) -> float:
        return math.inf if self.time_limit is None else self.time_limit - self.elapsed

    @property
    def cancelled(self) -> bool:
        if self.run.cancelled == math.inf and self.cancel is not None and self.cancel.is_set():
            self.run.cancelled = time.perf_counter()
        return self.run.failed or time.perf_counter() >= self.run.cancelled + self.cancel_delay

    @property
    def expired(self) -> bool:
        return self.cancelled or time.perf_counter() >= self._end

    @property
    def outcome(self) -> str:
        """Why a run that ends now has ended."""
        return self.cause if self.expired else "finished"

    @property
    def cause(self) -> str:
        """Why a run was cut short."""
        return "cancelled" if self.cancelled else "time limit"

    def fraction(self, of_work: float) -> float:
        """How far the run has come: by the clock if it has a limit, or else by its work."""
        return of_work if self.time_limit is None else self.elapsed / max(self.time_limit, 1e-9)

    def part(self, start: float, end: float, seconds: float = math.inf, with_figures: bool = True) -> "Watch":
        """A watch for the stretch of the run between two fractions, which may have seconds of its own.

        Without `with_figures`, its scores and bounds are not those of the whole, and are not passed on.
        """

        def report(progress: Progress) -> None:
            fraction = self.fraction(start + (end - start) * progress.fraction)
            self.report(fraction, *progress[1:] if with_figures else ())

        limit = min(self.remaining, seconds)
        return replace(
            self,
            time_limit=None if limit == math.inf else limit,
            progress=None if self.progress is None else report,
            latest=Progress(0.0),
            began=time.perf_counter(),
        )

    def paced_by_work(self) -> "Watch":
        """A watch under which a run does a fixed amount of work, but still ends when this one expires."""
        return replace(self, time_limit=None, deadline=self._end)

    def silent(self) -> "Watch":
        """A watch that reports nothing. Progress is reported on the caller's thread only."""
        return replace(self, progress=None)

    def with_grace(self, share: float = 1.0) -> "Watch":
        """A watch that expires a little later: by this share of the grace that a run is allowed."""
        grace = share * max(_LEAST_GRACE_SECONDS, _GRACE_SHARE * (self._end - self.run.began))
        return replace(
            self,
            time_limit=None,
            deadline=self._end + grace,
            progress=None if self.progress is None else lambda at: self.report(self.fraction(at[0]), *at[1:]),
            cancel_delay=share * _CANCEL_GRACE_SECONDS,
        )

    def enforced(self, look: Callable[[], Progress] | None = None) -> AbstractContextManager[None]:
        """Inside the block, kernels raise `CutShort` when the watch expires. `look` tells their progress."""

        def check() -> None:
            self.keep_reporting(look)
            if self.expired:
                raise CutShort

        return checking(check)

    def keep_reporting(self, look: Callable[[], Progress] | None = None) -> None:
        """Report, if the run has been silent for a while."""
        if self.progress is not None and time.perf_counter() - self.run.reported >= _REPORT_SECONDS:
            fraction, score, bound = self.latest if look is None else look()
            self.report(self.fraction(fraction), score, bound)

    def report(self, fraction: float, score: float | None = None, bound: float | None = None) -> None:
        """A figure that is not given stays as it was."""
        self.latest = Progress(
            float(min(max(fraction, self.latest.fraction), 1.0)),
            self.latest.score if score is None else float(score),
            self.latest.bound if bound is None else float(bound),
        )
        if self.progress is not None:
            self.run.reported = time.perf_counter()
            self.progress(self.latest)

    @property
    def _end(self) -> float:
        return min(self.deadline, math.inf if self.time_limit is None else self.began + self.time_limit)


class Submit(Protocol):
    def __call__(self, work: Callable[..., Value], /, *arguments: Any) -> Future[Value]: ...


@contextmanager
def second_thread(watch: Watch) -> Iterator[Submit]:
    """Gives a function that starts work on another thread, where `watch` is enforced too."""

    def enforcing(work: Callable[..., Value], *arguments: Any) -> Value:
        with watch.silent().enforced():
            return work(*arguments)

    with ThreadPoolExecutor(1) as thread:
        try:
            yield lambda work, *arguments: thread.submit(enforcing, work, *arguments)
        except CutShort:
            raise
        except BaseException:  # such as Ctrl-C, which must not wait for the other thread's work
            watch.run.failed = True
            raise


def result_of(future: Future[Value], watch: Watch) -> Value:
    """Wait for the other thread, and go on reporting meanwhile."""
    while True:
        try:
            return future.result(_REPORT_SECONDS)
        except TimeoutError:
            watch.keep_reporting()
