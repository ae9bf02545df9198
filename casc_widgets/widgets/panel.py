"""What the inspector's panels for a worker and for a task share."""

from html import escape

import ipywidgets as w

from ..core.batch import Batch
from ..core.edits import Change, Remove, table_of
from .moment import Moment
from .state import State
from .ui import Field, View, row, styled


class Panel(View):
    """Shows the selected worker or task. `refresh` is called while there is one."""

    kind: str

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._numbers: dict[str, w.ValueWidget] = {}
        self._described: tuple[Batch, int] | None = None
        self._filling = False
        styled(self, "panel")

    def refresh(self, moment: Moment, at: int) -> None:
        self._filling = True
        try:
            self._show_step(moment, at)
            if self._described != (moment.scenario.batch, at):
                self._described = (moment.scenario.batch, at)
                self._show_facts(moment, at)
            for column, box in self._numbers.items():
                box.value = float(f"{table_of(moment.scenario, self.kind)[column].iloc[at]:.6g}")
        finally:
            self._filling = False

    def _show_step(self, moment: Moment, at: int) -> None:
        """What changes from step to step."""
        raise NotImplementedError

    def _show_facts(self, moment: Moment, at: int) -> None:
        """What holds for the whole run."""
        raise NotImplementedError

    def _editor(self, *fields: tuple[str, str, str]) -> w.HBox:
        """Boxes for (column, label, tooltip), and Remove."""
        boxes = []
        for column, label, tooltip in fields:
            box = self._numbers[column] = w.FloatText(step=1 if column == "capacity" else None)
            self._watch(lambda column=column: self._typed(column), "value", of=box)  # type: ignore[misc]
            boxes.append(styled(Field(label, box, tooltip), "grow", f"edit-{column}"))
        remove = self._button("Remove", f"Take this {self.kind} off the map", self._remove, icon="trash")
        return row([*boxes, remove], "editor")

    def _typed(self, column: str) -> None:
        with self.state.lock:
            if self._filling or self.state.selection is None:
                return
            try:
                self.state.edit(Change(*self.state.selection, {column: self._numbers[column].value}))  # type: ignore[call-arg]
            except ValueError:
                self.refresh(self.state.moment, self.state.selected_row(self.kind) or 0)
                raise

    def _remove(self) -> None:
        if self.state.selection is not None:
            self.state.edit(Remove(*self.state.selection))


def title(kind: str, name: str, status: str) -> str:
    return f'<p><b class="casc-name">{kind} {escape(name)}</b><br>{escape(status)}</p>'


def section(name: str, markup: str) -> str:
    return f'<div class="casc-heading">{escape(name)}</div>{markup}'


def folded(items: list[str], shown: int, total: int) -> str:
    """Lines of text: a few, then the rest behind a disclosure. `total` counts those not in `items` too."""
    lines = [f"<div>{escape(item)}</div>" for item in items]
    if total > len(items):
        lines.append(f'<div class="casc-muted">and {total - len(items):,} more</div>')
    rest = f"<details><summary>{total - shown:,} more</summary>{''.join(lines[shown:])}</details>"
    return "".join(lines[:shown]) + rest * (total > shown)
