"""The workers, the tasks and how well the workers cooperate."""

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..base import checks
from ..base.compiled import Floats, Ints
from ..base.errors import InputError
from ..base.limits import MAX_CAPACITY
from ..tables.cleaning.assembly import completed, keyed_by_row
from ..tables.cleaning.changes import checked_changes, has_new_rules
from ..tables.cleaning.times import time_label
from ..tables.options import ReadOptions
from ..tables.report import Report
from ..tables.rule_cells import rule_columns
from ..tables.schema import GEOGRAPHIC, PLACE_TABLES, PLANAR, SCENARIO_TABLES, axes_of, specs_of, table_kind
from ..tables.table import Table
from .batch import Batch
from .bonds import qualities, tabulated
from .cooperation import build_quality
from .from_tables import contradictions, scenario_from_tables
from .plan_rules import PlanRules, build_plan_rules
from .rules import Rules, worths
from .valid_pairs import PairTest

GIVEN_FIELDS = ("min_team", "alpha", "omega", "travel_cost", "staff_all", "place_all")  # by a flag
_FIELD_TYPES: tuple[tuple[str, Any, str], ...] = (
    ("title", str, "text"),
    ("epoch", datetime | None, "a date-time or None"),
    ("literal_arrival", bool, "True or False"),
    ("staff_all", bool, "True or False"),
    ("place_all", bool, "True or False"),
    ("unused_columns", tuple, "a tuple of column names"),
    ("settings", Mapping, "a dict of arguments for solve"),
    ("sources", tuple, "a tuple of paths"),
)


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    """One instance of the problem. Treat it as read-only, and use `replace` to vary it.

    Make one with `load`, `generate` or `Scenario.from_frames`. The constructor is internal: it trusts its
    tables to be clean.

    Attributes:
        workers: A row for each worker, with `id`, a place, `speed`, `radius`, `arrival` and any rules.
        tasks: A row for each task, with `id`, a place, `deadline`, `capacity`, `created`, `duration` and
            any rules. In both tables, a limit that is not set is infinite.
        cooperation: The pairs, memberships or history that give the quality q, or None.
        min_team: B, the smallest team.
        alpha: α, the weight of the base quality in Equation 1.
        omega: ω, the base quality.
        title: The name that views and figures show.
        now: φ, the time of the batch.
        epoch: The date-time of hour 0 if the times were date-times, or else None.
        literal_arrival: Whether a worker cannot take a task that was created after the worker arrived, as
            Definition 3 says.
        quality_edits: Pairs that were edited by hand (`worker_a`, `worker_b`, `quality`), or None. They
            replace the qualities from `cooperation`.
        settings: Arguments of `solve` that are saved with the scenario.
        sources: The files that it was read from. They are never written over.
        travel_cost: The score given up for each unit of distance that each worker travels.
        staff_all: Whether every task must get a team.
        place_all: Whether every worker must be in a team.
        keep: An earlier plan to change as little as possible (`worker`, `task`), or None. It may name
            workers and tasks that have gone.
        unused_columns: Columns that have the name of a rule, but are your own and have no effect. A scenario
            that was saved before rules existed can have them.

    Example:
        >>> import casc_widgets as casc
        >>> scenario = casc.load("wedding")
        >>> len(scenario.workers), len(scenario.tasks), scenario.min_team
        (4, 2, 2)
    """

    workers: pd.DataFrame
    tasks: pd.DataFrame
    cooperation: pd.DataFrame | None = None
    _: KW_ONLY
    min_team: int = 3
    alpha: float = 0.5
    omega: float = 0.5
    title: str = ""
    now: float = 0.0
    epoch: pd.Timestamp | None = None
    literal_arrival: bool = False
    quality_edits: pd.DataFrame | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    sources: tuple[Path, ...] = ()
    travel_cost: float = 0.0
    staff_all: bool = False
    place_all: bool = False
    keep: pd.DataFrame | None = None
    unused_columns: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name, kind, wanted in _FIELD_TYPES:
            if not isinstance(getattr(self, name), kind):
                raise InputError(f"{name} must be {wanted}, not {getattr(self, name)!r}.")
        workers = completed("workers", self.workers)
        ids = pd.Index(workers["id"].array)
        tidy = {
            "workers": workers,
            "tasks": completed("tasks", self.tasks, self.unused_columns),
            "cooperation": keyed_by_row(self.cooperation, ids),
            "quality_edits": keyed_by_row(self.quality_edits, ids),
            "min_team": checks.whole("min_team (the smallest team, B)", self.min_team, 2, MAX_CAPACITY),
            "alpha": checks.number("alpha", self.alpha, 0, 1),
            "omega": checks.number("omega", self.omega, 0, 1),
            "now": checks.number("now", self.now),
            "travel_cost": checks.number("travel_cost", self.travel_cost, 0),
        }
        tidy["epoch"] = None if self.epoch is None else pd.Timestamp(self.epoch.isoformat())
        for name, value in tidy.items():
            object.__setattr__(self, name, value)

    @classmethod
    def from_frames(
        cls,
        workers: pd.DataFrame,
        tasks: pd.DataFrame | None = None,
        cooperation: pd.DataFrame | None = None,
        *,
        min_team: int = 3,
        alpha: float = 0.5,
        omega: float = 0.5,
        title: str = "",
        now: float | str | datetime | None = None,
        speed: float | None = None,
        radius: float | None = None,
        deadline: float | str | datetime | None = None,
        capacity: int | None = None,
        rating_max: float | None = None,
        day_first: bool | None = None,
        decimal: str | None = None,
        timezone: str | None = None,
        travel_cost: float = 0.0,
        staff_all: bool = False,
        place_all: bool = False,
        team_size: int | None = None,
        mapping: Mapping[str, Any] | str | Path | None = None,
    ) -> "Scenario":
        """Make a scenario from DataFrames that have the columns of the documented files.

        The tables are cleaned and checked as `load` does it, with the same warnings.

        Args:
            workers: A row for each worker.
            tasks: A row for each task. Leave it out to use `team_size`.
            cooperation: Pairs, a matrix, memberships or a history. With None, every pair has `omega`.
            min_team: B, the smallest team.
            alpha: α, the weight of the base quality in Equation 1.
            omega: ω, the base quality.
            title: The name that views and figures show.
            now: The time of the batch: a number, a time of day or a date-time.
            speed: The speed of each worker who has none in the table.
            radius: The radius of each worker who has none in the table.
            deadline: The deadline of each task that has none in the table.
            capacity: The capacity of each task that has none in the table.
            rating_max: The top of the scale of ratings or qualities, such as 5 for stars.
            day_first: True if 01/02/2026 is in February, and False if it is in January.
            decimal: The decimal mark, "." or ",", for a number such as 1,500 that can be read both ways.
            timezone: The zone of date-times that do not state one, such as "Europe/Berlin".
            travel_cost: The score given up for each unit of distance that each worker travels.
            staff_all: Whether every task must get a team.
            place_all: Whether every worker must be in a team.
            team_size: With no tasks, put all the workers in even teams of at most this size.
            mapping: What the columns mean, such as `{"columns": {"How far": "radius (miles)"}}`, or the
                path of a saved mapping.

        Returns:
            The scenario.

        Raises:
            InputError: The tables or the arguments have faults. The message lists those of the tables.

        Example:
            >>> import casc_widgets as casc
            >>> import pandas as pd
            >>> workers = pd.DataFrame({"id": ["ana", "ben"], "x": [0, 1], "y": 0})
            >>> tasks = pd.DataFrame({"id": ["stage"], "x": 0, "y": 1, "deadline": 5, "capacity": 2})
            >>> pairs = pd.DataFrame({"worker_a": ["ana"], "worker_b": ["ben"], "quality": [0.9]})
            >>> casc.Scenario.from_frames(workers, tasks, pairs, min_team=2, speed=1, radius=3)
            <Scenario: 2 workers, 1 tasks, B = 2>
        """
        arguments = dict(locals())
        del arguments["cls"]
        frames = {name: arguments.pop(name) for name in (*PLACE_TABLES, "cooperation")}
        if cooperation is None:
            del frames["cooperation"]
        if tasks is None:
            if team_size is None:
                raise InputError("Give a DataFrame of tasks, or team_size to put the workers in even teams.")
            del frames["tasks"]
        tables = {name: Table.from_frame(name, frame) for name, frame in frames.items()}
        fields = {name: arguments.pop(name) for name in (*GIVEN_FIELDS, "title")}
        if team_size is not None and min_team == cls.min_team:
            del fields["min_team"]
        report = Report()
        scenario = scenario_from_tables(cls, tables, fields, ReadOptions.from_arguments(**arguments), report)
        if scenario is None:
            raise report.error()
        report.emit_warnings()
        return scenario

    def replace(self, **changes: Any) -> "Scenario":
        """Make a copy with other values.

        A new table is checked like any other, but gives no warnings. Workers who are left out are also
        removed from the cooperation table and from `apart_from`. A pin to a task that is left out is
        removed. New rules are checked for contradictions. Less reach or fewer seats are no fault, even
        where a rule can then not be met.

        Args:
            **changes: New values for any attributes, such as `min_team=2`, `now=9.5` or `workers=a_table`.

        Returns:
            The new scenario. This one does not change.

        Raises:
            InputError: A name is not an attribute, or a value or a table has faults.

        Example:
            >>> import casc_widgets as casc
            >>> scenario = casc.load("festival")
            >>> smaller = scenario.replace(workers=scenario.workers[:6], min_team=2)
            >>> len(smaller.workers), smaller.min_team
            (6, 2)
        """
        changed = with_changes(self, changes)
        if has_new_rules(self.__getstate__(), changed.__getstate__()):
            before = {fault.cause for fault in contradictions(self)}
            if faults := [fault for fault in contradictions(changed) if fault.cause not in before]:
                raise Report(faults).error()
        return changed

    @property
    def geographic(self) -> bool:
        """Whether places are latitudes and longitudes.

        Returns:
            True for `lat` and `lon`, and False for `x` and `y`.

        Example:
            >>> import casc_widgets as casc
            >>> casc.load("city").geographic
            True
        """
        return "lat" in self.workers.columns and "lon" in self.workers.columns and self.has_places

    @property
    def has_places(self) -> bool:
        """Whether the workers and tasks have places. Without them, all distances are 0.

        Returns:
            False for a scenario such as a class list.

        Example:
            >>> import casc_widgets as casc
            >>> casc.load("wedding").has_places
            True
        """
        return bool(axes_of(self.tasks.columns))

    @property
    def valid_pairs(self) -> pd.DataFrame:
        """Every worker and task that can be matched at the time of the batch (Definition 3).

        Returns:
            A row for each pair, with the columns `worker`, `task` and `distance`.

        Raises:
            InputError: There are more valid pairs than the limit.

        Example:
            >>> import casc_widgets as casc
            >>> casc.load("wedding").valid_pairs.columns.tolist()
            ['worker', 'task', 'distance']
        """
        return self.pair_table(*self.batch.pairs())

    def candidates(self, task: str) -> list[str]:
        """Find the workers who can reach a task in time.

        Args:
            task: The id of the task.

        Returns:
            The ids of those workers.

        Raises:
            InputError: No task has this id.

        Example:
            >>> import casc_widgets as casc
            >>> casc.load("wedding").candidates("t1")
            ['w1', 'w2', 'w4']
        """
        return self.workers["id"].iloc[self.batch.candidates(self.task_rows([task])[0])].tolist()

    def quality(self, worker_a: str, worker_b: str) -> float:
        """Give the cooperation quality q(a, b) of two workers (Equation 1).

        Args:
            worker_a: The id of one worker.
            worker_b: The id of the other worker. The order matters if the table lists both directions.

        Returns:
            The quality, from 0 to 1.

        Raises:
            InputError: No worker has one of these ids.

        Example:
            >>> import casc_widgets as casc
            >>> casc.load("wedding").quality("w1", "w4")
            0.5
        """
        return float(qualities(self.batch.quality, *self.worker_rows([worker_a, worker_b])))

    def worth(self, team: Iterable[str]) -> float:
        """Give the worth Q of a team (Equation 2).

        Args:
            team: The ids of its workers. They need not be able to reach the same task.

        Returns:
            The worth. It is 0 for a team of fewer than `min_team` workers.

        Raises:
            InputError: No worker has one of these ids.

        Example:
            >>> import casc_widgets as casc
            >>> casc.load("wedding").worth(["w1", "w4"])
            1.0
        """
        rows = np.unique(self.worker_rows(team))
        total = qualities(self.batch.quality, rows[:, None], rows).sum()
        return float(worths(np.array([total]), np.array([len(rows)]), self.min_team)[0])

    def __repr__(self) -> str:
        title = f" {self.title!r}" if self.title else ""
        return (
            f"<Scenario{title}: {len(self.workers):,} workers, "
            f"{len(self.tasks):,} tasks, B = {self.min_team}>"
        )

    def __getstate__(self) -> dict[str, Any]:
        return {item.name: getattr(self, item.name) for item in dataclasses.fields(self)}

    # The rest is internal. It uses row numbers instead of ids.

    def time_label(self, time: float) -> str:
        """A time as the user wrote such times: a date-time if there is an epoch, else the number."""
        return time_label(time, self.epoch)

    @cached_property
    def batch(self) -> Batch:
        reach = self.pair_test.reach(self.plan_rules.pinned)
        quality = build_quality(
            self.cooperation, self.quality_edits, len(self.workers), self.alpha, self.omega
        )
        quality = tabulated(quality, np.minimum(quality.row_work, reach.meetings() * quality.pair_work))
        rules = Rules(self.plan_rules.min_team.copy(), self.tasks["capacity"].to_numpy(np.int64, copy=True))
        present = (self.pair_test.worker_present, self.pair_test.task_open)
        batch = Batch(reach, rules, quality, *present, places=(self.worker_places, self.task_places))
        if not self.plan_rules.in_use:
            return batch
        travel_cost = self.plan_rules.travel_cost
        trip_cost = travel_cost * self.distances(*batch.pairs()) if travel_cost else np.empty(0)
        return batch.extended(self.plan_rules, trip_cost)

    @cached_property
    def plan_rules(self) -> PlanRules:
        return build_plan_rules(
            self.workers["id"],
            self.tasks["id"],
            self.rule_columns,
            min_team=self.min_team,
            staff_all=self.staff_all,
            place_all=self.place_all,
            travel_cost=self.travel_cost if self.has_places else 0.0,
            keep=self.keep,
        )

    @property
    def rule_columns(self) -> dict[str, pd.Series]:
        """The columns of both tables that state rules."""
        unused = self.unused_columns
        return rule_columns("workers", self.workers, unused) | rule_columns("tasks", self.tasks, unused)

    @property
    def has_batch(self) -> bool:
        """Whether the valid pairs and q have been worked out already."""
        return "batch" in vars(self)

    @cached_property
    def pair_test(self) -> PairTest:
        places = (self.worker_places, self.task_places, self.geographic)
        return PairTest(self.workers, self.tasks, *places, self.now, self.literal_arrival)

    @cached_property
    def worker_places(self) -> Floats:
        """(x, y) or (lon, lat) of each worker."""
        return self._places(self.workers)

    @cached_property
    def task_places(self) -> Floats:
        return self._places(self.tasks)

    def distances(self, workers: Ints, tasks: Ints) -> Floats:
        return self.pair_test.distances(workers, tasks)

    def worker_rows(self, ids: Iterable[str]) -> Ints:
        return _rows_of(ids, self._worker_row, "worker")

    def task_rows(self, ids: Iterable[str]) -> Ints:
        return _rows_of(ids, self._task_row, "task")

    def pair_table(self, workers: Ints, tasks: Ints) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "worker": self.workers["id"].array[workers],
                "task": self.tasks["id"].array[tasks],
                "distance": self.distances(workers, tasks),
            }
        )

    def _places(self, table: pd.DataFrame) -> Floats:
        if not self.has_places:
            return np.zeros((len(table), 2))
        return np.column_stack(
            [table[axis].to_numpy(float) for axis in (("lon", "lat") if self.geographic else "xy")]
        )

    @cached_property
    def _worker_row(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.workers["id"].tolist())}

    @cached_property
    def _task_row(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.tasks["id"].tolist())}


