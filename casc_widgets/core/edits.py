"""Changes made to a scenario by hand.

They name workers and tasks by id, so they still apply after a slider moves.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

import pandas as pd

from ..base import checks
from ..base.errors import InputError
from ..tables.schema import COLUMNS, ColumnSpec, specs_of
from .scenario import Scenario

PAIR = ["worker_a", "worker_b"]


@dataclass(frozen=True)
class Change:
    kind: str  # "worker" or "task"
    id: str
    values: Mapping[str, float]

    def __post_init__(self) -> None:
        specs = specs_of("workers") | specs_of("tasks")
        checked = {
            name: specs[name].checked(value, specs[name].edit_low)
            if name in specs
            else checks.number(name, value)
            for name, value in self.values.items()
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
    """A new worker or task that is there now, has the median values of the others, and has an unused id."""
    table = table_of(scenario, kind)
    taken = set(table["id"]) | {edit.id for edit in earlier if not isinstance(edit, SetQuality)}
    id = next(name for number in count(1) if (name := f"new {kind} {number}") not in taken)
    specs = [spec for spec in COLUMNS[f"{kind}s"] if spec.is_numeric and spec.is_always_there]
    values = {spec.name: _typical_value(scenario, table, spec) for spec in specs}
    return Add(kind, id, _place_values(scenario, place) | values)


def _typical_value(scenario: Scenario, table: pd.DataFrame, spec: ColumnSpec) -> float:
    if spec.type == "time" and not spec.required:
        return scenario.now
    values = table[spec.name][scenario.batch.task_open] if spec.name == "deadline" else table[spec.name]
    if values.empty:
        value = spec.first_value + (scenario.now if spec.type == "time" else 0)
    else:
        value = values.median() if spec.type == "duration" else values.quantile(0.5, "lower")
    return float(max(value, scenario.min_team) if spec.name == "capacity" else value)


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
