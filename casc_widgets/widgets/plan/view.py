"""The Plan tab: the teams as cards beside a map, and the way from a change to a new plan."""

from collections.abc import Callable
from html import escape

import ipywidgets as w
import numpy as np

from ...core.result import Result
from ...core.teams import IDLE
from ...exports import picture
from ...exports.formats.exporting import export_bytes
from ..parts.downloads import DownloadButton, file_stem
from ..parts.drawing.canvas import MapCanvas, legend_for
from ..parts.drawing.scene import Emphasis
from ..parts.drawing.zoomable import Viewport
from ..parts.finder import Finder
from ..parts.ui import column, html, row, set_class, show, styled
from ..parts.view import View, nested
from ..session import planning
from ..session.moment import Moment, SolvedRun
from ..session.opening import Source, for_planning, setup_for
from ..session.run_setup import RunSetup
from ..session.state import State
from .board import Board
from .cards import PlanCards
from .panels import PersonPanel, RulesPanel, SitePanel
from .trade_off import TradeOff
from .words import quality_in_words, site_word

_PANELS = {"worker": PersonPanel, "task": SitePanel}
_DRAFT = "Make more changes, or replan: as few people as possible are then moved."
_BUSY = "The teams below are not the new ones yet."
_HINT = "Select a name to move, pin, or change a rule."
_NOT_KEPT = "A reload loses your work: to keep it, download “Scenario (zip)”."
_MAP_WORDS = {
    "worker": "",
    "task": "",
    picture.LEGEND["circles"]: "people (one colour: they get on well)",
    picture.LEGEND["utility"]: "people (larger: adds more to the team)",
    picture.LEGEND["no circle"]: "other people",
    picture.LEGEND["idle"]: "left out",
    picture.LEGEND["team"]: "team: seats and worth",
    "assigned only here": "changed",
}


