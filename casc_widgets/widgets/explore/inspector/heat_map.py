"""Every pair's quality as a picture, with each team together."""

import base64
import io
from html import escape

import numpy as np
from PIL import Image

from ....base.phrases import shortened
from ....core.bonds import qualities
from ....core.teams import IDLE
from ...session.moment import Moment

MOST_WORKERS = 150
_NAMED = 24
_PURPLE = (150, 50, 120)
_SIDE = 300
_LABEL_WIDTH = 64


def heat_map(moment: Moment) -> str:
    """Markup. Quality is drawn as opacity, so the picture suits a light page and a dark one."""
    task_of = moment.position.task_of
    names = moment.solved.names
    count = len(task_of)
    if not 2 <= count <= MOST_WORKERS:
        return (
            f"<p>The heat map is for 2 to {MOST_WORKERS} workers, and there are {count:,}. "
            "The map's Cooperation layer works at any size.</p>"
        )
    order = np.lexsort((task_of, task_of == IDLE))
    pixels = np.empty((count, count, 4), np.uint8)
    pixels[..., :3] = _PURPLE
    pixels[..., 3] = np.round(255 * qualities(moment.scenario.batch.quality, order[:, None], order))
    png = io.BytesIO()
    Image.fromarray(pixels).save(png, "png")
    cell = _SIDE / count
    parts = []

    def label(at: float, text: str) -> str:
        return f'<text x="-4" y="{at * cell:.1f}" dy=".35em">{escape(shortened(text, 10))}</text>'

    for task, first, size in zip(
        *np.unique(task_of[order], return_index=True, return_counts=True), strict=True
    ):
        corner = f"{first * cell:.1f}"
        side = f"{size * cell:.1f}"
        name = "idle" if task == IDLE else names["task"][task]
        if task != IDLE:
            box = f'x="{corner}" y="{corner}" width="{side}" height="{side}"'
            parts.append(f"<rect {box}><title>{escape(name)}</title></rect>")
        if count > _NAMED and size * cell >= 9:
            parts.append(label(first + size / 2, name))
    if count <= _NAMED:
        parts += [label(at + 0.5, names["worker"][worker]) for at, worker in enumerate(order)]
    source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    return (
        "<p>A row and a column for each worker, ordered by team. A stronger colour is a higher quality, "
        "so good teams are solid boxes.</p>"
        f'<svg class="casc-heat-map" viewBox="{-_LABEL_WIDTH} -2 {_SIDE + _LABEL_WIDTH + 2} {_SIDE + 4}">'
        f'<image width="{_SIDE}" height="{_SIDE}" href="{source}"/>{"".join(parts)}</svg>'
    )
