"""Two results on linked maps, with their differences marked."""

from collections.abc import Callable
from html import escape

import ipywidgets as w
import numpy as np

from ...core.compiled import Floats
from ...core.limits import MAX_POINTS_DRAWN
from ...core.phrases import shortened
from ...core.result import Result
from ...core.revenue import IDLE
from ...core.scenario import Scenario, display_names
from ..parts import theme
from ..parts.drawing.canvas import MapCanvas, Spot, Viewport, same_places
from ..parts.drawing.legend import SYMBOLS, disc, legend, line
from ..parts.drawing.markers import RING
from ..parts.inputs import DropdownInput, Inputs
from ..parts.ui import column, html, row, show, styled, table
from ..session.state import State
from .comparison import Comparison

_ONLY_HERE = "var(--casc-map-only-here)"
_FIRST_CHOICES = (("tpg", "gt"), ("best", "gt"))
_TASKS_LISTED = 4
_CROWD = 200  # workers: past this, a mark under the points would be hidden


class _Side(w.VBox):
    """A picker over a map. The choice that the user made comes back whenever it has a result again."""

    def __init__(
        self,
        where: str,
        wishes: tuple[str, ...],
        canvas: MapCanvas,
        inputs: Inputs,
        changed: Callable[[], None],
        explore: Callable[[str], None] | None,
    ) -> None:
        self.canvas, self._wishes, self._inputs = canvas, wishes, inputs
        self.picker = styled(DropdownInput(tooltip=f"The method on the {where} map"), "grow")
        self._halos, self._strokes = (
            canvas.layer(_ONLY_HERE, 6, level="under"),
            canvas.layer(theme.ORANGE, 1.5),
        )
        self._tasks = canvas.layer(theme.PURPLE, 1.8)
        self._teams = canvas.layer(theme.INK, 1.8)
        self._selected = canvas.layer("var(--casc-map-selected)", 2)
        button = w.Button(description="Explore", icon="play", tooltip="Step through this method in Explore")
        show(button, explore is not None)
        if explore is not None:
            button.on_click(lambda _: explore(self.picker.value))

        def picked() -> None:
            self._wishes = (self.picker.value, *wishes)
            changed()

        inputs.listen(self.picker, picked)
        super().__init__([row([self.picker, button]), canvas])
        styled(self, "compare-side", f"compare-{where}")

    def offer(self, options: dict[str, str]) -> None:
        """`options` gives each method's caption."""
        with self._inputs.filling():
            choices = tuple((caption, name) for name, caption in options.items())
            if choices != self.picker.options:
                self.picker.options = choices
            self.picker.value = next(name for name in (*self._wishes, *reversed(options)) if name in options)

    def draw(self, result: Result, other: Result, selected: Spot | None) -> None:
        here, there = result.position, other.position
        self.canvas.draw(
            result.scenario,
            here.task_of,
            workers_shown=here.batch.worker_present,
            tasks_shown=here.batch.task_open,
        )
        workers, tasks = self.canvas.points["worker"], self.canvas.points["task"]
        moved = np.flatnonzero((here.task_of != there.task_of) & (here.task_of != IDLE))[:MAX_POINTS_DRAWN]
        opened = np.flatnonzero((here.sizes > 0) & (there.sizes == 0))[:MAX_POINTS_DRAWN]
        few = len(workers) <= _CROWD
        shown, unused = (self._halos, self._strokes) if few else (self._strokes, self._halos)
        shown.segments(workers[moved], tasks[here.task_of[moved]])
        unused.clear()
        self._strokes.mark.stroke_width = 1.5 if len(moved) <= _CROWD else 0.6
        chosen = np.flatnonzero(np.isin(here.task_of, _tasks_of(selected, result, other)))
        self._teams.segments(workers[chosen], tasks[here.task_of[chosen]])
        self._tasks.markers(tasks[opened], RING, 11 if few else 5.5)
        if selected is None:
            self._selected.clear()
        else:
            self._selected.markers(self.canvas.points[selected.kind][[selected.row]], RING, 15 if few else 9)


