"""The key to a map's symbols."""

from collections.abc import Iterable
from html import escape

from .. import theme


def triangle(stroke: str, fill: str) -> str:
    return f'<path d="M9 2.5l5.5 9.5h-11z" style="stroke:{stroke};fill:{fill};stroke-width:1.3"/>'


def disc(stroke: str, fill: str = "none", radius: float = 5.5, dashed: bool = False) -> str:
    style = f"stroke:{stroke};fill:{fill};stroke-width:1.4;{'stroke-dasharray:3 2' * dashed}"
    return f'<circle cx="9" cy="7.5" r="{radius}" style="{style}"/>'


def line(stroke: str, width: float = 2, dashes: str = "none") -> str:
    return f'<path d="M1 8h16" style="stroke:{stroke};stroke-width:{width};stroke-dasharray:{dashes}"/>'


def cross(stroke: str) -> str:
    return f'<path d="M5 3.5l8 8m0-8l-8 8" style="stroke:{stroke};stroke-width:1.8"/>'


SYMBOLS = {
    "worker": triangle(theme.BLUE, theme.BLUE),
    "idle": triangle(theme.MUTED, "none"),
    "staffed task": disc(theme.GREEN, theme.GREEN),
    "short-handed": disc(theme.INK) + disc("none", theme.ORANGE, 3.2),
    "no team": disc(theme.INK),
    "unreachable": cross(theme.MUTED),
}


def legend(symbols: Iterable[tuple[str, str]] = tuple(SYMBOLS.items())) -> str:
    """Markup from (label, symbol) pairs."""
    keys = (
        f'<span><svg width="18" height="15">{symbol}</svg>{escape(label)}</span>' for label, symbol in symbols
    )
    return f'<div class="casc-legend">{"".join(keys)}</div>'
