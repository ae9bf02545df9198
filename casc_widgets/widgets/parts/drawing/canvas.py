"""A map of workers, tasks and teams, whose points can be clicked and dragged. It knows no state."""

from collections.abc import Callable, Mapping, Sequence
from html import escape

import ipywidgets as w
import numpy as np

from ....base.compiled import Flags, Floats, Ints
from ....base.errors import InputError
from ....base.limits import MAX_POINTS_DRAWN
from ....base.phrases import shortened
from ....core.explaining.projection import Projection, round_length
from ....core.game import Position
from ....core.scenario import Scenario, display_names
from ....exports.detail import detail_for, parted
from ....exports.side_by_side import MEMBERS_AWAY, side_by_side
from ...session.moment import Spot
from ..ui import html, set_class, show, styled
from .gestures import Gesture, Pixels
from .legend import legend
from .map_legend import Key, keys_of
from .markers import DOT, NOWHERE
from .notes import MapNotes
from .picture_layer import PictureLayer
from .plan import DrawnPlan, drawn_plan
from .scene import Emphasis, Scene
from .street_map import StreetLayer, tile_source, tiles_in_view
from .zoomable import Viewport, ZoomableFigure, box_around

_REACH = 11.0  # pixels from a point within which the pointer is on it
_PLAIN = Emphasis()


