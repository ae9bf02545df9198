"""Lengths and times as text, in the units of their scenario."""

import math

from ...core.scenario import Scenario


def time_unit(scenario: Scenario) -> str:
    return " h" if scenario.geographic or scenario.epoch is not None else ""


def length(scenario: Scenario, value: float) -> str:
    return f"{rounded(value)}{' km' * scenario.geographic}"


def duration(scenario: Scenario, value: float) -> str:
    return f"{rounded(value)}{time_unit(scenario)}"


def time_left(scenario: Scenario, task: int) -> str:
    """A task's deadline, with how far off it is."""
    deadline = scenario.tasks["deadline"].iloc[task]
    if deadline == math.inf:
        return "none"
    left = f"{duration(scenario, deadline - scenario.now)} left" if deadline >= scenario.now else "passed"
    return f"{scenario.time_label(deadline)} ({left})"


def rounded(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
