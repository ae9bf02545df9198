"""Annealing over whole teams: take one from the pool, and break up the teams in its way.

Breaking up two teams to form one is a heavy loss, which ordinary annealing would never accept. So the workers
and tasks that are set free count for a share of their price, which shrinks as the search goes on.
"""

from typing import NamedTuple

import numpy as np

from ...base.compiled import Floats, Ints, inlined, kernel
from ...base.interrupts import Meter, spend
from ...core.batch import Batch
from ...core.teams import IDLE, NOBODY
from ..runs.random_numbers import RandomState, below, tolerated_loss, uniform
from .team_list import Prices
from .team_pool import TASKS_PER_TEAM, Pool

NO_TEAM = -1
_IDLE_SHARE = 0.7  # of the visits: idle workers are where a team can form without breaking up many


class Packing(NamedTuple):
    """Teams that share no worker or task. Arrays by worker or task end with an entry for padding."""

    task_of: Ints
    team_at: Ints  # by task
    worth_at: Floats  # by task: the worth of its team
    value_at: Floats  # the same, less the share of its workers' and its own price
    idle: Ints  # the idle workers who are in some team of the pool; the last entry counts them
    idle_at: Ints  # by worker: its place in `idle`
    value: Floats  # by team of the pool: its worth, less the share of its workers' prices
    best_value: Floats  # the same, less the share of its cheapest task's price too
    counted_in: Ints  # by task: the last trial that would break up its team


class BestSeen(NamedTuple):
    """The best assignment passed through. On a small scenario it is seldom the one that a run ends in."""

    task_of: Ints
    score: Floats  # one entry
    min_gain: float


def new_packing(batch: Batch, pool: Pool, tasks: Ints) -> Packing:
    """The first teams of the pool, at these tasks."""
    task_of = np.full(batch.worker_count + 1, IDLE)
    task_of[pool.members[: len(tasks)]] = tasks[:, None]
    task_of[NOBODY] = IDLE
    team_at = np.full(batch.task_count + 1, NO_TEAM)
    team_at[tasks] = np.arange(len(tasks))
    waiting = np.flatnonzero((np.diff(pool.team_start) > 0) & (task_of[:-1] == IDLE))
    idle, idle_at = np.zeros((2, batch.worker_count + 1), np.int64)
    idle[: len(waiting)] = waiting
    idle[-1] = len(waiting)
    idle_at[waiting] = np.arange(len(waiting))
    value, best_value = np.empty((2, len(pool.worth)))
    value_at = np.zeros(batch.task_count + 1)
    worth_at = np.zeros(batch.task_count + 1)
    worth_at[tasks] = pool.worth[: len(tasks)]
    return Packing(
        task_of, team_at, worth_at, value_at, idle, idle_at, value, best_value, np.zeros_like(team_at)
    )


@inlined
def _break_up(pool: Pool, packing: Packing, task: int) -> float:
    """Returns the worth that is lost."""
    lost = 0.0
    if packing.team_at[task] != NO_TEAM:
        lost = packing.worth_at[task]
        for worker in pool.members[packing.team_at[task]]:
            if worker != NOBODY:
                packing.task_of[worker] = IDLE
                packing.idle[packing.idle[-1]] = worker
                packing.idle_at[worker] = packing.idle[-1]
                packing.idle[-1] += 1
        packing.team_at[task] = NO_TEAM
        packing.value_at[task] = 0.0
    return lost


@inlined
def _form(pool: Pool, packing: Packing, team: int, task: int, bonus: float, value: float) -> float:
    """Returns the change in the score."""
    gain = pool.worth[team] + bonus - _break_up(pool, packing, task)
    for worker in pool.members[team]:
        if worker != NOBODY:
            gain -= _break_up(pool, packing, packing.task_of[worker])
    for worker in pool.members[team]:
        if worker != NOBODY:
            packing.task_of[worker] = task
            packing.idle[-1] -= 1
            last = packing.idle[packing.idle[-1]]
            packing.idle[packing.idle_at[worker]] = last
            packing.idle_at[last] = packing.idle_at[worker]
    packing.team_at[task] = team
    packing.worth_at[task] = pool.worth[team] + bonus
    packing.value_at[task] = value + bonus
    return gain


@inlined
def _set_values(pool: Pool, prices: Prices, share: float, packing: Packing) -> float:
    """Returns the packing's score."""
    for team in range(len(pool.worth)):
        packing.value[team] = pool.worth[team]
        for worker in pool.members[team]:
            packing.value[team] -= share * prices.worker[worker] if worker != NOBODY else 0.0
        cheapest = np.inf
        for at, task in enumerate(pool.tasks[team]):
            if task != IDLE:
                cheapest = min(cheapest, share * prices.task[task] - pool.bonus[team, at])
        packing.best_value[team] = packing.value[team] - cheapest
    score = 0.0
    for task in range(len(prices.task)):
        packing.counted_in[task] = 0
        if packing.team_at[task] != NO_TEAM:
            team = packing.team_at[task]
            bonus = packing.worth_at[task] - pool.worth[team]
            packing.value_at[task] = packing.value[team] + bonus - share * prices.task[task]
            score += packing.worth_at[task]
    return score


@kernel
def anneal_teams(
    pool: Pool,
    prices: Prices,
    share: float,
    temperature: float,
    trials: int,
    state: RandomState,
    packing: Packing,
    best: BestSeen,
    meter: Meter,
) -> None:
    """Visit workers, mostly idle ones, and try each of their teams."""
    width = pool.members.shape[1]
    spend(meter, 4 * width * (trials + len(pool.worth)))
    score = _set_values(pool, prices, share, packing)
    trial = 0
    while trial < trials:
        trial += 1
        worker = below(state, len(prices.worker))
        if packing.idle[-1] and uniform(state) < _IDLE_SHARE:
            worker = packing.idle[below(state, packing.idle[-1])]
        first = pool.team_start[worker]
        count = pool.team_start[worker + 1] - first
        at = below(state, count)
        least = -tolerated_loss(state, temperature)
        for _ in range(count):
            at = at + 1 if at + 1 < count else 0
            team = pool.teams[first + at]
            trial += 1
            lost = 0.0
            for seat in range(width):
                task = packing.task_of[pool.members[team, seat]]
                lost += packing.value_at[task] * (packing.counted_in[task] != trial)
                packing.counted_in[task] = trial
            if packing.best_value[team] - lost <= least:
                continue
            trials -= TASKS_PER_TEAM // 2  # about what the look at its tasks costs
            chosen = IDLE
            turn = below(state, TASKS_PER_TEAM)
            for _ in range(TASKS_PER_TEAM):
                turn = turn + 1 if turn + 1 < TASKS_PER_TEAM else 0
                task = pool.tasks[team, turn]
                if task == IDLE or packing.team_at[task] == team:
                    continue
                cost = share * prices.task[task] + packing.value_at[task] * (
                    packing.counted_in[task] != trial
                )
                if packing.value[team] + pool.bonus[team, turn] - lost - cost > least:
                    chosen = task
                    break
            if chosen != IDLE:
                value = packing.value[team] - share * prices.task[chosen]
                score += _form(pool, packing, team, chosen, pool.bonus[team, turn], value)
                if score > best.score[0] + best.min_gain:
                    best.score[0] = score
                    for anyone in range(len(best.task_of)):
                        best.task_of[anyone] = packing.task_of[anyone]
                    spend(meter, len(best.task_of))
                trials -= 10
                break
