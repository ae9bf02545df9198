"""The tables of workers and of tasks."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from ...base.limits import MAX_ROWS
from ...base.phrases import counted, listed
from ..headers import plain
from ..options import ReadOptions
from ..report import Assumption, Report, option, quoted, some
from ..rule_cells import skills_among
from ..schema import COLUMNS, GEOGRAPHIC, LIMIT_COLUMNS, PLANAR, RULE_COLUMNS, ColumnSpec, specs_of
from ..table import Column, Table, as_text
from ..units import TIME_FORMATS, UNITS
from .ids import KnownIds, read_ids
from .layout import Layout
from .numbers import NumberReader
from .readers import READERS, ReadContext
from .times import Times, given_now, option_column, read_times

# Headers of a column that can stand for the ids, if a table has neither ids nor names.
_OTHER_NAMES = {
    "workers": (
        "names",
        "student",
        "students",
        "studentname",
        "pupil",
        "pupils",
        "volunteer",
        "volunteers",
        "volunteername",
        "person",
        "yourname",
        "whatisyourname",
        "participant",
        "email",
        "emailaddress",
    ),
    "tasks": ("site", "sitename", "team", "project", "projectname", "shift", "activity"),
}


@dataclass
class CleanTables:
    """Use them only if the report has no fault."""

    frames: dict[str, pd.DataFrame] = field(default_factory=dict)
    ids: dict[str, KnownIds] = field(default_factory=dict)  # of "workers" and "tasks"
    epoch: pd.Timestamp | None = None
    now: float | None = None  # if the user gave it
    wall_clock: bool = False  # whether times were date-times or times of day
    unused_columns: tuple[str, ...] = ()  # the user's own columns that have the name of a rule
    headers: dict[str, str] = field(default_factory=dict)  # of the rule columns, as they were typed


def clean_places(
    tables: dict[str, Table],
    options: ReadOptions,
    report: Report,
    epoch: pd.Timestamp | None = None,
    earlier: Mapping[str, pd.DataFrame] | None = None,
) -> CleanTables:
    """Clean "workers", "tasks" or both. They are read together, since they share their axes and times.

    `earlier` has the workers and the tasks of a scenario whose tables are being replaced.
    """
    layouts = [Layout(table, kind, report) for kind, table in tables.items() if _fits(kind, table, report)]
    geographic = _choose_axes(layouts, options, report)
    columns = {layout.kind: _value_columns(layout, options) for layout in layouts}
    numbers = {}
    time_columns: dict[str, tuple[Column, NumberReader]] = {}
    for layout in layouts:
        own = columns[layout.kind]
        numeric = [column for spec, column in own.items() if spec.is_numeric and spec.type != "time"]
        numbers[layout.kind] = NumberReader(report, numeric, layout.table.separator, options.decimal)
        for spec in sorted(own, key=lambda spec: spec.required):  # A start is read before its deadline.
            if spec.type == "time":
                time_columns[spec.name] = (own[spec], numbers[layout.kind])
    if options.now is not None:
        time_columns["now"] = (option_column("now", options.now), NumberReader(report, decimal="."))
    times = read_times(time_columns, epoch, options, report)

    clean = CleanTables(epoch=times.epoch)
    if options.now is not None:
        clean.now = given_now(times, time_columns["now"][0])
    clean.wall_clock = bool(times.dated) or any(_shows_clock(column) for column, _ in time_columns.values())
    scales = _unit_scales(layouts, geographic, clean.wall_clock, times, report)
    # All ids are read first, so that a column can refer to a row of either table.
    values = {layout.kind: _ids_and_names(layout, clean.ids) for layout in layouts}
    ids = clean.ids | {
        kind: _with_earlier(kind, clean.ids.get(kind), table) for kind, table in (earlier or {}).items()
    }

    @cache
    def skills() -> set[str]:
        workers = clean.frames.get("workers", (earlier or {}).get("workers", pd.DataFrame()))
        return set(skills_among(workers.get("skills")))

    for layout in layouts:
        context = ReadContext(report, options, numbers[layout.kind], ids, times.hours, skills)
        for spec, column in columns[layout.kind].items():
            read = READERS[spec.type](spec, column, context)
            read = _scaled(read, layout, spec.name, scales.get(spec.name))
            values[layout.kind][spec.name] = _with_default(spec, column, read, report)
        layout.record()
        clean.frames[layout.kind] = layout.assembled(values[layout.kind])
        for name in RULE_COLUMNS[layout.kind]:
            if name in layout:
                clean.headers[name] = layout[name].header
            elif name in clean.frames[layout.kind]:
                clean.unused_columns += (name,)
    _warn_of_no_limits(columns, report)
    return clean


def _scaled(values: Any, layout: Layout, name: str, scale: float | None) -> Any:
    """In the scenario's units. The value of a flag, which fills the empty cells, is in those already."""
    meaning = layout.table.meanings.get(layout.at.get(name, -1))
    factors = None if meaning is None else meaning.factors
    if scale is None and factors is None:
        return values
    scaled = values * (1 if factors is None else factors) * (scale or 1)
    return np.where(layout[name].blank, values, scaled)


