"""The whole app: a header, the tabs and the story, each made when first opened."""

import json
import os
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as w

from ..base.errors import InputError
from ..base.phrases import shortened
from ..core.result import Result
from ..datasets.bundled import bundled
from .explore_page import explore_page
from .export_menu import ExportMenu
from .parts.fields import offer
from .parts.inputs import DropdownInput
from .parts.ui import column, html, row, set_class, styled
from .parts.view import View, nested
from .session.opening import Source, bundled_name
from .session.run_setup import RunSetup
from .session.state import State
from .story.pages import STORY
from .story.view import StoryView

TABS = {
    "Explore": "Step through one run, see the reason for each move, and edit by hand",
    "Plan": "The teams, who is left out, and replanning with few changes",
    "Compare": "Every solver on this scenario",
    "Day": "A whole day, in batches",
    "Experiments": "Vary a parameter and watch the curves",
    "Data": "Upload your own files",
}
# No bundled name has a space.
_GENERATED = "generated scenario"
_OWN = "own scenario"
_DERIVED = "derived scenario"


class Dashboard(View):
    """The whole app in one widget. `dashboard.state` holds its scenario and result.

    Args:
        scenario: A `State` to share with other views, or anything that `State` takes. A scenario with
            rules and no `settings` opens on the Plan tab, solved by "best".
        **settings: Arguments of `solve`, as for `State`.

    Raises:
        InputError: If the scenario cannot be read, a setting is wrong, or a `State` comes with settings.

    Example:
        >>> import casc_widgets as casc
        >>> dashboard = casc.Dashboard("festival", solver="tpg")
        >>> dashboard.state.result.solver
        'tpg'
    """

    def __init__(self, scenario: State | Source | Result = None, **settings: Any) -> None:
        if isinstance(scenario, State) and settings:
            raise InputError("A State has its settings already. Give these to State, or to its open method.")
        super().__init__(
            State(scenario, **settings) if settings and not isinstance(scenario, State) else scenario
        )
        opened = self.state.setup
        if not (settings or isinstance(scenario, State | Result)) and opened.original.plan_rules.in_use:
            self.state.plan(opened)
            self.state.wait()
        self._examples = {name: _title(name, folder) for name, folder in bundled().items()}
        self._kept: dict[str, tuple[RunSetup, str]] = {}
        self._picker = styled(DropdownInput(tooltip="The scenario"), "picker")
        self._tabs = styled(w.ToggleButtons(options=list(TABS), tooltips=list(TABS.values())), "tabs")
        self._pages: dict[str, w.Box] = {}
        with nested():
            export = ExportMenu(self.state)
        self._stack = column([], "pages")
        name = html("<h1>CA-SC<span> Cooperation-aware task assignment</span></h1>", "title")
        story = self._button("", "Show the one-minute story", self._start_story, icon="question")
        links = row([story, html(_lessons_link(), "lessons")], "links")
        header = row([name, self._picker, self._tabs, links, export], "header", "wrap")
        self._lay_out(self._stack, header=[header])
        styled(self, "dashboard")
        self._inputs.listen(self._picker, self._picked)
        self._watch(self._follow_scenario, "moment")
        self._watch(lambda: setattr(self.state, "tab", self._tabs.value), "value", of=self._tabs)
        self._watch(self._open_tab, "tab")
        self._follow_scenario()
        self._open_tab()

    def _open_tab(self) -> None:
        tab = self.state.tab
        if tab != STORY:
            self._tabs.value = tab
        if tab not in self._pages:
            with nested():
                self._pages[tab] = _page(tab, self.state)
            self._stack.children = list(self._pages.values())
        for name, page in self._pages.items():
            set_class(page, "behind", name != tab)
        set_class(self, "in-story", tab == STORY)

    def _start_story(self) -> None:
        self.state.story_page = 0
        self.state.tab = STORY

    def _follow_scenario(self) -> None:
        setup = self.state.moment.solved.setup
        origin = setup.loaded_with.get("source", "")
        if setup.source is None:
            choice = _GENERATED
        elif bundled_name(setup):
            choice = origin
        else:  # It stays in the list with its edits, so that opening another scenario does not lose it.
            choice = _DERIVED if setup.derived else _OWN
            self._kept[choice] = (setup, setup.source.title or Path(origin or "Your scenario").name)
        options = [("Generated: set by the sliders", _GENERATED)]
        options += [(title, name) for name, title in self._examples.items()]
        options += [(shortened(title, 60), key) for key, (_, title) in self._kept.items()]
        with self._inputs.filling():
            offer(self._picker, options, choice)

    def _picked(self) -> None:
        choice = self._picker.value
        named = None if choice == _GENERATED else choice
        self.state.pick(self._kept[choice][0] if choice in self._kept else named)


def _page(tab: str, state: State) -> w.Box:
    if tab == "Explore":
        return explore_page(state)
    view = StoryView if tab == STORY else _view_class(tab)
    return column([view(state)], "page")


def _view_class(tab: str) -> type[View]:
    """Imported only now, which keeps the first page quick."""
    from .compare.view import CompareView
    from .data.view import DataView
    from .day.view import DayView
    from .experiments.view import ExperimentsView
    from .plan.view import PlanView

    return {
        "Plan": PlanView,
        "Compare": CompareView,
        "Day": DayView,
        "Experiments": ExperimentsView,
        "Data": DataView,
    }[tab]


def _title(name: str, folder: Path) -> str:
    return json.loads((folder / "scenario.json").read_text(encoding="utf-8")).get("title") or name


def _lessons_link() -> str:
    if url := os.environ.get("CASC_LESSONS_URL"):
        return f'<a href="{escape(url)}" target="_blank" title="Notebooks that teach the method">Lessons</a>'
    return '<span class="casc-muted">Lessons: run <code>casc lab</code></span>'
