"""The time of day of a check-in. The date plays no part, so its spelling cannot be misread."""

import math
import re
from functools import partial

import numpy as np

from ...base.compiled import Floats

_CLOCK = re.compile(
    r"(?<![\d:+-])(\d\d?):([0-5]\d)(?::([0-5]\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?\s*(.*)", re.I
)
_ROWS_COMPARED = 100
_UTC = re.compile(r"Z|(UTC|GMT)(?![+-])|[+-]00(:?00)?\b", re.I)
_UNIX_TIME = re.compile(r"(\d{9,10})(\d{3}|\.\d*)?")  # in seconds or milliseconds
_DAYS = re.compile(r"(\d{5}|0)([.,]\d+)?")  # A spreadsheet counts days since 1900, or a part of one day.


def hours_of_day(times: np.ndarray, lon: Floats, offsets: Floats | None = None) -> Floats:
    """From 0 to 24, or NaN. UTC is moved by its offset in minutes, or by an hour for each 15° east."""
    shifts = np.round(lon / 15)
    if offsets is not None:
        shifts = np.where(np.abs(offsets) <= 14 * 60, offsets / 60, shifts)
    # A whole number of days is midnight among times, and otherwise a date with no time.
    has_parts = any((found := _DAYS.fullmatch(time)) and found[2] for time in times[:_ROWS_COMPARED])
    return np.fromiter(map(partial(_hour, has_parts), times, shifts.tolist()), float, len(times)) % 24


def has_clock(text: str) -> bool:
    return _CLOCK.search(text) is not None


def _hour(may_be_whole: bool, time: str, shift: float) -> float:
    found = _CLOCK.search(time)
    if found is None:
        if unix := _UNIX_TIME.fullmatch(time):
            return int(unix[1]) / 3600 + shift
        if (days := _DAYS.fullmatch(time)) and (days[2] or may_be_whole):
            return round(float(time.replace(",", ".")) % 1 * 86_400) / 3600
        return math.nan
    hours, minutes, seconds, half, zone = found.groups()
    if int(hours) > 24:
        return math.nan
    hour = int(hours) % 12 + 12 * (half in "pP") if half else int(hours)
    return hour + int(minutes) / 60 + int(seconds or 0) / 3600 + (shift if _UTC.match(zone) else 0)
