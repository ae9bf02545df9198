"""Names on a map, each on the side where it covers least."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

from ...base.compiled import Floats
from .canvas import INK, one_line

BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.5}
_SIDES = [(x, y) for x in (1, -1, 0) for y in (0, 1, -1) if x or y]


class NamedMark(NamedTuple):
    name: str
    point: Floats
    radius: float  # in points
    is_task: bool


def write_names(
    axes: Axes, named: Iterable[NamedMark], others: Iterable[NamedMark], lines: Floats
) -> list[Annotation]:
    """The names avoid each other, the marks, and `lines`. The figure's layout must be settled first."""
    named = list(named)
    inside = axes.get_window_extent()
    taken = []
    for mark in (*named, *others):
        centre = axes.transData.transform(mark.point)
        half = mark.radius * axes.figure.dpi / 72
        taken.append(Bbox([centre - half, centre + half]))
    along_lines = axes.transData.transform(np.linspace(lines[:, 0], lines[:, 1], 30).reshape(-1, 2))
    labels = []
    for mark in named:
        label = axes.annotate(
            one_line(mark.name, 32),
            tuple(mark.point),
            (0, 0),
            textcoords="offset points",
            fontsize=8,
            color=INK,
            weight="bold" if mark.is_task else "normal",
            bbox=BACKING,
            in_layout=False,
            zorder=9,
        )
        costs = []
        for side in _SIDES:
            label.set(**_placement(mark.radius, *side))
            box = label.get_window_extent()
            outside = 4 - inside.count_contains(box.corners())
            costs.append(box.count_overlaps(taken) + 3 * outside + box.count_contains(along_lines) / 50)
        label.set(**_placement(mark.radius, *_SIDES[int(np.argmin(costs))]))
        taken.append(label.get_window_extent())
        labels.append(label)
    return labels


def _placement(radius: float, x: int, y: int) -> dict[str, Any]:
    gap = radius + (0.5 if x and y else 2.5)
    return {
        "position": (x * gap, y * gap),
        "ha": ("center", "left", "right")[x],
        "va": ("center", "bottom", "top")[y],
    }
