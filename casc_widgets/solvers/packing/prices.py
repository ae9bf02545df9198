"""Prices for workers and tasks: the dual of the linear programme that packs teams.

The programme is softened by an entropy term. A team is then used to the extent exp(surplus / softness),
and the price that makes one worker's teams add up to 1 has a closed form. Sweeping over those prices can stop
at any moment and costs time in proportion to the pool, neither of which holds for a simplex solver.
"""

import math
from contextlib import suppress

import numpy as np

from ...base.compiled import Floats, Ints, inlined, kernel
from ...base.interrupts import CutShort, Meter, current_meter, spend
from ...base.lists import fill, transposed
from ...core.batch import Batch
from ...core.scores import team_scores
from ...core.teams import IDLE, NOBODY, form_teams
from ..runs.random_numbers import new_random_state
from ..runs.watch import Watch
from .team_list import Prices, TeamList, best_distinct, joined, pool_width, teams_of
from .team_pool import TASKS_PER_TEAM, Pool, build_pool, pool_at_own_tasks, sample_teams

_LARGEST_EXPONENT = 150.0
_TEAMS_PER_WORKER = 40
_MOST_SEATS = 1_500_000  # in the pool, so that NumPy's steps on it, which cannot be interrupted, stay short
_LARGEST_STEP = 3.0  # of a price in one correction, in units of the softness
_TASK_STEP = (2.0, 0.4)  # the same for a task, and a share of its price on top
_SPREAD_RANK = 8
_SOFTEST = 0.12
_FIRST_ROUNDS = 12
_SAMPLING_LOOKUPS = 10_000_000
_OVER_RELAXATION = 1.5
_WEIGHT = 1.5  # of a must or a change, in units of the highest q


def with_moderate_weights(batch: Batch) -> Batch:
    """Prices must rise as high as the rewards, so they cannot work with the true weights."""
    rewards = batch.rules.rewards
    if not rewards.keep_weight:
        return batch
    weight = _WEIGHT * (max(batch.quality.highest, rewards.trip_cost.max(initial=0)) or 1.0)
    return batch.weighted(2 * weight if rewards.keeps else weight, weight)


