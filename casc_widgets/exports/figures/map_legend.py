"""The legend of a map. It lists only what has been drawn."""

import textwrap

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.offsetbox import AnchoredOffsetbox, DrawingArea, HPacker, TextArea, VPacker
from matplotlib.patches import PathPatch
from matplotlib.transforms import Affine2D

from . import marks
from .canvas import INK

# Sizes are in points.
_CELL = 11
_GAP = 9
_FONT = 7.5
_LETTER = 0.55 * _FONT


def add_legend(figure: Figure, drawn: dict[str, set[int]], legend: dict[str, str], left: float) -> float:
    """Put the legend in the bottom right corner, and give its height in inches.

    `drawn` has the kinds of mark, each with its styles, and `legend` their words.
    `left` is a share of the figure's width.
    """
    width = (1 - left) * figure.get_figwidth() * 72 * 0.94  # Text is a little wider at another resolution.
    rows: list[list] = []
    room = 0.0
    for kind in filter(drawn.__contains__, legend):
        symbol = _symbol(kind, sorted(drawn[kind]))
        words = textwrap.fill(legend[kind], int((width - symbol.width) / _LETTER))
        label = TextArea(words, textprops={"size": _FONT, "color": INK})
        key = HPacker(children=[symbol, label], align="center", pad=0, sep=3)
        key.set_figure(figure)
        needed = key.get_window_extent().width * 72 / figure.dpi
        if needed > room:
            rows.append([])
            room = width
        rows[-1].append(key)
        room -= needed + _GAP
    if not rows:
        return 0.0
    lines = VPacker(
        children=[HPacker(children=row, align="center", pad=0, sep=_GAP) for row in rows], pad=0, sep=3
    )
    box = AnchoredOffsetbox(
        "lower left",
        child=lines,
        frameon=False,
        borderpad=0,
        bbox_to_anchor=(left, 0.01),
        bbox_transform=figure.transFigure,
    )
    figure.add_artist(box)
    return box.get_window_extent().height / figure.dpi


def _symbol(kind: str, styles: list[int]) -> DrawingArea:
    if kind in marks.LINES:
        area = DrawingArea(1.5 * _CELL, _CELL)
        area.add_artist(Line2D([0, 1.5 * _CELL], [_CELL / 2] * 2, **marks.LINES[kind]))
        return area
    cells = _cells(kind, styles)
    area = DrawingArea(len(cells) * _CELL, _CELL)
    for at, cell in enumerate(cells):
        for glyph in cell:
            path = glyph.path.transformed(
                Affine2D().scale(glyph.radius).translate((at + 0.5) * _CELL, _CELL / 2)
            )
            area.add_artist(PathPatch(path, fc=glyph.fill, ec=glyph.outline, lw=glyph.line_width))
    return area


def _cells(kind: str, styles: list[int]) -> list[list[marks.Glyph]]:
    match kind:
        case "team":
            return [marks.ring_glyphs([styles[0]] * 3 + [styles[-1]], 4, 5.5)]
        case "short" | "empty":
            return [marks.ring_glyphs(styles[:1], 4, 4.5)]
        case "unreachable":
            return [[marks.unreachable_glyph(5)]]
        case "crowded out":
            return [[marks.crowded_out_glyph(3)]]
        case "idle":
            return [[marks.worker_glyph(styles[0], 3.5, idle=True)]]
    return [[marks.worker_glyph(style, 3.5, idle=False)] for style in styles]
