"""A date in one column, and its time of day in another."""

import re

from ..cleaning.dates import looks_like_date
from ..headers import SPELLINGS, plain
from ..mapping import IGNORE
from ..report import quoted
from ..schema import TIME_COLUMNS
from .clocks import as_written_time, is_clock, time_columns
from .draft import Draft, mostly, words_of

_PART_WORDS = {"date", "day", "time", "hour", "of", "datum", "uhrzeit", "fecha", "hora", "heure"}
_DATE_HEADERS = re.compile(r"(event|shift|task|job|work|service)?(date|day)|datum|fecha")
_MIDNIGHT = re.compile(r"[ T]0?0:00(:00)?$")


def _is_day(text: str) -> bool:
    return looks_like_date(text) and ":" not in _MIDNIGHT.sub("", text)


def _holds_days(draft: Draft, at: int) -> bool:
    return mostly(_is_day, draft.sample(at)[:20])


def _holds_clocks(draft: Draft, at: int) -> bool:
    return mostly(is_clock, draft.sample(at)[:20])


def _may_be_clock(text: str) -> bool:
    return is_clock(text) or any(as_written_time(text, form) for form in ("hhmm", "h.mm"))


def find_days(draft: Draft) -> None:
    """Give both columns of "Due date" and "Due time" one meaning, and find a column such as "Date"."""
    for at in draft.free():
        rest = "".join(word for word in words_of(draft.header(at)) if word not in _PART_WORDS)
        spec = SPELLINGS[draft.role].get(rest)
        if spec is not None and spec.type == "time":
            others = draft.all_at(spec.name)
            if not others or (len(others) == 1 and _are_parts(draft, at, others[0])):
                draft.decide(at, spec.name)
    for at in draft.free():
        header = plain(draft.header(at))
        times = draft.all_at(*TIME_COLUMNS)
        if header in ("time", "timeofday") and len(times) == 1 and _are_parts(draft, at, times[0]):
            draft.decide(at, draft.meanings[times[0]].name)
        elif _DATE_HEADERS.fullmatch(header) and draft.at("date") is None and _holds_days(draft, at):
            alone = [time for time in times if len(draft.all_at(draft.meanings[time].name)) == 1]
            if any(
                _holds_clocks(draft, time) or mostly(_is_coded_clock, draft.sample(time)) for time in alone
            ):
                draft.decide(at, "date")


def _is_coded_clock(text: str) -> bool:
    return len(text) > 2 and _may_be_clock(text) and re.fullmatch(r"\d[.,]\d", text) is None


def _are_parts(draft: Draft, one: int, other: int) -> bool:
    def is_day(text: str) -> bool:
        return _is_day(text) or (len(text) == 5 and text.isdecimal())  # a spreadsheet's day number

    return any(
        mostly(is_day, draft.sample(day)[:20]) and mostly(_may_be_clock, draft.sample(clock)[:20])
        for day, clock in ((one, other), (other, one))
    )


def join_parts(draft: Draft) -> None:
    for name in TIME_COLUMNS:
        parts = sorted(draft.all_at(name), key=lambda at: not _holds_days(draft, at)) if draft.decided else []
        if len(parts) == 2 and _holds_days(draft, parts[0]) and not _holds_days(draft, parts[1]):
            _join(draft, *parts)
            draft.decide(parts[0], f"{name} date")


def join_dates(drafts: list[Draft]) -> None:
    """A column of dates gives the day of each time of day in its row."""
    dated = [(draft, at) for draft in drafts if (at := draft.at("date")) is not None]
    if not dated:
        return
    clocks = [(draft, at) for draft, at in time_columns(drafts) if _holds_clocks(draft, at)]
    undated = [(draft, at) for draft, at in clocks if draft.at("date") is None]
    for draft, day in dated:
        if not undated:
            for at in (at for owner, at in clocks if owner is draft):
                _join(draft, day, at)
            continue
        other, at = undated[0]
        lacking = f"{quoted(other.header(at))} in {other.source} has no dates"
        if len({*draft.columns[day].text} - {""}) == 1:
            draft.say(day, f"it names one day, and {lacking}, so all the times were read as on that day.")
        else:
            cause = (
                f"it names several days, but {lacking}. Add them there, or use {draft.option(day, IGNORE)}."
            )
            draft.report.fault(draft.source, cause, column=draft.header(day))


def _join(draft: Draft, day: int, clock: int) -> None:
    name = draft.meanings[clock].name
    days = (_MIDNIGHT.sub("", text) for text in draft.columns[day].text)
    # A start with no time is the start of its day. A deadline with none is a fault, as an empty cell is.
    draft.rewrite(
        clock,
        (
            time if looks_like_date(time) or (not time and name == "deadline") else f"{date} {time}".strip()
            for date, time in zip(days, draft.columns[clock].text, strict=True)
        ),
    )
    if day not in draft.stated:
        draft.say(day, f"it was read as the day of the times in {quoted(draft.header(clock))}.")
