"""The way in to every solver and bound."""

import threading
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..base import checks
from ..base.errors import CascWarning, InputError
from ..base.interrupts import checking
from ..core.assignments import Assignment, read_assignment, release_short_teams, start_trace
from ..core.result import Result
from ..core.scenario import Scenario
from .paper.best_response import best_responses
from .paper.bounds import Bound, paper_bound
from .paper.starts import STARTS, Start, greedy_teams, starting_point
from .registry import SOLVERS
from .runs.run import Run
from .runs.watch import Progress, Watch
from .warmup import warm_up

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
        time_limit: Seconds for the solver, its start included, and as many again for the bound.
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
    name = settings.pop("solver")
    kind = settings.pop("bound")
    origin = settings["start"]
    warm_up(everything=name in _GOOD_GUIDES)

    watch = Watch(settings["time_limit"], cancel, progress, latest=Progress(0.0, score=0.0))
    _find_valid_pairs(scenario, watch)
    began = watch.elapsed
    run = Run(
        seed=settings["seed"],
        epsilon=settings["epsilon"],
        shuffled=settings["order"] == "shuffled",
        start=lambda part: starting_point(scenario, origin, settings["seed"], part),
        starts_from_tpg=isinstance(origin, str) and origin == "tpg",
        watch=watch,
    )
    answer = SOLVERS[name].run(scenario, run)
    trace = release_short_teams(scenario.batch, answer.trace)
    settings["start"] = origin if isinstance(origin, str) else "given"
    result = Result(scenario, name, settings, trace, watch.elapsed - began, answer.stopped)
    if answer.upper_bound is not None:  # A solver's own bound is at least as tight as either kind.
        return replace(result, upper_bound=answer.upper_bound, bound_stopped=answer.stopped)
    if kind is None:
        return result
    bound_found = find_bound(result, kind, settings["time_limit"], progress, cancel)
    return replace(result, upper_bound=bound_found.value, bound_stopped=bound_found.stopped)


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
    _check_scenario(subject.scenario if isinstance(subject, Result) else subject)
    checks.choice("bound", kind, BOUNDS)
    found = find_bound(subject, kind, _checked_limit(time_limit), progress, cancel)
    if found.stopped == "time limit":
        message = "The bound was cut short by its time limit. It is true, but more time may lower it."
        warnings.warn(message, CascWarning, stacklevel=2)
    return found.value


def find_bound(
    subject: Scenario | Result,
    kind: str,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> Bound:
    """`upper_bound` for arguments that are checked, with the reason why its work ended."""
    scenario = subject.scenario if isinstance(subject, Result) else subject
    warm_up(everything=kind == "tight")
    # No worker adds more than 1 to a score.
    watch = Watch(time_limit, cancel, progress, latest=Progress(0.0, bound=float(len(scenario.workers))))
    _find_valid_pairs(scenario, watch)
    if kind == "paper":
        return paper_bound(scenario.batch, watch.with_grace(0.5))
    if watch.cancelled:
        return Bound(paper_bound(scenario.batch, watch.with_grace(0.2)).value, watch.cause)
    from .packing.exact import prove  # HiGHS is slow to import

    if isinstance(subject, Result) and subject.solver in _GOOD_GUIDES:
        guide = subject.trace
    else:
        guiding = watch.part(0, 0, watch.remaining / 3, with_figures=False)
        guide = best_responses(
            scenario.batch, greedy_teams(scenario, 0, guiding).trace, guiding, lub=True
        ).trace
    return prove(scenario.batch, guide.state_at(len(guide)), watch)


def _find_valid_pairs(scenario: Scenario, watch: Watch) -> None:
    """This counts against the time limit, but it is never cut short: no result can be had without it."""
    with checking(watch.keep_reporting):
        scenario.batch  # noqa: B018


def evaluate(scenario: Scenario, assignment: Assignment) -> Result:
    """Check and score an assignment of your own: a dict from worker id to task id, or a DataFrame."""
    _check_scenario(scenario)
    trace = start_trace(scenario, read_assignment(scenario, assignment))
    return Result(scenario, "given", {}, release_short_teams(scenario.batch, trace), 0.0)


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
