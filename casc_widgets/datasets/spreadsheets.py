"""Tables as CSV and .xlsx, in which users' text is never a formula."""

import codecs
import io
import math
import re
from collections.abc import Mapping
from datetime import datetime
from typing import Any

import pandas as pd

from ..base.errors import InputError
from ..tables.formulas import FORMULA, guarded

_SHEET_ROWS = 1_048_576
_CELL_CHARACTERS = 32_767
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def csv_bytes(table: pd.DataFrame, *, verbatim: bool = False) -> bytes:
    """UTF-8, with numbers in full. `verbatim` leaves out the guard against formulas."""
    if not verbatim:
        table = table.copy(deep=False)
        for at in range(table.shape[1]):
            table.isetitem(at, _guarded_column(table.iloc[:, at]))
        table = table.rename(columns=lambda name: guarded(str(name)))
    content = _encoded(table, "\n")
    if b"\r" in content:  # The writer quotes only the line ends that it uses itself.
        content = _encoded(table, "\r\n")
    # Excel needs the byte-order mark to read accents. It is left out of ASCII text, for the sake of scripts.
    return content if content.isascii() else codecs.BOM_UTF8 + content


def xlsx_bytes(sheets: Mapping[str, pd.DataFrame], opens_at: str = "") -> bytes:
    """A workbook whose text cells are marked as text, so they hold exactly what was typed."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    widths = {name: _column_widths(name, table) for name, table in sheets.items()}
    workbook = Workbook(write_only=True)
    for name, table in sheets.items():
        sheet = workbook.create_sheet(name)
        sheet.freeze_panes = "A2"
        for at, width in enumerate(widths[name], start=1):
            sheet.column_dimensions[get_column_letter(at)].width = width
        header = [_cell(sheet, str(column)) for column in table.columns]
        for cell in header:
            cell.font = Font(bold=True)
        sheet.append(header)
        for row in table.itertuples(index=False, name=None):
            sheet.append([_cell(sheet, value) for value in row])
    if opens_at:
        workbook.active = list(sheets).index(opens_at)
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def _encoded(table: pd.DataFrame, line_end: str) -> bytes:
    content = io.BytesIO()  # As text, millions of rows would take several times the memory.
    table.to_csv(content, index=False, lineterminator=line_end, encoding="utf-8")
    return content.getvalue()


def _guarded_column(column: pd.Series) -> pd.Series:
    if column.dtype.kind != "O":
        return column
    values = column.cat.categories if isinstance(column.dtype, pd.CategoricalDtype) else column
    if not any(isinstance(value, str) and FORMULA.match(value) for value in values.tolist()):
        return column
    return column.astype(object).map(lambda value: guarded(value) if isinstance(value, str) else value)


def _column_widths(name: str, table: pd.DataFrame) -> list[int]:
    """Also refuses what a sheet would cut off."""
    if len(table) >= _SHEET_ROWS:
        raise InputError(
            f"The table {name!r} has {len(table):,} rows, and a sheet holds {_SHEET_ROWS - 1:,}. Use CSV."
        )
    widths = []
    for label, column in table.items():
        texts = column.tolist() if column.dtype.kind in "OM" else []
        longest = max((len(str(text)) for text in (label, *texts)), default=0)
        if longest > _CELL_CHARACTERS:
            raise InputError(
                f"The column {label!r} of {name!r} has a text of {longest:,} characters, "
                f"and a cell holds {_CELL_CHARACTERS:,}. Use CSV."
            )
        widths.append(min(max(longest + 3, 11), 60))
    return widths


def _cell(sheet: Any, value: Any) -> Any:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return None
    if isinstance(value, datetime):
        if value.tzinfo is None:
            return value
        value = value.isoformat()  # A cell has no time zone.
    elif pd.api.types.is_number(value) and math.isfinite(value):
        return value.item() if hasattr(value, "item") else value
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, _NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", str(value)))
    cell.data_type = "s"
    if FORMULA.match(cell.value):
        cell.quotePrefix = True  # It stays text when someone edits the cell.
    return cell
