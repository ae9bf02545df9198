"""An upper bound from prices, which is true whenever it is stopped.

For any worker prices y ≥ 0, an assignment's score is the prices of its workers plus its teams' surpluses. So it is
at most Σ y plus, for each task, the highest surplus of any team there or 0. That holds however poor the prices
are. It rests only on `search_task`, which bounds whatever it has not the time to search.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ..core.batch import Batch
from ..core.compiled import Floats, Ints
from .greedy import twin_tasks
from .paper_bounds import paper_bound
from .prices import Market
from .run import Watch
from .team_pool import Found, Prices, joined, pool_width, room_for
from .team_search import new_scratch, search_task

ROUNDING_MARGIN = 1e-12  # relative; far above the error of the sums, far below any gap that matters
_EFFORT = 300_000  # steps for one task and size of team
_STEPS_WITHOUT_A_LIMIT = 500_000_000
_ROUNDS_WITHOUT_A_LIMIT = 60
_MOST_CANDIDATES = 10_000  # the search of a task with more could not be interrupted soon enough
_FINDS_PER_TASK = 24
_FINEST = 0.0004


class Proof(NamedTuple):
    """A bound, with the prices that prove it: no team's surplus is above 0. UPPER has none."""

    bound: float
    prices: Prices | None = None


class _Survey(NamedTuple):
    highest: Floats  # by task: no team's worth passes its workers' prices by more
    found: Found
    steps: int


def _survey(batch: Batch, price: Floats, tasks: Ints, effort: int, watch: Watch) -> _Survey:
    """Search some tasks. Those that are not reached in time get infinity."""
    highest, scratch = np.full(len(tasks), np.inf), new_scratch(batch)
    out, count, steps = room_for(_FINDS_PER_TASK * len(tasks), pool_width(batch)), 0, 0
    for at, task in enumerate(tasks):
        if watch.expired:
            break
        highest[at], count, spent = search_task(
            batch.reach, batch.quality, price, task, 0.0, False, effort, scratch, out, count
        )
        steps += spent
    return _Survey(highest, out.select(slice(count)), steps)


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
    softness = market.open(watch.part(0, 0, watch.remaining / 3))
    proof, effort, rounds, steps, stalled = Proof(math.inf), _EFFORT, 0, 0, 0
    with ThreadPoolExecutor(2) as cores:
        while not watch.expired:
            price, highest = market.prices.worker.copy(), np.empty(len(distinct))
            halves = [
                cores.submit(_survey, batch, price, distinct[half::2], effort, watch) for half in (0, 1)
            ]
            even, odd = (half.result() for half in halves)
            highest[::2], highest[1::2] = even.highest, odd.highest
            bound = float(price.sum() + highest[copy_of].sum()) * (1 + ROUNDING_MARGIN)
            stalled = 0 if bound < proof.bound * (1 - 2e-5) else stalled + 1
            if bound < proof.bound:
                proof = Proof(bound, Prices(price, highest[copy_of]))
            rounds, steps = rounds + 1, steps + even.steps + odd.steps
            work = max(
                rounds / _ROUNDS_WITHOUT_A_LIMIT,
                steps / _STEPS_WITHOUT_A_LIMIT / max(batch.worker_count / 1000, 1),
            )
            watch.report(watch.fraction(work), bound=min(proof.bound, upper))
            missing = (
                bound / max(market.estimate, ROUNDING_MARGIN) - 1
            )  # what the pool's teams do not account for
            if watch.expired or (watch.time_limit is None and work >= 1):
                break
            if softness <= _FINEST and stalled >= (3 if missing < 1e-4 else 20):
                break
            if missing < softness / 2 or stalled >= 3:
                softness, stalled = max(softness * 0.6, _FINEST), stalled if softness <= _FINEST else 0
            market.admit(joined(even.found, odd.found))
            for _ in range(3):
                if not watch.expired:
                    market.trade(softness, sweeps=45)
    return Proof(min(proof.bound, upper), proof.prices)
