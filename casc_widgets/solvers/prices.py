"""Prices for workers and tasks: the dual of the linear programme that packs teams.

The programme is softened by an entropy term. A team is then used to the extent exp(surplus / softness),
and the price that makes one worker's teams add up to 1 has a closed form. Sweeping over those prices can stop
at any moment and costs time in proportion to the pool, neither of which holds for a simplex solver.
"""

import math

import numpy as np

from ..core.batch import Batch
from ..core.compiled import Floats, Ints, inlined, kernel
from ..core.revenue import IDLE, MIN_GAIN, NOBODY
from .chance import new_dice
from .run import Watch
from .team_pool import (
    SITES,
    Found,
    Pool,
    Prices,
    best_distinct,
    build_pool,
    joined,
    pool_width,
    sample_teams,
    teams_of,
)

_LARGEST_EXPONENT = 150.0
_TEAMS_PER_WORKER = 40
_STRIDE = 3.0
_SOFTEST = 0.12
_OPENING_ROUNDS = 12
_SAMPLING_LOOKUPS = 10_000_000
_OVERSHOOT = 1.5  # over-relaxation


@inlined
def _reprice(prices: Floats, at: int, load: float, softness: float, low: float, high: float) -> float:
    """Move a price towards a load of 1, within limits. Returns the factor by which its teams' use changes."""
    error = math.log(max(load, 0.01))
    before = prices[at]
    prices[at] = min(max(before + softness * error * (_OVERSHOOT if abs(error) < 0.5 else 1.0), low), high)
    return math.exp((before - prices[at]) / softness)


@kernel
def _balance(
    pool: Pool,
    prices: Prices,
    low: Floats,
    high: Floats,
    softness: float,
    sweeps: int,
    use: Floats,
    split: Floats,
    load: Floats,
) -> None:
    """`use` is how much each team is used, and `split` how that is shared among its sites."""
    for team in range(len(use)):
        surplus = pool.worth[team]
        for worker in pool.members[team]:
            if worker != NOBODY:
                surplus -= prices.worker[worker]
        use[team] = 0.0
        for at in range(SITES):
            task = pool.sites[team, at]
            if task != IDLE:
                exponent = (surplus - prices.task[task]) / softness
                split[team, at] = math.exp(min(max(exponent, -_LARGEST_EXPONENT), _LARGEST_EXPONENT))
                use[team] += split[team, at]
        for at in range(SITES):
            split[team, at] /= use[team]
    for sweep in range(sweeps):
        for worker in range(len(prices.worker)):
            teams = pool.teams[pool.team_start[worker] : pool.team_start[worker + 1]]
            busy = 0.0
            for team in teams:
                busy += use[team]
            factor = _reprice(prices.worker, worker, busy, softness, low[worker], high[worker])
            for team in teams:
                use[team] *= factor
        if sweep % 3 != 1:
            continue
        for task in range(len(load)):
            load[task] = 0.0
        for team in range(len(use)):
            for at in range(SITES):  # padding has no share, and lands on the spare entry of `load`
                load[pool.sites[team, at]] += use[team] * split[team, at]
        for task in range(len(prices.task)):
            load[task] = _reprice(prices.task, task, load[task], softness, 0.0, np.inf)
        for team in range(len(use)):
            factor = 1e-300
            for at in range(SITES):
                split[team, at] *= load[pool.sites[team, at]]
                factor += split[team, at]
            use[team] *= factor
            factor = 1 / factor
            for at in range(SITES):
                split[team, at] *= factor


class Market:
    """Column generation: prices suggest new teams, and the teams correct the prices."""

    def __init__(self, batch: Batch, task_of: Ints, random: np.random.Generator) -> None:
        self.batch, self.random, self.dice = batch, random, new_dice(random)
        self.founders = np.flatnonzero(np.diff(batch.reach.option_start))
        crowd = np.square(np.diff(batch.reach.candidate_start)).sum() / batch.pair_count
        self.most_founders = int(_SAMPLING_LOOKUPS / (crowd * pool_width(batch))) + 1
        self.found = teams_of(batch, task_of, pool_width(batch))
        seats = np.count_nonzero(self.found.members != NOBODY)
        self.unit = float(self.found.worth.sum() / seats) if self.found.worth.any() else 0.5
        """About what a worker earns. Softness and noise are in this unit."""
        self.prices = Prices(np.zeros(batch.worker_count), np.zeros(batch.task_count))
        self.prices.worker[self.founders] = self.unit * seats / len(self.founders) * 0.7

    def sample(self, softness: float, tries: int = 8) -> Found:
        """New teams that the prices favour: `tries` from each worker, or fewer where tasks are crowded."""
        founders = np.resize(
            self.random.permutation(self.founders), min(tries * len(self.founders), self.most_founders)
        )
        noise, least = max(3 * softness, 0.05), -max(10 * softness, 0.25)
        return sample_teams(
            self.batch, self.prices, founders, noise * self.unit, least * self.unit, self.dice
        )

    def admit(self, *newcomers: Found) -> None:
        self.found = best_distinct(self.batch, joined(self.found, *newcomers), self.prices, _TEAMS_PER_WORKER)

    def settle(self, softness: float, sweeps: int = 30) -> None:
        """Correct the prices. They move only so far at once, since the pool was gathered for the old ones."""
        softness *= self.unit
        pool = build_pool(self.batch, self.found, self.prices, self.dice, 8 * softness)
        self.found, count = pool.found(), len(pool.worth)
        low, high = (
            np.maximum(self.prices.worker - _STRIDE * softness, 0),
            self.prices.worker + _STRIDE * softness,
        )
        scratch = np.empty(count), np.zeros((count, SITES)), np.empty(self.batch.task_count + 1)
        _balance(pool, self.prices, low, high, softness, sweeps, *scratch)

    def trade(self, softness: float, sweeps: int = 30) -> None:
        self.admit(self.sample(softness))
        self.settle(softness, sweeps)

    def open(self, watch: Watch) -> float:
        """Find rough prices from nothing, hurrying if time is short. Returns the softness reached."""
        softness, done, rounds = _SOFTEST, 0.0, 0
        while done < 1 and not watch.expired:
            rounds += 1
            done = max(rounds / _OPENING_ROUNDS, watch.fraction(0.0))
            softness = _SOFTEST * 0.1 ** min(done, 1.0)
            self.trade(softness)
        return softness

    def slack(self, score: float) -> float:
        """About what share of a score is left to gain, within the range in which annealing works well."""
        return float(np.clip(1 - score / max(self.estimate, MIN_GAIN), 0.01, 0.08))

    @property
    def estimate(self) -> float:
        """The sum of all prices. It would be a bound if the pool held every team."""
        return float(self.prices.worker.sum() + self.prices.task.sum())
