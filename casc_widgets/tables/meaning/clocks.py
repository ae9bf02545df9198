"""Times of day that are written as numbers, or that lie past midnight."""

import re
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from ...base.compiled import Floats
from ..cleaning.dates import looks_like_date
from ..cleaning.numbers import clock_seconds, normalised
from ..options import ReadOptions
from ..report import quoted
from ..schema import TIME_COLUMNS
from ..units import TIME_FORMATS
from .draft import Draft, mostly

TimeColumn = tuple[Draft, int]

_HHMM = re.compile(r"([0-2]?\d)([0-5]\d)")
_POINTED = re.compile(r"([0-2]?\d)[.,]([0-5]\d)( ?[ap]\.?m\.?)?(?: ?(?:h|Uhr))?", re.IGNORECASE)
_NUMBER = re.compile(r"\d{1,13}(?:[.,]\d+)?")
_RANGES = {"serial": (36_526, 73_051), "unix": (946_684_800, 4_102_444_800)}  # the years 2000 to 2099
_FORMAT_NAMES = {name: name for name in TIME_FORMATS} | {"hh.mm": "h.mm", "hmm": "hhmm"}
_EARLIEST_HOUR = 5  # Smaller numbers are more often hours from the start than times of day.


def is_clock(text: str) -> bool:
    return clock_seconds(normalised(text)) is not None


def time_columns(drafts: list[Draft]) -> list[TimeColumn]:
    return [(draft, at) for draft in drafts for at in draft.all_at(*TIME_COLUMNS)]


def _open_to_guesses(drafts: list[Draft]) -> list[TimeColumn]:
    return [
        (draft, at)
        for draft, at in time_columns(drafts)
        if not (draft.table.exact or draft.meanings[at].unit)
    ]


def as_written_time(text: str, form: str) -> str | None:
    """ "9:30" for 930 or 9.30, and a date-time for a day number. None if the text has another form."""
    if form == "hhmm":
        found = _HHMM.fullmatch(text.zfill(3))
        return found and f"{found[1]}:{found[2]}"
    if form == "h.mm":
        if _NUMBER.fullmatch(text) and len(text) < 5:  # A sheet stores 9.30 as 9.3.
            text = f"{float(text.replace(',', '.')):.2f}"
        found = _POINTED.fullmatch(text)
        return found and f"{found[1]}:{found[2]}{found[3] or ''}"
    if not _NUMBER.fullmatch(text) or not 0 < (value := float(text.replace(",", "."))) < _RANGES[form][1]:
        return None
    if form == "unix":
        return f"{datetime(1970, 1, 1) + timedelta(seconds=value):%Y-%m-%d %H:%M:%S}Z"
    return f"{datetime(1899, 12, 30) + timedelta(seconds=round(value * 86_400)):%Y-%m-%d %H:%M:%S}"


def read_time_formats(drafts: list[Draft], geographic: bool, now: object) -> None:
    for draft, at in time_columns(drafts):
        if form := _FORMAT_NAMES.get(draft.meanings[at].unit.lower()):
            _rewrite(draft, at, form)
    columns = _open_to_guesses(drafts)
    texts = [text for draft, at in columns for text in draft.sample(at) if text != "0"]
    written = [text for text in [*texts, str(now)] if not _NUMBER.fullmatch(text)]
    has_dates = any(map(looks_like_date, written[:50]))
    has_clocks = any(map(is_clock, written[:50])) or any(draft.all_at("date") for draft in drafts)
    numbers = [text for text in texts if _NUMBER.fullmatch(text) or _POINTED.fullmatch(text)]
    serials = [text for text in numbers if _in_range(text, "serial")]
    if serials and (geographic or has_dates or has_clocks) and not _holds_long_spans(serials):
        _guess(columns, serials, "serial")
        numbers = [text for text in numbers if text not in serials]
        has_dates = True
    if not numbers:
        return
    if (geographic or has_dates) and all(_in_range(text, "unix") for text in numbers):
        _guess(columns, numbers, "unix")
    elif geographic and _are_parts_of_a_day(numbers):
        for draft, at in columns:
            flag = draft.option(at, f"{draft.meanings[at].name} (days)")
            draft.say(
                at, f"it was read as hours. If these are parts of a day, as a sheet stores times, use {flag}."
            )
    elif form := _clock_form(numbers):
        if _is_plain(numbers, form, geographic, has_clocks or has_dates):
            _guess(columns, numbers, form)
        elif _is_likely(numbers, form):
            draft, at = next((draft, at) for draft, at in columns if numbers[-1] in draft.sample(at))
            flag = draft.option(at, f"{draft.meanings[at].name} ({form})")
            draft.say(
                at,
                f"{quoted(numbers[-1])} was read as a plain number. "
                f"If it means {as_written_time(numbers[-1], form)}, use {flag} for each such column.",
            )


