"""Where trials run: in this process, on every core, or on a Dask cluster."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import contextmanager
from typing import Any

from joblib import cpu_count
from joblib.externals.loky import ProcessPoolExecutor

from .cluster import Cluster
from .losses import reporting_losses
from .trials import Records, Trial, measure

_SECONDS_FOR_A_POOL = 6.0  # With less work left, it does not pay to start processes.
_HANDOVER_SECONDS = 5
_POLL_SECONDS = 0.1
_IDLE_SECONDS = 30  # after which a process ends by itself, even if its parent was killed


@reporting_losses()
def run_trials(
    trials: Iterator[Trial],
    count: int,
    keep: Callable[[Records], None],
    *,
    jobs: int | None,
    scheduler: str | None,
    cancel: threading.Event,
    working: Callable[[float], None],
) -> None:
    """Measure `count` trials, handing each one's records to `keep` as it ends.

    In between, `working` is called often, with the share of the next trial that is known to be done.
    """
    if scheduler is None and (jobs is None or jobs == 1):
        jobs = jobs or cpu_count()
        began = time.perf_counter()
        for done, trial in enumerate(trials, 1):
            keep(measure(trial, cancel, working))
            left = (time.perf_counter() - began) / done * (count - done)
            if cancel.is_set() or done == count:
                return
            if jobs > 1 and left > _SECONDS_FOR_A_POOL:
                count -= done
                break
    if not count:
        return
    with _processes(min(jobs or 1, count)) if scheduler is None else Cluster(scheduler) as pool:
        running: set[Future[Records]] = set()
        while (count or running) and not cancel.is_set():
            working(0)
            # Only a few scenarios are made ahead, so memory does not grow with the sweep.
            has_room = len(running) < 2 * pool.slots() and count > 0
            if has_room:
                running.add(pool.submit(measure, next(trials)))
                count -= 1
            elif not running:  # The cluster has no workers yet.
                cancel.wait(_POLL_SECONDS)
            ended, running = wait(running, 0 if has_room else _POLL_SECONDS, FIRST_COMPLETED)
            failed = [future for future in ended if future.cancelled() or future.exception() is not None]
            for future in ended.difference(failed):
                keep(future.result())
            # Ctrl-C also kills a process that is still starting, which is no failure.
            if failed and not cancel.is_set():
                raise pool.failure(failed[0])


class _Processes(ProcessPoolExecutor):
    _latest: Future[Any] | None = None

    def submit(self, *call: Any) -> Future[Any]:
        self._latest = future = super().submit(*call)
        return future

    def slots(self) -> int:
        return self._max_workers

    def failure(self, future: Future[Any]) -> BaseException:
        return future.exception() or CancelledError()

    def kill(self) -> None:
        # loky's own thread fails with a KeyError if it is stopped before it has taken up every submission.
        deadline = time.monotonic() + _HANDOVER_SECONDS
        while self._latest and not (self._latest.running() or self._latest.done()):
            if time.monotonic() > deadline:
                break
            time.sleep(0.001)
        self.shutdown(kill_workers=True)


@contextmanager
def _processes(count: int) -> Iterator[_Processes]:
    # Ctrl-C reaches every process of a terminal. The parent alone answers it, by ending the others.
    executor = _Processes(
        count, timeout=_IDLE_SECONDS, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
    )
    try:
        yield executor
    finally:
        executor.kill()
