"""Which file or sheet holds which table."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ...core.cooperation import TABLE_COLUMNS
from ..cleaning.columns import is_complete, likeliest_kind, meanings, plain
from ..cleaning.report import Report, some
from ..cleaning.table import Table
from .containers import File, Unreadable

# The plural words also count inside a longer name, such as "Plan - workers (1).csv".
_NAMES = {
    "quality_edits": ("qualityedits",),
    "cooperation": ("cooperation", "pairs", "quality", "qualities", "matrix"),
    "memberships": ("memberships", "membership", "groups"),
    "history": ("history", "ratings"),
    "workers": ("workers", "worker", "staff", "people", "employees"),
    "tasks": ("tasks", "task", "jobs"),
    "scenario": ("scenario",),
}
ROLES = ("workers", "tasks", "cooperation", "quality_edits", "scenario")  # the last is the settings


@dataclass(eq=False)
class Candidate:
    """A text file, or one sheet of a workbook."""

    label: str
    name: str  # without folder or ending
    file: File
    sheet: Any = None
    kind: str = field(init=False)  # what its name says it holds, if anything
    sureness: int = field(init=False)

    def __post_init__(self) -> None:
        self.kind, self.sureness = kind_named(self.name)
        if self.kind == "scenario" and self.sheet is None and self.file.name.suffix.lower() != ".json":
            self.kind, self.sureness = "", 0

    @property
    def role(self) -> str:
        return role_of(self.kind)


def kind_named(name: str) -> tuple[str, int]:
    """What a name says that a table holds, and how surely: 3 for the documented name, 1 for a word in it."""
    for kind, spellings in _NAMES.items():
        if plain(name) in spellings:
            return kind, 3 if plain(name) == spellings[0] else 2
    words = re.findall(r"[a-z]+", name.lower())
    return next(((kind, 1) for kind in (*TABLE_COLUMNS, "workers", "tasks") if kind in words), ("", 0))


def role_of(kind: str) -> str:
    return "cooperation" if kind in TABLE_COLUMNS else kind


def by_name(candidates: list[Candidate], role: str) -> list[Candidate]:
    """The candidates whose names claim a role most surely."""
    claims = [candidate for candidate in candidates if candidate.role == role]
    surest = max((candidate.sureness for candidate in claims), default=0)
    return [candidate for candidate in claims if candidate.sureness == surest]


def by_columns(
    candidates: list[Candidate], role: str, table_of: Callable[[Candidate], Table]
) -> list[Candidate]:
    found = []
    for candidate in candidates:
        try:
            table = table_of(candidate)
        except Unreadable:
            continue
        if _role_shown(table) == role:
            found.append(candidate)
    return found


def _role_shown(table: Table) -> str:
    kind = likeliest_kind(table.headers) or ""
    named = meanings(kind, table.headers) if kind else set()
    if kind in ("workers", "tasks"):
        return kind if named - {"id", "name", "x", "y", "lat", "lon"} else ""
    if is_complete(kind, table.headers):
        return "cooperation"
    is_square = len(table.headers) > 2 and set(table.headers[1:]) == set(table.columns[0].text)
    return "cooperation" if is_square else ""


def only_one(claims: list[Candidate], role: str, where: str, report: Report) -> Candidate | None:
    if len(claims) > 1:
        labels = some((claim.label for claim in claims), str)
        report.fault(where, f"a scenario has at most one {role} table, but here are {labels}. Keep one.")
    return claims[0] if len(claims) == 1 else None
