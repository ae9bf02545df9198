"""Names on a map, each on the side where it covers least."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox, offset_copy

from ...base.compiled import Floats
from ..side_by_side import NAME_ABOVE, TASKS_APART
from .canvas import INK, one_line

BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.5}
_SIDES = [(x, y) for x in (1, -1, 0) for y in (0, 1, -1) if x or y]


class NamedMark(NamedTuple):
    name: str
    point: Floats
    radius: float  # in points
    is_task: bool


def write_names(
    axes: Axes,
    named: Iterable[NamedMark],
    others: Iterable[NamedMark],
    lines: Floats,
    written: Iterable[Artist] = (),
) -> list[Annotation]:
    """The names avoid each other, the marks, and `lines`. The figure's layout must be settled first."""
    named = list(named)
    inside = axes.get_window_extent()
    taken = [label.get_window_extent() for label in written]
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
            # A long name at a ring's corner could be taken for that of the next ring.
            askew = 1.2 * (mark.is_task and all(side))
            costs.append(
                box.count_overlaps(taken) + 3 * outside + askew + box.count_contains(along_lines) / 50
            )
        label.set(**_placement(mark.radius, *_SIDES[int(np.argmin(costs))]))
        taken.append(label.get_window_extent())
        labels.append(label)
    return labels


def write_headings(axes: Axes, tasks: Iterable[NamedMark]) -> list[Text]:
    """For teams that stand side by side: each task's name, above its members."""
    size, letters = _fitting(axes, 0.95 * TASKS_APART)
    look = {"weight": "bold", "ha": "center", "va": "bottom"}
    return [
        _plain(axes, one_line(mark.name, letters), np.add(mark.point, (0, NAME_ABOVE)), size, **look)
        for mark in tasks
    ]


def write_members(axes: Axes, workers: Iterable[NamedMark], upper: Iterable[bool]) -> list[Text]:
    """For teams that stand side by side: each name in two lines, under its worker or, if `upper`, above."""
    size, letters = _fitting(axes, 0.4)
    labels = []
    for mark, above in zip(workers, upper, strict=True):
        name = "\n".join(one_line(part, letters) for part in one_line(mark.name, 60).split(" ", 1))
        look = {"ha": "center", "va": "bottom" if above else "top", "linespacing": 1}
        label = _plain(axes, name, mark.point, size - 1.5, **look)
        gap = 0.7 * mark.radius * (1 if above else -1)
        label.set_transform(offset_copy(axes.transData, axes.get_figure(root=True), y=gap, units="points"))
        labels.append(label)
    return labels


def _fitting(axes: Axes, width: float) -> tuple[float, int]:
    """A size of type for the grid, and how many letters fit into `width` of a cell."""
    cell = axes.bbox.width * 72 / axes.figure.dpi / np.ptp(axes.get_xlim())
    size = float(np.clip(cell / 12, 6.5, 9))
    return size, max(int(width * cell / (0.48 * size)), 8)


def _plain(axes: Axes, text: str, point: Floats, size: float, **look: Any) -> Text:
    return axes.text(
        point[0], point[1], text, size=size, color=INK, bbox=BACKING, in_layout=False, zorder=9, **look
    )


def _placement(radius: float, x: int, y: int) -> dict[str, Any]:
    gap = radius + (0.5 if x and y else 2.5)
    return {
        "position": (x * gap, y * gap),
        "ha": ("center", "left", "right")[x],
        "va": ("center", "bottom", "top")[y],
    }
