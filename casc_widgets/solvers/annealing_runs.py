"""One annealing run from hot to cold, of either kind, paced by work or by the clock."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..core.assignments import without_short_teams
from ..core.batch import Batch
from ..core.compiled import Ints
from ..core.revenue import IDLE, form_teams
from .chance import Dice, new_dice
from .differences import best_of_both
from .prices import Market
from .run import Watch
from .team_annealing import Record, anneal_teams, new_packing
from .team_pool import Found, Prices, build_pool, joined, pool_width, sample_teams, teams_of
from .worker_annealing import anneal_workers

# A beat is one call of a kernel, and takes about 5 ms at this many workers or more.
BEAT_WORKERS = 1_000
_SEATS_TRIED_PER_WORKER = 1000
_TRIALS_PER_WORKER = 60
_STAGES = 10
_LEAST_BEATS_PER_STAGE = 12


@dataclass(frozen=True)
class Pace:
    """How long a run lasts: some beats, or else some seconds."""

    watch: Watch
    beats: int = 0
    seconds: float = 0.0

    def share(self, share: float) -> "Pace":
        return replace(self, beats=int(np.ceil(self.beats * share)), seconds=self.seconds * share)

    def __iter__(self) -> Iterator[float]:
        """The share of the run that is done, at each beat."""
        began, beat, done = self.watch.elapsed, 0, 0.0
        while done < 1 and not self.watch.expired:
            yield done
            beat += 1
            done = beat / self.beats if self.beats else (self.watch.elapsed - began) / max(self.seconds, 1e-9)


def _between(start: float, end: float, done: float) -> float:
    return start * (end / start) ** done


def shuffle_workers(
    batch: Batch, task_of: Ints, heat: float, pace: Pace, random: np.random.Generator
) -> Ints:
    """Anneal over single workers, from the temperature `heat`."""
    teams, dice = form_teams(batch, task_of), new_dice(random)
    trials = _TRIALS_PER_WORKER * min(batch.worker_count, BEAT_WORKERS)
    for done in pace:
        anneal_workers(batch.reach, batch.quality, teams, _between(heat, heat / 12, done), trials, dice)
    anneal_workers(batch.reach, batch.quality, teams, 0.0, trials, dice)
    return without_short_teams(teams.task_of, batch.reach.min_team)


def _fillers(market: Market, task_of: Ints, heat: float, dice: Dice) -> Found:
    """Teams for the idle, whom the market's own teams may leave out."""
    idle = market.founders[task_of[market.founders] == IDLE]
    founders = np.resize(idle, min(20 * len(idle), market.most_founders // 4, 2 * len(market.founders)))
    favoured = Prices(market.prices.worker - 4 * heat * (task_of == IDLE), market.prices.task)
    return sample_teams(market.batch, favoured, founders, 8 * heat, -market.unit, dice)


def recombine_teams(
    market: Market, task_of: Ints, slack: float, pace: Pace, random: np.random.Generator, warmth: float = 1.0
) -> Ints:
    """Anneal over the market's teams, then briefly over workers.

    `slack` is the share of the score that may be left to gain. It sets the scale of the refund and, with
    `warmth`, of the temperature.
    """
    batch, prices, dice = market.batch, market.prices, new_dice(random)
    trials = _SEATS_TRIED_PER_WORKER * min(batch.worker_count, BEAT_WORKERS) // pool_width(batch)
    heat, stage, beats = warmth * slack * market.unit, -1, _LEAST_BEATS_PER_STAGE
    record = Record(task_of.copy(), np.zeros(1))
    for done in pace.share(0.88):
        if int(done * _STAGES) > stage and beats >= _LEAST_BEATS_PER_STAGE:
            stage, beats, present = int(done * _STAGES), 0, teams_of(batch, task_of, pool_width(batch))
            teams = joined(present, market.found, _fillers(market, task_of, heat, dice))
            pool = build_pool(batch, teams, prices, dice, 24 * heat)
            packing = new_packing(batch, pool, present.task)
            task_of, scratch = (
                packing.task_of[:-1],
                (np.empty((2, len(pool.worth))), np.zeros_like(packing.team_at)),
            )
        if done < 0.1:
            record.score[0] = 0.0  # or the start, not yet melted, would hold the record
        refund = 1 - slack * (0.7 + 3.5 * done)
        anneal_teams(
            pool, prices, refund, heat * _between(0.9, 0.35, done), trials, dice, packing, record, *scratch
        )
        beats += 1
    if stage >= 0:
        for refund in (0.4, 0.0):
            anneal_teams(pool, prices, refund, heat / 5, trials, dice, packing, record, *scratch)
    polished = shuffle_workers(batch, record.task_of, heat / 4, pace.share(0.12), random)
    return best_of_both(batch, record.task_of, polished)
