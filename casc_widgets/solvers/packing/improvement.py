"""How `best` spends its time and its two threads on one batch."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ...base.compiled import Ints
from ...base.interrupts import CutShort
from ...core.batch import Batch
from ...core.scores import potential, standing, team_values, without_incomplete_teams
from ..runs.watch import Submit, Watch, result_of, second_thread
from .annealers import SWAPS, TEAMS, Annealers
from .annealing_runs import FULL_CALL_WORKERS, Length
from .differences import best_of_both

SMALL_UP_TO = 100  # workers

_SHORT_RUN = 40  # calls
_LONG_RUN = 200
_CALL_SECONDS = 0.005
_ROUNDS_WITHOUT_GAIN = 60  # a small scenario with time to spare is left after so many in a row
_RUNS_THAT_AGREE = 6.0  # with no time limit, it is left once so many have ended at the best score
_SMALL_GAP = 0.011  # to the sum of the prices; a wider gap takes more such runs


def improve(
    batch: Batch,
    task_of: Ints,
    watch: Watch,
    random: np.random.Generator,
    effort: float = 1.0,
    both_threads: bool = True,
) -> Ints:
    """An assignment that is at least as good. `effort` scales the work if there is no time limit."""
    if watch.expired or not batch.can_be_staffed.any():
        return task_of
    best = without_incomplete_teams(batch, task_of)
    # The loops end by themselves when `watch` expires. A step that overruns is dropped.
    overrun = watch.with_grace(0.4)
    with suppress(CutShort), second_thread(overrun) as submit, overrun.enforced():
        search = _Rounds(Annealers(batch.for_search, best, random), best, watch, random, submit)
        for done in search.rounds(effort, both_threads):
            best = search.best
            watch.report(watch.fraction(done), standing(batch, best).net_score)
    return best


class _Rounds:
    """Two runs side by side, round after round. The best parts of their answers are merged."""

    def __init__(
        self, annealers: Annealers, start: Ints, watch: Watch, random: np.random.Generator, submit: Submit
    ) -> None:
        self.best = start
        self._annealers = annealers
        self._batch = annealers.batch
        self._watch = watch
        self._random = random
        self._submit = submit
        self._workers = len(annealers.pricing.workers)
        self._reached = dict.fromkeys(annealers.kinds, math.inf)  # the potential after each kind's last run
        self._runs = 0
        self._agreeing = 0
        self._other_kinds_help = SWAPS in annealers.kinds or self._batch.rules.extended

    def rounds(self, effort: float, both_threads: bool) -> Iterator[float]:
        """Yields the share of the work that is done, after each round."""
        if TEAMS in self._reached:
            self._find_prices_and_try_the_other_kinds()
            yield 0.2
        without_gain = 0
        for number, (length, done) in enumerate(self._lengths(effort)):
            before = self.best
            self._play_round(self._kinds_for(number)[: 1 + both_threads], length)
            yield done
            without_gain = without_gain + 1 if np.array_equal(before, self.best) else 0
            if self._watch.expired:
                return
            if self._workers <= SMALL_UP_TO and (without_gain >= _ROUNDS_WITHOUT_GAIN or self._runs_agree()):
                return

    def _runs_agree(self) -> bool:
        """Far below the prices, the optimum may need a poor team, so that more runs miss it."""
        if self._watch.time_limit is not None:
            return False
        pricing = self._annealers.pricing
        gap = 1 - team_values(pricing.batch, self.best).sum() / (pricing.estimate or 1.0)
        needed = _RUNS_THAT_AGREE * max(gap / _SMALL_GAP, 1) ** 2
        if self._agreeing >= self._runs - 2:  # Hardly any run has ended elsewhere.
            needed = min(needed, 1.5 * _RUNS_THAT_AGREE)
        return self._agreeing >= needed

    def _find_prices_and_try_the_other_kinds(self) -> None:
        watch = self._watch
        others = [kind for kind in self._reached if kind != TEAMS]
        calls = math.ceil(_SHORT_RUN * max(self._workers / FULL_CALL_WORKERS, 1) / len(others))
        length = Length(watch, calls)
        if watch.time_limit is not None:
            seconds = calls * _CALL_SECONDS * min(self._workers / FULL_CALL_WORKERS, 1)
            length = Length(watch, seconds=min(seconds, watch.remaining / 2 / len(others)))
        run = self._annealers.run
        trials = [self._submit(run, kind, self.best, length, *self._random.spawn(1)) for kind in others]
        self._annealers.find_prices(watch.part(0, 0, watch.remaining / 2))
        for kind, trial in zip(others, trials, strict=True):
            self._take(kind, result_of(trial, watch))

    def _kinds_for(self, number: int) -> list[str]:
        """The kind that did best. At first, the second thread may try another."""
        kinds = self._annealers.kinds
        leader = max(kinds, key=self._reached.__getitem__)
        if self._workers <= SMALL_UP_TO:  # Runs are many, and their luck says little about their kind.
            return [kinds[0], kinds[number % len(kinds)] if self._other_kinds_help else kinds[0]]
        return [leader, kinds[number % len(kinds)] if number < 2 and leader != TEAMS else leader]

    def _play_round(self, kinds: list[str], length: Length) -> None:
        if TEAMS in kinds:
            self._annealers.add_teams_of(self.best, sample=length.seconds > 2)
        run = self._annealers.run
        cooler, warmer = self._random.uniform((0.5, 1.0), (1.0, 1.5 + (self._workers <= SMALL_UP_TO)))
        second = [
            self._submit(run, kind, self.best, length, *self._random.spawn(1), warmer) for kind in kinds[1:]
        ]
        self._take(kinds[0], run(kinds[0], self.best, length, self._random.spawn(1)[0], cooler))
        for found in second:
            self._take(kinds[1], result_of(found, self._watch), keep_higher=kinds[0] == kinds[1])

    def _take(self, kind: str, found: Ints, keep_higher: bool = False) -> None:
        reached = potential(self._batch, found)
        self._reached[kind] = max(reached, self._reached[kind]) if keep_higher else reached
        before = self.best
        self.best = best_of_both(self._batch, before, found)
        if not np.array_equal(before, self.best):
            self._agreeing = 0
        self._runs += 1
        self._agreeing += reached >= potential(self._batch, self.best) - self._batch.quality.min_gain

    def _lengths(self, effort: float) -> Iterator[tuple[Length, float]]:
        """Ever longer runs, for a good answer early, each with the share of the work done after it."""
        watch = self._watch
        workers = self._workers
        if watch.time_limit is None:
            scale = (
                math.sqrt(max(workers / FULL_CALL_WORKERS, 1.0)) * effort
            )  # a call grows with the pool too
            calls = [_SHORT_RUN] + [_LONG_RUN] * math.ceil(FULL_CALL_WORKERS / 2 / workers)
            if workers <= SMALL_UP_TO:
                calls = [_SHORT_RUN] * (1 + workers // 2)
            for count, done in zip(calls, np.cumsum(calls) / sum(calls), strict=True):
                yield Length(watch, math.ceil(count * scale)), 0.2 + 0.8 * done
            return
        call_seconds = _CALL_SECONDS * workers / FULL_CALL_WORKERS
        seconds = _SHORT_RUN * call_seconds
        longest = max(5 * workers * call_seconds, seconds) if workers > SMALL_UP_TO else 2 * seconds
        while watch.remaining > min(4 * seconds, 1.5 * longest):
            yield Length(watch, seconds=seconds), 0.0
            seconds = min(4 * seconds, longest)
        if not watch.expired:
            yield Length(watch, seconds=0.95 * watch.remaining), 1.0
