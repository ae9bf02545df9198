"""Annealing over whole teams: take one from the pool, and break up the teams in its way.

Breaking up two teams to form one is a heavy loss, which ordinary annealing would never accept. So those who
are set free count for part of their price, the `refund`, which shrinks as the search goes on.
"""

from typing import NamedTuple

import numpy as np

from ..core.batch import Batch
from ..core.compiled import Floats, Ints, inlined, kernel
from ..core.revenue import IDLE, MIN_GAIN, NOBODY
from .chance import Dice, below, tolerated_loss, uniform
from .team_pool import SITES, Pool, Prices

NO_TEAM = -1
_IDLE_SHARE = 0.7  # of the visits: idle workers are where a team can form without breaking up many


class Packing(NamedTuple):
    """Teams that share no worker or task. Arrays by worker or task end with an entry for padding."""

    task_of: Ints
    team_at: Ints  # by task
    held: Floats  # by task: the value of its team, less the refunds
    idle: Ints  # the idle workers who are in some team of the pool; the last entry counts them
    idle_at: Ints  # by worker: its place in `idle`


class Record(NamedTuple):
    """The best assignment passed through. On a small scenario it is seldom the one that a run ends in."""

    task_of: Ints
    score: Floats  # one entry


def new_packing(batch: Batch, pool: Pool, tasks: Ints) -> Packing:
    """The first teams of the pool, at these tasks."""
    task_of, team_at = np.full(batch.worker_count + 1, IDLE), np.full(batch.task_count + 1, NO_TEAM)
    task_of[pool.members[: len(tasks)]], team_at[tasks] = tasks[:, None], np.arange(len(tasks))
    task_of[NOBODY] = IDLE
    waiting = np.flatnonzero((np.diff(pool.team_start) > 0) & (task_of[:-1] == IDLE))
    idle, idle_at = np.zeros((2, batch.worker_count + 1), np.int64)
    idle[: len(waiting)], idle[-1], idle_at[waiting] = waiting, len(waiting), np.arange(len(waiting))
    return Packing(task_of, team_at, np.zeros(batch.task_count + 1), idle, idle_at)


@inlined
def _break_up(pool: Pool, packing: Packing, task: int) -> float:
    """Returns the worth that is lost."""
    lost = 0.0
    if packing.team_at[task] != NO_TEAM:
        lost = pool.worth[packing.team_at[task]]
        for worker in pool.members[packing.team_at[task]]:
            if worker != NOBODY:
                packing.task_of[worker] = IDLE
                packing.idle[packing.idle[-1]], packing.idle_at[worker] = worker, packing.idle[-1]
                packing.idle[-1] += 1
        packing.team_at[task], packing.held[task] = NO_TEAM, 0.0
    return lost


@inlined
def _form(pool: Pool, packing: Packing, team: int, task: int, value: float) -> float:
    """Returns the change in the score."""
    gain = pool.worth[team] - _break_up(pool, packing, task)
    for worker in pool.members[team]:
        if worker != NOBODY:
            gain -= _break_up(pool, packing, packing.task_of[worker])
    for worker in pool.members[team]:
        if worker != NOBODY:
            packing.task_of[worker] = task
            packing.idle[-1] -= 1
            last = packing.idle[packing.idle[-1]]
            packing.idle[packing.idle_at[worker]], packing.idle_at[last] = last, packing.idle_at[worker]
    packing.team_at[task], packing.held[task] = team, value
    return gain


@kernel
def anneal_teams(
    pool: Pool,
    prices: Prices,
    refund: float,
    temperature: float,
    trials: int,
    dice: Dice,
    packing: Packing,
    record: Record,
    scratch: Floats,
    marked: Ints,
) -> None:
    """Visit workers, mostly idle ones, and try each of their teams."""
    width = pool.members.shape[1]
    # Each team's worth less its workers' refunds, and less a task's too.
    value, at_best = scratch[0], scratch[1]
    for team in range(len(value)):
        value[team], cheapest = pool.worth[team], np.inf
        for worker in pool.members[team]:
            value[team] -= refund * prices.worker[worker] if worker != NOBODY else 0.0
        for task in pool.sites[team]:
            cheapest = min(cheapest, prices.task[task] if task != IDLE else np.inf)
        at_best[team] = value[team] - refund * cheapest
    score = 0.0
    for task in range(len(prices.task)):
        marked[task] = 0
        if packing.team_at[task] != NO_TEAM:
            packing.held[task] = value[packing.team_at[task]] - refund * prices.task[task]
            score += pool.worth[packing.team_at[task]]
    trial = 0
    while trial < trials:
        trial += 1
        worker = below(dice, len(prices.worker))
        if packing.idle[-1] and uniform(dice) < _IDLE_SHARE:
            worker = packing.idle[below(dice, packing.idle[-1])]
        first, count = pool.team_start[worker], pool.team_start[worker + 1] - pool.team_start[worker]
        at, least = below(dice, count), -tolerated_loss(dice, temperature)
        for _ in range(count):
            at = at + 1 if at + 1 < count else 0
            team, trial = pool.teams[first + at], trial + 1
            lost = 0.0
            for seat in range(width):
                task = packing.task_of[pool.members[team, seat]]
                lost += packing.held[task] * (marked[task] != trial)
                marked[task] = trial
            if at_best[team] - lost <= least:
                continue
            trials -= SITES // 2  # about what the look at its sites costs
            site, turn = IDLE, below(dice, SITES)
            for _ in range(SITES):
                turn = turn + 1 if turn + 1 < SITES else 0
                task = pool.sites[team, turn]
                cost = (
                    refund * prices.task[task] + packing.held[task] * (marked[task] != trial)
                    if task != IDLE
                    else np.inf
                )
                if value[team] - lost - cost > least and packing.team_at[task] != team:
                    site = task
                    break
            if site != IDLE:
                score += _form(pool, packing, team, site, value[team] - refund * prices.task[site])
                if score > record.score[0] + MIN_GAIN:
                    record.score[0] = score
                    for anyone in range(len(record.task_of)):
                        record.task_of[anyone] = packing.task_of[anyone]
                trials -= 10
                break
