"""Teams as kernels keep them, and what a worker adds to one (Equation 5)."""

from typing import NamedTuple

import numpy as np

from ..base.compiled import Floats, Ints, inlined, kernel, subroutine, view
from ..base.interrupts import Meter, current_meter, spend
from ..base.lists import starts_of
from ..base.references import by_reference
from .batch import Batch
from .bonds import Quality, bond, prepare_bonds, with_row
from .rules import IDLE as IDLE
from .rules import NOBODY as NOBODY
from .rules import (
    Rules,
    first_apart,
    has_room,
    is_large_enough,
    largest_shortage,
    pair_weight,
    task_reward,
    trip_cost,
    worth,
    worth_of,
)

CLOSED = -np.inf  # the utility of joining someone from whom the worker is kept apart

# When a member leaves a team up to this size, its bonds are summed afresh, so that no rounding error is kept.
# That takes time in the square of the size, so a larger team subtracts instead.
RECOUNTED_SIZE = 64


@by_reference
class Teams(NamedTuple):
    """An assignment, with the sums that make a utility quick to find."""

    task_of: Ints
    seat_start: Ints
    members: Ints  # task t has members[seat_start[t] :][: size[t]]
    size: Ints
    total: Floats  # by task: the sum of the bonds within its team
    bond_sum: Floats  # by worker: the sum of its bonds with its team


@view
def team_of(teams: Teams, task: int) -> Ints:
    return teams.members[teams.seat_start[task] : teams.seat_start[task] + teams.size[task]]


@inlined
def joining_gain(rules: Rules, teams: Teams, task: int, bond_sum: float) -> float:
    """What a team with room gains from a worker whose bonds with it add up to `bond_sum`."""
    total = teams.total[task]
    size = teams.size[task]
    return worth(rules, task, total + bond_sum, size + 1) - worth(rules, task, total, size)


@subroutine
def value_after(rules: Rules, team: Ints, task: int, total: float, leaver: int, joiner: int) -> float:
    """Under extended rules, a team's value once one worker has left and another joined.

    Either may be `NOBODY`. `total` is the sum of the bonds afterwards. An incomplete team has no value.
    """
    size = len(team) - (leaver != NOBODY) + (joiner != NOBODY)
    if not is_large_enough(rules, task, size) or largest_shortage(
        rules.conditions, task, team, leaver, joiner
    ):
        return 0.0
    weights = task_reward(rules.rewards, task)
    net = worth_of(total, size)
    for at in range(len(team) + 1):
        member = team[at] if at < len(team) else joiner
        if member != leaver and member != NOBODY:
            weights += pair_weight(rules.rewards, member, task)
            net -= trip_cost(rules.rewards, member, task)
    return weights + net


@inlined
def staying_utility(rules: Rules, teams: Teams, worker: int) -> float:
    """What a worker's team would lose without it."""
    task = teams.task_of[worker]
    if task == IDLE:
        return 0.0
    total = teams.total[task]
    size = teams.size[task]
    rest = total - teams.bond_sum[worker]
    if rules.extended:
        team = team_of(teams, task)
        without = value_after(rules, team, task, rest, worker, NOBODY)
        return value_after(rules, team, task, total, NOBODY, NOBODY) - without
    return worth(rules, task, total, size) - worth(rules, task, rest, size - 1)


@subroutine
def _joining_under_extended_rules(
    rules: Rules, q: Quality, teams: Teams, worker: int, task: int
) -> tuple[float, int]:
    """A full team leaves out the member without whom it has the highest value."""
    team = team_of(teams, task)
    full = not has_room(rules, task, len(team))
    apart = first_apart(rules.conditions, team, NOBODY, worker)
    if apart != NOBODY and (not full or first_apart(rules.conditions, team, apart, worker) != NOBODY):
        return CLOSED, worker
    total = teams.total[task]
    before = value_after(rules, team, task, total, NOBODY, NOBODY)
    for member in team:
        total += bond(q, worker, member)
    if not full:
        return value_after(rules, team, task, total, NOBODY, worker) - before, NOBODY
    best = 0.0 if apart == NOBODY else CLOSED
    left_out = worker
    for member in team:
        if apart in (NOBODY, member):
            rest = total - teams.bond_sum[member] - bond(q, worker, member)
            gain = value_after(rules, team, task, rest, member, worker) - before
            if gain > max(best, 0.0):
                best = gain
                left_out = member
    return best, left_out