def _in_range(text: str, form: str) -> bool:
    low, high = _RANGES[form]
    return _NUMBER.fullmatch(text) is not None and low <= float(text.replace(",", ".")) < high


def _are_parts_of_a_day(numbers: list[str]) -> bool:
    """Such as 0.3958333, which is 9:30."""
    if not all(re.fullmatch(r"0[.,]\d+", text) for text in numbers) or max(map(len, numbers)) < 8:
        return False
    minutes = np.array([float(text.replace(",", ".")) for text in numbers]) * 1440
    return bool((minutes >= 60 * _EARLIEST_HOUR).all() and np.allclose(minutes, minutes.round(), 0, 0.01))


def _holds_long_spans(serials: list[str]) -> bool:
    """Seconds since midnight have the same size as day numbers, but lie much further apart."""
    return bool(np.ptp([float(text.replace(",", ".")) for text in serials]) > 366)


def _clock_form(numbers: list[str]) -> str:
    is_late = any(len(text) == 4 and text >= "2000" for text in numbers)  # A sheet stores 0030 as 30.
    if all(_HHMM.fullmatch(text.zfill(3 * is_late)) for text in numbers):
        return "hhmm"
    has_point = not all(map(str.isdecimal, numbers))
    return "h.mm" if has_point and all(as_written_time(text, "h.mm") for text in numbers) else ""


def _hours_and_minutes(numbers: list[str], form: str) -> tuple[list[int], set[int]]:
    parts = [(as_written_time(text, form) or "").split(":") for text in numbers]
    return [int(hours) for hours, _ in parts], {int(minutes[:2]) for _, minutes in parts}


def _fit_a_day(hours: list[int]) -> bool:
    return max(hours) <= 24 and (min(hours) >= _EARLIEST_HOUR or max(hours) >= 22)


def _is_likely(numbers: list[str], form: str) -> bool:
    hours, minutes = _hours_and_minutes(numbers, form)
    as_good_as_numbers = {0} if form == "hhmm" else {0, 25, 50}
    return (
        _fit_a_day(hours)
        and all(minute % 5 == 0 for minute in minutes)
        and bool(minutes - as_good_as_numbers)
    )


def _is_plain(numbers: list[str], form: str, geographic: bool, beside_times: bool) -> bool:
    """Whether the numbers can hardly be anything but times of day."""
    if any(re.match(r"0\d", text) or text[-1].isalpha() for text in numbers):
        return True
    if form == "h.mm":
        return (
            all(map(_POINTED.fullmatch, numbers))
            and _is_likely(numbers, form)
            and (geographic or beside_times)
        )
    hours, _ = _hours_and_minutes(numbers, form)
    varies = len(set(numbers)) > 1 or _is_likely(numbers, form)  # A lone 1000 may mean "no deadline".
    in_daytime = _fit_a_day(hours)
    return (beside_times and (varies or in_daytime)) or (geographic and varies and in_daytime)


def _guess(columns: list[TimeColumn], numbers: list[str], form: str) -> None:
    for draft, at in columns:
        if own := [text for text in draft.sample(at) if text in numbers]:
            example = next((text for text in own if not text.endswith("00")), own[0])
            flag = draft.option(at, f"{draft.meanings[at].name} (h)")
            meant = as_written_time(example, form)
            draft.say(at, f"{quoted(example)} was read as {meant}. If these are plain hours, use {flag}.")
            _rewrite(draft, at, form)


