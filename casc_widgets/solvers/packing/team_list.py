"""Lists of teams, and the prices by which they are judged.

Given a price for each worker and each task, a team's *surplus* is its worth less those prices. Under
extended rules, a team's worth here is its value: its rewards at its task are included.
"""

from typing import NamedTuple

import numpy as np

from ...base.compiled import Floats, Ints, kernel
from ...core.batch import Batch
from ...core.rules import Rewards
from ...core.scores import team_scores
from ...core.teams import NOBODY, form_teams

LARGEST_POOLED_TEAM = 12


class Prices(NamedTuple):
    worker: Floats
    task: Floats


class TeamList(NamedTuple):
    """Teams, each with a task that it can take. Rows of `members` are padded with `NOBODY`."""

    members: Ints
    worth: Floats
    task: Ints

    def select(self, rows: Ints | slice) -> "TeamList":
        return TeamList(self.members[rows], self.worth[rows], self.task[rows])

    def surplus(self, prices: Prices) -> Floats:
        return self.worth - np.append(prices.worker, 0.0)[self.members].sum(axis=1) - prices.task[self.task]

    def counts(self, rewards: Rewards) -> Floats:
        """Two rows: the musts that each team meets, and its members who stay at their earlier task."""
        if not rewards.musts and not rewards.keeps:
            return np.zeros((2, len(self.worth)))
        musts = np.append(rewards.must_place, False)[self.members].sum(axis=1) + rewards.must_staff[self.task]
        stayed = (np.append(rewards.kept, NOBODY)[self.members] == self.task[:, None]).sum(axis=1)
        return np.array((musts, stayed), float)

    def reweighted(self, old: Rewards, new: Rewards) -> "TeamList":
        change = np.subtract(new.weights, old.weights)
        return self._replace(worth=self.worth + change @ self.counts(old)) if change.any() else self


def pool_width(batch: Batch) -> int:
    """The size of the largest teams that the search keeps in its lists."""
    return int(max(batch.rules.min_team.max(), min(batch.seats.max(), LARGEST_POOLED_TEAM)))


def room_for(count: int, width: int) -> TeamList:
    """A list for a kernel to fill. The memory is taken only as it does so."""
    return TeamList(np.empty((count, width), np.int64), np.empty(count), np.empty(count, np.int64))


def joined(*parts: TeamList) -> TeamList:
    return TeamList._make(map(np.concatenate, zip(*parts, strict=True)))


def teams_of(batch: Batch, task_of: Ints, width: int | None = None) -> TeamList:
    """The teams of an assignment, but for those that are incomplete or too large for a list."""
    teams = form_teams(batch, task_of)
    width = width or pool_width(batch)
    scores = team_scores(batch, teams)
    tasks = np.flatnonzero(scores.complete & (teams.size <= width))
    seats = teams.members.take(teams.seat_start[tasks, None] + np.arange(width), mode="clip")
    members = np.where(np.arange(width) < teams.size[tasks, None], seats, NOBODY)
    return TeamList(members, scores.values(batch.rules.rewards)[tasks], tasks)


def best_distinct(batch: Batch, teams: TeamList, prices: Prices, per_worker: int) -> TeamList:
    """Each team once, if it is among the `per_worker` of highest surplus for one of its members."""
    ranked = np.argsort(-teams.surplus(prices))
    keys = np.random.default_rng(0).integers(0, 2**63, batch.worker_count)
    seen = np.zeros(1 << (2 * len(ranked)).bit_length(), np.int64)
    count = _keep_best(teams.members, ranked, keys, seen, np.full(batch.worker_count, per_worker))
    return teams.select(ranked[:count])


@kernel
def _keep_best(members: Ints, ranked: Ints, keys: Ints, seen: Ints, room: Ints) -> int:
    count = 0
    for team in ranked:
        key = 0
        wanted = False
        for worker in members[team]:
            if worker != NOBODY:
                key ^= keys[worker]
                wanted |= room[worker] > 0
        slot = key & (len(seen) - 1)
        while wanted and seen[slot] != 0 and seen[slot] != key:
            slot = (slot + 1) & (len(seen) - 1)
        if wanted and seen[slot] == 0:
            seen[slot] = key
            ranked[count] = team
            count += 1
            for worker in members[team]:
                if worker != NOBODY:
                    room[worker] -= 1
    return count
