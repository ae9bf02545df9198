"""The sheets of an .xlsx workbook."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import pandas as pd

from ...base.limits import MAX_SHEET_CELLS
from ..report import Report
from ..table import Table
from .containers import File, Unreadable
from .grid import head_of, header_position, table_below

_ESCAPE = re.compile("_x(00[01][0-9A-Fa-f]|005[Ff])_")


def sheets_of(file: File) -> list[Any]:
    """The visible sheets first."""
    from openpyxl import load_workbook

    with _opening(file.label):
        _refuse_too_many_cells(file)
        book = load_workbook(io.BytesIO(file.content), read_only=True, data_only=True, keep_links=False)
    return sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")


def sheet_names(file: File) -> list[str]:
    """Far quicker than opening the sheets, which reads all their texts."""
    from defusedxml.ElementTree import fromstring

    with _opening(file.label):
        book = fromstring(file.archive.read("xl/workbook.xml"))
    return [sheet.get("name", "") for sheet in book.iterfind("{*}sheets/{*}sheet")]


def first_row(source: str, sheet: Any) -> list[str]:
    with _opening(source):
        cells: tuple[object, ...] = next(sheet.iter_rows(max_row=1, values_only=True), ())
    return [str(cell) for cell in cells if cell is not None]


def rows_of(source: str, sheet: Any) -> list[list[Any]]:
    sheet.reset_dimensions()  # Some programs state a wrong size, which would cut rows off.
    rows = []
    widest = 1
    with _opening(source):
        for cells in sheet.iter_rows():
            row = [_shown(cell) for cell in cells]
            while row and row[-1] is None:
                row.pop()
            rows.append(row)
            widest = max(widest, len(row))
            if len(rows) * (widest if row else 1) > MAX_SHEET_CELLS:
                raise _too_many_cells(source)
    while rows and not rows[-1]:
        rows.pop()
    return rows


def read_sheet(source: str, sheet: Any, report: Report) -> Table:
    rows = rows_of(source, sheet)
    header = header_position(source, head_of(rows))
    width = max(map(len, rows))
    grid = pd.DataFrame([row + [None] * (width - len(row)) for row in rows], dtype=object)
    return table_below(source, grid, header, report)


def _refuse_too_many_cells(file: File) -> None:
    """Counting the cells takes a moment, where parsing up to the limit would take minutes."""
    for entry in file.archive.infolist():
        if entry.filename.startswith("xl/worksheets/") and entry.file_size > MAX_SHEET_CELLS:
            with file.archive.open(entry) as stream:
                cells = sum(piece.count(b"</c>") for piece in iter(partial(stream.read, 1 << 22), b""))
            if cells > MAX_SHEET_CELLS:
                raise _too_many_cells(file.label)


def _too_many_cells(source: str) -> Unreadable:
    return Unreadable(source, f"a sheet has more than {MAX_SHEET_CELLS:,} cells, the limit. Save it as CSV.")


def _shown(cell: Any) -> Any:
    value = cell.value
    if isinstance(value, str):
        return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), value).strip() or None
    if (
        type(value) is int
        and value >= 0
        and (digits := cell.number_format).startswith("00")
        and not digits.strip("0")
    ):
        return str(value).zfill(len(digits))  # 7 in the format 000 is the id 007.
    return value


@contextmanager
def _opening(source: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and drawings, which are not needed
            yield
    except Unreadable:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part happens to raise
        raise Unreadable(
            source, f"it is not a workbook that can be read ({error}). Save it again as .xlsx."
        ) from None
