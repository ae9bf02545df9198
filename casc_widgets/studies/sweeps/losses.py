"""What a sweep says when it loses the processes that do its work."""

from collections.abc import Iterator
from contextlib import contextmanager

from joblib.externals.loky import BrokenProcessPool

_AGAIN = "Run the sweep again. If it happens again, use fewer jobs or smaller batches."


class WorkLost(OSError):
    """A sweep cannot go on, although its input is valid. The message says why, and what to do."""


@contextmanager
def reporting_losses() -> Iterator[None]:
    try:
        yield
    except BrokenProcessPool:
        raise WorkLost(
            "A process of the sweep ended unexpectedly: it was killed, ran out of memory, "
            f"or its solver crashed. {_AGAIN}"
        ) from None
    except MemoryError:
        raise WorkLost(f"The sweep ran out of memory. {_AGAIN}") from None
