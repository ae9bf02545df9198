"""Where a table has each column of the schema, and what happens to its other columns."""

import difflib
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..formulas import UNSAVED
from ..headers import SPELLINGS, is_form, is_form_column, plain, spelling_and_unit
from ..report import PREVIEW_ROWS, Report, TablePreview, column_option, option, quoted, some
from ..schema import COLUMNS, COOPERATION_COLUMNS, WORKER_COLUMNS, specs_of
from ..table import Column, Meaning, Table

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
            if (
                spelling
                and header not in self.table.extras
                and not is_level
                and at not in self.table.meanings
            ):
                matches.append((spellings.index(spelling), bool(unit), at, unit))
        chosen: dict[str, tuple[str, bool]] = {}
        self._take_meanings()
        given = set(self.at)
        for rank, has_unit, at, unit in sorted(matches):
            spelling = spellings[rank]
            spec = SPELLINGS[self.kind][spelling]
            if spec.name in given:
                continue
            if spec.name not in self.at:
                self.at[spec.name] = at
                self.units[spec.name] = unit
                chosen[spec.name] = (spelling, has_unit)
            elif chosen[spec.name] == (spelling, has_unit) or (
                spec.dimension and chosen[spec.name][0] != plain(spec.name)
            ):
                self._check_same_values(spec.name, self.table.columns[at])

    def _take_meanings(self) -> None:
        for at, (name, unit, _) in sorted(self.table.meanings.items()):
            if name in self.at:
                self._check_same_values(name, self.table.columns[at])
            elif name in specs_of(self.kind):
                self.at[name] = at
                self.units[name] = unit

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
            advice *= bool(specs_of(self.kind)[name].flag_help)
            if free := [
                header for at, header in enumerate(self.table.headers) if header and self._is_free(at)
            ]:
                likely = next((header for header in free if self._hinted(header) == name), free[0])
                advice += f" If it has another header, say so, as with {column_option(likely, name)}."
            self.report_missing(f"there is no column {name!r}", advice)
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
            is_overruled = at in self.table.meanings
            while name in clean or self._is_reserved(name) or (is_overruled and name in specs_of(self.kind)):
                name += " (unused)"
            clean[name] = self.kept(column if self.table.separator else column.unformatted())
            positions[name] = at
            if not is_overruled and (likely := self._likely_meaning(column.header)):
                self.report.warn(
                    f"{self.table.source}: the column {quoted(column.header)} is not used. "
                    f"If it means {likely}, give it that name, or use {column_option(column.header, likely)}."
                )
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
        if self.table.valueless:
            self._name_valueless_cells([names.get(at, "") for at in range(len(self.table.headers))])
        found = {at: Meaning(name, self.units.get(name, "")) for at, name in names.items()}
        free = (header for at, header in enumerate(self.table.headers) if self._is_free(at))
        suspect = set(filter(self._likely_meaning, free))
        record_meanings(self.table, self.kind, {**self.table.meanings, **found}, self.report, suspect)

    def _is_free(self, at: int) -> bool:
        return at not in self.at.values() and at not in self.table.meanings

    def _hinted(self, header: str) -> str:
        """The absent column that a word in the header suggests."""
        words = set(re.findall(r"[a-z]+", re.sub(r"\(mins?\)", "", header.lower())))
        if (is_form(self.table.headers) and plain(header) == "starttime") or is_form_column(header):
            return ""
        if "date" in words and len(words) > 1:  # such as a date of birth
            words.remove("date")
        absent = (spec for spec in COLUMNS[self.kind] if spec.name not in self)
        return next((spec.name for spec in absent if words.intersection(spec.hints.split())), "")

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

    def _likely_meaning(self, header: str) -> str:
        """The absent column that an unused header may stand for, or ""."""
        optional = (spec.name for spec in COLUMNS[self.kind] if not spec.required or spec.is_limit)
        absent = [name for name in optional if name != "name" and name not in self]
        word = plain(header)
        if word == "skill" or header in self.table.extras:  # An unused "skill" is a level of skill.
            return ""
        alike = [name for name in absent if plain(name) in word] or difflib.get_close_matches(
            word, absent, 1, 0.75
        )
        return alike[0] if alike else self._hinted(header)


def record_meanings(
    table: Table, kind: str, meanings: Mapping[int, Meaning], report: Report, suspect: Collection[str] = ()
) -> None:
    """Add the typed table to the previews, and its unused columns to the quiet line, unless `suspect`."""
    if not table.is_shown:
        return
    typed = table.origin or table
    meant = [typed.meanings.get(at) or meanings.get(at, Meaning("")) for at in range(len(typed.headers))]
    names = [meaning.name for meaning in meant]
    units = {at: meaning.unit for at, meaning in enumerate(meant) if meaning.unit}
    report.tables.append(
        TablePreview(table.source, kind, len(typed.cells), typed.cells[:PREVIEW_ROWS], names, units)
    )
    own = [
        header
        for header, name in zip(typed.headers, names, strict=True)
        if not name and header not in suspect and not _INDEX_HEADER.fullmatch(plain(header))
    ]
    if own and not typed.exact:
        report.notes.append(f"your own column{'s' * (len(own) > 1)} {some(own, most=12)} in {table.source}")


def _holds_numbers(column: Column) -> bool:
    return not any(letter.isalpha() for text in pd.unique(column.text) for letter in text)


def _counts_rows(column: Column) -> bool:
    return all(text.isdecimal() for text in column.text)
