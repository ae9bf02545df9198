"""Numbers and names as they stand in a sentence."""

import math
from collections.abc import Sequence


def at_most(share: float) -> str:
    """A percentage rounded up, since it is a guarantee."""
    decimals = 0 if share >= 0.1 else 1 if share >= 0.01 else 2
    return f"{math.ceil(round(max(share, 0) * 100 * 10**decimals, 9)) / 10**decimals:.{decimals}f}%"


def amount(value: float, *, signed: bool = False) -> str:
    """Two decimals, or as many as show that a small value is not zero."""
    size = abs(value) if abs(value) > 1e-9 else 0.0
    decimals = 2 if size == 0 or size >= 0.005 else math.ceil(-math.log10(size))
    return f"{'−' if size and value < 0 else '+' * signed}{size:,.{decimals}f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(names: Sequence[str], most: int = 5) -> str:
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1:,} others"
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def shortened(name: str, limit: int = 36) -> str:
    return name if len(name) <= limit else f"{name[: limit - 1]}…"
