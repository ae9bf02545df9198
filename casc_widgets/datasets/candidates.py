"""The tables that a file could hold, and what the user's mapping calls them."""

from ..tables.headers import plain
from ..tables.mapping import IGNORE, TableMapping
from ..tables.reading.containers import POINT_ENDINGS, File
from ..tables.reading.roles import Candidate
from ..tables.reading.workbook import sheets_of
from ..tables.report import Report, quoted


def whole(file: File) -> Candidate:
    return Candidate(file.label, file.name.stem, file)


def is_spare(file: File) -> bool:
    return not file.has_table_name or file.name.suffix.lower() in POINT_ENDINGS


def sheets_in(file: File) -> list[Candidate]:
    part = "sheet" if file.form == "workbook" else "layer"
    sheets = sheets_of(file)
    untitled = (
        file.name.stem if len(sheets) == 1 else ""
    )  # The rest of a map is not what the map's name says.
    return [
        Candidate(
            f"{file.label}, {part} {sheet.title}" if sheet.title else file.label,
            sheet.title or untitled,
            file,
            sheet,
        )
        for sheet in sheets
    ]


def mapped_name(mapping: TableMapping, candidate: Candidate) -> str | None:
    """The mapping's entry for it."""
    file = candidate.file.name
    return mapping.table_key(candidate.label, candidate.name, *[file.name] * (candidate.name == file.stem))


def names_any(mapping: TableMapping, candidates: list[Candidate]) -> bool:
    return any(mapped_name(mapping, candidate) is not None for candidate in candidates)


def with_new_names(mapping: TableMapping, files: list[File], report: Report) -> TableMapping:
    """Next week's export has another date or number in its name. It stands for the one that is gone."""

    def letters(name: str) -> str:
        return "".join(filter(str.isalpha, plain(name)))

    entries = {file.label: mapped_name(mapping, whole(file)) for file in files}
    tables = dict(mapping.tables)
    for name, kind in mapping.tables.items():
        alike = [
            file.label
            for file in files
            if entries[file.label] is None
            and letters(name) in {letters(file.name.stem), letters(file.name.name)} - {""}
        ]
        if name not in entries.values() and kind != IGNORE and len(alike) == 1 and alike[0] not in tables:
            tables[alike[0]] = tables.pop(name)
            report.warn(f"{alike[0]} was read as the {kind}, in place of the mapping's {quoted(name)}.")
    return TableMapping(tables, mapping.columns)
