"""Ids: text that names one worker or task, and that other tables refer to."""

import difflib
import unicodedata
from collections.abc import Callable, Collection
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
_MOST_COMPARED = 20_000


def tidy_texts(column: Column) -> Texts:
    """The cells as text, spelled so that two which look the same are the same."""
    texts = column.text
    if not "".join(texts).isascii():
        codes, distinct = pd.factorize(texts)
        tidy = [unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip() for text in distinct]
        texts = np.array(tidy, object)[codes]
    return texts


def read_labels(column: Column, what: str, report: Report) -> Texts:
    texts = tidy_texts(column)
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
    names: pd.Series | None = None  # by id
    gone: Collection[str] = ()  # the ids that a scenario had before this table replaced its own

    def rows(self, column: Column, report: Report) -> Ints:
        """The row that each cell names, or −1 with a fault."""
        texts = read_labels(column, f"a {self.noun}'s id", report)
        codes, distinct = pd.factorize(texts)
        rows = self.ids.get_indexer(distinct)
        unknown = np.flatnonzero((rows < 0) & (distinct != ""))
        if len(unknown):
            is_number: Flags = np.bincount(codes, ~np.isnan(column.stored), len(distinct)) > 0
            matched = {}
            named = False
            for code in unknown:
                # A spreadsheet turns 007 into 7 where it is not marked as text.
                equal = self._by_value.get(_value(distinct[code]), [])
                if len(equal) == 1 and (is_number[code] or equal[0] in self.stored_as_numbers):
                    rows[code] = self.ids.get_loc(equal[0])
                    matched[distinct[code]] = equal[0]
                elif len(spaced := self._by_spacing.get(_spaced(distinct[code]), [])) == 1:
                    rows[code] = self.ids.get_loc(spaced[0])
                elif len(owners := self._by_name.get(_sorted_words(distinct[code]), [])) == 1:
                    rows[code] = self.ids.get_loc(owners[0])
                    named = True
            if named and self.names is not None and not self.names.index.equals(pd.Index(self.names)):
                report.warn(
                    f"{column.source}: {self.noun}s are given by name here, and were matched to their ids."
                )
            if matched:
                pairs = some((f"{found} for {meant}" for found, meant in matched.items()), str)
                report.warn(f"{column.source}: ids stored as numbers were matched by value: {pairs}.")
        column.add_faults(report, (rows[codes] < 0) & (texts != ""), lambda at: self._unknown(texts[at]))
        return rows[codes].astype(np.int64)

    def meant_by(self, text: str) -> list[str]:
        """The ids that a typed id or name can stand for. An exact spelling wins over a loose one."""
        if text in self.ids:
            return [text]
        for spelling, known in self._spellings:
            if found := known.get(spelling(text)):
                return found
        return self._by_value.get(_value(text), [])

    def nearest(self, text: str) -> str | None:
        """The id or name that was probably meant."""
        labels = {label.casefold(): label for _, label in self._labels[:_MOST_COMPARED]}
        starts = [label for label in labels if label.startswith(f"{text.casefold()} ")]
        alike = starts or difflib.get_close_matches(text.casefold(), labels, 1, 0.7)
        return labels[alike[0]] if alike else None

    @cached_property
    def _labels(self) -> list[tuple[str, str]]:
        """Each id with itself, and then with its name."""
        names = [] if self.names is None else self.names.items()
        named = [(str(id), name.strip()) for id, name in names if isinstance(name, str) and name.strip()]
        return [(id, id) for id in self.ids.tolist()] + named

    @cached_property
    def _spellings(self) -> list[tuple[Callable[[str], str], dict[str, list[str]]]]:
        indexes: list[tuple[Callable[[str], str], dict[str, list[str]]]] = []
        for spelling in (str.strip, _without_case, _sorted_words):
            known: dict[str, list[str]] = {}
            for id, label in self._labels:
                if key := spelling(label):
                    known.setdefault(key, []).append(id)
            indexes.append((spelling, {key: list(dict.fromkeys(ids)) for key, ids in known.items()}))
        return indexes

    def _unknown(self, text: str) -> str:
        if len(owners := self._by_name.get(_sorted_words(text), [])) > 1:
            return f"{quoted(text)} is the name of the {self.noun}s {some(owners)}. Write the id of one."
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
    def _by_name(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for id, name in dict.fromkeys(self._labels[len(self.ids) :]):
            if not name.isdecimal():
                found.setdefault(_sorted_words(name), []).append(id)
        return found

    @cached_property
    def _by_spacing(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for id in self.ids.tolist():
            found.setdefault(_spaced(id), []).append(id)
        return found

    @cached_property
    def _by_letters(self) -> dict[str, list[str]]:
        return {plain(text): [text] for text in self.ids.tolist()}


def _spaced(text: str) -> str:
    """A no-break space looks like any other."""
    return " ".join(text.split())


def _without_case(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _sorted_words(text: str) -> str:
    """`Núñez, Ana` is `ana nunez`. Numbers keep their order, since `1 2` is not `2 1`."""
    words = list(filter(None, map(plain, text.split())))
    return " ".join(sorted(words) if "".join(words).isalpha() else _without_case(text).split())


def _value(text: str) -> float | None:
    with suppress(ValueError):
        if abs(value := float(text)) < 2**53 and "_" not in text:
            return value
    return None
