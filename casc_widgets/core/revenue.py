"""What teams are worth (Equation 2) and what a worker adds to one (Equation 5), as kernels."""

from typing import NamedTuple

import numpy as np

from .batch import Batch, Reach
from .compiled import Floats, Ints, inlined, kernel, view
from .cooperation import Quality, bond

IDLE = -1
NOBODY = -1
MIN_GAIN = 1e-9  # a smaller gain is rounding error, and nobody moves for it


class Teams(NamedTuple):
    """An assignment, with the sums that make a utility quick to find."""

    task_of: Ints
    seat_start: Ints
    members: Ints  # task t has members[seat_start[t] :][: size[t]]
    size: Ints
    total: Floats  # by task: the sum of the bonds within its team
    ties: Floats  # by worker: the sum of its bonds with its team


@inlined
def worth(total: float, size: int, min_team: int) -> float:
    """Equation 2."""
    return total / (size - 1) if size >= min_team else 0.0


@view
def team_of(teams: Teams, task: int) -> Ints:
    return teams.members[teams.seat_start[task] : teams.seat_start[task] + teams.size[task]]


@inlined
def staying_utility(reach: Reach, teams: Teams, worker: int) -> float:
    task = teams.task_of[worker]
    if task == IDLE:
        return 0.0
    total, size = teams.total[task], teams.size[task]
    return worth(total, size, reach.min_team) - worth(total - teams.ties[worker], size - 1, reach.min_team)


@inlined
def joining_utility(reach: Reach, q: Quality, teams: Teams, worker: int, task: int) -> tuple[float, int]:
    """What an outsider would add to a task, and whom a full team would leave out (maybe the outsider)."""
    total, size = teams.total[task], teams.size[task]
    full = size >= reach.capacity[task]
    if size + 1 < reach.min_team:
        return 0.0, worker if full else NOBODY
    brought, weakest, weakest_ties = 0.0, NOBODY, np.inf
    for member in team_of(teams, task):
        link = bond(q, worker, member)
        brought += link
        if teams.ties[member] + link < weakest_ties:
            weakest, weakest_ties = member, teams.ties[member] + link
    if not full:
        return worth(total + brought, size + 1, reach.min_team) - worth(total, size, reach.min_team), NOBODY
    if brought <= weakest_ties or size < reach.min_team:
        return 0.0, worker
    return (brought - weakest_ties) / (size - 1), weakest


@kernel
def recount(q: Quality, teams: Teams, task: int) -> None:
    """Sum a team's bonds afresh, so that rounding errors never pile up."""
    team = team_of(teams, task)
    total = 0.0
    for at in range(len(team)):
        teams.ties[team[at]] = 0.0
        for other in team[:at]:
            link = bond(q, team[at], other)
            teams.ties[team[at]] += link
            teams.ties[other] += link
            total += link
    teams.total[task] = total


@inlined
def unseat(teams: Teams, worker: int) -> None:
    """Make an assigned worker idle. The team needs a `recount`."""
    task = teams.task_of[worker]
    team = team_of(teams, task)
    for at in range(len(team)):
        if team[at] == worker:
            team[at] = team[len(team) - 1]
            break
    teams.size[task] -= 1
    teams.task_of[worker] = IDLE


@inlined
def seat(teams: Teams, worker: int, task: int) -> None:
    """Add an idle worker to a team with room. The team needs a `recount`."""
    teams.members[teams.seat_start[task] + teams.size[task]] = worker
    teams.size[task] += 1
    teams.task_of[worker] = task


@kernel
def _seat_all(q: Quality, teams: Teams, task_of: Ints) -> None:
    for worker in range(len(task_of)):
        if task_of[worker] != IDLE:
            seat(teams, worker, task_of[worker])
    for task in range(len(teams.size)):
        recount(q, teams, task)


def nobody_assigned(batch: Batch) -> Ints:
    return np.full(batch.worker_count, IDLE, np.int64)


def form_teams(batch: Batch, task_of: Ints) -> Teams:
    """`task_of` must respect reach and capacity: kernels check no index."""
    seat_start = np.concatenate(([0], np.cumsum(batch.seats)))
    teams = Teams(
        nobody_assigned(batch),
        seat_start,
        np.zeros(seat_start[-1], np.int64),
        np.zeros(batch.task_count, np.int64),
        np.zeros(batch.task_count),
        np.zeros(batch.worker_count),
    )
    _seat_all(batch.quality, teams, np.array(task_of, np.int64))
    return teams


def team_worths(batch: Batch, teams: Teams) -> Floats:
    return np.where(teams.size >= batch.reach.min_team, teams.total / np.maximum(teams.size - 1, 1), 0.0)


def potential(batch: Batch, task_of: Ints) -> float:
    """Equation 3."""
    return float(team_worths(batch, form_teams(batch, task_of)).sum())
