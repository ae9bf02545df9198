"""Changes made to a scenario by hand.

They name workers and tasks by id, so they still apply after a slider moves.
"""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import pandas as pd

from ..base import checks
from ..base.errors import InputError
from ..tables.rule_cells import items_of, joined
from ..tables.schema import COLUMNS, RULE_COLUMNS, ColumnSpec, specs_of
from .scenario import Scenario, with_changes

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
    smaller_team: str = ""  # the task whose fixed size goes down by one


@dataclass(frozen=True)
class SetRule:
    """Sets one cell of a rule column. `rule_set` makes it from what the user typed."""

    kind: str
    id: str
    column: str
    value: object  # as a clean table holds it; None empties the cell


@dataclass(frozen=True)
class KeepApart:
    """Keeps two workers apart, or lets them be together again."""

    worker_a: str
    worker_b: str
    apart: bool = True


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


Edit = Change | Remove | SetQuality | SetRule | KeepApart


def table_of(scenario: Scenario, kind: str) -> pd.DataFrame:
    return scenario.workers if kind == "worker" else scenario.tasks


def moved(scenario: Scenario, kind: str, id: str, place: Sequence[float]) -> Change:
    """`place` is (x, y) or (lon, lat)."""
    return Change(kind, id, _place_values(scenario, place))


def added(scenario: Scenario, kind: str, place: Sequence[float], earlier: Iterable[Edit] = ()) -> Add:
    """A new worker or task that is there now, has the median values of the others, and has an unused id."""
    table = table_of(scenario, kind)
    taken = set(table["id"]) | {edit.id for edit in earlier if isinstance(edit, Change | Remove)}
    id = next(name for number in count(1) if (name := f"new {kind} {number}") not in taken)
    specs = [spec for spec in COLUMNS[f"{kind}s"] if spec.is_numeric and spec.is_always_there]
    values = {spec.name: _typical_value(scenario, table, spec) for spec in specs}
    limited = {name: value for name, value in values.items() if math.isfinite(value)}
    return Add(kind, id, _place_values(scenario, place) | limited)


def rule_set(scenario: Scenario, kind: str, id: str, column: str, typed: object) -> SetRule:
    """Read a rule as it would be read from a file. A fault or a contradiction is an InputError."""
    checks.choice(f"rule of a {kind}", column, RULE_COLUMNS[f"{kind}s"])
    row = (scenario.worker_rows if kind == "worker" else scenario.task_rows)([id])[0]
    changes = _changes(scenario, [SetRule(kind, id, column, typed)], tidy=False)
    try:
        value = table_of(scenario.replace(**changes), kind)[column].iloc[row : row + 1].tolist()[0]
    except InputError as error:  # The position of a row means nothing to someone who edits one cell.
        raise InputError(re.sub(r"(workers|tasks)(, row \d+)?, column ", "", str(error))) from None
    return SetRule(kind, id, column, None if pd.isna(value) else value)


def pinned(scenario: Scenario, worker: str, task: str | None) -> SetRule:
    """With None, it removes the worker's pin."""
    return rule_set(scenario, "worker", worker, "pinned_to", task)


def kept_apart(scenario: Scenario, worker_a: str, worker_b: str, apart: bool = True) -> KeepApart:
    """With `apart=False`, it removes the rule from both workers. A contradiction is an InputError."""
    scenario.worker_rows([worker_a, worker_b])
    edit = KeepApart(worker_a, worker_b, apart)
    scenario.replace(**_changes(scenario, [edit]))
    return edit


def dropped(scenario: Scenario, worker: str, task: str | None = None) -> Remove:
    """A drop-out, who was at `task`. In a class list one team shrinks, so that the others all still fit."""
    scenario.worker_rows([worker])
    seats = scenario.tasks.set_index("id")["capacity"]
    is_fixed = scenario.place_all and (scenario.plan_rules.min_team == seats).all()
    if scenario.has_places or not is_fixed or seats.sum() != len(scenario.workers) or seats.max() == 1:
        return Remove("worker", worker)
    largest = seats.index[seats == seats.max()]
    return Remove("worker", worker, task if task and task in largest else largest[-1])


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
        if isinstance(edit, SetQuality | KeepApart):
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


