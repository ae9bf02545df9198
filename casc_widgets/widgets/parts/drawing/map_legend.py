"""The legend of a map. It lists only what the map shows at the moment."""

from collections.abc import Iterable

import numpy as np

from ....core.teams import IDLE
from ....exports import picture
from .. import theme
from .legend import corners_path, cross, disc, line, marker, ring
from .scene import Scene

Key = tuple[str, str]  # the words, and the symbol

_WASH = "color-mix(in srgb, var(--casc-ink) 14%, transparent)"


def _noted(kind: str, shape: str) -> str:
    """A symbol in the style of the note itself."""
    return f'<path class="casc-note-{kind}" d="{shape}"/>'


_LINE = "M1 8h16"
_CIRCLE = "M3 7.5a6 6 0 0 1 12 0a6 6 0 0 1-12 0"
_CROSS = "M5 3.5l8 8m0-8l-8 8"
_NOTE_KEYS = {
    "taken": ("joins", _LINE + "l-5-4m5 4l-5 4"),
    "left": ("leaves", _LINE),
    "crowded-out": ("crowded out", _CROSS),
    "options": ("in reach", _LINE),
    "partners": ("best partner", corners_path(9, 7.5, 6)),
    "only-here": ("staffed only here", _CIRCLE),
    "at-work": ("at work", _CIRCLE),
    "expired": ("just expired", _CROSS),
}


def keys_of(scene: Scene, noted: Iterable[str]) -> list[Key]:
    """`noted` is `MapNotes.kinds`."""
    kinds = set(noted)
    keys = _worker_keys(scene) + _task_keys(scene)
    if scene.visible["worker"][scene.emphasis.wanting].any():
        keys.append(("wants to move", disc("none", _WASH, 7)))
    if scene.detail.lines and len(scene.emphasis.differing):
        keys.append(("assigned only here", line(_WASH, 7)))
    if "movers" in kinds and not kinds & {"taken", "left"}:
        keys.append(("has moved", _noted("movers", _CIRCLE)))
    return keys + [
        (words, _noted(kind, shape)) for kind, (words, shape) in _NOTE_KEYS.items() if kind in kinds
    ]


def _worker_keys(scene: Scene) -> list[Key]:
    plan = scene.plan
    visible = scene.visible["worker"]
    styles = np.unique(plan.styles[visible]).tolist()
    coloured = [style for style in styles if style != picture.PLAIN]
    radius = 2.2 if scene.detail.specks else 4.6
    keys = []
    if coloured:
        symbols = "".join(marker(style, at, radius=radius) for at, style in enumerate(coloured))
        keys.append((picture.LEGEND["circles" if plan.circles.found else "utility"], symbols))
    if plan.circles.found and picture.PLAIN in styles:
        keys.append((picture.LEGEND["no circle"], marker(picture.PLAIN, radius=radius)))
    idle = plan.styles[visible & (plan.task_of == IDLE)]
    if len(idle):
        speck = marker(picture.PLAIN, radius=radius)
        keys.append(
            (picture.LEGEND["idle"], speck if scene.detail.specks else marker(int(idle.min()), hollow=True))
        )
    return keys


def _task_keys(scene: Scene) -> list[Key]:
    plan = scene.plan
    staffed = plan.position.staffed
    empty = plan.position.sizes == 0
    first = 0 if plan.circles.found else picture.FIRST_SHADE + 1
    discs = scene.detail.discs
    free = (picture.EMPTY_SEAT,) * 4
    kinds = {
        "team": (staffed, ring(first, first, first, first + 1, filled=discs)),
        "short": (~staffed & ~empty, ring(first, *free[1:], filled=discs)),
        "empty": (empty & ~plan.unreachable, disc("var(--casc-faint)", radius=3) if discs else ring(*free)),
        "unreachable": (empty & plan.unreachable, cross(theme.MUTED)),
    }
    words = dict(picture.LEGEND)
    if len(plan.position.batch.rules.conditions.need_skill):
        words["short"] = "too few members or skills"
    return [
        (words[kind], symbol)
        for kind, (tasks, symbol) in kinds.items()
        if (tasks & scene.visible["task"]).any()
    ]
