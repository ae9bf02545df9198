"""Writing a scenario in the documented format, so that it loads back unchanged."""

import csv
import io
import json
import zipfile
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from ..base.errors import InputError
from ..base.limits import MAX_UNPACKED_BYTES
from ..core.from_tables import contradictions
from ..core.scenario import Scenario
from ..tables.cleaning.assembly import without_unset_limits
from ..tables.formulas import guarded
from ..tables.reading.containers import TABLE_ENDINGS, megabytes
from ..tables.report import Report
from ..tables.rule_cells import rule_columns
from ..tables.schema import COLUMNS, COOPERATION_COLUMNS, PLACE_TABLES, SCENARIO_TABLES, table_kind
from .files import PathLike, check_target, write_file
from .folders import OVERWRITE, Output, check_folder, write_folder
from .manifest import manifest_bytes
from .spreadsheets import csv_bytes

_MANIFEST = "scenario.json"
_FILE_COLUMNS = {
    **{kind: COLUMNS[kind] for kind in (*PLACE_TABLES, *COOPERATION_COLUMNS)},
    "quality_edits": COLUMNS["cooperation"],
}


def save(scenario: Scenario, path: PathLike, *, overwrite: bool = False) -> Path:
    """Write a scenario with its edits and settings, so that `load` reads it back unchanged.

    It replaces a scenario that was saved there before, but never the files that this one was read from.

    Args:
        scenario: The scenario to write.
        path: A name that ends in .zip makes a zip. Any other name makes a folder.
        overwrite: In a folder, also replace tables that casc did not save, or that were changed since.

    Returns:
        The path of the zip or folder.

    Raises:
        InputError: Saving would replace an input or one of your own files, the name is that of a single
            table, or the scenario could not be loaded again.
        OSError: The files cannot be written. What was there before is then unchanged.

    Example:
        >>> import casc_widgets as casc
        >>> path = casc.save(casc.load("festival").replace(min_team=2), "monday.zip")
        >>> casc.load(path).min_team
        2
    """
    if not isinstance(scenario, Scenario):
        raise InputError(
            f"save takes a Scenario, not {type(scenario).__name__}. To write a result, use export."
        )
    target = check_destination(path, scenario.sources, overwrite=overwrite, remedy="overwrite=True")
    if target.suffix.lower() == ".zip":
        return write_file(target, zipped(scenario), scenario.sources)
    # A table that stayed would be read as a part of this scenario.
    return write_folder(
        target, SAVED, _files(scenario), scenario.sources, overwrite=overwrite, remove=SAVED.names
    )


def check_destination(
    path: PathLike, inputs: tuple[Path, ...] = (), *, overwrite: bool = False, remedy: str = OVERWRITE
) -> Path:
    """Refuse a place where a scenario cannot or must not be saved."""
    target = Path(path).expanduser()
    if target.suffix.lower() == ".zip":
        return check_target(target, inputs)
    if target.suffix.lower() in (*TABLE_ENDINGS, ".json") and not target.is_dir():
        raise InputError(
            f"A scenario is several tables, so it is saved as a .zip or a folder, not as {target.name}."
        )
    return check_folder(target, SAVED, SAVED.names, inputs, overwrite=overwrite, remedy=remedy)


def _was_saved(path: Path) -> bool:
    """Whether the manifest is one of ours, and lists this table with the columns that it has."""
    try:
        saved = json.loads(path.with_name(_MANIFEST).read_bytes())["saved_columns"]
        if path.name == _MANIFEST:
            return True
        extras = set(map(guarded, saved["cooperation" if path.stem in COOPERATION_COLUMNS else path.stem]))
        with path.open(encoding="utf-8-sig", newline="") as file:
            header = set(next(csv.reader(file), ()))
    except (OSError, ValueError, KeyError, TypeError, RecursionError, csv.Error):
        return False
    if (
        path.stem in COOPERATION_COLUMNS
        and sum(path.with_stem(name).exists() for name in COOPERATION_COLUMNS) > 1
    ):
        return False  # Only one of them was saved, and nothing says which.
    optional = {
        spec.name for specs in COLUMNS.values() for spec in specs if spec.is_limit or not spec.is_always_there
    }
    return header - optional == {*(spec.name for spec in _FILE_COLUMNS[path.stem]), *extras} - optional


SAVED = Output("scenario", (*(f"{name}.csv" for name in _FILE_COLUMNS), _MANIFEST), _was_saved)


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


def _as_typed(scenario: Scenario, kind: str) -> pd.DataFrame:
    """The workers or the tasks, as a user would write them."""
    table = getattr(scenario, kind)
    rules = rule_columns(kind, table, scenario.unused_columns)
    musts = {
        name: cells.map({True: "yes", False: ""}) for name, cells in rules.items() if cells.dtype.kind == "b"
    }
    return without_unset_limits(kind, table).assign(**musts)


def _files(scenario: Scenario) -> dict[str, bytes]:
    if faults := contradictions(scenario):
        raise InputError(
            f"The scenario could not be loaded again, so it is not saved. {Report(faults).error()}"
        )
    try:
        files = {_MANIFEST: manifest_bytes(scenario)}
        for name in SCENARIO_TABLES:
            if (table := getattr(scenario, name)) is not None:
                table = _as_typed(scenario, name) if name in PLACE_TABLES else table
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
