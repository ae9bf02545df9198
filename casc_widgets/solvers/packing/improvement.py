"""How `best` spends its time and its two threads on one batch."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ...base.compiled import Ints
from ...base.interrupts import CutShort
from ...core.batch import Batch
from ...core.teams import potential, without_short_teams
from ..runs.watch import Submit, Watch, result_of, second_thread
from .annealing_runs import FULL_CALL_WORKERS, Length, run_over_teams, run_over_workers
from .differences import best_of_both
from .milp import pack_teams
from .prices import Pricing
from .team_list import pool_width, teams_of
from .team_pool import build_pool
from .team_search import teams_within

SMALL_UP_TO = 100  # workers

_SHORT_RUN = 40  # calls
_LONG_RUN = 200
_CALL_SECONDS = 0.005
_RUNS_WITHOUT_GAIN = 100  # a small scenario with time to spare is left after so many in a row
_MILP_TEAMS = 800
_MILP_NODES = 500
_LISTED_TEAMS = 4_000
_LISTING_EFFORT = 20_000


def improve(
    batch: Batch, task_of: Ints, watch: Watch, random: np.random.Generator, effort: float = 1.0
) -> Ints:
    """An assignment that is at least as good. `effort` scales the work if there is no time limit."""
    if watch.expired or not batch.can_be_staffed.any():
        return task_of
    best = without_short_teams(batch, task_of)
    # The loops end by themselves when `watch` expires. A step that overruns is dropped.
    overrun = watch.with_grace(0.4)
    with suppress(CutShort), second_thread(overrun) as submit, overrun.enforced():
        pricing = Pricing(batch.for_search, best, random)
        if len(pricing.workers) <= SMALL_UP_TO:
            improvements = _improve_small(pricing, best, watch, random, submit)
        else:
            improvements = _improve_large(pricing, best, watch, random, submit, effort)
        for better, done in improvements:
            best = better
            watch.report(watch.fraction(done), potential(batch, best))
    return best


def _improve_small(
    pricing: Pricing, start: Ints, watch: Watch, random: np.random.Generator, submit: Submit
) -> Iterator[tuple[Ints, float]]:
    """Short and varied runs, beside a MILP over the best teams. Each finds optima that the other misses.

    Yields ever better assignments, each with the share of the work that is done.
    """
    batch = pricing.batch
    pricing.find_rough_prices(watch.part(0, 0, watch.remaining / 2))
    pricing.add_teams(pricing.sample_teams(0.1, tries=100))
    pricing.correct_prices(0.01)
    # Sampling grows teams greedily, and would miss some that the optimum needs.
    listed, _ = teams_within(
        batch,
        pricing.prices,
        pricing.unit,
        watch,
        room=_LISTED_TEAMS,
        width=pool_width(batch),
        effort=_LISTING_EFFORT,
    )
    pricing.add_teams(listed)
    pricing.correct_prices(0.005)
    teams = build_pool(batch, pricing.teams, pricing.prices, pricing.state, 0.0).at_every_task()
    teams = teams.select(np.argsort(-teams.surplus(pricing.prices), kind="stable")[:_MILP_TEAMS])
    packed = submit(pack_teams, batch, teams, start, watch.silent(), _MILP_NODES)
    planned = 1 + len(pricing.workers) // 8 if watch.time_limit is None else math.inf
    second = submit(_last_of, _short_runs(pricing, start, planned - 1, watch, random.spawn(1)[0]), start)
    best = start
    for best, done in _short_runs(pricing, start, planned + 1, watch, random):
        yield best, done
    best = best_of_both(batch, best, result_of(second, watch))
    yield best_of_both(batch, best, packed.result()[0]), 1.0


def _last_of(runs: Iterator[tuple[Ints, float]], best: Ints) -> Ints:
    with suppress(CutShort):
        for better, _ in runs:
            best = better
    return best


def _short_runs(
    pricing: Pricing, best: Ints, planned: float, watch: Watch, random: np.random.Generator
) -> Iterator[tuple[Ints, float]]:
    slack = pricing.slack(potential(pricing.batch, best))
    runs = without_gain = 0
    while runs < planned and without_gain < _RUNS_WITHOUT_GAIN and not watch.expired:
        looser, warmth = random.uniform((0.4, 1.2), (1.2, 2.2))
        found = run_over_teams(pricing, best, slack * looser, Length(watch, _SHORT_RUN), random, warmth)
        merged = best_of_both(pricing.batch, best, found)
        without_gain = without_gain + 1 if np.array_equal(merged, best) else 0
        best = merged
        runs += 1
        yield best, runs / planned


def _improve_large(
    pricing: Pricing, best: Ints, watch: Watch, random: np.random.Generator, submit: Submit, effort: float
) -> Iterator[tuple[Ints, float]]:
    """Two runs side by side, again and again. After each pair, the best parts of their answers are merged."""
    batch = pricing.batch
    score = potential(batch, best)
    # Prices take a while to find. Meanwhile the other thread tries single workers' moves, which need none.
    calls = math.ceil(_SHORT_RUN * max(batch.worker_count / FULL_CALL_WORKERS, 1))
    length = Length(watch, calls)
    if watch.time_limit is not None:
        length = Length(watch, seconds=min(calls * _CALL_SECONDS, watch.remaining / 2))
    second = submit(run_over_workers, batch, best, 0.1 * pricing.unit, length, *random.spawn(1))
    pricing.find_rough_prices(watch.part(0, 0, watch.remaining / 2))
    slack = pricing.slack(score)
    score_by_workers = potential(batch, result_of(second, watch))
    score_by_teams = math.inf
    best = best_of_both(batch, best, second.result())
    yield best, 0.2
    for length, done in _run_lengths(batch.worker_count, watch, effort):
        pricing.add_teams(teams_of(batch, best))
        if length.seconds > 2:
            pricing.run_round(0.02)
        cooler, warmer = slack * random.uniform((0.7, 1.0), (1.0, 1.3))
        if score_by_workers > score_by_teams:  # large teams are too many for any pool
            second = submit(
                run_over_workers, batch, best, 2 * warmer * pricing.unit, length, *random.spawn(1)
            )
        else:
            second = submit(run_over_teams, pricing, best, warmer, length, *random.spawn(1))
        first = run_over_teams(pricing, best, cooler, length, random.spawn(1)[0])
        score_by_teams = potential(batch, first)
        best = best_of_both(batch, best, best_of_both(batch, first, result_of(second, watch)))
        yield best, done
        if watch.expired:
            break


def _run_lengths(workers: int, watch: Watch, effort: float) -> Iterator[tuple[Length, float]]:
    """Ever longer runs, for a good answer early, each with the share of the work done after it."""
    if watch.time_limit is None:
        scale = math.sqrt(max(workers / FULL_CALL_WORKERS, 1.0)) * effort  # a call grows with the pool too
        yield Length(watch, math.ceil(_SHORT_RUN * scale)), 0.35
        yield Length(watch, math.ceil(_LONG_RUN * scale)), 1.0
        return
    call_seconds = _CALL_SECONDS * workers / FULL_CALL_WORKERS
    seconds = _SHORT_RUN * call_seconds
    while watch.remaining > 2.5 * seconds:
        yield Length(watch, seconds=seconds), 0.0
        seconds = min(3 * seconds, 2 * workers * call_seconds)
    if not watch.expired:
        yield Length(watch, seconds=0.95 * watch.remaining), 1.0
