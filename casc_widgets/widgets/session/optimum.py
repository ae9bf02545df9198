"""The one bound that every view shows, and the search for it, which runs while nothing else does."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from traitlets import HasTraits, Int

from ...core.result import Result, attains
from ...solvers.solve import find_bound, solve
from .jobs import Job, Runner
from .moment import SolvedRun
from .solving import PROVED_EXACTLY_UP_TO, has_fewest, is_like

_PAUSE_SECONDS = 0.7  # before a search, so that none starts between two moves of a slider
_GIVE_WAY_SECONDS = 0.12
_PLAN_SECONDS = 3.0
_BOUND_SECONDS = 10.0


@dataclass(frozen=True, eq=False)
class BestKnown:
    """The optimum of one batch lies between `result.net_score` and `bound`.

    With rules, the bound holds only for plans with as few unmet musts and changes as `result` has.
    """

    result: Result
    bound: float
    paper_bound: float
    searched: bool = False

    @property
    def proven(self) -> bool:
        return attains(self.result.net_score, self.bound) and has_fewest(self.result)

    @property
    def is_loose(self) -> bool:
        """Whether the paper's UPPER is still the only bound."""
        return not self.proven and self.bound >= self.paper_bound

    def beats(self, result: Result) -> bool:
        return is_better(self.result, result)

    def holds_for(self, result: Result) -> bool:
        return is_like(self.result, result)

    def updated(self, result: Result | None, bound: float | None) -> "BestKnown":
        bounds = (self.bound, bound, None if result is None else result.upper_bound)
        better = result if result is not None and is_better(result, self.result) else self.result
        return replace(self, result=better, bound=min(value for value in bounds if value is not None))


def is_better(one: Result, other: Result) -> bool:
    if is_like(one, other):
        return not attains(other.net_score, one.net_score)
    return one.position.standing.counts < other.position.standing.counts


class _HoldingCancel(threading.Event):
    """Stands for a job's `cancel`. A search asks it every few milliseconds, so it can hold the search."""

    def __init__(self, cancel: threading.Event, held_until: Callable[[], float]) -> None:
        super().__init__()
        self._cancel = cancel
        self._held_until = held_until

    def is_set(self) -> bool:
        hold = self._held_until() - time.monotonic()
        return self._cancel.wait(hold) if hold > 0 else self._cancel.is_set()


class OptimumSearch(HasTraits):
    """It never changes the state's result, and never makes the state busy.

    Attributes:
        findings: A count that rises whenever more is known.
    """

    findings = Int(0)

    def __init__(self, lock: threading.RLock, foreground: Runner, on_error: Callable[[str], None]) -> None:
        super().__init__()
        self._lock = lock
        self._foreground = foreground
        self._runner = Runner(on_error)
        self._known: BestKnown | None = None
        self._watchers: set[object] = set()
        self._held_until = 0.0
        foreground.observe(lambda _: self._restart(), "busy")

    @property
    def known(self) -> BestKnown:
        assert self._known is not None
        return self._known

    def follow(self, solved: SolvedRun) -> None:
        """Call before the views are shown another run."""
        result = solved.result
        if self._known is not None and self._is_about(result):
            self._known = self._known.updated(result, solved.bound)
        else:
            self._known = BestKnown(result, solved.bound, solved.paper_bound).updated(solved.greedy, None)
            self._restart()

    def learn(self, result: Result, bound: float | None = None, *, searched: bool = False) -> None:
        """Take in what was found elsewhere, unless the scenario has changed meanwhile."""
        with self._lock:
            if not self._is_about(result):
                return
            before = self.known
            after = replace(before.updated(result, bound), searched=searched or before.searched)
            if vars(after) != vars(before):
                self._known = after
                self.findings += 1

    def bounded(self, result: Result) -> Result:
        """A copy of the state's result with the bound that the views show."""
        if not (self._is_about(result) and self.known.holds_for(result)):
            return result
        return replace(result, upper_bound=self.known.bound, fewest_proved=has_fewest(result))

    def watch(self, view: object, watching: bool = True) -> None:
        """The search runs only while a view in a browser wants it."""
        before = bool(self._watchers)
        (self._watchers.add if watching else self._watchers.discard)(view)
        if before != bool(self._watchers):
            self._restart()

    def give_way(self) -> None:
        """Hold the search of a large scenario for a moment, so that a step is drawn with every core."""
        self._held_until = time.monotonic() + _GIVE_WAY_SECONDS

    def wait(self, timeout: float | None = None) -> bool:
        return self._runner.wait(timeout)

    def _is_about(self, result: Result) -> bool:
        return result.scenario.batch is self.known.result.scenario.batch

    def _restart(self) -> None:
        self._runner.discard()
        known = self._known
        if known and self._watchers and not (self._foreground.busy or known.searched or known.proven):
            self._runner.submit("Searching", lambda job: self._search(known.result, job))

    def _search(self, start: Result, job: Job) -> None:
        if job.cancel.wait(_PAUSE_SECONDS):
            return
        scenario = start.scenario
        if len(scenario.workers) <= PROVED_EXACTLY_UP_TO:
            found = solve(scenario, "exact", time_limit=_BOUND_SECONDS, cancel=job.cancel)
            self.learn(found, searched=not job.cancel.is_set())
            return
        cancel = _HoldingCancel(job.cancel, lambda: self._held_until)
        found = solve(scenario, "best", start=start, time_limit=_PLAN_SECONDS, cancel=cancel)
        self.learn(found)
        if not job.cancel.is_set():
            bound = find_bound(found, "tight", _BOUND_SECONDS, cancel=cancel)
            self.learn(found, bound.value, searched=not job.cancel.is_set())
