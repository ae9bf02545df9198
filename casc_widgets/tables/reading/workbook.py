"""From a workbook or a map to its sheets, and from a sheet to the table that a person sees in it."""

from dataclasses import replace
from typing import Any

import pandas as pd

from ...base.limits import MAX_SHEET_CELLS
from ...base.phrases import counted
from ..formulas import ERRORS
from ..report import Report, quoted, some
from ..table import Table, as_text
from .containers import File
from .grid import table_below
from .header_rows import head_of, header_position
from .ods import ods_sheets
from .points import point_sheets
from .sheet import MergedRange, Sheet, SheetCells, too_many_cells
from .xls import xls_sheets
from .xlsx import xlsx_sheets

_READERS = {"xlsx": xlsx_sheets, "xls": xls_sheets, "ods": ods_sheets}


def sheets_of(file: File) -> list[Sheet]:
    """The visible sheets first."""
    return sorted(_READERS.get(file.format, point_sheets)(file), key=lambda sheet: sheet.hidden)


def first_row(source: str, sheet: Sheet) -> list[str]:
    return [str(cell) for row in sheet.read(source, 1).rows[:1] for cell in row if cell is not None]


def read_sheet(source: str, sheet: Sheet, report: Report) -> Table:
    cells = sheet.read(source, None)
    for warning in cells.warnings:
        report.warn(f"{source}: {warning}")
    rows = [row + [None] * (cells.width - len(row)) for row in cells.rows]
    if cells.is_points:
        frame = pd.DataFrame(rows[1:], pd.RangeIndex(1, len(rows)), rows[0], dtype=object)
        return Table.from_frame(source, frame, head=head_of(rows))
    merged = _within(source, cells.merged, rows)
    filled = _fill_down(rows, merged)
    head = head_of(rows)
    header = header_position(source, head)
    headings = _fill_across(rows, merged, header, filled)
    if filled := {at + 1 for at in filled if at > header + 1}:
        report.warn(
            f"{source}: a merged cell was read in each row and column that it covers "
            f"(row {some(sorted(filled), str)})."
        )
    grid = pd.DataFrame(rows, dtype=object)
    valueless = frozenset(cells.valueless | ERRORS if cells.valueless else ())
    table = table_below(source, grid, header, report, headings=headings, head=head, valueless=valueless)
    _warn_of_unseen(table, cells, rows[header], report)
    return table


def _within(source: str, merged: list[MergedRange], rows: list[list[Any]]) -> list[MergedRange]:
    """The ranges that show a value, cut to the cells that are in use."""
    width = len(rows[0]) if rows else 0
    cut = [
        MergedRange(range(len(rows))[down.start : down.stop], range(width)[across.start : across.stop])
        for down, across in merged
    ]
    if sum(len(down) * len(across) for down, across in cut) > MAX_SHEET_CELLS:  # Only overlaps reach this.
        raise too_many_cells(source)
    return [area for area in cut if all(area) and rows[area.rows[0]][area.columns[0]] is not None]


def _fill_down(rows: list[list[Any]], merged: list[MergedRange]) -> set[int]:
    """A row with no value of its own stays empty: it only makes the row above taller."""
    used = {at for at, row in enumerate(rows) if any(cell is not None for cell in row)} if merged else set()
    filled = set()
    for down, across in merged:
        for at in used.intersection(down[1:]):
            rows[at][across[0]] = rows[down[0]][across[0]]
            filled.add(at)
    return filled


def _fill_across(
    rows: list[list[Any]], merged: list[MergedRange], header: int, filled: set[int]
) -> list[int]:
    """Returns the numbers of the rows that are one cell across the table. They are headings, and not data."""
    wide = [area for area in merged if len(area.columns) > 1]
    if not wide:
        return []
    names = rows[header]
    has_values = [
        any(cell is not None for cell in column) for column in zip(*rows[header + 1 :], strict=True)
    ]
    for down, across in wide:
        for column in across[1:] if header in down and has_values else ():
            if has_values[column]:
                names[column] = names[across[0]]
    headings = []
    for down, across in wide:
        covered = [column for column in across[1:] if names[column] is not None]
        for at in (at for at in down if at > header and covered and rows[at][across[0]] is not None):
            if sum(cell is not None for cell in rows[at]) == 1:
                headings.append(at + 1)
                continue
            for column in covered:
                rows[at][column] = rows[at][across[0]]
            filled.add(at)
    return headings


def _warn_of_unseen(table: Table, cells: SheetCells, headers: list[Any], report: Report) -> None:
    """Whether such a row is meant to count cannot be known, so it is used and named."""
    for state, marked in (("hidden", cells.hidden_rows), ("struck-out", cells.struck_rows)):
        found = table.cells.index.isin([at + 1 for at in marked]) if marked else []
        if any(found):
            first = replace(table.columns[0], cells=table.columns[0].cells[found])
            names = (
                f"row {row} {quoted(text)}" for row, text in zip(first.cells.index, first.text, strict=True)
            )
            report.warn(
                f"{table.source}: {counted(len(first.cells), f'{state} row')} "
                f"{'was' if len(first.cells) == 1 else 'were'} used like any other ({some(names, str)}). "
                "To leave a row out, delete it."
            )
    hidden = [
        as_text(name) for columns in cells.hidden_columns for name in headers[columns.start : columns.stop]
    ]
    if hidden := list(dict.fromkeys(filter(None, hidden))):
        report.warn(
            f"{table.source}: hidden columns are read like any other ({some(hidden)}). "
            "To leave a column out, delete it."
        )
