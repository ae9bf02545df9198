"""The time of day of a check-in. The date plays no part, so its spelling cannot be misread."""

import math
import re

import numpy as np

from ...base.compiled import Floats

_CLOCK = re.compile(
    r"(?<![\d:+-])(\d\d?):([0-5]\d)(?::([0-5]\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?\s*(.*)", re.I
)
_UTC = re.compile(r"Z|(UTC|GMT)(?![+-])|[+-]00(:?00)?\b", re.I)
_UNIX_TIME = re.compile(r"\d{9,10}(\.\d*)?")


def hours_of_day(times: np.ndarray, lon: Floats) -> Floats:
    """From 0 to 24, or NaN. UTC is moved by an hour for every 15° of longitude, to be near local time."""
    shifts = np.round(lon / 15).tolist()
    return np.fromiter(map(_hour, times, shifts), float, len(times)) % 24


def _hour(time: str, shift: float) -> float:
    found = _CLOCK.search(time)
    if found is None:
        return float(time) / 3600 + shift if _UNIX_TIME.fullmatch(time) else math.nan
    hours, minutes, seconds, half, zone = found.groups()
    if int(hours) > 24:
        return math.nan
    hour = int(hours) % 12 + 12 * (half in "pP") if half else int(hours)
    return hour + int(minutes) / 60 + int(seconds or 0) / 3600 + (shift if _UTC.match(zone) else 0)
