"""Users' text in a terminal."""


def printable(text: str) -> str:
    """Escape control characters, so that a name cannot send commands to the terminal."""
    return "".join(
        ascii(mark)[1:-1] if (mark < " " and mark != "\n") or "\x7f" <= mark <= "\x9f" else mark
        for mark in text
    )
