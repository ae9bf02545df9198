"""Invented scenarios that are small enough to work by hand."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import pandas as pd

from ...core.edits import SetQuality, apply_edits
from ...core.scenario import Scenario


def small_scenario(
    title: str,
    workers: Mapping[str, tuple[float, float, float]],
    tasks: Mapping[str, tuple[float, float, int]],
    qualities: Sequence[float],
    min_team: int = 2,
) -> Scenario:
    """Workers are (x, y, radius) and tasks (x, y, capacity), by name. All walk at 5 km/h and have an hour.

    `qualities` has the first worker's with each later one, then the second's, and so on.
    """

    def table(prefix: str, rows: Mapping[str, tuple[float, float, float]], last: str) -> pd.DataFrame:
        records = [(f"{prefix}{row}", name, *values) for row, (name, values) in enumerate(rows.items(), 1)]
        return pd.DataFrame(records, columns=["id", "name", "x", "y", last])

    people = table("w", workers, "radius").assign(speed=5.0)
    pairs = pd.DataFrame(combinations(people["id"], 2), columns=["worker_a", "worker_b"])
    jobs = table("t", tasks, "capacity").assign(deadline=1.0)
    return Scenario(people, jobs, pairs.assign(quality=qualities), min_team=min_team, title=title)


def with_quality(scenario: Scenario, worker_a: str, worker_b: str, quality: float) -> Scenario:
    return apply_edits(scenario, [SetQuality(worker_a, worker_b, quality)])


def greedy_trap() -> Scenario:
    """Make the scenario of lesson 2, in which the best pair of workers is not part of the best plan.

    Returns:
        A scenario with four workers and two tasks.

    Example:
        >>> import casc_widgets as casc
        >>> from casc_widgets import lessons
        >>> scenario = lessons.greedy_trap()
        >>> casc.solve(scenario, "tpg").score < casc.solve(scenario, "exact").score
        True
    """
    workers = {"Pia": (0.8, 3, 2), "Raj": (4, 4.2, 3), "Sam": (4, 1.8, 3), "Tom": (7.2, 3, 2)}
    tasks = {"Bakery": (2.2, 3, 2), "Library": (5.8, 3, 2)}
    return small_scenario("A trap for greed", workers, tasks, [0.4, 0.1, 0.1, 0.5, 0.1, 0.4])


def late_friend() -> Scenario:
    """Make the scenario of lesson 6, in which the best partner of the first worker arrives last.

    Returns:
        A scenario with three workers who arrive one after another, and one task for two of them.

    Example:
        >>> from casc_widgets import lessons
        >>> lessons.late_friend().workers["arrival"].tolist()
        [0.0, 0.5, 1.5]
    """
    workers = {"Uma": (1, 2, 3), "Vic": (3, 2, 3), "Wen": (2, 3, 3)}
    scenario = small_scenario("A friend comes late", workers, {"Sofa": (2, 2, 2)}, [0.1, 0.9, 0.3])
    return scenario.replace(
        workers=scenario.workers.assign(arrival=[0, 0.5, 1.5]),
        tasks=scenario.tasks.assign(deadline=3.0, duration=1.0),
    )
