"""The key to a map's symbols."""

from collections.abc import Iterable
from functools import cache
from html import escape

import numpy as np

from ....exports import picture

_MARKER_WIDTH = 13  # pixels, in a row of markers


def style_colour(style: int) -> str:
    """The CSS colour of one of `picture.STYLES`, on a light or a dark page."""
    return f"light-dark({picture.STYLES[style].colour},{picture.STYLES[style].dark})"


def marker_path(style: int, radius: float) -> str:
    """SVG path data for a worker's marker around the origin."""
    corners = picture.SHAPES[picture.STYLES[style].shape] * picture.STYLES[style].size * (radius, -radius)
    return "M" + "L".join(f"{x:.1f},{y:.1f}" for x, y in corners) + "Z"


def corners_path(x: float, y: float, half: float) -> str:
    """SVG path data for the four corners of a square."""
    arm = 0.55 * half
    return "".join(
        f"M{x + right * (half - arm):.1f},{y + down * half:.1f}h{right * arm:.1f}v{-down * arm:.1f}"
        for right in (-1, 1)
        for down in (-1, 1)
    )


@cache
def marker(style: int, place: int = 0, hollow: bool = False, radius: float = 4.6) -> str:
    """Markers with the places 0, 1, 2… make one symbol when they are joined."""
    paint = f"fill:none;stroke:{style_colour(style)}" if hollow else f"fill:{style_colour(style)}"
    shift = f"translate({9 + _MARKER_WIDTH * place} 8)"
    return f'<path d="{marker_path(style, radius)}" transform="{shift}" style="{paint}"/>'


@cache
def ring(*seats: int, filled: bool = False) -> str:
    """Each seat is a style, or `EMPTY_SEAT`."""
    radius = 3.0 if filled else 5.6
    width = 6.0 if filled else 3.4
    parts = []
    for style, turns in zip(seats, picture.seat_angles(len(seats)), strict=True):
        x = 9 + radius * np.sin(2 * np.pi * turns)
        y = 7.5 - radius * np.cos(2 * np.pi * turns)
        colour = "var(--casc-faint);opacity:.5" if style == picture.EMPTY_SEAT else style_colour(style)
        arc = f"M{x[0]:.1f},{y[0]:.1f}A{radius},{radius} 0 0 1 {x[1]:.1f},{y[1]:.1f}"
        parts.append(f'<path d="{arc}" style="fill:none;stroke-width:{width};stroke:{colour}"/>')
    return "".join(parts)


def disc(stroke: str, fill: str = "none", radius: float = 5.5, dashed: bool = False) -> str:
    style = f"stroke:{stroke};fill:{fill};stroke-width:1.4;{'stroke-dasharray:3 2' * dashed}"
    return f'<circle cx="9" cy="7.5" r="{radius}" style="{style}"/>'


def line(stroke: str, width: float = 2, dashes: str = "none") -> str:
    return f'<path d="M1 8h16" style="stroke:{stroke};stroke-width:{width};stroke-dasharray:{dashes}"/>'


def cross(stroke: str) -> str:
    return f'<path d="M5 3.5l8 8m0-8l-8 8" style="stroke:{stroke};stroke-width:1.8"/>'


def legend(symbols: Iterable[tuple[str, str]]) -> str:
    """Markup from (label, symbol) pairs."""
    keys = []
    for label, symbol in symbols:
        width = 18 + _MARKER_WIDTH * max(symbol.count("translate") - 1, 0)
        keys.append(
            f'<span><svg width="{width}" height="15" aria-hidden="true">{symbol}</svg>{escape(label)}</span>'
        )
    return f'<div class="casc-legend">{"".join(keys)}</div>'
