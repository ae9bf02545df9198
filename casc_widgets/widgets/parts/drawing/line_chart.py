"""A small chart of a few curves, for the Day and Experiments tabs."""

from collections.abc import Sequence
from html import escape
from typing import Any

import bqplot
import numpy as np

from ....base.compiled import Floats
from ....core.explaining.projection import round_length
from .axes import set_points, set_range

MARGIN = {"top": 8, "bottom": 22, "left": 44, "right": 14}
_LOG_TICKS = np.outer(10.0 ** np.arange(-6, 12), (1, 3)).ravel()


class LineChart:
    """Axes whose y range fits the data, with round ticks. Marks are made once, by `add`."""

    def __init__(self, x_scale: bqplot.Scale, *, logarithmic: bool = False, ticks: int = 3) -> None:
        self._logarithmic = logarithmic
        self._ticks = ticks
        y_scale = bqplot.LogScale if logarithmic else bqplot.LinearScale
        self.scales = {"x": x_scale, "y": y_scale(min=1, max=10, allow_padding=False)}
        self.x_axis = bqplot.Axis(scale=x_scale, grid_lines="none", tick_format=",.6~r")
        self.y_axis = bqplot.Axis(scale=self.scales["y"], side="left", tick_format=",.6~r")
        self.figure = bqplot.Figure(
            axes=[self.x_axis, self.y_axis],
            fig_margin=MARGIN,
            padding_y=0,
            display_toolbar=False,
            min_aspect_ratio=0.01,
            max_aspect_ratio=100,
        )

    def add(self, kind: type[bqplot.Mark], colour: str, **style: Any) -> Any:
        mark = kind(**{"scales": self.scales, "colors": [colour], "apply_clip": False} | style)
        self.figure.marks = [*self.figure.marks, mark]
        return mark

    def fit(self, values: Sequence[Floats]) -> None:
        """A linear axis includes 0. Empty and flat data still get a range, as bqplot needs one."""
        known = np.concatenate([np.empty(0), *(part.ravel() for part in values)])
        known = known[np.isfinite(known) & ((known >= _LOG_TICKS[0]) | (not self._logarithmic))]
        if self._logarithmic:
            low, high = (known.min(), known.max()) if len(known) else (1, 9)
            ticks = _LOG_TICKS[
                np.searchsorted(_LOG_TICKS, low, "right") - 1 : np.searchsorted(_LOG_TICKS, high, "right") + 1
            ]
        else:
            low = known.min(initial=0)
            high = known.max(initial=0)
            high = high if high - low > 1e-9 else 1.0
            step = round_length(2 * (high - low) / self._ticks)
            ticks = step * np.arange(np.floor(low / step + 1e-9), np.ceil(high / step - 1e-9) + 1)
        set_range(self.scales["y"], ticks[0], ticks[-1])
        self.y_axis.tick_values = ticks


def plot(mark: bqplot.Mark, x: Floats, y: Floats) -> None:
    """Draw the points that have a value. A NaN at either end of a line would log an error in the browser."""
    known = np.isfinite(y)
    set_points(mark, x[known], y[known])


def key(colour: str, words: str) -> str:
    """Markup for words in a curve's colour."""
    return f'<span style="color:{colour}">{escape(words)}</span>'
