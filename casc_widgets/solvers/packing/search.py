"""`best`: from GT's equilibrium, through moves of whole teams, to a better equilibrium."""

from contextlib import suppress

import numpy as np

from ...base.compiled import Ints
from ...base.interrupts import CutShort
from ...core.batch import Batch
from ...core.scenario import Scenario
from ...core.scores import potential, standing
from ...core.trace import Step, StepKind, Trace
from ..crews.musts import fewest_unmet
from ..crews.start import start_for
from ..paper.best_response import best_responses, with_complete_teams
from ..runs.run import FINISHED, Answer, Run
from ..runs.watch import Watch
from .differences import best_of_both, seconds_for_small_steps, with_team_moves
from .improvement import improve
from .regions import improve_by_region
from .travel import with_least_travel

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
        watch.report(0.0, standing(batch, task_of).net_score)
        scoring_seconds = watch.elapsed - began
        if not run.starts_from_tpg:  # so that no start leaves the answer below GT's
            greedy = start_for(scenario, "tpg", run.seed, watch.silent()).trace
            greedy = _equilibrium(batch, greedy, run, watch.silent()).trace
            task_of = best_of_both(batch, task_of, greedy.state_at(len(greedy)))
        # The closing rounds cost about half of what the first equilibrium did.
        closing = min(run.watch.elapsed / 2 + seconds_for_small_steps(batch), watch.remaining / 5)
        closing = max(closing, min(_SCORINGS_TO_CLOSE * scoring_seconds, watch.remaining / 2))
        searching = watch.part(0, 0.95, watch.remaining - closing)
        random = np.random.default_rng([run.seed, 2])
        task_of = fewest_unmet(
            batch, scenario.task_places, task_of, searching.part(0, 0, searching.remaining / 2)
        )
        if batch.worker_count > WHOLE_UP_TO:
            task_of = improve_by_region(batch, scenario.task_places, task_of, searching, random)
        else:
            task_of = improve(batch, task_of, searching, random)
        stopped = searching.outcome
        last = carried_on(scenario, trace, task_of, run, watch.part(0.95, 1))
        return Answer(last.trace, stopped if last.stopped == FINISHED else last.stopped)
    return Answer(trace, watch.cause)


def carried_on(scenario: Scenario, trace: Trace, goal: Ints, run: Run, watch: Watch) -> Answer:
    """From an equilibrium to the better parts of `goal`, and on to an equilibrium with the least travel."""
    batch = scenario.batch
    answer = Answer(trace)
    with suppress(CutShort), watch.with_grace().enforced():
        moved = with_team_moves(batch, trace, goal, watch)
        if len(moved) > len(trace):
            answer = _equilibrium(batch, moved, run, watch)
        # At other tasks the teams are in reach of other workers, who may then want to move.
        while answer.stopped == FINISHED:
            moved = _with_shorter_trips(scenario, answer.trace)
            if moved is answer.trace:
                return answer
            settled = _equilibrium(batch, moved, run, watch)
            if settled.stopped != FINISHED:
                break
            answer = settled
    return Answer(answer.trace, watch.cause)


def _with_shorter_trips(scenario: Scenario, trace: Trace) -> Trace:
    before = trace.state_at(len(trace))
    after = with_least_travel(scenario, before)
    if after is before:
        return trace
    movers = np.flatnonzero(after != before)
    reached = trace.potential[-1]
    if scenario.batch.rules.extended:
        reached = potential(scenario.batch, after)
    return trace.with_step(
        Step(StepKind.SHORTER_TRIPS, potential=reached), movers, before[movers], after[movers]
    )


def _equilibrium(batch: Batch, trace: Trace, run: Run, watch: Watch) -> Answer:
    played = best_responses(batch, trace, watch, lub=True, shuffle=run.turn_order(), finish_if_quick=True)
    return with_complete_teams(batch, played, watch, run.turn_order())
