"""A map of workers, tasks and teams, whose points can be clicked and dragged. It knows no state."""

from collections.abc import Callable
from html import escape

import numpy as np

from ....base.compiled import Flags, Floats, Ints
from ....base.limits import MAX_POINTS_DRAWN
from ....base.phrases import shortened
from ....core.projection import Projection, round_length
from ....core.scenario import Scenario, display_names
from ....core.teams import IDLE
from ...session.moment import Spot
from .. import theme
from ..ui import html, set_class
from .gestures import Gesture, Pixels
from .markers import CROSS, DOT, NOWHERE, TRIANGLE, Bands, Layer
from .zoomable import Viewport, ZoomableFigure, box_around

_REACH = 11.0  # pixels from a point within which the pointer is on it
_NAMED = {"worker": 30, "task": 40}  # names are written while no more than these are in view
_BANDED_ABOVE = 300  # workers
_CUTS = np.arange(1, 6) / 6  # the shares of the workers left of each border between bands
_CELL = 60  # pixels: crowding is judged by the points in each occupied square of this side


class MapCanvas(ZoomableFigure):
    """A map that fills its box. Add marks of your own with `layer`, and draw them after `draw`.

    Attributes:
        points: For "worker" and "task", where each is in the drawing frame.
        named: Whether the next `draw` writes names, where there is room.
        on_click: Called with what is under the pointer, nearest first, and the point.
        can_move, on_move: Whether a drag that begins on a spot moves it, and where it was dropped.
        on_key: Called with each key that is pressed.
    """

    def __init__(self, viewport: Viewport | None = None) -> None:
        self._scale_bar = html("", "scale-bar")
        self._tip = html("", "tip")
        super().__init__(viewport, self._scale_bar, self._tip)
        self.projection = Projection()
        self.points: dict[str, Floats] = {"worker": NOWHERE, "task": NOWHERE}
        self.on_click: Callable[[list[Spot], Floats], None] = lambda spots, point: None
        self.can_move: Callable[[Spot], bool] = lambda spot: False
        self.on_move: Callable[[Spot, Floats], None] = lambda spot, point: None
        self.on_key: Callable[[str], None] = lambda key: None
        self._scenario: Scenario | None = None
        self._sampled = False
        self._beyond = 0
        self._frame = NOWHERE
        self._cuts: Floats = np.empty(0)
        self._written: dict[str, list[int]] = {"worker": [], "task": []}
        self._names: dict[str, list[str]] = {"worker": [], "task": []}
        self._shown = {kind: np.empty(0, bool) for kind in self.points}
        self._teams: tuple[Ints, int, Flags] | None = None  # the arguments of `_paint`
        self._drag: tuple[Spot | None, tuple[float, ...]] | None = None
        self.named = True
        self.marker = 0.0
        self._make_marks()

    def bands(self, colour: str, level: str, fill: str | None = None) -> Bands:
        """Like `layer`, for what has a shape for most workers and changes at every step."""
        return Bands(
            [self.layer(colour, fill=fill, level=level) for _ in range(len(_CUTS) + 1)], lambda: self._cuts
        )

    def draw(
        self,
        scenario: Scenario,
        task_of: Ints,
        *,
        worker_places: Floats | None = None,
        workers_shown: Flags | None = None,
        tasks_shown: Flags | None = None,
        unreachable: Flags | None = None,
        refit: bool | None = None,
        frame: Floats = NOWHERE,
    ) -> None:
        """Show who is at which task (`IDLE` for none). Only what has changed goes to the browser.

        Args:
            worker_places: (x, y) or (lon, lat), if the workers are not where the scenario has them.
            workers_shown, tasks_shown: By default, all.
            unreachable: The tasks to cross out. By default, those that cannot get a team in `scenario.batch`.
            frame: Points that fitting keeps in view besides the scenario's.
            refit: Whether to project and fit afresh. By default, whenever the places are other than before.
        """
        with self.viewport.lock:
            before = self._scenario
            self._scenario = scenario
            self._frame = frame
            if scenario is not before:
                self._names = {
                    "worker": display_names(scenario.workers),
                    "task": display_names(scenario.tasks),
                }
            if before is None or refit is None:
                refit = before is None or not same_places(before, scenario)
            if refit:
                self.projection = Projection.of(scenario)
            places = scenario.worker_places if worker_places is None else worker_places
            self.points = {
                "worker": self.projection.forward(places),
                "task": self.projection.forward(scenario.task_places),
            }
            self._shown = {
                kind: np.ones(len(self.points[kind]), bool) if shown is None else shown
                for kind, shown in (("worker", workers_shown), ("task", tasks_shown))
            }
            crossed = scenario.batch.seats < scenario.min_team if unreachable is None else unreachable
            self._teams = (task_of, scenario.min_team, crossed)
            if refit:
                self._zoom_to_busy_part(self.points["task"][~crossed])
            else:
                self._repaint()

    def is_named(self, spot: Spot) -> bool:
        return spot.row in self._written[spot.kind]

    @property
    def points_in_view(self) -> int:
        """How many points are in view."""
        return sum(int((self._in_view(self.points[k]) & self._shown[k]).sum()) for k in self.points)

    def spots_near(self, point: Floats) -> list[Spot]:
        """The nearest point within reach of the pointer, then any others that are drawn on the same spot."""
        everything = np.concatenate(list(self.points.values()))
        away = np.where(np.concatenate(list(self._shown.values())), np.hypot(*(everything - point).T), np.inf)
        if away.min(initial=np.inf) > _REACH * self.pixel:
            return []
        apart = np.hypot(*(everything - everything[away.argmin()]).T)
        stacked = np.flatnonzero((apart <= 2 * self.pixel) & np.isfinite(away))
        workers = len(self.points["worker"])
        return [
            Spot("worker", at) if at < workers else Spot("task", at - workers)
            for at in stacked[np.argsort(away[stacked], kind="stable")].tolist()
        ]

    def _extent(self) -> Floats:
        return np.concatenate([*self.points.values(), self._frame])

    def _repaint(self) -> None:
        if self._teams is not None:
            self._paint(*self._teams)

    def _zoom_to_busy_part(self, tasks: Floats) -> None:
        """A few outliers would make a city's centre too small to read. Fit still shows them."""
        self._fitted = box_around(self._extent())
        busy = (
            box_around(np.quantile(tasks, (0.03, 0.97), axis=0), 1.25) if len(tasks) > 100 else self._fitted
        )
        self._move_to(busy if max(busy[2:]) < 0.6 * max(self._fitted[2:]) else self._fitted)

    def _make_marks(self) -> None:
        def base(name: str, width: float = 1.0, fill: str | None = None) -> Layer:
            return self.layer(f"var(--casc-map-{name})", width, fill=fill, level="base")

        self._edges = self.bands("var(--casc-map-edges)", "base")
        self._short_edges = base("short-edges")
        self._workers = base("workers", fill=theme.PAPER)
        self._assigned = self.bands("var(--casc-map-assigned)", "base", theme.BLUE)
        self._tasks = base("tasks")
        self._holes = base("holes")
        self._staffed = base("staffed")
        self._short = base("short")
        self._crossed = base("crossed")
        self._drag_preview = self.layer("var(--casc-map-drag-preview)", 16, opacity=0.45)
        self._captions = {"worker": self.captions(theme.MUTED, 11, above=-14), "task": self.captions()}

    def _paint(self, task_of: Ints, min_team: int, crossed: Flags) -> None:
        workers = self.points["worker"]
        tasks = self.points["task"]
        self._sampled = False
        here = self._drawn("worker")
        posted = self._drawn("task")
        sizes = np.bincount(task_of + 1, minlength=len(tasks) + 1)[1:]
        assigned = here & (task_of != IDLE)
        complete = np.append(sizes >= min_team, False)[task_of]
        self._size_markers()
        self._cuts = np.quantile(workers[:, 0], _CUTS) if len(workers) > _BANDED_ABOVE else np.empty(0)
        self._edges.segments(workers[assigned & complete], tasks[task_of[assigned & complete]])
        self._assigned.markers(workers[assigned], TRIANGLE, self.marker)
        self._short_edges.segments(workers[assigned & ~complete], tasks[task_of[assigned & ~complete]])
        self._workers.markers(workers[here], TRIANGLE, self.marker)
        self._tasks.markers(tasks[posted & ~crossed], DOT)
        self._holes.markers(tasks[posted & ~crossed], DOT)
        self._staffed.markers(tasks[posted & (sizes >= min_team)], DOT)
        self._short.markers(tasks[posted & (sizes > 0) & (sizes < min_team)], DOT)
        self._crossed.markers(tasks[posted & crossed], CROSS, self.marker * 0.8)
        for kind, captions in self._captions.items():
            rows = np.flatnonzero(self._shown[kind] & self._in_view(self.points[kind]))
            rows = rows if self.named and len(rows) <= _NAMED[kind] else rows[:0]
            rows = rows[uncrowded(self.points[kind][rows] / self.pixel)]
            self._written[kind] = rows.tolist()
            captions.write(self.points[kind][rows], [shortened(self._names[kind][at], 22) for at in rows])

    def _drawn(self, kind: str) -> Flags:
        """Past the limit, an even sample of what is in view, so that zooming in shows everything."""
        shown = self._shown[kind]
        limit = MAX_POINTS_DRAWN // 2
        if shown.sum() <= limit:
            return shown
        shown = shown & self._in_view(self.points[kind])
        every = -(-int(shown.sum()) // limit) or 1
        self._sampled |= every > 1
        return shown & (np.cumsum(shown) % every == 0)

    def _size_markers(self) -> None:
        """Smaller where there are many. Hidden points count too, so that sizes do not flicker."""
        everything = np.concatenate(list(self.points.values()))
        seen = everything[self._in_view(everything)]
        cells = len(np.unique(((seen - self.viewport.box[:2]) / self.pixel // _CELL) @ (1, 1e4)))
        spacing = _CELL * np.sqrt(cells / len(seen)) if len(seen) else _CELL
        marker = float(np.clip(round(spacing * 0.33) / 2, 2.5, 6.5))
        self._beyond = len(everything) - len(seen)
        self.marker = marker
        rim = min(marker / 4, 1.6)
        for layer, stroke in (
            (self._tasks, 2.4 * marker),
            (self._staffed, 2.4 * marker),
            (self._holes, 2.4 * marker - 2 * rim),
            (self._short, 1.3 * marker),
            (self._crossed, rim),
            (self._workers, rim * 0.8),
            *((triangles, rim * 0.8) for triangles in self._assigned.layers),
            *((edges, rim) for edges in self._edges.layers),
            (self._short_edges, rim),
        ):
            layer.mark.stroke_width = stroke
        self._write_scale_bar()

    def _write_scale_bar(self) -> None:
        length = round_length(110 * self.pixel)
        note = f" · {self._beyond:,} out of view" * bool(self._beyond)
        note += " · a sample is drawn: zoom in for all" * self._sampled
        bar = f'<i style="width:{length / self.pixel:.1f}px"></i>'
        self._scale_bar.value = f"{bar}{length:,.10g} {self.projection.unit}{note}"

    def _handle(self, gesture: Gesture) -> None:
        point = self._point_at(gesture.at)
        spots = self.spots_near(point) if gesture.kind in ("hover", "click") else []
        self._show_tip(spots if gesture.kind == "hover" else [], gesture.at)
        super()._handle(gesture)
        if gesture.kind in ("drag", "drop"):
            self._dragged(gesture)
        elif gesture.kind == "leave":
            self._end_drag()
        elif gesture.kind == "click":
            self.on_click(spots, point)
        elif gesture.kind == "key":
            self.on_key(gesture.key)

    def _dragged(self, gesture: Gesture) -> None:
        if self._drag is None:
            movable = filter(self.can_move, self.spots_near(self._point_at(gesture.origin)))
            self._drag = (next(movable, None), self.viewport.box)
        spot, box = self._drag
        shift = (np.array(gesture.at) - gesture.origin) * self.pixel
        if gesture.kind == "drop":
            self._end_drag()
        if spot is None:
            self._move_to((box[0] - shift[0], box[1] - shift[1], *box[2:]))
        elif spot.row < len(self.points[spot.kind]):
            point = self.points[spot.kind][spot.row] + shift
            if gesture.kind == "drop":
                self.on_move(spot, point)
            else:
                self._drag_preview.markers(point[None], DOT)

    def _end_drag(self) -> None:
        self._drag = None
        self._drag_preview.clear()

    def _show_tip(self, spots: list[Spot], at: Pixels) -> None:
        set_class(self, "pointing", bool(spots))
        if not spots:
            self._tip.value = ""
            return
        name = escape(shortened(self._names[spots[0].kind][spots[0].row]))
        more = f" and {len(spots) - 1} more here" if len(spots) > 1 else ""
        width, height = self._size
        side = f"right:{width / 2 - at[0] + 10:.0f}" if at[0] > 0 else f"left:{width / 2 + at[0] + 14:.0f}"
        top = min(height / 2 - at[1] + 12, height - 28)
        self._tip.value = f'<span style="{side}px;top:{top:.0f}px">{spots[0].kind} <b>{name}</b>{more}</span>'


def same_places(one: Scenario, other: Scenario) -> bool:
    return one is other or (
        one.geographic == other.geographic
        and np.array_equal(one.worker_places, other.worker_places)
        and np.array_equal(one.task_places, other.task_places)
    )


def uncrowded(pixels: Floats) -> list[int]:
    """The points whose names would not be written over an earlier one's."""
    kept: list[int] = []
    for at, point in enumerate(pixels):
        if not (np.abs(pixels[kept] - point) < (40, 13)).all(axis=1).any():
            kept.append(at)
    return kept
