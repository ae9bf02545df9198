"""An upper bound from prices, which is true whenever it is stopped.

For any worker prices y ≥ 0, an assignment's score is the prices of its workers plus its teams' surpluses. So
it is at most Σ y plus, for each task, the highest surplus of any team there or 0. That holds however poor the
prices are. It rests only on `TeamSearch`, which bounds whatever it has not the time to search.

Under extended rules, the same holds for teams' values with any weights of at least 0. A plan that reaches
some targets has a net score of at most its value, less the weights of the targets.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...base.compiled import Floats, Ints
from ...base.interrupts import CutShort
from ...core.batch import Batch
from ..packing.prices import Pricing, with_moderate_weights
from ..packing.team_list import Prices, TeamList, joined, pool_width, teams_of
from ..packing.team_pool import build_pool
from ..packing.team_search import TeamSearch, first_steps
from ..paper.bounds import paper_bound
from ..runs.run import FINISHED, SIZE_LIMIT
from ..runs.watch import Submit, Watch, result_of, second_thread
from . import worker_bound
from .packing_model import Targets, packing_model, targets_of
from .relaxation import Relaxation

ROUNDING_MARGIN = 1e-12  # relative; far above the error of the sums, far below any gap that matters
MOST_CANDIDATES = 10_000  # the search of a task with more would need too much memory
CROWDED_FROM = 100  # candidates of a usual task

_WORKER_ROUNDS = 24
_EFFORT = 300_000  # steps for one task and size of team
_TEAMS_KEPT_PER_TASK = 24
# The work that is done if there is no time limit.
_STEPS_PER_WORKER = 500_000
_MOST_ROUNDS = 60
_FIRST_ROUND_SHARE = 4  # the first round may take this many times the whole of that work
_LEAST_SOFTNESS = 0.0004
_RESTART_SOFTNESS = 0.05
_LEAST_USEFUL_GAIN = 2e-5
SIMPLEX_UP_TO = 400  # workers; beyond, the simplex method gains too little for its time
_SIMPLEX_WITH_TARGETS = 3_000  # the same, where nothing else can find the weights
_ROUNDS_BEFORE_WEIGHTS = 5


class Proof(NamedTuple):
    """A bound, with the prices that prove it: no team's surplus is above 0. UPPER has none."""

    bound: float
    prices: Prices | None = None
    stopped: str = FINISHED
    weights: tuple[float, float] = (0.0, 0.0)  # of musts and of workers who stay, for which the prices hold


def tight_bound(batch: Batch, task_of: Ints, watch: Watch) -> Proof:
    """`task_of` is any good assignment. It guides the prices, and sets the targets."""
    if not batch.can_be_staffed.any():
        return Proof(0.0)
    upper, stopped = paper_bound(batch, watch.part(0, 0.05).with_grace(0.5))
    watch.report(0.0, bound=upper)
    if watch.expired:
        return Proof(upper, stopped=watch.cause)
    best = Proof(math.inf)
    try:
        with second_thread(watch) as submit, watch.enforced():
            for proof, done in chain(
                _proofs_from_workers(batch, task_of, watch), _proofs(batch, task_of, watch, submit)
            ):
                best = min(best, proof, key=lambda known: known.bound)
                watch.report(watch.fraction(done), bound=min(best.bound, upper))
        if best.prices is None:
            stopped = SIZE_LIMIT
    except CutShort:
        stopped = watch.cause
    return best._replace(bound=min(best.bound, upper), stopped=stopped)


def _proofs_from_workers(batch: Batch, task_of: Ints, watch: Watch) -> Iterator[tuple[Proof, float]]:
    """In a crowd, thousands of tasks share their best teams, and a search of each is slow to settle."""
    usual_candidates = np.square(batch.candidate_counts).sum() / batch.pair_count
    has_spare_seats = batch.seats.sum() >= np.count_nonzero(np.diff(batch.reach.option_start))
    if usual_candidates < CROWDED_FROM or not has_spare_seats or not worker_bound.suits(batch):
        return
    batch = batch.for_search
    search = worker_bound.WorkerSearch(batch)
    pricing = Pricing(batch, task_of, np.random.default_rng(0), prices_tasks=False)
    softest = pricing.find_rough_prices(watch.part(0, 0, watch.remaining / 2))
    for softness in np.geomspace(softest, _LEAST_SOFTNESS, _WORKER_ROUNDS).tolist():
        _stop_if_expired(watch)
        price, teams = search.covering_prices(pricing.prices.worker)
        if price is None:
            return
        prices = Prices(price, np.zeros(batch.task_count))
        yield Proof(bound_from(prices, (0.0, 0.0), Targets()), prices), 0.0
        pricing.add_teams(teams)
        pricing.correct_prices(softness, sweeps=45)


