"""Long work in a terminal: progress on standard error, and Ctrl-C."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

INTERRUPTED = 130  # the exit code after Ctrl-C

_FIRST_LOG_SECONDS = 1.8
_LOG_SECONDS = 5


@contextmanager
def ctrl_c_as_event(has_begun: Callable[[], bool] = lambda: True) -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event. A second ends the process, as does one before the work has begun."""
    pressed = threading.Event()

    def on_signal(*_: object) -> None:
        if not has_begun():
            raise KeyboardInterrupt
        pressed.set()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    before = signal.signal(signal.SIGINT, on_signal)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, before)


def compile_solvers() -> None:
    """Compile all the solvers, if that has not been done. Call it while Ctrl-C still ends the command."""
    from ..solvers.warmup import is_compiled, warm_up

    if not is_compiled():
        print("Compiling the solvers. This happens once, and takes about half a minute.", file=sys.stderr)
        warm_up()


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Gives a function to call with the fraction done. A terminal shows a bar, and a log gets lines."""
    if not sys.stderr.isatty():
        yield _logger(label)
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=1)
        yield lambda fraction: bar.update(task, completed=fraction)


def _logger(label: str) -> Callable[[float], None]:
    due = monotonic() + _FIRST_LOG_SECONDS

    def log(fraction: float) -> None:
        nonlocal due
        if monotonic() >= due:
            due = monotonic() + _LOG_SECONDS
            print(f"{label}: {fraction:.0%}", file=sys.stderr, flush=True)

    return log
