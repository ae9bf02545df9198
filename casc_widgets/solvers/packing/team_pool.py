"""A pool of good teams, from which prices are worked out and assignments are put together."""

from typing import NamedTuple

import numpy as np

from ...base.compiled import Floats, Ints, inlined, kernel
from ...base.interrupts import Meter, current_meter, spend
from ...base.lists import fill, transposed
from ...core.batch import Batch, Reach, candidates_of, options_of, reaches
from ...core.bonds import Quality, with_row
from ...core.rules import (
    Rules,
    accepts,
    are_apart,
    has_room,
    is_large_enough,
    largest_shortage,
    pair_reward,
    skills_brought,
    task_reward,
    worth,
)
from ...core.teams import IDLE, NOBODY
from ..paper.proposals import add_bonds_with
from ..runs.random_numbers import RandomState, below, uniform
from .team_list import Prices, TeamList, pool_width, room_for

TASKS_PER_TEAM = 6  # those that are remembered, of all that a team could take
MOST_OPTIONS_COMPARED = 400  # for a worker with more, the tasks are chosen from a sample
_OPTIONS_SAMPLED = 40


class Pool(NamedTuple):
    """Distinct teams, with an index by worker."""

    members: Ints
    worth: Floats
    tasks: Ints  # each team's cheapest tasks, padded with `IDLE`
    bonus: Floats  # how much more the team is worth at each of them
    team_start: Ints
    teams: Ints  # each worker's teams

    def at_cheapest_task(self) -> TeamList:
        return TeamList(self.members, self.worth + self.bonus[:, 0], self.tasks[:, 0].copy())

    def at_every_task(self) -> TeamList:
        team, place = np.nonzero(self.tasks != IDLE)
        return TeamList(
            self.members[team], self.worth[team] + self.bonus[team, place], self.tasks[team, place]
        )


def build_pool(batch: Batch, teams: TeamList, prices: Prices, state: RandomState, noise: float) -> Pool:
    """`noise` spreads the teams over tasks of about the same price."""
    pool = pool_at_own_tasks(batch, teams)
    scratch = (np.empty(TASKS_PER_TEAM), np.zeros(batch.task_count, np.int64))
    _choose_tasks(
        batch.reach,
        batch.rules,
        teams,
        prices.task,
        state,
        noise,
        pool.tasks,
        pool.bonus,
        *scratch,
        current_meter(),
    )
    return pool


def pool_at_own_tasks(batch: Batch, teams: TeamList) -> Pool:
    count, width = teams.members.shape
    tasks = np.full((count, TASKS_PER_TEAM), IDLE)
    tasks[:, 0] = teams.task
    by_worker = transposed(np.arange(count + 1) * width, teams.members.ravel(), batch.worker_count)
    return Pool(teams.members, teams.worth, tasks, np.zeros(tasks.shape), *by_worker)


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


@inlined
def _rewards_at(rules: Rules, members: Ints, task: int) -> float:
    """Minus infinity if the team lacks a skill."""
    if not rules.extended:
        return 0.0
    if largest_shortage(rules.conditions, task, members, NOBODY, NOBODY):
        return -np.inf
    total = task_reward(rules.rewards, task)
    for member in members:
        total += pair_reward(rules.rewards, member, task)
    return total


@kernel
def _choose_tasks(
    reach: Reach,
    rules: Rules,
    teams: TeamList,
    price: Floats,
    state: RandomState,
    noise: float,
    tasks: Ints,
    bonus: Floats,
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
        compares_all = len(options) <= MOST_OPTIONS_COMPARED
        stride = 1 if compares_all else max(len(options) // _OPTIONS_SAMPLED, 1)
        if compares_all:
            for at in range(size):
                spend(meter, 10 + 2 * len(options_of(reach, members[at])))
                for task in options_of(reach, members[at]):
                    reached_by[task] = reached_by[task] + 1 if at else 1
        spend(meter, 20 * _OPTIONS_SAMPLED * size * (rules.extended or not compares_all))
        known_rewards = _rewards_at(rules, members, known)
        _keep_cheapest(tasks[team], cost, known, price[known] - known_rewards)
        for at in range(below(state, stride), len(options), stride):
            task = options[at]
            if (compares_all and reached_by[task] != size) or task == known or not accepts(rules, task, size):
                continue
            noisy_price = price[task] + noise * uniform(state) - _rewards_at(rules, members, task)
            wanted = noisy_price < cost[len(cost) - 1]
            for member in members[size if compares_all else 1 :]:
                wanted = wanted and reaches(reach, member, task)
            if wanted:
                _keep_cheapest(tasks[team], cost, task, noisy_price)
        for at in range(TASKS_PER_TEAM * rules.extended):
            if tasks[team, at] != IDLE:
                bonus[team, at] = _rewards_at(rules, members, tasks[team, at]) - known_rewards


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
    # A worker's price rises with each use, or the same few cheap ones would be in every team.
    rise = noise * batch.worker_count / (len(first_members) * width + 1)
    count = _grow_teams(
        *problem,
        prices,
        prices.worker.copy(),
        rise,
        first_members,
        noise,
        least,
        state,
        *scratch,
        out,
        current_meter(),
    )
    return out.select(slice(count))


@kernel
def _grow_teams(
    reach: Reach,
    rules: Rules,
    q: Quality,
    prices: Prices,
    raised: Floats,
    rise: float,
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
            cost[at] = raised[candidates[at]] + noise * uniform(state)
        if rules.extended:
            spend(meter, 20 * len(candidates))
            for at in range(len(candidates)):
                cost[at] -= pair_reward(rules.rewards, candidates[at], task)
        team[0] = first
        size = 1
        total = 0.0
        paid = prices.worker[first]
        while True:
            value = worth(rules, task, total, size) + _rewards_at(rules, team[:size], task)
            if is_large_enough(rules, task, size) and value > -np.inf:
                if value - paid - prices.task[task] >= least:
                    for at in range(len(team)):
                        out.members[count, at] = team[at] if at < size else NOBODY
                    out.worth[count] = value
                    out.task[count] = task
                    count += 1
                elif value - paid < least and size > 1:
                    break
            if not has_room(rules, task, size) or size == len(team):
                break
            add_bonds_with(q, team[size - 1], candidates, bond_sum, meter)
            chosen = _next_member(rules, task, team[:size], candidates, bond_sum, cost)
            if chosen == NOBODY:
                break
            team[size] = candidates[chosen]
            total += bond_sum[chosen]
            paid += prices.worker[team[size]]
            raised[team[size]] += rise
            size += 1
    return count


@inlined
def _next_member(
    rules: Rules, task: int, team: Ints, candidates: Ints, bond_sum: Floats, cost: Floats
) -> int:
    """The best candidate for its price. It must bring a skill if the smallest team has no seat to spare."""
    shortage = 0
    if rules.extended:
        shortage = largest_shortage(rules.conditions, task, team, NOBODY, NOBODY)
        for at in range(len(candidates)):
            if are_apart(rules.conditions, team[len(team) - 1], candidates[at]):
                bond_sum[at] = -np.inf
    needs_skill = shortage > 0 and is_large_enough(rules, task, len(team) + shortage)
    best = -np.inf
    chosen = NOBODY
    for at in range(len(candidates)):
        gain = bond_sum[at] - len(team) * cost[at]
        if gain > best and (not needs_skill or skills_brought(rules.conditions, task, team, candidates[at])):
            best = gain
            chosen = at
    return chosen