class MapCanvas(ZoomableFigure):
    """A map that fills its box. Add marks of your own with `layer`, and draw them after `draw`.

    Attributes:
        points: For "worker" and "task", where each is in the drawing frame.
        named: Whether the next `draw` writes names, where there is room.
        words: Other words for "worker", "task" and the legend's entries.
        task_share: The share of the tasks that show at one time, by which rings are sized.
        legend_keys, on_legend: What the map shows, and what to call when that changes. See `legend_for`.
        caption: Words over the map's bottom right corner.
        on_click: Called with what is under the pointer, nearest first, and the point.
        can_move, on_move: Whether a drag that begins on a spot moves it, and where it was dropped.
        on_key: Called with each key that is pressed.
    """

    def __init__(self, viewport: Viewport | None = None) -> None:
        self._scale_bar = html("", "scale-bar")
        self._tip = html("", "tip")
        self._credit = html("", "map-credit")
        self.caption = html("", "map-caption")
        super().__init__(viewport, self._scale_bar, self._credit, self.caption, self._tip)
        self.projection = Projection()
        self.points: dict[str, Floats] = {"worker": NOWHERE, "task": NOWHERE}
        self.on_click: Callable[[list[Spot], Floats], None] = lambda spots, point: None
        self.can_move: Callable[[Spot], bool] = lambda spot: False
        self.on_move: Callable[[Spot, Floats], None] = lambda spot, point: None
        self.on_key: Callable[[str], None] = lambda key: None
        self.on_legend: Callable[[], None] = lambda: None
        self._scenario: Scenario | None = None
        self._frame = NOWHERE
        self._names: dict[str, list[str]] = {"worker": [], "task": []}
        self._shown = {kind: np.empty(0, bool) for kind in self.points}
        self._plan: DrawnPlan | None = None
        self._emphasis = _PLAIN
        self._scene: Scene | None = None
        self._sized_for: object = None
        self._rings = NOWHERE
        self._homes = NOWHERE
        self._drag: tuple[Spot | None, tuple[float, ...]] | None = None
        self.named = True
        self.words: Mapping[str, str] = {}
        self.task_share = 1.0
        self.detail = detail_for(NOWHERE, NOWHERE, 0.0, 1.0)
        self.legend_keys: list[Key] = []
        self._picture_keys: Sequence[Key] = ()
        self._layer_keys: Sequence[Key] = ()
        self._drag_preview = self.layer("var(--casc-map-drag-preview)", 22, opacity=0.45)
        self._picture = PictureLayer()
        self._streets: StreetLayer | None = None
        self._surface.children = [*self._surface.children, self._picture]
        self._street_button = styled(
            w.Button(icon="map", tooltip="Street map, which your browser fetches from a tile server"), "icon"
        )
        self._street_button.on_click(lambda _: setattr(self.viewport, "streets", not self.viewport.streets))
        show(self._street_button, False)
        self._corner.children = [*self._corner.children, self._street_button]

    def draw(
        self,
        scenario: Scenario,
        plan: DrawnPlan | Position | Ints,
        *,
        emphasis: Emphasis = _PLAIN,
        worker_places: Floats | None = None,
        workers_shown: Flags | None = None,
        tasks_shown: Flags | None = None,
        refit: bool | None = None,
        frame: Floats = NOWHERE,
    ) -> None:
        """Show a plan, which may be given as each worker's task (`IDLE` for none).

        Args:
            worker_places: (x, y) or (lon, lat), if the workers are not where the scenario has them.
            workers_shown, tasks_shown: By default, all.
            frame: Points that fitting keeps in view besides the scenario's.
            refit: Whether to project and fit afresh. By default, whenever the places are other than before.
        """
        with self.viewport.lock:
            before = self._scenario
            self._scenario = scenario
            self._frame = frame
            self._plan = plan if isinstance(plan, DrawnPlan) else drawn_plan(scenario.batch, plan)
            self._emphasis = emphasis
            if before is None or refit is None:
                refit = before is None or not same_places(before, scenario)
            if refit:
                self.projection = Projection.of(scenario)
            if scenario is not before or refit:
                self._names = {
                    "worker": display_names(scenario.workers),
                    "task": display_names(scenario.tasks),
                }
                self._homes = self.projection.forward(scenario.worker_places)
                self.points["task"] = self.projection.forward(scenario.task_places)
                self._sized_for = None
                show(self._street_button, scenario.geographic)
            self.points["worker"] = (
                self._homes if worker_places is None else self.projection.forward(worker_places)
            )
            if not scenario.has_places:
                seats = np.maximum(scenario.batch.seats, self._plan.position.sizes)
                self._homes, self.points["task"] = side_by_side(seats, self._plan.task_of)
                self.points["worker"] = self._homes
                self._frame = np.concatenate([self.points["task"] + corner for corner in (-0.4, 0.4)])
                # The rows of the idle come and go. The map follows them, unless the user has zoomed.
                refit |= self.viewport.box == self._fitted != box_around(self._extent())
            self._shown = {
                kind: np.ones(len(self.points[kind]), bool) if shown is None else shown
                for kind, shown in (("worker", workers_shown), ("task", tasks_shown))
            }
            if refit:
                self._zoom_to_busy_part(self.points["task"][~self._plan.unreachable])
            else:
                self._repaint()

    def add_keys(self, keys: Sequence[Key]) -> None:
        """The legend's entries for the view's own layers. They replace those given before."""
        self._layer_keys = keys
        self._list_keys()

    @property
    def points_in_view(self) -> int:
        """How many points are in view."""
        return sum(int((self._in_view(self.points[k]) & self._shown[k]).sum()) for k in self.points)

    def spots_near(self, point: Floats) -> list[Spot]:
        """The nearest point within reach of the pointer, then any others that are on the same spot."""
        scene = self._scene
        if scene is None:
            return []
        shown = np.concatenate(list(self._shown.values()))
        away = np.hypot(*(np.concatenate(list(scene.pixels.values())) - self._pixels(point)).T)
        reach = np.append(np.full(len(self.points["worker"]), _REACH), np.maximum(scene.radii, _REACH))
        hit = np.flatnonzero(shown & (away <= reach))
        if not len(hit):
            return []
        places = np.concatenate(list(self.points.values()))
        apart = np.hypot(*(places - places[hit[away[hit].argmin()]]).T)
        stacked = np.flatnonzero(shown & (apart <= 2 * self.pixel))
        workers = len(self.points["worker"])
        return [
            Spot("worker", at) if at < workers else Spot("task", at - workers)
            for at in stacked[np.argsort(away[stacked], kind="stable")].tolist()
        ]

    def _extent(self) -> Floats:
        return np.concatenate([*self.points.values(), self._frame])

    def _pixels(self, points: Floats) -> Floats:
        return (points - self.viewport.box[:2]) / self.pixel * (1, -1)

    def _repaint(self) -> None:
        if self._plan is None:
            return
        self._fit_sizes(self._plan)
        in_view = {kind: self._in_view(points) for kind, points in self.points.items()}
        drawn = {kind: _sampled(shown, in_view[kind]) for kind, shown in self._shown.items()}
        scene = self._scene = Scene(
            self._plan,
            self._emphasis,
            self.detail,
            self._size,
            pixels={"worker": self._pixels(self.points["worker"]), "task": self._rings},
            task_places=self._pixels(self.points["task"]),
            radii=self._plan.radii(self.detail.ring),
            drawn=drawn,
            visible={kind: drawn[kind] & in_view[kind] for kind in drawn},
            names=self._names,
            named=self.named,
        )
        notes = MapNotes(scene)
        self._picture.paint(scene, notes.markup)
        self._write_scale_bar(scene, in_view)
        self._picture_keys = keys_of(scene, notes.kinds)
        self._list_keys()

    def _list_keys(self) -> None:
        keys = [(self.words.get(text, text), sign) for text, sign in (*self._picture_keys, *self._layer_keys)]
        if keys != self.legend_keys:
            self.legend_keys = keys
            self.on_legend()

    def _fit_sizes(self, plan: DrawnPlan) -> None:
        """Sizes depend on the places and the zoom, and not on the plan, so that they hold still in a run."""
        # A job may draw when the size is new, and the length of a pixel not yet.
        view = (self.viewport.box, self._size, self.pixel, self.viewport.streets)
        if self._sized_for == view:
            return
        self._sized_for = view
        tasks = self._pixels(self.points["task"])
        in_view = self._in_view(self.points["task"])
        workers = self._pixels(self._homes[self._in_view(self._homes)])
        self.detail = detail_for(
            workers, tasks[in_view & ~plan.unreachable], self._size[0] * self._size[1], self.task_share
        )
        if self._scenario is not None and not self._scenario.has_places:  # Members sit clear of their ring.
            away = MEMBERS_AWAY / self.pixel
            self.detail = self.detail._replace(
                ring=min(self.detail.ring, 0.68 * away), marker=min(self.detail.marker, 0.18 * away)
            )
        radii = np.full(len(tasks), 0.95 * self.detail.ring)
        movable = in_view & ~plan.unreachable & (self.task_share == 1)
        rings = parted(tasks, radii, movable, workers, self.detail.marker)
        limits = np.maximum(np.abs(tasks), np.array(self._size) / 2 - self.detail.ring)
        self._rings = np.clip(rings, -limits, limits)  # None is pushed over the edge.
        self._lay_streets()

    def _lay_streets(self) -> None:
        tiles = []
        credit = ""
        if self.viewport.streets and self.projection.centre is not None:
            try:
                source = tile_source()
                centre = np.array(self.viewport.box[:2])
                tiles = tiles_in_view(
                    source.address, self.projection, centre, self.pixel, np.array(self._size)
                )
                credit = source.credit if tiles else "Zoom in for the street map."
            except InputError as error:
                credit = f'<span role="alert">{escape(str(error))}</span>'
        if tiles and self._streets is None:
            self._streets = StreetLayer()
            self._surface.children = [self._streets, *self._surface.children]
        if self._streets is not None:
            self._streets.tiles = tiles
        self._credit.value = credit
        set_class(self._street_button, "on", self.viewport.streets)

    def _zoom_to_busy_part(self, tasks: Floats) -> None:
        """A few outliers would make a city's centre too small to read. Fit still shows them."""
        self._fitted = box_around(self._extent())
        busy = (
            box_around(np.quantile(tasks, (0.03, 0.97), axis=0), 1.25) if len(tasks) > 100 else self._fitted
        )
        self._move_to(busy if max(busy[2:]) < 0.6 * max(self._fitted[2:]) else self._fitted)

    def _write_scale_bar(self, scene: Scene, in_view: dict[str, Flags]) -> None:
        beyond = sum(np.count_nonzero(self._shown[kind] & ~in_view[kind]) for kind in in_view)
        sampled = any((self._shown[kind] & in_view[kind] & ~scene.drawn[kind]).any() for kind in in_view)
        note = f" · {beyond:,} out of view" * bool(beyond)
        if sampled:
            note += " · a sample is drawn: zoom in for all"
        elif not scene.detail.lines:
            note += " · zoom in to see who goes where"
        if self._scenario is not None and not self._scenario.has_places:
            self._scale_bar.value = note.removeprefix(" · ")
            return
        length = round_length(110 * self.pixel)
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
        kind = self.words.get(spots[0].kind, spots[0].kind)
        width, height = self._size
        side = f"right:{width / 2 - at[0] + 10:.0f}" if at[0] > 0 else f"left:{width / 2 + at[0] + 14:.0f}"
        top = min(height / 2 - at[1] + 12, height - 28)
        self._tip.value = f'<span style="{side}px;top:{top:.0f}px">{kind} <b>{name}</b>{more}</span>'


def same_places(one: Scenario, other: Scenario) -> bool:
    return one is other or (
        one.geographic == other.geographic
        and np.array_equal(one.worker_places, other.worker_places)
        and np.array_equal(one.task_places, other.task_places)
    )


def legend_for(*canvases: MapCanvas) -> w.HTML:
    """A legend that follows what the maps show."""
    widget = html("", "map-legend")

    def refresh() -> None:
        widget.value = legend(dict(key for canvas in canvases for key in canvas.legend_keys).items())

    for canvas in canvases:
        canvas.on_legend = refresh
    refresh()
    return widget


def _sampled(shown: Flags, in_view: Flags) -> Flags:
    """Past the limit, an even sample of what is in view, so that zooming in shows everything."""
    limit = MAX_POINTS_DRAWN // 2
    if shown.sum() <= limit:
        return shown
    shown = shown & in_view
    every = -(-int(shown.sum()) // limit) or 1
    return shown & (np.cumsum(shown) % every == 0)
