"""The three kinds of move that `best` anneals over, and which of them suit a batch."""

from contextlib import suppress

import numpy as np

from ...base.compiled import Ints
from ...base.interrupts import CutShort
from ...core.batch import Batch
from ...core.teams import IDLE
from ..runs.watch import Watch
from .annealing_runs import Length, run_over_swaps, run_over_teams, run_over_workers
from .bond_table import MOST_WORKERS, bond_table
from .differences import best_of_both
from .prices import Pricing, with_moderate_weights
from .team_list import pool_width, teams_of
from .team_search import first_steps, teams_within

TEAMS = "teams"
WORKERS = "workers"
SWAPS = "swaps"

_LARGEST_PRICED_TEAM = 9  # If every team must be larger and swaps suit, no pool is worth its time.
_LEAST_REACH = 0.25  # the share of the teams that a worker can reach, from which swaps are tried
_SHARE_AFTER_SWAPS = 0.04  # of a run: moves of single workers, which can change a team's size
_SOFTNESSES = (0.009, 0.006, 0.004, 0.003)  # of the rounds that follow the rough prices
_LISTING_STEPS = 5_000_000  # Where it is no more work than this to begin, the best teams are listed in full.
_LISTING_EFFORT = 20_000
_LISTED_TEAMS = 4_000
_LISTED_PER_WORKER = 40


class Annealers:
    """Both threads may call `run` at once."""

    def __init__(self, batch: Batch, task_of: Ints, random: np.random.Generator) -> None:
        self.batch = batch
        self.pricing = Pricing(with_moderate_weights(batch), task_of, random)
        self.kinds = _kinds_that_suit(batch, task_of)
        self._bonds = (
            bond_table(batch).astype(np.float32) if SWAPS in self.kinds else np.empty((0, 0), np.float32)
        )

    def find_prices(self, watch: Watch) -> None:
        """`TEAMS` needs them, and a pool of the teams that they favour."""
        pricing = self.pricing
        priced = pricing.batch
        pricing.find_rough_prices(watch.part(0, 0, 0.7 * watch.remaining))
        with suppress(CutShort), watch.enforced():
            for softness in _SOFTNESSES:
                if watch.expired:
                    return
                pricing.run_round(softness, sweeps=45)
            if first_steps(priced, np.flatnonzero(priced.can_be_staffed)) > _LISTING_STEPS:
                return
            # Sampling grows teams greedily, and would miss some that the optimum needs.
            room = max(_LISTED_TEAMS, _LISTED_PER_WORKER * len(pricing.workers))
            gap = max(3 * pricing.spread, pricing.unit * (room == _LISTED_TEAMS))
            width = pool_width(priced)
            listed, _ = teams_within(
                priced, pricing.prices, gap, watch, room=room, width=width, effort=_LISTING_EFFORT
            )
            pricing.add_teams(listed)
            pricing.correct_prices(_SOFTNESSES[-1], sweeps=45)

    def add_teams_of(self, task_of: Ints, sample: bool) -> None:
        self.pricing.add_teams(teams_of(self.pricing.batch, task_of))
        if sample:
            self.pricing.run_round(_SOFTNESSES[-1])

    def run(
        self,
        kind: str,
        task_of: Ints,
        length: Length,
        random: np.random.Generator,
        warmth: float = 1.0,
    ) -> Ints:
        """One run from hot to cold. It may end below its start. `warmth` varies the runs."""
        batch = self.batch
        unit = self.pricing.unit
        if kind == TEAMS:
            return run_over_teams(batch, self.pricing, task_of, length, random, warmth)
        if kind == WORKERS:  # Rules close many moves, and it takes more heat to get round them.
            temperature = warmth * unit * (0.4 if batch.rules.extended else 0.1)
            return run_over_workers(batch, task_of, temperature, length, random)
        swapped = run_over_swaps(batch, self._bonds, task_of, length.share(1 - _SHARE_AFTER_SWAPS), random)
        resized = run_over_workers(batch, swapped, 0.01 * unit, length.share(_SHARE_AFTER_SWAPS), random)
        return best_of_both(batch, swapped, resized)


def _kinds_that_suit(batch: Batch, task_of: Ints) -> tuple[str, ...]:
    staffed = np.unique(task_of[task_of != IDLE])
    reach = batch.candidate_counts[staffed].sum() / max(len(staffed) * batch.worker_count, 1)
    if batch.worker_count > MOST_WORKERS or reach < _LEAST_REACH:
        return (TEAMS, WORKERS)
    usable = batch.can_be_staffed
    if batch.rules.min_team[usable].min() <= _LARGEST_PRICED_TEAM:
        return (TEAMS, SWAPS, WORKERS)
    return (SWAPS,) if np.array_equal(batch.seats[usable], batch.rules.min_team[usable]) else (SWAPS, WORKERS)
