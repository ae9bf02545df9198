"""The map of one step of a run."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import FancyArrowPatch
from matplotlib.transforms import IdentityTransform

from ...base.compiled import Floats, Ints
from ...core.game import Position
from ...core.result import Result
from ...core.teams import IDLE, NOBODY
from .. import picture
from ..detail import LINES_UP_TO
from ..run_map import RunMap
from . import marks
from .canvas import INK, MUTED
from .map_names import BACKING, NamedMark, write_headings, write_members, write_names

_AREAS_UP_TO = 8  # workers
_VECTORS_UP_TO = 20_000  # points: more would make an SVG too slow to open
_MOVERS_NAMED_UP_TO = 4
_SHORTEST_ARROW = 5
_ARROWS_UP_TO = 40  # workers who move in one step
_NO_LINES = np.empty((0, 2, 2))
_rgba = cache(to_rgba)  # A large map has thousands of seats in a dozen colours.


class MapPlot:
    """`show` draws a step, and replaces the step before. Sizes are in points, unless they say otherwise."""

    def __init__(self, axes: Axes, result: Result, inches: float, pixels: int) -> None:
        """The map is about `inches` wide, and has the detail of a screen map that is `pixels` wide."""
        self._axes = axes
        self._map = RunMap(result)
        self._detail = self._map.detail(pixels)
        self._point = self._map.span / (72 * inches)  # in the map's units
        self._pixel = 72 * inches / pixels
        self._marker = self._detail.marker * self._pixel
        self._largest = self._detail.ring * self._pixel
        self._workers = self._map.workers
        self._tasks = self._map.ring_centres(pixels)
        self.artists: list[Artist] = []  # of the step on show
        self._lasting: list[Artist] = []
        self.drawn: dict[str, set[int]] = {}  # every kind of mark so far, with its styles
        self._draw_frame()

    def show(self, step: int, *, with_move: bool) -> None:
        for artist in self.artists:
            artist.remove()
        self.artists = []
        position = self._map.position_at(step)
        self._task_of = position.task_of
        self._workers = self._map.workers_at(position)
        styles = self._map.styles(position)
        self._radii = self._map.radii(position, self._largest)
        self._changes = self._map.result.trace.changes(step if with_move else 0)
        if self._detail.lines:
            self._draw_lines(position, styles)
        self._draw_workers(position, styles)
        self._draw_tasks(position, styles)
        if len(self._changes):
            self._draw_move(self._map.result.trace.step(step).crowded_out)

    @property
    def legend(self) -> dict[str, str]:
        return self._map.legend

    def add_lasting_names(self) -> list[Artist]:
        """They stay for every step. The figure's layout must be settled first."""
        self._lasting = self._lasting_names() if self._map.has_task_names else []
        return self._lasting

    def _lasting_names(self) -> list[Artist]:
        batch = self._map.batch
        workers = np.flatnonzero(batch.worker_present)
        tasks = np.flatnonzero(batch.task_open)
        radii = np.where(batch.can_be_staffed, 0.95, picture.EMPTY_RING) * self._largest
        if not self._map.has_places:
            return [*write_headings(self._axes, self._named(workers[:0], tasks, radii))]
        if not self._map.has_names:
            radii = self._radii
            others = self._named(workers[:LINES_UP_TO], tasks[:0], radii)
            return [*write_names(self._axes, self._named(workers[:0], tasks, radii), others, _NO_LINES)]
        task_of = self._map.result.position.task_of
        lines = self._segments(np.arange(len(task_of)), task_of)
        return [*write_names(self._axes, self._named(workers, tasks, radii), [], lines)]

    def add_names_of_step(self) -> None:
        """On a larger map, the names in the sentence about the move. With no places, all the workers."""
        if self._map.has_names and not self._map.has_places:
            workers = np.flatnonzero(self._map.batch.worker_present)
            heights = np.append(self._tasks[:, 1], np.inf)[self._task_of[workers]]
            upper = self._workers[workers, 1] > heights + 1e-9
            self.artists += write_members(self._axes, self._named(workers, workers[:0], self._radii), upper)
        movers = self._changes["worker"]
        if self._map.has_names or not 0 < len(movers) <= _MOVERS_NAMED_UP_TO:
            return
        tasks = np.setdiff1d(np.append(self._changes["source"], self._changes["target"]), [IDLE])
        others = self._named(movers[:0], np.arange(len(self._tasks) * self._detail.lines), self._radii)
        lines = [self._segments(movers, self._changes[end]) for end in ("source", "target")]
        named = self._named(movers, tasks[:0] if self._map.has_task_names else tasks, self._radii)
        self.artists += write_names(self._axes, named, others, np.concatenate(lines), self._lasting)

    def _draw_lines(self, position: Position, styles: Ints) -> None:
        busy = np.flatnonzero(position.task_of != IDLE)
        tasks = position.task_of[busy]
        lines = LineCollection(
            list(self._segments(busy, tasks)),
            colors=[picture.STYLES[style].colour for style in styles[busy]],
            linestyles=["solid" if staffed else "dashed" for staffed in position.staffed[tasks]] or "solid",
            linewidths=max(self._marker / 4.5, 0.4),
            alpha=0.55,
        )
        self._add(lines, "assignment", 2)

    def _draw_workers(self, position: Position, styles: Ints) -> None:
        for idle in (True, False):
            chosen = self._map.batch.worker_present & ((position.task_of == IDLE) == idle)
            for style in np.unique(styles[chosen]).tolist():
                glyph = marks.worker_glyph(style, self._marker, idle=idle)
                # On a crowded map the teams matter most, so the workers lie under them.
                layer = 5 if self._detail.lines else 2
                self._stamp(
                    [glyph], self._workers[chosen & (styles == style)], "idle" if idle else "busy", layer
                )
                if idle:
                    self._note("idle", [style])
                if style != picture.PLAIN:
                    self._note("circles" if self._map.circles.found else "utility", [style])
                elif self._map.circles.found:
                    self._note("no circle", [style])

    def _draw_tasks(self, position: Position, styles: Ints) -> None:
        batch = self._map.batch
        staffed = position.staffed
        glyphs: list[marks.Glyph] = []
        owners: list[int] = []
        tasks = np.flatnonzero(batch.task_open)
        tasks = tasks[np.argsort(position.worths[tasks], kind="stable")]
        for task in tasks.tolist():
            members = styles[position.team(task)].tolist()
            radius = self._radii[task]
            if members or batch.can_be_staffed[task]:
                ring = marks.ring_glyphs(members, batch.rules.capacity[task], radius)
                self._note("team" if staffed[task] else "short" if members else "empty", members)
            else:
                ring = [marks.unreachable_glyph(radius)]
                self._note("unreachable")
            glyphs += ring
            owners += [task] * len(ring)
        self._stamp(glyphs, self._tasks[owners], "rings", 3)
        has_room = self._radii >= picture.SMALLEST_LABELLED_RING * self._pixel
        self._write_worths(position, tasks[(staffed & has_room)[tasks]])

    def _write_worths(self, position: Position, tasks: Ints) -> None:
        """The worth of a ring that lies under another is left out. Later tasks lie on top."""
        for at, task in enumerate(tasks.tolist()):
            above = tasks[at + 1 :]
            distances = np.hypot(*(self._tasks[above] - self._tasks[task]).T) / self._point
            if np.all(distances >= self._radii[above] + 0.4 * self._radii[task]):
                x, y = self._tasks[task]
                label = self._axes.text(x, y, picture.worth_label(position.worths[task]), c=INK, zorder=6)
                label.set(size=0.64 * self._radii[task], ha="center", va="center_baseline", in_layout=False)
                self.artists.append(label)

    def _draw_move(self, crowded_out: int) -> None:
        changes = self._changes[self._changes["worker"] != crowded_out]
        left = self._segments(changes["worker"], changes["source"])
        if len(left):
            self._add(LineCollection(list(left), **marks.LINES["leaves"]), "leaves", 2.5)
            self._note("leaves")
        joining = changes[changes["target"] != IDLE]
        if len(joining):
            self._note("joins")
        if len(joining) > _ARROWS_UP_TO:
            joined = self._segments(joining["worker"], joining["target"])
            self._add(LineCollection(list(joined), **marks.LINES["joins"]), "joins", 2.5)
        else:
            for worker, task in joining[["worker", "target"]].tolist():
                self._draw_arrow(worker, task)
        self._stamp([marks.mover_glyph(self._halo)], self._workers[changes["worker"]], "movers", 7)
        if crowded_out != NOBODY:
            self._stamp([marks.crowded_out_glyph(0.6 * self._halo)], self._workers[[crowded_out]], "out", 7)
            self._note("crowded out")

    def _draw_arrow(self, worker: int, task: int) -> None:
        way = self._tasks[task] - self._workers[worker]
        length = np.hypot(*way) / self._point
        step = way / length if length else np.array([self._point, 0.0])  # of one point
        tip = self._tasks[task] - self._radii[task] * step
        shaft = max(length - self._radii[task] - self._halo, _SHORTEST_ARROW)
        arrow = FancyArrowPatch(
            tuple(tip - shaft * step),
            tuple(tip),
            arrowstyle="-|>",
            mutation_scale=9,
            shrinkA=0,
            shrinkB=0,
            zorder=7,
            label="joins",
            **marks.LINES["joins"],
        )
        self.artists.append(self._axes.add_artist(arrow))

    def _draw_frame(self) -> None:
        axes = self._axes
        scenario = self._map.result.scenario
        xlim, ylim = self._map.middle[:, None] + np.array([-0.5, 0.5]) * self._map.span
        axes.set(xlim=xlim, ylim=ylim, xlabel="x", ylabel="y", aspect="equal")
        if self._map.projection.centre is not None:
            lon, lat = self._map.projection.centre
            axes.set_xlabel(f"km east of {abs(lon):.3f}°{'W' if lon < 0 else 'E'}")
            axes.set_ylabel(f"km north of {abs(lat):.3f}°{'S' if lat < 0 else 'N'}")
        axes.ticklabel_format(useOffset=False)
        axes.spines[:].set_visible(True)
        if not scenario.has_places:
            axes.set(xticks=[], yticks=[], xlabel="", ylabel="")
        if notes := self._map.notes():
            axes.text(0.01, 0.01, "\n".join(notes), transform=axes.transAxes, size=7, c=MUTED, bbox=BACKING)
        radii = scenario.workers["radius"].to_numpy()
        present = scenario.batch.worker_present & np.isfinite(radii) & scenario.has_places
        if 0 < present.sum() <= _AREAS_UP_TO:
            outlines = self._map.projection.circles(scenario.worker_places[present], radii[present], 96)
            axes.add_collection(
                LineCollection(list(outlines), zorder=1, **marks.LINES["area"]), autolim=False
            )
            self._note("area")

    @property
    def _halo(self) -> float:
        """The radius of the circle around a worker who moves."""
        return max(1.9 * self._marker, 3.5)

    def _named(self, workers: Ints, tasks: Ints, radii: Floats) -> list[NamedMark]:
        return [
            *(NamedMark(self._map.task_names[row], self._tasks[row], radii[row], True) for row in tasks),
            *(
                NamedMark(self._map.worker_names[row], self._workers[row], self._halo, False)
                for row in workers
            ),
        ]

    def _segments(self, workers: Ints, tasks: Ints) -> Floats:
        return np.stack((self._workers[workers[tasks != IDLE]], self._tasks[tasks[tasks != IDLE]]), axis=1)

    def _stamp(self, glyphs: list[marks.Glyph], points: Floats, label: str, layer: float) -> None:
        """Draw a glyph at each point, or one glyph at all of them."""
        if not len(points):
            return
        paths, radii, fills, outlines, widths = zip(*glyphs, strict=True)
        collection = PathCollection(
            paths,
            np.square(radii),
            facecolors=np.array([_rgba(colour) for colour in fills]),
            edgecolors=np.array([_rgba(colour) for colour in outlines]),
            linewidths=max(widths),  # All glyphs that have an outline have the same one.
            offsets=points,
            offset_transform=self._axes.transData,
            transform=IdentityTransform(),
        )
        self._add(collection, label, layer)

    def _add(self, collection: LineCollection | PathCollection, label: str, layer: float) -> None:
        collection.set(label=label, zorder=layer, rasterized=len(self._map.points) > _VECTORS_UP_TO)
        self.artists.append(self._axes.add_collection(collection, autolim=False))

    def _note(self, kind: str, styles: Sequence[int] = ()) -> None:
        self.drawn.setdefault(kind, set()).update(styles)
