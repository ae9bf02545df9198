"""The way in to every solver and bound."""

import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeAlias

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
from .warmup import warm_up

STARTS = {"tpg": "tpg", "random": "rand", "mflow": "mflow"}  # each with the solver that makes it
ORDERS = ("fixed", "shuffled")
BOUNDS = ("paper", "tight")
DEFAULTS: dict[str, Any] = {
    "solver": "best",
    "seed": 0,
    "start": "tpg",
    "order": "fixed",
    "epsilon": 0.05,
    "time_limit": None,
    "bound": None,
}
_GOOD_GUIDES = ("best", "exact")

Start: TypeAlias = str | Result | Trace | Assignment


def solve(
    scenario: Scenario,
    solver: str | None = None,
    *,
    seed: int | None = None,
    start: Start | None = None,
    order: str | None = None,
    epsilon: float | None = None,
    time_limit: float | None = None,
    bound: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> Result:
    """Assign workers to tasks.

    Args:
        solver: "rand", "mflow", "tpg", "gt", "gt-lub", "gt-tsi", "gt-all", "best", "exact", or a registered
            name. If none is named, the settings saved with the scenario are the defaults, or else "best".
        seed: The same seed (0) gives the same result, unless the clock paces the run.
        start: Where GT, "best" and "exact" begin: "tpg" (the default), "random", "mflow", an assignment,
            or an earlier result or trace, whose history is kept.
        order: GT's order of turns, "fixed" (the default) or "shuffled" each round.
        epsilon: TSI stops after a round that gains less than this share of the score (0.05).
        time_limit: Seconds for the search, and as many again for the tight bound.
        bound: "paper" or "tight", to fill in `Result.upper_bound`.
        progress: Called now and then with an object that has `fraction`, `score` and `bound`.
        cancel: Set this event to stop early and get the best answer so far.
    """
    _check_scenario(scenario)
    given = {
        "solver": solver,
        "seed": seed,
        "start": start,
        "order": order,
        "epsilon": epsilon,
        "time_limit": time_limit,
        "bound": bound,
    }
    saved = scenario.settings if solver is None else {}
    settings = _checked(
        {name: saved.get(name, DEFAULTS[name]) if value is None else value for name, value in given.items()}
    )
    name, origin, kind = settings.pop("solver"), settings["start"], settings.pop("bound")
    warm_up(everything=name in ("best", "exact"))
    scenario.batch  # noqa: B018 (built before the clock starts)

    watch = Watch(settings["time_limit"], cancel, progress)
    from_tpg, shuffled = isinstance(origin, str) and origin == "tpg", settings["order"] == "shuffled"
    run = Run(
        settings["seed"],
        settings["epsilon"],
        shuffled,
        lambda: _starting_trace(scenario, origin, run),
        from_tpg,
        watch,
    )
    answer = SOLVERS[name].run(scenario, run)
    trace = release_short_teams(answer.trace, scenario.min_team)
    settings["start"] = origin if isinstance(origin, str) else "given"
    result = Result(scenario, name, settings, trace, watch.elapsed, answer.stopped, answer.upper_bound)
    if kind is None or answer.upper_bound is not None:
        return result  # A solver's own bound is at least as tight as either kind.
    ceiling = upper_bound(result, kind, time_limit=settings["time_limit"], progress=progress, cancel=cancel)
    return replace(result, upper_bound=ceiling)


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
    time_limit = _checked_limit(time_limit)
    if checks.choice("bound", kind, BOUNDS) == "paper":
        return paper_bound(scenario.batch)
    from .exact import prove  # HiGHS is slow to import

    warm_up()
    batch = scenario.batch
    watch = Watch(time_limit, cancel, progress)
    guide = (
        subject
        if isinstance(subject, Result) and subject.solver in _GOOD_GUIDES
        else solve(scenario, "gt-lub")
    )
    return prove(batch, guide.position.task_of, watch)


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


def _checked(settings: dict[str, Any]) -> dict[str, Any]:
    checks.choice("solver", settings["solver"], SOLVERS)
    checks.choice("order", settings["order"], ORDERS)
    if settings["bound"] is not None:
        checks.choice("bound", settings["bound"], BOUNDS)
    if isinstance(settings["start"], str):
        checks.choice("start", settings["start"], STARTS)
    return settings | {
        "seed": checks.whole("seed", settings["seed"]),
        "epsilon": checks.number("epsilon", settings["epsilon"], 0, 1),
        "time_limit": _checked_limit(settings["time_limit"]),
    }


def _checked_limit(time_limit: float | None) -> float | None:
    return None if time_limit is None else checks.number("time_limit", time_limit, 0)


def _starting_trace(scenario: Scenario, start: Start, run: Run) -> Trace:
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
