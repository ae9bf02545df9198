"""The sheets of an .xlsx workbook."""

import io
import re
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from ...base.limits import MAX_SHEET_CELLS
from ..formulas import UNSAVED
from .containers import File
from .number_formats import is_plain, shown
from .sheet import MergedRange, Sheet, SheetCells, opening, too_many_cells

_ESCAPE = re.compile("_x(00[01][0-9A-Fa-f]|005[Ff])_")
_ASIAN_DATES = {*range(27, 37), *range(50, 59)}  # built-in formats for which openpyxl has no code
_TRUE = ("1", "true")


def xlsx_sheets(file: File) -> list[Sheet]:
    from openpyxl import load_workbook

    with opening(file.label):
        _refuse_too_many_cells(file)
        book = load_workbook(io.BytesIO(file.content), read_only=True, data_only=True, keep_links=False)
    return [
        Sheet(sheet.title, sheet.sheet_state != "visible", partial(_cells, file, sheet))
        for sheet in book.worksheets
    ]


def sheet_names(file: File) -> list[str]:
    """Far quicker than opening the sheets, which reads all their texts."""
    return [sheet.get("name", "") for sheet in _workbook_xml(file).iterfind("{*}sheets/{*}sheet")]


def _workbook_xml(file: File) -> Any:
    from defusedxml.ElementTree import fromstring

    with opening(file.label):
        return fromstring(file.archive.read("xl/workbook.xml"))


def _cells(file: File, sheet: Any, source: str, most_rows: int | None) -> SheetCells:
    cells = SheetCells()
    book = sheet.parent
    filled = 0
    style_of = cache(partial(_style, sheet))
    with opening(source), sheet._get_source() as stream:
        parser = _parser_class()(stream, sheet._shared_strings, data_only=True, epoch=book.epoch)
        for number, found in parser.parse():
            if most_rows is not None and filled >= most_rows:
                break
            row: list[Any] = [None] * max((c["column"] for c in found if c["value"] is not None), default=0)
            for cell in found:
                if (value := cell["value"]) is None:
                    continue
                code, is_struck = style_of(cell["style_id"])
                if isinstance(value, str):
                    if "_x" in value:
                        value = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), value)
                    value = value.strip() or None
                    if value and cell["data_type"] == "e":
                        cells.valueless.add(value)
                elif code and cell["data_type"] == "n":
                    value = shown(value, code, book.epoch)
                if is_struck and value is not None:
                    cells.struck_rows.add(number - 1)
                row[cell["column"] - 1] = value
            cells.put_row(source, max(number - 1, 0), row)
            filled += bool(row)
        _add_layout(cells, parser)
        if parser.zeros and not parser.calculated and _asks_for_calculation(file):
            # Some libraries save 0 with every formula, and leave the real value to the spreadsheet.
            cells.valueless.add(UNSAVED)
            for row_number, column in parser.zeros:
                if row_number <= len(cells.rows):
                    cells.rows[row_number - 1][column - 1] = UNSAVED
    return cells


def _style(sheet: Any, style_id: int) -> tuple[str, bool]:
    """The number format, if it matters, and whether the font is struck out."""
    from openpyxl.cell.read_only import ReadOnlyCell

    cell = ReadOnlyCell(sheet, 1, 1, None, style_id=style_id or 0)
    try:
        code = "yyyy-mm-dd" if cell.style_array.numFmtId in _ASIAN_DATES else cell.number_format
        return "" if is_plain(code) else code, bool(cell.font.strike)
    except IndexError:  # Some programs write no styles.
        return "", False


def _add_layout(cells: SheetCells, parser: Any) -> None:
    for area in parser.merged_cells.mergeCell if parser.merged_cells else ():
        rows = range(area.min_row - 1, area.max_row)
        cells.merged.append(MergedRange(rows, range(area.min_col - 1, area.max_col)))
    cells.hidden_rows = {
        int(at) - 1 for at, row in parser.row_dimensions.items() if row.get("hidden") in _TRUE
    }
    cells.hidden_columns = [
        range(int(column["min"]) - 1, int(column.get("max", column["min"])))
        for column in parser.column_dimensions.values()
        if column.get("hidden") in _TRUE
    ]


def _asks_for_calculation(file: File) -> bool:
    return any(found.get("fullCalcOnLoad") in _TRUE for found in _workbook_xml(file).iterfind("{*}calcPr"))


@cache
def _parser_class() -> Callable[..., Any]:
    """openpyxl's streaming sheets drop hidden rows, merged cells and formulas. Their parser sees them."""
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    class FormulaParser(WorkSheetParser):
        def __init__(self, *arguments: Any, **named: Any) -> None:
            super().__init__(*arguments, **named)
            self.zeros: list[tuple[int, int]] = []  # the formulas whose saved value is 0
            self.calculated = False  # whether any formula has another value

        def parse_cell(self, element: Any) -> dict[str, Any]:
            cell: dict[str, Any] = WorkSheetParser.parse_cell(self, element)
            if element.find(FORMULA_TAG) is None:
                return cell
            if cell["value"] is None and cell["data_type"] != "str":  # A formula may give an empty text.
                return cell | {"value": UNSAVED, "data_type": "e"}
            if cell["value"] == 0 and cell["data_type"] == "n":
                self.zeros.append((self.row_counter, cell["column"]))
            else:
                self.calculated = True
            return cell

    return FormulaParser


def _refuse_too_many_cells(file: File) -> None:
    """Counting the cells takes a moment, where parsing up to the limit would take minutes."""
    for entry in file.archive.infolist():
        if entry.filename.startswith("xl/worksheets/") and entry.file_size > MAX_SHEET_CELLS:
            with file.archive.open(entry) as stream:
                cells = sum(piece.count(b"</c>") for piece in iter(partial(stream.read, 1 << 22), b""))
            if cells > MAX_SHEET_CELLS:
                raise too_many_cells(file.label)