def _with_earlier(kind: str, known: KnownIds | None, earlier: pd.DataFrame) -> KnownIds:
    ids = pd.Index(earlier["id"])
    if known is not None:
        return replace(known, gone=ids)
    return KnownIds(ids, noun=kind[:-1], names=earlier["name"].set_axis(ids) if "name" in earlier else None)


def _warn_of_no_limits(columns: dict[str, dict[ColumnSpec, Column]], report: Report) -> None:
    """Limits mean nothing without places, which have a warning of their own."""
    given = {spec.name for specs in columns.values() for spec in specs}
    absent = [name for kind in columns for name in LIMIT_COLUMNS[kind] if name not in given]
    if absent and given.intersection(PLANAR + GEOGRAPHIC):
        message = (
            f"There is no {' and no '.join(absent)}, so there is no such limit. "
            f"To set one, add the column or use {listed([option(name) for name in absent])}."
        )
        if "speed" in absent and "deadline" in given:
            report.warn(f"{message} Without a speed, trips take no time, so nobody is late for a deadline.")
        else:
            report.warn(Assumption(message))


def _fits(kind: str, table: Table, report: Report) -> bool:
    if len(table.cells) > MAX_ROWS:
        report.fault(
            table.source, f"it has more than {MAX_ROWS:,} {kind}, the limit. Split it by area or by day."
        )
    return len(table.cells) <= MAX_ROWS


def _choose_axes(layouts: list[Layout], options: ReadOptions, report: Report) -> bool:
    """Leave each layout with the one pair of coordinates that all have. Returns whether it is lat and lon."""
    stated = [(layout, axis) for layout in layouts for axis in PLANAR + GEOGRAPHIC if axis in layout]
    if options.team_size is not None:
        for layout, axis in stated:
            del layout.at[axis]
            report.warn(f"{layout.table.source}: the places are not used, since the teams have none.")
        return False
    if not stated:
        report.warn(
            "There are no places (x and y, or lat and lon), so every worker can reach every task. "
            "All distances are 0, and speed and radius set no limit."
        )
        return False
    available = [
        [axes for axes in (GEOGRAPHIC, PLANAR) if all(axis in layout for axis in axes)] for layout in layouts
    ]
    shared = [axes for axes in (GEOGRAPHIC, PLANAR) if all(axes in own for own in available if own)]
    if not shared:
        first, second = (",".join(own[0]) for own in available)
        cause = f"its places are {second}, but those of {layouts[0].table.source} are {first}."
        report.fault(layouts[1].table.source, f"{cause} Both must be planar (x,y), or both lat,lon.")
    for layout, own in zip(layouts, available, strict=True):
        if not own:
            half = [
                other for axes in (GEOGRAPHIC, PLANAR) for one, other in (axes, axes[::-1]) if one in layout
            ]
            layout.report_missing(
                f"there is no column {half[0]!r}" if half else "there is no x and y, nor lat and lon,"
            )
            continue
        used = (shared or own)[0]
        if len(own) > 1:
            report.warn(
                f"{layout.table.source} has both x,y and lat,lon. The places used are {','.join(used)}."
            )
        for axis in {*PLANAR, *GEOGRAPHIC} - set(used):
            layout.at.pop(axis, None)
    return shared[:1] == [GEOGRAPHIC] and any(available)


def _value_columns(layout: Layout, options: ReadOptions) -> dict[ColumnSpec, Column]:
    """The cells of each column other than id and name, from the table or from a flag."""
    columns = {}
    for spec in COLUMNS[layout.kind]:
        name = spec.name
        value = options.column_values.get(name)
        if name in ("id", "name"):
            continue
        if value is None:
            if spec.required and not (spec.is_axis or spec.is_limit):
                layout.require(name)
            if name in layout:
                columns[spec] = layout[name]
        elif name not in layout:
            columns[spec] = option_column(name, value, len(layout.table.cells))
        else:
            columns[spec] = layout[name].filled(value)
            layout.report.warn(
                f"{layout.table.source} has its own column {quoted(layout[name].header)}, so {option(name)} "
                f"fills only its {counted(int(layout[name].blank.sum()), 'empty cell')}."
            )
    return columns


