"""Annealing over whole teams: take one from the pool, and break up the teams in its way.

Breaking up two teams to form one is a heavy loss, which ordinary annealing would never accept. So a worker
or task that is set free still counts for its price, less a *penalty*. Each penalty is steered so that its
*item* (the worker or task) is free for a given share of the time. It grows where an item is hard to place.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...base.compiled import Floats, Ints, inlined, kernel
from ...base.interrupts import Meter, current_meter, spend
from ...base.lists import transposed
from ...core.batch import Batch
from ...core.teams import IDLE, NOBODY
from ..runs.random_numbers import RandomState, below, new_random_state, uniform
from .prices import Pricing
from .team_list import TeamList
from .team_pool import TASKS_PER_TEAM, Pool

Items = NDArray[np.uint32]  # unsigned, so that Numba does not test for a negative index

_FREE_SHARE = 0.85  # of the visits: free items are where a team can form without breaking up many
_TRIALS_PER_STEERING = 8  # for each item
_DRAWS = 8192
_LEAST_PRICE = 0.004  # in the pricing's unit: a cheaper item may as well stay free
_MUST_PENALTY = 2.0  # in the same unit: how far the penalty of a must may pass its price


class PoolArrays(NamedTuple):
    """The pool as the kernel reads it. Items are the workers, the tasks, and one more for padding."""

    members: Items
    surplus: Floats  # by team: at its best task
    tasks: Items
    shortfall: Floats  # by team and task: how much lower its surplus is there
    value: Floats  # the same: what it adds to the potential
    start: Ints
    teams: Items  # each item's teams
    draws: Floats  # from Gumbel's distribution: the highest sum of gain and draw is a choice by Boltzmann's


class Packing(NamedTuple):
    """Teams that share no item. Each array is by item, and a team is known by its task's item."""

    holder: Items  # the task of the team that holds it, or the padding
    team_at: Ints
    value_at: Floats
    surplus_at: Floats
    held_at: Floats  # the surplus, and the penalties that the team saves
    counted_in: Ints  # the last trial that would break up the team
    penalty: Floats
    most_penalty: Floats
    free: Ints  # the free items that have a price; the last entry counts them
    free_at: Ints
    best: Items  # the best `holder` that was passed through
    totals: Floats  # the sum of the values: now, and at `best`


class Pace(NamedTuple):
    temperature: float
    free_share: float  # of the time, for each item
    step: float  # of a penalty
    trials: int


class TeamAnnealing:
    """One run. `batch` has the true weights, which the prices do not."""

    def __init__(self, batch: Batch, pricing: Pricing, penalty: float, random: np.random.Generator) -> None:
        self._batch = batch
        self._pricing = pricing
        self._random = random
        self._state = new_random_state(random)
        self._padding = batch.worker_count + batch.task_count
        most = np.concatenate((*pricing.prices, [0.0]))
        if batch.rules.extended:
            rewards = batch.rules.rewards
            most[:-1] += _MUST_PENALTY * pricing.unit * np.append(rewards.must_place, rewards.must_staff)
        self._most_penalty = most * (most > _LEAST_PRICE * pricing.unit)
        self.penalty = np.minimum(self._most_penalty, penalty)
        self._best = np.full(len(most), self._padding, np.uint32)
        self._totals = np.array([0.0, -np.inf])

    @property
    def task_of(self) -> Ints:
        return self._tasks_in(self._packing.holder)

    @property
    def best(self) -> Ints:
        return self._tasks_in(self._best)

    def use_pool(self, pool: Pool, present: TeamList) -> None:
        """The pool begins with the `present` teams, from which the run goes on."""
        workers = self._batch.worker_count
        prices = self._pricing.prices
        weights = (self._pricing.batch.rules.rewards, self._batch.rules.rewards)
        usable = pool.tasks != IDLE
        placed = pool.at_every_task()
        surplus, value = np.full((2, *usable.shape), -np.inf)
        surplus[usable] = placed.surplus(prices)
        value[usable] = placed.reweighted(*weights).worth
        highest = surplus.max(axis=1)
        items = np.column_stack((pool.members, np.where(usable, workers + pool.tasks, NOBODY)))
        start, teams = transposed(
            np.arange(len(items) + 1) * items.shape[1], items.ravel(), self._padding + 1
        )
        members, tasks = np.split(
            np.where(items == NOBODY, self._padding, items), [pool.members.shape[1]], axis=1
        )
        self._pool = PoolArrays(
            members=members.astype(np.uint32),
            surplus=highest,
            tasks=tasks.astype(np.uint32),
            shortfall=highest[:, None] - surplus,
            value=value,
            start=start,
            teams=teams.astype(np.uint32),
            draws=self._random.gumbel(size=_DRAWS + np.diff(start).max() + 1),
        )
        at = workers + present.task
        holder = np.full(self._padding + 1, self._padding, np.uint32)
        holder[members[: len(at)]] = at[:, None]
        holder[at] = at
        holder[-1] = self._padding
        most_penalty = self._most_penalty * (np.diff(start) > 0)
        waiting = np.flatnonzero((holder == self._padding) & (most_penalty > 0))
        team_at, counted_in, free, free_at = np.zeros((4, len(holder)), np.int64)
        value_at, surplus_at, held_at = np.zeros((3, len(holder)))
        team_at[at] = np.arange(len(at))
        value_at[at] = present.reweighted(*weights).worth
        surplus_at[at] = present.surplus(prices)
        free[: len(waiting)] = waiting
        free[-1] = len(waiting)
        free_at[waiting] = np.arange(len(waiting))
        by_team = (team_at, value_at, surplus_at, held_at, counted_in)
        self._packing = Packing(
            holder, *by_team, self.penalty, most_penalty, free, free_at, self._best, self._totals
        )

    def anneal(self, pace: Pace) -> None:
        self._totals[0] = self._packing.value_at.sum()
        arguments = (self._batch.worker_count, self._batch.quality.min_gain, self._state)
        _anneal_teams(self._pool, self._packing, pace, *arguments, current_meter())

    def raise_penalties(self, share: float) -> None:
        """To at least this share of the most that they can be."""
        np.maximum(self.penalty, share * self._most_penalty, out=self.penalty)

    def _tasks_in(self, holder: Items) -> Ints:
        own = holder[: self._batch.worker_count].astype(np.int64)
        return np.where(own == self._padding, IDLE, own - len(own))


