"""One number to change with a slider, and maps that follow it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import NamedTuple

import ipywidgets as w

from ...base.compiled import Flags, Ints
from ...core.scenario import Scenario
from ...widgets.parts.drawing.canvas import MapCanvas, legend_for
from ...widgets.parts.fields import LabelledControl
from ...widgets.parts.ui import column, html, row, styled
from ..parts.displays import roomy_frame
from .kinds import Reply
from .puzzle import NO_STATE, Puzzle, Report, outcome_line, outcome_markup

_MOST_NAMED = 12  # workers


class SliderOutcome(NamedTuple):
    """What one value of the slider leads to."""

    scenario: Scenario
    plans: Mapping[str, Ints]  # by the title of its map
    reply: Reply
    workers_shown: Flags | None = None
    shares: Mapping[str, float] = {}  # drawn as bars, by their labels


@dataclass(frozen=True, kw_only=True)
class SliderPuzzle(Puzzle):
    """Its state is the slider's value."""

    label: str
    values: Sequence[float]
    start: float
    setting: Callable[[float], SliderOutcome]

    def reply(self, text: str) -> Reply:
        known = [value for value in self.values if f"{value:g}" == text]
        return self.setting(known[0]).reply if known else NO_STATE

    def widget(self, state: str, report: Report) -> w.Widget:
        return SliderBoard(self, float(state) if state else self.start, report)


class SliderBoard(w.VBox):
    def __init__(self, puzzle: SliderPuzzle, value: float, report: Report) -> None:
        self._puzzle = puzzle
        self._slider = w.SelectionSlider(options=puzzle.values, value=value)
        self._maps = [(html("", "map-title"), MapCanvas()) for _ in puzzle.setting(value).plans]
        self._bars = html()
        self._outcome = outcome_line()
        control = LabelledControl(puzzle.label, self._slider, puzzle.label, lambda shown: f"{shown:g}")
        maps = row([column(titled, "left") for titled in self._maps], "pair")
        legend = legend_for(*(canvas for _, canvas in self._maps))
        sides = [column([maps, legend], "left"), column([control, self._bars, self._outcome], "right")]
        super().__init__([row(sides, "pair", f"maps-{len(self._maps)}")])
        styled(self, "slider-board")
        self._slider.observe(lambda _: self._refresh(), "value")
        self._slider.observe(lambda _: report(f"{self._slider.value:g}"), "value")
        self._refresh()

    def _refresh(self) -> None:
        setting = self._puzzle.setting(self._slider.value)
        for (title, canvas), (words, plan) in zip(self._maps, setting.plans.items(), strict=True):
            title.value = escape(words)
            canvas.named = len(setting.scenario.workers) <= _MOST_NAMED
            frame = roomy_frame(setting.scenario)
            canvas.draw(setting.scenario, plan, workers_shown=setting.workers_shown, frame=frame)
        bars = "".join(
            f'<span>{escape(label)}</span><i style="width:{share:.1%}"></i><span>{share:.0%}</span>'
            for label, share in setting.shares.items()
        )
        self._bars.value = bars and f'<div class="casc-shares">{bars}</div>'
        self._outcome.value = outcome_markup(setting.reply)
