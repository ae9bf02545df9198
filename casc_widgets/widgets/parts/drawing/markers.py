"""The layers of a figure. Each is one path however many shapes it holds, which keeps it quick."""

from collections.abc import Mapping, Sequence

import bqplot
import numpy as np

from ....base.compiled import Floats
from ....base.phrases import shortened
from .axes import set_points

NOWHERE = np.empty((0, 2))
DOT = np.array([(0, 0), (0.01, 0)])  # a round cap makes a disc as wide as the stroke

Scales = Mapping[str, bqplot.LinearScale]


class Layer:
    """Shapes of one style. Points are (n, 2) arrays in the drawing frame; sizes are in pixels."""

    def __init__(
        self, scales: Scales, colour: str, width: float, *, fill: str | None, opacity: float
    ) -> None:
        self.mark = bqplot.Lines(
            scales=scales,
            colors=[colour],
            stroke_width=width,
            opacities=[opacity],
            fill="inside" if fill else "none",
            fill_colors=[fill] if fill else [],
            enable_hover=False,
        )
        self.pixel = 1.0  # its length in the drawing frame
        self._sent = NOWHERE
        self._anchors: Floats = np.empty((0, 1, 2))
        self._offsets: Floats | None = None

    def clear(self) -> None:
        self.outlines(np.empty((0, 1, 2)))

    def outlines(self, shapes: Floats) -> None:
        """Polylines, of shape (n, corners, 2), such as `Projection.circles` gives."""
        self._set(shapes, None)

    def segments(self, starts: Floats, ends: Floats) -> None:
        self.outlines(np.stack((starts, ends), axis=1))

    def markers(self, points: Floats, shape: Floats, size: float = 1.0) -> None:
        """`shape` is the corners, such as `DOT`, and `size` its radius."""
        self._set(points[:, None], shape * size)

    def rescale(self) -> None:
        """Call after changing `pixel`."""
        if self._offsets is not None:
            self._send()

    def _set(self, anchors: Floats, offsets: Floats | None) -> None:
        self._anchors = anchors
        self._offsets = offsets
        self._send()

    def _send(self) -> None:
        shapes = self._anchors if self._offsets is None else self._anchors + self._offsets * self.pixel
        gaps = np.full((len(shapes), 1, 2), np.nan)
        path = np.concatenate((shapes, gaps), axis=1).reshape(-1, 2)[:-1]
        if not np.array_equal(path, self._sent, equal_nan=True):
            self._sent = path
            set_points(self.mark, *path.T)


class Captions:
    """Words beside points. A browser shows them as text, whatever they hold."""

    def __init__(
        self, scales: Scales, colour: str, size: int, *, above: int, bold: bool = False, align: str = "middle"
    ) -> None:
        self.mark = bqplot.Label(
            scales=scales,
            colors=[colour],
            default_size=size,
            font_weight="bold" if bold else "normal",
            align=align,
            y_offset=-above,
            enable_hover=False,
            text=np.array([], str),
        )
        self._sent: object = None

    def write(self, points: Floats, words: Sequence[str]) -> None:
        if (points.tolist(), list(words)) != self._sent:
            self._sent = (points.tolist(), list(words))
            with self.mark.hold_sync():
                self.mark.x, self.mark.y = points.T.copy()
                self.mark.text = np.array([shortened(word) for word in words], str)
