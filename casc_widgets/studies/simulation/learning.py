"""Ratings of finished tasks, and what the platform knows of q because of them (Equation 1)."""

from collections.abc import Callable
from itertools import count

import numpy as np
import pandas as pd

from ...base import checks
from ...base.compiled import Floats, Ints
from ...core.bonds import qualities
from ...core.scenario import Scenario
from ...tables.schema import table_kind
from .roster import Roster

Rater = Callable[[str, tuple[str, ...]], float]

_YARDSTICK_PAIRS = 20_000
_FEWEST_YARDSTICK_TEAMS = 20


class Truth:
    """The scenario's own q, which a learning platform cannot see."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        self._scenario, self._seed = scenario, seed
        self._yardsticks: dict[int, Floats] = {}

    def mean_quality(self, team: Ints) -> float:
        """The mean q over a team's ordered pairs. The team is worth its size times this."""
        return float(self._mean_qualities(team[None])[0])

    def rating(self, task: str, workers: tuple[str, ...]) -> float:
        """The share of random teams of its size that this team beats, with ties as a half.

        So an average team is rated 0.5, the usual ω, whatever the scale of q.
        """
        others = self._yardstick(len(workers))
        own = round(self.mean_quality(self._scenario.worker_rows(workers)), 9)
        return float(np.mean(others < own) + np.mean(others == own) / 2)

    def _yardstick(self, size: int) -> Floats:
        if size not in self._yardsticks:
            random, everyone = np.random.default_rng([self._seed, size]), len(self._scenario.workers)
            draws = range(max(_YARDSTICK_PAIRS // size**2, _FEWEST_YARDSTICK_TEAMS))
            teams = np.array([random.choice(everyone, size, replace=False) for _ in draws])
            self._yardsticks[size] = self._mean_qualities(teams).round(9)
        return self._yardsticks[size]

    def _mean_qualities(self, teams: Ints) -> Floats:
        size = teams.shape[1]
        pairs = qualities(self._scenario.batch.quality, teams[:, :, None], teams[:, None, :])
        return pairs.sum(axis=(1, 2)) / (size * (size - 1))


def rate_finished(roster: Roster, rater: Rater, time: float) -> None:
    """Rate every task that has finished by `time` and has no rating yet."""
    worker_ids, task_ids = (table["id"].array for table in (roster.scenario.workers, roster.scenario.tasks))
    for task in np.flatnonzero((roster.finished <= time) & np.isnan(roster.rating)).tolist():
        rating = rater(task_ids[task], tuple(worker_ids[roster.teams[task]]))
        roster.rating[task] = checks.number(f"The rating of task {task_ids[task]}", rating, 0, 1)


def history_before(roster: Roster, time: float) -> pd.DataFrame:
    """The scenario's own history, if it has one, and the ratings that were in before the batch at `time`."""
    scenario, trips = roster.scenario, roster.trips
    rated = (roster.finished <= time) & (roster.staffed < time) & ~np.isnan(roster.rating)
    tasks, workers = trips.task[rated[trips.task]], trips.worker[rated[trips.task]]
    today = pd.DataFrame(
        {
            "task": scenario.tasks["id"].array[tasks],
            "worker": scenario.workers["id"].array[workers],
            "rating": roster.rating[tasks],
        }
    )
    if scenario.cooperation is None or table_kind(scenario.cooperation) != "history":
        return today
    past = scenario.cooperation[list(today.columns)].astype({"task": "str", "worker": "str"})
    # A task of today is not the past task that had the same id.
    suffixes = (f" (day {number})" if number > 1 else "" for number in count(1))
    suffix = next(
        suffix for suffix in suffixes if not (scenario.tasks["id"] + suffix).isin(past["task"]).any()
    )
    return pd.concat([past, today.assign(task=today["task"] + suffix)], ignore_index=True)
