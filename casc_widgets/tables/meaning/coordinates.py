"""Places that are not two plain columns of decimal degrees."""

import re

import numpy as np
import pandas as pd

from ..headers import plain
from ..report import quoted
from ..schema import GEOGRAPHIC, PLANAR
from ..units import UNITS
from .angles import angle_of, place_of
from .draft import Draft, mostly, words_of

_PLACE_WORDS = re.compile(
    r"coord|location|position|place|gps|geo|wkt|point|latl[on]|lo?ng?lat|latitude|map|where"
)
_BOTH_AXES = re.compile(r"lat(itude)?(and)?(lon|lng|long|longitude)|(lon|lng|long|longitude)lat(itude)?")
_SIDES = {"lat": {"n", "s", "north", "south"}, "lon": {"e", "w", "east", "west"}}
_SIDE_HEADER = re.compile(
    r"ns|ew|northsouth|eastwest|(lat|lon)[a-z]*(dir|direction|ref|hem|hemisphere)|hemisphere"
)
_MARK = re.compile(r"[^-+\d.,eE]|[eE]$|^[eE]")
_FINE = re.compile(r"[.,]\d{3}")
_WIDEST_DEGREES = 10


def read_place_cells(draft: Draft) -> None:
    """Split a column such as "53.80, -1.55"."""
    at = draft.at("place")
    if at is None and not draft.all_at(*GEOGRAPHIC, *PLANAR):
        at = _guessed_place(draft)
    if at is None:
        return
    column = draft.columns[at]
    order = plain(draft.meanings[at].unit or column.header)
    lon_first = re.search(r"(lon|lng).*lat|xy", order) is not None
    places = {text: place_of(text, lon_first) for text in pd.unique(column.text)}
    unread = np.array([places[text] is None for text in column.text], bool)
    column.reject(draft.report, unread, "is not a latitude and a longitude, such as 53.80, -1.55.")
    for other in draft.all_at(*GEOGRAPHIC, *PLANAR):
        draft.decide(other, "")
    for part, axis in enumerate(GEOGRAPHIC):
        draft.add(column.header, axis, ((places[text] or (0.0, 0.0))[part] for text in column.text))
    if at not in draft.stated and (first := next((text for text in column.text if places[text]), None)):
        lat, lon = places[first] or (0, 0)
        other_order = "place (lat lon)" if lon_first else "place (lon lat)"
        advice = f" For the other order, use {draft.option(at, other_order)}."
        advice *= place_of(first, not lon_first) != (lat, lon)
        draft.say(at, f"{quoted(first)} was read as latitude {lat:.8g} and longitude {lon:.8g}.{advice}")


def _guessed_place(draft: Draft) -> int | None:
    def is_place(text: str) -> bool:
        return len(re.findall(r"[.,]\d\d|°", text)) > 1 and place_of(text) is not None

    found = [at for at in draft.free() if mostly(is_place, draft.sample(at)[:20])]
    found = found or [at for at in draft.free() if _BOTH_AXES.fullmatch(plain(draft.header(at)))]
    named = [at for at in found if _PLACE_WORDS.search(plain(draft.header(at)))]
    if not (found := named or [at for at in found if mostly(_FINE.search, draft.sample(at))]):
        return None
    if len(found) > 1:
        cause = f"{quoted(draft.header(found[0]))} and {quoted(draft.header(found[1]))} both hold places."
        draft.report.fault(draft.source, f"{cause} Choose one, as with {draft.option(found[0], 'place')}.")
    draft.decide(found[0], "place")
    return found[0]


