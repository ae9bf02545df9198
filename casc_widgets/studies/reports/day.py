"""A simulated day as tables and files."""

from pathlib import Path

import pandas as pd

from ...base.errors import InputError
from ...core.scenario import Scenario
from ...datasets.files import check_target, write_file
from ...datasets.folders import Output, check_folder, write_folder
from ...datasets.results import DAY, is_named_result
from ...datasets.spreadsheets import csv_bytes, xlsx_bytes
from ..simulation import Day

_DAY = Output(DAY, ("batches.csv", "outcomes.csv", "events.csv", "ratings.csv", "unmet.csv"), is_named_result)


def day_tables(day: Day) -> dict[str, pd.DataFrame]:
    tasks = day.tasks
    tables = {
        "batches": day.batches,
        "outcomes": tasks.assign(workers=tasks["workers"].map("; ".join)),
        "events": day.events,
    }
    if len(unmet := day.unmet):
        tables["unmet"] = unmet
    if day.scenario.epoch is not None:
        for name in ("batches", "events"):
            hours = pd.to_timedelta(tables[name]["time"], unit="h").dt.round("s")
            tables[name] = tables[name].assign(date_time=day.scenario.epoch + hours)
    return tables | ({"ratings": day.history} if tasks["rating"].notna().any() else {})


def check_day_target(path: Path, scenario: Scenario, *, learn: bool, overwrite: bool) -> None:
    if path.suffix.lower() == ".csv":
        raise InputError(
            f"A day is several tables, so {path} cannot hold it. Name a folder or an .xlsx file."
        )
    if _is_workbook(path):
        check_target(path, scenario.sources)
    else:
        rules = scenario.plan_rules
        needed = {"ratings.csv": learn, "unmet.csv": rules.must_staff.any() or rules.must_place.any()}
        names = [name for name in _DAY.names if needed.get(name, True)]
        check_folder(path, _DAY, names, scenario.sources, overwrite=overwrite)


def write_day(day: Day, path: Path, *, overwrite: bool) -> Path:
    tables = day_tables(day)
    if _is_workbook(path):
        return write_file(path, xlsx_bytes(tables), day.scenario.sources)
    files = {f"{name}.csv": csv_bytes(table) for name, table in tables.items()}
    return write_folder(path, _DAY, files, day.scenario.sources, overwrite=overwrite)


def _is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"
