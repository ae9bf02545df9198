"""Latitudes and longitudes as maps write them: 53°48'7.5"N, W 1.548, or both in one text."""

import re
from typing import NamedTuple

from ..cleaning.numbers import normalised

_LONGEST = 300
_PART = r"\d{1,3}(?:[.,]\d+)?"
_SIDE = r"north|south|east|west|[nsew]"
_ANGLE = re.compile(
    rf"(?P<before>{_SIDE})? ?(?P<sign>[-+])?(?P<degrees>{_PART})"
    rf"(?:(?: ?(?:°|deg|d|:) ?| )(?P<minutes>{_PART})"
    rf"(?:(?: ?['m:] ?| )(?P<seconds>{_PART}) ?\"?| ?')?| ?(?:°|deg))?"
    rf" ?(?P<after>{_SIDE})?",
    re.IGNORECASE,
)
_SIGNS = str.maketrans(
    {"º": "°", "˚": "°", "′": "'", "’": "'", "‘": "'", "´": "'", "″": '"', "”": '"', "“": '"'}
)
_DECIMAL = r"[-+]?\d{1,3}(?:\.\d+)?"
_POINT = re.compile(
    rf"(?:SRID=4326; ?)?POINT ?Z? ?\( ?({_DECIMAL}) ({_DECIMAL})(?: [-\d.]+)? ?\)", re.IGNORECASE
)
_LINK = re.compile(
    rf"(?:geo:|https?://\S*?(?:@|[?&](?:q|ll|query)=))({_DECIMAL})(?:,|%2C)({_DECIMAL})(?![\d.])"
)


class Angle(NamedTuple):
    degrees: float
    axis: str = ""  # "lat" or "lon", if the text says so


def _tidy(text: str) -> str:
    return " ".join(normalised(text.translate(_SIGNS)).replace("''", '"').split())


def angle_of(text: str) -> Angle | None:
    if len(text) > _LONGEST or (found := _ANGLE.fullmatch(_tidy(text))) is None:
        return None
    written = [part.replace(",", ".") for part in found.group("degrees", "minutes", "seconds") if part]
    parts = list(map(float, written))
    side = (found["before"] or found["after"] or " ")[0].lower()
    says_twice = (found["before"] and found["after"]) or (found["sign"] == "-" and side != " ")
    if says_twice or any("." in part for part in written[:-1]) or max(parts[1:], default=0) >= 60:
        return None
    degrees = sum(part / 60**place for place, part in enumerate(parts))
    sign = -1 if found["sign"] == "-" or side in "sw" else 1
    return Angle(sign * degrees, "lat" if side in "ns" else "lon" if side in "ew" else "")


def place_of(text: str, lon_first: bool = False) -> tuple[float, float] | None:
    """The latitude and the longitude. Letters, a link or WKT give the order, and otherwise `lon_first`."""
    if len(text) > _LONGEST:
        return None
    text = _tidy(text)
    if found := _POINT.fullmatch(text):
        return float(found[2]), float(found[1])
    if found := _LINK.match(text):
        return float(found[1]), float(found[2])
    text = text.strip("()[] ")
    for separator in (";", "/", ", ", " ", ","):
        cuts = ((text[: gap.start()], text[gap.end() :]) for gap in re.finditer(separator, text))
        pairs = ((angle_of(left), angle_of(right)) for left, right in cuts)
        readings = [(a, b) for a, b in pairs if a and b and bool(a.axis) == bool(b.axis)]
        if len(readings) == 1 and not (readings[0][0].axis == readings[0][1].axis != ""):
            first, second = readings[0]
            is_swapped = first.axis == "lon" if first.axis else lon_first
            return (second.degrees, first.degrees) if is_swapped else (first.degrees, second.degrees)
    return None
