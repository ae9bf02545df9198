"""A sweep's curves, with their spread and points that can be clicked."""

from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import NamedTuple

import bqplot
import ipywidgets as w
import numpy as np

from ...base.compiled import Floats
from ...studies.sweeps.curves import Curves
from ...studies.sweeps.parameters import tick_label
from ..parts import theme
from ..parts.drawing.axes import fixed_scale, set_points, set_range
from ..parts.drawing.line_chart import MARGIN, LineChart, plot
from ..parts.ui import html, styled

_HORIZONTAL_LETTERS = 28  # more would collide on the axis of a narrow chart
_APART = 0.07  # between solvers at one value, as their curves often coincide


class SeriesStyle(NamedTuple):
    colour: str
    marker: str  # bqplot's name for it
    glyph: str  # the same shape in a legend


_STYLES = {
    "rand": SeriesStyle(theme.MUTED, "cross", "✚"),
    "mflow": SeriesStyle(theme.PURPLE, "diamond", "◆"),
    "tpg": SeriesStyle(theme.ORANGE, "square", "■"),
    "gt": SeriesStyle(theme.BLUE, "circle", "●"),
    "gt-lub": SeriesStyle(theme.SKY, "triangle-up", "▲"),
    "gt-tsi": SeriesStyle(theme.GREEN, "triangle-down", "▼"),
    "gt-all": SeriesStyle(theme.INK, "diamond", "◆"),
    "best": SeriesStyle(theme.RED, "triangle-up", "▲"),
    "exact": SeriesStyle(theme.INK, "square", "■"),
}
_OTHER_STYLES = (
    SeriesStyle(theme.GREEN, "cross", "✚"),
    SeriesStyle(theme.RED, "circle", "●"),
    SeriesStyle(theme.PURPLE, "square", "■"),
)


def styles_of(solvers: Sequence[str]) -> dict[str, SeriesStyle]:
    others = [name for name in solvers if name not in _STYLES]
    return {
        name: _STYLES.get(name) or _OTHER_STYLES[others.index(name) % len(_OTHER_STYLES)] for name in solvers
    }


class _Series(NamedTuple):
    bars: bqplot.Lines
    line: bqplot.Lines
    points: bqplot.Scatter


class SweepChart(w.VBox):
    """`on_point(action, solver, position)` gets "hover" or "click", and the position of the value."""

    def __init__(self, on_point: Callable[[str, str, int], None], *, logarithmic: bool = False) -> None:
        self._on_point = on_point
        self._logarithmic = logarithmic
        self._chart = LineChart(fixed_scale(), logarithmic=logarithmic, ticks=8)
        self._bound = self._chart.add(bqplot.Lines, theme.INK, stroke_width=1.3, line_style="dashed")
        self._series: dict[str, _Series] = {}
        self._made: dict[tuple[str, SeriesStyle], _Series] = {}  # kept for later sweeps
        self._values: list[float | str] = []
        self._title = html()
        self._x_label = html("", "muted", "x-label")
        super().__init__([self._title, w.Box([self._chart.figure]), self._x_label])
        styled(self, "sweep-chart")

    def prepare(self, x_label: str, values: Sequence[float | str], styles: Mapping[str, SeriesStyle]) -> None:
        """Empty axes for a new sweep."""
        self._values = list(values)
        self._x_label.value = escape(x_label)
        chart = self._chart
        for mark in chart.figure.marks:
            plot(mark, np.empty(0), np.empty(0))
        set_range(chart.scales["x"], -0.35, len(values) - 0.65)
        labels = [tick_label(value) for value in values]
        slanted = sum(map(len, labels)) > _HORIZONTAL_LETTERS
        chart.figure.fig_margin = MARGIN | {"left": 52} | ({"bottom": 44} if slanted else {})
        with chart.x_axis.hold_sync():
            chart.x_axis.tick_rotate = -25 * slanted
            chart.x_axis.tick_style = {"text-anchor": "end" if slanted else "middle"}
            chart.x_axis.tick_values = np.arange(len(values), dtype=float)
            chart.x_axis.tick_labels = dict(enumerate(labels))
        for name, style in styles.items():
            if (name, style) not in self._made:
                self._made[name, style] = self._add_series(name, style)
        self._series = {name: self._made[name, style] for name, style in styles.items()}
        chart.fit([])

    def draw(self, title: str, curves: Curves, bound: Floats | None = None) -> None:
        self._title.value = f"<b>{escape(title)}</b>"
        means, spreads = (table.reindex(index=self._values, columns=list(self._series)) for table in curves)
        x = np.arange(len(self._values), dtype=float)
        bound = np.full(len(x), np.nan) if bound is None else bound
        drawn = [bound]
        for at, (name, series) in enumerate(self._series.items()):
            places = x + min(_APART, 0.35 / len(self._series)) * (at - (len(self._series) - 1) / 2)
            mean = means[name].to_numpy(float)
            spread = spreads[name].to_numpy(float)
            if self._logarithmic:
                mean = np.where(mean > 0, mean, np.nan)
            low = np.maximum(mean - spread, mean / 3) if self._logarithmic else mean - spread
            known = np.isfinite(mean)
            set_points(
                series.bars,
                np.repeat(places[known], 3)[:-1],
                np.column_stack((low, mean + spread, np.nan * mean))[known].ravel()[:-1],
            )
            plot(series.line, places, mean)
            plot(series.points, places, mean)
            drawn += [low, mean + spread]
        plot(self._bound, x, bound)
        self._chart.fit(drawn)

    def _add_series(self, name: str, style: SeriesStyle) -> _Series:
        bars = self._chart.add(bqplot.Lines, style.colour, stroke_width=1)
        line = self._chart.add(bqplot.Lines, style.colour, stroke_width=1.8)
        points = self._chart.add(bqplot.Scatter, style.colour, marker=style.marker, default_size=75)

        def handler(action: str) -> Callable[..., None]:
            return lambda _, event: self._on_point(action, name, round(event["data"]["x"]))

        points.on_hover(handler("hover"))
        points.on_element_click(handler("click"))
        return _Series(bars, line, points)
