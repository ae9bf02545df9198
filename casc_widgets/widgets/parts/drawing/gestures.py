"""A figure that reports its size, and what the pointer and the keys do on it. See gestures.js."""

import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

import bqplot
import ipywidgets as w
from traitlets import Bunch

from ..ui import styled

Pixels = tuple[float, float]


class Gesture(NamedTuple):
    """Places are in pixels right of and above the figure's centre."""

    kind: str  # "size", "hover", "leave", "click", "drag", "drop", "wheel" or "key"
    at: Pixels = (0.0, 0.0)
    origin: Pixels = (0.0, 0.0)  # where a drag began
    amount: float = 0.0  # of the wheel
    key: str = ""


@cache
def _script() -> str:
    return Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


class Surface(w.Box):
    """Calls `handle` with each gesture. `size` is None until a browser has shown the figure."""

    def __init__(self, figure: bqplot.Figure, handle: Callable[[Gesture], None]) -> None:
        self.size: Pixels | None = None
        self._handle, self._seen = handle, 0
        channel = styled(w.Text(), "channel")
        channel.observe(self._receive, "value")
        script = {
            "output_type": "display_data",
            "data": {"application/javascript": _script()},
            "metadata": {},
        }
        super().__init__([figure, channel, styled(w.Output(outputs=(script,)), "hidden")])
        styled(self, "surface")

    def _receive(self, change: Bunch) -> None:
        report = json.loads(change.new)
        if tuple(report["size"]) != self.size:
            self.size = tuple(report["size"])
            self._handle(Gesture("size"))
        for gesture in report["gestures"]:
            serial = gesture.pop("serial")
            if serial > self._seen and gesture["kind"] != "size":
                self._seen = serial
                self._handle(Gesture(**gesture))
