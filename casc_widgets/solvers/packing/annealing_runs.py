"""One annealing run from hot to cold, of either kind, paced by work or by the clock."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...base.compiled import Ints
from ...base.interrupts import current_meter
from ...core.batch import Batch
from ...core.teams import IDLE, form_teams, without_short_teams
from ..runs.watch import Watch
from .differences import best_of_both
from .prices import Pricing
from .random_numbers import RandomState, new_random_state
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
    return without_short_teams(batch, teams.task_of)


def run_over_teams(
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
    batch = pricing.batch
    state = new_random_state(random)
    trials = _SEATS_TRIED_PER_WORKER * min(batch.worker_count, FULL_CALL_WORKERS) // pool_width(batch)
    temperature = warmth * slack * pricing.unit
    best = BestSeen(task_of.copy(), np.zeros(1), batch.quality.min_gain)

    def anneal(share: float, temperature: float) -> None:
        anneal_teams(pool, pricing.prices, share, temperature, trials, state, packing, best, current_meter())

    stage = -1
    calls = _LEAST_CALLS_PER_STAGE
    for done in length.share(0.88):
        if int(done * _STAGES) > stage and calls >= _LEAST_CALLS_PER_STAGE:
            stage = int(done * _STAGES)
            calls = 0
            present = teams_of(batch, task_of)
            teams = joined(present, pricing.teams, _teams_for_the_idle(pricing, task_of, temperature, state))
            pool = build_pool(batch, teams, pricing.prices, state, 24 * temperature)
            packing = new_packing(batch, pool, present.task)
            task_of = packing.task_of[:-1]
        if done < 0.1:
            best.score[0] = 0.0  # or the start, which the search has not yet left, would stay the best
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
