"""The time columns of workers and tasks as hours on one clock, and the time of the batch."""

from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta

import numpy as np
import pandas as pd

from ...base.compiled import Floats
from ..options import ReadOptions
from ..report import Report, option
from ..table import Column
from .dates import date_cells, read_dates
from .numbers import NumberReader, clock_seconds

_HOUR = timedelta(hours=1)


@dataclass(frozen=True)
class Times:
    hours: dict[str, Floats]  # by column; NaN where empty or faulty
    epoch: pd.Timestamp | None
    dated: set[str]  # the columns that held date-times


def option_column(name: str, value: object, rows: int = 1) -> Column:
    """The value of an option, repeated in each row, to be read like any column."""
    return Column(option(name), "", pd.Series(value, [""] * rows, dtype=object))


def read_times(
    columns: dict[str, tuple[Column, NumberReader]],
    epoch: pd.Timestamp | None,
    options: ReadOptions,
    report: Report,
) -> Times:
    """Numbers stay as they are. Date-times become hours since `epoch`, or since the earliest start."""
    dated = {}
    hours = {}
    for name, (column, numbers) in columns.items():
        is_date = date_cells(column)
        if name == "deadline" and name not in options.empty_limits:
            column.add_faults(report, column.blank, lambda _: "the cell is empty, and a time is needed.")
        if 2 * is_date.sum() >= (~column.blank).sum() > 0:
            dated[name] = replace(column, cells=column.cells.astype(object).where(is_date, ""))
            column.reject(report, ~is_date & ~column.blank, "is not a date-time, as the others are.")
        else:
            hours[name] = numbers.read(column, required=False, hours=True)
    if not dated:
        return Times(hours, epoch, set())

    if epoch is None:
        for name, values in hours.items():
            if name != "now" and _holds_times(name, values):
                column = columns[name][0]
                cause = (
                    f"it holds plain numbers or times of day, but {next(iter(dated))} "
                    "holds date-times. Use one kind for all."
                )
                report.fault(column.source, cause, column=column.header)
    dates = read_dates(list(dated.values()), options, report)
    origin = _origin(dated, dates) if epoch is None else epoch.to_pydatetime(warn=False)
    if any((date.tzinfo is None) != (origin.tzinfo is None) for date in dates.values()):
        cause = f"its times and the scenario's epoch ({origin}) must both have a time zone, or neither."
        report.fault(next(iter(dated.values())).source, cause)
        dates = {}
    since = {text: (date - origin) / _HOUR for text, date in dates.items()}
    for name, column in dated.items():
        hours[name] = np.array([since.get(text, np.nan) for text in column.text], float)
    due = [dates[text] for text in dated["deadline"].text if text in dates] if "deadline" in dated else []
    if due and all(date.time() == time() for date in due):
        report.warn("The deadlines have no time of day, so each is read as the midnight that starts its day.")
    return Times(hours, pd.Timestamp(origin.isoformat()), set(dated))


def _holds_times(name: str, values: Floats) -> bool:
    """An arrival of 0 is the start on any clock."""
    known = values[~np.isnan(values)]
    return len(known) > 0 if name == "deadline" else bool(known.any())


def _origin(dated: dict[str, Column], dates: dict[str, datetime]) -> datetime:
    starts = [column.text for name, column in dated.items() if name != "deadline"]
    if known := [dates[text] for texts in starts for text in texts if text in dates]:
        return min(known)
    first_due = min(dates.values(), default=datetime(2000, 1, 1))
    return (first_due - timedelta(microseconds=1)).replace(hour=0, minute=0, second=0, microsecond=0)


def given_now(times: Times, column: Column) -> float:
    """The batch time that the user gave. Among date-times, 09:30 means that time on the first day."""
    now = float(times.hours["now"][0])
    if times.epoch is not None and clock_seconds(column.text[0]) is not None:
        return now - (times.epoch - times.epoch.normalize()) / _HOUR
    return now


def default_now(workers: pd.DataFrame, tasks: pd.DataFrame, wall_clock: bool) -> float | None:
    """The batch time if the user gave none. None means time 0, with no need to tell the user.

    Plain numbers start at 0. Times of day and date-times have no such start, so the busiest time is used.
    """
    arrival = workers["arrival"].to_numpy()
    created = tasks["created"].to_numpy()
    if not wall_clock and (arrival <= 0).any() and (created <= 0).any():
        return None
    now = _busiest_time(arrival, created, tasks["deadline"].to_numpy())
    return now if wall_clock or now != 0 else None


def _busiest_time(arrival: Floats, created: Floats, deadline: Floats) -> float:
    """The first time at which the number of present workers × the number of open tasks is greatest."""
    moments = np.unique(np.concatenate((arrival, created)))
    ever_open = created < deadline

    def reached(times: Floats) -> Floats:
        return np.searchsorted(np.sort(times), moments, side="right").astype(float)

    pairs = reached(arrival) * (reached(created[ever_open]) - reached(deadline[ever_open]))
    return float(moments[pairs.argmax()]) if pairs.any() else 0.0


def time_label(hours: float, epoch: pd.Timestamp | None) -> str:
    """A time as the user wrote such times: a date-time if there is an epoch, else the number."""
    if epoch is None or abs(hours) > 1e6:
        return f"{hours:,.10g}" if abs(hours) >= 1e4 else f"{hours:.4g}"
    moment = (epoch + pd.Timedelta(hours=hours)).round("s")
    return moment.isoformat(" ", "seconds" if moment.second else "minutes")
