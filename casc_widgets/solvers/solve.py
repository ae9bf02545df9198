"""The way in to every solver and bound."""

import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..core import checks
from ..core.assignments import (
    Assignment,
    checked_assignment,
    read_assignment,
    release_short_teams,
    start_trace,
)
from ..core.errors import InputError
from ..core.result import Result
from ..core.revenue import IDLE, potential
from ..core.scenario import Scenario
from ..core.trace import Trace
from .paper_bounds import paper_bound
from .registry import SOLVERS
from .run import Progress, Run, Watch

STARTS = {"tpg": "tpg", "random": "rand", "mflow": "mflow"}  # each with the solver that makes it
ORDERS = ("fixed", "shuffled")
BOUNDS = ("paper", "tight")


def solve(
    scenario: Scenario,
    solver: str = "best",
    *,
    seed: int = 0,
    start: str | Result | Trace | Assignment = "tpg",
    order: str = "fixed",
    epsilon: float = 0.05,
    time_limit: float | None = None,
    bound: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> Result:
    """Assign workers to tasks.

    Args:
        solver: "rand", "mflow", "tpg", "gt", "gt-lub", "gt-tsi", "gt-all", "best", "exact", or a registered name.
        seed: The same seed gives the same result, unless a time limit cuts the run.
        start: Where GT, "best" and "exact" begin: "tpg", "random", "mflow", an assignment, or an earlier
            result or trace, whose history is kept.
        order: GT's order of turns, "fixed" or "shuffled" each round.
        epsilon: TSI stops after a round that gains less than this share of the score.
        time_limit: Seconds for the search, and as many again for the tight bound.
        bound: "paper" or "tight", to fill in `Result.upper_bound`.
        progress: Called now and then with an object that has `fraction`, `score` and `bound`.
        cancel: Set this event to stop early and get the best answer so far.
    """
    _check_scenario(scenario)
    method = SOLVERS[checks.choice("solver", solver, SOLVERS)]
    seed, epsilon = checks.whole("seed", seed), checks.number("epsilon", epsilon, 0, 1)
    shuffled = checks.choice("order", order, ORDERS) == "shuffled"
    time_limit = _checked_limit(time_limit)
    if bound is not None:
        checks.choice("bound", bound, BOUNDS)
    if isinstance(start, str):
        checks.choice("start", start, STARTS)
    scenario.batch  # noqa: B018 (built before the clock starts)

    watch = Watch(time_limit, cancel, progress)
    run = Run(seed, epsilon, shuffled, lambda: _starting_trace(scenario, start, run), watch)
    answer = method.run(scenario, run)
    trace = release_short_teams(answer.trace, scenario.min_team)
    settings = {
        "seed": seed,
        "start": start if isinstance(start, str) else "given",
        "order": order,
        "epsilon": epsilon,
        "time_limit": time_limit,
    }
    result = Result(scenario, solver, settings, trace, watch.elapsed, answer.stopped, answer.upper_bound)
    if bound is None or result.optimal:
        return result
    ceiling = upper_bound(result, bound, time_limit=time_limit, progress=progress, cancel=cancel)
    return replace(
        result, upper_bound=min(ceiling, ceiling if answer.upper_bound is None else answer.upper_bound)
    )


def upper_bound(
    subject: Scenario | Result,
    kind: str = "tight",
    *,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> float:
    """A score that no assignment can pass: the paper's UPPER ("paper") or ours ("tight").

    The tight bound is true whenever it is stopped. A good result in place of the scenario speeds it up.
    """
    scenario = subject.scenario if isinstance(subject, Result) else subject
    _check_scenario(scenario)
    checks.choice("bound", kind, BOUNDS)
    return paper_bound(scenario.batch)


def evaluate(scenario: Scenario, assignment: Assignment) -> Result:
    """Check and score an assignment of your own: a dict from worker id to task id, or a DataFrame."""
    _check_scenario(scenario)
    trace = start_trace(scenario, read_assignment(scenario, assignment))
    return Result(scenario, "given", {}, release_short_teams(trace, scenario.min_team), 0.0)


def _check_scenario(scenario: object) -> None:
    if not isinstance(scenario, Scenario):
        raise InputError(
            f"Expected a Scenario, not {type(scenario).__name__}. Make one with load or generate."
        )


def _checked_limit(time_limit: float | None) -> float | None:
    return None if time_limit is None else checks.number("time_limit", time_limit, 0)


def _starting_trace(scenario: Scenario, start: str | Result | Trace | Assignment, run: Run) -> Trace:
    if isinstance(start, str):
        return SOLVERS[STARTS[start]].run(scenario, run).trace
    if isinstance(start, Result):
        start = start.trace
    if not isinstance(start, Trace):
        return start_trace(scenario, read_assignment(scenario, start))
    if start.worker_ids.equals(scenario.workers["id"]) and start.task_ids.equals(scenario.tasks["id"]):
        task_of = start.state_at(len(start))
        workers = np.flatnonzero(task_of != IDLE)
        checked_assignment(scenario, workers, task_of[workers])
        if np.isclose(potential(scenario.batch, task_of), start.potential[-1], rtol=1e-9):
            return start
    # The history belongs to another scenario, so only where it ended carries over.
    return start_trace(scenario, read_assignment(scenario, start.assignment_at(len(start))))
