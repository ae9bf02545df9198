"""A bound that prices the workers alone, for crowded scenarios with tasks to spare.

A team's worth per member is the mean q of its pairs, and so the mean over its subsets of B. Prices that no
team of B is worth more than therefore cover every team, and their sum is a bound. Any prices can be made
such: raise each worker's by the highest surplus of its own teams, divided by B.

As in `team_search.py`, a pair's *margin* is its bond less both prices. Dropping a team's weakest member
never lowers its mean margin. So every team with a surplus grows, one weakest member at a time, from a pair
with a positive margin, and few pairs have one. This holds under the paper's rules only.
"""

from typing import NamedTuple

import numpy as np

from ...base.compiled import Floats, Ints, count_bits, inlined, kernel
from ...base.interrupts import Meter, current_meter, spend, work_done
from ...core.batch import Batch
from ...core.rules import worth_of
from ...core.teams import NOBODY
from ..packing.bond_table import MOST_WORKERS, bond_table
from ..packing.team_list import TeamList, pool_width, room_for

LARGEST_TEAM = 5  # beyond, too many of the smaller teams have a surplus

_MOST_WORK_PER_PAIR = 400
_TEAMS_KEPT = 4  # for each worker


class _Growth(NamedTuple):
    """Working memory. Depth is the team's size so far, less one."""

    team: Ints
    margin_sum: Floats  # [depth]: each worker's margins with the team
    total: Floats  # by depth: the margins within the team
    shared: Ints  # [depth]: a bit for each task that all the members can reach
    next_worker: Ints  # by depth


class WorkerSearch:
    """Finds each worker's best teams of B. One thread may use it at a time."""

    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        self._size = int(batch.rules.min_team[0])
        self._bonds = bond_table(batch)
        workers, tasks = batch.pairs()
        usable = batch.can_be_staffed[tasks]
        self._reach = np.zeros((batch.worker_count, batch.task_count // 64 + 1), np.int64)
        np.bitwise_or.at(self._reach, (workers[usable], tasks[usable] // 64), 1 << (tasks[usable] % 64))
        self._has_task = self._reach.any(axis=1)
        self._growth = _Growth(
            team=np.zeros(self._size, np.int64),
            margin_sum=np.zeros((self._size, batch.worker_count)),
            total=np.zeros(self._size),
            shared=np.zeros((self._size, self._reach.shape[1]), np.int64),
            next_worker=np.zeros(self._size, np.int64),
        )

    def covering_prices(self, price: Floats) -> tuple[Floats | None, TeamList]:
        """Prices that cover every team, or None if that is too much work. Also the best teams found."""
        workers = len(price)
        out = room_for(workers * _TEAMS_KEPT, pool_width(self._batch))
        surplus = np.zeros((workers, _TEAMS_KEPT))
        cost = np.where(self._has_task, price, np.inf)
        most_work = _MOST_WORK_PER_PAIR * max(workers, 1000) ** 2
        problem = (self._bonds, self._reach, cost, most_work)
        complete = _find_best_teams(*problem, self._growth, surplus, out, current_meter())
        teams = out.select(np.flatnonzero(surplus))
        return (price * self._has_task + surplus.max(axis=1) / self._size if complete else None), teams


def suits(batch: Batch) -> bool:
    small_enough = batch.worker_count <= MOST_WORKERS and batch.rules.min_team[0] <= LARGEST_TEAM
    return bool(small_enough and not batch.rules.extended and batch.worker_count * batch.task_count < 10**9)


@inlined
def _share_tasks(reach: Ints, g: _Growth, depth: int, worker: int) -> bool:
    any_task = 0
    for word in range(reach.shape[1]):
        g.shared[depth, word] = reach[worker, word] & (g.shared[depth - 1, word] if depth else -1)
        any_task |= g.shared[depth, word]
    return any_task != 0


@inlined
def _is_weakest(bonds: Floats, price: Floats, g: _Growth, depth: int, worker: int) -> bool:
    """Or nearly so: rounding must not hide a team. A pair is grown from its first worker only."""
    if depth == 1:
        return worker > g.team[0]
    own = g.margin_sum[depth - 1, worker]
    for member in g.team[:depth]:
        theirs = bonds[worker, member] - price[worker] - price[member]
        for other in g.team[:depth]:
            theirs += (bonds[other, member] - price[other] - price[member]) * (other != member)
        if theirs < own - 1e-9 * (abs(own) + price[member]):
            return False
    return True


@inlined
def _keep_team(price: Floats, g: _Growth, value: float, surplus: Floats, out: TeamList) -> None:
    """Put the team in place of each member's worst one, if it is better."""
    size = len(g.team)
    for member in g.team:
        worst = 0
        for at in range(_TEAMS_KEPT):
            worst = at if surplus[member, at] < surplus[member, worst] else worst
        if value <= surplus[member, worst]:
            continue
        surplus[member, worst] = value
        row = member * _TEAMS_KEPT + worst
        out.worth[row] = value
        for at in range(out.members.shape[1]):
            out.members[row, at] = g.team[at] if at < size else NOBODY
            out.worth[row] += price[g.team[at]] if at < size else 0.0
        for word, bits in enumerate(g.shared[size - 1]):
            if bits:
                out.task[row] = 64 * word + count_bits((bits & -bits) - 1)


@kernel
def _find_best_teams(
    bonds: Floats,
    reach: Ints,
    price: Floats,
    most_work: int,
    g: _Growth,
    surplus: Floats,
    out: TeamList,
    meter: Meter,
) -> bool:
    """Returns whether every team with a surplus was seen."""
    workers = len(price)
    size = len(g.team)
    most_work += work_done(meter)
    depth = 0
    g.next_worker[0] = 0
    while depth >= 0:
        worker = g.next_worker[depth]
        if depth:
            margins = g.margin_sum[depth - 1]
            while worker < workers and margins[worker] + g.total[depth - 1] <= 0:
                worker += 1
        if worker == workers:
            depth -= 1
            continue
        g.next_worker[depth] = worker + 1
        spend(meter, 30)
        if work_done(meter) > most_work:
            return False
        if (depth and not _is_weakest(bonds, price, g, depth, worker)) or not _share_tasks(
            reach, g, depth, worker
        ):
            continue
        g.team[depth] = worker
        g.total[depth] = g.total[depth - 1] + g.margin_sum[depth - 1, worker] if depth else 0.0
        if depth + 1 == size:
            _keep_team(price, g, worth_of(g.total[depth], size), surplus, out)
            continue
        spend(meter, workers)
        margins = g.margin_sum[depth]
        earlier = g.margin_sum[depth - 1]  # At depth 0 this is the last row, which stays 0.
        own = price[worker]
        for other in range(workers):
            margins[other] = earlier[other] + (bonds[worker, other] - own - price[other])
        margins[worker] = -np.inf
        depth += 1
        g.next_worker[depth] = 0
    return True
