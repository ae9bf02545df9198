"""How a clean table writes a list in one cell: `driver; first aid:2`."""

import re
from collections.abc import Iterable, Mapping

import pandas as pd

from .schema import RULE_COLUMNS

_ITEM = re.compile(r'\s*(?:"((?:[^"]|"")*)"\s*(?=;|$)|([^;]+))')


def joined(items: Iterable[str]) -> str:
    """An item that holds a semicolon stands in quotes."""
    return "; ".join(
        '"{}"'.format(item.replace('"', '""')) if ";" in item or item.startswith('"') else item
        for item in items
    )


def items_of(cell: object) -> list[str]:
    if not isinstance(cell, str):
        return []
    items = (bare.strip() or quoted.replace('""', '"') for quoted, bare in _ITEM.findall(cell))
    return [item for item in items if item]


def skill_key(skill: str) -> str:
    """What the spellings of one skill share: `First-Aid` is `first aid`, but `C++` is not `C`."""
    return re.sub(r"[\s_-]+", "", skill.casefold())


def skills_among(cells: pd.Series | None) -> dict[str, str]:
    """Each skill in the workers' cells, by its key."""
    distinct = [] if cells is None else cells.unique()
    return {skill_key(skill): skill for cell in distinct for skill in items_of(cell)}


def joined_needs(needs: Mapping[str, int]) -> str:
    return joined(
        skill if count == 1 and ":" not in skill else f"{skill}:{count}" for skill, count in needs.items()
    )


def needs_of(cell: object) -> dict[str, int]:
    """How many members need each skill."""
    parts = (item.rpartition(":") if ":" in item else (item, "", "1") for item in items_of(cell))
    return {skill: int(count) for skill, _, count in parts}


def is_stated(cells: pd.Series) -> pd.Series:
    """Which cells of a rule column say anything."""
    return cells if cells.dtype.kind == "b" else cells.notna()


def rule_columns(kind: str, table: pd.DataFrame, unused: Iterable[str] = ()) -> dict[str, pd.Series]:
    """The columns of "workers" or "tasks" that state rules. `unused` are the user's own."""
    return {name: table[name] for name in RULE_COLUMNS[kind] if name in table and name not in unused}
