"""Setting bqplot's scales and marks, each in one message to the browser."""

import bqplot
import numpy as np

from ....base.compiled import Floats


def fixed_scale() -> bqplot.LinearScale:
    """A scale whose range is set by hand, and not by its data."""
    return bqplot.LinearScale(min=0, max=1, allow_padding=False)


def set_range(scale: bqplot.Scale, low: float, high: float) -> None:
    with scale.hold_sync():
        scale.min = float(low)
        scale.max = float(high)


def set_points(mark: bqplot.Mark, x: Floats, y: Floats) -> None:
    with mark.hold_sync():
        mark.x = np.array(x, float)
        mark.y = np.array(y, float)


def ticks_between(low: float, high: float, spacing: float) -> Floats:
    return np.arange(np.ceil(low / spacing), np.floor(high / spacing) + 1) * spacing + 0.0  # never −0
