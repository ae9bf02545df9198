"""The sheets of an .xls workbook, the format of Excel 97 to 2003."""

import io
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

from ..report import some
from .containers import File, Unreadable
from .number_formats import shown
from .sheet import MergedRange, Sheet, SheetCells, opening

_PASSWORD = "it has a password. Save it without one."


def xls_sheets(file: File) -> list[Sheet]:
    import xlrd

    with opening(file.label):
        container = xlrd.compdoc.CompDoc(file.content, logfile=io.StringIO())
        if any(entry.name == "EncryptedPackage" for entry in container.dirlist):
            raise Unreadable(file.label, _PASSWORD)
        if _has_loop(container.SSAT):  # xlrd would follow it until the memory is full.
            raise ValueError("its parts form a loop")
        try:
            book = xlrd.open_workbook(
                file_contents=file.content,
                logfile=io.StringIO(),
                formatting_info=True,
                on_demand=True,
                ragged_rows=True,
            )
        except xlrd.XLRDError as error:
            if "encrypted" in str(error):
                raise Unreadable(file.label, _PASSWORD) from None
            raise
        return [
            Sheet(title, bool(book._sheet_visibility[at]), _reader(book, at))
            for at, title in enumerate(book.sheet_names())
        ]


def _reader(book: Any, position: int) -> Callable[[str, int | None], SheetCells]:
    """xlrd can only read a whole sheet, so that is done once."""
    whole = cache(partial(_cells, book, position))
    return lambda source, _: whole(source)


def _has_loop(following: Sequence[int]) -> bool:
    reached_from: dict[int, int] = {}
    for start in range(len(following)):
        at = start
        while 0 <= at < len(following) and at not in reached_from:
            reached_from[at] = start
            at = following[at]
        if reached_from.get(at) == start:
            return True
    return False


def _cells(book: Any, position: int, source: str) -> SheetCells:
    import xlrd
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

    cells = SheetCells()
    epoch = MAC_EPOCH if book.datemode else WINDOWS_EPOCH
    blank_formulas = []
    with opening(source):
        sheet = book.sheet_by_index(position)
        for at in range(sheet.nrows):
            row = []
            for cell in sheet.row(at):
                style = book.xf_list[cell.xf_index]
                value = cell.value
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    value = xlrd.error_text_from_code[value]
                    cells.valueless.add(value)
                elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                    value = bool(value)
                elif isinstance(value, str):
                    value = value.strip() or None
                else:
                    # The formats that depend on the country have no code here, and all are dates.
                    code = book.format_map[style.format_key].format_str or "y" * (
                        cell.ctype == xlrd.XL_CELL_DATE
                    )
                    value = shown(int(value) if float(value).is_integer() else value, code, epoch)
                if value is not None and book.font_list[style.font_index].struck_out:
                    cells.struck_rows.add(at)
                row.append(value)
            cells.put_row(source, at, row)
            if not row and any(cell.ctype == xlrd.XL_CELL_TEXT and not cell.value for cell in sheet.row(at)):
                blank_formulas.append(at + 1)
        cells.merged = [MergedRange(range(*area[:2]), range(*area[2:])) for area in sheet.merged_cells]
        cells.hidden_rows = {at for at, row in sheet.rowinfo_map.items() if row.hidden}
        cells.hidden_columns = [
            range(at, at + 1) for at, column in sheet.colinfo_map.items() if column.hidden
        ]
        book.unload_sheet(position)
    if blank_formulas:  # In this format, a formula with no saved value looks like one that gives "".
        cells.warnings.append(
            f"skipped row {some(blank_formulas, str)}, with formulas that show nothing. "
            "If they should have values, open the workbook in a spreadsheet program and save it."
        )
    return cells
