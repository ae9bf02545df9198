"""Where a table has each column of the schema, and what happens to its other columns."""

import difflib
import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..formulas import UNSAVED
from ..headers import SPELLINGS, plain, spelling_and_unit
from ..report import PREVIEW_ROWS, Report, TablePreview, option, quoted, some
from ..schema import COLUMNS, COOPERATION_COLUMNS, WORKER_COLUMNS, specs_of
from ..table import Column, Table

_INDEX_HEADER = re.compile(r"(unnamed\d+)?")


@dataclass
class Layout:
    table: Table
    kind: str
    report: Report
    at: dict[str, int] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)  # as the headers state them

    def __post_init__(self) -> None:
        spellings = list(SPELLINGS[self.kind])
        matches = []
        for at, header in enumerate(self.table.headers):
            spelling, unit = spelling_and_unit(self.kind, header)
            is_level = spelling == "skill" and _holds_numbers(self.table.columns[at])
            if spelling and header not in self.table.extras and not is_level:
                matches.append((spellings.index(spelling), bool(unit), at, unit))
        chosen: dict[str, tuple[str, bool]] = {}
        for rank, has_unit, at, unit in sorted(matches):
            spelling = spellings[rank]
            spec = SPELLINGS[self.kind][spelling]
            if spec.name not in self.at:
                self.at[spec.name] = at
                self.units[spec.name] = unit
                chosen[spec.name] = (spelling, has_unit)
            elif chosen[spec.name] == (spelling, has_unit) or (
                spec.dimension and chosen[spec.name][0] != plain(spec.name)
            ):
                self._check_same_values(spec.name, self.table.columns[at])

    def __getitem__(self, name: str) -> Column:
        column = self.table.columns[self.at[name]]
        spec = specs_of(self.kind).get(name)
        if spec and spec.is_numeric and not spec.dimension and not self.table.separator:
            return column.unformatted(but="%")  # A capacity that is shown as "4 people" is 4.
        return column

    def __contains__(self, name: str) -> bool:
        return name in self.at

    @property
    def index_column(self) -> int | None:
        """The first column, if it has no header, as pandas writes its index."""
        headers = self.table.headers
        return 0 if headers and _INDEX_HEADER.fullmatch(plain(headers[0])) and not self.table.exact else None

    def require(self, name: str) -> bool:
        if name not in self:
            advice = f" Add it, or give one value for all with {option(name)}."
            self.report_missing(
                f"there is no column {name!r}", advice if specs_of(self.kind)[name].flag_help else ""
            )
        return name in self

    def report_missing(self, what: str, advice: str = "") -> None:
        self.report.fault(
            self.table.source,
            f"{what} among {some(filter(None, self.table.headers), most=12) or 'its columns'}.{advice}",
        )

    def assembled(self, clean: dict[str, object]) -> pd.DataFrame:
        """The clean columns, and the user's other columns after them."""
        positions = {name: self.at.get(name, len(self.table.headers)) for name in clean}
        for at, column in enumerate(self.table.columns):
            if at in self.at.values() or (at == self.index_column and _counts_rows(column)):
                continue
            name = self.table.headers[at] or f"column {at + 1}"
            while name in clean or self._is_reserved(name):
                name += " (unused)"
            clean[name] = self.kept(column if self.table.separator else column.unformatted())
            positions[name] = at
            self._warn_of_misspelling(column.header)
        order = sorted(clean, key=positions.__getitem__) if self.table.exact else clean
        return pd.DataFrame({name: clean[name] for name in order})

    def kept(self, column: Column) -> object:
        """A column whose cells are kept as they are."""
        cells = column.cells
        if self.table.separator and not self.table.exact:
            cells = pd.Series(column.text, dtype="str")
        if UNSAVED in column.valueless:
            cells = cells.mask(column.text == UNSAVED)
        cells = cells.infer_objects()
        return (cells.mask(cells == "") if cells.dtype == "str" else cells).array

    def record(self) -> None:
        """Tell the report how the table was understood."""
        names = {at: name for name, at in self.at.items() if name != "name" or at != self.at.get("id")}
        meant = [names.get(at, "") for at in range(len(self.table.headers))]
        cells = self.table.cells
        if self.table.valueless:
            self._name_valueless_cells(meant)
        self.report.tables.append(
            TablePreview(self.table.source, self.kind, len(cells), cells[:PREVIEW_ROWS], meant)
        )

    def _name_valueless_cells(self, meant: list[str]) -> None:
        for column, meaning in zip(self.table.columns, meant, strict=True):
            found = np.array([text in column.valueless for text in column.text], bool)
            if meaning not in ("", "name"):
                column.reject(self.report, found, "is no value.")
            elif found.any():
                self.report.warn(
                    f"{column.source}, column {column.header}: row {some(column.cells.index[found], str)} "
                    "has an error, or a formula with no saved value. The plan does not depend on this column."
                )

    def _is_reserved(self, name: str) -> bool:
        """Whether a scenario would take a column of this name for one that it uses."""
        if self.kind in COOPERATION_COLUMNS:
            return name in WORKER_COLUMNS or (self.kind, name) == ("history", "group")
        return name in ("lat", "lon") and "x" in self and {"lat", "lon"} <= set(self.table.headers)

    def _check_same_values(self, name: str, other: Column) -> None:
        if not np.array_equal(self[name].text, other.text):
            self.report.fault(
                other.source,
                f"the columns {quoted(self[name].header)} and {quoted(other.header)} both mean {name}, "
                "and they differ. Remove or rename one.",
            )

    def _warn_of_misspelling(self, header: str) -> None:
        optional = (spec.name for spec in COLUMNS[self.kind] if not spec.required or spec.is_limit)
        absent = [name for name in optional if name != "name" and name not in self]
        word = plain(header)
        if word == "skill":  # a level of skill, since it was not read as skills
            return
        alike = [name for name in absent if plain(name) in word] or difflib.get_close_matches(
            word, absent, 1, 0.75
        )
        if alike and header not in self.table.extras:
            self.report.warn(
                f"{self.table.source}: the column {quoted(header)} is not used. "
                f"If it means {alike[0]}, give it that name."
            )


def _holds_numbers(column: Column) -> bool:
    return not any(letter.isalpha() for text in pd.unique(column.text) for letter in text)


def _counts_rows(column: Column) -> bool:
    return all(text.isdecimal() for text in column.text)
