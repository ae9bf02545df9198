"""The dashboard as a page of its own: it opens what the address names, and keeps the address up to date."""

import json
from collections.abc import Mapping

from ...base.errors import InputError
from ...base.phrases import counted, shortened
from ..dashboard import Dashboard
from ..parts.ui import styled
from ..session.opening import is_for_planning
from ..session.state import State
from ..story.pages import STORY
from .address import Address, Served, link_note, read_address, write_address
from .address_bar import AddressBar

STORY_SEEN = "casc-story=seen"
_WAIT_SECONDS = 2.0  # after this, the page appears with a progress bar and Cancel


def open_page(environment: Mapping[str, str]) -> Dashboard:
    """Voila puts the request in the kernel's environment, and `casc app SCENARIO` adds `CASC_SCENARIO`."""
    served = json.loads(environment.get("CASC_SCENARIO", "null"))
    if "QUERY_STRING" not in environment:  # In JupyterLab the address is not ours.
        return Dashboard(served)
    address = read_address(environment["QUERY_STRING"], served)
    seen = STORY_SEEN in environment.get("HTTP_COOKIE", "").split("; ")
    state = State(address.source)
    state.tab = address.tab if address.names_a_view or served or seen else STORY
    state.story_page = address.story_page
    for message in address.messages:
        _add_notice(state, message)
    has_rules = bool(state.scenario.plan_rules.in_use)
    if is_for_planning(state.setup) and (not address.names_a_view or (has_rules and address.is_bare)):
        state.plan(state.setup)
        state.wait(_WAIT_SECONDS)
    elif address.parameters or address.settings:
        state.adjust_then(address.parameters, address.settings, lambda: _go_to_place(state, address))
        state.wait(_WAIT_SECONDS)
    else:
        _go_to_place(state, address)
    with state.lock:
        return AppPage(state, served)


class AppPage(Dashboard):
    def __init__(self, state: State, served: Served) -> None:
        super().__init__(state)
        self._served = served
        self._was_in_story = False
        self.address_bar = styled(AddressBar(), "hidden")
        self.children = [*self.children, self.address_bar]
        self._watch(self._write, "moment", "selection", "tab", "story_page")
        self._write()

    def _write(self) -> None:
        state = self.state
        self._was_in_story |= state.tab == STORY
        if self._was_in_story and state.tab != STORY:
            self.address_bar.cookie = STORY_SEEN
        # While the address's own view is being solved, a reload must still ask for that view.
        if self.address_bar.query or state.setup is state.moment.solved.setup:
            self.address_bar.query = write_address(state, self._served)
            state.link_note = link_note(state, self._served)


def _go_to_place(state: State, address: Address) -> None:
    state.step = address.step
    if state.step != address.step:
        steps = counted(state.step, "step")
        _add_notice(state, f"The address names a step after the end of this run, which has {steps}.")
    if address.selection is not None:
        kind, id = address.selection
        try:
            state.selection = address.selection
        except InputError:
            _add_notice(state, f"The address selects the {kind} “{shortened(id)}”, which is not here.")


def _add_notice(state: State, message: str) -> None:
    state.notice = f"{state.notice}\n{message}".strip()
