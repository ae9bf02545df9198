"""What the inspector's panels share."""

from html import escape

from ....core.batch import Batch
from ...parts.ui import styled
from ...parts.view import View
from ...session.moment import Moment
from ...session.state import State

LISTED = 300  # the most names in any list


class InspectorPanel(View):
    """Shows the selected worker or task."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._described: tuple[Batch, tuple[str, str]] | None = None
        styled(self, "panel")

    def refresh(self) -> None:
        moment = self.state.moment
        spot = self.state.selected_spot
        if spot is None:
            return
        self._show_step(moment, spot.row)
        subject = (moment.scenario.batch, self.state.selection)
        if self._described != subject:
            self._described = subject
            self._show_facts(moment, spot.row)

    def _show_step(self, moment: Moment, at: int) -> None:
        """What changes from step to step."""
        raise NotImplementedError

    def _show_facts(self, moment: Moment, at: int) -> None:
        """What holds for the whole run."""
        raise NotImplementedError


def title(kind: str, name: str, status: str) -> str:
    return f'<p><b class="casc-name">{kind} {escape(name)}</b><br>{escape(status)}</p>'


def folded(items: list[str], shown: int, total: int) -> str:
    """Lines of text: a few, then the rest behind a disclosure. `total` counts those not in `items` too."""
    lines = [f"<div>{escape(item)}</div>" for item in items]
    if total > len(items):
        lines.append(f'<div class="casc-muted">and {total - len(items):,} more</div>')
    rest = f"<details><summary>{total - shown:,} more</summary>{''.join(lines[shown:])}</details>"
    return "".join(lines[:shown]) + rest * (total > shown)
