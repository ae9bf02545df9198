"""Finding the table in a grid of cells: its header, its blocks, and the rows that are not data."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from ...base.compiled import Flags
from ...base.phrases import counted
from ..headers import SPELLINGS, likeliest_kind, plain, spelling_and_unit
from ..report import Report, quoted, some
from ..schema import PLACE_TABLES
from ..table import Column, Table, as_text
from .containers import Unreadable
from .header_rows import is_header, is_number, joined_header, spec_of
from .markdown import ROW_COUNT
from .roles import role_shown
from .totals import totals_rows

_ROWS_COMPARED = 5_000  # In a longer table, a later header must start with a name as the first one spells it.
_ALL_SPELLINGS = {spelling for spellings in SPELLINGS.values() for spelling in spellings}
_MOST_BLOCKS = 1_000


def table_below(
    source: str, grid: pd.DataFrame, header: int, report: Report, headings: Collection[int] = (), **more: Any
) -> Table:
    """Rows are numbered as a spreadsheet shows them. `headings` are rows that are known not to be data."""
    if more.get("exact"):
        return _block(source, grid, grid.iloc[header].tolist(), range(header, header + 1), len(grid), more)
    names, rows = joined_header(source, grid, header, report)
    _refuse_two_tables(source, [*map(as_text, names)], rows.stop)
    _warn_of_data_above(source, grid, names, rows.start, report)
    table = _block(source, grid, names, rows, len(grid), more)
    if later := _later_headers(table):
        table = _stacked(table, grid, names, rows, later, report, more)
    if len(table.columns) < 2:
        return table
    if headings:
        table = _without(table, table.cells.index.isin(headings), "heading", report)
    table = _without(table, _descriptions(table), "row", report, " of descriptions below the header")
    table = _without(table, _section_headings(table), "heading", report)
    table = _without(table, _comments(table), "comment", report, " starting with #")
    table = _without(table, _footnotes(table), "note", report, " below the table")
    return _without(table, totals_rows(table), "totals row", report)


def _block(source: str, grid: pd.DataFrame, names: list[Any], header: range, end: int, more: Any) -> Table:
    cells = grid.iloc[header.stop : end].set_axis(names, axis=1)
    numbers = pd.RangeIndex(header.stop + 1, max(end, header.stop) + 1)
    return Table.from_frame(source, cells.set_axis(numbers), header_row=header.stop, **more)


def _without(table: Table, rows: Flags, noun: str, report: Report, detail: str = "") -> Table:
    if not rows.any():
        return table
    numbers = table.cells.index[rows]
    report.warn(f"{table.source}: skipped {counted(len(numbers), noun)}{detail} (row {some(numbers, str)}).")
    return replace(table, cells=table.cells[~rows]).without_empty_parts()


def _refuse_two_tables(source: str, names: list[str], row: int) -> None:
    parts = [list(part) for is_named, part in groupby(names, bool) if is_named]
    roles = [role for part in parts if len(part) > 2 and (role := role_shown(part))] if len(parts) > 1 else []
    if {*PLACE_TABLES} <= {*roles}:
        raise Unreadable(
            source, "it has workers and tasks side by side. Give each its own file or sheet.", row
        )


def _warn_of_data_above(
    source: str, grid: pd.DataFrame, names: list[Any], header: int, report: Report
) -> None:
    """A title is passed over, but not a row that could be a worker or a task."""
    needed = max(3, sum(bool(as_text(name)) for name in names) / 2)
    above = ([*filter(None, map(as_text, row))] for row in grid.iloc[:header].to_numpy(object))
    rows = [at + 1 for at, row in enumerate(above) if len(row) >= needed and any(map(is_number, row))]
    if (
        not rows
        and header
        and (titles := [at + 1 for at in range(header) if any(map(as_text, grid.iloc[at]))])
    ):
        report.notes.append(f"the title of {source} (row {some(titles, str)})")
    if rows:
        report.warn(
            f"{source}: skipped {counted(len(rows), 'row')} above the header (row {some(rows, str)}). "
            f"If that is data, move the header from row {header + 1} to the top."
        )


def _numeric_columns(table: Table) -> list[Column]:
    kind = likeliest_kind(table.headers)
    specs = (spec_of(kind, header) for header in table.headers)
    return [column for column, spec in zip(table.columns, specs, strict=True) if spec and spec.is_numeric]


def _descriptions(table: Table) -> Flags:
    """A first row with words in every column of numbers, as survey programs and templates have."""
    found = np.zeros(len(table.cells), bool)
    tops = [list(map(as_text, column.cells.iloc[:2])) for column in _numeric_columns(table)]
    if len(found) > 1 and len(tops) > 1:
        is_wordy = all(top[:1].isalpha() and len(top) > 3 for top, _ in tops) and any(
            " " in top for top, _ in tops
        )
        found[0] = is_wordy and any(is_number(below) for _, below in tops)
    return found


def _section_headings(table: Table) -> Flags:
    """Rows of one cell that start a section. Any other may be a worker whose cells were left empty."""
    found = np.zeros(len(table.cells), bool)
    numeric = _numeric_columns(table)
    if len(numeric) < 2 or not numeric[-1].blank.any():
        return found
    lone = np.sum([~column.blank for column in table.columns], axis=0) == 1
    lone &= ~table.columns[0].blank & np.append(~lone[1:], False)
    numbers = table.cells.index
    rows = [at for at in np.flatnonzero(lone) if table.columns[0].text[at][0].isalpha()]
    is_divided = len(rows) > 1 and rows[0] == 0
    for at in rows:
        is_set_off = at > 0 and numbers[at] > numbers[at - 1] + 1
        found[at] = is_divided or is_set_off or table.columns[0].text[at].endswith(":")
    return found


def _comments(table: Table) -> Flags:
    found = table.columns[1].blank.copy()
    if found.any():
        found = np.all([column.blank for column in table.columns[1:]], axis=0)
        found[found] = [
            text[:1] == "#" and text not in table.valueless for text in table.columns[0].text[found]
        ]
    return found


def _footnotes(table: Table) -> Flags:
    """Sentences at the end, below an empty row. A lone word may be a worker whose cells were left empty."""
    found = np.zeros(len(table.cells), bool)
    numbers = table.cells.index
    for at in range(len(found) - 1, 0, -1):
        texts = [*filter(None, map(as_text, table.cells.iloc[at]))]
        if len(texts) != 1 or not (len(texts[0].split()) > 2 or ":" in texts[0] or ROW_COUNT.match(texts[0])):
            break
        if numbers[at] > numbers[at - 1] + 1 or ROW_COUNT.match(texts[0]):
            found[at:] = True
    return found


def _later_headers(table: Table) -> list[int]:
    """The positions in the grid of the headers below the first."""
    if len(table.columns) < 2:
        return []
    first = pd.Index(table.columns[0].text, dtype=object)
    words = {*filter(None, table.headers)}
    if len(first) <= _ROWS_COMPARED:
        words |= {text for text in first.unique() if plain(text.partition("(")[0]) in _ALL_SPELLINGS}
    suspects = first.isin(words) if table.headers[0] else first.isin(words | {""})
    suspects[suspects] = [not is_number(text) for text in table.columns[1].text[suspects]]
    own = [plain(header) for header in table.headers]
    rows = zip(table.cells.index[suspects], table.cells[suspects].to_numpy(object), strict=True)
    texts = ((number, list(map(as_text, row))) for number, row in rows)
    return [number - 1 for number, row in texts if [*map(plain, row)] == own or is_header(row)]


def _stacked(
    table: Table,
    grid: pd.DataFrame,
    names: list[Any],
    rows: range,
    later: list[int],
    report: Report,
    more: Any,
) -> Table:
    """Each block is read by its own header, since it may have other columns or another order."""
    source = table.source
    if len(later) > _MOST_BLOCKS:
        raise Unreadable(source, f"it has more than {_MOST_BLOCKS:,} headers. Keep the first.", later[0] + 1)
    headers = [(names, rows)]
    for at in later:
        if at >= headers[-1][1].stop:
            headers.append(joined_header(source, grid, at, report))
    kind = likeliest_kind(table.headers)
    ends = [below.start for _, below in headers[1:]] + [len(grid)]
    columns: dict[tuple[str, int], str] = {}
    frames = []
    for (own, place), end in zip(headers, ends, strict=True):
        block = _block(source, grid, own, place, end, more)
        if end < len(grid) and len(block.columns) > 1:
            lone = np.sum([~column.blank for column in block.columns], axis=0) == 1
            block = _without(block, np.logical_and.accumulate(lone[::-1])[::-1], "title", report)
        keys = _keys(block, kind, columns, table.header_row)
        frames.append(block.cells.set_axis([list(columns).index(key) for key in keys], axis=1))
    numbers = some((place.stop for _, place in headers), str)
    report.warn(f"{source} has {len(headers)} headers (row {numbers}). Their rows were read as one table.")
    cells = pd.concat(frames).reindex(columns=range(len(columns))).astype(object)
    cells = cells.where(cells.notna(), "" if table.separator else None)
    return replace(table, cells=cells.set_axis(list(columns.values()), axis=1))


def _keys(
    block: Table, kind: str | None, columns: dict[tuple[str, int], str], first_row: int | None
) -> list[tuple[str, int]]:
    """What each column of a block means. It adds those that are new to `columns`."""
    if kind and (own := likeliest_kind(block.headers, (kind, *SPELLINGS))) not in (kind, None):
        cause = (
            f"this header starts a table of {own}, below the {kind} that start in row {first_row}. "
            "Give each table its own file or sheet."
        )
        raise Unreadable(block.source, cause, block.header_row)
    seen: Counter[str] = Counter()
    keys = []
    for header in block.headers:
        spec = spec_of(kind, header)
        meaning = spec.name if spec else plain(header)
        keys.append((meaning, seen[meaning]))
        seen[meaning] += 1
        earlier = columns.setdefault(keys[-1], header)
        if kind and len({plain(spelling_and_unit(kind, name)[1]) for name in (earlier, header)}) > 1:
            cause = (
                f"this header has {quoted(header)}, and row {first_row} has {quoted(earlier)}. Use one unit."
            )
            raise Unreadable(block.source, cause, block.header_row)
    return keys
