"""Ratings of finished tasks, and what the platform knows of q because of them (Equation 1)."""

import math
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

_SAMPLED_PAIRS = 20_000
_FEWEST_SAMPLED_TEAMS = 20


class TrueQuality:
    """The scenario's own q, which a learning platform cannot see."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        self._scenario = scenario
        self._seed = seed
        self._random_means: dict[int, Floats] = {}  # by the size of the team

    def totals(self, teams: Ints) -> Floats:
        """The sum of q over the ordered pairs of each team. `teams` has a row for each team."""
        return qualities(self._scenario.batch.quality, teams[:, :, None], teams[:, None, :]).sum(axis=(1, 2))

    def rating(self, task: str, workers: tuple[str, ...]) -> float:
        """The share of random teams of the same size that have a lower mean q. An equal one counts as half.

        So an average team is rated 0.5, the usual ω, whatever the scale of q.
        """
        size = len(workers)
        if size == 1:
            return 0.5
        if size not in self._random_means:
            random = np.random.default_rng([self._seed, size])
            draws = range(max(_SAMPLED_PAIRS // size**2, _FEWEST_SAMPLED_TEAMS))
            teams = [random.choice(len(self._scenario.workers), size, replace=False) for _ in draws]
            self._random_means[size] = self._means(np.array(teams))
        others = self._random_means[size]
        own = self._means(self._scenario.worker_rows(workers)[None])
        return float(np.mean(others < own) + np.mean(others == own) / 2)

    def _means(self, teams: Ints) -> Floats:
        ordered_pairs = math.perm(teams.shape[1], 2)
        return (self.totals(teams) / ordered_pairs).round(9)


def rate_finished(roster: Roster, rater: Rater, time: float) -> None:
    """Rate every task that has finished by `time` and has no rating yet."""
    worker_ids = roster.scenario.workers["id"].array
    task_ids = roster.scenario.tasks["id"].array
    for task in np.flatnonzero((roster.finished <= time) & np.isnan(roster.rating)).tolist():
        rating = rater(task_ids[task], tuple(worker_ids[roster.teams[task]]))
        roster.rating[task] = checks.number(f"The rating of task {task_ids[task]}", rating, 0, 1)


def history_before(roster: Roster, time: float) -> pd.DataFrame:
    """The scenario's own history, if it has one, and the ratings given before the batch at `time`."""
    scenario = roster.scenario
    trips = roster.trips
    rated = (roster.finished <= time) & (roster.staffed < time) & ~np.isnan(roster.rating)
    tasks = trips.task[rated[trips.task]]
    workers = trips.worker[rated[trips.task]]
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
