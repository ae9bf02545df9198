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
    """Every .css file beside this one."""
    sheets = sorted(Path(__file__).parent.rglob("*.css"), key=lambda path: (path.stem != "theme", path))
    return f"<style>{''.join(path.read_text(encoding='utf-8') for path in sheets)}</style>"