def _proofs(batch: Batch, task_of: Ints, watch: Watch, submit: Submit) -> Iterator[tuple[Proof, float]]:
    """A proof from each round's prices, with the share of the work that is done."""
    if batch.candidate_counts.max() > MOST_CANDIDATES:
        return
    tasks = np.flatnonzero((batch.twins == np.arange(batch.task_count)) & batch.can_be_staffed)
    allowed_steps = _STEPS_PER_WORKER * max(batch.worker_count, 1000)
    least_steps = first_steps(batch, tasks)
    if watch.time_limit is None and least_steps > _FIRST_ROUND_SHARE * allowed_steps:
        return
    targets = targets_of(batch, task_of)
    weights = with_moderate_weights(batch).rules.rewards.weights * (np.array(targets) > 0)
    batch = batch.for_search.weighted(*weights)
    pricing = Pricing(batch, task_of, np.random.default_rng(0))
    cooling = _Cooling(pricing.find_rough_prices(watch.part(0, 0, watch.remaining / 3)))
    finds_weights = any(targets) and batch.worker_count <= _SIMPLEX_WITH_TARGETS
    lowest = math.inf
    done = 0.0
    while True:
        proof, found, steps = _proof_from(batch, pricing.prices.worker.copy(), targets, tasks, watch, submit)
        done += max(1 / _MOST_ROUNDS, (least_steps + steps) / allowed_steps)
        yield proof, done
        priced = proof.bound + float(weights @ targets)
        if priced <= batch.quality.min_gain or (watch.time_limit is None and done >= 1):
            break
        if cooling.finished(gain=1 - priced / lowest, missing=1 - pricing.estimate / priced):
            break
        if finds_weights and done * _MOST_ROUNDS >= _ROUNDS_BEFORE_WEIGHTS:
            break
        lowest = min(lowest, priced)
        pricing.add_teams(found)
        for _ in range(3):
            _stop_if_expired(watch)
            pricing.run_round(cooling.softness, sweeps=45)
    if finds_weights or (batch.worker_count <= SIMPLEX_UP_TO and done < 1):
        yield from _proofs_by_simplex(pricing, task_of, targets, tasks, watch, submit)


def _proofs_by_simplex(
    pricing: Pricing, task_of: Ints, targets: Targets, tasks: Ints, watch: Watch, submit: Submit
) -> Iterator[tuple[Proof, float]]:
    """Unlike the sweeps, this ends with the best prices. It finds the best weights too."""
    batch = pricing.batch
    present = teams_of(batch, task_of)
    if (present.counts(batch.rules.rewards).sum(axis=1) < targets).any():
        return  # Some of the plan's teams are too large for a list.
    pooled = build_pool(batch, pricing.teams, pricing.prices, pricing.state, 0.0).at_every_task()
    pooled = pooled.select(np.argsort(-pooled.surplus(pricing.prices), kind="stable"))
    model = packing_model(batch, joined(present, pooled), targets)
    relaxation = Relaxation(model, len(present.worth), watch)
    for done in np.linspace(0.2, 1, _MOST_ROUNDS).tolist():
        relaxation.solve()
        batch = batch.weighted(*relaxation.weights)
        price = relaxation.prices(batch).worker
        proof, found, _ = _proof_from(batch, price, targets, tasks, watch, submit)
        yield proof, done
        found = build_pool(batch, found, relaxation.prices(batch), pricing.state, 0.0).at_every_task()
        found = found.select(np.flatnonzero(found.surplus(relaxation.prices(batch)) > batch.quality.min_gain))
        if proof.bound - relaxation.bound < _LEAST_USEFUL_GAIN * abs(proof.bound) or not len(found.worth):
            return
        relaxation.add_teams(packing_model(batch, found, targets))


def _proof_from(
    batch: Batch, price: Floats, targets: Targets, tasks: Ints, watch: Watch, submit: Submit
) -> tuple[Proof, TeamList, int]:
    """`tasks` has one of each set of twins. Also returns the best teams, and the steps taken."""
    highest = np.zeros(batch.task_count)
    second = submit(_search_tasks, batch, price, tasks[1::2], highest, watch)
    searches = (_search_tasks(batch, price, tasks[::2], highest, watch), result_of(second, watch))
    prices = Prices(price, highest[batch.twins])
    weights = batch.rules.rewards.weights
    proof = Proof(bound_from(prices, weights, targets), prices, weights=weights)
    return proof, joined(*(search.teams for search in searches)), sum(search.steps for search in searches)


def bound_from(prices: Prices, weights: tuple[float, float], targets: Targets) -> float:
    """For prices under which no team has a surplus."""
    return float((prices.worker.sum() + prices.task.sum()) * (1 + ROUNDING_MARGIN) - np.dot(weights, targets))


def _search_tasks(batch: Batch, price: Floats, tasks: Ints, highest: Floats, watch: Watch) -> TeamSearch:
    """Fill in `highest` for some tasks: no team's worth passes its workers' prices by more."""
    search = TeamSearch(batch, price, _TEAMS_KEPT_PER_TASK * len(tasks), pool_width(batch))
    for task in tasks:
        _stop_if_expired(watch)
        highest[task] = search.highest_surplus(task, _EFFORT)
    return search


def _stop_if_expired(watch: Watch) -> None:
    if watch.expired:
        raise CutShort


@dataclass
class _Cooling:
    """Decides how soft the prices are. Soft ones move fast, and hard ones give the lowest bound."""

    softness: float
    rounds_without_gain: int = 0
    slow_rounds: int = 0

    def finished(self, gain: float, missing: float) -> bool:
        """Take in a round: the shares by which the bound fell, and that the pool cannot explain."""
        self.rounds_without_gain = 0 if gain > _LEAST_USEFUL_GAIN else self.rounds_without_gain + 1
        if self.softness > _LEAST_SOFTNESS:
            if missing < self.softness / 2 or self.rounds_without_gain >= 3:
                self.softness = max(self.softness * 0.6, _LEAST_SOFTNESS)
                self.rounds_without_gain = 0
            return False
        is_slow = not self.rounds_without_gain and missing < _LEAST_SOFTNESS
        self.slow_rounds = self.slow_rounds + 1 if is_slow else 0
        if self.slow_rounds == 3:  # the prices still have far to go
            self.softness = _RESTART_SOFTNESS
            self.slow_rounds = 0
        return self.rounds_without_gain >= (3 if missing < _LEAST_SOFTNESS / 4 else 20)
