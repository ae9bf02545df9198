"""The inspector's page for typing new values for the selected worker or task."""

import numpy as np
import pandas as pd

from ....base.phrases import counted
from ....core.edits import Change, SetQuality, table_of
from ....core.scenario import Scenario
from ....tables.schema import COLUMNS, GEOGRAPHIC, PLANAR, ColumnSpec, specs_of
from ....tables.units import GEOGRAPHIC_UNITS
from ...parts.fields import LabelledControl, offer
from ...parts.inputs import DropdownInput, NumberInput
from ...parts.ui import html, row, show, styled
from ...parts.units import time_left
from ...session.moment import Moment
from ...session.state import State
from ..partners import mutual_quality, partners
from .panel import LISTED, InspectorPanel, title


def _editable(kind: str) -> list[ColumnSpec]:
    return sorted(
        (spec for spec in COLUMNS[kind] if spec.label and not spec.is_axis), key=lambda spec: spec.label
    )


_ROWS = {
    "worker": _editable("workers"),
    "task": _editable("tasks"),
    "plane": [specs_of("workers")[axis] for axis in PLANAR],
    "geographic": [specs_of("workers")[axis] for axis in GEOGRAPHIC],
}
_DIGITS = 4
_PLACE_DIGITS = 7


class Editor(InspectorPanel):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._paired: str | None = None
        self._title = html("", "grow")
        self._fields: dict[str, LabelledControl] = {}
        self._rows = {name: row(list(map(self._field, specs)), "editor") for name, specs in _ROWS.items()}
        self._partner = DropdownInput()
        self._quality = NumberInput(step=0.05)
        self._inputs.listen(self._partner, self._show_quality)
        self._inputs.listen(self._quality, self._set_quality)
        partner = LabelledControl("Paired with", self._partner, "The other worker of the pair")
        quality = LabelledControl("Their quality, 0 to 1", self._quality, "How well the two cooperate")
        self._pair = row(
            [styled(partner, "grow", "edit-partner"), styled(quality, "grow", "edit-quality")], "editor"
        )
        remove = self._button("Remove", "Remove it from the scenario", state.remove_selected, icon="trash")
        self._lay_out(row([self._title, remove]), *self._rows.values(), self._pair)

    def _show_step(self, moment: Moment, at: int) -> None:
        scenario = moment.scenario
        kind = self.state.selection[0]
        shown = (kind, "geographic" if scenario.geographic else "plane")[: 1 + scenario.has_places]
        for name, boxes in self._rows.items():
            show(boxes, name in shown)
        show(self._pair, kind == "worker")
        self._title.value = title(
            kind.capitalize(), moment.solved.names[kind][at], _status(scenario, kind, at)
        )
        with self._inputs.filling():
            for name in shown:
                for spec in _ROWS[name]:
                    column = table_of(scenario, kind).get(spec.name)
                    value = np.nan if column is None else column.iloc[at]
                    field = self._fields[spec.name]
                    is_set = pd.notna(value) and value != np.inf
                    show(field, is_set)  # A field for a number cannot be empty.
                    if is_set:
                        field.control.value = _short(
                            value, _PLACE_DIGITS if name == "geographic" else _DIGITS
                        )
                        field.refresh()

    def _show_facts(self, moment: Moment, at: int) -> None:
        if self.state.selection[0] == "worker":
            with self._inputs.filling():
                self._offer_partners(moment, at)

    def _field(self, spec: ColumnSpec) -> LabelledControl:
        def unit(_: float) -> str:
            name = GEOGRAPHIC_UNITS.get(spec.dimension)
            return f"({name})" if name and self.state.scenario.geographic and not spec.is_axis else ""

        box = NumberInput(step=1 if spec.type == "whole number" else None)
        self._inputs.listen(box, lambda: self._typed(spec.name))
        field = styled(LabelledControl(spec.label, box, spec.help, unit), "grow", f"edit-{spec.name}")
        self._fields[spec.name] = field
        return field

    def _offer_partners(self, moment: Moment, at: int) -> None:
        scenario = moment.scenario
        chosen = self._partner.value
        ids = scenario.workers["id"].to_numpy()
        names = moment.solved.names["worker"]
        others, _ = partners(scenario.batch, at)
        unrelated = np.setdiff1d(np.arange(len(ids)), np.append(others, at))
        offered = np.append(others, unrelated)[:LISTED].tolist()
        offer(self._partner, [(names[other], ids[other]) for other in offered])
        if self._paired == ids[at] and chosen in ids[offered]:
            self._partner.value = chosen  # An edit leaves its pair selected.
        self._paired = ids[at]
        self._partner.disabled = self._quality.disabled = not offered
        self._show_quality()

    def _show_quality(self) -> None:
        scenario = self.state.scenario
        spot = self.state.selected_spot
        if spot is not None and spot.kind == "worker" and self._partner.value is not None:
            other = int(scenario.worker_rows([self._partner.value])[0])
            with self._inputs.filling():
                self._quality.value = round(float(mutual_quality(scenario.batch, spot.row, other)), 4)

    def _typed(self, column: str) -> None:
        if self.state.selection is not None:
            kind, id = self.state.selection
            try:
                self.state.edit(Change(kind, id, {column: self._fields[column].control.value}))
            except ValueError:
                self.refresh()
                raise

    def _set_quality(self) -> None:
        if self.state.selection is not None:
            try:
                self.state.edit(SetQuality(self.state.selection[1], self._partner.value, self._quality.value))
            except ValueError:
                self._show_quality()
                raise


def _status(scenario: Scenario, kind: str, at: int) -> str:
    """The facts that an edit changes most directly."""
    if kind == "worker":
        return f"{counted(len(scenario.batch.options(at)), 'task')} in reach."
    due = f" Due at {time_left(scenario, at)}." * bool(scenario.tasks["deadline"].iat[at] < np.inf)
    return f"{counted(len(scenario.batch.candidates(at)), 'candidate')}.{due}"


def _short(value: float, digits: int) -> float:
    """Rounded to be easy to read, but never by a whole unit."""
    return float(f"{value:.{digits}g}") if abs(value) < 10 ** (digits - 2) else round(float(value), 2)
