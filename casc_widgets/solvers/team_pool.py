"""A pool of promising teams, from which prices are worked out and assignments are put together.

Given a price for each worker and each task, a team's *surplus* is its worth less those prices.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..core.batch import Batch, Reach
from ..core.compiled import Floats, Ints, inlined, kernel
from ..core.cooperation import Quality, bond
from ..core.revenue import IDLE, NOBODY, form_teams, team_worths
from .chance import Dice, below, uniform

SITES = 6  # the tasks remembered for a team, of all those that it could take
LARGEST_POOLED_TEAM = 12


class Prices(NamedTuple):
    worker: Floats
    task: Floats


class Found(NamedTuple):
    """Teams, each with a task that it can take. Rows of `members` are padded with `NOBODY`."""

    members: Ints
    worth: Floats
    task: Ints

    def select(self, rows: Ints | slice) -> "Found":
        return Found(self.members[rows], self.worth[rows], self.task[rows])

    def surplus(self, prices: Prices) -> Floats:
        return self.worth - np.append(prices.worker, 0.0)[self.members].sum(axis=1) - prices.task[self.task]


class Pool(NamedTuple):
    """Distinct teams, with an index by worker."""

    members: Ints
    worth: Floats
    sites: Ints  # each team's cheapest tasks, padded with `IDLE`
    team_start: Ints
    teams: Ints  # each worker's teams

    def found(self) -> Found:
        return Found(self.members, self.worth, self.sites[:, 0].copy())

    def at_every_site(self) -> Found:
        team, site = np.nonzero(self.sites != IDLE)
        return Found(self.members[team], self.worth[team], self.sites[team, site])


def pool_width(batch: Batch) -> int:
    return max(batch.reach.min_team, min(int(batch.seats.max(initial=0)), LARGEST_POOLED_TEAM))


def room_for(count: int, width: int) -> Found:
    return Found(np.full((count, width), NOBODY), np.empty(count), np.empty(count, np.int64))


def joined(*parts: Found) -> Found:
    return Found._make(map(np.concatenate, zip(*parts, strict=True)))


def teams_of(batch: Batch, task_of: Ints, width: int) -> Found:
    """The teams of an assignment that have from B to `width` members."""
    teams = form_teams(batch, task_of)
    tasks = np.flatnonzero((teams.size >= batch.reach.min_team) & (teams.size <= width))
    seats = teams.members.take(teams.seat_start[tasks, None] + np.arange(width), mode="clip")
    members = np.where(np.arange(width) < teams.size[tasks, None], seats, NOBODY)
    return Found(members, team_worths(batch, teams)[tasks], tasks)


@inlined
def reaches(reach: Reach, worker: int, task: int) -> bool:
    low = reach.option_start[worker]
    count = reach.option_start[worker + 1] - low
    while count > 1:
        half = count >> 1
        low += half * (reach.options[low + half] <= task)
        count -= half
    return count > 0 and reach.options[low] == task


@kernel
def _choose_sites(
    reach: Reach,
    members: Ints,
    home: Ints,
    task_price: Floats,
    dice: Dice,
    jitter: float,
    sites: Ints,
    cost: Floats,
    votes: Ints,
) -> None:
    for team in range(len(members)):
        size = 0
        for worker in members[team]:
            if worker != NOBODY:
                size += 1
                for task in reach.options[reach.option_start[worker] : reach.option_start[worker + 1]]:
                    votes[task] = 1 if size == 1 else votes[task] + 1
        for at in range(SITES):
            cost[at] = np.inf
        first = members[team, 0]
        for task in reach.options[reach.option_start[first] : reach.option_start[first + 1]]:
            if votes[task] == size and size <= reach.capacity[task]:
                price, at = task_price[task] + jitter * uniform(dice) * (task != home[team]), SITES - 1
                if price < cost[at]:
                    while at and cost[at - 1] > price:
                        cost[at], sites[team, at] = cost[at - 1], sites[team, at - 1]
                        at -= 1
                    cost[at], sites[team, at] = price, task


def build_pool(batch: Batch, found: Found, prices: Prices, dice: Dice, jitter: float) -> Pool:
    """`jitter` spreads the teams over tasks of about the same price."""
    sites = np.full((len(found.worth), SITES), IDLE)
    votes = np.zeros(batch.task_count, np.int64)
    _choose_sites(
        batch.reach, found.members, found.task, prices.task, dice, jitter, sites, np.empty(SITES), votes
    )
    seated = found.members != NOBODY
    by_worker = sparse.csr_array(
        (np.ones(seated.sum(), bool), found.members[seated], np.append(0, np.cumsum(seated.sum(axis=1)))),
        shape=(len(sites), batch.worker_count),
    ).tocsc()
    return Pool(
        found.members,
        found.worth,
        sites,
        by_worker.indptr.astype(np.int64),
        by_worker.indices.astype(np.int64),
    )


def best_distinct(batch: Batch, found: Found, prices: Prices, per_worker: int) -> Found:
    """Each team once, if it is among the `per_worker` of highest surplus for one of its members."""
    ranked = np.argsort(-found.surplus(prices))
    keys = np.random.default_rng(0).integers(0, 2**63, batch.worker_count)
    seen = np.zeros(1 << (2 * len(ranked)).bit_length(), np.int64)
    count = _keep_best(found.members, ranked, keys, seen, np.full(batch.worker_count, per_worker))
    return found.select(ranked[:count])


@kernel
def _keep_best(members: Ints, ranked: Ints, keys: Ints, seen: Ints, room: Ints) -> int:
    count = 0
    for team in ranked:
        key, wanted = 0, False
        for worker in members[team]:
            if worker != NOBODY:
                key ^= keys[worker]
                wanted |= room[worker] > 0
        slot = key & (len(seen) - 1)
        while wanted and seen[slot] != 0 and seen[slot] != key:
            slot = (slot + 1) & (len(seen) - 1)
        if wanted and seen[slot] == 0:
            seen[slot], ranked[count] = key, team
            count += 1
            for worker in members[team]:
                if worker != NOBODY:
                    room[worker] -= 1
    return count


@kernel
def _grow_teams(
    reach: Reach,
    q: Quality,
    prices: Prices,
    founders: Ints,
    noise: float,
    least: float,
    dice: Dice,
    scratch: Floats,
    team: Ints,
    out: Found,
) -> int:
    """From each founder, at one of its tasks, add the candidate of best value for money again and again."""
    count, pull, cost = 0, scratch[0], scratch[1]
    for founder in founders:
        first, options = (
            reach.option_start[founder],
            reach.option_start[founder + 1] - reach.option_start[founder],
        )
        task, other = reach.options[first + below(dice, options)], reach.options[first + below(dice, options)]
        if prices.task[other] < prices.task[task] and uniform(dice) < 0.5:
            task = other
        candidates = reach.candidates[reach.candidate_start[task] : reach.candidate_start[task + 1]]
        for at in range(len(candidates)):
            pull[at], cost[at] = 0.0, prices.worker[candidates[at]] + noise * uniform(dice)
        team[0], total, paid = founder, 0.0, prices.worker[founder]
        for size in range(1, min(reach.capacity[task], len(candidates), len(team))):
            newest, best, chosen = team[size - 1], -np.inf, 0
            for at in range(len(candidates)):
                pull[at] += -np.inf if candidates[at] == newest else bond(q, newest, candidates[at])
                if pull[at] - size * cost[at] > best:
                    best, chosen = pull[at] - size * cost[at], at
            team[size] = candidates[chosen]
            total += pull[chosen]
            paid += prices.worker[team[size]]
            if size + 1 < reach.min_team:
                continue
            if total / size - paid < least:
                break
            if total / size - paid - prices.task[task] >= least:
                for at in range(size + 1):
                    out.members[count, at] = team[at]
                out.worth[count], out.task[count] = total / size, task
                count += 1
    return count


def sample_teams(
    batch: Batch, prices: Prices, founders: Ints, noise: float, least: float, dice: Dice
) -> Found:
    """Teams with a surplus of `least` or more, varied by `noise` in prices. Founders must reach a task."""
    width = pool_width(batch)
    out = room_for(len(founders) * (width - batch.reach.min_team + 1), width)
    scratch = np.empty((2, np.diff(batch.reach.candidate_start).max()))
    count = _grow_teams(
        batch.reach,
        batch.quality,
        prices,
        founders,
        noise,
        least,
        dice,
        scratch,
        np.empty(width, np.int64),
        out,
    )
    return out.select(slice(count))
