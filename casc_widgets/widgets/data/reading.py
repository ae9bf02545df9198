"""From uploaded files to a scenario. Nothing here knows of widgets."""

from typing import Any

from ...base.errors import InputError
from ...datasets.loading import Reading, read
from ...tables.reading.containers import WORKBOOK_ENDINGS, File
from ...tables.reading.roles import kind_named, role_of
from ...tables.report import Report
from ..session.jobs import explain
from .options import option_value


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


def read_upload(files: list[File], typed: dict[str, Any]) -> Reading:
    report = Report()
    try:
        reading = read(files, **{name: option_value(name, value) for name, value in typed.items()})
        report = reading.report
        if reading.scenario is not None:
            reading.scenario.batch  # noqa: B018 (too many valid pairs is a fault of the upload)
        return reading
    except InputError as error:
        report.fault("", explain(error))
        return Reading(None, report)
