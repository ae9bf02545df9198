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
from ..solver_choice import check_rules_are_kept
from .day import Day, SolvedBatch, batch_at
from .learning import Rater, TrueQuality, rate_finished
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
        scenario: The workers and tasks of the whole day.
        solver: Any name that `solve` takes.
        interval: The time between batches, in the scenario's unit. The default is a round number.
        until: The latest time for a batch.
        spread: Replace the scenario's arrival times with random ones over a day of this length.
        duration: Replace the duration of every task with this one.
        learn: Hide the scenario's q from the solver, rate finished tasks, and update q by Equation 1. `True`
            rates a team by its hidden q. A function `(task id, worker ids) -> rating` gives your own ratings.
        seed: The same seed gives the same day.
        time_limit: Seconds for each batch.
        progress: Called after each batch, and each second of a long one, with an object that has `fraction`
            and `score`.
        cancel: Set this event to end the day. The current batch gets the best teams found so far.

    Returns:
        The day, with tables of its batches, tasks and events.

    Raises:
        InputError: An argument is not valid, the solver cannot keep a rule, or the day would have more than
            10,000 batches.

    Example:
        >>> import casc_widgets as casc
        >>> day = casc.simulate(casc.generate(40, 20, radius=0.5, day=8), "gt", interval=1)
        >>> day.stopped
        'finished'
    """
    if not isinstance(scenario, Scenario):
        raise InputError(f"simulate takes a Scenario, not {type(scenario).__name__}. Make one with load.")
    if not (isinstance(learn, bool) or callable(learn)):
        raise InputError(f"learn must be True, False or a function that rates a task, not {learn!r}.")
    solver = str(checks.choice("solver", solver, SOLVERS))
    check_rules_are_kept(scenario, [solver])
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
    truth = TrueQuality(scenario, seed) if learn else None
    rater = learn if callable(learn) else truth and truth.rating
    solved: list[SolvedBatch] = []
    stopped = "until"

    def report(at: Progress) -> None:
        reporter.within_step((len(solved) + at.fraction) / len(times))

    for number, time in enumerate(times):
        if rater:
            rate_finished(roster, rater, time)
        batch, workers, tasks = batch_at(roster, time, bool(learn))
        result = solve(
            batch, solver, seed=seed + number, time_limit=time_limit, progress=report, cancel=cancel
        )
        held_back = int(np.count_nonzero(roster.free_since(time) <= time)) - len(workers)
        sent = np.flatnonzero(result.position.task_of != IDLE)
        targets = result.position.task_of[sent]
        roster.send(
            time,
            workers[sent],
            tasks[targets],
            batch.distances(sent, targets),
            result.position.worths[targets],
        )
        solved.append(
            SolvedBatch(time, len(workers), held_back, len(tasks), result.seconds, _without_scenario(result))
        )
        reporter.step((number + 1) / len(times), float(np.nansum(roster.worth)))
        # If the last batch was cancelled, the day counts as cancelled even when no task is left.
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
    kept = ("solver", "settings", "trace", "seconds", "stopped", "upper_bound", "fewest_proved")
    return partial(Result, **{name: getattr(result, name) for name in kept})
