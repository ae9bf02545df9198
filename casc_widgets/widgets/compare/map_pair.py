"""Two results on linked maps, with their differences marked."""

from collections.abc import Callable

import ipywidgets as w
import numpy as np

from ...base.limits import MAX_POINTS_DRAWN
from ...core.result import Result
from ...core.scenario import Scenario
from ...core.teams import IDLE
from ..parts import theme
from ..parts.drawing.canvas import MapCanvas, same_places
from ..parts.drawing.legend import SYMBOLS, disc, legend, line
from ..parts.drawing.markers import RING
from ..parts.drawing.zoomable import Viewport
from ..parts.fields import offer
from ..parts.inputs import DropdownInput, Inputs
from ..parts.ui import column, html, row, show, styled
from ..session.moment import Spot
from ..session.state import State
from .comparison import Comparison
from .differences import compared_teams, differences, tasks_of

_ONLY_HERE = "var(--casc-map-only-here)"
_FIRST_CHOICES = (("tpg", "gt"), ("best", "gt"))
_FEW_WORKERS = 200  # workers: past this, a mark under the points would be hidden


class _MapSide(w.VBox):
    """A picker over a map. The choice that the user made comes back whenever it has a result again."""

    def __init__(
        self,
        where: str,
        preferred: tuple[str, ...],
        canvas: MapCanvas,
        inputs: Inputs,
        changed: Callable[[], None],
        explore: Callable[[str], None] | None,
    ) -> None:
        self.canvas = canvas
        self._preferred = preferred
        self._inputs = inputs
        self.picker = styled(DropdownInput(tooltip=f"The method on the {where} map"), "grow")
        self._halos = canvas.layer(_ONLY_HERE, 6, level="under")
        self._strokes = canvas.layer(theme.ORANGE, 1.5)
        self._tasks = canvas.layer(theme.PURPLE, 1.8)
        self._teams = canvas.layer(theme.INK, 1.8)
        self._selected = canvas.layer("var(--casc-map-selected)", 2)
        button = w.Button(description="Explore", icon="play", tooltip="Step through this method in Explore")
        show(button, explore is not None)
        if explore is not None:
            button.on_click(lambda _: explore(self.picker.value))

        def picked() -> None:
            self._preferred = (self.picker.value, *preferred)
            changed()

        inputs.listen(self.picker, picked)
        super().__init__([row([self.picker, button]), canvas])
        styled(self, "compare-side", f"compare-{where}")

    def offer(self, options: dict[str, str]) -> None:
        """`options` gives each method's caption."""
        with self._inputs.filling():
            choices = [(caption, name) for name, caption in options.items()]
            offer(self.picker, choices, *self._preferred, *reversed(options))

    def draw(self, result: Result, other: Result, selected: Spot | None) -> None:
        here = result.position
        there = other.position
        self.canvas.draw(
            result.scenario,
            here.task_of,
            workers_shown=here.batch.worker_present,
            tasks_shown=here.batch.task_open,
        )
        workers = self.canvas.points["worker"]
        tasks = self.canvas.points["task"]
        moved = np.flatnonzero((here.task_of != there.task_of) & (here.task_of != IDLE))[:MAX_POINTS_DRAWN]
        opened = np.flatnonzero((here.sizes > 0) & (there.sizes == 0))[:MAX_POINTS_DRAWN]
        few = len(workers) <= _FEW_WORKERS
        shown, unused = (self._halos, self._strokes) if few else (self._strokes, self._halos)
        shown.segments(workers[moved], tasks[here.task_of[moved]])
        unused.clear()
        self._strokes.mark.stroke_width = 1.5 if len(moved) <= _FEW_WORKERS else 0.6
        chosen = np.flatnonzero(np.isin(here.task_of, tasks_of(selected, result, other)))
        self._teams.segments(workers[chosen], tasks[here.task_of[chosen]])
        self._tasks.markers(tasks[opened], RING, 11 if few else 5.5)
        if selected is None:
            self._selected.clear()
        else:
            self._selected.markers(self.canvas.points[selected.kind][[selected.row]], RING, 15 if few else 9)


class MapPair(w.VBox):
    def __init__(self, state: State, explore: Callable[[str], None] | None) -> None:
        self._state = state
        viewport = Viewport(state.lock)
        self._comparison: Comparison | None = None
        self._framed: Scenario | None = None
        self._sides = [
            _MapSide(where, preferred, MapCanvas(viewport), Inputs(state), self.redraw, explore)
            for where, preferred in zip(("left", "right"), _FIRST_CHOICES, strict=True)
        ]
        for side in self._sides:
            side.canvas.on_click = state.guarded(lambda spots, _: state.select_next(spots))
        keys = {label: symbol for label, symbol in SYMBOLS.items() if label != "short-handed"}
        keys |= {"only here": line(_ONLY_HERE, 6), "staffed only here": disc(theme.PURPLE, radius=6.5)}
        self._summary = html("", "differences")
        self._teams = html("", "compared-teams")
        maps = styled(w.HBox(self._sides), "compare-maps")
        super().__init__(
            [maps, html(legend(keys.items())), column([self._summary, self._teams], "compare-notes")]
        )
        styled(self, "compare-pair")

    def draw(self, comparison: Comparison) -> None:
        self._comparison = comparison
        results = comparison.results
        if results:
            entries = comparison.entries
            for side in self._sides:
                side.offer({name: f"{entries[name].label}: {results[name].score:,.2f}" for name in results})
            self.redraw()

    def redraw(self) -> None:
        with self._state.lock:
            comparison = self._comparison
            names = [side.picker.value for side in self._sides]
            if comparison is None or not set(names) <= comparison.results.keys():
                return
            left, right = (comparison.results[name] for name in names)
            labels = [comparison.entries[name].label for name in names]
            selected = self._selected(comparison)
            self._sides[0].draw(left, right, selected)
            self._sides[1].draw(right, left, selected)
            if self._framed is None or not same_places(self._framed, left.scenario):
                self._framed = left.scenario
                self._zoom_to_busy_part(left)
            self._summary.value = differences(left, right, labels)
            self._teams.value = compared_teams(left, right, labels, selected)

    def _zoom_to_busy_part(self, result: Result) -> None:
        """A whole city is too small to read on these maps, so they open where most teams are."""
        canvas = self._sides[0].canvas
        busy = canvas.points["worker"][result.scenario.batch.pairs()[0]]
        if len(result.scenario.workers) > _FEW_WORKERS and len(busy):
            low, high = np.quantile(busy, [0.01, 0.99], axis=0)
            if (high > low).all() and 2 * (high - low).max() < max(canvas.viewport.box[2:]):
                canvas.viewport.box = (*((low + high) / 2).tolist(), *(high - low).tolist())

    def _selected(self, comparison: Comparison) -> Spot | None:
        return self._state.selected_spot if self._state.scenario.batch is comparison.scenario.batch else None
