"""The tables and figures of an experiment, as files."""

import math
import struct
from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd

from ...datasets.folders import Output
from ...datasets.results import is_named_result
from ...datasets.spreadsheets import csv_bytes
from ..paper.claims import claims
from ..paper.design import FIGURES
from ..sweeps.parameters import PARAMETERS, Point

MAX_FIGURES = 24
# The width and height of the figures that version 0.1.0 wrote, as they appear in the header of a PNG.
_OLD_FIGURE_SIZES = [struct.pack(">II", width, 1050) for width in (2340, 3330)]

Plot = tuple[str, pd.DataFrame, str, str]  # a figure's file stem, rows, parameter and title

_SUMMARISED = ["score", "upper", "net_score", "unmet", "tight_bound", "seconds", "cpu_seconds"]


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    """A row for each point and solver, with the mean and standard deviation over its seeds."""
    point = list(rows.columns[: rows.columns.get_loc("seed")])
    groups = rows.groupby([*point, "solver"], sort=False)
    table = groups[[name for name in _SUMMARISED if name in rows.columns]].agg(["mean", "std"])
    table.columns = [f"{name}_{figure}" for name, figure in table.columns]
    return groups.size().to_frame("batches").join(table).reset_index()


def experiment_names(points: Sequence[Point], figures: Sequence[int]) -> list[str]:
    """The files that an experiment may write, finished or not. `figures` is empty for a sweep."""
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
        if batches.nunique() == 1:  # Means over different seeds cannot be compared.
            files["claims.csv"] = csv_bytes(claims(rows))
    return files


def experiment_figures(
    rows: pd.DataFrame, data_name: str, progress: Callable[[float], None]
) -> dict[str, bytes]:
    from ..sweeps.figures import figure_files  # matplotlib is slow to import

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


def _is_from_experiment(path: Path) -> bool:
    if path.stem in ("rows", "summary"):
        return is_named_result(path)
    # The other files cannot be recognised unless one of those two is beside them.
    if not any(is_named_result(path.with_name(name)) for name in ("rows.csv", "summary.csv")):
        return False
    if path.suffix == ".csv":
        return is_named_result(path)
    content = path.read_bytes()
    if path.suffix == ".png":
        return b"Matplotlib" in content and content[16:24] in _OLD_FIGURE_SIZES
    return b"Matplotlib" in content and b"(a) Total cooperation score" in content


EXPERIMENT = Output(
    "experiment",
    (*experiment_names([], list(FIGURES)), *_figure_names(_sweep_stems(MAX_FIGURES))),
    _is_from_experiment,
)
