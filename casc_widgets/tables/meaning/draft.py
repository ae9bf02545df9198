"""A table while the meanings of its columns are worked out."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from ...base.compiled import Flags, Floats
from ..cleaning.layout import Layout
from ..cleaning.numbers import NumberReader
from ..headers import plain
from ..mapping import IGNORE, meaning_and_unit
from ..options import ReadOptions
from ..report import Assumption, Report, column_option, quoted
from ..schema import specs_of
from ..table import Column, Meaning, Table, as_text
from ..units import UNITS

_SAMPLE_ROWS = 500  # Guesses look at a sample first, so that a large clean table is not read twice.


def words_of(header: str) -> list[str]:
    """["home", "lat"] for "HomeLat" or "home_lat (deg)"."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"\([^()]*\)", " ", header[:300]))
    letters = "".join(sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign))
    return re.findall(r"[^\W\d_]+|\d+", letters.casefold())


def unit_in_header(header: str, role: str, name: str) -> str:
    """The unit at the end of a header in the user's own words, if it fits a column of this name."""
    spec = specs_of(role).get(name)
    if spec is None or not spec.dimension:
        return ""
    ends = (header[gap.end() :].strip(" )]?") for gap in re.finditer(r"[\s_(\[,]+", header[:300]))
    return next((end for end in ends if plain(end) in UNITS[spec.dimension]), "")


def mostly(test: Callable[[str], object], texts: Iterable[str]) -> bool:
    results = [bool(test(text)) for text in texts]
    return 2 * sum(results) > len(results)


class Draft:
    """A column is known by its position. Columns that are made from others come after the typed ones."""

    def __init__(self, table: Table, role: str, options: ReadOptions, report: Report) -> None:
        self.table = table
        self.role = role
        self.options = options
        self.report = report
        self.source = table.source
        self.columns = list(table.columns)
        self.stated: dict[int, Meaning] = {}  # by the user, which no guess overrules
        self.keys = options.mapping.column_keys(role, table.headers)
        for at, key in self.keys.items():
            name, unit = meaning_and_unit(options.mapping.columns[key])
            unit = unit or unit_in_header(table.headers[at], role, name)
            self.stated[at] = Meaning("" if name == IGNORE else name, unit)
        self.decided = dict(self.stated)
        self.kept: Flags = np.ones(len(table.cells), bool)  # the rows that count
        self._sampled = slice(None, None, len(table.cells) // _SAMPLE_ROWS + 1)
        self._samples: dict[Column, list[str]] = {}

    @cached_property
    def _by_header(self) -> dict[int, Meaning]:
        if self.role == "cooperation":
            return {}
        table = replace(self.table, meanings=self.stated) if self.stated else self.table
        layout = Layout(table, self.role, Report())
        return {at: Meaning(name, layout.units[name]) for name, at in layout.at.items()}

    @property
    def meanings(self) -> dict[int, Meaning]:
        return self._by_header | self.decided

    def all_at(self, *names: str) -> list[int]:
        return sorted(at for at, meaning in self.meanings.items() if meaning.name in names)

    def at(self, name: str) -> int | None:
        return next(iter(self.all_at(name)), None)

    def header(self, at: int) -> str:
        return self.columns[at].header

    def free(self) -> list[int]:
        """The columns about which a guess may be made."""
        if self.table.exact:
            return []
        taken = self.meanings
        return [
            at
            for at, header in enumerate(self.table.headers)
            if at not in taken and header not in self.table.extras
        ]

    def sample(self, at: int) -> list[str]:
        """The different texts in rows from all over the table."""
        column = self.columns[at]
        if column not in self._samples:
            texts = map(as_text, column.cells.array[self._sampled].tolist())
            self._samples[column] = list(dict.fromkeys(filter(None, texts)))
        return self._samples[column]

    def numbers(self, at: int, *, sampled: bool = False, hours: bool = False) -> Floats:
        """NaN where a cell is no number. Its fault is left to the cleaners."""
        column = self.columns[at]
        if sampled:
            column = replace(column, cells=column.cells.iloc[self._sampled])
        reader = NumberReader(Report(), (), self.table.separator, self.options.decimal)
        return reader.read(column, required=False, hours=hours)

    def decide(self, at: int, name: str, unit: str = "", factors: Floats | None = None) -> None:
        self.decided[at] = Meaning(name, unit, factors)

    def guess(self, at: int, name: str, unit: str = "") -> None:
        """Take the one plain reading of a column, and say so."""
        self.decide(at, name, unit)
        reading = f"it was read as {name}. If it is not, use {self.option(at, IGNORE)}."
        self.report.warn(Assumption(f"{self.source}, column {self.header(at)}: {reading}"))

    def rewrite(self, at: int, cells: Iterable[object]) -> None:
        self.decided[at] = self.meanings[at]
        column = self.columns[at]
        self.columns[at] = replace(column, cells=pd.Series(list(cells), column.cells.index, object))

    def rewrite_texts(self, at: int, new: Callable[[str], object]) -> None:
        """`new` gives the cell that replaces a text, or None to keep it."""
        column = self.columns[at]
        cells = {text: new(text) for text in pd.unique(column.text) if text}
        self.rewrite(
            at,
            (
                old if cells.get(text) is None else cells[text]
                for text, old in zip(column.text, column.cells, strict=True)
            ),
        )

    def add(self, header: str, name: str, cells: Iterable[object]) -> None:
        """`header` is that of the typed column, which faults then name."""
        self.decide(len(self.columns), name)
        series = pd.Series(list(cells), self.table.cells.index, object)
        self.columns.append(Column(self.source, header, series, self.table.valueless))

    def say(self, at: int, message: str) -> None:
        self.report.warn(f"{self.source}, column {self.header(at)}: {message}")

    def ask(self, at: int, where: Flags, cause: str) -> None:
        """One fault, at the first of the marked cells."""
        column = self.columns[at]
        first = int(np.argmax(where))
        cause = f"{quoted(column.text[first])} {cause}"
        self.report.fault(self.source, cause, column.cells.index[first], column.header)

    def option(self, at: int, meaning: str) -> str:
        return column_option(self.table.headers[at] or f"#{at + 1}", meaning)

    def origin(self) -> Table:
        """The typed table with its meanings, for a table that is made from it in another shape."""
        meanings = {at: self.decided.get(at, Meaning("")) for at in range(len(self.table.headers))}
        return replace(self.table, meanings=meanings)

    def finished(self) -> Table:
        if not self.decided and self.kept.all():
            return self.table
        cells = pd.concat([column.cells for column in self.columns], axis=1)
        headers = self.table.headers + [column.header for column in self.columns[len(self.table.headers) :]]
        cells = cells.set_axis(headers, axis=1)
        meanings = dict(self.decided)
        if not self.kept.all():
            cells = cells[self.kept]
            for at, meaning in meanings.items():
                if meaning.factors is not None:
                    meanings[at] = meaning._replace(factors=meaning.factors[self.kept])
        return replace(self.table, cells=cells, meanings=meanings, origin=self.table)
