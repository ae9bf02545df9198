"""One annealing run from hot to cold, of any of the three kinds, paced by work or by the clock."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ...base.compiled import Floats, Ints
from ...base.interrupts import current_meter
from ...core.batch import Batch
from ...core.scores import without_incomplete_teams
from ...core.teams import form_teams
from ..runs.random_numbers import RandomState, new_random_state
from ..runs.watch import Watch
from .differences import best_of_both
from .prices import Pricing
from .swap_annealing import Swapping
from .team_annealing import Pace, TeamAnnealing
from .team_list import Prices, TeamList, best_distinct, joined, pool_width, teams_of
from .team_pool import build_pool, sample_teams
from .worker_annealing import anneal_workers

# A run is made of calls of a kernel, each at one temperature. A call takes about 5 ms at this many workers or
# more.
FULL_CALL_WORKERS = 1_000
_SEATS_TRIED_PER_WORKER = 1000
_TRIALS_PER_WORKER = 60
_TEAM_TEMPERATURES = (0.45, 0.2)  # at the start and the end, as shares of the pool's spread
_PENALTY_STEP = 0.05  # as a share of the first temperature
_FREE_SHARE = 0.028  # of the time for which each worker is free at the start
_FREE_AT_THE_END = 3.0  # workers
_LOOSER_BELOW = 150  # workers
_STAGES = 6  # each has a new pool
_LEAST_CALLS_PER_STAGE = 12
_SWAPS_TRIED_PER_WORKER = 3_000
# Whatever q is, good teams form while a worker takes about so many losing swaps in a turn.
_LOSING_SWAPS = (0.5, 0.025)


@dataclass(frozen=True)
class Length:
    """How long a run lasts: some calls, or else some seconds."""

    watch: Watch
    calls: int = 0
    seconds: float = 0.0

    def share(self, share: float) -> "Length":
        return replace(self, calls=int(np.ceil(self.calls * share)), seconds=self.seconds * share)

    def __iter__(self) -> Iterator[float]:
        """The share of the run that is done, before each call."""
        began = self.watch.elapsed
        calls = 0
        done = 0.0
        while done < 1 and not self.watch.expired:
            yield done
            calls += 1
            done = (
                calls / self.calls if self.calls else (self.watch.elapsed - began) / max(self.seconds, 1e-9)
            )


def _between(start: float, end: float, done: float) -> float:
    return start * (end / start) ** done


def run_over_workers(
    batch: Batch, task_of: Ints, temperature: float, length: Length, random: np.random.Generator
) -> Ints:
    """Anneal over single workers, cooling from `temperature`."""
    teams = form_teams(batch, task_of)
    state = new_random_state(random)
    trials = _TRIALS_PER_WORKER * min(batch.worker_count, FULL_CALL_WORKERS)

    def anneal(temperature: float) -> None:
        anneal_workers(
            batch.reach, batch.rules, batch.quality, teams, temperature, trials, state, current_meter()
        )

    for done in length:
        anneal(_between(temperature, temperature / 12, done))
    anneal(0.0)
    return without_incomplete_teams(batch, teams.task_of)


def run_over_swaps(
    batch: Batch, bonds: NDArray[np.float32], task_of: Ints, length: Length, random: np.random.Generator
) -> Ints:
    """Anneal over swaps. The temperature is steered by how many losing swaps are taken."""
    swapping = Swapping(batch, bonds, task_of, random)
    turns = _SWAPS_TRIED_PER_WORKER * min(batch.worker_count, FULL_CALL_WORKERS) // batch.worker_count
    spread = float(bonds[np.triu_indices(min(len(bonds), 200), 1)].std()) + batch.quality.min_gain
    hottest = 10 * (spread + batch.rules.rewards.trip_cost.max(initial=0))
    temperature = 0.3 * spread / np.sqrt(batch.seats.max())

    def steer(losing: float, turns: int, speed: float) -> float:
        taken = swapping.anneal(temperature, turns)
        return min(temperature * np.clip((losing / (taken + 1e-9)) ** speed, 0.7, 1.4), hottest)

    for _ in range(16):
        temperature = steer(_LOSING_SWAPS[0], turns // 16 + 1, 0.15)
    swapping.forget_best()
    for done in length:
        temperature = steer(_between(*_LOSING_SWAPS, done), turns, 0.06)
    for cold in (0.7, 0.4, 0.0):
        swapping.anneal(cold * temperature, turns // 4 + 1)
    return swapping.best


def run_over_teams(
    batch: Batch,
    pricing: Pricing,
    task_of: Ints,
    length: Length,
    random: np.random.Generator,
    warmth: float = 1.0,
) -> Ints:
    """Anneal over the priced teams, then briefly over workers."""
    priced = pricing.batch
    state = new_random_state(random)
    trials = _SEATS_TRIED_PER_WORKER * min(batch.worker_count, FULL_CALL_WORKERS) // pool_width(batch)
    hottest, coldest = warmth * pricing.spread * np.array(_TEAM_TEMPERATURES)
    # Where workers are few, all of them are often placed at once, and the optimum may need a poor team.
    looseness = float(np.clip((_LOOSER_BELOW / len(pricing.workers)) ** 2, 1, 6))
    most_free = _FREE_SHARE * looseness
    least_free = min(_FREE_AT_THE_END * looseness**0.5 / len(pricing.workers), 0.7 * most_free)
    annealing = TeamAnnealing(batch, pricing, 2 * hottest, random)
    stage = -1
    least_calls = _LEAST_CALLS_PER_STAGE * looseness  # Short calls do not pay for many new pools.
    calls = least_calls
    for done in length.share(0.94):
        temperature = _between(hottest, coldest, done)
        if int(done * _STAGES) > stage and calls >= least_calls:
            present = teams_of(priced, task_of if stage < 0 else annealing.task_of)
            stage = int(done * _STAGES)
            calls = 0
            more = _teams_for_the_hard_to_place(pricing, annealing.penalty, temperature, state, random)
            teams = joined(
                present,
                best_distinct(priced, joined(pricing.teams, more), pricing.prices, batch.worker_count),
            )
            annealing.use_pool(build_pool(priced, teams, pricing.prices, state, 24 * temperature), present)
        free_share = most_free + (least_free - most_free) * done
        annealing.anneal(Pace(temperature, free_share, _PENALTY_STEP * looseness * hottest, trials))
        calls += 1
    if stage < 0:
        return task_of
    for share in (0.25, 0.5, 1.0):
        annealing.raise_penalties(share)
        annealing.anneal(Pace(temperature, 0.0, 0.0, trials // 2))
    best = best_of_both(batch, annealing.best, annealing.task_of)
    return best_of_both(
        batch, best, run_over_workers(batch, best, temperature / 2, length.share(0.06), random)
    )


def _teams_for_the_hard_to_place(
    pricing: Pricing, penalty: Floats, temperature: float, state: RandomState, random: np.random.Generator
) -> TeamList:
    """The priced teams may be too few for the workers who have a high penalty."""
    workers = pricing.workers
    own = penalty[: pricing.batch.worker_count]
    chances = (own[workers] + 0.01 * temperature) ** 2
    count = min(pricing.most_samples // 4 + 1, 3 * len(workers))
    first_members = random.choice(workers, count, p=chances / chances.sum())
    favoured = Prices(pricing.prices.worker - own / 2, pricing.prices.task)
    return sample_teams(pricing.batch, favoured, first_members, 4 * temperature, -10 * temperature, state)
