"""Algorithm 1: a day of arrivals, solved in batches."""

import threading
from collections.abc import Callable
from functools import partial

import numpy as np

from ...base import checks
from ...base.errors import InputError
from ...core.result import Result
from ...core.scenario import Scenario
from ...core.teams import IDLE
from ...datasets.generator import spread_over_day
from ...solvers.registry import SOLVERS
from ...solvers.runs.watch import Progress
from ...solvers.solve import solve
from ...solvers.warmup import warm_up
from ..reporter import Reporter
from .day import Day, Solved, batch_at
from .learning import Rater, Truth, rate_finished
from .roster import Roster
from .schedule import batch_times, fitting_interval


def simulate(
    scenario: Scenario,
    solver: str = "gt",
    *,
    interval: float | None = None,
    until: float | None = None,
    spread: float | None = None,
    duration: float | None = None,
    learn: bool | Rater = False,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> Day:
    """Run a day in batches, from the first arrivals until every task has finished or expired.

    Args:
        solver: Any name that `solve` takes.
        interval: The time between batches, in the scenario's unit. By default, a round number that suits it.
        until: The latest time for a batch.
        spread: Draw the arrival times over a day of this length, in place of the scenario's own.
        duration: How long every task takes, in place of the scenario's own durations.
        learn: Hide the scenario's q from the solver, rate finished tasks, and update q by Equation 1. `True`
            rates a team by its hidden q. A function `(task id, worker ids) -> rating` gives your own ratings.
        time_limit: Seconds for each batch.
        progress: Called after each batch, and each second of a long one, with an object that has `fraction`
            and `score`.
        cancel: Set this event to end the day. The present batch gets the best teams found so far.
    """
    if not isinstance(scenario, Scenario):
        raise InputError(f"simulate takes a Scenario, not {type(scenario).__name__}. Make one with load.")
    if not (isinstance(learn, bool) or callable(learn)):
        raise InputError(f"learn must be True, False or a function that rates a task, not {learn!r}.")
    solver = str(checks.choice("solver", solver, SOLVERS))
    seed = checks.whole("seed", seed)
    until = None if until is None else checks.number("until", until)
    if spread is not None:
        scenario = spread_over_day(scenario, checks.number("spread", spread, 0), seed)
    if duration is not None:
        scenario = scenario.replace(
            tasks=scenario.tasks.assign(duration=checks.number("duration", duration, 0))
        )
    if interval is None:
        interval = fitting_interval(scenario, until)
    times = batch_times(scenario, interval, until)

    roster = Roster(scenario)
    warm_up(everything=False)
    reporter = Reporter(progress, score=0.0)
    truth = Truth(scenario, seed) if learn else None
    rater = learn if callable(learn) else truth and truth.rating
    solved: list[Solved] = []
    stopped = "until"

    def solving(at: Progress) -> None:
        reporter.meanwhile((len(solved) + at.fraction) / len(times))

    for number, time in enumerate(times):
        if rater:
            rate_finished(roster, rater, time)
        batch, workers, tasks = batch_at(roster, time, bool(learn))
        result = solve(
            batch, solver, seed=seed + number, time_limit=time_limit, progress=solving, cancel=cancel
        )
        sent = np.flatnonzero(result.position.task_of != IDLE)
        goals = result.position.task_of[sent]
        roster.send(
            time, workers[sent], tasks[goals], batch.distances(sent, goals), result.position.worths[goals]
        )
        solved.append(Solved(time, len(workers), len(tasks), result.seconds, _without_scenario(result)))
        reporter.step((number + 1) / len(times), float(np.nansum(roster.worth)))
        # A day whose last batch was cut short is not the day that it would have been.
        if result.stopped != "cancelled" and np.all((roster.finished <= time) | roster.expired_by(time)):
            stopped = "finished"
            break
        if result.stopped == "cancelled" or (cancel is not None and cancel.is_set()):
            stopped = "cancelled"
            break
    if rater:
        rate_finished(roster, rater, solved[-1].time)
    return Day(scenario, solver, float(interval), stopped, roster, solved, truth)


def _without_scenario(result: Result) -> Callable[[Scenario], Result]:
    """A batch's scenario can take megabytes and is quickly made again, so a day does not keep it."""
    return partial(Result, **{name: getattr(result, name) for name in _KEPT})


_KEPT = ("solver", "settings", "trace", "seconds", "stopped", "upper_bound")
