"""A figure that reports its size, and what the pointer and the keys do on it.

bqplot's own interactions exclude each other (panning takes the clicks), and need an element for each point.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import bqplot
import ipywidgets as w
import traitlets
from anywidget import AnyWidget
from traitlets import Bool, Bunch

from ..ui import styled

Pixels = tuple[float, float]


class Gesture(NamedTuple):
    """Places are in pixels right of and above the figure's centre."""

    kind: str  # "size", "hover", "leave", "click", "drag", "drop", "wheel" or "key"
    at: Pixels = (0.0, 0.0)
    origin: Pixels = (0.0, 0.0)  # where a drag began
    amount: float = 0.0  # of the wheel
    key: str = ""


class GestureReporter(AnyWidget):
    """A transparent cover for a figure. The browser sets `size` and `gestures`."""

    _esm = Path(__file__).with_suffix(".js")
    takes_wheel = Bool(False).tag(sync=True)
    size = traitlets.List[float]().tag(sync=True, echo_update=False)
    gestures = traitlets.List[dict[str, Any]]().tag(sync=True, echo_update=False)  # the last few


class Surface(w.Box):
    """Calls `handle` with each gesture. `size` is None until a browser has shown the figure."""

    shown = Bool(False)  # whether a browser has shown it

    def __init__(
        self, figure: bqplot.Figure, handle: Callable[[Gesture], None], *, takes_wheel: bool = False
    ) -> None:
        self.size: Pixels | None = None
        self._handle = handle
        self._last_serial = 0
        self._reporter = GestureReporter(takes_wheel=takes_wheel)
        self._reporter.observe(self._receive, ["size", "gestures"])
        super().__init__([figure, self._reporter])
        styled(self, "surface")

    def _receive(self, _: Bunch) -> None:
        width, height = self._reporter.size
        if (width, height) != self.size:
            self.size = (width, height)
            self._handle(Gesture("size"))
            self.shown = True
        for gesture in map(dict, self._reporter.gestures):
            serial = gesture.pop("serial")
            if serial > self._last_serial:
                self._last_serial = serial
                self._handle(Gesture(**gesture))


def seekable(
    figure: bqplot.Figure,
    scale: bqplot.LinearScale,
    on_seek: Callable[[float], None],
    on_key: Callable[[str], None] = lambda key: None,
) -> Surface:
    """A chart that calls `on_seek` with the value on its x `scale` that is clicked or dragged to."""

    def handle(gesture: Gesture) -> None:
        if gesture.kind in ("click", "drag", "drop") and surface.size is not None:
            width = surface.size[0]
            margin = figure.fig_margin
            share = (gesture.at[0] + width / 2 - margin["left"]) / (width - margin["left"] - margin["right"])
            on_seek(scale.min + share * (scale.max - scale.min))
        elif gesture.kind == "key":
            on_key(gesture.key)

    surface = Surface(figure, handle)
    return surface
