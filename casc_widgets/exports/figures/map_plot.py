"""The map of one step of a run."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox

from ...base.compiled import Floats
from ...core.projection import Projection
from ...core.result import Result
from ...core.scenario import display_names
from ...core.teams import IDLE
from .canvas import BLUE, FAINT, GREEN, INK, MUTED, ORANGE, RED, one_line

_NAMED_UP_TO = 40  # points
_CIRCLED_UP_TO = 80  # workers
_VECTORS_UP_TO = 20_000  # points: more would make an SVG too slow to open

# Shape and fill tell the kinds apart in grey too. Each is a marker, a fill, an outline and a relative size.
_KINDS = {
    "Assigned worker": ("^", BLUE, "white", 1.0),
    "Idle worker": ("^", "white", MUTED, 0.8),
    "Staffed task": ("o", GREEN, "white", 1.15),
    "Short-handed task": ("o", ORANGE, INK, 1.0),
    "Task with no team": ("o", "white", INK, 0.85),
    "Task too few can reach": ("X", FAINT, "white", 1.0),
}
_BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.5}
_LABEL_SPOTS = [(x, y) for x in (1, -1, 0) for y in (0, 1, -1) if x or y]


class MapPlot:
    """The marks are made once; `show` moves them. `marks` lists those that it moves, from back to front."""

    def __init__(self, axes: Axes, result: Result) -> None:
        scenario = result.scenario
        projection = Projection.of(scenario)
        self._axes = axes
        self._result = result
        self._workers = projection.forward(scenario.worker_places)
        self._tasks = projection.forward(scenario.task_places)
        self._here = scenario.batch.worker_present
        self._open = scenario.batch.task_open
        self._points = np.concatenate((self._tasks[self._open], self._workers[self._here]))
        self._size = float(np.clip(30 / max(len(self._points), 1) ** 0.31, 1.2, 9))
        self._words: list[Artist] = []
        self._frame(projection)
        self._keys: list[Artist] = []

        if 0 < self._here.sum() <= _CIRCLED_UP_TO:
            radii = scenario.workers["radius"].to_numpy()
            outlines = projection.circles(scenario.worker_places[self._here], radii[self._here], 96)
            look: dict[str, Any] = {"color": FAINT, "linewidth": 0.5, "linestyle": (0, (4, 3))}
            faded = min(1, 3.5 / len(outlines) ** 0.5)
            axes.add_collection(LineCollection(list(outlines), alpha=faded, **look), autolim=False)
            self._keys.append(Line2D([], [], label="Working area", **look))
        self._edges = self._line("Assignment", color=BLUE, alpha=0.7, linewidth=self._size / 9)
        self._left = self._line("Left", color=RED, linewidth=1.5, linestyle=(0, (2, 1.5)))
        self._taken = self._line("Joined", color=INK, linewidth=2)
        self._dots = {
            label: self._line(
                label,
                linestyle="",
                marker=marker,
                markerfacecolor=fill,
                markeredgecolor=outline,
                markersize=self._size * scale,
                markeredgewidth=self._size / (16 if outline == "white" else 10),
                zorder=3 if fill in ("white", FAINT) else 4,
            )
            for label, (marker, fill, outline, scale) in _KINDS.items()
        }
        lines: list[Artist] = [self._edges, self._left, self._taken, *self._dots.values()]
        self.marks: list[Artist] = sorted(lines + self._words, key=Artist.get_zorder)
        self._seen: set[object] = set()

    def show(self, step: int, *, with_move: bool) -> None:
        scenario = self._result.scenario
        trace = self._result.trace
        task_of = trace.state_at(step)
        busy = task_of != IDLE
        sizes = np.bincount(task_of[busy], minlength=len(self._tasks))
        are_enough = scenario.batch.rules.are_large_enough
        out_of_reach = ~are_enough(scenario.batch.candidate_counts) & (sizes == 0)
        points = (
            self._workers[busy],
            self._workers[~busy & self._here],
            self._tasks[are_enough(sizes)],
            self._tasks[(sizes > 0) & ~are_enough(sizes)],
            self._tasks[(sizes == 0) & ~out_of_reach],
            self._tasks[out_of_reach & self._open],
        )
        changes = trace.changes(step if with_move else 0)
        for line, path in (
            *zip(self._dots.values(), points, strict=True),
            (self._edges, self._path(np.arange(len(task_of)), task_of)),
            (self._left, self._path(changes["worker"], changes["source"])),
            (self._taken, self._path(changes["worker"], changes["target"])),
        ):
            line.set_data(*path.T)
            if len(path):
                self._seen.add(line)

    def legend_keys(self) -> list[Artist]:
        """Of the kinds of mark that have been shown so far."""
        keys: list[Artist] = []
        for line in (*self._dots.values(), self._edges, self._taken, self._left):
            if line in self._seen:
                key = Line2D([], [])
                key.update_from(line)
                key.set(markersize=line.get_markersize() * 7 / self._size, markeredgewidth=0.7)
                key.set_linewidth(max(line.get_linewidth(), 0.9))
                keys.append(key)
        return keys + self._keys

    def add_names(self) -> None:
        """On a small map, each where it covers least. The figure's layout must be settled first."""
        if len(self._points) > _NAMED_UP_TO:
            return
        axes = self._axes
        scenario = self._result.scenario
        half = self._size * axes.figure.dpi / 144
        inside = axes.get_window_extent()
        taken = [Bbox([point - half, point + half]) for point in axes.transData.transform(self._points)]
        edges = axes.transData.transform(np.asarray(self._edges.get_xydata())).reshape(-1, 3, 2)
        along_edges = np.linspace(edges[:, 0], edges[:, 1], 30).reshape(-1, 2)
        names = display_names(scenario.tasks[self._open]) + display_names(scenario.workers[self._here])
        for at, point in enumerate(self._points):
            label = axes.annotate(
                one_line(names[at], 32),
                tuple(point),
                (0, 0),
                textcoords="offset points",
                fontsize=8,
                color=INK,
                weight="bold" if at < self._open.sum() else "normal",
                bbox=_BACKING,
                in_layout=False,
                zorder=5,
            )
            costs = []
            for spot in _LABEL_SPOTS:
                label.set(**self._placement(*spot))
                box = label.get_window_extent()
                outside = 4 - inside.count_contains(box.corners())
                costs.append(box.count_overlaps(taken) + 3 * outside + box.count_contains(along_edges) / 50)
            label.set(**self._placement(*_LABEL_SPOTS[int(np.argmin(costs))]))
            taken.append(label.get_window_extent())
            self.marks.append(label)

    def _placement(self, x: int, y: int) -> dict[str, Any]:
        gap = self._size * (0.55 if x and y else 0.8)
        across = ("center", "left", "right")[x]
        up = ("center", "bottom", "top")[y]
        return {"position": (x * gap, y * gap), "ha": across, "va": up}

    def _line(self, label: str, **look: Any) -> Line2D:
        return self._axes.plot([], [], label=label, rasterized=len(self._points) > _VECTORS_UP_TO, **look)[0]

    def _path(self, workers: np.ndarray, tasks: np.ndarray) -> Floats:
        starts = self._workers[workers[tasks != IDLE]]
        ends = self._tasks[tasks[tasks != IDLE]]
        return np.stack((starts, ends, np.full_like(starts, np.nan)), axis=1).reshape(-1, 2)

    def _frame(self, projection: Projection) -> None:
        points = self._in_focus() if len(self._points) else np.array([[0.0, 0.0], [1.0, 1.0]])
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        span = np.ptp(points, axis=0).max()
        half = (0.6 if len(self._points) <= _NAMED_UP_TO else 0.53) * (span if span > 1e-9 else 1)
        across = "x"
        up = "y"
        if projection.centre is not None:
            lon, lat = projection.centre
            across = f"km east of {abs(lon):.3f}°{'W' if lon < 0 else 'E'}"
            up = f"km north of {abs(lat):.3f}°{'S' if lat < 0 else 'N'}"
        xlim, ylim = ((centre - half, centre + half) for centre in middle)
        self._axes.set(xlim=xlim, ylim=ylim, xlabel=across, ylabel=up, aspect="equal")
        self._axes.ticklabel_format(useOffset=False)
        self._axes.spines[:].set_visible(True)
        undrawn = {
            "Not present at the time of this batch": np.sum(~self._here) + np.sum(~self._open),
            "Outside the frame, and in reach of no team": (np.abs(self._points - middle) > half).any(1).sum(),
        }
        if note := "\n".join(f"{why}: {count:,}" for why, count in undrawn.items() if count):
            place = self._axes.transAxes
            self._words.append(
                self._axes.text(0.01, 0.01, note, transform=place, size=7, c=MUTED, bbox=_BACKING, zorder=5)
            )

    def _in_focus(self) -> Floats:
        """Real data has a few distant points, which would make all the teams too small to see."""
        batch = self._result.scenario.batch
        workers, tasks = batch.pairs()
        usable = batch.rules.are_large_enough(batch.candidate_counts)[tasks]
        core = np.concatenate(
            (self._workers[np.unique(workers[usable])], self._tasks[np.unique(tasks[usable])])
        )
        if len(self._points) <= _NAMED_UP_TO or len(core) < len(self._points) / 2:
            return self._points
        return core if 1.5 * np.ptp(core, axis=0).max() < np.ptp(self._points, axis=0).max() else self._points