def rule_columns_edited(edits: Iterable[Edit]) -> list[tuple[str, str]]:
    """The kind and the column of each rule that the edits set."""
    found = []
    for edit in edits:
        if isinstance(edit, SetRule):
            found.append((edit.kind, edit.column))
        elif isinstance(edit, KeepApart):
            found.append(("worker", "apart_from"))
        elif isinstance(edit, Remove) and edit.smaller_team:
            found += [("task", "min_team"), ("task", "capacity")]
    return list(dict.fromkeys(found))


def name_aside(table: pd.DataFrame, column: str) -> str:
    """The new name of the user's own column, when a rule needs its name."""
    return next(name for times in count(1) if (name := column + " (unused)" * times) not in table)


def apply_edits(scenario: Scenario, edits: Sequence[Edit]) -> Scenario:
    """A rule that a slider has made impossible since is no fault here. The plan leaves it unmet."""
    if not edits or not (edits := applicable(scenario, edits)):
        return scenario
    return with_changes(scenario, _changes(scenario, edits))


def _changes(scenario: Scenario, edits: Sequence[Edit], *, tidy: bool = True) -> dict[str, Any]:
    """The arguments of `replace`. With `tidy`, a rule forgets the workers and tasks that are not there."""
    tables = {kind: table_of(scenario, kind).set_index("id") for kind in ("worker", "task")}
    edited = rule_columns_edited(edits)
    for kind, column in edited:
        if column in scenario.unused_columns:
            tables[kind] = tables[kind].rename(columns={column: name_aside(tables[kind], column)})
        tables[kind][column] = tables[kind][column].astype(object) if column in tables[kind] else None
    for edit in edits:
        if isinstance(edit, Change):
            tables[edit.kind].loc[edit.id, list(edit.values)] = list(edit.values.values())
        elif isinstance(edit, SetRule):
            tables[edit.kind].loc[edit.id, edit.column] = edit.value
        elif isinstance(edit, KeepApart):
            _set_apart(tables["worker"], edit)
        elif isinstance(edit, Remove):
            tables[edit.kind] = tables[edit.kind].drop(edit.id)
            if edit.smaller_team in tables["task"].index:
                size = max(tables["task"].loc[edit.smaller_team, "capacity"] - 1, 1)
                tables["task"].loc[edit.smaller_team, ["min_team", "capacity"]] = size
    workers = tables["worker"]
    if tidy and ("worker", "pinned_to") in edited:
        workers["pinned_to"] = workers["pinned_to"].where(workers["pinned_to"].isin(tables["task"].index))
    if tidy and ("worker", "apart_from") in edited:
        workers["apart_from"] = workers["apart_from"].map(
            lambda cell: joined(id for id in items_of(cell) if id in workers.index), na_action="ignore"
        )
    pairs = scenario.quality_edits
    if rows := quality_rows(edits):
        pairs = pd.concat([pd.DataFrame(rows, columns=[*PAIR, "quality"]), pairs]).drop_duplicates(PAIR)
    return {
        "workers": workers.reset_index(),
        "tasks": tables["task"].reset_index(),
        "quality_edits": pairs,
        "unused_columns": tuple(
            name for name in scenario.unused_columns if all(name != column for _, column in edited)
        ),
    }


def _set_apart(workers: pd.DataFrame, edit: KeepApart) -> None:
    """The rule holds both ways, so it is written once, and removed from both."""
    for one, other in ((edit.worker_b, edit.worker_a), (edit.worker_a, edit.worker_b)):
        ids = [id for id in items_of(workers.loc[one, "apart_from"]) if id != other]
        workers.loc[one, "apart_from"] = joined(ids + [other] * (edit.apart and one == edit.worker_a))


def _place_values(scenario: Scenario, place: Sequence[float]) -> dict[str, float]:
    if not scenario.has_places:
        return {}
    axes = ("lon", "lat") if scenario.geographic else ("x", "y")
    return {axis: float(f"{value:.9g}") for axis, value in zip(axes, place, strict=True)}
