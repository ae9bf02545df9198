"""Teams as kernels keep them, and what a worker adds to one (Equation 5)."""

from typing import NamedTuple

import numpy as np

from ..base.compiled import Floats, Ints, inlined, kernel, subroutine, view
from ..base.interrupts import Meter, current_meter, spend
from ..base.lists import starts_of
from .batch import Batch
from .bonds import Quality, bond, prepare_bonds, with_row
from .rules import Rules, has_room, is_large_enough, worth, worth_of, worths

IDLE = -1
NOBODY = -1

# When a member leaves a team up to this size, its bonds are summed afresh, so that no rounding error is kept.
# That takes time in the square of the size, so a larger team subtracts instead.
RECOUNTED_SIZE = 64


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


@inlined
def staying_utility(rules: Rules, teams: Teams, worker: int) -> float:
    """What a worker's team would lose without it."""
    task = teams.task_of[worker]
    if task == IDLE:
        return 0.0
    total = teams.total[task]
    size = teams.size[task]
    return worth(rules, task, total, size) - worth(rules, task, total - teams.bond_sum[worker], size - 1)


@inlined
def joining_utility(rules: Rules, q: Quality, teams: Teams, worker: int, task: int) -> tuple[float, int]:
    """What an outsider would add to a task, and whom a full team would leave out (maybe the outsider)."""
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
def _join_all(q: Quality, teams: Teams, task_of: Ints, meter: Meter) -> None:
    for worker in range(len(task_of)):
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


def add_workers(batch: Batch, teams: Teams, task_of: Ints) -> None:
    """Seat idle workers at their tasks. `task_of` must respect reach and capacity: kernels check no index."""
    _join_all(with_row(batch.quality), teams, np.array(task_of, np.int64), current_meter())


def form_teams(batch: Batch, task_of: Ints) -> Teams:
    teams = empty_teams(batch)
    add_workers(batch, teams, task_of)
    return teams


def team_worths(batch: Batch, teams: Teams) -> Floats:
    return worths(batch.rules, teams.total, teams.size)


def potential(batch: Batch, task_of: Ints) -> float:
    """Equation 3: the score of an assignment."""
    return float(team_worths(batch, form_teams(batch, task_of)).sum())


def without_short_teams(batch: Batch, task_of: Ints) -> Ints:
    """The members of teams that are too small become idle."""
    sizes = np.bincount(task_of + 1, minlength=batch.task_count + 1)[1:]
    counts = np.append(batch.rules.are_large_enough(sizes), False)
    return np.where(counts[task_of], task_of, IDLE)