def display_names(table: pd.DataFrame) -> list[str]:
    """What to call each worker or task: its name, or else its id."""
    if "name" not in table.columns:
        return table["id"].tolist()
    return [
        name if isinstance(name, str) and name else key
        for key, name in zip(table["id"].tolist(), table["name"].tolist(), strict=True)
    ]


def extra_columns(scenario: Scenario, name: str) -> list[str]:
    """The user's own columns in one of a scenario's tables."""
    table = getattr(scenario, name)
    if table is None:
        return []
    specs = specs_of(name if name in PLACE_TABLES else table_kind(table))
    axes = GEOGRAPHIC if scenario.geographic else PLANAR if scenario.has_places else ()
    used = specs.keys() - {*PLANAR, *GEOGRAPHIC}.difference(axes) - set(scenario.unused_columns)
    return [column for column in table.columns if column not in used]


def with_changes(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """Like `Scenario.replace`, but new rules may contradict each other."""
    own = {name: extra_columns(scenario, name) for name in SCENARIO_TABLES}
    return dataclasses.replace(scenario, **checked_changes(scenario.__getstate__(), changes, own))


def _rows_of(ids: Iterable[str], row_of: dict[str, int], kind: str) -> Ints:
    try:
        return np.array([row_of[str(name)] for name in ids], np.int64)
    except KeyError as error:
        raise InputError(f"There is no {kind} with the id {error.args[0]!r}.") from None
