"""Numbers as people write them: with either decimal mark, grouped digits, or as a time of day."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...base.compiled import Floats
from ..report import Report, option, quoted
from ..table import Column, Texts

_OTHER = {".": ",", ",": "."}
_SPELLING = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}([ '’{other}])\d{{3}}(\2\d{{3}})*)"
        rf"([{mark}]\d*)?([eE][+-]?\d+)?"
    )
    for mark, other in _OTHER.items()
}
# 1.234,5 and 1.234.567 show that the point groups digits, and so that the comma is the decimal mark.
_GROUPS = {
    mark: re.compile(rf"[{mark}]\d{{3}}(?:[{other}]\d|[{mark}]\d{{3}})") for mark, other in _OTHER.items()
}
# 0,5 and 0,125 and 1234,567 can only be fractions; 1,234 need not be.
_FRACTION = {
    mark: re.compile(rf"[{mark}](?=\d)(?:(?!\d{{3}}(?![\deE]))|(?<=\d{{4}}.)|(?<=0.)(?<!\d0.)|(?<!\d.))")
    for mark in _OTHER
}
_NEGATIVE = re.compile(r"\(([\d.,]+)\)|([\d.,]+)-")  # as accounts write it
CLOCK = r"(\d{1,4})(?::([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?|(?= ?[ap]\.?m))(?: ?([ap])\.?m\.?)?"
_CLOCK = re.compile(CLOCK, re.IGNORECASE)


def normalised(text: str) -> str:
    """With full-width digits, special spaces and the typographic minus as their plain forms."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).replace("−", "-")


def clock_seconds(text: str) -> float | None:
    """The seconds in "14:30" or "2:30 pm"."""
    if (found := _CLOCK.fullmatch(text)) is None:
        return None
    hours = int(found[1])
    if found[4]:
        if hours > 12:
            return None
        hours = hours % 12 + 12 * (found[4].lower() == "p")
    return hours * 3600 + int(found[2] or 0) * 60 + float((found[3] or "0").replace(",", "."))


@dataclass(frozen=True)
class NumberReader:
    """Reads the numeric columns of one table. One cell can show which decimal mark the others use."""

    report: Report
    columns: Iterable[Column] = ()
    separator: str = ""
    decimal: str | None = None

    def read(
        self, column: Column, *, required: bool = True, hours: bool = False, share: bool = False
    ) -> Floats:
        """The values. An empty or faulty cell is NaN. `hours` allows 14:30, and `share` 80%."""
        values = column.stored.copy()
        if column.typed.any():
            values[column.typed] = self._from_text(column, hours, share)
        if required:
            column.add_faults(
                self.report, column.blank, lambda _: "the cell is empty, and a number is needed."
            )
        infinite = np.isinf(values)
        column.reject(self.report, infinite, "is not a finite number.")
        values[infinite] = np.nan
        return values

    def _from_text(self, column: Column, hours: bool, share: bool) -> Floats:
        texts = column.text[column.typed]
        joined = normalised("\n".join(texts))
        decimals = self._decimal_marks(column, joined)
        for mark in _OTHER:
            if decimals.get(mark) == mark and (values := _all_plain(texts, joined, mark)) is not None:
                return values
        codes, distinct = pd.factorize(texts)
        readings = [_value(normalised(text), decimals, hours, share) for text in distinct]
        values = np.array([np.nan if isinstance(value, str) else value for value in readings])[codes]
        code_at = np.full(len(column.cells), -1)
        code_at[column.typed] = np.where(np.isnan(values), codes, -1)
        column.add_faults(
            self.report, code_at >= 0, lambda at: f"{quoted(column.text[at])} {readings[code_at[at]]}"
        )
        return values

    def _decimal_marks(self, column: Column, joined: str) -> dict[str, str]:
        """For 1.500 and for 1,500, by the mark in it: the decimal mark to read it with, if that is known."""
        if not any(mark in joined for mark in _OTHER):
            return {".": "."}
        shown = _marks_shown(joined) or self._marks_in_table
        if self.decimal:  # It may be meant for another file, so what this one plainly shows still holds.
            other = _OTHER[self.decimal]
            return {self.decimal: self.decimal, other: other if shown == {other} else self.decimal}
        if len(shown) > 1:
            return {}
        for mark in shown:
            return dict.fromkeys(_OTHER if _GROUPS[_OTHER[mark]].search(joined) else [mark], mark)
        if self.separator == ";" and "." not in joined:
            return {",": ","}
        if self.separator == ";":
            self.report.warn(
                f"{column.source}, column {column.header}: the point was read as the decimal mark. "
                f"If it groups thousands, set {option('decimal')} to a comma."
            )
        return {".": "."}

    @cached_property
    def _marks_in_table(self) -> set[str]:
        texts = ("\n".join(column.text[column.typed]) for column in self.columns if column.typed.any())
        return _marks_shown(normalised("\n".join(texts)))


def _marks_shown(text: str) -> set[str]:
    return {
        mark for mark, other in _OTHER.items() if _FRACTION[mark].search(text) or _GROUPS[other].search(text)
    }


def _all_plain(texts: Texts, joined: str, mark: str) -> Floats | None:
    """The quick way, for a column with nothing but plain numbers."""
    if not any(sign in joined for sign in (_OTHER[mark], "_", "n", "N")):  # float() takes 1_0 and nan
        with suppress(ValueError):
            plain = texts if mark == "." else [text.replace(",", ".") for text in texts]
            return np.fromiter(map(float, plain), float, len(texts))
    return None


def _value(text: str, decimals: dict[str, str], hours: bool, share: bool) -> float | str:
    """A cell's number, or else what is wrong with it."""
    if hours and (seconds := clock_seconds(text)) is not None:
        return seconds / 3600
    if negative := _NEGATIVE.fullmatch(text):
        text = f"-{negative[1] or negative[2]}"
    exponent = ""
    if share and text.endswith("%") and "e" not in text.lower():
        text = text[:-1].rstrip()
        exponent = "e-2"
    readings = {
        decimal: float(re.sub(rf"[ '’{other}]", "", text).replace(decimal, ".") + exponent)
        for decimal, other in _OTHER.items()
        if _SPELLING[decimal].fullmatch(text)
    }
    if not readings:
        return (
            "is not a finite number."
            if text.lower().lstrip("+-") in ("inf", "infinity", "∞")
            else "is not a number."
        )
    low = min(readings.values())
    high = max(readings.values())
    if low == high:
        return low
    if (mark := "," if "," in text else ".") in decimals:
        return readings[decimals[mark]]
    return f"could be {low:.15g} or {high:.15g}. Give the decimal mark with {option('decimal')}."