class PlanView(View):
    """The teams as cards, with who is left out and why. Change a rule or mark a drop-out, and replan.

    Args:
        state: A `State` to share with other views, or anything that `State` takes. A scenario is solved
            by "best", unless its saved settings name another solver.

    Raises:
        InputError: If the scenario cannot be read.

    Example:
        >>> import casc_widgets as casc
        >>> casc.PlanView("wedding").state.result.solver
        'best'
    """

    def __init__(self, state: State | Source | Result = None) -> None:
        if not isinstance(state, State | Result):
            state = State(state, **for_planning(setup_for(state, {})).settings)
        super().__init__(state)
        guarded = self.state.guarded
        self._is_tab = self.state.tab == "Plan"
        self._drawn: SolvedRun | None = None
        self._cards: PlanCards
        self._panels: dict[str, RulesPanel] = {}
        self._summary = html("", "grow", "plan-summary", "announced")
        self._board = styled(Board(guarded(self._picked)), "board")
        self._canvas = MapCanvas(Viewport(self.state.lock))
        self._canvas.words = _MAP_WORDS
        self._canvas.on_click = guarded(lambda spots, _: self.state.select_next(spots))
        self._hint = html("", "muted")
        self._selection = column([self._hint], "plan-selection")
        with nested():
            self._trade_off = TradeOff(self.state)
            self._finder = Finder(self.state)
        top = row([self._summary, self._actions()], "wrap", "plan-top")
        side = [self._trade_off, self._finder, self._selection]
        the_map = column([self._canvas, legend_for(self._canvas)], "plan-map")
        self._lay_out(styled(w.Box([top, self._board, *side, the_map]), "plan-parts"))
        styled(self, "plan")
        self._watch(self._draw, "moment", "tab")
        self._watch(self._draw_selection, "selection")
        self._watch(self._draw_summary, "findings", of=self.state.optimum)
        self._watch(self._draw_summary, "busy")
        self._watch(self._follow_search, "shown", of=self._board)
        self._watch(self._write_hint, "link_note")
        self._write_hint()
        self._draw()

    def close(self) -> None:
        """Stop observing the state, and free every widget inside."""
        if hasattr(self, "state"):
            self.state.optimum.watch(self, False)
        super().close()

    def _actions(self) -> w.HBox:
        def change(setup: Callable[[Moment], RunSetup]) -> Callable[[], None]:
            return lambda: self.state.change_plan(setup(self.state.moment))

        self._better = self._button("Use the better plan", "A better plan was found", self.state.take_best)
        self._replan = self._button(
            "Replan",
            "Keep this plan, and move as few people as possible",
            change(planning.replanned),
            primary=True,
        )
        afresh = self._button(
            "Plan afresh", "Make the best plan, whoever has to move", change(planning.afresh)
        )
        self._undo = self._button("Undo", "Take back the last change or plan", self.state.undo, icon="undo")
        self._downloads = [
            self._download("Page to print", "A list for each team", "html", "handout", "teams"),
            self._download("Workbook", "A row for each person, with your own columns", "xlsx", "all", "plan"),
        ]
        return row([self._better, self._replan, afresh, self._undo, *self._downloads], "wrap")

    def _download(self, text: str, tooltip: str, file_format: str, what: str, name: str) -> DownloadButton:
        def build() -> tuple[str, bytes]:
            result = self.state.optimum.bounded(self.state.result)
            return f"{file_stem(result.scenario)}-{name}.{file_format}", export_bytes(
                result, file_format, what
            )

        return DownloadButton(text, build, tooltip=tooltip, on_error=self.state.fail)

    @property
    def _is_hidden(self) -> bool:
        return self._is_tab and self.state.tab != "Plan"

    def _draw(self) -> None:
        with self.state.lock:
            self._follow_search()
            if self._is_hidden:
                return
            moment = self.state.moment
            if moment.solved is not self._drawn:
                is_other = self._drawn is None or self._drawn.setup.source is not moment.solved.setup.source
                self._cards = PlanCards(moment)
                self._drawn = moment.solved
                self._board.markup = self._cards.markup()
                self._canvas.draw(moment.scenario, self._cards.position, refit=is_other)
                self._finder.call_them("person", site_word(moment.scenario))
            self._trade_off.draw(self._cards)
            self._draw_summary()
            self._draw_selection()

    def _draw_summary(self) -> None:
        """It takes no lock, since a job's start and end call it while the runner holds its own."""
        solved = self.state.moment.solved
        if solved is not self._drawn:
            return
        known = self.state.optimum.known
        is_draft = solved.setup.is_draft
        position = self._cards.position
        is_incomplete = bool(position.sizes[~position.staffed].any())
        verdict = _DRAFT if is_draft else quality_in_words(solved.result, known)
        verdict += " Replan before you print." * is_incomplete
        is_busy = self.state.busy
        headline = "Making the plan…" if is_busy else self._cards.headline()
        self._summary.value = f"<h2>{headline}</h2><p>{_BUSY if is_busy else escape(verdict)}</p>"
        show(self._better, not (is_draft or is_busy) and known.beats(solved.result))
        set_class(self, "working", is_busy)
        self._replan.disabled = not is_draft
        self._undo.disabled = not self.state.can_undo
        for download in self._downloads:  # A team that is not complete would be missing from the file.
            download.button.disabled = is_incomplete or is_busy

    def _draw_selection(self) -> None:
        if self._is_hidden or self.state.moment.solved is not self._drawn:
            return
        spot = self.state.selected_spot
        cards = self._cards
        self._board.selected = list(self.state.selection or ())
        emphasis = Emphasis(differing=cards.changed[cards.position.task_of[cards.changed] != IDLE])
        if spot is not None:
            if spot.kind not in self._panels:
                with nested():
                    self._panels[spot.kind] = _PANELS[spot.kind](self.state)
                self._selection.children = [self._hint, *self._panels.values()]
            self._panels[spot.kind].draw(cards, spot.row)
            task = spot.row if spot.kind == "task" else cards.position.task_of[spot.row]
            emphasis = emphasis._replace(selected=spot, teams=np.setdiff1d(task, IDLE))
        for kind, panel in self._panels.items():
            show(panel, spot is not None and kind == spot.kind)
        show(self._hint, spot is None)
        self._canvas.named = spot is None  # Under a panel, the map is too small for every name.
        self._canvas.draw(cards.scenario, cards.position, emphasis=emphasis, refit=False)

    def _write_hint(self) -> None:
        self._hint.value = _HINT + f" {_NOT_KEPT}" * bool(self.state.link_note)

    def _picked(self, kind: str, id: str) -> None:
        self.state.selection = (kind, id)

    def _follow_search(self) -> None:
        is_final = not self.state.moment.solved.setup.is_draft
        self.state.optimum.watch(self, self._board.shown and is_final and not self._is_hidden)
