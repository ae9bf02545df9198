"""What a team is worth, which teams a task accepts, and what else a plan is rewarded for.

No other code decides these. Every function is told the task, so that tasks may differ in their rules.
"""

from typing import NamedTuple

import numpy as np

from ..base.compiled import Flags, Floats, Ints, inlined
from ..base.lists import place_in
from ..base.references import by_reference

IDLE = -1
NOBODY = -1

_NO_INTS = np.empty(0, np.int64)
_NO_FLAGS = np.empty(0, bool)


@by_reference
class Conditions(NamedTuple):
    """What a team needs besides its size."""

    need_start: Ints = _NO_INTS  # by task
    need_skill: Ints = _NO_INTS
    need_count: Ints = _NO_INTS
    has_skill: Flags = np.empty((0, 0), bool)  # workers × skills
    apart_start: Ints = _NO_INTS  # by worker
    apart: Ints = _NO_INTS


@by_reference
class Rewards(NamedTuple):
    """What a complete team adds to the potential besides its worth. The sum is the team's *value*."""

    must_staff: Flags = _NO_FLAGS
    must_place: Flags = _NO_FLAGS
    kept: Ints = _NO_INTS  # by worker: its task in the earlier plan, as in `PlanRules`
    must_weight: float = 0.0  # for each must that is met
    keep_weight: float = 0.0  # for each worker who stays at its earlier task
    option_start: Ints = _NO_INTS  # the valid pairs, as in `Reach`
    options: Ints = _NO_INTS
    trip_cost: Floats = np.empty(0)  # by valid pair; empty if travel is free

    @property
    def weights(self) -> tuple[float, float]:
        return self.must_weight, self.keep_weight

    @property
    def musts(self) -> int:
        return int(self.must_staff.sum() + self.must_place.sum())

    @property
    def keeps(self) -> int:
        """How many workers had a task in the earlier plan."""
        return int(np.count_nonzero(self.kept != IDLE))


@by_reference
class Rules(NamedTuple):
    """Unless they are `extended`, these are the paper's rules, and the conditions and rewards are empty."""

    min_team: Ints  # by task
    capacity: Ints
    extended: bool = False
    conditions: Conditions = Conditions()
    rewards: Rewards = Rewards()

    def are_large_enough(self, sizes: Ints) -> Flags:
        """For each task, whether a team of the given size counts."""
        return sizes >= self.min_team


@inlined
def worth_of(total: float, size: int) -> float:
    """Equation 2 for a team that is large enough. `total` is the sum of the bonds within it."""
    return total / max(size - 1, 1)


@inlined
def total_for(value: float, size: int) -> float:
    """The inverse of `worth_of`: the sum of bonds at which a team is worth `value`."""
    return value * max(size - 1, 1)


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


def worths(totals: Floats, sizes: Ints, min_team: Ints | int) -> Floats:
    """`worth` of each of some teams."""
    return np.where(sizes >= min_team, totals / np.maximum(sizes - 1, 1), 0.0)


# The rest is for extended rules only.


@inlined
def needs_skills(conditions: Conditions, task: int) -> bool:
    return conditions.need_start[task + 1] > conditions.need_start[task]


@inlined
def shortage(conditions: Conditions, need: int, team: Ints, leaver: int, joiner: int) -> int:
    """How many more members must have a skill, once one worker has left and another joined."""
    skill = conditions.need_skill[need]
    short = conditions.need_count[need] - (joiner != NOBODY and conditions.has_skill[joiner, skill])
    for member in team:
        short -= member != leaver and conditions.has_skill[member, skill]
    return max(short, 0)


@inlined
def largest_shortage(conditions: Conditions, task: int, team: Ints, leaver: int, joiner: int) -> int:
    """At least so many more members are needed for the task's skills. One member may bring several."""
    largest = 0
    for need in range(conditions.need_start[task], conditions.need_start[task + 1]):
        largest = max(largest, shortage(conditions, need, team, leaver, joiner))
    return largest


@inlined
def skills_brought(conditions: Conditions, task: int, team: Ints, worker: int) -> int:
    """How many of the skills that a team lacks a worker has."""
    count = 0
    for need in range(conditions.need_start[task], conditions.need_start[task + 1]):
        if conditions.has_skill[worker, conditions.need_skill[need]]:
            count += shortage(conditions, need, team, NOBODY, NOBODY) > 0
    return count


@inlined
def are_apart(conditions: Conditions, a: int, b: int) -> bool:
    return place_in(conditions.apart_start, conditions.apart, a, b) >= 0


@inlined
def first_apart(conditions: Conditions, team: Ints, leaver: int, joiner: int) -> int:
    """A member, other than the leaver, from whom the joiner is kept apart, or `NOBODY`."""
    if conditions.apart_start[joiner + 1] > conditions.apart_start[joiner]:
        for member in team:
            if member != leaver and are_apart(conditions, joiner, member):
                return member
    return NOBODY


@inlined
def trip_cost(rewards: Rewards, worker: int, task: int) -> float:
    at = place_in(rewards.option_start, rewards.options, worker, task) if len(rewards.trip_cost) else -1
    return rewards.trip_cost[at] if at >= 0 else 0.0


@inlined
def pair_weight(rewards: Rewards, worker: int, task: int) -> float:
    """What a member earns by meeting a must and by staying where it was."""
    return rewards.must_weight * rewards.must_place[worker] + rewards.keep_weight * (
        rewards.kept[worker] == task
    )


@inlined
def pair_reward(rewards: Rewards, worker: int, task: int) -> float:
    return pair_weight(rewards, worker, task) - trip_cost(rewards, worker, task)


@inlined
def task_reward(rewards: Rewards, task: int) -> float:
    return rewards.must_weight * rewards.must_staff[task]
