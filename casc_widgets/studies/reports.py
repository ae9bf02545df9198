"""The files that `casc simulate` and `casc experiment` write, by name."""

from pathlib import Path

import pandas as pd

from ..core.errors import InputError
from ..core.scenario import Scenario
from ..datasets.files import check_target, write_file, write_folder
from ..datasets.spreadsheets import csv_bytes, xlsx_bytes
from .paper.claims import claims
from .paper.design import FIGURES
from .simulation import Day
from .sweeps.parameters import PARAMETERS

# None is named like a scenario's table, so a day written into a scenario's folder leaves that as it was.
DAY_FILES = ("batches.csv", "outcomes.csv", "events.csv", "ratings.csv")
MAX_FIGURES = 24
_STEMS = [*(f"figure-{number}" for number in FIGURES), *(f"sweep-{at + 1}" for at in range(MAX_FIGURES))]
# What an earlier experiment may have left in a folder, and would no longer match the rows.
OPTIONAL_FILES = ("claims.csv", *(f"{stem}.{ending}" for stem in _STEMS for ending in ("png", "svg")))

_SUMMARISED = ["score", "upper", "tight_bound", "seconds", "cpu_seconds"]


def day_tables(day: Day) -> dict[str, pd.DataFrame]:
    tasks, history = day.tasks, day.history
    tables = {
        "batches": day.batches,
        "outcomes": tasks.assign(workers=tasks["workers"].map("; ".join)),
        "events": day.events,
    }
    if day.scenario.epoch is not None:
        epoch = day.scenario.epoch
        for name in ("batches", "events"):
            hours = pd.to_timedelta(tables[name]["time"], unit="h").dt.round("s")
            tables[name] = tables[name].assign(date_time=epoch + hours)
    return tables | ({"ratings": history} if tasks["rating"].notna().any() else {})


def check_day_target(path: Path, scenario: Scenario) -> None:
    if path.suffix.lower() == ".csv":
        raise InputError(
            f"A day is several tables, so {path} cannot hold it. Name a folder or an .xlsx file."
        )
    for target in [path] if _is_workbook(path) else [path / name for name in DAY_FILES]:
        check_target(target, scenario.sources)


def write_day(day: Day, path: Path) -> Path:
    tables, inputs = day_tables(day), day.scenario.sources
    if _is_workbook(path):
        return write_file(path, xlsx_bytes(tables), inputs)
    files = {f"{name}.csv": csv_bytes(table) for name, table in tables.items()}
    return write_folder(path, files, inputs, stale=DAY_FILES)


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    """A row for each point and solver, with the mean and standard deviation over its seeds."""
    point = list(rows.columns[: rows.columns.get_loc("seed")])
    groups = rows.groupby([*point, "solver"], sort=False)
    table = groups[[name for name in _SUMMARISED if name in rows.columns]].agg(["mean", "std"])
    table.columns = [f"{name}_{figure}" for name, figure in table.columns]
    return groups.size().to_frame("batches").join(table).reset_index()


def paper_files(rows: pd.DataFrame, data_name: str) -> dict[str, bytes]:
    files = _tables(rows)
    batches = rows.groupby(["figure", *FIGURES.values(), "solver"]).size()
    if batches.nunique() == 1:  # or the means would not compare
        files["claims.csv"] = csv_bytes(claims(rows))
    for number, part in rows.groupby("figure"):
        title = f"Figure {number}. {PARAMETERS[FIGURES[number]].label}: {data_name}"
        files |= _figure(f"figure-{number}", part, FIGURES[number], title)
    return files


def sweep_files(rows: pd.DataFrame, data_name: str) -> dict[str, bytes]:
    """The first parameter that varies is the x axis. There is a figure for each combination of the others."""
    files = _tables(rows)
    given = [name for name in rows.columns if name in PARAMETERS]
    varied = [name for name in given if rows[name].nunique() > 1] or given[:1]
    parts = rows.groupby(varied[1:], sort=False) if varied[1:] else [((), rows)]
    if not varied or len(parts) > MAX_FIGURES:
        return files
    for number, (values, part) in enumerate(parts, 1):
        held = "".join(f", {name} {value}" for name, value in zip(varied[1:], values, strict=True))
        title = f"{PARAMETERS[varied[0]].label}: {data_name}{held}"
        files |= _figure(f"sweep-{number}", part, varied[0], title)
    return files


def _is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def _tables(rows: pd.DataFrame) -> dict[str, bytes]:
    return {"rows.csv": csv_bytes(rows), "summary.csv": csv_bytes(summarise(rows))}


def _figure(stem: str, rows: pd.DataFrame, parameter: str, title: str) -> dict[str, bytes]:
    from .sweeps.figures import figure_files  # matplotlib is slow to import, and a day needs none of it

    return {f"{stem}.{ending}": content for ending, content in figure_files(rows, parameter, title).items()}
