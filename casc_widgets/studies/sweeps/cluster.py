"""A Dask cluster as a pool that notices when it is lost, and never keeps its caller waiting."""

import asyncio
import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from time import monotonic
from typing import Any, Self

from ...base.errors import InputError
from .losses import WorkLost

_CONNECT_SECONDS = 10
_ANSWER_SECONDS = 30  # A scheduler that is silent for so long counts as lost.
_WAIT_FOR_WORKERS = 30
_ASK_SECONDS = 0.25
_CLOSE_SECONDS = 0.3
_CONNECTION_ERRORS = (OSError, CancelledError, asyncio.CancelledError)


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """Dask logs one for each call that fails when the connection is lost. The sweep gives one message."""

    def is_worth_logging(record: logging.LogRecord) -> bool:
        return not (record.exc_info and isinstance(record.exc_info[1], _CONNECTION_ERRORS))

    loggers = [logging.getLogger(f"distributed.{name}") for name in ("client", "batched")]
    for logger in loggers:
        logger.addFilter(is_worth_logging)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeFilter(is_worth_logging)


class Cluster:
    """Any call to a scheduler can hang, so a thread of its own connects, watches and closes."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                'A scheduler needs Dask. In the project\'s folder, run: pip install ".[cluster]"'
            ) from None
        self._address = address
        self._threads = 0
        self._error: Exception | None = None
        self._closing = threading.Event()
        self._watcher = threading.Thread(target=self._serve, args=(Client,), name="casc-dask", daemon=True)

    def __enter__(self) -> Self:
        self._watcher.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        self._watcher.join(_CLOSE_SECONDS)

    def slots(self) -> int:
        """How many trials can run at once: 0 while there are no workers. Raises if the cluster is lost."""
        if self._error is not None:
            raise self._error
        return self._threads

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        try:
            task = self._client.submit(function, *arguments, pure=False)
        except Exception:
            if self._client.status == "running":
                raise
            raise self._error or self._scheduler_lost() from None  # Dask raises a bare Exception for this.

        # The futures of Dask's own executor never end if fetching the result fails.
        async def fetch() -> Any:
            return await self._client.gather(task, asynchronous=True)

        return asyncio.run_coroutine_threadsafe(fetch(), self._client.loop.asyncio_loop)

    def failure(self, future: Future[Any]) -> BaseException:
        from distributed import KilledWorker
        from distributed.comm import CommClosedError

        error = None if future.cancelled() else future.exception()
        if self._error is not None:  # It closed the client, which failed every future.
            return self._error
        if error is None or isinstance(error, CancelledError | CommClosedError):
            return self._scheduler_lost()
        if self._client.status != "running":
            return self._scheduler_lost()
        if isinstance(error, KilledWorker):
            return WorkLost(
                "The Dask workers ended each time that they ran one of the batches: they ran out of "
                "memory, or a solver crashed. Look at their logs, and run the sweep again."
            )
        return error

    def _serve(self, connect: Callable[..., Any]) -> None:
        try:
            self._client = connect(self._address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except Exception as error:  # Whatever it is, the sweep must hear of it or would wait for ever.
            self._error = InputError(f"Cannot reach a Dask scheduler at {self._address}: {error}")
            return
        with _without_tracebacks():
            try:
                self._error = self._watch()
            except Exception:
                self._error = self._scheduler_lost()
            with suppress(Exception):  # Closing makes the scheduler drop our tasks, if it is still there.
                self._client.close(timeout=_CONNECT_SECONDS)

    def _watch(self) -> Exception | None:
        """Count the workers until the sweep ends, or there have been none for too long."""
        had_workers = False
        workers_last_seen = monotonic()
        while not self._closing.is_set():
            self._threads = sum(self._client.nthreads(callback_timeout=_ANSWER_SECONDS).values())
            if self._threads:
                had_workers = True
                workers_last_seen = monotonic()
            elif monotonic() - workers_last_seen > _WAIT_FOR_WORKERS:
                return self._no_workers(had_workers)
            self._closing.wait(_ASK_SECONDS)
        return None

    def _no_workers(self, had_workers: bool) -> Exception:
        where = f"The scheduler at {self._address}"
        if had_workers:
            return WorkLost(
                f"{where} lost all its workers. Start one with `dask worker`, and run the sweep again."
            )
        return InputError(f"{where} has no workers. Start one with `dask worker`.")

    def _scheduler_lost(self) -> WorkLost:
        return WorkLost(
            f"The Dask scheduler at {self._address} was lost: it ended, stopped answering or dropped the "
            "work. Start it again, or leave it out, and run the sweep again."
        )
