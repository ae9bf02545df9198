"""The layers of a map. Each is one path however many shapes it holds, which keeps large maps quick."""

from collections.abc import Callable, Mapping, Sequence

import bqplot
import numpy as np

from ....base.compiled import Flags, Floats
from ....base.phrases import shortened
from .axes import set_points

NOWHERE = np.empty((0, 2))
TRIANGLE = np.array([(0, 1.15), (1, -0.65), (-1, -0.65), (0, 1.15)])
CROSS = np.array([(-1, -1), (1, 1), (0, 0), (-1, 1), (1, -1)])
_TURN = np.linspace(0, 2 * np.pi, 21)
RING = np.column_stack((np.cos(_TURN), np.sin(_TURN)))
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

    def arrows(self, starts: Floats, ends: Floats, short_by: float = 11.0) -> None:
        along = ends - starts
        along = along / np.maximum(np.hypot(*along.T), 1e-300)[:, None]
        tip = -short_by * along
        across = along[:, ::-1] * (-4.5, 4.5)
        back = tip - 9 * along
        offsets = np.stack((0 * tip, tip, back + across, tip, back - across), axis=1)
        self._set(np.stack((starts, ends, ends, ends, ends), axis=1), offsets)

    def markers(self, points: Floats, shape: Floats, size: float = 1.0) -> None:
        """`shape` is `TRIANGLE`, `RING`, `CROSS` or `DOT`, and `size` its radius."""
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


class Bands:
    """A layer in vertical bands, so that a move on a large map sends and repaints only its own part."""

    def __init__(self, layers: Sequence[Layer], cuts: Callable[[], Floats]) -> None:
        self.layers = layers
        self._cuts = cuts

    def segments(self, starts: Floats, ends: Floats) -> None:
        for layer, chosen in self._split(starts):
            layer.segments(starts[chosen], ends[chosen])

    def markers(self, points: Floats, shape: Floats, size: float = 1.0) -> None:
        for layer, chosen in self._split(points):
            layer.markers(points[chosen], shape, size)

    def _split(self, points: Floats) -> list[tuple[Layer, Flags]]:
        band = np.searchsorted(self._cuts(), points[:, 0])
        return [(layer, band == at) for at, layer in enumerate(self.layers)]


class Captions:
    """Words beside points. A browser shows them as text, whatever they hold."""

    def __init__(self, scales: Scales, colour: str, size: int, *, above: int, bold: bool = False) -> None:
        self.mark = bqplot.Label(
            scales=scales,
            colors=[colour],
            default_size=size,
            font_weight="bold" if bold else "normal",
            align="middle",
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
