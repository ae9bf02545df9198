"""The map and the potential chart, at a size for a paper."""

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ...core.result import Result
from ..run_map import method_name, net_scores
from .canvas import figure_bytes, one_line, paper_style, wrap
from .map_legend import add_legend
from .map_plot import MapPlot
from .potential_plot import plot_potential


def map_bytes(result: Result, step: int, file_format: str) -> bytes:
    last = len(result.trace)
    with paper_style():
        figure = Figure(figsize=(5.2, 5.2))
        FigureCanvasAgg(figure)  # measures the legend
        axes = figure.subplots()
        plot = MapPlot(axes, result, inches=4.6, pixels=520)
        plot.show(step, with_move=step < last)
        when = "" if step == last else f", step {step:,} of {last:,}"
        wrap(axes.set_title(f"{heading(result)}{when}: {result.score_name} {net_scores(result)[step]:,.2f}"))
        legend_height = add_legend(figure, plot.drawn, plot.legend, left=0.02) + 0.05
        figure.set_figheight(5.55 + legend_height)
        share = legend_height / figure.get_figheight()
        figure.set_layout_engine("constrained", rect=(0, share, 1, 1 - share))
        figure.draw_without_rendering()
        plot.add_lasting_names()
        plot.add_names_of_step()
        return figure_bytes(figure, file_format)


def potential_bytes(result: Result, file_format: str) -> bytes:
    with paper_style():
        figure = Figure(figsize=(5.2, 3.2), layout="constrained")
        axes = figure.subplots()
        plot_potential(axes, result)
        wrap(axes.set_title(f"{heading(result)}: {result.score_name} {result.net_score:,.2f}", pad=16))
        return figure_bytes(figure, file_format)


def heading(result: Result) -> str:
    lines = (one_line(result.scenario.title, 60), one_line(method_name(result), 44))
    return "\n".join(filter(None, lines))
