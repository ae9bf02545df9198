"""The arguments of `Scenario.replace`. A scenario stands here as its fields, by name."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ..headers import meanings
from ..options import ReadOptions
from ..report import Report
from ..rule_cells import is_stated, items_of, rule_columns
from ..schema import GEOGRAPHIC, LIMIT_COLUMNS, PLACE_TABLES, PLANAR, RULE_COLUMNS, SCENARIO_TABLES, axes_of
from ..table import Table
from .assembly import clean_tables, without_unset_limits
from .plans import plan_table

Fields = Mapping[str, Any]


def checked_changes(fields: Fields, changes: Fields, own: Mapping[str, Collection[str]]) -> Fields:
    """The changes, with any new table cleaned. `own` has the user's own columns of each table."""
    if unknown := [name for name in changes if name not in fields]:
        raise InputError(f"A scenario has no {unknown[0]!r}. It has: {', '.join(fields)}.")
    if changes.get("keep") is not None:
        changes = {**changes, "keep": plan_table(changes["keep"])}
    frames = {
        name: changes[name]
        for name in SCENARIO_TABLES
        if name in changes and changes[name] is not fields[name]
        if changes[name] is not None or name in PLACE_TABLES
    }
    unused = changes.get("unused_columns", fields["unused_columns"])
    if not isinstance(unused, tuple):
        raise InputError(f"unused_columns must be a tuple of column names, not {unused!r}.")
    if unused != fields["unused_columns"]:
        frames = {kind: fields[kind] for kind in PLACE_TABLES} | frames
    unset = [name for kind in PLACE_TABLES if kind in frames for name in _unset_limits(kind, fields[kind])]
    tables = {name: _table(name, frame, own[name], unused, unset) for name, frame in frames.items()}
    now = changes.get("now")
    options = ReadOptions(now=None if isinstance(now, int | float) else now, empty_limits=unset)
    if not tables and options.now is None:
        return changes

    report = Report()
    epoch = changes.get("epoch", fields["epoch"])
    earlier = {kind: fields[kind] for kind in PLACE_TABLES}
    clean = clean_tables(tables, options, report, epoch=epoch, earlier=earlier)
    if report.faults:
        raise report.error()
    new = {kind: clean.frames[kind] for kind in PLACE_TABLES if kind in tables}
    _check_columns(earlier, new, own, unset)
    if epoch is None and clean.epoch is not None and len(new) < 2:
        raise InputError("This scenario's times are plain numbers, so it cannot take a date-time.")
    if list(new) == ["tasks"] and "pinned_to" in (
        rules := rule_columns("workers", earlier["workers"], unused)
    ):
        pins = rules["pinned_to"]
        clean.frames["workers"] = earlier["workers"].assign(
            pinned_to=pins.where(pins.isin(new["tasks"]["id"]))
        )
    kept = [name for kind in PLACE_TABLES if kind not in new for name in unused if name in RULE_COLUMNS[kind]]
    found = {"epoch": clean.epoch, "unused_columns": (*kept, *clean.unused_columns)}
    return {**changes, **clean.frames, **found} | ({} if clean.now is None else {"now": clean.now})


def has_new_rules(before: Fields, after: Fields) -> bool:
    """Whether a cell states a rule that it did not state before."""
    for kind in (kind for kind in PLACE_TABLES if after[kind] is not before[kind]):
        old = rule_columns(kind, before[kind], before["unused_columns"])
        for name, cells in rule_columns(kind, after[kind], after["unused_columns"]).items():
            if name not in old:
                return True
            if cells.equals(old[name]):
                continue
            stated = is_stated(cells)
            earlier = old[name].set_axis(before[kind]["id"]).reindex(after[kind]["id"][stated])
            for was, cell in zip(earlier.tolist(), cells[stated].tolist(), strict=True):
                if pd.isna(was) or (cell != was and not _is_shorter_list(cell, was)):
                    return True
    return False


def _is_shorter_list(cell: object, was: object) -> bool:
    return set(items_of(cell)) < set(items_of(was))


def _unset_limits(kind: str, table: pd.DataFrame) -> list[str]:
    return [name for name in LIMIT_COLUMNS[kind] if table.empty or (table[name] == np.inf).any()]


def _table(
    name: str, frame: object, own: Collection[str], unused: Collection[str], unset: list[str]
) -> Table:
    """A new column is a rule only under the rule's exact name, so that the user can add any other."""
    if name in PLACE_TABLES and isinstance(frame, pd.DataFrame):
        rules = set(RULE_COLUMNS[name])
        alike = [header for header in map(str, frame.columns) if meanings(name, [header]) & rules]
        own = {*own, *alike} - rules | rules.intersection(unused)
        if unset and frame.columns.is_unique:
            frame = without_unset_limits(name, frame)
    return Table.from_frame(name, frame, exact=True, extras=own)


def _check_columns(
    earlier: Mapping[str, pd.DataFrame],
    new: Mapping[str, pd.DataFrame],
    own: Mapping[str, Collection[str]],
    unset: list[str],
) -> None:
    """A limit or the places must not be lost by mistake, since nothing would warn of it."""
    for kind, table in new.items():
        if lost := [name for name in LIMIT_COLUMNS[kind] if name not in table and name not in unset]:
            raise InputError(f"{kind}: there is no column {lost[0]!r}, which the scenario has.")
        before, after = (axes_of(set(frame.columns) - set(own[kind])) for frame in (earlier[kind], table))
        if before != after and (len(new) == 1 or not after):
            if not before:
                places = " or ".join(map(",".join, (PLANAR, GEOGRAPHIC)))
                raise InputError(
                    f"The scenario has no places. Give {places} to both the workers and the tasks."
                )
            raise InputError(f"The new {kind} must have the columns {','.join(before)}, as the scenario has.")
