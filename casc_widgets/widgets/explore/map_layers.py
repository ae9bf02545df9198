"""What Explore draws on top of the plain map."""

import numpy as np

from ...base.compiled import Floats, Ints
from ...core.batch import Batch
from ...core.scenario import Scenario
from ...core.teams import IDLE, NOBODY
from ..parts.drawing.canvas import MapCanvas, uncrowded
from ..parts.drawing.markers import CROSS, DOT, RING, Layer
from ..session.moment import Moment, Spot
from .partners import cooperation_graph, partners

BEST_PARTNERS = 3
_NAMED_MOVERS = 8


def reach_in_time(scenario: Scenario, worker: int) -> float:
    """How far a worker can get before the last deadline."""
    latest = scenario.tasks["deadline"].to_numpy()[scenario.batch.task_open].max(initial=scenario.now)
    return float(scenario.workers["speed"].iloc[worker] * (latest - scenario.now))


def _layer(canvas: MapCanvas, name: str, width: float, level: str = "over") -> Layer:
    return canvas.layer(f"var(--casc-map-{name})", width, level=level)


class Overlays:
    def __init__(self, canvas: MapCanvas) -> None:
        self._canvas = canvas
        self._areas = _layer(canvas, "areas", 1, "under")
        self._links = [_layer(canvas, "cooperation", width, "under") for width in (0.6, 1.8, 3.6)]
        self._wanting = canvas.bands("var(--casc-map-wanting)", "under")
        self._movers = _layer(canvas, "movers", 36)
        self._area = canvas.layer("var(--casc-map-area)", 1.3, fill="var(--casc-map-shade)", level="under")
        self._in_time = _layer(canvas, "in-time", 2, "under")
        self._options = _layer(canvas, "options", 1.5, "under")
        self._partners = _layer(canvas, "partners", 2)
        self._selected = _layer(canvas, "selected", 2.5)
        self._left = _layer(canvas, "left", 2.4)
        self._taken = _layer(canvas, "taken", 2.6)
        self._crowded_out = _layer(canvas, "crowded-out", 2.6)
        self._names = canvas.captions(above=-21, bold=True)
        self._graph: tuple[Batch, Ints, Floats] | None = None

    def areas(self, moment: Moment, shown: bool) -> None:
        scenario = moment.scenario
        rows = np.flatnonzero(scenario.batch.worker_present & shown)
        self._areas.mark.opacities = [1.0 if len(rows) <= 8 else 0.7 if len(rows) <= 25 else 0.4]
        self._areas.outlines(self._circles(moment, rows, scenario.workers["radius"].to_numpy()[rows]))

    def cooperation(self, moment: Moment, shown: bool) -> None:
        if not shown:
            for layer in self._links:
                layer.clear()
            return
        batch = moment.scenario.batch
        if self._graph is None or self._graph[0] is not batch:
            self._graph = (batch, *cooperation_graph(batch))
        _, pairs, quality = self._graph
        strength = np.digitize(quality, (1 / 3, 2 / 3))
        for level, layer in enumerate(self._links):
            layer.outlines(self._canvas.points["worker"][pairs[strength == level]])

    def wanting(self, moment: Moment, shown: bool) -> None:
        for band in self._wanting.layers:
            band.mark.stroke_width = max(self._canvas.marker * 3.4, 13)
        self._wanting.markers(self._canvas.points["worker"][moment.wanting if shown else []], DOT)

    def move(self, moment: Moment, selected: Spot | None) -> None:
        """The edges left and taken, the member crowded out, and the names that the sentence uses."""
        workers = self._canvas.points["worker"]
        tasks = self._canvas.points["task"]
        changes = moment.changes
        left = changes[changes["source"] != IDLE]
        taken = changes[changes["target"] != IDLE]
        self._left.segments(workers[left["worker"]], tasks[left["source"]])
        self._taken.arrows(workers[taken["worker"]], tasks[taken["target"]])
        crowded_out = NOBODY if moment.move is None else moment.move.crowded_out
        movers = changes["worker"][changes["worker"] != crowded_out]
        self._movers.markers(workers[movers if len(movers) <= _NAMED_MOVERS else []], DOT)
        self._crowded_out.markers(workers[[crowded_out] if crowded_out != NOBODY else []], CROSS, 8)
        named = [selected] if selected else []
        if len(changes) <= _NAMED_MOVERS:
            named += [Spot("worker", row) for row in changes["worker"].tolist()]
            named += [Spot("task", row) for row in (*left["source"].tolist(), *taken["target"].tolist())]
        named = [spot for spot in dict.fromkeys(named) if not self._canvas.is_named(spot)]
        points = np.array([self._canvas.points[kind][row] for kind, row in named]).reshape(-1, 2)
        kept = uncrowded(points / self._canvas.pixel)
        self._names.write(points[kept], [moment.solved.names[named[at].kind][named[at].row] for at in kept])

    def selection(self, moment: Moment, selected: Spot | None) -> None:
        batch = moment.scenario.batch
        points = self._canvas.points
        if selected is None:
            for layer in (self._selected, self._options, self._area, self._in_time, self._partners):
                layer.clear()
            return
        kind, row = selected
        here = points[kind][[row]]
        ends = (
            points["task"][batch.options(row)]
            if kind == "worker"
            else points["worker"][batch.candidates(row)]
        )
        self._selected.markers(here, RING, 12)
        self._options.segments(here.repeat(len(ends), axis=0), ends)
        if kind == "task":
            for layer in (self._area, self._in_time, self._partners):
                layer.clear()
            return
        self._partners.markers(points["worker"][partners(batch, row)[0][:BEST_PARTNERS]], RING, 10)
        scenario = moment.scenario
        rows = np.array([row])
        radius = scenario.workers["radius"].to_numpy()[rows]
        in_time = np.array([reach_in_time(scenario, row)])
        self._area.outlines(self._circles(moment, rows, radius))
        self._in_time.outlines(self._circles(moment, rows, in_time)[in_time < radius])

    def _circles(self, moment: Moment, workers: Ints, radii: Floats) -> Floats:
        return self._canvas.projection.circles(
            moment.scenario.worker_places[workers], radii, 64 if len(workers) < 20 else 32
        )
