"""The tables of workers and of tasks."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ...base.compiled import Floats
from ...base.limits import MAX_CAPACITY, MAX_ROWS
from ...base.phrases import counted
from .columns import Layout, plain
from .ids import Roster, read_ids
from .numbers import NumberReader
from .options import Options
from .report import Report, option, quoted, some
from .table import Column, Table
from .times import Times, given_now, read_times, single
from .units import DIMENSIONS, UNITS

PLANAR, GEOGRAPHIC = ("x", "y"), ("lat", "lon")
_REQUIRED = {"workers": ("speed", "radius"), "tasks": ("deadline", "capacity")}
_OPTIONAL = {"workers": ("arrival",), "tasks": ("created", "duration")}
_MOMENTS = ("arrival", "created", "deadline")
_SWAPPED = " Are lat and lon swapped, or are these x and y?"
# For each column: its lowest and highest value, and what a value outside them is.
_RANGES = {
    "lat": (-90, 90, f"is no latitude, which lies between -90 and 90.{_SWAPPED}"),
    "lon": (-180, 180, "is no longitude, which lies between -180 and 180. From one above 180, take 360."),
    "x": (-1e15, 1e15, "is too large to work with."),
    "y": (-1e15, 1e15, "is too large to work with."),
    "speed": (0, np.inf, "is negative, and a speed cannot be."),
    "radius": (0, np.inf, "is negative, and a radius cannot be."),
    "duration": (0, np.inf, "is negative, and a duration cannot be."),
    "capacity": (
        0,
        MAX_CAPACITY,
        f"is not between 0 and {MAX_CAPACITY:,}, the limit. Split a larger task into several.",
    ),
}


@dataclass
class Places:
    """The clean tables. Use them only if the report has no fault."""

    frames: dict[str, pd.DataFrame] = field(default_factory=dict)
    roster: Roster | None = None
    epoch: pd.Timestamp | None = None
    now: float | None = None  # if the user gave it
    wall_clock: bool = False  # whether times were date-times or times of day


def clean_places(
    tables: dict[str, Table], options: Options, report: Report, epoch: pd.Timestamp | None = None
) -> Places:
    """Clean "workers", "tasks" or both. They are read together, to share one map and one clock."""
    layouts = [Layout(table, kind, report) for kind, table in tables.items() if _fits(kind, table, report)]
    geographic = _settle_axes(layouts, report)
    columns = {layout.kind: _numeric_columns(layout, options) for layout in layouts}
    readers = {}
    moments: dict[str, tuple[Column, NumberReader]] = {}
    for layout in layouts:
        own = columns[layout.kind]
        vouching = [column for name, column in own.items() if name not in _MOMENTS]
        readers[layout.kind] = NumberReader(report, vouching, layout.table.separator, options.decimal)
        moments |= {name: (own[name], readers[layout.kind]) for name in _MOMENTS if name in own}
    if options.now is not None:
        moments["now"] = (single("now", options.now), NumberReader(report, decimal="."))
    times = read_times(moments, epoch, options, report)

    places = Places(epoch=times.epoch, now=given_now(times, moments["now"][0]) if "now" in moments else None)
    places.wall_clock = bool(times.dated) or any(_shows_clock(column) for column, _ in moments.values())
    scales = _unit_scales(layouts, geographic, places.wall_clock, times, report)
    for layout in layouts:
        clean = _names(layout, places)
        for name, column in columns[layout.kind].items():
            values = times.hours[name] if name in _MOMENTS else _checked(name, column, readers[layout.kind])
            clean[name] = _defaulted(name, column, values * scales.get(name, 1), layout)
        layout.record()
        places.frames[layout.kind] = layout.assembled(clean)
    return places


def _fits(kind: str, table: Table, report: Report) -> bool:
    if len(table.cells) > MAX_ROWS:
        report.fault(
            table.source, f"it has more than {MAX_ROWS:,} {kind}, the limit. Split it by area or by day."
        )
    return len(table.cells) <= MAX_ROWS


def _settle_axes(layouts: list[Layout], report: Report) -> bool:
    """Leave each layout with the one pair of coordinates that all have. Returns whether it is lat and lon."""
    offers = [
        [axes for axes in (GEOGRAPHIC, PLANAR) if all(axis in layout for axis in axes)] for layout in layouts
    ]
    shared = [axes for axes in (GEOGRAPHIC, PLANAR) if all(axes in offer for offer in offers if offer)]
    if not shared:
        first, second = (",".join(offer[0]) for offer in offers)
        cause = f"its places are {second}, but those of {layouts[0].table.source} are {first}."
        report.fault(layouts[1].table.source, f"{cause} Both must be planar (x,y), or both lat,lon.")
    for layout, offer in zip(layouts, offers, strict=True):
        if not offer:
            half = [
                other for axes in (GEOGRAPHIC, PLANAR) for one, other in (axes, axes[::-1]) if one in layout
            ]
            layout.lacks(
                f"there is no column {half[0]!r}" if half else "there is no x and y, nor lat and lon,"
            )
            continue
        used = (shared or offer)[0]
        if len(offer) > 1:
            report.warn(
                f"{layout.table.source} has both x,y and lat,lon. The places used are {','.join(used)}."
            )
        for axis in {*PLANAR, *GEOGRAPHIC} - set(used):
            layout.at.pop(axis, None)
    return shared[:1] == [GEOGRAPHIC] and any(offers)


def _numeric_columns(layout: Layout, options: Options) -> dict[str, Column]:
    columns = {axis: layout[axis] for axis in PLANAR + GEOGRAPHIC if axis in layout}
    for name in _REQUIRED[layout.kind]:
        value = getattr(options, name)
        if value is None:
            if layout.require(name):
                columns[name] = layout[name]
        elif name not in layout:
            rows = [""] * len(layout.table.cells)
            columns[name] = replace(single(name, value), cells=pd.Series(value, rows, dtype=object))
        else:
            columns[name] = layout[name].filled(value)
            layout.report.warn(
                f"{layout.table.source} has its own column {quoted(layout[name].header)}, so {option(name)} "
                f"fills only its {counted(int(layout[name].blank.sum()), 'empty cell')}."
            )
    return columns | {name: layout[name] for name in _OPTIONAL[layout.kind] if name in layout}


def _names(layout: Layout, places: Places) -> dict[str, object]:
    """The ids, and the names if there are any. With no column of ids, an index or the names serve."""
    index = layout.table.cells.index
    column: Column | None
    stand_in = layout.at.get("name", layout.index_column)
    if "id" not in layout and index.dtype.kind == "O":
        column = Column(layout.table.source, "index", index.to_series())
    else:
        if stand_in is not None:
            layout.at.setdefault("id", stand_in)
        column = layout["id"] if layout.require("id") else None
    clean: dict[str, object] = {}
    if column is not None:
        ids = read_ids(column, layout.report)
        clean["id"] = pd.array(ids, dtype="str")
        if layout.kind == "workers":
            places.roster = Roster(
                pd.Index(ids, dtype="str").unique(), frozenset(ids[~np.isnan(column.stored)])
            )
    if "name" in layout:
        names = layout["name"]
        is_text = pd.api.types.infer_dtype(names.cells) == "string"
        cells = names.cells.astype("str") if is_text else pd.Series(names.text, dtype="str")
        clean["name"] = layout.kept(replace(names, cells=cells))
    return clean


def _checked(name: str, column: Column, numbers: NumberReader) -> Floats:
    values = numbers.read(column, required=name != "duration", hours=name == "duration")
    low, high, cause = _RANGES[name]
    outside = (values < low) | (values > high)
    column.reject(numbers.report, outside, cause)
    if name == "capacity":
        broken = (values % 1 > 0) & ~outside
        column.reject(numbers.report, broken, "is not a whole number.")
    return values


def _defaulted(name: str, column: Column, values: Floats, layout: Layout) -> Floats:
    if name not in _OPTIONAL[layout.kind] or not column.blank.any():
        return values
    rows = column.cells.index[column.blank]
    layout.report.warn(
        f"{column.source}, column {column.header}: "
        f"{counted(len(rows), 'empty cell')} (row {some(rows, str)}) "
        f"read as {'0' if name == 'duration' else 'time 0, the start'}."
    )
    return np.where(column.blank, 0.0, values)


def _shows_clock(column: Column) -> bool:
    return bool(column.typed.any()) and ":" in "".join(column.text[column.typed])


def _unit_scales(
    layouts: list[Layout], geographic: bool, wall_clock: bool, times: Times, report: Report
) -> dict[str, float]:
    """What to multiply each column by, given the units in the headers."""
    stated = [(layout, name, unit) for layout in layouts for name, unit in layout.units.items() if unit]
    sizes: dict[str, float] = {}
    for layout, name, unit in stated:
        if name not in DIMENSIONS or name not in layout:
            continue
        units = UNITS[DIMENSIONS[name]]
        if name in times.dated or _shows_clock(layout[name]):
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
    converted = {name: sizes.pop(name) for name in list(sizes) if wall_clock and DIMENSIONS[name] == "time"}
    lengths = {size for name, size in sizes.items() if DIMENSIONS[name] == "length"}
    spans = {1.0} if wall_clock else {size for name, size in sizes.items() if DIMENSIONS[name] == "time"}
    speeds = {sizes["speed"]} if "speed" in sizes else set()
    speeds |= {length / span for length in lengths for span in spans}
    if any(len({round(size, 9) for size in group}) > 1 for group in (lengths, spans, speeds)):
        headers = some((layout[name].header for layout, name, _ in stated if name in sizes), most=8)
        cause = f"the units of {headers} disagree{' with each other or with hours' * wall_clock}."
        report.fault(
            layouts[0].table.source, f"{cause} With x,y nothing is converted: use one length and one time."
        )
    return converted
