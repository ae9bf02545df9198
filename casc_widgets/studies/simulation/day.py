"""What `simulate` returns: a day's batches, tasks and events."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...base import checks
from ...base.compiled import Floats, Ints
from ...core import rules
from ...core.result import Result
from ...core.scenario import Scenario, with_changes
from .events import event_log
from .learning import TrueQuality, history_before
from .musts import unmet_rows, unmet_table
from .roster import NEVER, Roster


class SolvedBatch(NamedTuple):
    time: float
    free_workers: int
    held_back: int  # free, but pinned to a task that is not open
    open_tasks: int
    seconds: float
    result_for: Callable[[Scenario], Result]


def batch_at(roster: Roster, time: float, learning: bool) -> tuple[Scenario, Ints, Ints]:
    """What the solver is given at `time`, and the rows of those workers and tasks in the whole day."""
    whole = roster.scenario
    free_since = roster.free_since(time)
    is_open = roster.open_before(time)
    # A pinned worker can go nowhere else, and is in a batch only together with that task.
    may_go = np.append(is_open, True)[whole.plan_rules.pinned]
    workers = np.flatnonzero((free_since <= time) & may_go)
    tasks = np.flatnonzero(is_open)
    moved = (
        dict(zip(roster.axes, roster.places_before(time).T, strict=True))
        if roster.scenario.has_places
        else {}
    )
    knowledge = {"cooperation": history_before(roster, time), "quality_edits": None} if learning else {}
    table = whole.workers.assign(arrival=free_since, **moved)
    musts: dict[str, Any] = {}
    if whole.plan_rules.must_place.any():
        # Whoever has had a task is no must any more, and so does not come before those who have had none.
        table["must_place"] = whole.plan_rules.must_place & ~roster.sent_before(time)
        unused = tuple(name for name in whole.unused_columns if name != "must_place")
        musts = {"place_all": False, "unused_columns": unused}
    changes = {
        "workers": table.iloc[workers],
        "tasks": whole.tasks.iloc[tasks],
        "now": time,
        "title": f"{whole.title or 'A day'}, batch at {time:.10g}",
        "settings": {},
    }
    return with_changes(whole, changes | musts | knowledge), workers, tasks


@dataclass(frozen=True, eq=False, repr=False)
class Day:
    """A simulated day, as `simulate` returns it. Times are in the scenario's unit.

    Attributes:
        scenario: The whole day, with any arrival times that were drawn.
        solver: The name of the solver.
        interval: The time between batches.
        stopped: Why the day ended: "finished", "until" or "cancelled".

    Example:
        >>> import casc_widgets as casc
        >>> day = casc.simulate(casc.load("wedding"), interval=1)
        >>> day.solver, day.interval, day.stopped
        ('gt', 1.0, 'finished')
    """

    scenario: Scenario
    solver: str
    interval: float
    stopped: str
    _roster: Roster
    _solved: list[SolvedBatch]
    _truth: TrueQuality | None  # with learning only

    @property
    def score(self) -> float:
        """The score of the whole day.

        Returns:
            The sum of the batches' scores.

        Example:
            >>> import casc_widgets as casc
            >>> day = casc.simulate(casc.load("wedding"), interval=1)
            >>> round(day.score, 2)
            1.8
        """
        return float(np.nansum(self._roster.worth))

    @property
    def net_score(self) -> float:
        """The score of the whole day, less the cost of all its travel.

        Returns:
            The sum of the batches' net scores.

        Example:
            >>> import casc_widgets as casc
            >>> round(casc.simulate(casc.load("wedding"), interval=1).net_score, 2)
            1.8
        """
        return self.score - self.scenario.plan_rules.travel_cost * self._roster.travel

    @property
    def unmet(self) -> pd.DataFrame:
        """The musts that no batch met.

        Returns:
            A row for each: `kind` ("task" or "worker"), `id`, `name` and `reason`.

        Example:
            >>> import casc_widgets as casc
            >>> len(casc.simulate(casc.load("wedding").replace(place_all=True), interval=1).unmet)
            0
        """
        return first_unmet(self, None)

    @property
    def batches(self) -> pd.DataFrame:
        """What happened at each batch.

        Returns:
            A row for each batch. `expired` and `finished` count the tasks since the batch before.

        Example:
            >>> import casc_widgets as casc
            >>> day = casc.simulate(casc.load("wedding"), interval=1)
            >>> day.batches["staffed"].tolist()[0]
            2
        """
        roster = self._roster
        times = self._times
        free = np.array([solved.free_workers for solved in self._solved])
        present = np.searchsorted(np.sort(roster.arrival), times, side="right")
        resting = free + np.array([solved.held_back for solved in self._solved])
        teams = self._teams.groupby("batch")
        totals = teams.sum().reindex(range(len(times)), fill_value=0)
        means = teams.mean()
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
                "busy_share": (present - resting + totals["size"]) / np.maximum(present, 1),
                "team_quality": totals["true_worth"] / totals["size"],
                "seconds": [solved.seconds for solved in self._solved],
            }
        )
        if self._truth is not None:
            table = table.assign(true_score=totals["true_worth"], rating=means["rating"])
        return table.reset_index(drop=True)

    @property
    def tasks(self) -> pd.DataFrame:
        """What became of each task.

        Returns:
            A row for each task, with its `state` at the end of the day, its times and its team.

        Example:
            >>> import casc_widgets as casc
            >>> day = casc.simulate(casc.load("wedding"), interval=1)
            >>> day.tasks["state"].tolist()
            ['finished', 'finished']
        """
        roster = self._roster
        ids = self.scenario.workers["id"].to_numpy()
        states = roster.states_at(self._times[-1])
        ended = np.where(states == "expired", roster.expiry, roster.finished)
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
        """Everything that happened, in order of time.

        Returns:
            A row for each event: `time`, `event`, `task`, `worker`, the place, and `value`.

        Example:
            >>> import casc_widgets as casc
            >>> day = casc.simulate(casc.load("wedding"), interval=1)
            >>> day.events["event"].iloc[0]
            'worker joined'
        """
        return event_log(self._roster, self._times[-1])

    @property
    def history(self) -> pd.DataFrame:
        """The past and the new ratings. Use them as the cooperation table of the next day.

        Returns:
            A row for each member of each rated team. Only a day with `learn` adds rows.

        Example:
            >>> import casc_widgets as casc
            >>> day = casc.simulate(casc.load("wedding"), interval=1)
            >>> list(day.history.columns)
            ['task', 'worker', 'rating']
        """
        return history_before(self._roster, NEVER)

    def result_at(self, batch: int) -> Result:
        """One batch as it was solved.

        Args:
            batch: The number of the batch, from 0.

        Returns:
            The result, whose `scenario` holds the free workers and the open tasks of that batch.

        Raises:
            InputError: The day has no such batch.

        Example:
            >>> import casc_widgets as casc
            >>> day = casc.simulate(casc.load("wedding"), interval=1)
            >>> round(day.result_at(0).score, 2)
            1.8
        """
        solved = self._solved[checks.whole("batch", batch, 0, len(self._solved) - 1)]
        return solved.result_for(batch_at(self._roster, solved.time, self._truth is not None)[0])

    def summary(self) -> dict[str, Any]:
        """The totals of the day.

        Returns:
            The figures that `casc simulate --json` prints.

        Example:
            >>> import casc_widgets as casc
            >>> day = casc.simulate(casc.load("wedding"), interval=1)
            >>> day.summary()["tasks_staffed"]
            2
        """
        batches = self.batches
        teams = self._teams
        figures = {
            "solver": self.solver,
            "score": self.score,
            "net_score": self.net_score,
            "unmet": sum(map(len, unmet_rows(self._roster))),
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
        """How many tasks were created and expired between two batches, so that no solver saw them."""
        first_batch = np.searchsorted(self._times, self._roster.created)
        batches_in_time = np.searchsorted(self._times, self._roster.deadline, side="right")
        return int(((first_batch >= batches_in_time) & self._roster.expired_by(self._times[-1])).sum())

    @cached_property
    def _times(self) -> Floats:
        return np.array([solved.time for solved in self._solved])

    @cached_property
    def _teams(self) -> pd.DataFrame:
        """The staffed tasks, indexed by row number."""
        roster = self._roster
        rows = np.fromiter(roster.teams, np.int64)
        sizes = np.fromiter(map(len, roster.teams.values()), np.int64)
        true_worth = roster.worth[rows]
        if self._truth is not None:
            totals = np.array([self._truth.totals(team[None])[0] for team in roster.teams.values()])
            true_worth = rules.worths(totals, sizes, self.scenario.batch.rules.min_team[rows])
        columns = {
            "batch": np.searchsorted(self._times, roster.staffed[rows]),
            "size": sizes,
            "worth": roster.worth[rows],
            "true_worth": true_worth,
            "waiting_time": roster.started[rows] - roster.created[rows],
            "rating": roster.rating[rows],
        }
        return pd.DataFrame(columns, index=rows)


def first_unmet(day: Day, most: int | None) -> pd.DataFrame:
    """Explaining a must builds its batch again, so the command asks for a few only."""
    return unmet_table(day._roster, day._times, day.result_at, most)


def roster_of(day: Day) -> Roster:
    """For the views, which draw a day at any moment. It is not part of the public interface."""
    return day._roster
