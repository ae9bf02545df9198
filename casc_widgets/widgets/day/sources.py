"""The days that the Day tab offers."""

import math

from ...core.scenario import Scenario
from ...datasets.generator import generate, has_arrivals, spread_over_day
from ...datasets.loading import load

SOURCES = {"own": "This scenario", "generated": "A generated day", "city": "The generated city"}

_WINDOWS_IN_A_DAY = 8
_FEWEST_TASKS_TO_SPREAD = 100


def default_source(scenario: Scenario) -> str:
    """A scenario with few tasks and no arrival times gives little to watch."""
    return "own" if has_arrivals(scenario) or len(scenario.tasks) >= _FEWEST_TASKS_TO_SPREAD else "generated"


def day_from(name: str, own: Scenario, seed: int) -> tuple[Scenario, str]:
    """The day, and a note that describes it."""
    if name == "city":
        return load("city"), "Generated people and jobs on a map in km."
    if name == "generated":
        day = generate(
            48,
            220,
            day=16,
            duration=(0.3, 0.9),
            remaining_time=1.5,
            speed=(0.3, 0.7),
            radius=(0.3, 0.5),
            quality="communities",
            seed=seed,
        )
        aside = "" if has_arrivals(own) else " The scenario in Explore has no arrival times."
        return day, f"48 workers in six circles of friends, and 220 tasks in two busy periods.{aside}"
    if has_arrivals(own):
        return own, "The scenario's own arrival times are used."
    window = float((own.tasks["deadline"] - own.now).clip(lower=0).median()) if len(own.tasks) else 1.0
    if window == math.inf:
        return own, "It has no arrival times and no deadlines, so everything is there from the start."
    length = _WINDOWS_IN_A_DAY * window
    note = f"It has no arrival times, so random ones are spread over a day of length {length:.3g}."
    if not own.tasks["duration"].any():
        own = own.replace(tasks=own.tasks.assign(duration=window / 2))
        note += f" Each task takes {window / 2:.3g}."
    return spread_over_day(own, length, seed), note
