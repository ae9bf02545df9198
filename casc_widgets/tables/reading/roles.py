"""Which file or sheet holds which table."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from ..headers import is_complete, likeliest_kind, meanings, plain
from ..report import Report, some
from ..schema import COOPERATION_COLUMNS, GEOGRAPHIC, PLACE_TABLES, PLANAR, SCENARIO_TABLES
from ..table import Table
from .containers import File, Unreadable
from .sheet import Sheet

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
# These count only if no other name and no columns fit.
_USUAL_NAMES = {
    "workers": "volunteers helpers students pupils participants members crew drivers couriers roster",
    "tasks": "sites projects shifts events activities stations locations orders",
    "cooperation": "preferences choices friends friendships edges clubs",
}
STATED = 4  # the certainty of a kind that the user gave
ROLES = (*SCENARIO_TABLES, "scenario")  # the last is the settings


@dataclass(eq=False)
class Candidate:
    """A text file, or one sheet of a workbook."""

    label: str
    name: str  # without folder or ending
    file: File
    sheet: Sheet | None = None
    kind: str = field(init=False)  # what its name says it holds, if anything
    certainty: int = field(init=False)

    def __post_init__(self) -> None:
        self.kind, self.certainty = kind_named(self.name)
        if self.kind == "scenario" and self.sheet is None and self.file.name.suffix.lower() != ".json":
            self.kind = ""
            self.certainty = 0

    @property
    def hidden(self) -> bool:
        return self.sheet is not None and self.sheet.hidden

    @property
    def role(self) -> str:
        return role_of(self.kind)


def kind_named(name: str) -> tuple[str, int]:
    """What a name says that a table holds, and how surely: 3 for the documented name, 1 for a word in it."""
    for kind, spellings in _NAMES.items():
        if plain(name) in spellings:
            return kind, 3 if plain(name) == spellings[0] else 2
    words = re.findall(r"[a-z]+", name.lower())
    return next(((kind, 1) for kind in (*COOPERATION_COLUMNS, *PLACE_TABLES) if kind in words), ("", 0))


def role_of(kind: str) -> str:
    return "cooperation" if kind in COOPERATION_COLUMNS else kind


def by_name(candidates: list[Candidate], role: str) -> list[Candidate]:
    """The candidates whose names fit a role best."""
    matches = [candidate for candidate in candidates if candidate.role == role]
    matches = _visible(matches)
    highest = max((candidate.certainty for candidate in matches), default=0)
    return [candidate for candidate in matches if candidate.certainty == highest]


def by_usual_name(candidates: list[Candidate], role: str) -> list[Candidate]:
    names = _USUAL_NAMES.get(role, "").split()
    return _visible([one for one in candidates if not one.kind and plain(one.name) in names])


def by_columns(
    candidates: list[Candidate], role: str, table_of: Callable[[Candidate], Table]
) -> list[Candidate]:
    found = []
    for candidate in candidates:
        try:
            table = table_of(candidate)
        except Unreadable:
            continue
        is_square = len(table.headers) > 2 and set(table.headers[1:]) == set(table.columns[0].text)
        if (role_shown(table.headers) or "cooperation" * is_square) == role:
            found.append(candidate)
    return _visible(found)


def _visible(matches: list[Candidate]) -> list[Candidate]:
    """A hidden sheet is used only if no other fits."""
    return [match for match in matches if not match.hidden] or matches


def role_shown(headers: list[str]) -> str:
    kind = likeliest_kind(headers) or ""
    named = meanings(kind, headers) if kind else set()
    if kind in PLACE_TABLES:
        return kind if named - {"id", "name", *PLANAR, *GEOGRAPHIC} else ""
    return "cooperation" if is_complete(kind, headers) else ""


def only_one(matches: list[Candidate], role: str, where: str, report: Report) -> Candidate | None:
    if len(matches) > 1:
        labels = some((match.label for match in matches), str)
        report.fault(where, f"a scenario has at most one {role} table, but here are {labels}. Keep one.")
    return matches[0] if len(matches) == 1 else None