class Pricing:
    """Column generation: prices suggest new teams, and the teams correct the prices."""

    def __init__(
        self, batch: Batch, task_of: Ints, random: np.random.Generator, prices_tasks: bool = True
    ) -> None:
        self.batch = batch
        self._prices_tasks = prices_tasks
        self.random = random
        self.state = new_random_state(random)
        self.workers = np.flatnonzero(np.diff(batch.reach.option_start))
        """Those who can reach a task."""
        usual_candidates = np.square(batch.candidate_counts).sum() / batch.pair_count
        self.most_samples = int(_SAMPLING_LOOKUPS / (usual_candidates * pool_width(batch))) + 1
        self.teams = teams_of(batch, task_of)
        teams = form_teams(batch, task_of)
        scores = team_scores(batch, teams)
        seats = teams.size[scores.complete].sum()
        usual = scores.worth.sum() / seats if scores.worth.any() else batch.quality.highest / 2
        self.unit = float(usual) or 0.5
        """About what a worker earns. Softness and noise are in this unit."""
        self.prices = Prices(np.zeros(batch.worker_count), np.zeros(batch.task_count))
        self.prices.worker[self.workers] = self.unit * seats / len(self.workers) * 0.7
        if batch.rules.extended:
            rewards = batch.rules.rewards
            earned = rewards.must_weight * rewards.must_place + rewards.keep_weight * (
                rewards.kept == task_of
            )
            self.prices.worker[:] += earned * (task_of != IDLE)
            self.prices.task[:] += rewards.must_weight * rewards.must_staff * scores.complete

    def sample_teams(self, softness: float, tries: int = 8) -> TeamList:
        """New teams that the prices favour: `tries` from each worker, or fewer where tasks are crowded."""
        count = min(tries * len(self.workers), self.most_samples)
        first_members = np.resize(self.random.permutation(self.workers), count)
        noise = max(3 * softness, 0.05) * self.unit
        least = -max(10 * softness, 0.25) * self.unit
        return sample_teams(self.batch, self.prices, first_members, noise, least, self.state)

    def add_teams(self, *more: TeamList) -> None:
        teams = best_distinct(self.batch, joined(self.teams, *more), self.prices, _TEAMS_PER_WORKER)
        self.teams = teams.select(slice(_MOST_SEATS // pool_width(self.batch)))

    def correct_prices(self, softness: float, sweeps: int = 30) -> None:
        """Prices move only so far at once, since the teams were gathered for the old ones."""
        softness *= self.unit
        if self._prices_tasks:
            pool = build_pool(self.batch, self.teams, self.prices, self.state, 8 * softness)
        else:
            pool = pool_at_own_tasks(self.batch, self.teams)
        self.teams = pool.at_cheapest_task()
        count = len(pool.worth)
        # A task's price may have far to go, since it stands for a whole team.
        worker, task = self.prices
        worker_step = _LARGEST_STEP * softness
        task_step = _TASK_STEP[0] * softness + _TASK_STEP[1] * task
        low = Prices(np.maximum(worker - worker_step, 0), np.maximum(task - task_step, 0))
        high = Prices(worker + worker_step, task + task_step)
        scratch = (np.empty(count), np.zeros((count, TASKS_PER_TEAM)), np.empty(self.batch.task_count + 1))
        _balance(
            pool, self.prices, low, high, softness, sweeps, self._prices_tasks, *scratch, current_meter()
        )

    def run_round(self, softness: float, sweeps: int = 30) -> None:
        self.add_teams(self.sample_teams(softness))
        self.correct_prices(softness, sweeps)

    def find_rough_prices(self, watch: Watch) -> float:
        """Begin from nothing, and hurry if time is short. Returns the softness reached."""
        softness = _SOFTEST
        done = 0.0
        rounds = 0
        with suppress(CutShort), watch.enforced():
            while done < 1 and not watch.expired:
                rounds += 1
                done = max(rounds / _FIRST_ROUNDS, watch.fraction(0.0))
                softness = _SOFTEST * 0.1 ** min(done, 1.0)
                self.run_round(softness)
        return softness

    @property
    def spread(self) -> float:
        """How far short of the best a worker's teams usually fall, a few places down its list."""
        surplus = self.teams.surplus(self.prices)
        order = np.argsort(-surplus, kind="stable")
        members = self.teams.members[order]
        start, ranked = transposed(
            np.arange(len(order) + 1) * members.shape[1], members.ravel(), self.batch.worker_count
        )
        counts = np.diff(start)
        listed = np.flatnonzero(counts > 1)
        if not len(listed):
            return 0.1 * self.unit
        best, later = (
            surplus[order[ranked[start[listed] + np.minimum(counts[listed] - 1, down)]]]
            for down in (0, _SPREAD_RANK)
        )
        return max(float((best - later).mean()), 0.004 * self.unit)

    @property
    def estimate(self) -> float:
        """The sum of all prices. It would be a bound if the pool held every team."""
        return float(self.prices.worker.sum() + self.prices.task.sum())


@inlined
def _reprice(prices: Floats, at: int, load: float, softness: float, low: float, high: float) -> float:
    """Move a price towards a load of 1, within limits. Returns the factor by which its teams' use changes."""
    error = math.log(max(load, 0.01))
    before = prices[at]
    step = softness * error * (_OVER_RELAXATION if abs(error) < 0.5 else 1.0)
    prices[at] = min(max(before + step, low), high)
    return math.exp((before - prices[at]) / softness)


@kernel
def _balance(
    pool: Pool,
    prices: Prices,
    low: Prices,
    high: Prices,
    softness: float,
    sweeps: int,
    prices_tasks: bool,
    use: Floats,
    split: Floats,
    load: Floats,
    meter: Meter,
) -> None:
    """`use` is how much each team is used, and `split` how that is shared among its tasks."""
    for team in range(len(use)):
        spend(meter, 60)
        surplus = pool.worth[team]
        for worker in pool.members[team]:
            if worker != NOBODY:
                surplus -= prices.worker[worker]
        use[team] = 0.0
        for at in range(TASKS_PER_TEAM):
            task = pool.tasks[team, at]
            if task != IDLE:
                exponent = (surplus + pool.bonus[team, at] - prices.task[task]) / softness
                split[team, at] = math.exp(min(max(exponent, -_LARGEST_EXPONENT), _LARGEST_EXPONENT))
                use[team] += split[team, at]
        for at in range(TASKS_PER_TEAM):
            split[team, at] /= use[team]
    for sweep in range(sweeps):
        for worker in range(len(prices.worker)):
            teams = pool.teams[pool.team_start[worker] : pool.team_start[worker + 1]]
            spend(meter, 20 + 4 * len(teams))
            busy = 0.0
            for team in teams:
                busy += use[team]
            factor = _reprice(prices.worker, worker, busy, softness, low.worker[worker], high.worker[worker])
            for team in teams:
                use[team] *= factor
        if prices_tasks and sweep % 3 == 1:
            spend(meter, 20 * len(load))
            _reprice_tasks(pool, prices, low, high, softness, use, split, load)


@inlined
def _reprice_tasks(
    pool: Pool,
    prices: Prices,
    low: Prices,
    high: Prices,
    softness: float,
    use: Floats,
    split: Floats,
    load: Floats,
) -> None:
    fill(load, 0.0)
    for team in range(len(use)):
        for at in range(TASKS_PER_TEAM):  # padding has no share, and lands on the spare entry of `load`
            load[pool.tasks[team, at]] += use[team] * split[team, at]
    for task in range(len(prices.task)):
        load[task] = _reprice(prices.task, task, load[task], softness, low.task[task], high.task[task])
    for team in range(len(use)):
        factor = 1e-300
        for at in range(TASKS_PER_TEAM):
            split[team, at] *= load[pool.tasks[team, at]]
            factor += split[team, at]
        use[team] *= factor
        factor = 1 / factor
        for at in range(TASKS_PER_TEAM):
            split[team, at] *= factor
