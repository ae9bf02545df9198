"""Workers as other cells name them, and a form that somebody answered twice."""

import re
from functools import cached_property

import numpy as np
import pandas as pd

from ..cleaning.ids import KnownIds, tidy_texts
from ..cleaning.places import other_name
from ..cleaning.rules import names_in
from ..headers import is_form, plain
from ..report import quoted, some
from ..schema import GEOGRAPHIC, PLANAR
from .draft import Draft

LONGEST_FORM = 5_000  # rows. A longer table is not searched for the answers of a form.
_NOBODY = {"", "none", "na", "no", "nobody", "noone", "anyone", "anybody", "any", "nopreference", "dontmind"}
_AND = re.compile(r" (?:and|&|\+) |(?<!\d)/", re.IGNORECASE)


class People:
    """The workers, before their table is cleaned. Nothing is read until it is asked for."""

    def __init__(self, workers: Draft) -> None:
        self._workers = workers
        self.are_few = len(workers.kept) <= LONGEST_FORM

    @cached_property
    def id_column(self) -> int | None:
        draft = self._workers
        other = other_name("workers", ((at, plain(draft.header(at))) for at in draft.free()))
        return [*draft.all_at("id"), *draft.all_at("name"), other][0]

    @cached_property
    def _known(self) -> KnownIds:
        draft = self._workers
        if self.id_column is None:
            return KnownIds(pd.Index([], dtype="str"))
        ids = tidy_texts(draft.columns[self.id_column])[draft.kept]
        at = draft.at("name")
        names = None if at is None else pd.Series(draft.columns[at].text[draft.kept], ids)
        return KnownIds(pd.Index(ids, dtype="str").unique(), names=names)

    @cached_property
    def _by_first_name(self) -> dict[str, list[str]]:
        known = self._known
        names = zip(known.ids, known.ids, strict=True) if known.names is None else known.names.items()
        found: dict[str, list[str]] = {}
        for id, name in names:
            if len(words := name.split()) > 1 and "," not in name:
                found.setdefault(plain(words[0]), []).append(str(id))
        return found

    def meant_by(self, text: str) -> list[str]:
        return self._known.meant_by(text) or self._by_first_name.get(plain(text), [])

    def named_in(self, cell: str) -> list[str]:
        """The names in a cell such as "Ben, Cleo and Dev"."""
        if cell and self.meant_by(cell):
            return [cell]
        if plain(cell) in _NOBODY:
            return []
        parts = names_in(cell, self._known)
        split = (
            name.strip()
            for part in parts
            for name in ([part] if self.meant_by(part) else _AND.split(f" {part}"))
        )
        return [name for name in split if name]

    def fill(self, texts: list[str]) -> bool:
        """Whether a column with these cells mostly names workers."""
        names = [name for text in texts[:50] for name in self.named_in(text[:1_000])]
        return 2 * sum(bool(self.meant_by(name)) for name in names) > len(names)


def keep_last_answers(draft: Draft) -> None:
    """Two rows of a form with one name, and one e-mail address or place, are one worker."""
    if len(draft.kept) > LONGEST_FORM:
        return
    emails = [at for at in draft.free() if "email" in plain(draft.header(at))][:1]
    from_form = is_form(draft.table.headers)
    if (name := draft.at("name")) is None or not (emails or from_form) or draft.table.exact:
        return
    people = pd.DataFrame(
        {at: [" ".join(text.casefold().split()) for text in draft.columns[at].text] for at in (name, *emails)}
    )
    people = people[people.duplicated(keep=False) & (people[name] != "")]
    numbers = draft.table.cells.index
    earlier = np.zeros(len(numbers), bool)
    repeats: dict[bool, list[str]] = {}
    for key, rows in people.groupby(list(people.columns), sort=False):
        places = [draft.columns[at].text[rows.index] for at in draft.all_at(*GEOGRAPHIC, *PLANAR)]
        is_one_place = bool(places) and all(len(set(texts)) == 1 for texts in places)
        is_sure = from_form and ("@" in key[-1] or is_one_place)
        earlier[rows.index[:-1]] = is_sure
        who = quoted(draft.columns[name].text[rows.index[0]])
        repeats.setdefault(is_sure, []).append(
            f"{who} (rows {' and '.join(map(str, numbers[rows.index[:5]]))})"
        )
    if True in repeats:
        draft.kept = ~earlier
        draft.report.warn(
            f"{draft.source}: the form was answered more than once by {some(repeats[True], str)}. "
            "Only the last answer is used."
        )
    if False in repeats and draft.at("id") is not None:
        draft.report.warn(
            f"{draft.source} has {some(repeats[False], str)} more than once, and each row is a worker. "
            "If they are one person, delete a row."
        )
