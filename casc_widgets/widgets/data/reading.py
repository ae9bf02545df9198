"""From uploaded files to a scenario. Nothing here knows of widgets."""

from typing import Any

from ...base.errors import InputError
from ...datasets.loading import Reading, read
from ...tables.mapping import MAPPED_TABLES, VERSION_KEY, TableMapping
from ...tables.reading.containers import WORKBOOK_ENDINGS, File
from ...tables.reading.roles import kind_named, role_of
from ...tables.report import Report, some
from ..session.jobs import explain
from ..session.load_options import option_value

_TRIAL_TEAM_SIZE = 4


def merged_files(earlier: list[File], new: list[File]) -> list[File]:
    """One table is added to the earlier files, and replaces the table of the same kind.

    Any other upload replaces all of them.
    """
    if len(new) == 1 and (role := _role(new[0])):
        return [file for file in earlier if _role(file) not in ("", role)] + new
    return new


def _role(file: File) -> str:
    """What a file is to a scenario, if it is only a part of one."""
    role = role_of(kind_named(file.name.stem)[0])
    ending = file.name.suffix.lower()
    if ending == ".zip" or (ending in WORKBOOK_ENDINGS and role in ("", "scenario")):
        return ""
    return role or file.label


def saved_mapping(files: list[File]) -> tuple[TableMapping | None, list[File]]:
    """The mapping among uploaded files, if there is one, and the other files."""
    marked = [
        file
        for file in files
        if file.name.suffix.lower() == ".json" and VERSION_KEY.encode() in file.head(1_000)
    ]
    if len(marked) > 1:
        raise InputError(f"There are several mappings: {some(file.label for file in marked)}. Upload one.")
    mapping = TableMapping.from_json(marked[0].label, marked[0].content) if marked else None
    return mapping, [file for file in files if file not in marked]


def _arguments(typed: dict[str, Any], mapping: TableMapping) -> dict[str, Any]:
    values = {name: option_value(name, value) for name, value in typed.items()}
    values["mapping"] = mapping.as_dict() or None
    return {name: value for name, value in values.items() if value is not None}


def load_arguments(
    files: list[File], typed: dict[str, Any], mapping: TableMapping, report: Report
) -> dict[str, Any]:
    """How `load` reads the same scenario from the same files in the current folder."""
    if len(files) == 1:
        return {"source": files[0].label, **_arguments(typed, mapping)}
    used = {sheet.role: sheet.source for sheet in report.sheets if sheet.role}
    labels = {file.label for file in files}
    if used.keys() <= set(MAPPED_TABLES) and labels.issuperset(used.values()):
        kinds = {name: kind for name, kind in mapping.tables.items() if kind in ("memberships", "history")}
        if not kinds:
            return {**used, **_arguments(typed, TableMapping(columns=mapping.columns))}
    # In a folder only names count, so each table that was known by its columns is named.
    kinds = {
        table.source: table.kind.partition(" ")[0] for table in report.tables if table.source in used.values()
    }
    return {"source": ".", **_arguments(typed, TableMapping(kinds).but(mapping.tables, mapping.columns))}


def _people_alone(files: list[File], arguments: dict[str, Any], failed: Report) -> Report | None:
    """The tables, if a team size is all that they lack."""
    if "team_size" in arguments or any(sheet.role == "tasks" for sheet in failed.sheets):
        return None
    if not all(fault.cause.startswith("there is no table of") for fault in failed.faults):
        return None
    try:
        trial = read(files, **arguments, team_size=_TRIAL_TEAM_SIZE)
    except InputError:
        return None
    return None if trial.scenario is None else Report(sheets=trial.report.sheets, tables=trial.report.tables)


def read_upload(files: list[File], typed: dict[str, Any], mapping: TableMapping) -> Reading:
    """With no scenario and no fault, the upload waits for tasks or a team size."""
    report = Report()
    try:
        reading = read(files, **_arguments(typed, mapping))
        report = reading.report
        if reading.scenario is None and (people := _people_alone(files, _arguments(typed, mapping), report)):
            return Reading(None, people)
        if reading.scenario is not None:
            reading.scenario.batch  # noqa: B018 (too many valid pairs is a fault of the upload)
        return reading
    except InputError as error:
        report.fault("", explain(error))
        return Reading(None, report)
