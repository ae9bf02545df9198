"""The cells of rules, as people type them. Each reader gives the form of `rule_cells`."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...base.limits import MAX_CAPACITY
from ..report import Report, quoted, some
from ..rule_cells import items_of, joined, joined_needs, skill_key
from ..table import Column
from .ids import KnownIds, tidy_texts
from .numbers import normalised

_YES = {"yes", "y", "x", "true", "1", "1.0", "✓", "✔", "☑", "ja", "oui", "sí", "si", "wahr", "vrai"}
_NOTHING = {"", "-", "–", "—", "none", "n/a", "nobody", "no"}
_NO = _NOTHING | {"n", "false", "0", "0.0", "☐", "nein", "non", "falsch", "faux"}
_SEMICOLONS = re.compile(r"[；\r\n]")
_COMMAS = re.compile(r"[,，、]")
_MOST_COMMAS_IN_A_NAME = 3
_COUNT_AFTER = re.compile(r"(.*?)(?: ?[:=×*] ?| x ?| ?\((?=\d+\)))(\d+)\)?", re.IGNORECASE)
_COUNT_BEFORE = re.compile(r"(\d+)(?: ?[x×*] | ?[×*]| )(\D.*)", re.IGNORECASE)


def is_yes_or_no(text: str) -> bool:
    return normalised(text).casefold().rstrip("\ufe0f") in _YES | _NO


def read_yes_or_no(column: Column, report: Report) -> object:
    codes, cells = pd.factorize(column.text)
    words = [normalised(cell).casefold().rstrip("\ufe0f") for cell in cells]
    yes = np.array([word in _YES for word in words], bool)[codes]
    no = np.array([word in _NO for word in words], bool)[codes]
    column.reject(report, ~yes & ~no, "is neither yes nor no. Write yes, or leave the cell empty.")
    return pd.array(yes, dtype="boolean")  # Unlike bool, it lets a row be added without this cell.


def read_skills(column: Column) -> object:
    def read(cell: str) -> str:
        return joined({skill_key(skill): skill for skill in _skills_in(cell)}.values())

    return _each_cell(column, Report(), read)


def read_needs(column: Column, report: Report, known_skills: Callable[[], set[str]]) -> object:
    """`known_skills` gives the keys of the workers' skills. Only they make `2 drivers` plain."""

    def read(cell: str) -> str:
        needs: dict[str, int] = {}
        spellings: dict[str, str] = {}
        for item in _skills_in(cell):
            skill, count = _need(item, known_skills)
            skill = spellings.setdefault(skill_key(skill), skill)
            needs[skill] = needs.get(skill, 0) + count
        return joined_needs({skill: count for skill, count in needs.items() if count})

    return _each_cell(column, report, read)


def read_task(column: Column, tasks: KnownIds | None, report: Report) -> object:
    """`tasks` is None if their table has faults."""

    def read(cell: str) -> str:
        if tasks is None or (cell.casefold() in _NOTHING and cell not in tasks.ids):
            return ""
        if (
            not tasks.meant_by(cell)
            and len(parts := names_in(cell, tasks)) > 1
            and all(map(tasks.meant_by, parts))
        ):
            raise InputError(f"{quoted(cell)} names {len(parts)} tasks, and a worker can be pinned to one.")
        return _id_of(cell, tasks)

    return _each_cell(column, report, read)


def read_workers(column: Column, workers: KnownIds | None, report: Report) -> object:
    def read(cell: str) -> str:
        if workers is None or (cell.casefold() in _NOTHING and cell not in workers.ids):
            return ""
        return joined(filter(None, dict.fromkeys(_id_of(part, workers) for part in names_in(cell, workers))))

    return _each_cell(column, report, read)


def _each_cell(column: Column, report: Report, read: Callable[[str], str]) -> object:
    """Read each different cell once. `read` raises an InputError for a fault."""
    codes, cells = pd.factorize(tidy_texts(column))
    values: list[str | None] = [None] * len(cells)
    causes = {}
    for code, cell in enumerate(cells):
        try:
            values[code] = (cell and read(cell)) or None
        except InputError as error:
            causes[code] = str(error)
    column.add_faults(report, np.isin(codes, list(causes)), lambda at: causes[codes[at]])
    return pd.array(values, dtype="str").take(codes)


def _skills_in(cell: str) -> list[str]:
    parts = _COMMAS.sub(";", _SEMICOLONS.sub(";", cell))
    skills = (" ".join(item.split()) for item in items_of(parts))
    return [skill for skill in skills if skill.casefold() not in _NOTHING]


def _need(item: str, known_skills: Callable[[], set[str]]) -> tuple[str, int]:
    """A skill, and how many members must have it."""
    text = item.replace("：", ":")
    after = _COUNT_AFTER.fullmatch(text)
    before = _COUNT_BEFORE.fullmatch(text)
    if not (after or before or ":" in text or text.isdecimal()) or skill_key(item) in known_skills():
        return item, 1
    skill = ""
    count = "1"
    if after:
        skill, count = after.groups()
    elif before:
        forms = (before[2], before[2].removesuffix("s"), before[2].removesuffix("es"))
        skill = next((form for form in forms if skill_key(form) in known_skills()), "")
        count = before[1]
    if not skill.strip():
        raise InputError(
            f"{quoted(item)} is not clear. Write a skill and how many need it, such as driver:2."
        )
    if len(count) > 9 or int(count) > MAX_CAPACITY:
        raise InputError(f"{quoted(item)} asks for more than {MAX_CAPACITY:,} workers, the largest team.")
    return skill.strip(), int(count)


def names_in(cell: str, known: KnownIds) -> list[str]:
    """The ids or names in a cell. A comma parts two of them, unless it is within a name."""
    if cell in known.ids or cell in known.gone:
        return [cell]
    items = items_of(cell)
    if not all(item in known.ids or item in known.gone for item in items):
        items = [cell] if known.meant_by(cell) else items_of(_SEMICOLONS.sub(";", cell))
    return [part for item in items for part in _between_commas(item, known)]


def _between_commas(item: str, known: KnownIds) -> list[str]:
    if item in known.ids or item in known.gone:
        return [item]
    pieces = [piece for piece in _COMMAS.split(item) if piece.strip()]
    parts = []
    at = 0
    while at < len(pieces):
        ends = range(min(at + 1 + _MOST_COMMAS_IN_A_NAME, len(pieces)), at + 1, -1)
        names = ((end, ", ".join(map(str.strip, pieces[at:end]))) for end in ends)
        at, part = next((found for found in names if known.meant_by(found[1])), (at + 1, pieces[at].strip()))
        parts.append(part)
    return parts


def _id_of(text: str, known: KnownIds) -> str:
    """ "" for a worker or task that has just been removed."""
    if text not in known.ids and text in known.gone:
        return ""
    found = known.meant_by(text)
    if len(found) > 1:
        raise InputError(f"{quoted(text)} could be the {known.noun} {some(found)}. Write the id of one.")
    if not found:
        hint = f" Is it {quoted(alike)}?" if (alike := known.nearest(text)) else ""
        raise InputError(f"no {known.noun} has the id or name {quoted(text)}.{hint}")
    return found[0]
