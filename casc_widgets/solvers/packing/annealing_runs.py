"""One annealing run from hot to cold, of any of the three kinds, paced by work or by the clock."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ...base.compiled import Ints
from ...base.interrupts import current_meter
from ...core.batch import Batch
from ...core.scores import without_incomplete_teams
from ...core.teams import IDLE, form_teams
from ..runs.random_numbers import RandomState, new_random_state
from ..runs.watch import Watch
from .differences import best_of_both
from .prices import Pricing
from .swap_annealing import Swapping
from .team_annealing import BestSeen, anneal_teams, new_packing
from .team_list import Prices, TeamList, joined, pool_width, teams_of
from .team_pool import build_pool, sample_teams
from .worker_annealing import anneal_workers

# A run is made of calls of a kernel, each at one temperature. A call takes about 5 ms at this many workers or
# more.
FULL_CALL_WORKERS = 1_000
_SEATS_TRIED_PER_WORKER = 1000
_TRIALS_PER_WORKER = 60
_STAGES = 10  # each has a new pool
_LEAST_CALLS_PER_STAGE = 12
_SWAPS_TRIED = 2_500_000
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
    turns = max(_SWAPS_TRIED // batch.worker_count, 1)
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
    slack: float,
    length: Length,
    random: np.random.Generator,
    warmth: float = 1.0,
) -> Ints:
    """Anneal over the priced teams, then briefly over workers.

    `slack` is the share of the score that may be left to gain. It sets how much of their price those who are
    set free lose and, with `warmth`, the temperature.
    """
    priced = pricing.batch
    state = new_random_state(random)
    trials = _SEATS_TRIED_PER_WORKER * min(batch.worker_count, FULL_CALL_WORKERS) // pool_width(batch)
    temperature = warmth * slack * pricing.unit
    best = BestSeen(task_of.copy(), np.full(1, -np.inf), batch.quality.min_gain)

    def anneal(share: float, temperature: float) -> None:
        anneal_teams(pool, pricing.prices, share, temperature, trials, state, packing, best, current_meter())

    stage = -1
    calls = _LEAST_CALLS_PER_STAGE
    for done in length.share(0.88):
        if int(done * _STAGES) > stage and calls >= _LEAST_CALLS_PER_STAGE:
            stage = int(done * _STAGES)
            calls = 0
            present = teams_of(priced, task_of)
            teams = joined(present, pricing.teams, _teams_for_the_idle(pricing, task_of, temperature, state))
            pool = build_pool(priced, teams, pricing.prices, state, 24 * temperature)
            packing = new_packing(batch, pool, present.task)
            task_of = packing.task_of[:-1]
        if done < 0.1:
            best.score[0] = -np.inf  # or the start, which the search has not yet left, would stay the best
        anneal(1 - slack * (0.7 + 3.5 * done), temperature * _between(0.9, 0.35, done))
        calls += 1
    if stage >= 0:
        anneal(0.4, temperature / 5)
        anneal(0.0, temperature / 5)
    polished = run_over_workers(batch, best.task_of, temperature / 4, length.share(0.12), random)
    return best_of_both(batch, best.task_of, polished)


def _teams_for_the_idle(pricing: Pricing, task_of: Ints, temperature: float, state: RandomState) -> TeamList:
    """The priced teams may leave out the workers who are idle now."""
    idle = pricing.workers[task_of[pricing.workers] == IDLE]
    first_members = np.resize(idle, min(20 * len(idle), pricing.most_samples // 4, 2 * len(pricing.workers)))
    favoured = Prices(pricing.prices.worker - 4 * temperature * (task_of == IDLE), pricing.prices.task)
    return sample_teams(pricing.batch, favoured, first_members, 8 * temperature, -pricing.unit, state)