def other_name(kind: str, headers: Iterable[tuple[int, str]]) -> int | None:
    """Among positions with their plain headers, the one that can best stand for the ids."""
    found = [(_OTHER_NAMES[kind].index(header), at) for at, header in headers if header in _OTHER_NAMES[kind]]
    return min(found)[1] if found else None


def _ids_and_names(layout: Layout, known: dict[str, KnownIds]) -> dict[str, object]:
    """With no column of ids, the index or the names are used. It also adds the ids to `known`."""
    index = layout.table.cells.index
    column: Column | None
    substitute = layout.at.get("name", layout.index_column)
    if substitute is None:
        headers = (
            (at, plain(one)) for at, one in enumerate(layout.table.headers) if at not in layout.table.meanings
        )
        substitute = other_name(layout.kind, headers)
    if "id" not in layout and index.dtype.kind == "O":
        column = Column(layout.table.source, "index", index.to_series())
    else:
        if substitute is not None:
            layout.at.setdefault("id", substitute)
        column = layout["id"] if layout.require("id") else None
    clean: dict[str, object] = {}
    if column is not None:
        ids = read_ids(column, layout.report)
        clean["id"] = pd.array(ids, dtype="str")
        stored_as_numbers = frozenset(ids[~np.isnan(column.stored)])
        known[layout.kind] = KnownIds(
            pd.Index(ids, dtype="str").unique(), stored_as_numbers, layout.kind[:-1]
        )
    if "name" in layout:
        names = layout["name"]
        is_text = pd.api.types.infer_dtype(names.cells) == "string"
        cells = names.cells.astype("str") if is_text else pd.Series(names.text, dtype="str")
        clean["name"] = layout.kept(replace(names, cells=cells))
        if column is not None:
            known[layout.kind] = replace(known[layout.kind], names=cells.set_axis(ids))
    return clean


def _with_default(spec: ColumnSpec, column: Column, values: Any, report: Report) -> object:
    if (spec.default is None and not spec.is_limit) or not column.blank.any():
        return values
    rows = column.cells.index[column.blank]
    default = "time 0, the start" if (spec.type, spec.default) == ("time", 0) else as_text(spec.default)
    if spec.is_limit:
        default = "no limit"
    report.warn(
        f"{column.source}, column {column.header}: "
        f"{counted(len(rows), 'empty cell')} (row {some(rows, str)}) read as {default}."
    )
    return np.where(column.blank, np.array(np.inf if spec.is_limit else spec.default), values)


def _shows_clock(column: Column) -> bool:
    return bool(column.typed.any()) and ":" in "".join(column.text[column.typed])


def _unit_scales(
    layouts: list[Layout], geographic: bool, wall_clock: bool, times: Times, report: Report
) -> dict[str, float]:
    """What to multiply each column by, given the units in the headers."""
    stated = [(layout, name, unit) for layout in layouts for name, unit in layout.units.items() if unit]
    dimensions = {name: specs_of(layout.kind)[name].dimension for layout, name, _ in stated}
    sizes: dict[str, float] = {}
    for layout, name, unit in stated:
        if dimensions[name] in ("", "angle") or name not in layout:
            continue
        units = UNITS[dimensions[name]]
        if name in times.dated or unit in TIME_FORMATS or _shows_clock(layout[name]):
            continue
        if plain(unit) in units:
            sizes[name] = units[plain(unit)]
        elif geographic:
            cause = (
                f"the unit {quoted(unit)} is not known. Use km, km/h and hours, "
                "and leave it out of the header."
            )
            report.fault(layout.table.source, cause, column=layout[name].header)
    if geographic:
        return sizes
    # On a plane the units are the user's own. They only have to agree.
    converted = {name: sizes.pop(name) for name in list(sizes) if wall_clock and dimensions[name] == "time"}
    lengths = {size for name, size in sizes.items() if dimensions[name] == "length"}
    spans = {1.0} if wall_clock else {size for name, size in sizes.items() if dimensions[name] == "time"}
    speeds = {sizes["speed"]} if "speed" in sizes else set()
    speeds |= {length / span for length in lengths for span in spans}
    # With no stated time, a speed must still be that length in some unit of time.
    per_time = {round(length / span, 9) for length in lengths for span in UNITS["time"].values()}
    is_foreign = "speed" in sizes and bool(lengths) and round(sizes["speed"], 9) not in per_time
    if is_foreign or any(len({round(size, 9) for size in group}) > 1 for group in (lengths, spans, speeds)):
        headers = some((layout[name].header for layout, name, _ in stated if name in sizes), most=8)
        cause = f"the units of {headers} disagree{' with each other or with hours' * wall_clock}."
        report.fault(
            layouts[0].table.source, f"{cause} With x,y nothing is converted: use one length and one time."
        )
    return converted
