"""How `best` spends its time and its two threads on one batch."""

import math
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from ..core.assignments import without_short_teams
from ..core.batch import Batch
from ..core.compiled import Ints
from ..core.revenue import potential
from .annealing_runs import BEAT_WORKERS, Pace, recombine_teams, shuffle_workers
from .differences import best_of_both
from .milp import pack_teams
from .prices import Market
from .run import Watch
from .team_listing import teams_within
from .team_pool import build_pool, pool_width, teams_of

_SMALL = 100  # workers
_SHORT_RUN, _LONG_RUN = 40, 200  # beats
_BEAT_SECONDS = 0.005
_FRUITLESS_RUNS = 100  # a small scenario with time to spare is left after so many in a row
_MILP_TEAMS, _MILP_NODES = 800, 500
_LISTED, _LISTING_EFFORT = 4_000, 20_000


def improve(
    batch: Batch, task_of: Ints, watch: Watch, random: np.random.Generator, effort: float = 1.0
) -> Ints:
    """An assignment that is at least as good. `effort` scales the work if there is no time limit."""
    if watch.expired or not np.any(batch.seats >= batch.reach.min_team):
        return task_of
    task_of = without_short_teams(task_of, batch.reach.min_team)
    market = Market(batch, task_of, random)
    with ThreadPoolExecutor(1) as second_core:
        if len(market.founders) <= _SMALL:
            return _improve_small(market, task_of, watch, random, second_core)
        return _improve_large(market, task_of, watch, random, second_core, effort)


def _improve_small(
    market: Market, best: Ints, watch: Watch, random: np.random.Generator, second_core: Executor
) -> Ints:
    """Short and varied runs, beside a MILP over the best teams. Each finds optima that the other misses."""
    batch = market.batch
    market.open(watch.part(0, 1, watch.remaining / 2))
    market.admit(market.sample(0.1, tries=100))
    market.settle(0.01)
    # Sampling grows teams greedily, and would miss some that the optimum needs.
    listed, _ = teams_within(
        batch,
        market.prices,
        market.unit,
        watch,
        room=_LISTED,
        width=pool_width(batch),
        effort=_LISTING_EFFORT,
    )
    market.admit(listed)
    market.settle(0.005)
    teams = build_pool(batch, market.found, market.prices, market.dice, 0.0).at_every_site()
    teams = teams.select(np.argsort(-teams.surplus(market.prices), kind="stable")[:_MILP_TEAMS])
    packed = second_core.submit(pack_teams, batch, teams, best, watch, _MILP_NODES)
    planned = 1 + len(market.founders) // 8 if watch.time_limit is None else math.inf
    quiet = replace(watch, progress=None)
    second = second_core.submit(_short_runs, market, best, planned - 1, quiet, random.spawn(1)[0])
    first = _short_runs(market, best, planned + 1, watch, random)
    return best_of_both(batch, best_of_both(batch, first, second.result()), packed.result()[0])


def _short_runs(
    market: Market, best: Ints, planned: float, watch: Watch, random: np.random.Generator
) -> Ints:
    batch = market.batch
    slack, runs, fruitless = market.slack(potential(batch, best)), 0, 0
    while runs < planned and fruitless < _FRUITLESS_RUNS and not watch.expired:
        looser, warmth = random.uniform((0.4, 1.2), (1.2, 2.2))
        found = recombine_teams(market, best, slack * looser, Pace(watch, _SHORT_RUN), random, warmth)
        merged = best_of_both(batch, best, found)
        best, runs, fruitless = merged, runs + 1, fruitless + 1 if np.array_equal(merged, best) else 0
        watch.report(watch.fraction(runs / planned), potential(batch, best))
    return best


def _improve_large(
    market: Market,
    best: Ints,
    watch: Watch,
    random: np.random.Generator,
    second_core: Executor,
    effort: float,
) -> Ints:
    """Two runs side by side in each epoch, after which the best parts of their answers are merged."""
    batch, score = market.batch, potential(market.batch, best)
    # Prices take a while to find. Meanwhile the other core tries single workers' moves, which need none.
    opening = Pace(watch, beats=math.ceil(_SHORT_RUN * max(batch.worker_count / BEAT_WORKERS, 1)))
    if watch.time_limit is not None:
        opening = Pace(watch, seconds=min(opening.beats * _BEAT_SECONDS, watch.remaining / 2))
    shuffled = second_core.submit(shuffle_workers, batch, best, 0.1 * market.unit, opening, *random.spawn(1))
    market.open(watch.part(0, 1, watch.remaining / 2))
    slack, by_workers, by_teams = market.slack(score), potential(batch, shuffled.result()), math.inf
    best = best_of_both(batch, best, shuffled.result())
    watch.report(watch.fraction(0.2), potential(batch, best))
    for pace, done in _epochs(batch.worker_count, watch, effort):
        market.admit(teams_of(batch, best, pool_width(batch)))
        if pace.seconds > 2:
            market.trade(0.02)
        cooler, warmer = slack * random.uniform((0.7, 1.0), (1.0, 1.3))
        if by_workers > by_teams:  # large teams are too many for any pool
            second = second_core.submit(
                shuffle_workers, batch, best, 2 * warmer * market.unit, pace, *random.spawn(1)
            )
        else:
            second = second_core.submit(recombine_teams, market, best, warmer, pace, random.spawn(1)[0])
        first = recombine_teams(market, best, cooler, pace, random.spawn(1)[0])
        by_teams = potential(batch, first)
        best = best_of_both(batch, best, best_of_both(batch, first, second.result()))
        watch.report(watch.fraction(done), potential(batch, best))
        if watch.expired:
            break
    return best


def _epochs(workers: int, watch: Watch, effort: float) -> Iterator[tuple[Pace, float]]:
    """Ever longer runs, for a good answer early, each with the share of the work done after it."""
    if watch.time_limit is None:
        scale = math.sqrt(max(workers / BEAT_WORKERS, 1.0)) * effort  # a beat grows with the pool too
        yield Pace(watch, beats=math.ceil(_SHORT_RUN * scale)), 0.35
        yield Pace(watch, beats=math.ceil(_LONG_RUN * scale)), 1.0
        return
    beat = _BEAT_SECONDS * workers / BEAT_WORKERS
    seconds = _SHORT_RUN * beat
    while watch.remaining > 2.5 * seconds:
        yield Pace(watch, seconds=seconds), 0.0
        seconds = min(3 * seconds, 2 * workers * beat)
    if not watch.expired:
        yield Pace(watch, seconds=0.95 * watch.remaining), 1.0
