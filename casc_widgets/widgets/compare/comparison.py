"""Every method on one scenario, and GT from many random starts. Nothing here knows of widgets."""

import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, wait
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from ...base.errors import InputError
from ...core.result import Result, attains
from ...core.scenario import Scenario
from ...core.scores import Standing
from ...core.settings import LOG_LINEAR
from ...solvers.registry import SOLVERS, Solver
from ...solvers.solve import solve
from ..session.jobs import Job

_FIGURES = ["score", "tasks_staffed", "workers_assigned", "distance", "seconds", "is_nash", "stopped"]
_RULE_FIGURES = ["net_score", "unmet", "changes"]
# Drawing can delay a quick method, so it runs several times and the fastest run counts.
_QUICK_SECONDS = 0.1
_REPEATS = 4


@dataclass(frozen=True, eq=False)
class MethodEntry:
    """One method. It has neither a result nor an error until it has run."""

    label: str
    description: str
    result: Result | None = None
    figures: Mapping[str, Any] = field(default_factory=dict)
    error: str = ""

    def with_result(self, result: Result) -> "MethodEntry":
        return replace(self, result=result, figures=result.summary())


@dataclass(frozen=True)
class ComparisonRequest:
    """What a comparison depends on besides the problem itself."""

    solvers: tuple[tuple[str, Solver], ...]
    seed: int
    epsilon: float
    time_limit: float  # of Exact
    starts: int
    learning: Mapping[str, Any]  # the settings that only log-linear takes


@dataclass(frozen=True, eq=False)
class Comparison:
    scenario: Scenario
    known_bound: float
    entries: Mapping[str, MethodEntry]
    equilibria: tuple[Standing, ...] = ()  # where GT ends from the random start of seed 0, 1, 2…
    greedy_score: float | None = None  # None with rules
    known: Result | None = None  # the best that was found outside this comparison
    paper_bound: float | None = None

    @property
    def results(self) -> dict[str, Result]:
        return {name: entry.result for name, entry in self.entries.items() if entry.result is not None}

    @cached_property
    def best(self) -> Standing:
        results = [*self.results.values(), *filter(None, [self.known])]
        standings = [*self.equilibria, *(result.position.standing for result in results)]
        return min(standings, key=rank, default=Standing(0, 0, 0.0))

    @property
    def best_score(self) -> float:
        return self.best.net_score

    @property
    def equilibrium_scores(self) -> list[float]:
        """Of those that can be compared with the best plan, since they are as good in musts and changes."""
        return [ended.net_score for ended in self.equilibria if ended.counts == self.best.counts]

    @property
    def bound(self) -> float:
        bounds = (result.upper_bound for result in self.results.values())
        return min([self.known_bound, *(bound for bound in bounds if bound is not None)])

    @property
    def proven(self) -> bool:
        return attains(self.best_score, self.bound)

    def share_of_bound(self, standing: Standing) -> float | None:
        """None where a share would mean nothing."""
        if standing.counts != self.best.counts:
            return None
        if attains(standing.net_score, self.bound):
            return 1.0
        return standing.net_score / self.bound if standing.net_score >= 0 else None

    def to_frame(self) -> pd.DataFrame:
        figures = [*_FIGURES, *_RULE_FIGURES * bool(self.scenario.plan_rules.in_use)]
        rows = [
            {
                "solver": name,
                "error": entry.error or None,
                **{key: entry.figures.get(key) for key in figures},
            }
            for name, entry in self.entries.items()
            if entry.result is not None or entry.error
        ]
        table = pd.DataFrame(rows, columns=["solver", *figures, "error"])
        table.insert(2, "upper_bound", self.bound)
        return table.astype({"tasks_staffed": "Int64", "workers_assigned": "Int64", "is_nash": "boolean"})


def rank(standing: Standing) -> tuple[int, int, float]:
    """The lowest is the best."""
    return (*standing.counts, -standing.net_score)


def pending(request: ComparisonRequest) -> dict[str, MethodEntry]:
    return {name: MethodEntry(solver.label, solver.description) for name, solver in request.solvers}


def fill_in(comparison: Comparison, request: ComparisonRequest, job: Job) -> Iterator[Comparison]:
    """Run what has not run, with Exact last, giving the comparison whenever there is more to show."""
    waiting = [name for name, entry in comparison.entries.items() if entry.result is None and not entry.error]
    stages: list[str | None] = [*(name for name in waiting if name != "exact"), None]
    stages += [name for name in waiting if name == "exact"]
    for done, name in enumerate(stages):
        if job.cancel.is_set():
            return

        def report(fraction: float, done: int = done) -> bool:
            return job.report((done + fraction) / len(stages))

        job.runner.label = (
            "GT from random starts" if name is None else f"Running {comparison.entries[name].label}"
        )
        report(0)
        if name is None:
            while len(comparison.equilibria) < request.starts:
                seed = len(comparison.equilibria)
                ended = solve(comparison.scenario, "gt", start="random", seed=seed, cancel=job.cancel)
                if job.cancel.is_set():
                    break
                comparison = replace(comparison, equilibria=(*comparison.equilibria, ended.position.standing))
                if report(seed / request.starts):
                    yield comparison
        else:
            entry = _run(comparison, name, request, report, job.cancel)
            comparison = replace(comparison, entries={**comparison.entries, name: entry})
        yield comparison


def _run(
    comparison: Comparison,
    name: str,
    request: ComparisonRequest,
    report: Callable[[float], Any],
    cancel: threading.Event,
) -> MethodEntry:
    """A method that is cancelled counts as not run. One that fails does not stop the others."""
    entry = comparison.entries[name]
    outcome = Future[Result]()

    def once() -> Result:
        return solve(
            comparison.scenario,
            name,
            seed=request.seed,
            start="tpg",
            epsilon=request.epsilon,
            **(request.learning if name == LOG_LINEAR else {}),
            time_limit=request.time_limit if name == "exact" else None,
            progress=lambda progress: None if cancel.is_set() else report(progress.fraction),
            cancel=cancel,
        )

    def attempt() -> None:
        try:
            runs = [once()]
            if runs[0].seconds < _QUICK_SECONDS and SOLVERS[name].function is None:
                runs += [once() for _ in range(_REPEATS)]
            outcome.set_result(min(runs, key=lambda result: result.seconds))
        except BaseException as error:  # sys.exit() in a user's function, too
            outcome.set_exception(error)

    if SOLVERS[name].function is None:
        attempt()
    else:  # A user's function may never end and cannot be stopped, so Cancel leaves it running.
        threading.Thread(target=attempt, name="casc-own-solver", daemon=True).start()
        while not cancel.is_set() and not outcome.done():
            wait([outcome], timeout=0.05)
    if cancel.is_set():
        return entry
    if (error := outcome.exception()) is not None:
        return replace(
            entry, error=str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        )
    return entry.with_result(outcome.result())
