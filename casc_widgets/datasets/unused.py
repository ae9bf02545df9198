"""Why a file or sheet that was given is not used."""

from collections.abc import Collection, Mapping
from contextlib import suppress

from ..tables.headers import plain
from ..tables.reading.containers import Unreadable
from ..tables.reading.delimited import first_rows
from ..tables.reading.header_rows import ROWS_SEARCHED, Head, head_of, header_position
from ..tables.reading.roles import Candidate, role_shown
from ..tables.reading.text import encoding_of
from ..tables.report import PREVIEW_ROWS, Report, SheetRecord, option, some

NOTES = ("readme", "notes", "about", "help", "license", "licence")
_OTHER_DATA = (".numbers", ".xlsb", ".fods", ".parquet", ".gpx", ".shp", ".gpkg", ".sav", ".dta", ".dat")
_HEAD_BYTES = 65_536


def record_unused(
    candidates: list[Candidate],
    chosen: Mapping[str, Candidate],
    given: Collection[str],
    report: Report,
    is_mapped: bool,
) -> None:
    """Each gets a record, and a warning if it could be data that the user expects to count."""
    labels: dict[str, list[str]] = {}
    for candidate in candidates:
        head = head_of_candidate(candidate)
        header = header_position(candidate.label, head) if head else None
        role = candidate.role or (role_shown(head[header]) if head and header is not None else "")
        reason = _harmless_reason(candidate, head, given, is_mapped)
        if not reason:
            reason = _likely_reason(candidate, role, chosen, head)
            labels.setdefault(reason, []).append(candidate.label)
        number = None if header is None else header + 1
        report.sheets.append(
            SheetRecord(candidate.label, "", reason, numbered(head or {}, number), number, candidate.name)
        )
    for reason, names in labels.items():
        report.warn(f"Not read: {some(names, str, 8)}. {reason}")


def numbered(head: Mapping[int, list[str]], header_row: int | None) -> dict[int, list[str]]:
    """The rows down to a few below the header, by the numbers that a spreadsheet gives them."""
    count = sum(at < (header_row or 0) for at in head) + PREVIEW_ROWS
    return {at + 1: row for at, row in list(head.items())[:count]}


def head_of_candidate(candidate: Candidate) -> Head | None:
    """None if it cannot be looked into. Little more than the head is read."""
    with suppress(Unreadable):
        if candidate.sheet is not None:
            return head_of(candidate.sheet.read(candidate.label, ROWS_SEARCHED).rows)
        if candidate.file.name.suffix.lower() in (".csv", ".tsv", ".tab", ".txt"):
            start = candidate.file.head(_HEAD_BYTES)
            return first_rows(start.decode(encoding_of(start), "replace").replace("\0", ""))
    return None


def _is_mapping(candidate: Candidate) -> bool:
    return "mapping" in plain(candidate.name) and candidate.file.name.suffix.lower() == ".json"


def _harmless_reason(candidate: Candidate, head: Head | None, given: Collection[str], is_mapped: bool) -> str:
    if candidate.role in given:
        return f"Another {candidate.role} table was given in its place."
    if plain(candidate.name) in NOTES:
        return "It is a note for people."
    if head == {} and not candidate.role:
        return "It is empty."
    file = candidate.file
    if _is_mapping(candidate):
        return "It is a mapping." * is_mapped
    is_data = file.has_table_name or file.name.suffix.lower() in _OTHER_DATA
    is_named = candidate.certainty > 1 and file.name.suffix.lower() not in (".png", ".svg", ".py", ".ipynb")
    return "" if is_data or is_named or candidate.sheet is not None else "It is not a table."


def _likely_reason(
    candidate: Candidate, role: str, chosen: Mapping[str, Candidate], head: Head | None
) -> str:
    if _is_mapping(candidate):
        return f"If it is a saved mapping, give it as {option('mapping')}."
    if role in chosen:
        remedy = "delete or rename the other" if candidate.sheet else f"give it as {option(role)}"
        remedy = f" To use this one, {remedy}." * (role not in ("scenario", "quality_edits"))
        return f"A scenario has one {role} table, and {chosen[role].label} is used.{remedy}"
    if candidate.sheet is None and not candidate.file.has_table_name:
        return "This kind of file is not read. Save it as .xlsx or CSV."
    if role:
        return f"It looks like the {role} table. To use it, name it {role}."
    advice = f" If it is the cooperation table, rename it or give it as {option('cooperation')}."
    cause = "Neither its name nor its columns fit a table." if head else "Its name fits no table."
    return "It is hidden. " * candidate.hidden + cause + advice * ("cooperation" not in chosen)
