"""The unit of work in a sweep: one scenario, and the solvers to measure on it."""

import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...base.errors import InputError
from ...core.result import Result
from ...core.scenario import Scenario
from ...solvers.registry import SOLVERS, register_solver
from ...solvers.runs.watch import Progress
from ...solvers.solve import find_bound, solve
from ...solvers.warmup import warm_up

Records = dict[str, dict[str, Any]]  # what was measured, by key

SEARCHERS = ("best", "exact")  # slow, and they use whatever time they are given

_SECONDS_BEFORE_PROGRESS = 1.0

_FROM_SUMMARY = (
    "valid_pairs",
    "workers_assigned",
    "tasks_staffed",
    "is_nash",
    "rounds",
    "moves",
    "evaluations",
    "stopped",
)
MEASURED = ("score", "upper", "seconds", "cpu_seconds", *_FROM_SUMMARY)
MEASURED_WITH_RULES = ("net_score", "unmet", "changes")


class SolverCall(NamedTuple):
    solver: str
    options: dict[str, Any]
    repeats: int
    function: Callable[..., Any] | None  # a user's own solver, which is not registered in other processes


class Trial(NamedTuple):
    scenario: Scenario
    seed: int
    label: str
    runs: dict[str, SolverCall]  # by key
    tight_key: str | None
    time_limit: float | None  # for the tight bound


def measure(
    trial: Trial, cancel: threading.Event | None = None, working: Callable[[float], None] | None = None
) -> Records:
    """Run a trial, telling `working` the share that is done. A run that was cancelled is never returned."""
    steps = sum(run.repeats for run in trial.runs.values()) + (trial.tight_key is not None)
    done = 0

    def report(progress: Progress) -> None:
        if working is not None:
            working((done + progress.fraction) / steps)

    warm_up(everything=any(run.solver in SEARCHERS for run in trial.runs.values()))
    # This builds the valid pairs too, before any clock starts.
    upper = find_bound(trial.scenario, "paper", cancel=cancel).value
    records: Records = {}
    results: dict[str, Result] = {}
    # Repeats take turns, so that a busy moment of the machine does not slow only one solver.
    for repeat in range(max((run.repeats for run in trial.runs.values()), default=0)):
        for key, run in trial.runs.items():
            if repeat >= run.repeats:
                continue
            results[key], cpu_seconds = _timed(trial, run, cancel, report)
            if cancel is not None and cancel.is_set():
                return {}
            report(Progress(1))
            done += 1
            if repeat == 0 or cpu_seconds < records[key]["cpu_seconds"]:
                figures = results[key].summary() | {"upper": upper, "cpu_seconds": cpu_seconds}
                records[key] = {name: _for_json(figures[name]) for name in (*MEASURED, *MEASURED_WITH_RULES)}
    if trial.tight_key is not None:
        best = (
            max(results.values(), key=lambda result: result.position.potential) if results else trial.scenario
        )
        tight = find_bound(best, "tight", trial.time_limit, report, cancel).value
        if cancel is None or not cancel.is_set():
            records[trial.tight_key] = {"tight_bound": tight}
    return records


def _for_json(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _timed(
    trial: Trial, run: SolverCall, cancel: threading.Event | None, progress: Callable[[Progress], None]
) -> tuple[Result, float]:
    if run.function is not None and getattr(SOLVERS.get(run.solver), "function", None) is not run.function:
        register_solver(run.solver, run.function)
    began = time.process_time()
    quiet_until = time.monotonic() + _SECONDS_BEFORE_PROGRESS
    reporting = 0.0

    def report(at: Progress) -> None:
        """Showing progress may redraw a chart, which must not count as the solver's time."""
        nonlocal reporting
        if time.monotonic() > quiet_until:
            before = time.thread_time()
            progress(at)
            reporting += time.thread_time() - before

    try:
        result = solve(
            trial.scenario, run.solver, seed=trial.seed, progress=report, cancel=cancel, **run.options
        )
    except InputError as error:
        raise InputError(f"The solver {run.solver!r} failed at {trial.label}: {error}") from error
    return result, time.process_time() - began - reporting
