"""Writing a scenario in the documented format, so that it loads back unchanged."""

import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

from ..core.cooperation import TABLE_COLUMNS, table_kind
from ..core.errors import InputError
from ..core.limits import MAX_UNPACKED_BYTES
from ..core.scenario import Scenario
from .files import PathLike, check_target, write_file, write_folder
from .manifest import TABLES, manifest_bytes
from .reading.containers import TABLE_ENDINGS, megabytes
from .spreadsheets import csv_bytes

_OPTIONAL_FILES = [f"{name}.csv" for name in (*TABLE_COLUMNS, "quality_edits")]
_MANIFEST = "scenario.json"


def save(scenario: Scenario, path: PathLike) -> Path:
    """Write a scenario, with its edits and settings, as a zip if the name ends in .zip, or else as a folder.

    It replaces a scenario that was saved there before, but never the files that this one was read from.
    """
    if not isinstance(scenario, Scenario):
        raise InputError(
            f"save takes a Scenario, not {type(scenario).__name__}. To write a result, use export."
        )
    target = check_destination(path, scenario.sources)
    if target.suffix.lower() == ".zip":
        return write_file(target, zipped(scenario), scenario.sources)
    return write_folder(target, _files(scenario), scenario.sources, stale=_OPTIONAL_FILES)


def check_destination(path: PathLike, inputs: tuple[Path, ...] = ()) -> Path:
    """Refuse a place where a scenario cannot or must not be saved."""
    target = Path(path).expanduser()
    if target.suffix.lower() == ".zip":
        return check_target(target, inputs)
    if target.suffix.lower() in (*TABLE_ENDINGS, ".json") and not target.is_dir():
        raise InputError(
            f"A scenario is several tables, so it is saved as a .zip or a folder, not as {target.name}."
        )
    names = ("workers.csv", "tasks.csv", *_OPTIONAL_FILES, _MANIFEST)
    there = [name for name in names if check_target(target / name, inputs).exists()]
    if there and not (_MANIFEST in there and b'"saved_columns"' in (target / _MANIFEST).read_bytes()):
        raise InputError(
            f"{target} holds a {there[0]} that was not saved by casc. Choose a new folder, or a .zip."
        )
    return target


def zipped(scenario: Scenario) -> bytes:
    return zip_bytes(_files(scenario))


def zip_bytes(files: Mapping[str, bytes]) -> bytes:
    """The same files always give the same bytes: the entries carry no date."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED, compresslevel=3)
    return content.getvalue()


def _files(scenario: Scenario) -> dict[str, bytes]:
    try:
        files = {_MANIFEST: manifest_bytes(scenario)}
        for name in TABLES:
            if (table := getattr(scenario, name)) is not None:
                files[f"{table_kind(table) if name == 'cooperation' else name}.csv"] = csv_bytes(table)
    except UnicodeEncodeError as error:
        raise InputError(
            f"The scenario holds {error.object[error.start]!r}, which is not valid text."
        ) from None
    if damaged := [name for name, content in files.items() if b"\0" in content]:
        raise InputError(
            f"A text in {damaged[0]} holds a NUL character, which a CSV file cannot keep. Remove it."
        )
    if (size := sum(map(len, files.values()))) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The scenario takes {megabytes(size)}, and only {megabytes(MAX_UNPACKED_BYTES)} can be loaded. "
            "Save a part of it."
        )
    return files
