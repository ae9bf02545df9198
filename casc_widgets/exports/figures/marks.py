"""The shapes of the picture as matplotlib paths. The map and its legend are both made of them."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from matplotlib.patches import Wedge
from matplotlib.path import Path

from .. import picture
from .canvas import FAINT, INK, MUTED, RED

_EMPTY_SEAT = "#d5d9de"
_SHAPES = {name: Path([*corners, corners[0]], closed=True) for name, corners in picture.SHAPES.items()}
_CROSS = Path([(-1, -1), (1, 1), (-1, 1), (1, -1)], [Path.MOVETO, Path.LINETO] * 2)

LINES: dict[str, dict[str, Any]] = {
    "joins": {"color": INK, "linewidth": 1.6},
    "leaves": {"color": RED, "linewidth": 1.4, "linestyle": (0, (2, 1.5))},
    "area": {"color": FAINT, "linewidth": 0.5, "linestyle": (0, (4, 3))},
}


class Glyph(NamedTuple):
    """Sizes are in points."""

    path: Path  # for a radius of 1
    radius: float
    fill: str = "none"
    outline: str = "none"
    line_width: float = 0.0


def worker_glyph(style: int, radius: float, *, idle: bool) -> Glyph:
    look = picture.STYLES[style]
    if idle:
        return Glyph(
            _SHAPES[look.shape], 0.8 * radius * look.size, "white", look.colour, max(radius / 5, 0.3)
        )
    return Glyph(_SHAPES[look.shape], radius * look.size, look.colour, "white", radius / 8)


def ring_glyphs(member_styles: Sequence[int], seats: int, radius: float) -> list[Glyph]:
    segments = _seat_segments(tuple(sorted(member_styles)), seats)
    hole = Glyph(Path.unit_circle(), 1.08 * radius, "white")
    return [hole, *(Glyph(path, radius, colour) for path, colour in segments)]


@lru_cache(maxsize=5000)
def _seat_segments(member_styles: tuple[int, ...], seats: int) -> list[tuple[Path, str]]:
    if seats <= picture.MOST_SEATS_APART:
        styles = picture.seat_styles(np.array(member_styles, np.int64), seats).tolist()
        segments = list(zip(styles, picture.seat_angles(seats).tolist(), strict=True))
    else:  # Neighbouring seats of one colour are one segment.
        segments = [(picture.EMPTY_SEAT, [0.0, 1.0])]
        seated = 0
        for style, members in groupby(member_styles):
            count = len(list(members))
            segments.append((style, [seated / seats, (seated + count) / seats]))
            seated += count
    return [
        (_segment(*angles), _EMPTY_SEAT if style == picture.EMPTY_SEAT else picture.STYLES[style].colour)
        for style, angles in segments
    ]


def unreachable_glyph(radius: float) -> Glyph:
    return Glyph(_CROSS, 0.45 * radius, outline=MUTED, line_width=radius / 8)


def mover_glyph(radius: float) -> Glyph:
    return Glyph(Path.unit_circle(), radius, outline=INK, line_width=1.1)


def crowded_out_glyph(radius: float) -> Glyph:
    return Glyph(_CROSS, radius, outline=RED, line_width=1.4)


@lru_cache(maxsize=1000)
def _segment(begin: float, end: float) -> Path:
    return Wedge((0, 0), 1, 90 - 360 * end, 90 - 360 * begin, width=1 - picture.RING_HOLE).get_path()
