"""Colours and the stylesheet. The hues are Okabe and Ito's, which colour-blind readers can tell apart."""

from functools import cache
from pathlib import Path

# CSS variables, so that marks follow JupyterLab's light and dark themes. bqplot takes them as colours.
INK = "var(--casc-ink)"
MUTED = "var(--casc-muted)"
PAPER = "var(--casc-paper)"
BLUE = "var(--casc-blue)"
GREEN = "var(--casc-green)"
ORANGE = "var(--casc-orange)"
RED = "var(--casc-red)"
PURPLE = "var(--casc-purple)"
SKY = "var(--casc-sky)"


@cache
def stylesheet() -> str:
    """Every .css file of the widgets. The shared ones come first, so that a tab's own rules win."""
    sheets = sorted(
        Path(__file__).parents[1].rglob("*.css"),
        key=lambda path: (path.stem != "theme", path.parent.name not in ("parts", "drawing"), path),
    )
    return f"<style>{''.join(path.read_text(encoding='utf-8') for path in sheets)}</style>"
