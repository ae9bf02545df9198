"""Where trials run: in this process, on every core, or on a Dask cluster."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager
from itertools import islice
from typing import Any

from joblib import cpu_count
from joblib.externals.loky import ProcessPoolExecutor

from ...core.errors import InputError
from .trials import Records, Trial, measure

_WORTH_A_POOL = 6.0  # seconds of work left; starting processes takes a few
_CONNECT_SECONDS = 10
_HANDOVER_SECONDS = 5
_WAIT_FOR_WORKERS = 30
_IDLE_SECONDS = 30  # after which a process ends by itself, even if its parent was killed


def run_trials(
    trials: Iterator[Trial],
    count: int,
    keep: Callable[[Records], None],
    *,
    jobs: int | None,
    scheduler: str | None,
    cancel: threading.Event,
) -> None:
    """Measure `count` trials, handing each one's records to `keep` as it ends."""
    if scheduler is None and (jobs is None or jobs == 1):
        jobs, began = jobs or cpu_count(), time.perf_counter()
        for done, trial in enumerate(trials, 1):
            keep(measure(trial, cancel))
            left = (time.perf_counter() - began) / done * (count - done)
            if cancel.is_set() or done == count:
                return
            if jobs > 1 and left > _WORTH_A_POOL:
                break
    if not count:
        return
    pool = _processes(min(jobs or 1, count)) if scheduler is None else _cluster(scheduler)
    with pool as (executor, width):
        running: set[Future[Records]] = set()
        while not cancel.is_set():
            # Only a few scenarios are made ahead, so memory does not grow with the sweep.
            running |= {executor.submit(measure, trial) for trial in islice(trials, 2 * width - len(running))}
            if not running:
                return
            ended, running = wait(running, timeout=0.1, return_when=FIRST_COMPLETED)
            if cancel.is_set():  # Ctrl-C also kills a process that is still starting, which is no failure
                ended = {future for future in ended if future.exception() is None}
            for future in sorted(ended, key=lambda future: future.exception() is not None):
                keep(future.result())


class _Processes(ProcessPoolExecutor):
    _latest: Future[Any] | None = None

    def submit(self, *call: Any) -> Future[Any]:
        self._latest = future = super().submit(*call)
        return future

    def kill(self) -> None:
        # loky's own thread fails with a KeyError if it is stopped before it has taken up every submission.
        deadline = time.monotonic() + _HANDOVER_SECONDS
        while self._latest and not (self._latest.running() or self._latest.done()):
            if time.monotonic() > deadline:
                break
            time.sleep(0.001)
        self.shutdown(kill_workers=True)


@contextmanager
def _processes(width: int) -> Iterator[tuple[Executor, int]]:
    # Ctrl-C reaches every process of a terminal. The parent alone answers it, by ending the others.
    executor = _Processes(
        width, timeout=_IDLE_SECONDS, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
    )
    try:
        yield executor, width
    finally:
        executor.kill()


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A scheduler needs Dask. In the project\'s folder, run: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WAIT_FOR_WORKERS)
        except TimeoutError:
            raise InputError(
                f"The scheduler at {address} has no workers. Start one with `dask worker`."
            ) from None
        executor = client.get_executor(pure=False)
        try:
            yield executor, sum(client.nthreads().values())
        finally:
            executor.shutdown(wait=False)
