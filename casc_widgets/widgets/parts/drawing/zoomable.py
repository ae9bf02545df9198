"""A figure that fills its box, and can be zoomed and panned."""

import threading
from collections.abc import Callable

import bqplot
import ipywidgets as w
import numpy as np
from traitlets import Bool, HasTraits, Tuple

from ....base.compiled import Flags, Floats
from ..ui import row, styled
from .axes import fixed_scale, set_range
from .gestures import Gesture, Pixels, Surface
from .markers import Layer

_MARGIN = 48.0  # pixels around what is fitted, at most
_SIDE_MARGIN = 60.0  # wider, so that the zoom buttons hide nobody
_ZOOM_STEP = 1.6


class Viewport(HasTraits):
    """The part of the drawing frame that is visible. Canvases that share one zoom and pan together."""

    box = Tuple((0.5, 0.5, 1.0, 1.0))  # the centre, and the width and height that must fit
    streets = Bool(False)  # whether a street map is asked for

    def __init__(self, lock: "threading.RLock | None" = None) -> None:
        super().__init__()
        self.lock = lock or threading.RLock()  # a job's thread and the pointer's both draw


class ZoomableFigure(w.VBox):
    """A subclass draws in `_repaint`, and says in `_extent` what Fit must show.

    Attributes:
        pixel: The length of a pixel in the drawing frame.
    """

    def __init__(self, viewport: Viewport | None, *overlays: w.Widget) -> None:
        self.viewport = viewport or Viewport()
        self.pixel = 1.0
        self._fitted = self.viewport.box
        self._scales = {axis: fixed_scale() for axis in "xy"}
        self._layers: list[Layer] = []
        self.figure = bqplot.Figure(
            fig_margin=dict.fromkeys(("top", "bottom", "left", "right"), 0),
            min_aspect_ratio=1,
            max_aspect_ratio=1,
            padding_y=0,
            display_toolbar=False,
        )
        self._surface = styled(Surface(self.figure, self._receive, takes_wheel=True), "canvas")
        self._corner = self._zoom_buttons()
        super().__init__([self._surface, *overlays, self._corner])
        styled(self, "map").add_class("casc")
        self.viewport.observe(lambda _: self._rescale(), ["box", "streets"])

    def layer(
        self, colour: str, width: float = 1.5, *, fill: str | None = None, opacity: float = 1.0
    ) -> Layer:
        """A new layer under the workers and tasks. Make each once, before the map is shown."""
        layer = Layer(self._scales, colour, width, fill=fill, opacity=opacity)
        layer.pixel = self.pixel
        self._layers.append(layer)
        self.figure.marks = [*self.figure.marks, layer.mark]
        return layer

    def fit(self) -> None:
        self._fitted = box_around(self._extent())
        self._move_to(self._fitted)

    def zoom(self, factor: float, towards: Pixels = (0.0, 0.0)) -> None:
        x, y, width, height = self.viewport.box
        magnified = self._fitted[2] / width
        factor = float(np.clip(magnified * factor, 0.2, 2000) / magnified)
        shift = np.array(towards) * self.pixel * (1 - 1 / factor)
        self._move_to((x + shift[0], y + shift[1], width / factor, height / factor))

    def reveal(self, point: Floats) -> None:
        """Bring a point into view, if it is not."""
        if not self._in_view(point[None])[0]:
            self._move_to((*point.tolist(), *self.viewport.box[2:]))

    def _extent(self) -> Floats:
        raise NotImplementedError

    def _repaint(self) -> None:
        raise NotImplementedError

    def _zoom_buttons(self) -> w.HBox:
        def button(icon: str, tooltip: str, action: Callable[[], None]) -> w.Button:
            made = styled(w.Button(icon=icon, tooltip=tooltip), "icon")
            made.on_click(lambda _: action())
            return made

        buttons = [
            button("plus", "Zoom in", lambda: self.zoom(_ZOOM_STEP)),
            button("minus", "Zoom out", lambda: self.zoom(1 / _ZOOM_STEP)),
            button("expand", "Fit everything", self.fit),
        ]
        return row(buttons, "zoom")

    @property
    def _size(self) -> Pixels:
        return self._surface.size or (600.0, 600.0)

    def _in_view(self, points: Floats) -> Flags:
        return (np.abs(points - self.viewport.box[:2]) <= np.array(self._size) / 2 * self.pixel).all(axis=1)

    def _point_at(self, at: Pixels) -> Floats:
        return np.array(self.viewport.box[:2]) + np.array(at) * self.pixel

    def _move_to(self, box: tuple[float, ...]) -> None:
        if box == self.viewport.box:
            self._rescale()
        self.viewport.box = box

    def _rescale(self) -> None:
        """One pixel is the same length on both axes, so circles are round."""
        with self.viewport.lock:
            box = self.viewport.box
            size = np.array(self._size)
            margin = np.full(2, min(_MARGIN, 0.07 * size.min()))
            margin[0] = min(_SIDE_MARGIN, 0.095 * size[0])
            self.pixel = float((box[2:] / np.maximum(size - 2 * margin, 20)).max())
            for scale, centre, pixels in zip(self._scales.values(), box[:2], size, strict=True):
                set_range(scale, centre - pixels * self.pixel / 2, centre + pixels * self.pixel / 2)
            for layer in self._layers:
                layer.pixel = self.pixel
            self._repaint()
            for layer in self._layers:
                layer.rescale()

    def _receive(self, gesture: Gesture) -> None:
        with self.viewport.lock:
            self._handle(gesture)

    def _handle(self, gesture: Gesture) -> None:
        if gesture.kind == "size":  # Until now the figure was kept square, to match the size assumed.
            with self.figure.hold_sync():
                self.figure.min_aspect_ratio = 0.01
                self.figure.max_aspect_ratio = 100
            self._rescale()
        elif gesture.kind == "wheel":
            self.zoom(float(np.exp(-np.clip(gesture.amount, -600, 600) / 400)), gesture.at)
        elif gesture.key in ("+", "=", "-"):
            self.zoom(1 / _ZOOM_STEP if gesture.key == "-" else _ZOOM_STEP)
        elif gesture.key == "0":
            self.fit()


def box_around(points: Floats, widened: float = 1.0) -> tuple[float, ...]:
    low, high = (points.min(0), points.max(0)) if len(points) else (np.zeros(2), np.ones(2))
    extent = np.maximum(high - low, (high - low).max() / 100 or 1.0) * widened
    return (*((low + high) / 2).tolist(), *extent.tolist())
