"""The assignments that are made in one go, and the starts from which GT, `best` and `exact` go on."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeAlias

import numpy as np

from ...base.compiled import Ints
from ...base.interrupts import CutShort
from ...core.assignments import Assignment, checked_assignment, read_assignment, start_trace
from ...core.result import Result
from ...core.scenario import Scenario
from ...core.scores import potential, team_scores, without_incomplete_teams
from ...core.teams import IDLE, add_workers, empty_teams, nobody_assigned
from ...core.trace import Step, StepKind, Trace
from ..runs.run import FINISHED, Answer
from ..runs.watch import Watch
from .baselines import assign_by_maximum_flow, deal_at_random
from .greedy import task_priority_greedy

Start: TypeAlias = str | Result | Trace | Assignment


def random_teams(scenario: Scenario, seed: int, watch: Watch) -> Answer:
    return _in_one_go(scenario, lambda task_of: deal_at_random(scenario.batch, task_of, seed), watch)


def flow_teams(scenario: Scenario, seed: int, watch: Watch) -> Answer:
    return _in_one_go(scenario, lambda task_of: assign_by_maximum_flow(scenario.batch, task_of), watch)


def greedy_teams(scenario: Scenario, seed: int, watch: Watch) -> Answer:
    """TPG's teams. If TPG is cut short, the other tasks get random teams, since GT cannot open a task."""
    trace, stopped, _ = task_priority_greedy(scenario, watch.with_grace(0.2))
    if stopped == FINISHED:
        return Answer(trace)
    before = trace.state_at(len(trace))
    dealt = before.copy()
    with suppress(CutShort), watch.with_grace(0.6).enforced():
        deal_at_random(scenario.batch, dealt, seed)
    added, gain, _ = _scored_in_time(scenario, np.where(before == IDLE, dealt, IDLE), watch)
    workers = np.flatnonzero(added != IDLE)
    if len(workers):
        step = Step(StepKind.TEAM_MOVE, potential=trace.potential[-1] + gain)
        trace = trace.with_step(step, workers, IDLE, added[workers])
    return Answer(trace, stopped)


STARTS = {"tpg": greedy_teams, "random": random_teams, "mflow": flow_teams}


def starting_point(scenario: Scenario, start: Start, seed: int, watch: Watch) -> Answer:
    if isinstance(start, str):
        return STARTS[start](scenario, seed, watch)
    if isinstance(start, Result):
        start = start.trace
    if not isinstance(start, Trace):
        return Answer(start_trace(scenario, read_assignment(scenario, start)))
    if start.worker_ids.equals(scenario.workers["id"]) and start.task_ids.equals(scenario.tasks["id"]):
        task_of = start.state_at(len(start))
        workers = np.flatnonzero(task_of != IDLE)
        checked_assignment(scenario, workers, task_of[workers])
        if np.isclose(
            potential(scenario.batch, task_of),
            start.potential[-1],
            rtol=1e-12 if scenario.batch.rules.extended else 1e-9,
            atol=0,
        ):
            return Answer(start)
    # The history belongs to another scenario, so only where it ended carries over.
    return Answer(start_trace(scenario, read_assignment(scenario, start.assignment_at(len(start)))))


def _in_one_go(scenario: Scenario, assign: Callable[[Ints], None], watch: Watch) -> Answer:
    task_of = nobody_assigned(scenario.batch)
    assigned_all = False
    with suppress(CutShort), watch.with_grace(0.2).enforced():
        assign(task_of)
        assigned_all = True
    task_of, score, scored_all = _scored_in_time(scenario, task_of, watch)
    stopped = FINISHED if assigned_all and scored_all else watch.cause
    return Answer(start_trace(scenario, task_of, score), stopped)


def _scored_in_time(scenario: Scenario, task_of: Ints, watch: Watch) -> tuple[Ints, float, bool]:
    """As much of an assignment as there is time to score, its score, and whether that is all of it."""
    batch = scenario.batch
    teams = empty_teams(batch)
    complete = False
    with suppress(CutShort), watch.with_grace().enforced():
        add_workers(batch, teams, without_incomplete_teams(batch, task_of))
        complete = True
    return (
        without_incomplete_teams(batch, teams.task_of),
        float(team_scores(batch, teams).worth.sum()),
        complete,
    )
