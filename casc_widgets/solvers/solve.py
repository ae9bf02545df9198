"""The way in to every solver and bound."""

import threading
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..base import checks
from ..base.errors import CascWarning, InputError
from ..base.interrupts import checking
from ..core.assignments import (
    Assignment,
    check_skills,
    read_assignment,
    release_incomplete_teams,
    start_trace,
)
from ..core.result import Result
from ..core.scenario import Scenario
from ..core.scores import without_incomplete_teams
from ..core.settings import SETTINGS, settings_in_use
from .crews.musts import fewest_unmet, is_known_fewest
from .crews.start import start_for
from .paper.best_response import best_responses, with_complete_teams
from .paper.bounds import Bound, paper_bound
from .paper.starts import Start
from .registry import SOLVERS
from .runs.run import Run
from .runs.watch import Progress, Watch
from .warmup import SEARCHERS, warm_up_for

if TYPE_CHECKING:
    from ..datasets.earlier_plan import EarlierPlan


def solve(
    scenario: Scenario,
    solver: str | None = None,
    *,
    seed: int | None = None,
    start: Start | None = None,
    order: str | None = None,
    epsilon: float | None = None,
    temperature: float | None = None,
    cooling: float | None = None,
    time_limit: float | None = None,
    bound: str | None = None,
    staff_all: bool | None = None,
    place_all: bool | None = None,
    travel_cost: float | None = None,
    keep: "EarlierPlan | None" = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> Result:
    """Assign workers to tasks.

    Args:
        scenario: The workers, the tasks and how well the workers get on.
        solver: "rand", "mflow", "tpg", "gt", "gt-lub", "gt-tsi", "gt-all", "log-linear", "best", "exact", or
            a registered name. If you name none, the settings that were saved with the scenario are the
            defaults. If it has none, the solver is "best".
        seed: Decides every random choice. The default is 0. With a time limit, "best" and "exact" can
            still differ from run to run.
        start: The plan that GT, "log-linear", "best" and "exact" begin with: "tpg" (the default), "random",
            "mflow" or an assignment. It can also be an earlier result or trace, whose steps are then kept.
        order: The order of turns in GT: "fixed" (the default), or "shuffled" in each round.
        epsilon: "gt-tsi" and "gt-all" stop after a round that gains less than this share of the score.
            The default is 0.05.
        temperature: The first temperature of "log-linear", in units of the score. The default is 0.8.
        cooling: "log-linear" multiplies the temperature by this after each round, so 1 keeps it fixed. The
            default suits the scenario's size.
        time_limit: The most seconds that the solver may take, its start included. A bound may take the same
            time again.
        bound: "paper" or "tight". It fills in `Result.upper_bound`.
        staff_all: Whether every task must be staffed. This and the next three replace the scenario's own.
        place_all: Whether every worker must be placed.
        travel_cost: The score that is given up for each unit of distance that a worker travels.
        keep: An earlier plan, from which as few workers as possible are moved: a result, an assignment, or
            the path of an exported plan.
        progress: A function that is called now and then with an object that has `fraction`, `score` and
        `bound`.
        cancel: Set this event to stop early and get the best plan so far.

    Returns:
        The plan, its score and its history. `Result.stopped` says whether the run was cut short.

    Raises:
        InputError: An argument is not valid, a given start is not feasible, or the solver cannot keep a rule.

    Example:
        >>> import casc_widgets as casc
        >>> result = casc.solve(casc.load("wedding"), "gt", start="random", seed=1)
        >>> result.is_nash
        True
    """
    scenario = _with_rules(scenario, staff_all, place_all, travel_cost, keep)
    given = {
        "solver": solver,
        "seed": seed,
        "start": start,
        "order": order,
        "epsilon": epsilon,
        "temperature": temperature,
        "cooling": cooling,
        "time_limit": time_limit,
        "bound": bound,
    }
    saved = scenario.settings if solver is None else {}
    settings = {
        name: _checked(name, saved.get(name, SETTINGS[name].default) if value is None else value)
        for name, value in given.items()
    }
    settings = settings_in_use(settings)
    name = settings.pop("solver")
    for key, value in given.items():
        if value is not None and SETTINGS[key].solver not in (None, name):
            raise InputError(f"{key} is a setting of the solver {SETTINGS[key].solver}, not of {name}.")
    kind = settings.pop("bound")
    origin = settings["start"]
    if scenario.plan_rules.in_use and not SOLVERS[name].keeps_rules:
        raise InputError(f"The solver {name} cannot keep {scenario.plan_rules.named}. Use best, exact or gt.")
    warm_up_for(scenario, name)

    watch = Watch(settings["time_limit"], cancel, progress, latest=Progress(0.0, score=0.0))
    _find_valid_pairs(scenario, watch)
    began = watch.elapsed
    run = Run(
        seed=settings["seed"],
        epsilon=settings["epsilon"],
        shuffled=settings["order"] == "shuffled",
        start=lambda part: start_for(scenario, origin, settings["seed"], part),
        starts_from_tpg=isinstance(origin, str) and origin == "tpg",
        watch=watch,
        temperature=settings.get("temperature", 0.0),
        cooling=settings.get("cooling"),
    )
    answer = SOLVERS[name].run(scenario, run)
    answer = with_complete_teams(scenario.batch, answer, watch, None)
    settings["start"] = origin if isinstance(origin, str) else "given"
    result = Result(scenario, name, settings, answer.trace, watch.elapsed - began, answer.stopped)
    if answer.upper_bound is not None:  # A solver's own bound is at least as tight as either kind.
        result = replace(result, upper_bound=answer.upper_bound, bound_stopped=answer.stopped)
    elif kind is not None:
        found = find_bound(result, kind, settings["time_limit"], progress, cancel)
        result = replace(result, upper_bound=found.value, bound_stopped=found.stopped)
    return _with_what_is_proved(result)


def _with_rules(
    scenario: Scenario,
    staff_all: bool | None,
    place_all: bool | None,
    travel_cost: float | None,
    keep: "EarlierPlan | None",
) -> Scenario:
    _check_scenario(scenario)
    given = {"staff_all": staff_all, "place_all": place_all, "travel_cost": travel_cost}
    changes: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    if keep is not None:
        from ..datasets.earlier_plan import read_earlier_plan  # The readers are slow to import.

        changes["keep"] = read_earlier_plan(keep)
    return scenario.replace(**changes) if changes else scenario


def _with_what_is_proved(result: Result) -> Result:
    if not result.scenario.plan_rules.in_use:
        return result
    return replace(result, fewest_proved=is_known_fewest(result.scenario.batch, result.position.task_of))


def upper_bound(
    subject: Scenario | Result,
    kind: str = "tight",
    *,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> float:
    """Find a score that no plan can pass.

    Args:
        subject: A scenario, or a result of it. A result of "best" or "exact" makes the tight bound quicker.
        kind: "paper" for the paper's UPPER (Equation 9), or "tight" for ours, which is never higher.
        time_limit: The most seconds that the work may take. If that cuts it short, a `CascWarning` says so.
        progress: A function that is called now and then with an object that has `fraction` and `bound`.
        cancel: Set this event to stop early.

    Returns:
        The bound. It is true also when the work was stopped early.

    Raises:
        InputError: An argument is not valid.

    Example:
        >>> import casc_widgets as casc
        >>> round(casc.upper_bound(casc.load("wedding")), 4)
        1.8
    """
    _check_scenario(subject.scenario if isinstance(subject, Result) else subject)
    checks.choice("bound", kind, SETTINGS["bound"].choices)
    found = find_bound(subject, kind, _checked("time_limit", time_limit), progress, cancel)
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
    warm_up_for(scenario, "exact" if kind == "tight" else "gt")
    # No worker adds more than 1 to a score.
    watch = Watch(time_limit, cancel, progress, latest=Progress(0.0, bound=float(len(scenario.workers))))
    _find_valid_pairs(scenario, watch)
    if kind == "paper":
        return paper_bound(scenario.batch, watch.with_grace(0.5))
    if watch.cancelled:
        return Bound(paper_bound(scenario.batch, watch.with_grace(0.2)).value, watch.cause)
    from .proofs.proving import prove  # HiGHS is slow to import

    batch = scenario.batch
    guiding = watch.part(0, 0, watch.remaining / 3, with_figures=False)
    # With rules, the bound is for the plans that are no worse than this one in their musts and changes.
    if isinstance(subject, Result) and (subject.solver in SEARCHERS or batch.rules.extended):
        guide = subject.position.task_of
        fewest_unmet(batch, scenario.task_places, guide, guiding)  # for its proof
    else:
        played = best_responses(batch, start_for(scenario, "tpg", 0, guiding).trace, guiding, lub=True).trace
        guide = without_incomplete_teams(batch, played.state_at(len(played)))
    return prove(batch, guide, watch)


def _find_valid_pairs(scenario: Scenario, watch: Watch) -> None:
    """This counts against the time limit, but it is never cut short: no result can be had without it."""
    with checking(watch.keep_reporting):
        scenario.batch  # noqa: B018


def evaluate(
    scenario: Scenario,
    assignment: Assignment,
    *,
    staff_all: bool | None = None,
    place_all: bool | None = None,
    travel_cost: float | None = None,
    keep: "EarlierPlan | None" = None,
) -> Result:
    """Check and score a plan of your own.

    Args:
        scenario: The scenario that the plan is for.
        assignment: A dict from worker id to task id, a list of (worker, task) pairs, or a DataFrame with
            the columns `worker` and `task`.
        staff_all: As for `solve`.
        place_all: As for `solve`.
        travel_cost: As for `solve`.
        keep: As for `solve`.

    Returns:
        The plan as a result. Members of teams that are too small count as idle.

    Raises:
        InputError: An id is unknown, a worker cannot reach its task, a task has too many workers, or the
            plan breaks a pin, puts together two who must be apart, or has a team that lacks a skill.

    Example:
        >>> import casc_widgets as casc
        >>> plan = {"w1": "t1", "w2": "t1", "w3": "t2", "w4": "t2"}
        >>> round(casc.evaluate(casc.load("wedding"), plan).score, 4)
        0.2
    """
    scenario = _with_rules(scenario, staff_all, place_all, travel_cost, keep)
    task_of = read_assignment(scenario, assignment)
    check_skills(scenario, task_of)
    trace = release_incomplete_teams(scenario.batch, start_trace(scenario, task_of))
    return _with_what_is_proved(Result(scenario, "given", {}, trace, 0.0))


def _check_scenario(scenario: object) -> None:
    if not isinstance(scenario, Scenario):
        raise InputError(
            f"Expected a Scenario, not {type(scenario).__name__}. Make one with load or generate."
        )


def _checked(name: str, value: Any) -> Any:
    if name == "solver":
        return checks.choice(name, value, SOLVERS)
    if name == "start" and not isinstance(value, str):
        return value  # a plan, which is checked when it is read
    return SETTINGS[name].checked(value)
