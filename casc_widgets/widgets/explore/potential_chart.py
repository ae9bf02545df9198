"""The chart of the potential, step by step."""

from collections.abc import Callable

import bqplot
import numpy as np

from ...base.compiled import Floats
from ...base.phrases import amount
from ...core.narration import stages
from ...core.projection import round_length
from ...core.trace import StepKind
from ..parts.drawing.axes import fixed_scale, set_range, ticks_between
from ..parts.drawing.gestures import seekable
from ..parts.drawing.markers import DOT, Captions, Layer
from ..parts.theme import MUTED
from ..session.moment import Moment, SolvedRun

_MARGIN = {"top": 18, "bottom": 20, "left": 42, "right": 10}
_MOST_POINTS = 400  # of a curve: a longer run is thinned


class PotentialChart:
    """`surface` is the widget. Clicking or dragging on it calls `on_step`; a key calls `on_key`."""

    def __init__(self, on_step: Callable[[int], None], on_key: Callable[[str], None]) -> None:
        self._scales = {axis: fixed_scale() for axis in "xy"}
        widths = {"rounds": 1, "greedy": 1.5, "bound": 1.5, "unstopped": 2, "potential": 2.2, "improved": 2.6}
        self._layers = {
            name: Layer(self._scales, f"var(--casc-chart-{name})", width, fill=None, opacity=1)
            for name, width in (widths | {"found": 2, "cursor": 10}).items()
        }
        self._stages = Captions(self._scales, MUTED, 11, above=9)
        self._off_chart = Captions(self._scales, "var(--casc-chart-bound)", 11, above=-10)
        self._top_level = 1.0
        for mark in (self._stages.mark, self._layers["cursor"].mark):
            mark.apply_clip = False
        self._steps = bqplot.Axis(scale=self._scales["x"], grid_lines="none", tick_format=",d")
        self._scores = bqplot.Axis(scale=self._scales["y"], side="left", tick_format=",~g")
        figure = bqplot.Figure(
            marks=[*(layer.mark for layer in self._layers.values()), self._stages.mark, self._off_chart.mark],
            axes=[self._steps, self._scores],
            fig_margin=_MARGIN,
            padding_y=0,
            display_toolbar=False,
        )
        self.surface = seekable(figure, self._scales["x"], lambda step: on_step(round(step)), on_key)
        self._drawn: tuple[SolvedRun, int] | None = None

    def draw(self, moment: Moment) -> None:
        trace = moment.result.trace
        potential = trace.potential
        # Past TPG, the axis closes in on what follows, which would otherwise look flat.
        greedy_steps = int(np.count_nonzero(trace.step_records["kind"] <= StepKind.TPG_ADD))
        nearly_flat = 0 < potential[-1] - potential[greedy_steps] < 0.2 * potential[greedy_steps]
        first = greedy_steps if nearly_flat and moment.step >= greedy_steps else 0
        if self._drawn != (moment.solved, first):
            self._drawn = (moment.solved, first)
            self._draw_run(moment.solved, potential, first)
        self._layers["cursor"].markers(np.array([[moment.step, potential[moment.step]]]), DOT, 0.01)

    def draw_live(self, solved: SolvedRun, score: float | None, bound: float | None) -> None:
        """The best score and bound so far, while Improve or Prove is at work."""
        found = min(score, self._top_level) if score is not None and score > solved.result.score else None
        self._level("found", found)
        bound = solved.bound if bound is None else min(bound, solved.bound)
        self._level("bound", min(bound, self._top_level))
        note = [f"↑ the bound is higher: {amount(bound)}"] if bound > self._top_level else []
        self._off_chart.write(np.array([[self._scales["x"].max / 2, self._top_level]])[: len(note)], note)

    def _draw_run(self, solved: SolvedRun, potential: Floats, first: int) -> None:
        trace = solved.result.trace
        longest = potential if solved.unstopped is None else solved.unstopped.trace.potential
        last = max(len(potential) - 1, len(longest) - 1, 1)
        low, high, self._top_level = _score_range(solved, potential[first:])
        for scale, axis, (least, most), smallest_spacing in (
            (self._scales["x"], self._steps, (0, last), 1),
            (self._scales["y"], self._scores, (low, high), 0),
        ):
            set_range(scale, least, most)
            ticks = ticks_between(least, most, max(round_length((most - least) / 2.5), smallest_spacing))
            if axis.tick_values is None or not np.array_equal(axis.tick_values, ticks):
                axis.tick_values = ticks
        team_moves = np.flatnonzero(trace.step_records["kind"] == StepKind.TEAM_MOVE)
        game_end = int(team_moves[0]) if len(team_moves) else len(trace)
        self._curve("potential", potential, 0, game_end)
        self._curve("improved", potential, game_end, len(trace))
        self._curve(
            "unstopped", longest, trace.round_records[-1].last_step if solved.unstopped else last, last
        )
        if not len(trace):
            self._level("potential", potential[0])
        self._level("greedy", solved.greedy_score)
        self.draw_live(solved, None, None)
        named = stages(trace)
        ends = np.array([end for _, end in named], float)
        starts = np.append(0, ends)[:-1]
        self._layers["rounds"].segments(
            *(np.column_stack((ends, np.full(len(ends), y))) for y in (low, high))
        )
        labels = [
            _fitting(name, share) for (name, _), share in zip(named, (ends - starts) / last, strict=True)
        ]
        kept = [at for at, label in enumerate(labels) if label]
        middles = np.column_stack(((starts + ends) / 2, np.full(len(ends), high)))
        self._stages.write(middles[kept], [labels[at] for at in kept])

    def _curve(self, name: str, potential: Floats, first: int, last: int) -> None:
        last = min(last, len(potential) - 1)
        if last <= first:
            self._layers[name].clear()
            return
        steps = np.unique(np.linspace(first, last, _MOST_POINTS).round().astype(int))
        self._layers[name].outlines(np.column_stack((steps, potential[steps]))[None])

    def _level(self, name: str, value: float | None) -> None:
        if value is None:
            self._layers[name].clear()
        else:
            self._layers[name].outlines(np.array([[(0, value), (self._scales["x"].max, value)]], float))


def _score_range(solved: SolvedRun, shown: Floats) -> tuple[float, float, float]:
    """The ends of the y axis, and the highest level that is drawn where it belongs."""
    low = min(shown.min(), solved.greedy_score)
    top = max(shown.max(), solved.greedy_score)
    if solved.bound_is_loose and top - low > 1e-6:  # To scale, a far bound would flatten the run.
        ceiling = min(solved.bound, top + 0.45 * (top - low))
    else:  # Room is left above a proved bound, so that it is seen to have come down.
        ceiling = max(min(solved.paper_bound, solved.bound + 0.3 * (solved.bound - low)), top)
    room = (ceiling - low) * 0.06 if ceiling - low > 1e-6 else max(ceiling * 0.1, 0.5)
    return max(low - 1.5 * room, -room / 3), ceiling + room, ceiling


def _fitting(name: str, share: float) -> str:
    """A stage's name, a short form, or nothing, as its share of the chart's width allows."""
    if share >= 0.021 * len(name):
        return name
    return name.replace("Round ", "R") if name.startswith("Round") and share >= 0.055 else ""
