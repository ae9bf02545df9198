"""The work behind the dashboard's buttons. Nothing here knows of widgets."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from threading import Event
from typing import Any

from ...base import checks
from ...core.assignments import read_assignment, release_incomplete_teams, start_trace
from ...core.game import play_move
from ...core.result import Result
from ...core.scenario import Scenario
from ...core.settings import SETTINGS, settings_in_use
from ...core.teams import IDLE
from ...core.trace import Trace
from ...solvers.crews.musts import is_known_fewest
from ...solvers.runs.watch import Progress
from ...solvers.solve import solve, upper_bound
from .circles import circles_of
from .moment import Moment, SolvedRun
from .run_setup import GAME_SETTINGS, Play, RunSetup, still_feasible, with_settings

EXACT_SECONDS = 15.0  # Exact could otherwise run for hours behind a slider
PROOF_SECONDS = 30.0
PROVED_EXACTLY_UP_TO = 150  # workers

Report = Callable[[Progress], None]


def solve_setup(setup: RunSetup, progress: Report | None = None, cancel: Event | None = None) -> SolvedRun:
    for name in setup.settings:
        checks.choice("setting", name, SETTINGS)
    settings = settings_in_use(setup.settings)
    if isinstance(settings["start"], Mapping) and (setup.edits or setup.parameters):
        settings["start"] = still_feasible(setup.scenario, settings["start"])
    if settings["solver"] == "exact" and settings.get("time_limit") is None:
        settings["time_limit"] = EXACT_SECONDS
    setup.scenario.batch  # noqa: B018 (built on the setup's scenario, so that other settings reuse it)
    scenario = with_settings(setup.scenario, settings)
    if setup.is_draft:
        task_of = read_assignment(scenario, still_feasible(scenario, setup.keep or {}))
        result = _given(scenario, start_trace(scenario, task_of))
    else:
        result = solve(scenario, progress=progress, cancel=cancel, **settings)
    greedy = result if result.solver == "tpg" else _greedy(scenario, cancel)
    paper = upper_bound(scenario, "paper", cancel=cancel)
    if cancel is None or not cancel.is_set():
        circles_of(scenario.batch)  # found here, so that drawing does not wait for them
    return SolvedRun(setup, _bounded(result, paper), greedy, paper, _unstopped(result))


def adopt(result: Result, setup: RunSetup) -> SolvedRun:
    """Show a result that was made elsewhere."""
    settings = {name: value for name, value in result.settings.items() if value is not None}
    if settings.get("start", "given") == "given":
        settings["start"] = _plan(result.trace, len(result.trace) if result.solver == "given" else 0)
    settings = {**setup.settings, **settings, "solver": "gt" if result.solver == "given" else result.solver}
    scenario = with_settings(result.scenario, settings_in_use(settings))
    paper = upper_bound(scenario, "paper")
    shown = _bounded(replace(result, scenario=scenario), paper)
    plays = (Play(0, result.solver, repeatable=False),) * (result.settings.get("start", "given") == "given")
    greedy = _greedy(scenario)
    return SolvedRun(setup.but(settings=settings), shown, greedy, paper, _unstopped(result), plays=plays)


def play_by_hand(moment: Moment, worker: str, task: str | None) -> Moment:
    scenario = moment.scenario
    target = IDLE if task is None else int(scenario.task_rows([task])[0])
    so_far = moment.result.trace.until(moment.step)
    trace = play_move(scenario.batch, so_far, int(scenario.worker_rows([worker])[0]), target)
    places = tuple(
        (trace.worker_ids[mover], None if goal == IDLE else trace.task_ids[goal])
        for mover, goal in trace.changes(len(trace))[["worker", "target"]].tolist()
    )
    result = _given(scenario, trace)
    settings = _starting_from(moment, trace, game_solver(moment))
    return Moment(_after(moment, Play(moment.step, places=places), result, settings), len(trace))


def game_solver(moment: Moment) -> str:
    """The chosen kind of GT, or plain GT."""
    chosen = moment.solved.setup.settings["solver"]
    return chosen if chosen in ("gt-lub", "gt-tsi", "gt-all") else "gt"


def carry_on(moment: Moment, solver: str, progress: Report, cancel: Event) -> SolvedRun:
    """Let a solver go on from the current step, in place of whatever came after it."""
    so_far = moment.result.trace.until(moment.step)
    settings = _starting_from(moment, so_far, solver)
    arguments: dict[str, Any] = {**settings, "start": so_far}
    result = solve(moment.scenario, progress=progress, cancel=cancel, **arguments)
    repeatable = result.stopped in ("finished", "threshold")
    if not repeatable:
        settings = _starting_from(moment, result.trace, "gt")
    return _after(moment, Play(moment.step, solver, repeatable=repeatable), result, settings)


def take_over(moment: Moment, better: Result) -> SolvedRun:
    """Show a plan that the search in the background found."""
    play = Play(0, "best", repeatable=False)
    return _after(moment, play, better, _starting_from(moment, better.trace, "best"))


def prove(solved: SolvedRun, progress: Report, cancel: Event) -> SolvedRun:
    """Bring the bound down. The assignment stays as it is."""
    result = solved.result
    result = _bounded(
        result, upper_bound(result, "tight", time_limit=PROOF_SECONDS, progress=progress, cancel=cancel)
    )
    if len(result.scenario.workers) <= PROVED_EXACTLY_UP_TO and not result.optimal and not cancel.is_set():
        exact = solve(
            result.scenario, "exact", start=result, time_limit=EXACT_SECONDS, progress=progress, cancel=cancel
        )
        result = _bounded(result, exact.upper_bound if is_like(result, exact) else None)
    return replace(solved, result=result)


def is_like(one: Result, other: Result) -> bool:
    """Whether two net scores can be compared: the plans have as many unmet musts, and as many changes."""
    return one.position.standing.counts == other.position.standing.counts


def has_fewest(result: Result) -> bool:
    """Whether it is proved by now that no plan has fewer unmet musts or changes."""
    batch = result.scenario.batch
    return not batch.rules.extended or is_known_fewest(batch, result.position.task_of)


def _greedy(scenario: Scenario, cancel: Event | None = None) -> Result | None:
    return None if scenario.plan_rules.in_use else solve(scenario, "tpg", cancel=cancel)


def _given(scenario: Scenario, trace: Trace) -> Result:
    result = Result(scenario, "given", {}, release_incomplete_teams(scenario.batch, trace), 0.0)
    return replace(result, fewest_proved=has_fewest(result))


def _unstopped(result: Result) -> Result | None:
    if result.stopped != "threshold":
        return None
    return solve(result.scenario, "gt", start=result.trace.until(result.trace.round_records[-1].last_step))


def _bounded(result: Result, bound: float | None) -> Result:
    known = [value for value in (result.upper_bound, bound) if value is not None]
    return replace(result, upper_bound=min(known, default=None))


def _starting_from(moment: Moment, trace: Trace, solver: str) -> dict[str, Any]:
    """Settings that begin where a trace ends, so that a saved scenario keeps what was played."""
    kept = {k: v for k, v in moment.solved.setup.settings.items() if k in GAME_SETTINGS}
    return kept | {"solver": solver, "start": _plan(trace, len(trace))}


def _plan(trace: Trace, step: int) -> dict[str, str]:
    return dict(trace.assignment_at(step).to_numpy().tolist())


def _after(moment: Moment, play: Play, result: Result, settings: Mapping[str, Any]) -> SolvedRun:
    solved = moment.solved
    bound = solved.bound if is_like(result, solved.result) else solved.paper_bound
    result = _bounded(replace(result, scenario=with_settings(result.scenario, settings)), bound)
    # A draft that has been played on is a plan like any other.
    setup = solved.setup.but(earlier=solved.setup.earlier) if solved.setup.is_draft else solved.setup
    plays = (*(earlier for earlier in solved.plays if earlier.step < play.step), play)
    return replace(
        solved, setup=setup, result=result, unstopped=_unstopped(result), plays=plays, before=moment
    )
