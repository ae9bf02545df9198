"""How many pages this computer has memory for."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

# Somewhat above what `benchmarks/classroom.py` measures, since visitors also open other tabs and scenarios.
_SERVER_BYTES = 500e6
_FORKED_PAGE_BYTES = 100e6
_PLAIN_PAGE_BYTES = 250e6
_SHARE_OF_COMPUTER = 0.65  # the rest is for the system and the teacher's own browser
_SHARE_OF_CONTAINER = 0.9
_FEWEST_PAGES = 2  # the dashboard and a lesson


def default_max_pages(forked: bool) -> int:
    usable = min(
        [
            _SHARE_OF_COMPUTER * psutil.virtual_memory().total,
            *(_SHARE_OF_CONTAINER * limit for limit in cgroup_limits()),
        ]
    )
    page = _FORKED_PAGE_BYTES if forked else _PLAIN_PAGE_BYTES
    return max(int((usable - _SERVER_BYTES) / page), _FEWEST_PAGES)


def cgroup_limits(root: Path = Path("/")) -> Iterator[int]:
    """The memory limits of Linux's control groups, which containers use: ours, and those above it."""
    try:
        lines = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, group = line.split(":", 2)
        if not controllers:  # version 2
            mount = "sys/fs/cgroup"
            name = "memory.max"
        elif "memory" in controllers.split(","):
            mount = "sys/fs/cgroup/memory"
            name = "memory.limit_in_bytes"
        else:
            continue
        own = Path(group.lstrip("/"))
        for folder in (own, *own.parents):
            with suppress(OSError, ValueError):  # no such group here, or "max"
                yield int((root / mount / folder / name).read_text())
