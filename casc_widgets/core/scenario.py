"""The workers, the tasks and how well the workers get on."""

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
from .batch import Batch
from .bonds import qualities, tabulated
from .cooperation import WORKER_COLUMNS, build_quality
from .rules import Rules, worths
from .valid_pairs import PairTest

_FIELD_TYPES: tuple[tuple[str, Any, str], ...] = (
    ("title", str, "text"),
    ("epoch", datetime | None, "a date-time or None"),
    ("literal_arrival", bool, "True or False"),
    ("settings", Mapping, "a dict of arguments for solve"),
    ("sources", tuple, "a tuple of paths"),
)


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    """One instance of the problem. Treat it as read-only, and use `replace` to vary it.

    Make one with `load`, `generate` or `Scenario.from_frames`. The constructor is internal: it trusts its
    tables to be clean.
    """

    workers: pd.DataFrame
    tasks: pd.DataFrame
    cooperation: pd.DataFrame | None = None
    _: KW_ONLY
    min_team: int = 3
    alpha: float = 0.5
    omega: float = 0.5
    title: str = ""
    now: float = 0.0  # φ, the time of the batch
    epoch: pd.Timestamp | None = None  # the date-time of hour 0, if the times were date-times
    literal_arrival: bool = False  # bar a worker who arrived before the task was created (Definition 3)
    quality_edits: pd.DataFrame | None = None  # worker_a, worker_b, quality: these win over `cooperation`
    settings: Mapping[str, Any] = field(default_factory=dict)  # arguments of `solve` saved with it
    sources: tuple[Path, ...] = ()  # the files it was read from, which are never written over

    def __post_init__(self) -> None:
        workers = _completed(self.workers, ("speed", "radius"), ("arrival",))
        tasks = _completed(self.tasks, ("deadline",), ("created", "duration")).astype({"capacity": np.int64})
        ids = pd.Index(workers["id"].array)
        tidy = {
            "workers": workers,
            "tasks": tasks,
            "cooperation": _keyed_by_row(self.cooperation, ids),
            "quality_edits": _keyed_by_row(self.quality_edits, ids),
            "min_team": checks.whole("min_team (the smallest team, B)", self.min_team, 2, MAX_CAPACITY),
            "alpha": checks.number("alpha", self.alpha, 0, 1),
            "omega": checks.number("omega", self.omega, 0, 1),
            "now": checks.number("now", self.now),
        }
        for name, kind, wanted in _FIELD_TYPES:
            if not isinstance(getattr(self, name), kind):
                raise InputError(f"{name} must be {wanted}, not {getattr(self, name)!r}.")
        tidy["epoch"] = None if self.epoch is None else pd.Timestamp(self.epoch.isoformat())
        for name, value in tidy.items():
            object.__setattr__(self, name, value)

    @classmethod
    def from_frames(
        cls,
        workers: pd.DataFrame,
        tasks: pd.DataFrame,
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
    ) -> "Scenario":
        """A scenario from DataFrames with the columns of the documented files.

        They are cleaned and checked as `load` does it, and the other arguments mean what they mean there.
        """
        from ..tables.cleaning.assembly import clean_scenario
        from ..tables.cleaning.options import Options
        from ..tables.cleaning.report import Report
        from ..tables.cleaning.table import Table

        frames = {"workers": workers, "tasks": tasks} | (
            {} if cooperation is None else {"cooperation": cooperation}
        )
        report = Report()
        scenario = clean_scenario(
            {name: Table.from_frame(name, frame) for name, frame in frames.items()},
            {"min_team": min_team, "alpha": alpha, "omega": omega, "title": title},
            Options(now, speed, radius, deadline, capacity, rating_max, day_first, decimal, timezone),
            report,
        )
        if scenario is None:
            raise report.error()
        report.emit_warnings()
        return scenario

    def replace(self, **changes: Any) -> "Scenario":
        """A copy with other values, such as `min_team=2`, `now=9.5` or `workers=a_data_frame`.

        A new table is checked like any other. Workers who are left out leave the cooperation table too.
        """
        from ..tables.cleaning.assembly import checked_changes

        return dataclasses.replace(self, **checked_changes(self, changes))

    @property
    def geographic(self) -> bool:
        """Whether places are latitudes and longitudes."""
        return "lat" in self.workers.columns and "lon" in self.workers.columns

    @property
    def valid_pairs(self) -> pd.DataFrame:
        """Every worker and task that can be matched, with the distance between them."""
        return self.pair_table(*self.batch.pairs())

    def candidates(self, task: str) -> list[str]:
        """The workers who can reach a task in time."""
        return self.workers["id"].iloc[self.batch.candidates(self.task_rows([task])[0])].tolist()

    def quality(self, worker_a: str, worker_b: str) -> float:
        """q(a, b)."""
        return float(qualities(self.batch.quality, *self.worker_rows([worker_a, worker_b])))

    def worth(self, team: Iterable[str]) -> float:
        """Q of a team, by Equation 2."""
        rows = np.unique(self.worker_rows(team))
        total = qualities(self.batch.quality, rows[:, None], rows).sum()
        size = np.array([len(rows)])
        return float(worths(Rules(np.array([self.min_team]), size), np.array([total]), size)[0])

    def __repr__(self) -> str:
        title = f" {self.title!r}" if self.title else ""
        return (
            f"<Scenario{title}: {len(self.workers):,} workers, "
            f"{len(self.tasks):,} tasks, B = {self.min_team}>"
        )

    def __getstate__(self) -> dict[str, Any]:
        return {item.name: getattr(self, item.name) for item in dataclasses.fields(self)}

    # The rest is internal: it speaks of row numbers, not ids.

    def time_label(self, time: float) -> str:
        """A time as the user wrote such times: a date-time if there is an epoch, else the number."""
        if self.epoch is None or abs(time) > 1e6:
            return f"{time:,.10g}" if abs(time) >= 1e4 else f"{time:.4g}"
        moment = (self.epoch + pd.Timedelta(hours=time)).round("s")
        return moment.isoformat(" ", "seconds" if moment.second else "minutes")

    @cached_property
    def batch(self) -> Batch:
        reach = self.pair_test.reach()
        rules = Rules(
            min_team=np.full(len(self.tasks), self.min_team),
            capacity=self.tasks["capacity"].to_numpy(np.int64, copy=True),
        )
        quality = build_quality(
            self.cooperation, self.quality_edits, len(self.workers), self.alpha, self.omega
        )
        quality = tabulated(quality, np.minimum(quality.row_work, reach.meetings() * quality.pair_work))
        return Batch(reach, rules, quality, self.pair_test.worker_present, self.pair_test.task_open)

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


