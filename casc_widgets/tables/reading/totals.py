"""Rows that sum up the rows above them. A worker or task may be called Total, so the numbers must agree."""

import math
import re
from collections.abc import Callable
from functools import cache

import numpy as np

from ...base.compiled import Flags, Floats, Ints
from ..table import Table, as_text

_WORDS = (
    "total totals subtotal sum average mean count summe gesamt gesamtergebnis ergebnis totaal totale totalt "
    "somme suma soma razem toplam итого всего 合计 合計 总计 總計 小计 小計 합계"
)
_LABEL = re.compile(rf"\b(?:{'|'.join(_WORDS.split())})\b", re.IGNORECASE)
_ROWS_SEARCHED = 5_000  # In a longer table, only the last rows are looked at.
_AMOUNT = re.compile(r"([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)(?: ?%| [a-z/]+)?")
_LABEL_COLUMNS = 3
_LAST_ROWS = 5
_MOST_TOTALS = 200


def totals_rows(table: Table) -> Flags:
    count = len(table.cells)
    totals = np.zeros(count, bool)
    if count < 2 or len(table.columns) < 2:
        return totals
    values = cache(lambda column: np.array([_value(text) for text in table.columns[column].text]))
    labelled = _labelled_rows(table)
    start = 0  # of the rows that a subtotal covers
    for at in labelled[-_MOST_TOTALS:]:
        above = np.flatnonzero(~totals[:at])
        totals[at] = _is_total(table, at, (above, above[above >= start]), values)
        start = at if totals[at] else start
    if 2 < count <= _ROWS_SEARCHED and count - 1 not in labelled:
        totals[-1] = _ends_with_sums(table, np.flatnonzero(~totals[:-1]), values)
    return totals


def _labelled_rows(table: Table) -> list[int]:
    count = len(table.cells)
    start = 1 if count <= _ROWS_SEARCHED else count - _LAST_ROWS
    rows = set()
    for _, cells in table.cells.iloc[start:, :_LABEL_COLUMNS].items():
        texts = [cell if isinstance(cell, str) else "" for cell in cells.tolist()]
        together = " ".join(texts).lower()
        if any(word in together for word in _WORDS.split()):
            rows |= {at for at, text in enumerate(texts, start) if _LABEL.search(text)}
    return sorted(rows)


def _is_total(table: Table, at: int, blocks: tuple[Ints, Ints], values: Callable[[int], Floats]) -> bool:
    """Whether a row with a label sums up either all the rows above it, or those since the last total."""
    row = [as_text(cell) for cell in table.cells.iloc[at]]
    above = blocks[0]
    gaps = sum(not text and not table.columns[c].blank[above].any() for c, text in enumerate(row))
    words = {text.strip(": ").lower() for text in row if text and math.isnan(_value(text))}
    if len(words) > 1 and not gaps:
        return False
    is_mean = any(word.startswith(("average", "mean")) for word in words)

    def agrees(column: int, rows: Ints) -> bool:
        value = _value(row[column])
        if np.isnan(values(column)[rows]).all():
            return value == len(rows)
        total = np.nansum(values(column)[rows])
        return math.isclose(value, total / len(rows), rel_tol=0.01) if is_mean else _is_sum(value, total)

    numeric = [column for column, text in enumerate(row) if not math.isnan(_value(text))]
    agree = [any(agrees(column, rows) for rows in blocks) for column in numeric]
    is_bare = any(_LABEL.fullmatch(word.removeprefix("grand ")) for word in words)
    return (any(agree) and (all(agree) or gaps > 0)) or (is_bare and gaps > 1)


def _ends_with_sums(table: Table, above: Ints, values: Callable[[int], Floats]) -> bool:
    """With no label that is known, every number must be a sum, and too many for chance."""
    row = [as_text(cell) for cell in table.cells.iloc[-1]]
    numbers = {column: _value(text) for column, text in enumerate(row) if not math.isnan(_value(text))}
    words = sum(map(bool, row)) - len(numbers)
    if row[0] and row[0] in table.headers:  # a row of a matrix
        return False
    if not numbers or words > 1 or (row[0] and min(len(numbers), len(above)) < 3):
        return False
    return all(
        value and _is_sum(value, np.nansum(values(column)[above])) for column, value in numbers.items()
    )


def _value(text: str) -> float:
    """NaN if it is no number. A unit or a percent sign after it does not matter."""
    found = _AMOUNT.fullmatch(text.replace("−", "-").replace(",", "."))
    value = float(found[1]) if found else math.nan
    return value if abs(value) < 1e100 else math.nan


def _is_sum(value: float, total: float) -> bool:
    return math.isclose(value, total, rel_tol=1e-4)
