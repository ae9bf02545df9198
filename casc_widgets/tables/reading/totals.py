"""Rows that sum up the rows above them. A worker or task may be called Total, so the numbers must agree."""

import re
from functools import cache

import numpy as np
import pandas as pd

from ...base.compiled import Flags, Floats
from ..table import Table
from .header_rows import is_number

_WORDS = (
    "total totals subtotal sum average mean count summe gesamt gesamtergebnis ergebnis totaal totale totalt "
    "somme suma soma razem toplam итого всего 合计 合計 总计 總計 小计 小計 합계"
)
_LABEL = re.compile(rf"\b(?:{'|'.join(_WORDS.split())})\b", re.IGNORECASE)
_ROWS_SEARCHED = 5_000  # In a longer table, only the last rows are looked at.
_LAST_ROWS = 5
_MOST_TOTALS = 200


def totals_rows(table: Table) -> Flags:
    count = len(table.cells)
    totals = np.zeros(count, bool)
    columns = table.columns
    if count < 2 or len(columns) < 2:
        return totals

    @cache
    def values(at: int) -> Floats:
        return _values(columns[at].text)

    searched = range(1 if count <= _ROWS_SEARCHED else count - _LAST_ROWS, count)
    labels = table.cells.iloc[searched.start :, :3].to_numpy(object)
    labelled = [
        at for at, row in zip(searched, labels, strict=True) if _LABEL.search(" ".join(map(str, row)))
    ]
    unlabelled = [count - 1] * (2 < count <= _ROWS_SEARCHED and count - 1 not in labelled)
    start = 0
    for at in labelled[-_MOST_TOTALS:] + unlabelled:
        row = [column.text[at] for column in columns]
        numbers = {c: _values(np.array([text]))[0] for c, text in enumerate(row) if is_number(text)}
        above = np.flatnonzero(~totals[:at])
        gaps = sum(not text and not columns[c].blank[above].any() for c, text in enumerate(row))
        words = {text for c, text in enumerate(row) if text and c not in numbers}
        if len(words) > 1 and (at in unlabelled or not gaps):
            continue
        if at in unlabelled and not (numbers and (not row[0] or min(len(numbers), len(above)) > 2)):
            continue
        blocks = (above, above[above >= start])
        sums = [
            any(_is(value, np.nansum(values(c)[rows])) for rows in blocks) for c, value in numbers.items()
        ]
        if at in unlabelled:
            totals[at] = all(sums) and all(numbers.values())
        else:
            is_mean = any(word.lower().startswith(("average", "mean")) for word in words)
            others = (
                (is_mean and _is(value, np.nansum(values(c)[above]) / len(above), 0.01))
                or (value == len(above) and np.isnan(values(c)[above]).all())
                for c, value in numbers.items()
            )
            agree = [one or other for one, other in zip(sums, others, strict=True)]
            is_bare = any(_LABEL.fullmatch(word.strip(": ").lower().removeprefix("grand ")) for word in words)
            totals[at] = (any(agree) and (all(agree) or gaps > 0)) or (is_bare and gaps > 1)
        start = at if totals[at] else start
    return totals


def _values(texts: np.ndarray) -> Floats:
    plain = pd.Series(texts, dtype="str").str.replace(",", ".").str.replace("−", "-").str.rstrip("% ")
    return pd.to_numeric(plain, errors="coerce").to_numpy(float)


def _is(value: float, expected: float, tolerance: float = 1e-4) -> bool:
    return bool(np.isfinite(expected)) and abs(value - float(expected)) <= tolerance * abs(expected)
