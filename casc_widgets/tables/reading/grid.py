"""Finding the table in a grid of cells: below a title, and without comments or empty rows."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from ...base.phrases import counted
from ..headers import likeliest_kind, meanings
from ..report import Report, some
from ..table import Table, as_text
from .containers import Unreadable

_ROWS_SEARCHED = 50

Head = dict[int, list[str]]


def head_of(rows: Iterable[Sequence[Any]]) -> Head:
    """The first rows that hold anything, as text, by their position."""
    texts = ((at, [as_text(cell) for cell in row]) for at, row in enumerate(rows))
    return dict(islice(((at, row) for at, row in texts if any(row)), _ROWS_SEARCHED))


def known_headers(row: list[str]) -> int:
    words = [cell for cell in row if not cell[:1].isdigit()]
    kind = likeliest_kind(words)
    return len(meanings(kind, words)) if kind else 0


def header_position(source: str, head: Head) -> int:
    """The row that names the most columns, or else the first that is about as wide as the widest."""
    if not head:
        raise Unreadable(source, "it is empty. It needs at least a row of headers.")
    best = max(head, key=lambda at: known_headers(head[at]))
    if known_headers(head[best]):
        return best
    filled = {at: sum(map(bool, row)) for at, row in head.items()}
    widest = max(filled.values())
    return next(at for at, count in filled.items() if count >= min(max(widest - 1, 2), widest))


def table_below(source: str, grid: pd.DataFrame, header: int, report: Report, **more: Any) -> Table:
    """Rows are numbered as a spreadsheet shows them."""
    cells = grid.iloc[header + 1 :].set_axis(grid.iloc[header].tolist(), axis=1)
    table = Table.from_frame(source, cells.set_axis(pd.RangeIndex(header + 2, len(grid) + 1)), **more)
    if table.exact or len(table.columns) < 2 or not table.columns[1].blank.any():
        return table
    comment = np.all([column.blank for column in table.columns[1:]], axis=0)
    comment[comment] = [text.startswith("#") for text in table.columns[0].text[comment]]
    if not comment.any():
        return table
    rows = table.cells.index[comment]
    report.warn(f"{source}: skipped {counted(len(rows), 'comment')} starting with # (row {some(rows, str)}).")
    return replace(table, cells=table.cells[~comment])
