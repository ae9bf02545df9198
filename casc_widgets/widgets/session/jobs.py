"""Long work, off the interface thread."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from time import monotonic
from typing import Any

from traitlets import Bool, Float, HasTraits, Unicode

from ...base.errors import InputError

_REPORT_INTERVAL = 0.1  # seconds: more often would flood the browser


def explain(error: BaseException) -> str:
    """An exception as words for the banner."""
    if isinstance(error, InputError | OSError):
        return str(error)
    logging.getLogger("casc_widgets").debug("A view or a job failed", exc_info=error)
    return f"Something went wrong ({type(error).__name__}: {error})"


@dataclass
class Job:
    """What running work sees of its request."""

    runner: "Runner"
    work: Callable[["Job"], Any]
    done: Callable[[Any], None] | None
    keep_partial: bool
    cancel: threading.Event = field(default_factory=threading.Event)
    superseded: bool = False
    reported: float = field(default_factory=monotonic)

    def report(self, fraction: float, label: str | None = None) -> bool:
        """Show progress. Says whether it was shown, so that live drawing can keep the same pace."""
        if self.superseded or monotonic() - self.reported < _REPORT_INTERVAL:
            return False
        self.reported = monotonic()
        self.runner.progress = min(max(fraction, 0.0), 1.0)
        self.runner.label = label or self.runner.label
        return True


class Runner(HasTraits):
    """Runs one job at a time. A new request cancels the running one and replaces any that waits."""

    busy = Bool(False)
    label = Unicode()
    progress = Float(0.0)

    def __init__(self, on_error: Callable[[str], None], on_dropped: Callable[[], None] | None = None) -> None:
        """`on_dropped` is called when the latest request fails, or is cancelled with nothing to show."""
        super().__init__()
        self._on_error = on_error
        self._on_dropped = on_dropped
        self._lock = threading.RLock()
        self._waiting: Job | None = None
        self._running: Job | None = None
        self._idle = threading.Event()
        self._idle.set()

    def submit(
        self,
        label: str,
        work: Callable[[Job], Any],
        done: Callable[[Any], None] | None = None,
        *,
        keep_partial: bool = False,
    ) -> None:
        """Call `done(work(job))` on the runner's thread. After Cancel, `done` needs `keep_partial`."""
        with self._lock:
            self.discard()
            self._waiting = Job(self, work, done, keep_partial)
            self.label = label
            self.progress = 0.0
            self.busy = True
            if self._idle.is_set():
                self._idle.clear()
                threading.Thread(target=self._serve, name="casc-job", daemon=True).start()

    def cancel(self) -> None:
        with self._lock:
            for job in (self._waiting, self._running):
                if job is not None:
                    job.cancel.set()

    def discard(self) -> None:
        """Cancel, and want nothing of what has been done."""
        with self._lock:
            self._waiting = None
            if self._running is not None:
                self._running.superseded = True
                self._running.cancel.set()

    def wait(self, timeout: float | None = None) -> bool:
        return self._idle.wait(timeout)

    def _serve(self) -> None:
        while job := self._take():
            try:
                value = job.work(job)
                if job.superseded:
                    continue
                if job.cancel.is_set() and not job.keep_partial:
                    self._drop()
                elif job.done is not None:
                    job.done(value)
            except Exception as error:
                if not job.superseded:
                    self._drop()
                    self._on_error(explain(error))

    def _take(self) -> Job | None:
        with self._lock:
            self._running = self._waiting
            self._waiting = None
            if self._running is None:
                self.busy = False
                self._idle.set()
            return self._running

    def _drop(self) -> None:
        if self._on_dropped is not None:
            self._on_dropped()
