"""Two results on linked maps, with their differences marked."""

from collections.abc import Callable

import ipywidgets as w
import numpy as np

from ...core.result import Result
from ...core.scenario import Scenario
from ...core.teams import IDLE
from ..parts.drawing.canvas import MapCanvas, legend_for, same_places
from ..parts.drawing.scene import Emphasis
from ..parts.drawing.zoomable import Viewport
from ..parts.fields import offer
from ..parts.inputs import DropdownInput, Inputs
from ..parts.ui import column, html, row, show, styled
from ..session.moment import Spot
from ..session.state import State
from .comparison import Comparison
from .differences import compared_teams, differences, tasks_of

_FIRST_CHOICES = (("tpg", "gt"), ("best", "gt"))
_FEW_WORKERS = 200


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
        emphasis = Emphasis(
            selected=selected,
            teams=np.array(tasks_of(selected, result, other), np.int64),
            differing=np.flatnonzero((here.task_of != there.task_of) & (here.task_of != IDLE)),
            only_here=np.flatnonzero(here.staffed & ~there.staffed),
        )
        self.canvas.draw(
            result.scenario,
            here,
            emphasis=emphasis,
            workers_shown=here.batch.worker_present,
            tasks_shown=here.batch.task_open,
        )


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
        legend = legend_for(*(side.canvas for side in self._sides))
        self._summary = html("", "differences")
        self._teams = html("", "compared-teams")
        maps = styled(w.HBox(self._sides), "compare-maps")
        super().__init__([maps, legend, column([self._summary, self._teams], "compare-notes")])
        styled(self, "compare-pair")

    def draw(self, comparison: Comparison) -> None:
        self._comparison = comparison
        results = comparison.results
        if results:
            entries = comparison.entries
            for side in self._sides:
                side.offer(
                    {name: f"{entries[name].label}: {results[name].net_score:,.2f}" for name in results}
                )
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
        if len(result.scenario.workers) > _FEW_WORKERS and len(busy) and result.scenario.has_places:
            low, high = np.quantile(busy, [0.01, 0.99], axis=0)
            if (high > low).all() and 2 * (high - low).max() < max(canvas.viewport.box[2:]):
                canvas.viewport.box = (*((low + high) / 2).tolist(), *(high - low).tolist())

    def _selected(self, comparison: Comparison) -> Spot | None:
        return self._state.selected_spot if self._state.scenario.batch is comparison.scenario.batch else None
