"""The style of saved figures, and their bytes."""

import io
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

from ...base.phrases import shortened

# Okabe and Ito's hues, as in the dashboard.
INK = "#1f2933"
MUTED = "#5f6b78"
FAINT = "#aab3bd"
WASH = "#eef1f4"
BLUE = "#0072b2"
GREEN = "#00875f"
ORANGE = "#e69f00"
RED = "#d55e00"

# Tried in turn for a letter that matplotlib's own font lacks.
_FALLBACK_FONTS = (
    *("Noto Sans CJK SC", "Noto Sans CJK JP", "Noto Sans Devanagari", "Noto Sans Thai"),  # Linux
    *("Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Nirmala UI", "Leelawadee UI"),  # Windows
    *("Arial Unicode MS", "PingFang SC", "Hiragino Sans"),  # macOS
)
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "text.usetex": False,
    "text.parse_math": False,  # A name such as $x$ shows as typed.
    "axes.formatter.use_mathtext": False,
    "svg.fonttype": "none",  # Text stays text, to be searched and edited.
    "svg.hashsalt": "casc",
    "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts.
}
_UNDATED: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_style_in_use = threading.RLock()  # matplotlib's settings are global


@contextmanager
def paper_style() -> Iterator[None]:
    """Make and save figures inside this. The user's own matplotlib settings neither count nor change."""
    with _style_in_use, matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update({**_STYLE, "font.family": _fonts()})
        yield


def figure_bytes(figure: Figure, file_format: str) -> bytes:
    """The same figure always gives the same bytes."""
    content = io.BytesIO()
    figure.savefig(content, format=file_format, dpi=300, metadata=_UNDATED[file_format])
    return content.getvalue()


def one_line(text: str, longest: int) -> str:
    """Users' text as a label: no line break, nothing that XML forbids, and no wider than the page."""
    return shortened(re.sub(r"[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]", " ", text), longest)


def wrap(label: Text) -> None:
    """Break a label at the edge of the figure.

    matplotlib measures the lines as formulas even when `parse_math` is off, so each $ is escaped instead.
    """
    label.set(text=label.get_text().replace("$", r"\$"), parse_math=True, wrap=True)


@cache
def _fonts() -> list[str]:
    installed = set(font_manager.get_font_names())
    return ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed), "sans-serif"]
