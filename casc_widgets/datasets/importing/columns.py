"""Telling the columns of check-ins by their cells, where no header names them."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...base.errors import InputError
from ...tables.report import quoted, some
from .clock import has_clock, hours_of_day
from .stream import Stream


class PublishedLayout(NamedTuple):
    name: str
    columns: tuple[str, ...]  # "" for one that is not used


_SNAP = PublishedLayout("check-ins", ("user", "time", "lat", "lon", "venue"))
_FOURSQUARE = (
    PublishedLayout("Foursquare TSMC2014", ("user", "venue", "", "", "lat", "lon", "offset", "time")),
    PublishedLayout("Foursquare TIST2015", ("user", "venue", "time", "offset")),
)
TIST_VENUES = ("venue", "lat", "lon", "", "")  # and then a category and a country
_WHOLE = re.compile(r"[+-]?\d+")
_DEGREES = re.compile(r"[+−-]?\d{1,3}([.,]\d+)?([eE]-\d+)?")
_SPREADSHEET_TIME = re.compile(r"\d{5}[.,]\d+")
_TIME_WORD = re.compile(r"time|date|stamp|when|created|(?:\b|_)(?:at|ts)\b", re.IGNORECASE)


def checkin_layout(stream: Stream) -> PublishedLayout | None:
    columns = list(zip(*stream.sample, strict=True))
    for layout in _FOURSQUARE:
        if len(columns) == len(layout.columns):
            cells = dict(zip(layout.columns, columns, strict=True))
            if _mostly(map(_is_time, cells["time"])) and _mostly(map(_WHOLE.fullmatch, cells["offset"])):
                return layout
    is_snap = any(len(row) >= len(_SNAP.columns) and _is_time(row[1]) for row in stream.head)
    return _SNAP if is_snap else None


def is_tist_venues(stream: Stream) -> bool:
    return (
        not stream.columns
        and _places(stream)[:2] == [1, 2]
        and _mostly(
            len(row) == len(TIST_VENUES) and row[4].isalpha() and len(row[4]) == 2 for row in stream.sample
        )
    )


def refuse_other_order(stream: Stream, roles: Sequence[str] = ()) -> None:
    """Ask for a header, since the cells do not show which is the latitude and which is the user."""
    places = _places(stream)
    columns = list(zip(*stream.sample, strict=True))
    times = [at for at, cells in enumerate(columns) if _mostly(map(_is_time, cells))]
    expected = [roles.index(axis) for axis in ("lat", "lon") if axis in roles]
    wrong = [at for at in expected if at not in places and at < len(columns)]
    if stream.columns or len(places) < 2 or len(columns) < 4 or (roles and not wrong):
        return
    ids = iter(("user", "venue"))
    known = dict(zip(places, ("lat", "lon"), strict=False)) | dict.fromkeys(times[:1], "time")
    header = [known.get(at) or next(ids, "other") for at in range(len(columns))]
    cause = "is in no known layout"
    if wrong:
        axis = "latitudes" if roles[wrong[0]] == "lat" else "longitudes"
        ordinal = ("first", "second", "third", "fourth", "fifth", "sixth")[wrong[0]]
        cells = some(dict.fromkeys(columns[wrong[0]]), most=3)
        cause = f"has {cells} in its {ordinal} column, where {axis} belong"
    raise InputError(
        f"{stream.path.name} has no header, and {cause}. Add a first row that names its columns, "
        f"with the same separator as the others. They look like: {', '.join(header)}."
    )


def take_time_column(stream: Stream) -> str:
    """Use the one column that holds times, if no header means time. Returns a note that says so."""
    if {"time", "hour"} & stream.columns.keys():
        return ""
    found = _time_columns(stream)
    if len(found) > 1:
        names = some(stream.header[at].strip() for at in found)
        raise InputError(f"{stream.path.name}: the columns {names} all hold times. Name the one to use time.")
    if not found:
        return ""
    stream.columns["time"] = found[0]
    return f"the times are those of the column {quoted(stream.header[found[0]].strip())}"


def note_unused(stream: Stream, timed: bool) -> str:
    idle = ("id",) if timed else ("id", "time", "hour", "offset")
    used = {at for role, at in stream.columns.items() if role not in idle}
    unused = [name.strip() for at, name in enumerate(stream.header) if at not in used and name.strip()]
    has_times = not timed and ({"time", "hour"} & stream.columns.keys() or _time_columns(stream))
    notes = [f"columns that are not used: {some(unused, most=12)}"] * bool(unused)
    return "; ".join(notes + ["times are used only with --day"] * bool(has_times))


def _time_columns(stream: Stream) -> list[int]:
    found = []
    for at, (name, *cells) in enumerate(zip(stream.header, *stream.sample, strict=False)):
        readable = ~np.isnan(hours_of_day(np.array(cells, object), np.zeros(len(cells))))
        # A number is a time only if its header says so, since an id can look like one.
        is_meant = _TIME_WORD.search(name) or _mostly(map(has_clock, cells))
        if at not in stream.columns.values() and is_meant and _mostly(readable):
            found.append(at)
    return found


def _places(stream: Stream) -> list[int]:
    """The columns that could be degrees: small numbers, and not all whole."""
    columns = enumerate(zip(*stream.sample, strict=True))
    return [
        at
        for at, cells in columns
        if _mostly(map(_DEGREES.fullmatch, cells)) and not all(map(_WHOLE.fullmatch, cells))
    ]


def _is_time(text: str) -> bool:
    return ":" in text or _SPREADSHEET_TIME.fullmatch(text) is not None


def _mostly(answers: Iterable[object]) -> bool:
    found = list(map(bool, answers))
    return 2 * sum(found) > len(found)
