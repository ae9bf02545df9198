"""`best`: from GT's equilibrium, through moves of whole teams, to a better equilibrium."""

from dataclasses import replace

import numpy as np

from ..core.assignments import release_short_teams
from ..core.batch import Batch
from ..core.compiled import Ints
from ..core.revenue import IDLE, potential
from ..core.scenario import Scenario
from ..core.trace import Trace
from .best_response import best_responses
from .differences import best_of_both, telling_seconds, with_team_moves
from .greedy import task_priority_greedy
from .improvement import improve
from .regions import region_of, split_tasks
from .run import Answer, Run, Watch

_WHOLE_UP_TO = 6_000  # workers; a larger scenario is improved region by region
_REGION_WORKERS = 2_400


def search(scenario: Scenario, run: Run) -> Answer:
    batch = scenario.batch
    trace = equilibrium(batch, run.start(), run)
    task_of = trace.state_at(len(trace))
    if not run.starts_from_tpg:  # so that no start leaves the answer below GT's
        greedy = equilibrium(batch, task_priority_greedy(scenario), run)
        task_of = best_of_both(batch, task_of, greedy.state_at(len(greedy)))
    # The closing rounds cost about half of what the opening did.
    closing = min(run.watch.elapsed / 2 + telling_seconds(batch), run.watch.remaining / 5)
    watch = run.watch.part(0, 1, run.watch.remaining - closing)
    random = np.random.default_rng([run.seed, 2])
    if batch.worker_count > _WHOLE_UP_TO:
        task_of = _improve_by_region(scenario, task_of, watch, random)
    else:
        task_of = improve(batch, task_of, watch, random)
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
            after = improve(
                region.batch, before, replace(watch.part(0, 1, seconds), progress=None), random, effort=0.25
            )
            task_of[workers] = np.where(after == IDLE, IDLE, tasks[after])
            score += potential(region.batch, after) - potential(region.batch, before)
            watch.report(watch.fraction((done + 1) / len(regions)), score)
        if watch.time_limit is None or potential(scenario.batch, task_of) == 0:
            break
    return task_of