def _completed(table: pd.DataFrame, required: tuple[str, ...], optional: tuple[str, ...]) -> pd.DataFrame:
    absent = {column: 0.0 for column in optional if column not in table.columns}
    types = {"id": "str", **dict.fromkeys(required + optional, float)}
    return table.assign(**absent).astype(types).reset_index(drop=True)


def _keyed_by_row(table: pd.DataFrame | None, ids: pd.Index) -> pd.DataFrame | None:
    """Worker columns become categorical over `ids`, so that their codes are row numbers.

    Rows about workers who are not in `ids` go: that is what keeps a part of a scenario consistent.
    """
    if table is None:
        return None
    keyed, columns = {}, [column for column in WORKER_COLUMNS if column in table.columns]
    if all(_is_keyed(table[column], ids) for column in columns):
        return table.reset_index(drop=True)
    for column in columns:
        values = table[column].astype("category").cat
        rows = np.append(ids.get_indexer(values.categories.astype("str")), -1)
        keyed[column] = pd.Categorical.from_codes(rows[values.codes], ids)
    known = np.all([values.codes >= 0 for values in keyed.values()], axis=0)
    return table.assign(**keyed)[known].reset_index(drop=True)


def _is_keyed(column: pd.Series, ids: pd.Index) -> bool:
    if not isinstance(column.dtype, pd.CategoricalDtype):
        return False
    return column.cat.categories.identical(ids) and not column.hasnans


def _rows_of(ids: Iterable[str], row_of: dict[str, int], kind: str) -> Ints:
    try:
        return np.array([row_of[str(name)] for name in ids], np.int64)
    except KeyError as error:
        raise InputError(f"There is no {kind} with the id {error.args[0]!r}.") from None
