"""Ids: text that names one worker or task, and that other tables refer to."""

import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...base.compiled import Flags, Ints
from ..headers import plain
from ..report import Report, quoted, some
from ..table import Column, Texts

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


def read_labels(column: Column, what: str, report: Report) -> Texts:
    """The cells as text, spelled so that two which look the same are the same."""
    texts = column.text
    if not "".join(texts).isascii():
        codes, distinct = pd.factorize(texts)
        tidy = [unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip() for text in distinct]
        texts = np.array(tidy, object)[codes]
    column.add_faults(report, texts == "", lambda _: f"the cell is empty, and {what} is needed.")
    return texts


def read_ids(column: Column, report: Report) -> Texts:
    ids = read_labels(column, "an id", report)
    repeated = pd.Index(ids, dtype=object).duplicated() & (ids != "")
    column.add_faults(
        report,
        repeated,
        lambda at: (
            f"duplicate id {quoted(ids[at])}: row {column.cells.index[(ids == ids[at]).argmax()]} has it too."
        ),
    )
    return ids


@dataclass(frozen=True, eq=False)
class KnownIds:
    """The ids of the workers or of the tasks, for the cells that refer to them."""

    ids: pd.Index  # without repeats
    stored_as_numbers: frozenset[str] = frozenset()
    noun: str = "worker"

    def rows(self, column: Column, report: Report) -> Ints:
        """The row that each cell names, or −1 with a fault."""
        texts = read_labels(column, f"a {self.noun}'s id", report)
        codes, distinct = pd.factorize(texts)
        rows = self.ids.get_indexer(distinct)
        unknown = np.flatnonzero((rows < 0) & (distinct != ""))
        if len(unknown):
            is_number: Flags = np.bincount(codes, ~np.isnan(column.stored), len(distinct)) > 0
            matched = {}
            for code in unknown:
                # A spreadsheet turns 007 into 7 where it is not marked as text.
                equal = self._by_value.get(_value(distinct[code]), [])
                if len(equal) == 1 and (is_number[code] or equal[0] in self.stored_as_numbers):
                    rows[code] = self.ids.get_loc(equal[0])
                    matched[distinct[code]] = equal[0]
            if matched:
                pairs = some((f"{found} for {meant}" for found, meant in matched.items()), str)
                report.warn(f"{column.source}: ids stored as numbers were matched by value: {pairs}.")
        column.add_faults(report, (rows[codes] < 0) & (texts != ""), lambda at: self._unknown(texts[at]))
        return rows[codes].astype(np.int64)

    def _unknown(self, text: str) -> str:
        alike = self._by_value.get(_value(text)) or self._by_letters.get(plain(text))
        hint = f" Is it {' or '.join(map(quoted, alike[:3]))}? Ids must match exactly." if alike else ""
        return f"unknown {self.noun} {quoted(text)}: no {self.noun} has this id.{hint}"

    @cached_property
    def _by_value(self) -> dict[float | None, list[str]]:
        found: dict[float | None, list[str]] = {}
        for text in self.ids.tolist():
            if (value := _value(text)) is not None:
                found.setdefault(value, []).append(text)
        return found

    @cached_property
    def _by_letters(self) -> dict[str, list[str]]:
        return {plain(text): [text] for text in self.ids.tolist()}


def _value(text: str) -> float | None:
    with suppress(ValueError):
        if abs(value := float(text)) < 2**53 and "_" not in text:
            return value
    return None
