"""A day's curves, one chart above another, with a cursor that can be dragged."""

from collections.abc import Callable, Mapping
from html import escape
from typing import NamedTuple

import bqplot
import ipywidgets as w
import numpy as np
import pandas as pd

from ...core.explaining.projection import round_length
from ..parts import theme
from ..parts.drawing.axes import fixed_scale, set_range, ticks_between
from ..parts.drawing.gestures import seekable
from ..parts.drawing.line_chart import LineChart, key, plot
from ..parts.fields import field_label
from ..parts.ui import html, set_class, styled
from .frames import DayFrame


class DayCurve(NamedTuple):
    column: str
    colour: str
    reading: str  # a format for its value at the current batch


_PANELS = {
    "Score of the batch": [
        DayCurve("true_score", theme.GREEN, "by the true q {:,.2f}"),
        DayCurve("score", theme.BLUE, "{:,.2f}"),
    ],
    "Tasks": [
        DayCurve("still_open", theme.MUTED, "{:,.0f} open"),
        DayCurve("staffed", theme.GREEN, "{:,.0f} staffed"),
        DayCurve("expired", theme.RED, "{:,.0f} expired"),
    ],
    "Wait until work starts": [DayCurve("waiting_time", theme.PURPLE, "{:,.3g}")],
    "Workers busy, %": [DayCurve("busy_percent", theme.BLUE, "{:.0f}%")],
    "Mean q in teams": [
        DayCurve("known", theme.GREEN, "q known {:.2f}"),
        DayCurve("random", theme.MUTED, "random {:.2f}"),
        DayCurve("recent_quality", theme.BLUE, "{:.2f}"),
    ],
}
_BASELINES = ("known", "random")


class DayCharts(w.VBox):
    """`on_seek` is called with the time that was clicked or dragged to."""

    def __init__(self, on_seek: Callable[[float], None]) -> None:
        self._table = pd.DataFrame()
        self._clock = fixed_scale()
        # The cursors stay at 0 on a scale that slides, so that one message moves them all.
        self._cursor_scale = fixed_scale()
        self._charts = {title: LineChart(self._clock, ticks=3) for title in _PANELS}
        self._captions = {
            title: w.HTML(field_label(title, ""), tooltip="Click or drag in a chart to go to a batch")
            for title in _PANELS
        }
        self._marks = {}
        parts = []
        for title, chart in self._charts.items():
            for curve in _PANELS[title]:
                dashes = "dashed" if curve.column in _BASELINES else "solid"
                self._marks[curve.column] = chart.add(
                    bqplot.Lines, curve.colour, stroke_width=1.6, line_style=dashes
                )
            scales = {"x": self._cursor_scale, "y": fixed_scale()}
            chart.add(bqplot.Lines, theme.INK, scales=scales, x=[0.0, 0.0], y=[0.0, 1.0], stroke_width=1)
            parts += [self._captions[title], seekable(chart.figure, self._clock, on_seek)]
        self._x_label = html("", "muted", "x-label")
        super().__init__([*parts, self._x_label])
        styled(self, "day-charts", "waiting")

    def draw(self, batches: pd.DataFrame, baselines: Mapping[str, pd.DataFrame], x_label: str) -> None:
        """With learning, `baselines` are the same day's batches with q "known" and with "random" teams."""
        self._x_label.value = escape(x_label)
        set_class(self, "waiting", False)
        table = batches.assign(
            busy_percent=100 * batches["busy_share"],
            recent_quality=_recent_quality(batches),
            still_open=batches["open_tasks"] - batches["staffed"],
        )
        self._table = table.assign(**{name: _recent_quality(other) for name, other in baselines.items()})
        times = table["time"].to_numpy()
        set_range(self._clock, times[0], times[-1] if len(times) > 1 else times[0] + 1)
        step = round_length((self._clock.max - self._clock.min) / 3)
        ticks = ticks_between(self._clock.min, self._clock.max, step)
        for title, chart in self._charts.items():
            chart.x_axis.tick_values = ticks
            values = self._table.reindex(columns=[curve.column for curve in _PANELS[title]])
            for name in values:
                plot(self._marks[name], times, values[name].to_numpy(float))
            chart.fit([values.to_numpy(float)])

    def point_at(self, frame: DayFrame) -> None:
        set_range(self._cursor_scale, self._clock.min - frame.time, self._clock.max - frame.time)
        # Tasks come and expire between batches too, and the words must count what the map shows.
        on_the_map = {"still_open": frame.waiting.sum(), "expired": frame.just_expired.sum()}
        row = self._table.iloc[frame.batch].to_dict() | on_the_map
        for title, panel in _PANELS.items():
            readings = " · ".join(
                key(curve.colour, curve.reading.format(row[curve.column]))
                for curve in panel
                if np.isfinite(row.get(curve.column, np.nan))
            )
            self._captions[title].value = field_label(title, readings or "–")


def _recent_quality(batches: pd.DataFrame) -> pd.Series:
    """A mean over the last eighth of the day, since one batch has too few teams to show a trend."""
    window = max(len(batches) // 8, 1)
    weighted = (batches["team_quality"] * batches["staffed"]).fillna(0).rolling(window, min_periods=1).sum()
    teams = batches["staffed"].rolling(window, min_periods=1).sum()
    return weighted / teams.where(teams > 0)
