"""Controls with labels, and the options of dropdowns."""

from collections import Counter
from collections.abc import Callable, Iterable
from html import escape
from typing import Any

import ipywidgets as w

from ...solvers.registry import SOLVERS
from .ui import styled

_SHORT_NAMES = {
    "RAND": "random teams",
    "MFLOW": "maximum flow, which assigns the most workers",
    "TPG": "task-priority greedy",
    "GT": "the game-theoretic method",
    "LUB": "lazy updating of best responses",
    "TSI": "threshold stop of the iteration",
    "ALL": "LUB and TSI",
}


def distinct(options: Iterable[tuple[str, Any]]) -> list[tuple[str, Any]]:
    """A dropdown's options, numbered where labels repeat, since the browser tells them apart by label."""
    seen: Counter[str] = Counter()
    numbered = []
    for label, value in options:
        seen[label] += 1
        numbered.append((label if seen[label] == 1 else f"{label} [{seen[label]}]", value))
    return numbered


def offer(control: w.Dropdown, options: Iterable[tuple[str, Any]], *preferred: Any) -> None:
    """Give a control other options, and choose the first `preferred` value that is among them.

    Without one, other options start at the first, and the same options keep their choice.
    """
    options = tuple(distinct(options))
    values = [value for _, value in options]
    with control.hold_sync():
        if options != tuple(control.options):
            control.index = None
            control.options = options
            control.index = 0 if options else None
        control.value = next((value for value in preferred if value in values), control.value)


def solver_options(with_rules: bool = False) -> list[tuple[str, str]]:
    usable = {name: solver for name, solver in SOLVERS.items() if solver.keeps_rules or not with_rules}
    return distinct((solver.label, name) for name, solver in usable.items())


def spelled_out(labels: Iterable[str], with_rules: bool = False) -> str:
    """Markup that says what the short names in solvers' labels stand for."""
    used = {part for label in labels for part in label.split("+")}
    if "ALL" in used:
        used |= {"LUB", "TSI"}
    if "GT" in used and not with_rules:  # It starts from TPG.
        used.add("TPG")
    return " ".join(f"<b>{short}</b>: {words}." for short, words in _SHORT_NAMES.items() if short in used)


def field_label(label: str, value_markup: str) -> str:
    return f'<div class="casc-field-label"><span>{escape(label)}</span><b>{value_markup}</b></div>'


class LabelledControl(w.VBox):
    """A control under its label, where the label is never cut off. A slider's value is beside the label."""

    def __init__(
        self, label: str, control: w.ValueWidget, tooltip: str, readout: Callable[[Any], str] | None = None
    ) -> None:
        self.control = control
        self._label = label
        self.readout = readout
        self._caption = w.HTML()
        control.tooltip = self._caption.tooltip = tooltip
        if readout is not None:
            control.readout = False
            control.observe(self.refresh, "value")
        super().__init__([self._caption, control])
        styled(self, "field")
        self.refresh()

    def refresh(self, _: object = None) -> None:
        value = escape(self.readout(self.control.value)) if self.readout else ""
        self._caption.value = field_label(self._label, value)
