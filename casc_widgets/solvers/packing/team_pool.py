"""A pool of good teams, from which prices are worked out and assignments are put together."""

from typing import NamedTuple

import numpy as np

from ...base.compiled import Floats, Ints, inlined, kernel
from ...base.interrupts import Meter, current_meter, spend
from ...base.lists import fill, transposed
from ...core.batch import Batch, Reach, candidates_of, options_of, reaches
from ...core.bonds import Quality, with_row
from ...core.rules import Rules, accepts, has_room, is_large_enough, worth
from ...core.teams import IDLE, NOBODY
from ..paper.proposals import add_bonds_with
from .random_numbers import RandomState, below, uniform
from .team_list import Prices, TeamList, pool_width, room_for

TASKS_PER_TEAM = 6  # those that are remembered, of all that a team could take
MOST_OPTIONS_COMPARED = 400  # for a worker with more, the tasks are chosen from a sample
_OPTIONS_SAMPLED = 40


class Pool(NamedTuple):
    """Distinct teams, with an index by worker."""

    members: Ints
    worth: Floats
    tasks: Ints  # each team's cheapest tasks, padded with `IDLE`
    team_start: Ints
    teams: Ints  # each worker's teams

    def at_cheapest_task(self) -> TeamList:
        return TeamList(self.members, self.worth, self.tasks[:, 0].copy())

    def at_every_task(self) -> TeamList:
        team, place = np.nonzero(self.tasks != IDLE)
        return TeamList(self.members[team], self.worth[team], self.tasks[team, place])


def build_pool(batch: Batch, teams: TeamList, prices: Prices, state: RandomState, noise: float) -> Pool:
    """`noise` spreads the teams over tasks of about the same price."""
    count, width = teams.members.shape
    tasks = np.full((count, TASKS_PER_TEAM), IDLE)
    scratch = (np.empty(TASKS_PER_TEAM), np.zeros(batch.task_count, np.int64))
    _choose_tasks(
        batch.reach, batch.rules, teams, prices.task, state, noise, tasks, *scratch, current_meter()
    )
    by_worker = transposed(np.arange(count + 1) * width, teams.members.ravel(), batch.worker_count)
    return Pool(teams.members, teams.worth, tasks, *by_worker)


@inlined
def _keep_cheapest(tasks: Ints, cost: Floats, task: int, price: float) -> None:
    at = len(cost) - 1
    if price < cost[at]:
        while at and cost[at - 1] > price:
            cost[at] = cost[at - 1]
            tasks[at] = tasks[at - 1]
            at -= 1
        cost[at] = price
        tasks[at] = task


@kernel
def _choose_tasks(
    reach: Reach,
    rules: Rules,
    teams: TeamList,
    price: Floats,
    state: RandomState,
    noise: float,
    tasks: Ints,
    cost: Floats,
    reached_by: Ints,
    meter: Meter,
) -> None:
    for team in range(len(tasks)):
        size = 0
        while size < teams.members.shape[1] and teams.members[team, size] != NOBODY:
            size += 1
        members = teams.members[team, :size]
        options = options_of(reach, members[0])
        known = teams.task[team]
        fill(cost, np.inf)
        if len(options) <= MOST_OPTIONS_COMPARED:
            for at in range(size):
                spend(meter, 10 + 2 * len(options_of(reach, members[at])))
                for task in options_of(reach, members[at]):
                    reached_by[task] = reached_by[task] + 1 if at else 1
            for task in options:
                if reached_by[task] == size and accepts(rules, task, size):
                    _keep_cheapest(
                        tasks[team], cost, task, price[task] + noise * uniform(state) * (task != known)
                    )
            continue
        spend(meter, 20 * _OPTIONS_SAMPLED * size)
        _keep_cheapest(tasks[team], cost, known, price[known])
        stride = max(len(options) // _OPTIONS_SAMPLED, 1)
        for at in range(below(state, stride), len(options), stride):
            task = options[at]
            noisy_price = price[task] + noise * uniform(state)
            wanted = task != known and noisy_price < cost[len(cost) - 1] and accepts(rules, task, size)
            for member in members[1:]:
                wanted = wanted and reaches(reach, member, task)
            if wanted:
                _keep_cheapest(tasks[team], cost, task, noisy_price)


def sample_teams(
    batch: Batch, prices: Prices, first_members: Ints, noise: float, least: float, state: RandomState
) -> TeamList:
    """Teams with a surplus of `least` or more, varied by `noise` in prices.

    First members must reach a task.
    """
    width = pool_width(batch)
    out = room_for(len(first_members) * (width - int(batch.rules.min_team.min()) + 1), width)
    scratch = (np.empty((2, batch.candidate_counts.max())), np.empty(width, np.int64))
    problem = (batch.reach, batch.rules, with_row(batch.quality))
    count = _grow_teams(*problem, prices, first_members, noise, least, state, *scratch, out, current_meter())
    return out.select(slice(count))


@kernel
def _grow_teams(
    reach: Reach,
    rules: Rules,
    q: Quality,
    prices: Prices,
    first_members: Ints,
    noise: float,
    least: float,
    state: RandomState,
    scratch: Floats,
    team: Ints,
    out: TeamList,
    meter: Meter,
) -> int:
    """From each first member, at one of its tasks, keep adding the best candidate for its price."""
    count = 0
    bond_sum = scratch[0]
    cost = scratch[1]
    for first in first_members:
        options = options_of(reach, first)
        task = options[below(state, len(options))]
        other = options[below(state, len(options))]
        if prices.task[other] < prices.task[task] and uniform(state) < 0.5:
            task = other
        candidates = candidates_of(reach, task)
        for at in range(len(candidates)):
            bond_sum[at] = 0.0
            cost[at] = prices.worker[candidates[at]] + noise * uniform(state)
        team[0] = first
        size = 1
        total = 0.0
        paid = prices.worker[first]
        while has_room(rules, task, size) and size < min(len(candidates), len(team)):
            add_bonds_with(q, team[size - 1], candidates, bond_sum, meter)
            best = -np.inf
            chosen = 0
            for at in range(len(candidates)):
                if bond_sum[at] - size * cost[at] > best:
                    best = bond_sum[at] - size * cost[at]
                    chosen = at
            team[size] = candidates[chosen]
            total += bond_sum[chosen]
            paid += prices.worker[team[size]]
            size += 1
            if not is_large_enough(rules, task, size):
                continue
            value = worth(rules, task, total, size)
            if value - paid < least:
                break
            if value - paid - prices.task[task] >= least:
                for at in range(len(team)):
                    out.members[count, at] = team[at] if at < size else NOBODY
                out.worth[count] = value
                out.task[count] = task
                count += 1
    return count
