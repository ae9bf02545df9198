"""When the batches of a day take place."""

import math

import numpy as np

from ...base import checks
from ...base.errors import InputError
from ...core.scenario import Scenario
from ...datasets.generator import has_arrivals

MAX_BATCHES = 10_000

_AIMED_BATCHES = 48
_MOST_BATCHES_BY_DEFAULT = 1_000
_ROUND_STEPS = (1, 2.5, 5)


def opening_time(scenario: Scenario) -> float:
    """The first moment at which there is a worker and a task."""
    if not (len(scenario.workers) and len(scenario.tasks)):
        return scenario.now
    first = max(scenario.workers["arrival"].min(), scenario.tasks["created"].min())
    return float(first if has_arrivals(scenario) else max(first, scenario.now))


def closing_time(scenario: Scenario) -> float:
    """A moment by which every task has finished or expired.

    Tasks with no deadline get the time to be done one after another, once everyone has come.
    """
    tasks = scenario.tasks
    ends = np.maximum(tasks["deadline"] + tasks["duration"], tasks["created"]).to_numpy()
    last = ends[np.isfinite(ends)].max(initial=opening_time(scenario))
    if (endless := np.isinf(ends)).any():
        last = max(last, tasks["created"].max(), scenario.workers["arrival"].to_numpy().max(initial=last))
        last += tasks["duration"][endless].sum()
    return float(last)


def fitting_interval(scenario: Scenario, until: float | None = None) -> float:
    """A round interval for about fifty batches, or more if a typical task would be in fewer than three."""
    span = _end(scenario, until) - opening_time(scenario)
    if span <= 0:
        return 1.0
    window = (scenario.tasks["deadline"] - scenario.tasks["created"]).median()
    longest = max(min(span / _AIMED_BATCHES, window / 3), 2.5 * span / _MOST_BATCHES_BY_DEFAULT)
    power = math.floor(math.log10(longest))
    return max(float(f"{step}e{power}") for step in _ROUND_STEPS if step <= longest / 10**power + 1e-9)


def batch_times(scenario: Scenario, interval: float, until: float | None) -> list[float]:
    """The times of the batches, until every task has ended or `until` is reached."""
    if checks.number("interval", interval) <= 0:
        raise InputError(f"interval must be above 0, not {interval}.")
    first = opening_time(scenario)
    if until is not None and until < first:
        raise InputError(f"until is {until:g}, but the day only begins at {first:g}.")
    span = _end(scenario, until) - first
    if span / interval > MAX_BATCHES:
        raise InputError(
            f"An interval of {interval:g} makes {span / interval:,.0f} batches, "
            f"and the limit is {MAX_BATCHES:,}. Use a longer interval, or end the day sooner with until."
        )
    if has_arrivals(scenario):  # on the clock's round times, as a platform would run them
        first = min(first, _rounded(math.floor(first / interval + 1e-9) * interval))
    steps = range(1, math.floor((_end(scenario, until) - first) / interval + 1e-9) + 2)
    times = [first, *(_rounded(first + step * interval) for step in steps)]
    return [time for time in times if until is None or time <= until]


def _rounded(time: float) -> float:
    """Without rounding errors, so that the batch at 3 × 0.1 meets a deadline of 0.3."""
    return float(f"{time:.15g}")


def _end(scenario: Scenario, until: float | None) -> float:
    if until is not None and np.isinf(scenario.tasks["deadline"]).any():
        return until
    return min(closing_time(scenario), math.inf if until is None else until)
