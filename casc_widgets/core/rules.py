"""What a team is worth, and which teams a task accepts. No other code decides either.

Every function is told the task, so that tasks may differ in their rules.
"""

from typing import NamedTuple

import numpy as np

from ..base.compiled import Flags, Floats, Ints, inlined, kernel


class Rules(NamedTuple):
    """Each array has an entry for each task."""

    min_team: Ints  # B
    capacity: Ints

    def of_tasks(self, tasks: Ints) -> "Rules":
        return Rules._make(column[tasks] for column in self)

    def are_large_enough(self, sizes: Ints) -> Flags:
        """For each task, whether a team of the given size counts."""
        return sizes >= self.min_team


@inlined
def worth_of(total: float, size: int) -> float:
    """Equation 2 for a team that is large enough. `total` is the sum of the bonds within it."""
    return total / (size - 1)


@inlined
def total_for(value: float, size: int) -> float:
    """The inverse of `worth_of`: the sum of bonds at which a team is worth `value`."""
    return value * (size - 1)


@inlined
def is_large_enough(rules: Rules, task: int, size: int) -> bool:
    return size >= rules.min_team[task]


@inlined
def has_room(rules: Rules, task: int, size: int) -> bool:
    """Whether one more worker can join a team of this size."""
    return size < rules.capacity[task]


@inlined
def accepts(rules: Rules, task: int, size: int) -> bool:
    """Whether a finished team of this size may do the task."""
    return is_large_enough(rules, task, size) and has_room(rules, task, size - 1)


@inlined
def worth(rules: Rules, task: int, total: float, size: int) -> float:
    """Equation 2: a team that is too small is worth nothing."""
    return worth_of(total, size) if is_large_enough(rules, task, size) else 0.0


def worths(rules: Rules, totals: Floats, sizes: Ints) -> Floats:
    """`worth` of a team at each task."""
    out = np.empty(len(totals))
    _fill_worths(rules, totals, sizes, out)
    return out


@kernel
def _fill_worths(rules: Rules, totals: Floats, sizes: Ints, out: Floats) -> None:
    for task in range(len(out)):
        out[task] = worth(rules, task, totals[task], sizes[task])