@inlined
def _steer(pool: PoolArrays, p: Packing, workers: int, pace: Pace) -> float:
    """Move every penalty by one step. Returns the highest of any task."""
    padding = len(p.holder) - 1
    highest = 0.0
    for item in range(padding):
        change = pace.step * ((p.holder[item] == padding) - pace.free_share)
        p.penalty[item] = min(max(p.penalty[item] + change, 0.0), p.most_penalty[item])
    for task in range(workers, padding):
        highest = max(highest, p.penalty[task])
        p.held_at[task] = p.surplus_at[task] + p.penalty[task]
    for worker in range(workers):
        p.held_at[p.holder[worker]] += p.penalty[worker]
    p.held_at[padding] = 0.0
    return highest


@inlined
def _set_holder(p: Packing, item: int, holder: int) -> None:
    """The item is free now and held afterwards, or the other way round."""
    p.holder[item] = holder
    if p.most_penalty[item] == 0:
        return
    if holder == len(p.holder) - 1:
        p.free[p.free[-1]] = item
        p.free_at[item] = p.free[-1]
        p.free[-1] += 1
    else:
        p.free[-1] -= 1
        last = p.free[p.free[-1]]
        p.free[p.free_at[item]] = last
        p.free_at[last] = p.free_at[item]


@inlined
def _break_up(pool: PoolArrays, p: Packing, task: int) -> None:
    padding = len(p.holder) - 1
    if task != padding:
        p.totals[0] -= p.value_at[task]
        p.value_at[task] = 0.0
        _set_holder(p, task, padding)
        for worker in pool.members[p.team_at[task]]:
            if worker != padding:
                _set_holder(p, worker, padding)


@inlined
def _form(pool: PoolArrays, p: Packing, team: int, slot: int) -> None:
    task = pool.tasks[team, slot]
    _break_up(pool, p, p.holder[task])
    for worker in pool.members[team]:
        _break_up(pool, p, p.holder[worker])
    _set_holder(p, task, task)
    p.team_at[task] = team
    p.value_at[task] = pool.value[team, slot]
    p.surplus_at[task] = pool.surplus[team] - pool.shortfall[team, slot]
    p.held_at[task] = p.surplus_at[task] + p.penalty[task]
    p.totals[0] += p.value_at[task]
    for worker in pool.members[team]:
        if worker != len(p.holder) - 1:
            _set_holder(p, worker, task)
            p.held_at[task] += p.penalty[worker]


@kernel
def _anneal_teams(
    pool: PoolArrays, p: Packing, pace: Pace, workers: int, min_gain: float, state: RandomState, meter: Meter
) -> None:
    """Visit items, mostly free ones. Each takes one of its teams, or stays as it is."""
    items = len(p.holder) - 1
    width = pool.members.shape[1]
    trial = p.counted_in[items]
    end = trial + pace.trials
    next_steering = trial
    task_penalty = 0.0
    while trial < end:
        if trial >= next_steering:
            spend(meter, 4 * width * _TRIALS_PER_STEERING * items)
            next_steering = trial + _TRIALS_PER_STEERING * items
            task_penalty = _steer(pool, p, workers, pace)
        item = below(state, items)
        if p.free[-1] and uniform(state) < _FREE_SHARE:
            item = p.free[below(state, p.free[-1])]
        trial += 3
        if item >= workers and p.most_penalty[item] == 0:
            continue
        draws = pool.draws[below(state, _DRAWS) :]
        teams = pool.teams[pool.start[item] : pool.start[item + 1]]
        best = pace.temperature * draws[len(teams)]
        chosen = chosen_slot = -1
        for at in range(np.uint64(len(teams))):
            team = teams[at]
            trial += 1
            gain = pool.surplus[team] + pace.temperature * draws[at]
            for seat in range(np.uint64(width)):
                worker = pool.members[team, seat]
                holder = p.holder[worker]
                gain += p.penalty[worker] - p.held_at[holder] * (p.counted_in[holder] != trial)
                p.counted_in[holder] = trial
            if gain + task_penalty <= best:
                continue
            end -= 1  # about what the look at its tasks costs
            for slot in range(TASKS_PER_TEAM):
                task = pool.tasks[team, slot]
                if task == items:
                    break
                holder = p.holder[task]
                lost = pool.shortfall[team, slot] + p.held_at[holder] * (p.counted_in[holder] != trial)
                there = gain + p.penalty[task] - lost
                if there > best and not (holder == task and p.team_at[task] == team):
                    best = there
                    chosen = np.int64(team)  # type: ignore[assignment]
                    chosen_slot = slot
        if chosen >= 0:
            trial += 5
            _form(pool, p, chosen, chosen_slot)
            if p.totals[0] > p.totals[1] + min_gain:
                p.totals[1] = p.totals[0]
                trial += workers // 16
                for worker in range(workers):
                    p.best[worker] = p.holder[worker]
    p.counted_in[items] = trial
