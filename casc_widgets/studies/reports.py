"""The files that `casc simulate` and `casc experiment` write, by name."""

import math
import struct
from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd

from ..base.errors import InputError
from ..core.scenario import Scenario
from ..datasets.files import check_target, write_file
from ..datasets.folders import Output, check_folder, write_folder
from ..datasets.results import DAY, is_named_result
from ..datasets.spreadsheets import csv_bytes, xlsx_bytes
from .paper.claims import claims
from .paper.design import FIGURES
from .simulation import Day
from .sweeps.parameters import PARAMETERS, Point

MAX_FIGURES = 24
_DAY = Output(DAY, ("batches.csv", "outcomes.csv", "events.csv", "ratings.csv"), is_named_result)
_FIRST_FIGURE_SIZES = [struct.pack(">II", width, 1050) for width in (2340, 3330)]  # as a PNG states them

Plot = tuple[str, pd.DataFrame, str, str]  # a figure's file stem, rows, parameter and title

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


def check_day_target(path: Path, scenario: Scenario, *, learn: bool, overwrite: bool) -> None:
    if path.suffix.lower() == ".csv":
        raise InputError(
            f"A day is several tables, so {path} cannot hold it. Name a folder or an .xlsx file."
        )
    if _is_workbook(path):
        check_target(path, scenario.sources)
    else:
        names = [name for name in _DAY.names if learn or name != "ratings.csv"]
        check_folder(path, _DAY, names, scenario.sources, overwrite=overwrite)


def write_day(day: Day, path: Path, *, overwrite: bool) -> Path:
    tables, inputs = day_tables(day), day.scenario.sources
    if _is_workbook(path):
        return write_file(path, xlsx_bytes(tables), inputs)
    files = {f"{name}.csv": csv_bytes(table) for name, table in tables.items()}
    return write_folder(path, _DAY, files, inputs, overwrite=overwrite)


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    """A row for each point and solver, with the mean and standard deviation over its seeds."""
    point = list(rows.columns[: rows.columns.get_loc("seed")])
    groups = rows.groupby([*point, "solver"], sort=False)
    table = groups[[name for name in _SUMMARISED if name in rows.columns]].agg(["mean", "std"])
    table.columns = [f"{name}_{figure}" for name, figure in table.columns]
    return groups.size().to_frame("batches").join(table).reset_index()


def experiment_names(points: Sequence[Point], figures: Sequence[int]) -> list[str]:
    """The files that an experiment may write, finished or not. `figures` are the paper's, if it is that."""
    if figures:
        stems = [f"figure-{number}" for number in dict.fromkeys(figures)]
        return ["rows.csv", "summary.csv", "claims.csv", *_figure_names(stems)]
    counts = [len({point[name] for point in points}) for name in points[0]]
    combinations = math.prod([count for count in counts if count > 1][1:])
    return ["rows.csv", "summary.csv", *_figure_names(_sweep_stems(min(combinations, MAX_FIGURES)))]


def experiment_tables(rows: pd.DataFrame) -> dict[str, bytes]:
    files = {"rows.csv": csv_bytes(rows), "summary.csv": csv_bytes(summarise(rows))}
    if "figure" in rows.columns:
        batches = rows.groupby(["figure", *FIGURES.values(), "solver"]).size()
        if batches.nunique() == 1:  # or the means would not compare
            files["claims.csv"] = csv_bytes(claims(rows))
    return files


def experiment_figures(
    rows: pd.DataFrame, data_name: str, progress: Callable[[float], None]
) -> dict[str, bytes]:
    from .sweeps.figures import figure_files  # matplotlib is slow to import, and a day needs none of it

    plots = (_paper_plots if "figure" in rows.columns else _sweep_plots)(rows, data_name)
    files = {}
    for done, (stem, part, parameter, title) in enumerate(plots, 1):
        for ending, content in figure_files(part, parameter, title).items():
            files[f"{stem}.{ending}"] = content
        progress(done / len(plots))
    return files


def _paper_plots(rows: pd.DataFrame, data_name: str) -> list[Plot]:
    plots = []
    for number, part in rows.groupby("figure"):
        title = f"Figure {number}. {PARAMETERS[FIGURES[number]].label}: {data_name}"
        plots.append((f"figure-{number}", part, FIGURES[number], title))
    return plots


def _sweep_plots(rows: pd.DataFrame, data_name: str) -> list[Plot]:
    """The first parameter that varies is the x axis. There is a figure for each combination of the others."""
    given = [name for name in rows.columns if name in PARAMETERS]
    varied = [name for name in given if rows[name].nunique() > 1] or given[:1]
    parts = rows.groupby(varied[1:], sort=False) if varied[1:] else [((), rows)]
    if not varied or len(parts) > MAX_FIGURES:
        return []
    plots = []
    for stem, (values, part) in zip(_sweep_stems(len(parts)), parts, strict=True):
        held = "".join(f", {name} {value}" for name, value in zip(varied[1:], values, strict=True))
        plots.append((stem, part, varied[0], f"{PARAMETERS[varied[0]].label}: {data_name}{held}"))
    return plots


def _sweep_stems(count: int) -> list[str]:
    return [f"sweep-{at + 1}" for at in range(count)]


def _figure_names(stems: list[str]) -> list[str]:
    return [f"{stem}.{ending}" for stem in stems for ending in ("png", "svg")]


def _is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def _is_from_experiment(path: Path) -> bool:
    if path.stem in ("rows", "summary"):
        return is_named_result(path)
    # The others have too little of their own to be known without one of those two beside them.
    if not any(is_named_result(path.with_name(name)) for name in ("rows.csv", "summary.csv")):
        return False
    if path.suffix == ".csv":
        return is_named_result(path)
    content = path.read_bytes()
    if path.suffix == ".png":
        return b"Matplotlib" in content and content[16:24] in _FIRST_FIGURE_SIZES
    return b"Matplotlib" in content and b"(a) Total cooperation score" in content


EXPERIMENT = Output(
    "experiment",
    (*experiment_names([], list(FIGURES)), *_figure_names(_sweep_stems(MAX_FIGURES))),
    _is_from_experiment,
)
