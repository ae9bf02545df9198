"""What a sweep says when it loses the processes that do its work."""

_LESS_MEMORY = "If it happens again, use fewer jobs or smaller batches."

PROCESS_ENDED = (
    "A process of the sweep ended unexpectedly: it was killed, ran out of memory, or its solver crashed. "
    f"Run the sweep again. {_LESS_MEMORY}"
)
OUT_OF_MEMORY = f"The sweep ran out of memory. Close other programs, and run it again. {_LESS_MEMORY}"


class WorkLost(OSError):
    """A sweep cannot go on, through no fault of its input. The message says why, and what to do."""