def _rewrite(draft: Draft, at: int, form: str) -> None:
    column = draft.columns[at]
    draft.decide(at, draft.meanings[at].name, form)
    draft.rewrite_texts(at, lambda text: as_written_time(text, form))
    left = [text != "0" and _NUMBER.fullmatch(text) is not None for text in draft.columns[at].text]
    column.reject(draft.report, np.array(left, bool), f"is no time in the form {form}, as the others are.")


def read_past_midnight(drafts: list[Draft], options: ReadOptions) -> ReadOptions:
    """In a night shift, 00:30 comes after 22:00. Returns the options, whose batch time may be such a time."""
    columns = [(draft, at) for draft, at in time_columns(drafts) if draft.sample(at)]
    clocks = [(draft, at) for draft, at in columns if mostly(is_clock, draft.sample(at)[:20])]
    is_settled = any(
        draft.table.exact or draft.meanings[at].unit not in ("", *TIME_FORMATS) for draft, at in clocks
    )
    if is_settled or not any(draft.meanings[at].name == "deadline" for draft, at in clocks):
        return options
    now = clock_seconds(str(options.now))

    def read(*, sampled: bool) -> dict[str, Floats]:
        found = {
            draft.meanings[at].name: draft.numbers(at, sampled=sampled, hours=True) for draft, at in clocks
        }
        return found | ({} if now is None else {"now": np.array([now / 3600])})

    if (
        _end_of_night(read(sampled=True)) is None
        or (last := _end_of_night(hours := read(sampled=False))) is None
    ):
        return options
    for draft, at in clocks:
        values = hours[draft.meanings[at].name]
        column = draft.columns[at]
        if (early := values <= last).any():
            flag = draft.option(at, f"{draft.meanings[at].name} (h)")
            example = quoted(column.text[early][0])
            draft.say(at, f"{example} was read as past midnight, on the next day. If it is not, use {flag}.")
            cells = zip(column.cells, values, strict=True)
            draft.rewrite(at, (_next_day(value) if value <= last else cell for cell, value in cells))
    return replace(options, now=_next_day(now / 3600)) if now is not None and now / 3600 <= last else options


def _next_day(hours: float) -> str:
    minutes, seconds = divmod(round(hours * 3600), 60)
    return f"{24 + minutes // 60}:{minutes % 60:02}:{seconds:02}"


def _end_of_night(hours: dict[str, Floats]) -> float | None:
    """The last time before the longest pause, if the times run from an evening into the next morning."""
    times = np.unique(np.concatenate(list(hours.values())))
    times = times[times < 24]
    starts = np.concatenate([[], *(values for name, values in hours.items() if name != "deadline")])
    starts = starts[~np.isnan(starts)]
    if len(times) < 2:
        return None
    at = int(np.diff(times).argmax())
    last = float(times[at])
    pause = times[at + 1] - last
    if not len(starts):
        return last if pause >= 18 else None
    due = hours["deadline"]
    early = due <= last
    if not early.any() or starts.max() <= last or pause <= times[0] + 24 - times[-1]:
        return None
    is_backwards = (due[early] < starts.min()).any() or (early & (hours.get("created", due) > last)).any()
    return last if pause >= (8 if is_backwards else 14) else None


def check_duration(drafts: list[Draft], in_hours: bool) -> None:
    """45 is more often minutes than hours, but it can be either."""
    for draft in drafts:
        at = draft.at("duration")
        if at is None or not in_hours or draft.table.exact or draft.meanings[at].unit:
            continue
        values = draft.numbers(at, sampled=True)
        if len(values := values[values > 0]) and (typical := np.median(values)) >= 10 and typical % 24:
            flag = draft.option(at, "duration (min)")
            draft.say(at, f"a typical task takes {typical:g} hours. Are these minutes? Then use {flag}.")
