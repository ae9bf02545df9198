"""A sweep as a figure for a paper: score, gain over TPG, and time."""

from collections.abc import Iterable
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from ...exports.figures.canvas import figure_bytes, one_line, paper_style, wrap
from .curves import BOUND_LABELS, Curves, bound_curves, curves, gain_curves, score_column, solver_label
from .parameters import PARAMETERS, tick_label

# Okabe and Ito's colours. The GT variants often coincide, so they differ by marker and stand a little apart.
_STYLES = {
    "rand": ("#999999", "x"),
    "mflow": ("#CC79A7", "+"),
    "tpg": ("#E69F00", "s"),
    "gt": ("#0072B2", "o"),
    "gt-lub": ("#56B4E9", "^"),
    "gt-tsi": ("#009E73", "v"),
    "gt-all": ("#332288", "D"),
    "best": ("#D55E00", "*"),
    "exact": ("#000000", "P"),
}
_OTHER_STYLES = (("#882255", "p"), ("#999933", "h"), ("#44AA99", "<"), ("#AA4499", ">"))
_BOUND_LINES = {"upper": "--", "tight_bound": ":"}
_BASELINES = ["rand", "mflow"]


def figure_files(
    rows: pd.DataFrame, parameter: str, title: str, formats: Iterable[str] = ("png", "svg")
) -> dict[str, bytes]:
    """The figure in each format. `rows` must differ in no other parameter."""
    with paper_style():
        figure = _draw(rows, parameter, title)
        figure.draw_without_rendering()
        figure.set_layout_engine("none")  # laid out once, not again for each format
        return {file_format: figure_bytes(figure, file_format) for file_format in formats}


def _draw(rows: pd.DataFrame, parameter: str, title: str) -> Figure:
    solvers = list(rows["solver"].unique())
    spare = cycle(_OTHER_STYLES)
    styles = {name: _STYLES.get(name) or next(spare) for name in solvers}
    score = score_column(rows)
    panels = {"Total cooperation score" if score == "score" else "Net score": curves(rows, parameter, score)}
    if "unmet" in rows.columns and rows["unmet"].any():  # Meeting a must can lower the score.
        panels["Unmet musts"] = curves(rows, parameter, "unmet")
    if "tpg" in solvers and set(solvers) - {"tpg", *_BASELINES}:
        close = rows[~rows["solver"].isin(_BASELINES)]
        panels["Score above TPG's, %"] = gain_curves(close, parameter, "tpg")
    timed = rows.assign(milliseconds=1000 * rows["cpu_seconds"])
    panels["CPU time, ms"] = curves(timed, parameter, "milliseconds")

    figure = Figure(figsize=(3.3 * len(panels) + 1.2, 3.5), layout="constrained")
    axes = figure.subplots(1, len(panels))
    if timed["milliseconds"].any():  # a coarse clock can read 0 for every run
        axes[-1].set_yscale("log")
        axes[-1].yaxis.set_major_formatter(FuncFormatter(lambda value, _: tick_label(value)))
        axes[-1].yaxis.set_minor_formatter(NullFormatter())
    for letter, plot, (name, panel) in zip("abc", axes, panels.items(), strict=False):
        _plot(plot, panel, styles)
        plot.set(title=f"({letter}) {name}", xlabel=PARAMETERS[parameter].label)
    bounds = bound_curves(rows, parameter)
    for name in bounds.mean:
        _error_bars(axes[0], bounds, name, 0, color="black", linestyle=_BOUND_LINES[name])
    axes[0].set_ylim(bottom=min(rows[score].min(), 0))
    low, high = axes[-1].get_ylim()
    axes[-1].set_ylim(min(low, high / 12), high)  # a span of ten always holds a labelled tick
    # Without these labels, matplotlib would leave out a curve whose name starts with an underscore.
    labels = [one_line(solver_label(name), 24) for name in solvers]
    labels += [BOUND_LABELS[name] for name in bounds.mean]
    figure.legend(axes[0].containers[::-1], labels[::-1], loc="outside right center")
    wrap(figure.suptitle(one_line(title, 200), x=0.005, ha="left", fontsize=10, fontweight="bold"))
    counts = rows.groupby([parameter, "solver"]).size()  # they differ if the sweep was stopped
    batches = " to ".join(map(str, sorted({counts.min(), counts.max()})))
    note = f"Mean of {batches} batches, with bars of one standard deviation."
    note = "One batch for each point." if batches == "1" else note
    figure.supxlabel(note, x=0.005, ha="left", fontsize=8, color="#555555")
    return figure


def _plot(plot: Axes, panel: Curves, styles: dict[str, tuple[str, str]]) -> None:
    shifts = (np.arange(len(styles)) - (len(styles) - 1) / 2) * 0.03
    for shift, (name, (colour, marker)) in zip(shifts, styles.items(), strict=True):
        if name in panel.mean:
            size = 7 if marker == "*" else 4
            _error_bars(plot, panel, name, shift, color=colour, marker=marker, markersize=size)
    labels = [tick_label(value) for value in panel.mean.index]
    crowded = sum(map(len, labels)) > 32
    plot.set_xticks(range(len(labels)), labels, rotation=25 * crowded, fontsize=8)
    plot.grid(axis="y", color="#e6e6e6", linewidth=0.5)


def _error_bars(plot: Axes, panel: Curves, name: str, shift: float, **look: Any) -> None:
    places = np.arange(len(panel.mean)) + shift
    mean = panel.mean[name]
    spread = panel.spread[name]
    below = np.minimum(spread, 0.9 * mean) if plot.get_yscale() == "log" else spread  # such an axis has no 0
    plot.errorbar(places, mean, [below, spread], linewidth=1.1, elinewidth=0.7, **look)
