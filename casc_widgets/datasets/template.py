"""A small scenario to type over, with a note on each column."""

import json
from pathlib import Path

import pandas as pd

from ..base.errors import InputError
from ..tables.schema import COLUMNS, PLANAR, ColumnSpec
from .files import PathLike, write_file
from .folders import OVERWRITE
from .manifest import FORMAT_VERSION
from .saving import zip_bytes
from .spreadsheets import csv_bytes, xlsx_bytes

_MORNING = "2026-05-04 08:00"
_EXAMPLES = {
    "workers": (
        ("id", "name", "lat", "lon", "speed", "radius", "arrival"),
        ("w1", "Ana", 52.5200, 13.4050, 15, 5, _MORNING),
        ("w2", "Ben", 52.5163, 13.3777, 15, 5, _MORNING),
        ("w3", "Chloe", 52.5076, 13.3904, 12, 4, _MORNING),
        ("w4", "Dev", 52.5314, 13.3847, 20, 6, _MORNING),
        ("w5", "Emi", 52.4990, 13.4180, 15, 5, _MORNING),
        ("w6", "Farid", 52.5128, 13.4392, 12, 4, _MORNING),
        ("w7", "Greta", 52.5290, 13.4125, 5, 3, _MORNING),
    ),
    "tasks": (
        ("id", "name", "lat", "lon", "deadline", "capacity", "created", "duration"),
        ("t1", "Build the stage", 52.5186, 13.3950, "2026-05-04 09:00", 4, _MORNING, 2),
        ("t2", "Move the office", 52.5110, 13.4200, "2026-05-04 09:30", 3, _MORNING, 1.5),
    ),
    "cooperation": (
        ("worker_a", "worker_b", "quality"),
        ("w1", "w2", 0.9),
        ("w1", "w4", 0.8),
        ("w2", "w4", 0.7),
        ("w3", "w5", 0.9),
        ("w5", "w6", 0.8),
        ("w1", "w6", 0.1),
    ),
}
_SETTINGS = (
    ("setting", "value"),
    ("format_version", FORMAT_VERSION),
    ("min_team", 3),
    ("omega", 0.5),
    ("travel_cost", 0),
    ("staff_all", False),
    ("place_all", False),
)
_SETTING_NOTES = (
    ("scenario", "min_team", "The smallest team that can do a task."),
    ("scenario", "omega", "The quality of a pair that is not listed."),
    ("scenario", "travel_cost", "The score given up for each km that each worker travels, such as 0.03."),
    ("scenario", "staff_all", "TRUE if every task must get a team."),
    ("scenario", "place_all", "TRUE if every worker must be in a team."),
)


def template_workbook() -> bytes:
    return xlsx_bytes({**_tables(), "scenario": _frame(_SETTINGS), "read me": _notes()})


def template_zip() -> bytes:
    files = {f"{name}.csv": csv_bytes(table) for name, table in {**_tables(), "read me": _notes()}.items()}
    return zip_bytes(files | {"scenario.json": json.dumps(dict(_SETTINGS[1:]), indent=2).encode()})


def write_template(path: PathLike, *, overwrite: bool = False) -> Path:
    """Without `overwrite` it replaces no file, since that may be a template that someone has filled in."""
    target = Path(path).expanduser()
    makers = {".xlsx": template_workbook, ".zip": template_zip}
    if target.suffix.lower() not in makers:
        raise InputError(f"The template is an .xlsx workbook or a .zip of CSV files, not {target.name}.")
    if target.exists() and not overwrite:
        raise InputError(f"{target} exists already. Choose another name, or add {OVERWRITE} to replace it.")
    return write_file(target, makers[target.suffix.lower()]())


def _tables() -> dict[str, pd.DataFrame]:
    """A column that has no examples holds its default, or is empty."""
    tables = {}
    for kind, rows in _EXAMPLES.items():
        examples = _frame(rows)
        specs = [spec for spec in COLUMNS[kind] if spec.name not in PLANAR]
        tables[kind] = pd.DataFrame({spec.name: examples.get(spec.name, spec.default) for spec in specs})
    return tables


def _notes() -> pd.DataFrame:
    """A row for each column. Workers and tasks share a row where their notes are the same."""
    tables: dict[tuple[str, str], list[str]] = {}
    for kind, specs in COLUMNS.items():
        table = kind if kind in _EXAMPLES else f"{kind} (instead of cooperation)"
        for spec in specs:
            tables.setdefault((spec.name, _optional(spec) + spec.help), []).append(table)
    rows = [(", ".join(names), column, note) for (column, note), names in tables.items()]
    return _frame((("table", "column", "what to put there"), *rows, *_SETTING_NOTES))


def _optional(spec: ColumnSpec) -> str:
    if spec.is_limit:
        return "Leave it empty for no limit. "
    return "An optional rule. " if spec.is_rule else "Optional. " * (not spec.required)


def _frame(rows: tuple[tuple[object, ...], ...]) -> pd.DataFrame:
    return pd.DataFrame(rows[1:], columns=rows[0], dtype=object)