class MapPair(w.VBox):
    def __init__(self, state: State, explore: Callable[[str], None] | None) -> None:
        self._state, viewport = state, Viewport(state.lock)
        self._comparison: Comparison | None = None
        self._framed: Scenario | None = None
        self._sides = [
            _Side(where, wishes, MapCanvas(viewport), Inputs(state), self.redraw, explore)
            for where, wishes in zip(("left", "right"), _FIRST_CHOICES, strict=True)
        ]
        for side in self._sides:
            side.canvas.on_click = state.guarded(self._select)
        keys = {label: symbol for label, symbol in SYMBOLS.items() if label != "short-handed"}
        keys |= {"only here": line(_ONLY_HERE, 6), "staffed only here": disc(theme.PURPLE, radius=6.5)}
        self._summary, self._teams = html("", "differences"), html("", "rival-teams")
        maps = styled(w.HBox(self._sides), "compare-maps")
        super().__init__(
            [maps, html(legend(keys.items())), column([self._summary, self._teams], "compare-notes")]
        )
        styled(self, "compare-pair")

    def draw(self, comparison: Comparison) -> None:
        self._comparison, results = comparison, comparison.results
        if results:
            entries = comparison.entries
            for side in self._sides:
                side.offer({name: f"{entries[name].label}: {results[name].score:,.2f}" for name in results})
            self.redraw()

    def redraw(self) -> None:
        with self._state.lock:
            comparison, names = self._comparison, [side.picker.value for side in self._sides]
            if comparison is None or not set(names) <= comparison.results.keys():
                return
            left, right = (comparison.results[name] for name in names)
            labels = [comparison.entries[name].label for name in names]
            selected = self._selected(comparison)
            self._sides[0].draw(left, right, selected)
            self._sides[1].draw(right, left, selected)
            if self._framed is None or not same_places(self._framed, left.scenario):
                self._framed = left.scenario
                self._close_in(left)
            self._summary.value = differences(left, right, labels)
            self._teams.value = rival_teams(left, right, labels, selected)

    def _close_in(self, result: Result) -> None:
        """Fitted whole, a city's teams are one blot on maps this small. Open on where most of them are."""
        canvas = self._sides[0].canvas
        busy = canvas.points["worker"][result.scenario.batch.pairs()[0]]
        if len(result.scenario.workers) > _CROWD and len(busy):
            low, high = np.quantile(busy, [0.01, 0.99], axis=0)
            if (high > low).all() and 2 * (high - low).max() < max(canvas.viewport.box[2:]):
                canvas.viewport.box = (*((low + high) / 2).tolist(), *(high - low).tolist())

    def _selected(self, comparison: Comparison) -> Spot | None:
        state = self._state
        if state.selection is None or state.scenario.batch is not comparison.scenario.batch:
            return None
        at = state.selected_row(state.selection[0])
        return None if at is None else Spot(state.selection[0], at)

    def _select(self, spots: list[Spot], _: Floats) -> None:
        """Clicking again goes on to the next point on the same spot."""
        if not spots or self._comparison is None:
            self._state.selection = None
            return
        now = self._selected(self._comparison)
        self._state.select_row(*spots[(spots.index(now) + 1) % len(spots) if now in spots else 0])


def differences(left: Result, right: Result, labels: list[str]) -> str:
    first, second = (f"<b>{escape(label)}</b>" for label in labels)
    moved = np.count_nonzero(left.position.task_of != right.position.task_of)
    if not moved:
        return f"{first} and {second} make the same assignment."
    lead = right.score - left.score
    share = f" ({lead / left.score:+.1%})" if left.score > 0 else ""
    one, other = left.position.sizes > 0, right.position.sizes > 0
    return (
        f"{second} scores {lead:+,.2f}{share} against {first}. Workers placed differently: {moved:,} of "
        f"{len(left.scenario.workers):,}. Tasks staffed only on the left: {np.sum(one & ~other):,}; "
        f"only on the right: {np.sum(other & ~one):,}."
    )


def rival_teams(left: Result, right: Result, labels: list[str], selected: Spot | None) -> str:
    """Both teams of the selection's tasks, or else of the tasks whose worths differ most."""
    scenario, positions = left.scenario, (left.position, right.position)
    workers, tasks = display_names(scenario.workers), display_names(scenario.tasks)
    if selected is None:
        apart = np.abs(left.position.worths - right.position.worths)
        rows = [task for task in np.argsort(-apart, kind="stable")[:_TASKS_LISTED] if apart[task] > 1e-9]
        caption = "The largest differences. " * bool(rows) + "Click a worker or a task to compare its teams."
    elif selected.kind == "task":
        rows, caption = _tasks_of(selected, left, right), f"The teams of {tasks[selected.row]}."
    else:
        places = [int(position.task_of[selected.row]) for position in positions]
        rows = _tasks_of(selected, left, right)
        there = ["idle" if task == IDLE else f"at {tasks[task]}" for task in places]
        caption = f"{workers[selected.row]} is {there[0]} on the left, and {there[1]} on the right."
    cells = []
    for task in rows:
        cells.append([shortened(tasks[task], 20)])
        for position in positions:
            members = ", ".join(shortened(workers[worker], 20) for worker in np.sort(position.team(task)))
            cells[-1] += [members or "no team", f"{position.worths[task]:,.2f}"]
    listing = table(["Task", labels[0], "Worth", labels[1], "Worth"], cells) if cells else ""
    return f'<div class="casc-muted">{escape(caption)}</div>{listing}'


def _tasks_of(selected: Spot | None, *results: Result) -> list[int]:
    """The selected task, or those that the selected worker is at."""
    if selected is None or selected.kind == "task":
        return [] if selected is None else [selected.row]
    tasks = dict.fromkeys(int(result.position.task_of[selected.row]) for result in results)
    return [task for task in tasks if task != IDLE]
