"""What Explore draws besides the plain map."""

import numpy as np

from ...base.compiled import Floats, Ints
from ...core.batch import Batch
from ...core.scenario import Scenario
from ...core.teams import IDLE, NOBODY
from ..parts import theme
from ..parts.drawing.canvas import MapCanvas
from ..parts.drawing.legend import disc, line
from ..parts.drawing.map_legend import Key
from ..parts.drawing.scene import NO_ROWS, Emphasis
from ..session.moment import Moment, Spot
from .partners import cooperation_graph, partners

BEST_PARTNERS = 3


def reach_in_time(scenario: Scenario, worker: int) -> float:
    """How far a worker can get before the last deadline."""
    latest = scenario.tasks["deadline"].to_numpy()[scenario.batch.task_open].max(initial=scenario.now)
    return float(scenario.workers["speed"].iloc[worker]) * float(latest - scenario.now)


def move_emphasis(moment: Moment, wanting: bool) -> Emphasis:
    """The move that led here, and who wants to move next."""
    crowded_out = NOBODY if moment.move is None else moment.move.crowded_out
    return Emphasis(
        changes=moment.changes,
        gains=moment.gains,
        crowded_out=NO_ROWS if crowded_out == NOBODY else np.array([crowded_out]),
        wanting=moment.wanting if wanting else NO_ROWS,
    )


def with_selection(emphasis: Emphasis, batch: Batch, task_of: Ints, selected: Spot | None) -> Emphasis:
    if selected is None:
        return emphasis
    if selected.kind == "task":
        teams = np.array([selected.row])
        return emphasis._replace(selected=selected, in_reach=batch.candidates(selected.row), teams=teams)
    return emphasis._replace(
        selected=selected,
        in_reach=batch.options(selected.row),
        partners=partners(batch, selected.row)[0][:BEST_PARTNERS],
        teams=np.setdiff1d(task_of[selected.row], IDLE),
    )


class Overlays:
    """The layers under the picture: working areas, and links between good partners."""

    def __init__(self, canvas: MapCanvas) -> None:
        self._canvas = canvas
        self._areas = canvas.layer("var(--casc-map-areas)", 1)
        self._links = [canvas.layer("var(--casc-map-cooperation)", width) for width in (0.6, 1.8, 3.6)]
        self._area = canvas.layer("var(--casc-map-area)", 1.3, fill="var(--casc-map-shade)")
        self._in_time = canvas.layer("var(--casc-map-in-time)", 2)
        self._graph: tuple[Batch, Ints, Floats] | None = None
        self._drawn: object = None

    def draw(self, scenario: Scenario, selected: Spot | None, *, areas: bool, links: bool) -> None:
        worker = selected.row if selected and selected.kind == "worker" else None
        # With no places, workers sit at their tasks, so the links move with every step.
        seats = None if scenario.has_places or not links else self._canvas.points["worker"].tobytes()
        wanted = (scenario, self._canvas.projection, worker, areas, links, seats)
        if wanted == self._drawn:
            return
        self._drawn = wanted
        self._draw_areas(scenario, areas)
        self._draw_links(scenario.batch, links)
        self._draw_selected_area(scenario, worker)
        keys: list[Key] = []
        if len(self._areas.mark.x) or len(self._area.mark.x):
            keys.append(("working area", disc(theme.MUTED, dashed=True)))
        if any(len(layer.mark.x) for layer in self._links):
            keys.append(("good partners", line("var(--casc-map-cooperation)", 3)))
        self._canvas.add_keys(keys)

    def _draw_areas(self, scenario: Scenario, shown: bool) -> None:
        rows = np.flatnonzero(scenario.batch.worker_present & shown)
        self._areas.mark.opacities = [1.0 if len(rows) <= 8 else 0.7 if len(rows) <= 25 else 0.4]
        self._areas.outlines(self._circles(scenario, rows, scenario.workers["radius"].to_numpy()[rows]))

    def _draw_links(self, batch: Batch, shown: bool) -> None:
        if not shown:
            for layer in self._links:
                layer.clear()
            return
        if self._graph is None or self._graph[0] is not batch:
            self._graph = (batch, *cooperation_graph(batch))
        _, pairs, quality = self._graph
        strength = np.digitize(quality, (1 / 3, 2 / 3))
        for level, layer in enumerate(self._links):
            layer.outlines(self._canvas.points["worker"][pairs[strength == level]])

    def _draw_selected_area(self, scenario: Scenario, worker: int | None) -> None:
        if worker is None:
            self._area.clear()
            self._in_time.clear()
            return
        rows = np.array([worker])
        radius = scenario.workers["radius"].to_numpy()[rows]
        in_time = np.array([reach_in_time(scenario, worker)])
        self._area.outlines(self._circles(scenario, rows, radius))
        self._in_time.outlines(self._circles(scenario, rows[in_time < radius], in_time[in_time < radius]))

    def _circles(self, scenario: Scenario, workers: Ints, radii: Floats) -> Floats:
        corners = 64 if len(workers) < 20 else 32
        limited = np.isfinite(radii) & scenario.has_places
        return self._canvas.projection.circles(
            scenario.worker_places[workers[limited]], radii[limited], corners
        )
