"""An upper bound from prices, which is true whenever it is stopped.

For any worker prices y ≥ 0, an assignment's score is the prices of its workers plus its teams' surpluses. So
it is at most Σ y plus, for each task, the highest surplus of any team there or 0. That holds however poor the
prices are. It rests only on `search_task`, which bounds whatever it has not the time to search.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..core.batch import Batch
from ..core.compiled import Floats, Ints
from ..core.revenue import MIN_GAIN
from .greedy import twin_tasks
from .paper_bounds import paper_bound
from .prices import Market
from .run import Watch
from .team_pool import Found, Prices, pool_width, room_for
from .team_search import new_scratch, search_task

ROUNDING_MARGIN = 1e-12  # relative; far above the error of the sums, far below any gap that matters
_EFFORT = 300_000  # steps for one task and size of team
_STEPS_PER_WORKER, _MOST_ROUNDS = 500_000, 60  # the work that is done if there is no time limit
_MOST_CANDIDATES = 10_000  # the search of a task with more could not be interrupted soon enough
_FINDS_PER_TASK = 24
_FINEST, _REHEATED = 0.0004, 0.05  # softness
_WORTHWHILE = 2e-5


class Proof(NamedTuple):
    """A bound, with the prices that prove it: no team's surplus is above 0. UPPER has none."""

    bound: float
    prices: Prices | None = None


class _Survey(NamedTuple):
    highest: Floats  # by task: no team's worth passes its workers' prices by more
    found: Found
    steps: int


def _survey(batch: Batch, price: Floats, tasks: Ints, watch: Watch) -> _Survey:
    """Search some tasks. Those that are not reached in time get infinity."""
    highest, scratch = np.full(len(tasks), np.inf), new_scratch(batch)
    out, count, steps = room_for(_FINDS_PER_TASK * len(tasks), pool_width(batch)), 0, 0
    for at, task in enumerate(tasks):
        if watch.expired:
            break
        highest[at], count, spent = search_task(
            batch.reach, batch.quality, price, task, 0.0, False, _EFFORT, scratch, out, count
        )
        steps += spent
    return _Survey(highest, out.select(slice(count)), steps)


@dataclass
class _Cooling:
    """Decides how soft the prices are. Soft ones travel fast, and hard ones give the lowest bound."""

    softness: float
    stalled: int = 0
    creeping: int = 0

    def finished(self, gain: float, missing: float) -> bool:
        """Take in a round: the shares by which the bound fell, and that the pool cannot explain."""
        self.stalled = 0 if gain > _WORTHWHILE else self.stalled + 1
        if self.softness > _FINEST:
            if missing < self.softness / 2 or self.stalled >= 3:
                self.softness, self.stalled = max(self.softness * 0.6, _FINEST), 0
            return False
        self.creeping = self.creeping + 1 if not self.stalled and missing < _FINEST else 0
        if self.creeping == 3:  # the prices still have far to go
            self.softness, self.creeping = _REHEATED, 0
        return self.stalled >= (3 if missing < _FINEST / 4 else 20)


def tight_bound(batch: Batch, task_of: Ints, watch: Watch) -> Proof:
    """`task_of` is any good assignment. It only guides the prices."""
    if not np.any(batch.seats >= batch.reach.min_team):
        return Proof(0.0)
    upper = paper_bound(batch)
    watch.report(0.0, bound=upper)
    if np.diff(batch.reach.candidate_start).max() > _MOST_CANDIDATES or watch.expired:
        return Proof(upper)
    kind = twin_tasks(batch) * (batch.seats.max() + 1) + batch.seats
    _, distinct, copy_of = np.unique(kind, return_index=True, return_inverse=True)
    market = Market(batch, task_of, np.random.default_rng(0))
    cooling = _Cooling(market.open(watch.part(0, 0, watch.remaining / 3)))
    proof, work, allowance = Proof(math.inf), 0.0, _STEPS_PER_WORKER * max(batch.worker_count, 1000)
    with ThreadPoolExecutor(2) as cores:
        while not watch.expired:
            price, highest = market.prices.worker.copy(), np.empty(len(distinct))
            halves = [cores.submit(_survey, batch, price, distinct[half::2], watch) for half in (0, 1)]
            even, odd = (half.result() for half in halves)
            highest[::2], highest[1::2] = even.highest, odd.highest
            bound = float(price.sum() + highest[copy_of].sum()) * (1 + ROUNDING_MARGIN)
            gain, missing = 1 - bound / max(proof.bound, MIN_GAIN), 1 - market.estimate / max(bound, MIN_GAIN)
            if bound < proof.bound:
                proof = Proof(bound, Prices(price, highest[copy_of]))
            work += max(1 / _MOST_ROUNDS, (even.steps + odd.steps) / allowance)
            watch.report(watch.fraction(work), bound=min(proof.bound, upper))
            if (
                watch.expired
                or watch.fraction(work) >= 1
                or bound < MIN_GAIN
                or cooling.finished(gain, missing)
            ):
                break
            market.admit(even.found, odd.found)
            for _ in range(3):
                if not watch.expired:
                    market.trade(cooling.softness, sweeps=45)
    return Proof(min(proof.bound, upper), proof.prices)
