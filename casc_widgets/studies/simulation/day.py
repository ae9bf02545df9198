"""What `simulate` returns: a day's batches, tasks and events."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...base import checks
from ...base.compiled import Floats, Ints
from ...core.result import Result
from ...core.scenario import Scenario
from .events import event_log
from .learning import Truth, history_before
from .roster import NEVER, Roster


class Solved(NamedTuple):
    time: float
    free_workers: int
    open_tasks: int
    seconds: float
    result_for: Callable[[Scenario], Result]


def batch_at(roster: Roster, time: float, learning: bool) -> tuple[Scenario, Ints, Ints]:
    """What the solver is given at `time`, and the rows of those workers and tasks in the whole day."""
    whole, free_since, places = roster.scenario, roster.free_since(time), roster.places_before(time)
    workers, tasks = np.flatnonzero(free_since <= time), np.flatnonzero(roster.open_before(time))
    moved = dict(zip(("lon", "lat") if whole.geographic else "xy", places.T, strict=True))
    knowledge = {"cooperation": history_before(roster, time), "quality_edits": None} if learning else {}
    batch = whole.replace(
        workers=whole.workers.assign(arrival=free_since, **moved).iloc[workers],
        tasks=whole.tasks.iloc[tasks],
        now=time,
        title=f"{whole.title or 'A day'}, batch at {time:.10g}",
        settings={},
        **knowledge,
    )
    return batch, workers, tasks


@dataclass(frozen=True, eq=False, repr=False)
class Day:
    """A simulated day. Times are in the scenario's unit."""

    scenario: Scenario
    solver: str
    interval: float
    stopped: str  # "finished", "until" or "cancelled"
    _roster: Roster
    _solved: list[Solved]
    _truth: Truth | None  # with learning only

    @property
    def score(self) -> float:
        """The sum of the batches' scores."""
        return float(np.nansum(self._roster.worth))

    @property
    def batches(self) -> pd.DataFrame:
        """A row for each batch. `expired` and `finished` count the tasks since the batch before."""
        roster, times = self._roster, self._times
        free = np.array([solved.free_workers for solved in self._solved])
        present = np.searchsorted(np.sort(roster.arrival), times, side="right")
        teams = self._teams.groupby("batch")
        totals, means = teams.sum().reindex(range(len(times)), fill_value=0), teams.mean()
        table = pd.DataFrame(
            {
                "batch": np.arange(len(times)),
                "time": times,
                "free_workers": free,
                "open_tasks": [solved.open_tasks for solved in self._solved],
                "score": totals["worth"],
                "staffed": teams.size().reindex(totals.index, fill_value=0),
                "expired": np.diff([roster.expired_by(time).sum() for time in times], prepend=0),
                "finished": np.diff([(roster.finished <= time).sum() for time in times], prepend=0),
                "waiting_time": means["waiting_time"],
                "busy_share": (present - free + totals["size"]) / np.maximum(present, 1),
                "team_quality": totals["true_worth"] / totals["size"],
                "seconds": [solved.seconds for solved in self._solved],
            }
        )
        if self._truth is not None:
            table = table.assign(true_score=totals["true_worth"], rating=means["rating"])
        return table.reset_index(drop=True)

    @property
    def tasks(self) -> pd.DataFrame:
        """A row for each task, with its `state` at the end of the day, its times and its team."""
        roster, ids = self._roster, self.scenario.workers["id"].to_numpy()
        states = roster.states_at(self._times[-1])
        ended = np.where(states == "expired", np.maximum(roster.deadline, roster.created), roster.finished)
        teams = self._teams.reindex(range(len(states)))
        members = [tuple(ids[roster.teams[row]]) if row in roster.teams else () for row in teams.index]
        return pd.DataFrame(
            {
                "task": self.scenario.tasks["id"],
                "state": states,
                "batch": teams["batch"].astype("Int64"),
                "created": roster.created,
                "started": np.where(roster.started == NEVER, np.nan, roster.started),
                "ended": np.where(ended == NEVER, np.nan, ended),
                "waiting_time": teams["waiting_time"],
                "worth": roster.worth,
                "rating": roster.rating,
                "workers": pd.Series(members, dtype=object),
            }
        )

    @property
    def events(self) -> pd.DataFrame:
        """Everything that happened, in order: `time`, `event`, `task`, `worker`, the place, and `value`."""
        return event_log(self._roster, self._times[-1])

    @property
    def history(self) -> pd.DataFrame:
        """Past and new ratings (`task`, `worker`, `rating`): the cooperation table for the next day."""
        return history_before(self._roster, NEVER)

    def result_at(self, batch: int) -> Result:
        """One batch as it was solved. The result's `scenario` holds its free workers and open tasks."""
        solved = self._solved[checks.whole("batch", batch, 0, len(self._solved) - 1)]
        return solved.result_for(batch_at(self._roster, solved.time, self._truth is not None)[0])

    def summary(self) -> dict[str, Any]:
        """The figures that `casc simulate --json` prints."""
        batches, teams = self.batches, self._teams
        figures = {
            "solver": self.solver,
            "score": self.score,
            "batches": len(batches),
            "interval": self.interval,
            "workers": len(self.scenario.workers),
            "tasks": len(self.scenario.tasks),
            "tasks_staffed": len(teams),
            "tasks_finished": int(batches["finished"].sum()),
            "tasks_expired": int(batches["expired"].sum()),
            "tasks_missed": self._missed,
            "waiting_time": float(teams["waiting_time"].mean()) if len(teams) else None,
            "busy_share": float(batches["busy_share"].mean()),
            "stopped": self.stopped,
            "seconds": float(batches["seconds"].sum()),
        }
        if self._truth is not None:
            figures["true_score"] = float(teams["true_worth"].sum())
        return figures

    def __repr__(self) -> str:
        return (
            f"<Day with {self.solver}: {len(self._solved):,} batches, score {self.score:.4f}, "
            f"{len(self._roster.teams):,} of {len(self.scenario.tasks):,} tasks staffed>"
        )

    @property
    def _missed(self) -> int:
        """How many tasks came and went between two batches, so that no solver saw them."""
        roster, times = self._roster, self._times
        unseen = np.searchsorted(times, roster.created) >= np.searchsorted(
            times, roster.deadline, side="right"
        )
        return int((unseen & roster.expired_by(times[-1])).sum())

    @cached_property
    def _times(self) -> Floats:
        return np.array([solved.time for solved in self._solved])

    @cached_property
    def _teams(self) -> pd.DataFrame:
        """The staffed tasks, indexed by row number."""
        roster, truth = self._roster, self._truth
        rows, teams = np.fromiter(roster.teams, np.int64), roster.teams.values()
        true_worth = [len(team) * truth.mean_quality(team) for team in teams] if truth else roster.worth[rows]
        columns = {
            "batch": np.searchsorted(self._times, roster.staffed[rows]),
            "size": np.fromiter(map(len, teams), np.int64),
            "worth": roster.worth[rows],
            "true_worth": np.asarray(true_worth, float),
            "waiting_time": roster.started[rows] - roster.created[rows],
            "rating": roster.rating[rows],
        }
        return pd.DataFrame(columns, index=rows)


def roster_of(day: Day) -> Roster:
    """For the views, which draw a day at any moment. It is no part of a day's public face."""
    return day._roster
