"""Finding a worker or a task by name, and reaching each of several on one spot."""

import ipywidgets as w
import numpy as np

from ...core.edits import table_of
from ..session.moment import Spot
from ..session.state import State
from .fields import offer
from .inputs import DropdownInput
from .ui import html, row, show, styled
from .view import View

_OFFERED = 500


class Finder(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        tooltip = "Type a name or an id, or a part of one, and press Enter"
        self._query = styled(
            w.Text(continuous_update=False, tooltip=tooltip),
            "grow",
            "find",
        )
        self._clear = self._button(
            "", "Clear the selection", lambda: self.state.select_spot(None), icon="times"
        )
        self._label = html("", "muted")
        self._others = styled(DropdownInput(tooltip="Choose one"), "grow", "others")
        self._choices = row([self._label, self._others])
        self._matches: list[Spot] = []
        self._lay_out(row([self._query, self._clear]), self._choices)
        styled(self, "finder")
        self._watch(self._search, "value", of=self._query)
        self._inputs.listen(self._others, lambda: self.state.select_spot(self._others.value))
        self._watch(self._forget, "scenario")
        self._watch(self._refresh, "selection")
        self.call_them("worker", "task")
        self._refresh()

    def call_them(self, worker: str, task: str) -> None:
        self._words = {"worker": worker, "task": task}
        self._query.placeholder = f"Find a {worker} or {task}…"

    def _search(self) -> None:
        wanted = self._query.value.strip().casefold()
        if not wanted:
            self._forget()
            return
        exact = []
        partly = []
        for kind, names in self.state.moment.solved.names.items():
            for at, texts in enumerate(
                zip(names, table_of(self.state.scenario, kind)["id"].tolist(), strict=True)
            ):
                name, id = (text.casefold() for text in texts)
                if wanted in (name, id):
                    exact.append(Spot(kind, at))
                elif wanted in name or wanted in id:
                    partly.append(Spot(kind, at))
        self._matches = exact or partly
        if self._matches:
            self.state.select_spot(self._matches[0])
            self._refresh()
        else:
            self._offer(f"No {' or '.join(self._words.values())} has that name.", [], None)

    def _forget(self) -> None:
        self._matches = []
        self._refresh()

    def _refresh(self) -> None:
        selected = self.state.selected_spot
        scenario = self.state.scenario
        self._clear.disabled = selected is None
        if selected not in self._matches:
            self._matches = []
            self._query.value = ""
        if selected is None or len(self._matches) > 1:
            self._offer(f"{len(self._matches):,} matches" * bool(selected), self._matches, selected)
            return
        if not scenario.has_places:
            self._offer("", [], None)
            return
        places = {"worker": scenario.worker_places, "task": scenario.task_places}
        here = places[selected.kind][selected.row]
        stacked = [
            Spot(kind, at) for kind in places for at in np.flatnonzero((places[kind] == here).all(1)).tolist()
        ]
        self._offer(f"{len(stacked):,} on this spot" * (len(stacked) > 1), stacked, selected)

    def _offer(self, label: str, spots: list[Spot], selected: Spot | None) -> None:
        with self._inputs.filling():
            names = self.state.moment.solved.names
            first = max(spots.index(selected) - _OFFERED // 2, 0) if selected in spots else 0
            near = spots[first : first + _OFFERED]
            options = [(f"{self._words[spot.kind]} {names[spot.kind][spot.row]}", spot) for spot in near]
            offer(self._others, options, selected)
            self._label.value = label
            show(self._choices, bool(label))
            show(self._others, bool(spots))
