"""The map and the potential chart, at a size for a paper."""

import re

from matplotlib.figure import Figure

from ...core.result import Result
from .canvas import figure_bytes, one_line, paper_style, wrap
from .map_plot import MapPlot
from .potential_plot import plot_potential


def map_bytes(result: Result, step: int, file_format: str) -> bytes:
    last = len(result.trace)
    with paper_style():
        figure = Figure(figsize=(5.2, 5.8), layout="constrained")
        axes = figure.subplots()
        plot = MapPlot(axes, result)
        plot.show(step, with_move=step < last)
        when = "" if step == last else f", step {step:,} of {last:,}"
        wrap(axes.set_title(f"{heading(result)}{when}: score {result.trace.potential[step]:,.2f}"))
        if keys := plot.legend_keys():
            figure.legend(handles=keys, loc="outside lower center", ncols=3, columnspacing=1.2)
        figure.draw_without_rendering()
        plot.add_names()
        return figure_bytes(figure, file_format)


def potential_bytes(result: Result, file_format: str) -> bytes:
    with paper_style():
        figure = Figure(figsize=(5.2, 3.2), layout="constrained")
        axes = figure.subplots()
        plot_potential(axes, result)
        wrap(axes.set_title(f"{heading(result)}: score {result.score:,.2f}", pad=16))
        return figure_bytes(figure, file_format)


def heading(result: Result) -> str:
    solver = one_line(result.solver, 24)
    title = one_line(result.scenario.title, 60)
    if re.fullmatch("rand|mflow|tpg|gt(-lub|-tsi|-all)?", solver):  # as the paper writes them
        solver = solver.upper().replace("-", "+")
    elif solver in ("best", "exact"):
        solver = solver.title()
    if result.settings.get("start") == "random" and result.trace.round_records:
        solver += " from a random start"
    return f"{title}\n{solver}" if title else solver