@inlined
def joining_utility(rules: Rules, q: Quality, teams: Teams, worker: int, task: int) -> tuple[float, int]:
    """What an outsider would add to a task, and whom a full team would leave out (maybe the outsider)."""
    if rules.extended:
        return _joining_under_extended_rules(rules, q, teams, worker, task)
    size = teams.size[task]
    full = not has_room(rules, task, size)
    if not is_large_enough(rules, task, size + 1):
        return 0.0, worker if full else NOBODY
    bond_sum = 0.0
    weakest = NOBODY
    weakest_sum = np.inf
    for member in team_of(teams, task):
        link = bond(q, worker, member)
        bond_sum += link
        if teams.bond_sum[member] + link < weakest_sum:
            weakest = member
            weakest_sum = teams.bond_sum[member] + link
    if not full:
        return joining_gain(rules, teams, task, bond_sum), NOBODY
    if bond_sum <= weakest_sum or not is_large_enough(rules, task, size):
        return 0.0, worker
    return worth_of(bond_sum - weakest_sum, size), weakest


@inlined
def _add_bonds(q: Quality, teams: Teams, task: int, worker: int, count: int, sign: float) -> None:
    """Add a worker's bonds with the first `count` members of a team to the sums, or subtract them."""
    teams.bond_sum[worker] = 0.0
    for other in team_of(teams, task)[:count]:
        link = sign * bond(q, worker, other)
        teams.bond_sum[worker] += link
        teams.bond_sum[other] += link
        teams.total[task] += link


@subroutine
def join(q: Quality, teams: Teams, worker: int, task: int) -> int:
    """Add an idle worker to a team with room. Returns the work."""
    size = teams.size[task]
    work = prepare_bonds(q, worker, size)
    _add_bonds(q, teams, task, worker, size, 1.0)
    teams.members[teams.seat_start[task] + size] = worker
    teams.size[task] += 1
    teams.task_of[worker] = task
    return work + 10


@subroutine
def leave(q: Quality, teams: Teams, worker: int) -> int:
    """Make an assigned worker idle. Returns the work."""
    task = teams.task_of[worker]
    team = team_of(teams, task)
    size = len(team) - 1
    for at in range(size):
        if team[at] == worker:
            team[at] = team[size]
            break
    teams.size[task] = size
    teams.task_of[worker] = IDLE
    if size > RECOUNTED_SIZE:
        work = prepare_bonds(q, worker, size)
        _add_bonds(q, teams, task, worker, size, -1.0)
        return work
    teams.total[task] = 0.0
    for at in range(size):
        _add_bonds(q, teams, task, team[at], at, 1.0)
    return size * size * q.pair_work // 2 + 10


@kernel
def _join_all(q: Quality, teams: Teams, task_of: Ints, order: Ints, meter: Meter) -> None:
    for worker in order:
        if task_of[worker] != IDLE:
            spend(meter, join(q, teams, worker, task_of[worker]))


def nobody_assigned(batch: Batch) -> Ints:
    return np.full(batch.worker_count, IDLE, np.int64)


def empty_teams(batch: Batch) -> Teams:
    seat_start = starts_of(batch.seats)
    return Teams(
        task_of=nobody_assigned(batch),
        seat_start=seat_start,
        members=np.zeros(seat_start[-1], np.int64),
        size=np.zeros(batch.task_count, np.int64),
        total=np.zeros(batch.task_count),
        bond_sum=np.zeros(batch.worker_count),
    )


def add_workers(batch: Batch, teams: Teams, task_of: Ints, order: Ints | None = None) -> None:
    """Seat idle workers at their tasks. `task_of` must respect reach and capacity: kernels check no index."""
    order = np.arange(len(task_of)) if order is None else order
    _join_all(with_row(batch.quality), teams, np.array(task_of, np.int64), order, current_meter())


def form_teams(batch: Batch, task_of: Ints) -> Teams:
    teams = empty_teams(batch)
    add_workers(batch, teams, task_of)
    return teams
