"""A table as it was typed, and its columns."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import cached_property
from numbers import Number
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base.compiled import Flags, Floats
from ..base.errors import InputError
from .formulas import why_valueless
from .report import Report, quoted

Texts = NDArray[np.object_]


class FormattedNumber(str):
    """A number as its format shows it, such as "45 min". `stored` is the number that the sheet holds."""

    stored: float

    def __new__(cls, text: str, stored: float = np.nan) -> "FormattedNumber":
        number = super().__new__(cls, text)
        number.stored = stored
        return number


class Meaning(NamedTuple):
    name: str  # "" if the column is not to be used
    unit: str = ""
    factors: Floats | None = None  # bring each row to that unit, if the rows have their own


@dataclass(frozen=True, eq=False)
class Column:
    source: str
    header: str
    cells: pd.Series  # indexed by what the user calls each row
    valueless: Collection[str] = ()  # the texts that stand for errors and for formulas with no saved value

    @cached_property
    def text(self) -> Texts:
        """Each cell as trimmed text. An empty cell is ""."""
        if self.cells.dtype == object or self.cells.dtype == "str":
            cells = np.asarray(self.cells.array)
            try:
                return np.fromiter(map(str.strip, cells), object, len(cells))
            except TypeError:
                return np.fromiter(map(as_text, cells), object, len(cells))
        codes, distinct = pd.factorize(self.cells)
        return np.array([*map(as_text, distinct), ""], object)[codes]

    @cached_property
    def stored(self) -> Floats:
        """The cells that a workbook or DataFrame holds as numbers. The others are NaN."""
        if self.cells.dtype.kind in "iuf":
            return self.cells.to_numpy(float, na_value=np.nan)
        if pd.api.types.infer_dtype(self.cells) == "string":
            return np.full(len(self.cells), np.nan)
        codes, distinct = pd.factorize(self.cells.map(lambda cell: cell if _is_number(cell) else None))
        return np.append(np.asarray(distinct, float), np.nan)[codes]

    @cached_property
    def blank(self) -> Flags:
        return np.isnan(self.stored) if self.cells.dtype.kind in "iuf" else self.text == ""

    @cached_property
    def typed(self) -> Flags:
        """The cells that hold text."""
        return np.isnan(self.stored) & ~self.blank

    def add_faults(self, report: Report, where: Flags, cause: Callable[[int], str]) -> None:
        """A fault in each marked cell. `cause` is given the cell's position."""

        def true_cause(at: int) -> str:
            return (
                why_valueless(self.text[at])
                if self.valueless and self.text[at] in self.valueless
                else cause(at)
            )

        if len(positions := np.flatnonzero(where)):
            rows = self.cells.index[positions]
            report.faults_in_rows(self.source, self.header, rows, lambda at: true_cause(positions[at]))

    def reject(self, report: Report, where: Flags, cause: str) -> None:
        """A fault in each marked cell, which quotes the cell before the cause."""
        self.add_faults(report, where, lambda at: f"{quoted(self.text[at])} {cause}")

    def unformatted(self, but: str = "") -> "Column":
        """With the stored number in place of each formatted one that does not end with the sign `but`."""
        if self.cells.dtype != object or FormattedNumber not in set(map(type, self.cells.to_numpy())):
            return self
        cells = [
            cell.stored if isinstance(cell, FormattedNumber) and cell[-1] not in but else cell
            for cell in self.cells
        ]
        return replace(self, cells=pd.Series(cells, self.cells.index, object))

    def filled(self, value: object) -> "Column":
        """With `value` in the empty cells."""
        return replace(self, cells=self.cells.astype(object).mask(self.blank, value))


@dataclass(frozen=True, eq=False)
class Table:
    source: str  # the file or sheet, for messages
    cells: pd.DataFrame  # indexed by what the user calls each row; its headers are text and may repeat
    separator: str = ""  # of a text file: it hints at the decimal mark
    exact: bool = False  # written by this package, so names and the order of columns stay as they are
    extras: Collection[str] = ()  # headers known to mean nothing to us, whatever they look like
    numeric_headers: Mapping[str, object] = field(default_factory=dict)  # those stored as numbers, by text
    head: Mapping[int, list[str]] = field(default_factory=dict)  # the first rows of its file, by position
    header_row: int | None = None  # as a spreadsheet numbers it; the last one, if the header takes several
    valueless: Collection[str] = ()  # as in `Column`
    meanings: Mapping[int, Meaning] = field(default_factory=dict)  # by position; they overrule the headers
    kind: str = ""  # of a cooperation table, if it is known whatever the headers are
    origin: "Table | None" = None  # the table as it was typed, if this one was made from it
    is_shown: bool = True  # false if it was made from columns of the workers, whose preview shows them

    @classmethod
    def from_frame(cls, source: str, frame: object, **more: Any) -> "Table":
        if not isinstance(frame, pd.DataFrame):
            raise InputError(f"{source} must be a DataFrame, not {type(frame).__name__}.")
        cells = frame.set_axis([as_text(header) for header in frame.columns], axis=1)
        if isinstance(cells.index, pd.MultiIndex):
            cells = cells.reset_index(allow_duplicates=True)
        elif cells.index.name is not None and as_text(cells.index.name) not in cells.columns:
            cells.insert(0, as_text(cells.index.name), cells.index)
        numeric = {as_text(header): header for header in frame.columns if _is_number(header)}
        return cls(source, cells, numeric_headers=numeric, **more).without_empty_parts()

    @cached_property
    def headers(self) -> list[str]:
        return self.cells.columns.tolist()

    @cached_property
    def columns(self) -> list[Column]:
        return [
            Column(self.source, header or str(at + 1), cells, self.valueless)
            for at, (header, cells) in enumerate(self.cells.items())
        ]

    def without_empty_parts(self) -> "Table":
        """Without the rows that hold nothing, and the columns that have neither a header nor a value."""
        empty = np.arange(len(self.cells))
        for column in self.columns:
            if len(empty) == len(self.cells):
                empty = np.flatnonzero(column.blank)
            elif len(empty):
                empty = empty[replace(column, cells=column.cells.iloc[empty]).blank]
        used = [at for at, header in enumerate(self.headers) if header or not self.columns[at].blank.all()]
        if not len(empty) and len(used) == len(self.headers):
            return self
        return replace(self, cells=self.cells.iloc[np.delete(np.arange(len(self.cells)), empty), used])


def as_text(cell: Any) -> str:
    """A cell as the user sees it: the number 7.0 is "7", and a missing value is ""."""
    if isinstance(cell, str):
        return str(cell).strip()
    if pd.api.types.is_scalar(cell) and pd.isna(cell):
        return ""
    if isinstance(cell, float | np.floating) and abs(float(cell)) < 1e21 and cell == int(cell):
        return str(int(cell))
    if isinstance(cell, timedelta) and cell >= timedelta(0):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(cell).strip()


def _is_number(cell: object) -> bool:
    return isinstance(cell, Number) and not isinstance(cell, bool | complex)
