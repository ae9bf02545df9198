"""Date-times in ISO and local spellings."""

import re
import warnings
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from dateutil import parser

from ...base.compiled import Flags
from ...base.phrases import counted
from ..options import ReadOptions
from ..report import Report, option, quoted
from ..table import Column
from .numbers import CLOCK, clock_seconds, normalised

_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_DATE = r"(?P<first>\d{1,4}) ?(?P<mark>[-/.年]) ?(?P<second>\d{1,2}) ?[-/.月] ?(?P<third>\d{1,4})(?!\d)[.日]?"
_ZONE = r"(?P<utc>Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?)?"
_IN_FIGURES = re.compile(rf"{_DATE}(?:(?:T|,? +)(?P<clock>{CLOCK})(?: ?Uhr)? ?{_ZONE})?", re.IGNORECASE)
_LOOKS_LIKE_DATE = re.compile(
    rf"{_DATE}|\d{{8}}T\d|\d[ .-]*(?:{_MONTH})|(?:{_MONTH})[a-z]*[ .-]*\d", re.IGNORECASE
)
_YEARS = range(1900, 2200)


class _Readings(NamedTuple):
    """What a text means with the day first, and with the month first."""

    day_first: datetime | None
    month_first: datetime | None
    dotted: bool = False


def looks_like_date(text: str) -> bool:
    return _LOOKS_LIKE_DATE.search(normalised(text)) is not None


def date_cells(column: Column) -> Flags:
    """The cells that are meant as dates, whether or not they are good ones."""
    found = np.zeros(len(column.cells), bool)
    if column.typed.any():
        codes, distinct = pd.factorize(column.text[column.typed])
        looks = list(map(looks_like_date, distinct))
        found[column.typed] = np.array(looks)[codes]
    return found


def read_dates(columns: list[Column], options: ReadOptions, report: Report) -> dict[str, datetime]:
    """The date-time of each text. All are read together, since one 25/12 shows how to read 01/02."""
    readings = {
        text: _readings(normalised(text)) for column in columns for text in pd.unique(column.text) if text
    }
    day_first = _day_comes_first(readings, columns, options, report)
    dates = {}
    causes = {}
    for text, (by_day, by_month, _) in readings.items():
        date = (by_day or by_month) if day_first is None else by_day if day_first else by_month
        if date is not None:
            dates[text] = date
        elif by_day or by_month:
            causes[text] = (
                f"is not a date with the {'day' if day_first else 'month'} first, as the others are read."
            )
        else:
            causes[text] = "is not a date-time that can be read. Write it like 2026-05-31 14:30."
    causes |= _apply_timezone(dates, options)
    for column in columns if causes else ():
        _add_faults(column, causes, report)
    return {text: date for text, date in dates.items() if text not in causes}


def _add_faults(column: Column, causes: dict[str, str], report: Report) -> None:
    bad = np.array([text in causes for text in column.text], bool)
    column.add_faults(report, bad, lambda at: f"{quoted(column.text[at])} {causes[column.text[at]]}")


def _day_comes_first(
    readings: dict[str, _Readings], columns: list[Column], options: ReadOptions, report: Report
) -> bool | None:
    if options.day_first is not None:
        return options.day_first
    days = sum(found.month_first is None and found.day_first is not None for found in readings.values())
    months = sum(found.day_first is None and found.month_first is not None for found in readings.values())
    if days or months:
        return days >= months
    ambiguous = {text: found for text, found in readings.items() if found.day_first != found.month_first}
    if ambiguous and all(found.dotted for found in ambiguous.values()):
        text, found = next(iter(ambiguous.items()))
        report.warn(
            f"Dates with points were read day first: {quoted(text)} is {found.day_first:%d %B %Y}. "
            f"To choose, use {option('day_first')}."
        )
        return True
    for column in columns if ambiguous else ():
        if where := [at for at, text in enumerate(column.text) if text in ambiguous]:
            found = ambiguous[text := column.text[where[0]]]
            report.fault(
                column.source,
                f"{quoted(text)} could be day-first ({found.day_first:%d %B}) or month-first "
                f"({found.month_first:%d %B}); this is so in {counted(len(where), 'row')}. "
                f"Choose one with {option('day_first')}.",
                column.cells.index[where[0]],
                column.header,
            )
    return None


def _apply_timezone(dates: dict[str, datetime], options: ReadOptions) -> dict[str, str]:
    """Put the dates with no zone in the one given. Returns what is wrong with those that cannot be placed."""
    local = [text for text, date in dates.items() if date.tzinfo is None]
    if options.timezone is None:
        cause = f"has no time zone, but other times have one. Add it, or name it with {option('timezone')}."
        return dict.fromkeys(local, cause) if len(local) < len(dates) else {}
    zone = ZoneInfo(options.timezone)
    causes = {}
    for text in local:
        date = dates[text].replace(tzinfo=zone)
        if date.utcoffset() != date.replace(fold=1).utcoffset():
            causes[text] = "falls in the hour when the clocks change. Add its offset, such as +01:00."
        # Python subtracts two times of one zone by the wall clock, so each keeps its offset instead.
        dates[text] = date.replace(tzinfo=timezone(date.utcoffset() or timedelta(0)))
    return causes


def _readings(text: str) -> _Readings:
    date = None
    with suppress(ValueError):
        date = datetime.fromisoformat(text)
    if date is None and (found := _IN_FIGURES.fullmatch(text)):
        first = found["first"]
        second = int(found["second"])
        third = found["third"]
        if len(first) <= 2 and len(third) in (2, 4):
            year = int(third) + 2000 * (len(third) == 2)
            by_day = _built(year, second, int(first), found)
            by_month = _built(year, int(first), second, found)
            return _Readings(by_day, by_month, found["mark"] == ".")
        date = _built(int(first), second, int(third), found)
    elif date is None and re.search(_MONTH, text, re.IGNORECASE):
        date = _with_month_name(text)
    return _Readings(date, date) if date is not None and date.year in _YEARS else _Readings(None, None)


def _built(year: int, month: int, day: int, found: re.Match[str]) -> datetime | None:
    seconds = clock_seconds(found["clock"]) if found["clock"] else 0
    if seconds is None or seconds >= 2 * 86_400 or year not in _YEARS:
        return None
    try:
        zone = UTC if found["utc"] else None
        if found["sign"]:
            offset = timedelta(hours=int(found["hours"]), minutes=int(found["minutes"] or 0))
            zone = timezone(offset if found["sign"] == "+" else -offset)
        return datetime(year, month, day, tzinfo=zone) + timedelta(seconds=seconds)
    except ValueError:
        return None


def _with_month_name(text: str) -> datetime | None:
    # dateutil reads GMT+2 as two hours behind, and takes from the default whatever the text leaves out.
    text = re.sub(r"(?:UTC|GMT)(?=[+-])", "", text)
    if any(name not in ("AM", "PM", "UTC", "GMT") for name in re.findall(r"\b[A-Z]{2,5}$", text)):
        return None  # CST is three different zones.
    try:
        with warnings.catch_warnings(action="ignore"):
            one, other = (parser.parse(text, default=datetime(2000 + n * 4, 1, 1 + n)) for n in (0, 1))
    except (ValueError, OverflowError):
        return None
    return one if one == other else None
