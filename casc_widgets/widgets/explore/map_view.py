"""The map of Explore: the current step, its layers, and editing by hand."""

import ipywidgets as w
import numpy as np

from ...base import checks
from ...base.compiled import Floats
from ...base.phrases import amount
from ...core import edits
from ...core.result import Result
from ..parts.drawing.canvas import MapCanvas, legend_for
from ..parts.drawing.markers import NOWHERE
from ..parts.drawing.scene import Emphasis
from ..parts.drawing.zoomable import Viewport
from ..parts.standing import score_name
from ..parts.ui import row, set_class, show, styled
from ..parts.view import View
from ..session.moment import Spot
from ..session.opening import Source
from ..session.run_setup import RunSetup
from ..session.state import State
from .map_layers import Overlays, move_emphasis, with_selection

_AREAS_AT_FIRST = 8  # workers
_AREAS_AT_MOST = 400
_CROWDED = 400  # points in view; with more, a drag that was meant to pan would often move a point
_UNIT_SQUARE = np.array([(0.0, 0.0), (1.0, 1.0)])  # so that a generated map holds still under the sliders


class MapView(View):
    """A map of the workers, tasks and teams at the current step. Click to select, and drag to move or pan.

    Args:
        state: A `State` to share with other views, or anything that `State` takes.
        height: The height in pixels, at least 300.

    Raises:
        InputError: If the scenario cannot be read, or the height is too small.

    Example:
        >>> import casc_widgets as casc
        >>> view = casc.MapView("festival", height=420)
        >>> view.state.selection = ("task", "t1")
    """

    def __init__(self, state: State | Source | Result = None, *, height: int = 560) -> None:
        super().__init__(state)
        guarded = self.state.guarded
        self._canvas = canvas = MapCanvas(Viewport(self.state.lock))
        canvas.on_click = guarded(self._clicked)
        canvas.on_move = guarded(self._dropped)
        canvas.on_key = guarded(self._pressed)
        canvas.can_move = self._can_move
        self._overlays = Overlays(canvas)
        self._drawn: RunSetup | None = None
        self._few_workers: bool | None = None
        self._areas = self._toggle("Areas", f"Every worker's working area (up to {_AREAS_AT_MOST} workers)")
        self._wanting = self._toggle("Want to move", "Mark the workers who would gain by moving", True)
        self._links = self._toggle(
            "Cooperation", "Link workers to their best partners. A thicker line is a higher quality"
        )
        self._names = self._toggle("Names", "Write names, where there is room", True)
        self._adding = {
            kind: w.ToggleButton(
                description=kind.title(),
                icon="plus",
                tooltip=f"Click this, and then the map, to add a {kind}",
            )
            for kind in ("worker", "task")
        }
        for kind, button in self._adding.items():
            self._watch(lambda kind=kind: self._choose_what_to_add(kind), "value", of=button)  # type: ignore[misc]
        self._undo = self._button("", "Undo the last edit or move by hand", self.state.undo, icon="undo")
        self._reset = self._button(
            "", "Undo every edit and move by hand", self.state.reset_edits, icon="eraser"
        )
        layers = row([self._areas, self._wanting, self._links, self._names], "layers")
        tools = row([*self._adding.values(), self._undo, self._reset])
        self._lay_out(row([layers, tools], "toolbar", "wrap"), canvas, legend_for(canvas))
        styled(self, "map-view")
        self.layout.height = f"{checks.whole('height', height, 300)}px"
        self._watch(self._draw, "moment", "showing_best")
        self._watch(self._follow_best, "findings", of=self.state.optimum)
        self._watch(self._reselected, "selection")
        self._draw()

    def _can_move(self, spot: Spot) -> bool:
        is_meant = spot == self.state.selected_spot or self._canvas.points_in_view <= _CROWDED
        return is_meant and self.state.scenario.has_places

    def _toggle(self, text: str, tooltip: str, value: bool = False) -> w.ToggleButton:
        toggle = w.ToggleButton(value, description=text, tooltip=tooltip)
        self._watch(self._draw, "value", of=toggle)
        return toggle

    def _draw(self) -> None:
        with self.state.lock:
            moment = self.state.moment
            setup = moment.solved.setup
            count = len(moment.scenario.workers)
            if self._few_workers != (count <= _AREAS_AT_FIRST):
                self._few_workers = count <= _AREAS_AT_FIRST
                if self._areas.value != self._few_workers:
                    self._areas.value = self._few_workers  # which draws
                    return
            self._areas.disabled = count > _AREAS_AT_MOST
            show(self._areas, moment.scenario.has_places)
            refit = self._drawn is None or self._drawn.source is not setup.source
            frame = _UNIT_SQUARE if setup.source is None else NOWHERE
            self._drawn = setup
            self._canvas.named = self._names.value
            selected = self.state.selected_spot
            if self.state.showing_best:
                known = self.state.optimum.known
                position = known.result.position
                emphasis = Emphasis(only_here=np.flatnonzero(position.staffed & ~moment.position.staffed))
                score = f"{score_name(moment.scenario)} {amount(position.standing.net_score)}"
                caption = f"The best teams{' found' * (not known.proven)}: {score}"
            else:
                position = moment.position
                emphasis = move_emphasis(moment, self._wanting.value)
                caption = ""
            emphasis = with_selection(emphasis, position.batch, position.task_of, selected)
            self._canvas.caption.value = caption
            self._canvas.draw(moment.scenario, position, emphasis=emphasis, refit=refit, frame=frame)
            areas = self._areas.value and not self._areas.disabled
            self._overlays.draw(moment.scenario, selected, areas=areas, links=self._links.value)
            self._undo.disabled = self._reset.disabled = not (
                setup.edits or setup.earlier or moment.solved.before
            )

    def _follow_best(self) -> None:
        if self.state.showing_best:
            self._draw()

    def _reselected(self) -> None:
        self._draw()
        if (selected := self.state.selected_spot) is not None:
            self._canvas.reveal(self._canvas.points[selected.kind][selected.row])

    def _choose_what_to_add(self, kind: str) -> None:
        if self._adding[kind].value:
            self._adding["task" if kind == "worker" else "worker"].value = False
        placing = any(button.value for button in self._adding.values())
        set_class(self._canvas, "placing", placing)

    def _clicked(self, spots: list[Spot], point: Floats) -> None:
        for kind, button in self._adding.items():
            if button.value:
                button.value = False
                place = self._canvas.projection.inverse(point).tolist()
                newcomer = edits.added(self.state.scenario, kind, place, self.state.setup.edits)
                self.state.edit(newcomer, select=(kind, newcomer.id))
                return
        self.state.select_next(spots)

    def _dropped(self, spot: Spot, point: Floats) -> None:
        scenario = self.state.scenario
        id = edits.table_of(scenario, spot.kind)["id"].iloc[spot.row]
        place = self._canvas.projection.inverse(point).tolist()
        self.state.edit(edits.moved(scenario, spot.kind, id, place), select=(spot.kind, id))

    def _pressed(self, key: str) -> None:
        if key == "Escape":
            self.state.selection = None
            for button in self._adding.values():
                button.value = False
        elif key in ("Delete", "Backspace"):
            self.state.remove_selected()
        else:
            self.state.step_by_key(key)
