"""The sheets of an OpenDocument workbook (.ods).

The libraries for this format hold the whole document in memory, or give no formats and hidden rows.
"""

import math
import re
from bisect import bisect_right
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from ...base.limits import MAX_SHEET_CELLS
from ..formulas import ERRORS, UNSAVED
from ..table import FormattedNumber
from .containers import File, Unreadable
from .number_formats import NumberStyle, is_divided, styled
from .sheet import MergedRange, Sheet, SheetCells, opening, too_many_cells
from .xml_events import xml_events

_EPOCH = datetime(1899, 12, 30)
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_AROUND_NUMBER = re.compile(r"(\D*)(\d(?:.*\d)?)(\D*)", re.DOTALL)
_SPACES = {"tab": "\t", "line-break": "\n"}
_MOST_SPACES = 100


@dataclass
class _Styles:
    """Those of cells, sheets and numbers, by name."""

    parents: dict[str, str] = field(default_factory=dict)
    properties: dict[str, dict[str, str]] = field(default_factory=dict)

    def add(self, element: Any) -> None:
        name = element.get("name", "")
        self.parents[name] = element.get("parent-style-name", "")
        self.properties[name] = {key: value for part in element.iter() for key, value in part.attrib.items()}

    def get(self, name: str, key: str) -> str:
        for _ in range(10):  # Parents may form a loop.
            if key in self.properties.get(name, ()):
                return self.properties[name][key]
            if not (name := self.parents.get(name, "")):
                break
        return ""

    def exponent(self, name: str) -> int:
        """A format can show metres as kilometres."""
        factor = self.get(self.get(name, "data-style-name"), "display-factor")
        return -round(math.log10(float(factor))) if factor else 0


@dataclass
class _SheetReader:
    source: str
    styles: _Styles
    room: int  # for cells. A few bytes can repeat a row a million times, so the sheets share one limit.
    cells: SheetCells = field(default_factory=SheetCells)
    row: int = 0
    column_ends: list[int] = field(default_factory=lambda: [0])
    column_styles: list[str] = field(default_factory=list)

    def add_column(self, element: Any) -> None:
        start = self.column_ends[-1]
        self.column_ends.append(start + _count(element, "number-columns-repeated"))
        self.column_styles.append(element.get("default-cell-style-name", ""))
        if element.get("visibility", "visible") != "visible":
            self.cells.hidden_columns.append(range(start, self.column_ends[-1]))

    def add_row(self, element: Any) -> None:
        values: list[Any] = []
        column = 0
        is_struck = False
        for cell in element:
            repeats = _count(cell, "number-columns-repeated")
            style = cell.get("style-name") or element.get("default-cell-style-name") or self._style_of(column)
            if cell.tag == "table-cell" and (value := self._value(cell, style)) is not None:
                if column + repeats > self.room:
                    raise too_many_cells(self.source)
                values += [None] * (column - len(values)) + [value] * repeats
                is_struck |= self.styles.get(style, "text-line-through-style") not in ("", "none")
                rows = range(self.row, self.row + _count(cell, "number-rows-spanned"))
                columns = range(column, column + _count(cell, "number-columns-spanned"))
                if len(rows) * len(columns) > 1:
                    self.cells.merged.append(MergedRange(rows, columns))
            column += repeats
        rows = range(self.row, self.row + _count(element, "number-rows-repeated"))
        self.row = rows.stop
        if not values:
            return
        if rows.stop * max(self.cells.width, len(values)) > self.room:
            raise too_many_cells(self.source)
        for at in rows:
            self.cells.put_row(self.source, at, values)
        if is_struck:
            self.cells.struck_rows.update(rows)
        if element.get("visibility", "visible") != "visible":
            self.cells.hidden_rows.update(rows)

    def _style_of(self, column: int) -> str:
        at = bisect_right(self.column_ends, column) - 1
        return self.column_styles[at] if at < len(self.column_styles) else ""

    def _value(self, cell: Any, style: str) -> object:
        kind = cell.get("value-type")
        text = "\n".join(_text(part) for part in cell if part.tag == "p").strip()
        if kind == "error" or (cell.get("formula") and text in ERRORS):
            self.cells.valueless.add(text or "#VALUE!")
            return text or "#VALUE!"
        if kind in ("float", "percentage", "currency") and cell.get("value"):
            return self._number(cell, text, style)
        if kind == "date":
            return datetime.fromisoformat(cell.get("date-value"))
        if kind == "time" and (found := _DURATION.fullmatch(cell.get("time-value", ""))):
            days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
            span = timedelta(days, seconds, minutes=minutes, hours=hours) / timedelta(-1 if found[1] else 1)
            return styled(span, NumberStyle(time="clock"), _EPOCH)
        if kind == "boolean":
            return cell.get("boolean-value") == "true"
        if cell.get("formula") and kind != "string" and cell.find("p") is None:
            self.cells.valueless.add(UNSAVED)
            return UNSAVED
        return cell.get("string-value", "").strip() or text or None

    def _number(self, cell: Any, text: str, style: str) -> object:
        """The text that is shown has the unit, and the value has all the digits."""
        number = float(cell.get("value"))
        value = int(number) if number.is_integer() else number
        is_percent = cell.get("value-type") == "percentage"
        found = _AROUND_NUMBER.fullmatch(text)
        if is_percent or found is None or cell.get("value-type") == "currency":
            return styled(value, NumberStyle(after="%", exponent=2), _EPOCH) if is_percent else value
        before, digits, after = found.groups()
        if is_divided(digits):
            return FormattedNumber(text, value)
        has_minus = bool({*"-−("} & {*before, *after})
        look = NumberStyle(
            before.strip("-−(.,"),
            after.strip(").,"),
            self.styles.exponent(style),
            len(digits) * (digits.isdecimal() and digits.startswith("0")),
        )
        return styled(value, look, _EPOCH, signed=has_minus or not (before + after).strip())


def ods_sheets(file: File) -> list[Sheet]:
    styles = _Styles()
    sheets = []
    reader = _SheetReader(file.label, styles, MAX_SHEET_CELLS)
    with opening(file.label):
        names = file.archive.namelist()
        if "META-INF/manifest.xml" in names and b"encryption-data" in file.archive.read(
            "META-INF/manifest.xml"
        ):
            raise Unreadable(file.label, "it has a password. Save it without one.")
        for part in ["styles.xml"] * ("styles.xml" in names) + ["content.xml"]:
            with file.archive.open(part) as stream:
                for starts, element, around in xml_events(file.label, stream):
                    if starts or element.tag not in (
                        "style",
                        "number-style",
                        "table",
                        "table-row",
                        "table-column",
                    ):
                        continue
                    if element.tag.endswith("style"):
                        styles.add(element)
                    elif any(outer.tag in ("table-cell", "shapes", "dde-links") for outer in around):
                        continue  # a table in a drawing, or the cache of a link
                    elif element.tag == "table-column":
                        reader.add_column(element)
                    elif element.tag == "table-row":
                        reader.add_row(element)
                    else:
                        hidden = styles.get(element.get("style-name", ""), "display") == "false"
                        sheets.append(Sheet.holding(element.get("name", ""), reader.cells, hidden))
                        room = reader.room - len(reader.cells.rows) * reader.cells.width
                        reader = _SheetReader(file.label, styles, room)
                    element.clear()
    return sheets


def _count(element: Any, name: str) -> int:
    return max(int(element.get(name, 1)), 1)


def _text(element: Any) -> str:
    if element.tag == "s":
        return " " * min(_count(element, "c"), _MOST_SPACES)
    if element.tag in _SPACES:
        return _SPACES[element.tag]
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)
