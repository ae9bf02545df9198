"""What is written and pointed out over the picture, as SVG: worths, names, the move and the selection."""

from collections.abc import Iterable, Sequence
from html import escape

import numpy as np

from ....base.compiled import Floats, Ints
from ....base.phrases import amount, shortened
from ....core.teams import IDLE
from ....exports import picture
from ...session.moment import Spot
from .label_places import LabelPlaces
from .legend import corners_path, marker_path, style_colour
from .scene import Scene

_NAMED = {"task": 40, "worker": 30}  # names are written while no more than these are in view
_FOLLOWED = 8  # movers; a larger move has no names, no arrows and no animation
_MOST_SHAPES = 600  # of one kind
_MOST_WORTHS = 200
_HALO = 6  # pixels between a worker who moves and the circle around it
_NAME_MAY_COVER = 0.08  # the share of a name that may lie on other things; with more, it is left out


class MapNotes:
    """`markup` is the SVG, and `kinds` names what it holds, for the legend."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._parts: list[str] = []
        self._words: list[str] = []
        self._travellers: list[str] = []
        self._places = LabelPlaces(scene)
        self.kinds: set[str] = set()
        self._pins()
        self._marks()
        self._selection()
        self._worths()
        self._move()
        self._names()
        self.markup = f"<svg>{''.join(self._parts + self._words)}</svg>{''.join(self._travellers)}"

    def _pins(self) -> None:
        """A ring that had to make way points to its task's true place."""
        scene = self._scene
        away = np.hypot(*(scene.pixels["task"] - scene.task_places).T)
        tasks = np.flatnonzero(scene.visible["task"] & (away > scene.radii + 3))
        self._lines("pins", self._to_rings(scene.task_places[tasks], tasks))

    def _marks(self) -> None:
        emphasis = self._scene.emphasis
        self._circles("only-here", "task", emphasis.only_here, 0.15 * self._scene.detail.ring + 1)
        self._circles("at-work", "task", emphasis.at_work, 3)
        self._crosses("expired", self._scene.pixels["task"][emphasis.expired])

    def _selection(self) -> None:
        scene = self._scene
        emphasis = scene.emphasis
        workers = scene.pixels["worker"]
        if not scene.detail.lines:
            members = np.flatnonzero(np.isin(scene.plan.task_of, emphasis.teams))
            self._lines("team", self._to_rings(workers[members], scene.plan.task_of[members]))
        if emphasis.selected is None:
            return
        kind, row = emphasis.selected
        others = emphasis.in_reach[:_MOST_SHAPES]
        same = np.full(len(others), row)
        starts = workers[same if kind == "worker" else others]
        self._lines("options", self._to_rings(starts, others if kind == "worker" else same))
        self._corners("partners", emphasis.partners)
        self._circles("selected", kind, np.array([row]), 5)

    def _worths(self) -> None:
        scene = self._scene
        position = scene.plan.position
        roomy = scene.radii >= picture.SMALLEST_LABELLED_RING
        for task in np.flatnonzero(scene.visible["task"] & roomy & (position.sizes > 0))[:_MOST_WORTHS]:
            x, y = scene.pixels["task"][task]
            worth = position.worths[task]
            label = picture.worth_label(worth) if worth else "0"
            self._text("worth", x, y, label, max(0.58 * scene.radii[task], 9))

    def _move(self) -> None:
        scene = self._scene
        changes = scene.emphasis.changes
        if changes is None or not len(changes):
            return
        workers = scene.pixels["worker"]
        if len(changes) > _FOLLOWED:
            self._circles("movers", "worker", changes["worker"], 3)
            return
        left = changes[changes["source"] != IDLE]
        taken = changes[changes["target"] != IDLE]
        self._lines("left", self._to_rings(workers[left["worker"]], left["source"]))
        arrows = self._to_rings(workers[taken["worker"]], taken["target"])
        self._lines("taken", map(_arrow, arrows))
        self._places.keep_clear(np.linspace(arrows[:, 0], arrows[:, 1], 20).reshape(-1, 2), 3)
        self._circles("movers", "worker", np.setdiff1d(changes["worker"], scene.emphasis.crowded_out), _HALO)
        self._crosses("crowded-out", workers[scene.emphasis.crowded_out])
        for worker, source, target in changes[["worker", "source", "target"]].tolist():
            self._traveller(worker, source, target)
        for task, gain in scene.emphasis.gains.items():
            if abs(gain) >= 0.005:
                self._label("gain" if gain > 0 else "loss", Spot("task", task), amount(gain, signed=True), 18)

    def _traveller(self, worker: int, source: int, target: int) -> None:
        """A copy of the worker's marker, which glides from its old seat to its new one."""
        pixels = self._scene.pixels
        start, end = (
            pixels["worker"][worker] if at == IDLE else pixels["task"][at] for at in (source, target)
        )
        style = int(self._scene.plan.styles[worker])
        ends = f"--from:{start[0]:.0f}px,{start[1]:.0f}px;--to:{end[0]:.0f}px,{end[1]:.0f}px"
        shape = marker_path(style, max(1.4 * self._scene.detail.marker, 8))
        # An element of its own can be moved without painting anything again.
        self._travellers.append(
            f'<div class="casc-traveller" style="{ends}">'
            f'<svg><path d="{shape}" style="fill:{style_colour(style)}"/></svg></div>'
        )

    def _names(self) -> None:
        scene = self._scene
        changes = scene.emphasis.changes
        bold = [scene.emphasis.selected] if scene.emphasis.selected else []
        if changes is not None and len(changes) <= _FOLLOWED:
            bold += [Spot("worker", row) for row in changes["worker"].tolist()]
            tasks = (*changes["source"].tolist(), *changes["target"].tolist())
            bold += [Spot("task", row) for row in tasks if row != IDLE]
        plain = []
        for kind, most in _NAMED.items():
            rows = np.flatnonzero(scene.visible[kind])
            if scene.named and len(rows) <= most:
                plain += [Spot(kind, row) for row in rows.tolist()]
        size = max(12, 1.25 * scene.detail.marker)
        for spot in dict.fromkeys(bold + plain):
            name = shortened(scene.names[spot.kind][spot.row], 22)
            if spot in bold:
                self._label("named", spot, name, size + 3)
            else:
                self._label("name", spot, name, size, may_cover=_NAME_MAY_COVER)

    def _label(self, kind: str, spot: Spot, words: str, size: float, may_cover: float = np.inf) -> None:
        scene = self._scene
        place = self._places.beside(
            scene.pixels[spot.kind][spot.row],
            scene.radius(spot) + (_HALO if kind == "named" else 0),
            words,
            size,
            above=spot.kind == "task" and kind in ("name", "named"),
            may_cover=may_cover,
        )
        if place is not None:
            self._text(kind, place[0], place[1], words, size)

    def _text(self, kind: str, x: float, y: float, words: str, size: float) -> None:
        place = f'x="{x:.1f}" y="{y:.1f}" font-size="{size:.1f}"'
        self._words.append(f'<text class="casc-note-{kind}" {place}>{escape(words)}</text>')

    def _to_rings(self, starts: Floats, tasks: Ints) -> Floats:
        """Segments, of shape (n, 2, 2), that end just outside the tasks' rings."""
        along = self._scene.pixels["task"][tasks] - starts
        length = np.maximum(np.hypot(*along.T), 1e-6)
        share = np.maximum(length - self._scene.radii[tasks] - 2, 1e-3) / length
        return np.stack((starts, starts + along * share[:, None]), axis=1)

    def _lines(self, kind: str, shapes: Iterable[Floats]) -> None:
        self._path(kind, ["M" + "L".join(f"{x:.1f},{y:.1f}" for x, y in shape.tolist()) for shape in shapes])

    def _crosses(self, kind: str, points: Floats) -> None:
        corners = np.array([(-1, -1), (1, 1), (0, 0), (-1, 1), (1, -1)]) * max(self._scene.detail.marker, 4)
        self._lines(kind, points[:_MOST_SHAPES, None] + corners)

    def _corners(self, kind: str, workers: Ints) -> None:
        """Four corners around each worker. Circles already mean a move, the selection and a working area."""
        scene = self._scene
        centres = scene.pixels["worker"][workers[scene.visible["worker"][workers]]]
        self._path(kind, [corners_path(x, y, 1.3 * scene.detail.marker + 4) for x, y in centres.tolist()])

    def _circles(self, kind: str, around: str, rows: Ints, margin: float) -> None:
        scene = self._scene
        shapes = []
        for row in rows[scene.visible[around][rows]][:_MOST_SHAPES].tolist():
            x, y = scene.pixels[around][row]
            radius = scene.radius(Spot(around, row)) + margin
            arc = f"A{radius:.1f},{radius:.1f} 0 0 1 "
            shapes.append(
                f"M{x - radius:.1f},{y:.1f}{arc}{x + radius:.1f},{y:.1f}{arc}{x - radius:.1f},{y:.1f}"
            )
        self._path(kind, shapes)

    def _path(self, kind: str, shapes: Sequence[str]) -> None:
        if shapes:
            self.kinds.add(kind)
            self._parts.append(f'<path class="casc-note-{kind}" d="{"".join(shapes)}"/>')


def _arrow(segment: Floats) -> Floats:
    start, tip = segment
    # The head of a short arrow is small, or it would hide the worker.
    head = (tip - start) * min(11 / max(float(np.hypot(*(tip - start))), 1e-9), 0.35)
    across = head[::-1] * (-0.55, 0.55)
    back = tip - head
    return np.array((start, tip, back + across, tip, back - across))
