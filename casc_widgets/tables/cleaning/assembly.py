"""Putting the cleaned tables together: a new scenario, or changes to one."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ...base.errors import InputError
from ...core.cooperation import TABLE_COLUMNS, table_kind
from ...core.scenario import Scenario
from .ids import Roster
from .options import Options
from .places import GEOGRAPHIC, PLANAR, Places, clean_places
from .relations import clean_relations
from .report import Report, option
from .suspicions import suspicions
from .table import Table
from .times import fullest_moment

_PLACE_TABLES = ("workers", "tasks")
_USED = {
    "workers": {"id", "name", "speed", "radius", "arrival"},
    "tasks": {"id", "name", "deadline", "capacity", "created", "duration"},
}


def clean_scenario(
    tables: Mapping[str, Table], fields: Mapping[str, Any], options: Options, report: Report, named: str = ""
) -> Scenario | None:
    """The scenario, or None if the report has a fault.

    `tables` and `fields` are by the names of `Scenario`'s fields. `named` is the kind of cooperation
    table that its file's name suggests.
    """
    place_tables = {kind: tables[kind] for kind in _PLACE_TABLES if kind in tables}
    places = clean_places(place_tables, options, report, fields.get("epoch"))
    relations = _relations(tables, places.roster, options, report, named)
    if report.faults:
        report.sort_faults()
        return None
    scenario = Scenario(**places.frames, **relations, **{**fields, "epoch": places.epoch})
    if places.now is not None:
        scenario = dataclasses.replace(scenario, now=places.now)
    elif "now" not in fields:
        scenario = _at_a_likely_time(scenario, places, report)
    report.warnings += suspicions(scenario)
    return scenario


def checked_changes(scenario: Scenario, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `Scenario.replace`, with any new table cleaned."""
    known = [item.name for item in dataclasses.fields(scenario)]
    if unknown := [name for name in changes if name not in known]:
        raise InputError(f"A scenario has no {unknown[0]!r}. It has: {', '.join(known)}.")
    tables = {
        name: Table.from_frame(name, changes[name], exact=True, extras=extra_columns(scenario, name))
        for name in (*_PLACE_TABLES, "cooperation", "quality_edits")
        if name in changes and changes[name] is not getattr(scenario, name)
        if changes[name] is not None or name in _PLACE_TABLES
    }
    now = changes.get("now")
    options = Options(now=None if isinstance(now, int | float) else now)
    if not tables and options.now is None:
        return dict(changes)

    report, epoch = Report(), changes.get("epoch", scenario.epoch)
    places = clean_places(
        {kind: tables[kind] for kind in _PLACE_TABLES if kind in tables}, options, report, epoch
    )
    ids = pd.Index(scenario.workers["id"])
    if places.roster is not None and tables.keys() - _PLACE_TABLES:
        ids = places.roster.ids.union(ids, sort=False)  # A worker who has just left is not unknown.
    roster = Roster(ids)
    relations = _relations(tables, roster, options, report)
    if report.faults:
        raise report.error()
    if len(places.frames) == 1:
        ((kind, frame),) = places.frames.items()
        axes = GEOGRAPHIC if scenario.geographic else PLANAR
        if scenario.geographic != (set(GEOGRAPHIC) <= set(frame.columns)):
            raise InputError(f"The new {kind} must have the columns {','.join(axes)}, as the scenario has.")
    if epoch is None and places.epoch is not None and len(places.frames) < 2:
        raise InputError("This scenario's times are plain numbers, so it cannot take a date-time.")
    times = {"epoch": places.epoch} | ({} if places.now is None else {"now": places.now})
    return {**changes, **places.frames, **relations, **times}


def extra_columns(scenario: Scenario, name: str) -> list[str]:
    """The user's own columns in one of a scenario's tables."""
    table = getattr(scenario, name)
    if table is None:
        return []
    if name in _USED:
        used = _USED[name] | set(GEOGRAPHIC if scenario.geographic else PLANAR)
    else:
        used = set(TABLE_COLUMNS[table_kind(table) or ""])
    return [column for column in table.columns if column not in used]


def _relations(
    tables: Mapping[str, Table], roster: Roster | None, options: Options, report: Report, named: str = ""
) -> dict[str, Any]:
    found = {}
    if "cooperation" in tables:
        found["cooperation"] = clean_relations(tables["cooperation"], roster, options, report, named)
    if "quality_edits" in tables:
        edits = clean_relations(tables["quality_edits"], roster, Options(), report, "cooperation")
        if edits is not None and table_kind(edits) != "cooperation":
            report.fault(
                tables["quality_edits"].source, "it needs the columns worker_a, worker_b and quality."
            )
        found["quality_edits"] = edits
    return found


def _at_a_likely_time(scenario: Scenario, places: Places, report: Report) -> Scenario:
    """Plain numbers start at 0. A planner's clock has no such start, so the batch waits for the people."""
    arrival = scenario.workers["arrival"].to_numpy()
    created, deadline = (scenario.tasks[column].to_numpy() for column in ("created", "deadline"))
    if not places.wall_clock and (arrival <= 0).any() and (created <= 0).any():
        return scenario
    now = fullest_moment(arrival, created, deadline)
    if not places.wall_clock and now == 0:
        return scenario
    scenario = dataclasses.replace(scenario, now=now)
    if arrival.any() or created.any():
        reason = "when the most workers and open tasks are there together"
    else:
        reason = "the start, since no worker or task comes later"
    report.warn(
        f"The batch time is {scenario.time_label(now)}, {reason}. To choose another, use {option('now')}."
    )
    return scenario
