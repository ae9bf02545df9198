"""`best`: from GT's equilibrium, through moves of whole teams, to a better equilibrium."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from ..core.assignments import release_short_teams, without_short_teams
from ..core.batch import Batch
from ..core.compiled import Ints
from ..core.revenue import IDLE, MIN_GAIN, potential
from ..core.scenario import Scenario
from ..core.trace import Trace
from .annealing_runs import BEAT_WORKERS, Pace, recombine_teams, shuffle_workers
from .best_response import best_responses
from .differences import best_of_both, with_team_moves
from .greedy import task_priority_greedy
from .prices import Market
from .regions import region_of, split_tasks
from .run import Answer, Run, Watch
from .team_pool import pool_width, teams_of

_WHOLE_UP_TO = 6_000  # workers; a larger scenario is improved region by region
_REGION_WORKERS = 2_400
_SMALL = 150  # workers; below this many short runs beat a few long ones
_BEAT_SECONDS = 0.004
_FRUITLESS_EPOCHS = 100  # a search with time to spare gives up after so many in a row


def search(scenario: Scenario, run: Run) -> Answer:
    batch = scenario.batch
    trace = equilibrium(batch, run.start(), run)
    task_of = trace.state_at(len(trace))
    if not run.starts_from_tpg:  # so that no start leaves the answer below GT's
        greedy = equilibrium(batch, task_priority_greedy(scenario), run)
        task_of = best_of_both(batch, task_of, greedy.state_at(len(greedy)))
    # The closing rounds, and the telling of the moves, cost about what the opening did.
    watch = run.watch.part(0, 1, run.watch.remaining - min(run.watch.elapsed / 2, run.watch.remaining / 5))
    improve = _improve_by_region if batch.worker_count > _WHOLE_UP_TO else _improve
    task_of = improve(scenario, task_of, watch, np.random.default_rng([run.seed, 2]))
    return Answer(carried_on(batch, trace, task_of, run), watch.outcome)


def equilibrium(batch: Batch, trace: Trace, run: Run) -> Trace:
    played = best_responses(batch, trace, lazy=True, shuffle=run.turn_order()).trace
    return release_short_teams(played, batch.reach.min_team)


def carried_on(batch: Batch, trace: Trace, goal: Ints, run: Run) -> Trace:
    """From an equilibrium to the better parts of `goal`, and on to the next equilibrium."""
    moved = with_team_moves(batch, trace, goal)
    return trace if len(moved) == len(trace) else equilibrium(batch, moved, run)


def _improve_by_region(scenario: Scenario, task_of: Ints, watch: Watch, random: np.random.Generator) -> Ints:
    task_of, score = task_of.copy(), potential(scenario.batch, task_of)
    while not watch.expired:
        regions = split_tasks(scenario, task_of, _REGION_WORKERS, random)
        for done, tasks in enumerate(regions):
            if watch.expired:
                break
            region, workers, before = region_of(scenario, task_of, tasks)
            seconds = (
                None
                if watch.time_limit is None
                else min(max(watch.remaining / (len(regions) - done), 1.0), 20)
            )
            after = _improve(
                region, before, replace(watch.part(0, 1, seconds), progress=None), random, effort=0.25
            )
            task_of[workers] = np.where(after == IDLE, IDLE, tasks[after])
            score += potential(region.batch, after) - potential(region.batch, before)
            watch.report(watch.fraction((done + 1) / len(regions)), score)
        if watch.time_limit is None or potential(scenario.batch, task_of) == 0:
            break
    return task_of


def _epochs(workers: int, watch: Watch, effort: float) -> Iterator[tuple[Pace, float]]:
    """Ever longer runs, so that there is a good answer early, each with the share of the work done after it."""
    scale = max(workers / BEAT_WORKERS, 1.0) * effort
    if watch.time_limit is None:
        lengths = [40] * min(3 + workers // 8, 10) if workers <= _SMALL else [40, 240]
        for done, beats in zip(np.cumsum(lengths), lengths, strict=True):
            yield Pace(watch, beats=math.ceil(beats * scale)), done / sum(lengths)
        return
    beat = _BEAT_SECONDS * max(workers, _SMALL) / BEAT_WORKERS
    seconds, longest = 40 * beat, (100 if workers <= _SMALL else 3 * workers) * beat
    while not watch.expired:
        last = watch.remaining < 2.5 * seconds
        yield Pace(watch, seconds=watch.remaining * 0.96 if last else seconds), 1.0
        if last:
            return
        seconds = min(
            4 * seconds, longest, watch.remaining / 2.4 if watch.remaining > 10 * seconds else math.inf
        )


def _improve(
    scenario: Scenario, task_of: Ints, watch: Watch, random: np.random.Generator, effort: float = 1.0
) -> Ints:
    """Two threads anneal side by side, and after each epoch the best parts of their answers are merged."""
    batch = scenario.batch
    if watch.expired or not np.any(batch.seats >= batch.reach.min_team):
        return task_of
    best = without_short_teams(task_of, batch.reach.min_team)
    market, score = Market(batch, best, random), potential(batch, best)
    with ThreadPoolExecutor(1) as second_core:
        # Prices take a while to find. Meanwhile the other core tries single workers' moves, which need none.
        opening = Pace(watch, beats=math.ceil(40 * max(batch.worker_count / BEAT_WORKERS, 1)))
        if watch.time_limit is not None:
            opening = Pace(watch, seconds=min(opening.beats * _BEAT_SECONDS, watch.remaining / 3))
        shuffled = second_core.submit(
            shuffle_workers, batch, best, 0.1 * market.unit, opening, *random.spawn(1)
        )
        market.open(watch.part(0, 1, watch.remaining / 2))
        slack = float(np.clip(1 - score / max(market.estimate, MIN_GAIN), 0.01, 0.08))
        by_workers, by_teams = potential(batch, shuffled.result()), math.inf
        best, fruitless = best_of_both(batch, best, shuffled.result()), 0
        watch.report(watch.fraction(0.15), potential(batch, best))
        for pace, done in _epochs(batch.worker_count, watch, effort):
            if watch.expired or fruitless == _FRUITLESS_EPOCHS:
                break
            market.admit(teams_of(batch, best, pool_width(batch)))
            mine, other = slack * random.uniform((0.7, 1.0), (1.0, 1.3))
            if by_workers > by_teams:  # large teams are too many for any pool
                second = second_core.submit(
                    shuffle_workers, batch, best, 2 * other * market.unit, pace, *random.spawn(1)
                )
            else:
                second = second_core.submit(recombine_teams, market, best, other, pace, *random.spawn(1))
            first = recombine_teams(market, best, mine, pace, *random.spawn(1))
            by_teams = potential(batch, first)
            merged = best_of_both(batch, best, best_of_both(batch, first, second.result()))
            fruitless = fruitless + 1 if np.array_equal(merged, best) else 0
            best = merged
            watch.report(watch.fraction(done), potential(batch, best))
            if done < 1 or watch.remaining > 1:
                market.trade(0.02)
    return best
