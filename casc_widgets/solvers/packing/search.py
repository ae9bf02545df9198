"""`best`: from GT's equilibrium, through moves of whole teams, to a better equilibrium."""

from contextlib import suppress

import numpy as np

from ...base.compiled import Ints
from ...base.interrupts import CutShort
from ...core.assignments import release_short_teams
from ...core.batch import Batch
from ...core.scenario import Scenario
from ...core.teams import potential
from ...core.trace import Trace
from ..paper.best_response import best_responses
from ..paper.starts import greedy_teams
from ..runs.run import FINISHED, Answer, Run
from ..runs.watch import Watch
from .differences import best_of_both, seconds_for_small_steps, with_team_moves
from .improvement import improve
from .regions import improve_by_region

WHOLE_UP_TO = 6_000  # workers; a larger scenario is improved region by region

_SCORINGS_TO_CLOSE = 30  # about how often an assignment is scored after the search has ended


def search(scenario: Scenario, run: Run) -> Answer:
    start, first = first_equilibrium(scenario, run, run.watch.part(0, 0.1))
    if first.stopped != FINISHED:
        return first
    best = improved(scenario, first.trace, run, run.watch.part(0.1, 1))
    return best._replace(stopped=start.stopped) if best.stopped == FINISHED else best


def first_equilibrium(scenario: Scenario, run: Run, watch: Watch) -> tuple[Answer, Answer]:
    """The run's start, and GT from there. If time is short, the start is cut off, so that GT has some too."""
    start = run.start(watch.part(0, 0.6, 0.75 * watch.remaining))
    return start, _equilibrium(scenario.batch, start.trace, run, watch.part(0.6, 1))


def improved(scenario: Scenario, trace: Trace, run: Run, watch: Watch) -> Answer:
    """From an equilibrium to a better one."""
    batch = scenario.batch
    with suppress(CutShort), watch.with_grace().enforced():
        task_of = trace.state_at(len(trace))
        began = watch.elapsed
        watch.report(0.0, potential(batch, task_of))
        scoring_seconds = watch.elapsed - began
        if not run.starts_from_tpg:  # so that no start leaves the answer below GT's
            greedy = greedy_teams(scenario, run.seed, watch.silent()).trace
            greedy = _equilibrium(batch, greedy, run, watch.silent()).trace
            task_of = best_of_both(batch, task_of, greedy.state_at(len(greedy)))
        # The closing rounds cost about half of what the first equilibrium did.
        closing = min(run.watch.elapsed / 2 + seconds_for_small_steps(batch), watch.remaining / 5)
        closing = max(closing, min(_SCORINGS_TO_CLOSE * scoring_seconds, watch.remaining / 2))
        searching = watch.part(0, 0.95, watch.remaining - closing)
        random = np.random.default_rng([run.seed, 2])
        if batch.worker_count > WHOLE_UP_TO:
            task_of = improve_by_region(batch, scenario.task_places, task_of, searching, random)
        else:
            task_of = improve(batch, task_of, searching, random)
        stopped = searching.outcome
        last = carried_on(batch, trace, task_of, run, watch.part(0.95, 1))
        return Answer(last.trace, stopped if last.stopped == FINISHED else last.stopped)
    return Answer(trace, watch.cause)


def carried_on(batch: Batch, trace: Trace, goal: Ints, run: Run, watch: Watch) -> Answer:
    """From an equilibrium to the better parts of `goal`, and on to the next equilibrium."""
    with suppress(CutShort), watch.with_grace().enforced():
        moved = with_team_moves(batch, trace, goal, watch)
        return Answer(trace) if len(moved) == len(trace) else _equilibrium(batch, moved, run, watch)
    return Answer(trace, watch.cause)


def _equilibrium(batch: Batch, trace: Trace, run: Run, watch: Watch) -> Answer:
    played = best_responses(batch, trace, watch, lub=True, shuffle=run.turn_order(), finish_if_quick=True)
    return Answer(release_short_teams(batch, played.trace), played.stopped)