def read_degrees_as_xy(drafts: list[Draft]) -> None:
    """Map programs call the longitude X and the latitude Y."""
    planar = [
        (draft, draft.all_at("x")[0], draft.all_at("y")[0])
        for draft in drafts
        if all(map(draft.all_at, PLANAR)) and not draft.all_at(*GEOGRAPHIC) and not draft.table.exact
    ]
    planar = [(draft, x, y) for draft, x, y in planar if not {x, y} & draft.stated.keys()]
    if not planar:
        return
    units = {plain(draft.meanings[at].unit) for draft, *axes in planar for at in axes}
    axis_words = {"lon", "longitude", "lng"}
    says_so = bool((units - {"n", "e", "north", "east"}) & {*UNITS["angle"], *axis_words})
    says_so |= any(
        draft.meanings[x].unit == "°" or axis_words & {*words_of(draft.header(x))} for draft, x, _ in planar
    )
    if not says_so:
        if units != {""} or (span := _span_as_degrees(planar)) is None:
            return
        limits = [(draft, at) for draft in drafts for at in draft.all_at("radius", "speed")]
        has_real_unit = any(draft.meanings[at].unit for draft, at in limits)
        if not has_real_unit and not any(draft.all_at("lat") for draft in drafts):
            radii = [draft.numbers(at, sampled=True) for draft in drafts for at in draft.all_at("radius")]
            if len(planar) == len(drafts) and (not radii or (radii[0] > 3 * span).all()):
                draft, x, y = planar[0]
                draft.report.warn(
                    f"{draft.source}: {draft.header(x)} and {draft.header(y)} look like degrees, but "
                    "were read as "
                    f"lengths on a plane. If they are degrees, use {draft.option(x, 'lon')} "
                    f"and {draft.option(y, 'lat')}."
                )
            return
    for draft, x, y in planar:
        for at, axis in ((x, "lon"), (y, "lat")):
            draft.decide(at, axis, draft.meanings[at].unit)
        draft.report.warn(
            f"{draft.source}: {draft.header(x)} and {draft.header(y)} are degrees, and were read as "
            "longitude and "
            f"latitude. If they are lengths on a plane, use {draft.option(x, 'x (km)')} "
            f"and {draft.option(y, 'y (km)')}."
        )


def _span_as_degrees(planar: list[tuple[Draft, int, int]]) -> float | None:
    """The width of the area, if the places look like degrees: finely given, close together and far from 0."""
    texts = [text for draft, x, y in planar for text in draft.sample(x) + draft.sample(y)]
    if 3 * sum(map(bool, map(_FINE.search, texts))) < len(texts):
        return None
    places = np.concatenate(
        [np.column_stack([draft.numbers(at, sampled=True) for at in axes]) for draft, *axes in planar]
    )
    places = places[np.isfinite(places).all(axis=1)]
    if len(places) < 2 or (np.abs(places) > (180, 90)).any():
        return None
    span = float(np.ptp(places, axis=0).max())
    return span if 0 < span < _WIDEST_DEGREES and np.abs(places).max() > max(5 * span, 2) else None


def read_angles(draft: Draft) -> None:
    """Bring lat and lon to decimal degrees north and east."""
    for at in draft.all_at(*GEOGRAPHIC):
        axis, unit, _ = draft.meanings[at]
        _add_sides(draft, at, axis)
        size = UNITS["angle"].get(plain(unit), 1)
        is_text = draft.columns[at].cells.dtype.kind == "O"
        if size != 1 or (is_text and any(_MARK.search(text) and angle_of(text) for text in draft.sample(at))):
            _read_angle_column(draft, at, axis, size)


def _add_sides(draft: Draft, at: int, axis: str) -> None:
    """From a column such as "E/W"."""
    for side in draft.free():
        if _SIDE_HEADER.fullmatch(plain(draft.header(side))) and mostly(
            lambda text: plain(text) in _SIDES[axis], draft.sample(side)
        ):
            cells = zip(draft.numbers(at), draft.columns[at].text, draft.columns[side].text, strict=True)
            draft.rewrite(
                at, (f"{value:.12f} {letter}" if value > 0 else text for value, text, letter in cells)
            )
            draft.decide(side, f"{axis} side")
            draft.say(side, f"it was read as the side of {quoted(draft.header(at))}.")


def _read_angle_column(draft: Draft, at: int, axis: str, size: float) -> None:
    column = draft.columns[at]
    found = {text: angle_of(text) for text in pd.unique(column.text) if _MARK.search(text)}
    angles = [found.get(text) for text in column.text]
    sides = np.array([angle.axis if angle else "" for angle in angles], object)
    other = "longitude" if axis == "lat" else "latitude"
    column.reject(draft.report, (sides != "") & (sides != axis), f"is a {other}. Are lat and lon swapped?")
    values = np.where(
        [bool(angle) for angle in angles],
        [angle.degrees if angle else 0 for angle in angles],
        draft.numbers(at),
    )
    if size < 0 and (negative := (values < 0) & (sides == "")).any():
        flag = draft.option(at, f"{axis} (deg)")
        cause = f"is negative, and the header says {quoted(draft.meanings[at].unit)}. Which side is meant?"
        draft.ask(at, negative, f"{cause} If the signs are already right, use {flag}.")
    values = np.where(sides == "", values * size, values)
    draft.rewrite(
        at, (cell if np.isnan(value) else value for cell, value in zip(column.cells, values, strict=True))
    )
    if size != 1 and at not in draft.stated and np.isfinite(values[:1]).any():
        draft.say(at, f"{quoted(column.text[0])} was read as {values[0]:.8g} degrees, as the header says.")
