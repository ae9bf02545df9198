"""Units that stand in the cells, as in "3 km", or in a column of their own."""

import re

import numpy as np
import pandas as pd

from ..cleaning.numbers import clock_seconds, normalised
from ..headers import SPELLINGS, plain
from ..report import quoted, some
from ..schema import COLUMNS, ColumnSpec
from ..table import FormattedNumber
from ..units import GEOGRAPHIC_UNITS, UNITS
from .draft import Draft, mostly, words_of

_QUANTITY = re.compile(r"([-+]?[.,]?\d(?:[\d.,'’ ]{0,30}\d)?) ?([^\W\d_][^\d:]{0,30})")
_HOURS_AND_MINUTES = re.compile(
    r"(\d{1,3}) ?(?:h|hrs?|hours?)\.?,? ?([0-5]?\d) ?(?:m|mins?|minutes?)?\.?", re.IGNORECASE
)
_UNIT_WORDS = {"unit", "units", "uom"}


def number_and_unit(text: str) -> tuple[str, str]:
    """("3", "km") for "3 km", and ("1:30", "") for "1 h 30 min". Any other text has no unit."""
    tidy = normalised(text)
    if found := _HOURS_AND_MINUTES.fullmatch(tidy):
        return f"{found[1]}:{found[2].zfill(2)}", ""
    if clock_seconds(tidy) is None and (found := _QUANTITY.fullmatch(tidy)):
        return found[1], found[2]
    return text, ""


def read_units(draft: Draft) -> None:
    for spec in COLUMNS[draft.role]:
        if spec.dimension in GEOGRAPHIC_UNITS and (at := draft.at(spec.name)) is not None:
            units = _unit_column(draft, spec)
            is_text = draft.columns[at].cells.dtype.kind == "O"
            if units is not None or (is_text and any(_has_unit(text, spec) for text in _texts(draft, at))):
                _read_column(draft, at, spec, units)


def _texts(draft: Draft, at: int) -> list[str]:
    """A number that a sheet shows with a word keeps its class here."""
    first = draft.columns[at].cells.iloc[:1].tolist()
    return [cell for cell in first if isinstance(cell, FormattedNumber)] + draft.sample(at)


def _has_unit(text: str, spec: ColumnSpec) -> bool:
    if text[-1].isdigit() and "h" not in text:
        return False
    number, unit = number_and_unit(text)
    if not unit:
        return number != text and spec.dimension == "time"
    return plain(unit) in UNITS[spec.dimension] or isinstance(text, FormattedNumber)


def _unit_column(draft: Draft, spec: ColumnSpec) -> int | None:
    """One such as "radius unit", or a bare "unit" whose cells fit only this column."""
    name = f"{spec.name}_unit"
    if (stated := draft.at(name)) is not None or spec.is_axis:
        return stated
    for at in draft.free():
        words = words_of(draft.header(at))
        if not _UNIT_WORDS.intersection(words):
            continue
        rest = "".join(word for word in words if word not in {*_UNIT_WORDS, "of"})
        is_named = SPELLINGS[draft.role].get(rest) is spec
        is_general = rest in ("", "distance", "length", "time", "measure") and spec.type != "time"
        fits = mostly(lambda text: plain(text) in UNITS[spec.dimension], draft.sample(at))
        if is_named or (is_general and fits):
            draft.decide(at, name)
            return at
    return None


def _read_column(draft: Draft, at: int, spec: ColumnSpec, unit_column: int | None) -> None:
    column = draft.columns[at]
    sizes = UNITS[spec.dimension]
    parts = {text: number_and_unit(text) for text in pd.unique(column.text)}
    shown = {cell.strip() for cell in column.cells if isinstance(cell, FormattedNumber)}
    for text, (_, unit) in parts.items():
        if (unit and plain(unit) not in sizes and text not in shown) or (
            not unit and spec.dimension != "time"
        ):
            parts[text] = (text, "")
    numbers, units = (np.array([parts[text][part] for text in column.text], object) for part in (0, 1))
    is_clock = np.array([":" in text or not re.fullmatch(r"[-+\d.,'’ eE]*", text) for text in numbers], bool)
    is_number = ~column.blank & ~is_clock
    if unit_column is not None:
        beside = draft.columns[unit_column]
        unknown = np.array([text != "" and plain(text) not in sizes for text in beside.text], bool)
        beside.reject(draft.report, unknown & is_number, f"is no known unit of {spec.dimension}.")
        units = np.where((units == "") & is_number & ~unknown, beside.text, units)
        is_number &= ~unknown
    stated = list(dict.fromkeys(filter(None, units)))
    draft.rewrite_texts(at, lambda text: None if parts[text][0] == text else parts[text][0])
    if not stated:
        return
    own = draft.meanings[at].unit
    if unknown_units := [unit for unit in stated if plain(unit) not in sizes]:
        if len(stated) > 1:
            draft.ask(
                at,
                units == unknown_units[0],
                f"is shown in {quoted(unknown_units[0])}, which is no known unit.",
            )
        draft.decide(at, spec.name, stated[0])
        return
    own = own if plain(own) in sizes else ""
    distinct = {sizes[plain(unit)] for unit in stated}
    usual = GEOGRAPHIC_UNITS[spec.dimension]
    bare = is_number & (units == "") & (numbers != "0")
    if bare.any() and not own and distinct != {1}:
        other = next(unit for unit in stated if sizes[plain(unit)] != 1)
        flag = draft.option(at, f"{spec.name} ({other})")
        draft.ask(at, bare, f"has no unit, and other rows are in {some(stated)}. Add it, or use {flag}.")
    target = usual if is_clock.any() else own or (stated[0] if len(distinct) == 1 else usual)
    size_of = {unit: sizes[plain(unit)] for unit in stated} | {"": sizes[plain(own or target)]}
    factors = np.where(is_clock, 1, np.array([size_of[unit] for unit in units]) / sizes[plain(target)])
    draft.decide(at, spec.name, target, factors)
    if unit_column is not None:
        draft.say(unit_column, f"it was read as the unit of {quoted(column.header)}: {some(stated)}.")
        speed = draft.at("speed") if spec.name == "radius" and distinct != {1} else None
        if speed is not None and not draft.meanings[speed].unit:
            draft.say(
                speed,
                f"it states no unit. If it is in mph, use {draft.option(speed, 'speed (mph)')}.",
            )
    elif distinct != {1}:
        draft.say(at, f"each cell was read in the unit that it shows: {some(stated)}.")
