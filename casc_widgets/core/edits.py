"""Changes made to a scenario by hand. They name workers and tasks by id, so they outlive a slider's move."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

import pandas as pd

from ..base import checks
from ..base.errors import InputError
from ..base.limits import MAX_CAPACITY
from .scenario import Scenario

_RANGES = {"radius": (0,), "speed": (0,), "lat": (-90, 90), "lon": (-180, 180)}
_FIRST_OF_ITS_KIND = {"speed": 0.1, "radius": 0.25, "deadline": 3.0, "capacity": 4}
PAIR = ["worker_a", "worker_b"]


@dataclass(frozen=True)
class Change:
    kind: str  # "worker" or "task"
    id: str
    values: Mapping[str, float]

    def __post_init__(self) -> None:
        checked = {
            column: checks.whole(column, value, 1, MAX_CAPACITY)
            if column == "capacity"
            else checks.number(column, value, *_RANGES.get(column, ()))
            for column, value in self.values.items()
        }
        object.__setattr__(self, "values", checked)


class Add(Change):
    """A new worker or task, with all its values."""


@dataclass(frozen=True)
class Remove:
    kind: str
    id: str


@dataclass(frozen=True)
class SetQuality:
    """Sets q in both directions."""

    worker_a: str
    worker_b: str
    quality: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "quality", checks.number("quality", self.quality, 0, 1))
        if self.worker_a == self.worker_b:
            raise InputError("A quality belongs to two different workers.")


Edit = Change | Remove | SetQuality


def table_of(scenario: Scenario, kind: str) -> pd.DataFrame:
    return scenario.workers if kind == "worker" else scenario.tasks


def moved(scenario: Scenario, kind: str, id: str, place: Sequence[float]) -> Change:
    """`place` is (x, y) or (lon, lat)."""
    return Change(kind, id, _place_values(scenario, place))


def added(scenario: Scenario, kind: str, place: Sequence[float], earlier: Iterable[Edit] = ()) -> Add:
    """A newcomer who is there now, is like the median of the others, and has an id that was never used."""
    table = table_of(scenario, kind)
    taken = set(table["id"]) | {edit.id for edit in earlier if not isinstance(edit, SetQuality)}
    id = next(name for number in count(1) if (name := f"new {kind} {number}") not in taken)

    def typical(column: str, rows: pd.DataFrame, origin: float = 0.0) -> float:
        return (
            float(rows[column].quantile(0.5, "lower")) if len(rows) else origin + _FIRST_OF_ITS_KIND[column]
        )

    if kind == "worker":
        values = {
            "speed": typical("speed", table),
            "radius": typical("radius", table),
            "arrival": scenario.now,
        }
    else:
        values = {
            "deadline": typical("deadline", table[scenario.batch.task_open], scenario.now),
            "capacity": max(typical("capacity", table), scenario.min_team),
            "created": scenario.now,
            "duration": float(table["duration"].median()) if len(table) else 0.0,
        }
    return Add(kind, id, _place_values(scenario, place) | values)


def applicable(scenario: Scenario, edits: Iterable[Edit]) -> list[Edit]:
    """The edits whose workers and tasks exist when their turn comes."""
    ids = {kind: set(table_of(scenario, kind)["id"].tolist()) for kind in ("worker", "task")}
    kept: list[Edit] = []
    for edit in edits:
        if isinstance(edit, Add):
            ids[edit.kind].add(edit.id)
        if isinstance(edit, SetQuality):
            kept += [edit] * ({edit.worker_a, edit.worker_b} <= ids["worker"])
        elif edit.id in ids[edit.kind]:
            kept.append(edit)
            if isinstance(edit, Remove):
                ids[edit.kind].remove(edit.id)
    return kept


def quality_rows(edits: Iterable[Edit]) -> list[tuple[str, str, float]]:
    """Both directions of every edited pair, with its latest quality."""
    latest = {}
    for edit in edits:
        if isinstance(edit, SetQuality):
            latest[edit.worker_a, edit.worker_b] = latest[edit.worker_b, edit.worker_a] = edit.quality
    return [(a, b, quality) for (a, b), quality in latest.items()]


def apply_edits(scenario: Scenario, edits: Sequence[Edit]) -> Scenario:
    if not edits or not (edits := applicable(scenario, edits)):
        return scenario
    tables = {kind: table_of(scenario, kind).set_index("id") for kind in ("worker", "task")}
    for edit in edits:
        if isinstance(edit, Change):
            tables[edit.kind].loc[edit.id, list(edit.values)] = list(edit.values.values())
        elif isinstance(edit, Remove):
            tables[edit.kind] = tables[edit.kind].drop(edit.id)
    pairs = scenario.quality_edits
    if rows := quality_rows(edits):
        pairs = pd.concat([pd.DataFrame(rows, columns=[*PAIR, "quality"]), pairs]).drop_duplicates(PAIR)
    return scenario.replace(
        workers=tables["worker"].reset_index(), tasks=tables["task"].reset_index(), quality_edits=pairs
    )


def _place_values(scenario: Scenario, place: Sequence[float]) -> dict[str, float]:
    axes = ("lon", "lat") if scenario.geographic else ("x", "y")
    return {axis: float(f"{value:.9g}") for axis, value in zip(axes, place, strict=True)}
