"""Pages about the selection, the rounds, the cooperation between workers, and the code."""

from html import escape

import ipywidgets as w

from ....base import checks
from ....base.phrases import amount
from ....core.result import Result
from ...parts.finder import Finder
from ...parts.ui import column, html, show, styled, table
from ...parts.view import View, nested
from ...session.circles import circles_of
from ...session.moment import Moment
from ...session.opening import Source
from ...session.state import State
from .editor import Editor
from .heat_map import heat_map
from .panel import InspectorPanel
from .task_panel import TaskPanel
from .worker_panel import WorkerPanel

_MOST_ROUNDS = 30
_PAGES = {
    "selection": ("Inspect", "The selected worker or task, or how to read this page"),
    "edit": ("Edit", "Type new values for the selected worker or task"),
    "rounds": ("Rounds", "The moves, gain and evaluations of each round, and the paper's bound"),
    "cooperation": ("Heat map", "Every pair's quality, ordered by team"),
    "code": ("Show the code", "Python that reproduces this scenario and result"),
}
_GUIDE = """<div class="casc-heading">How to read this</div><ol class="casc-guide">
<li>Each <b>worker</b> takes one <b>task</b> (a ring of seats){reach}.</li>
<li>{colours} The number in a ring is its team's <b>worth</b>, and the <b>score</b> is their sum.
{needs}</li>
<li>In the game (<b>GT</b>, for game-theoretic) each worker in turn moves to where it adds most.
{rises}</li>
<li>When nobody wants to move, the plan is a <b>Nash equilibrium</b>. It is not always the best.</li>
<li>Click a worker or a task for details{drag}.</li>
</ol>"""
_CIRCLES = """Workers of one colour and shape are friends: their cooperation quality, <b>q</b>, is high.
So a ring of one colour is worth most."""
_NO_CIRCLES = """The cooperation quality of pairs, <b>q</b>, shows no clear circles of friends here.
So a larger, stronger dot is a worker who adds more to its team."""
_NEEDS = "A team counts only with the members and the skills that its task needs."
_RANKS = "Meeting a must counts most, then staying as in an earlier plan, and then the score."
_NOTHING_TO_EDIT = """<p>Click a worker or a task, or find one by name, to change its values or remove it.</p>
<p class="casc-muted">Each change is solved at once. Undo is above the map.</p>"""
_PANELS = {"worker": WorkerPanel, "task": TaskPanel, "edit": Editor}


class InspectorView(View):
    """Explains the selected worker or task at the current step, and lets you edit it or move it by hand.

    Args:
        state: A `State` to share with other views, or anything that `State` takes.
        page: The first page: "selection", "edit", "rounds", "cooperation" or "code".

    Raises:
        InputError: If the scenario cannot be read, or there is no such page.

    Example:
        >>> import casc_widgets as casc
        >>> inspector = casc.InspectorView("festival", page="edit")
        >>> inspector.state.selection = ("worker", "w1")
    """

    def __init__(self, state: State | Source | Result = None, *, page: str = "selection") -> None:
        checks.choice("page", page, _PAGES)
        super().__init__(state)
        self._pages = w.ToggleButtons(
            options=[(label, name) for name, (label, _) in _PAGES.items()],
            tooltips=[tooltip for _, tooltip in _PAGES.values()],
            value=page,
        )
        with nested():
            self._finder = Finder(self.state)
        self._panels: dict[str, InspectorPanel] = {}
        self._text = html()
        self._body = column([self._text], "scroll")
        self._lay_out(styled(self._pages, "tabs"), self._finder, self._body)
        styled(self, "inspector")
        self._watch(self._refresh, "moment")
        self._watch(self._reselected, "selection")
        self._watch(self._refresh, "value", of=self._pages)
        self._refresh()

    def _reselected(self) -> None:
        if self.state.selection is not None and self._pages.value == "rounds":
            self._pages.value = "selection"
        self._refresh()

    def _refresh(self) -> None:
        with self.state.lock:
            moment = self.state.moment
            page = self._pages.value
            spot = self.state.selected_spot
            wanted = {"selection": spot.kind, "edit": "edit"}.get(page) if spot else None
            if wanted:
                self._panel(wanted).refresh()
            elif page == "edit":
                self._text.value = _NOTHING_TO_EDIT
            elif page == "selection":
                self._text.value = _guide(moment)
            elif page == "code":
                self._text.value = f'<pre class="casc-code" tabindex="0">{escape(self.state.code())}</pre>'
            else:
                self._text.value = _rounds(moment) + _upper(moment) if page == "rounds" else heat_map(moment)
            show(self._finder, page in ("selection", "edit"))
            show(self._text, not wanted)
            for name, panel in self._panels.items():
                show(panel, name == wanted)

    def _panel(self, name: str) -> InspectorPanel:
        """Each is made when first needed, which keeps a page's first paint quick."""
        if name not in self._panels:
            with nested():
                self._panels[name] = _PANELS[name](self.state)
            self._body.children = [self._text, *self._panels.values()]
        return self._panels[name]


def _guide(moment: Moment) -> str:
    colours = _CIRCLES if circles_of(moment.scenario.batch).found else _NO_CIRCLES
    scenario = moment.scenario
    has_rules = bool(scenario.plan_rules.in_use)
    return _GUIDE.format(
        reach=" that it can reach in time" * scenario.has_places,
        colours=colours,
        needs=_NEEDS if has_rules else f"A team needs B = {scenario.min_team} members or more.",
        rises=_RANKS if has_rules else "The score, or <b>potential</b>, rises by exactly that gain.",
        drag=", or drag it" * scenario.has_places,
    )


def _upper(moment: Moment) -> str:
    bound = amount(moment.solved.paper_bound)
    return f"<p>The paper's bound, <b>UPPER</b>, is {bound}. It is true, but loose.</p>"


def _rounds(moment: Moment) -> str:
    rounds = moment.result.trace.round_records
    if not rounds:
        return "<p>This run has no rounds of best responses. Choose a GT solver to see some.</p>"
    current = sum(done.last_step < moment.step for done in rounds)
    first = max(min(current - 2, len(rounds) - _MOST_ROUNDS), 0)
    part = f"These are {_MOST_ROUNDS} of {len(rounds):,} rounds, near this step. " * (
        len(rounds) > _MOST_ROUNDS
    )
    rows = [
        (
            done.round,
            f"{done.moves:,}",
            amount(moment.scenario.batch.net_score(done.gain), signed=True),
            f"{done.evaluations:,}",
            f"{done.evaluations_saved:,}",
        )
        for done in rounds[first : first + _MOST_ROUNDS]
    ]
    return table(("Round", "Moves", "Gain", "Evaluations", "LUB saved"), rows) + (
        f'<p class="casc-muted">{part}In a round every worker has one turn. An evaluation is one worker\'s '
        "utility for one task. LUB (lazy updating of best responses) skips those that cannot have "
        "changed.</p>"
    )
