"""The chart of the potential, step by step. The whole run is always on it, and so is the best known score."""

from collections.abc import Callable
from itertools import pairwise

import bqplot
import numpy as np

from ...base.compiled import Floats, Ints
from ...core.explaining.narration import stages
from ...core.explaining.projection import round_length
from ...core.trace import StepKind
from ..parts import theme
from ..parts.drawing.axes import fixed_scale, set_range, ticks_between
from ..parts.drawing.gestures import seekable
from ..parts.drawing.markers import DOT, Captions, Layer
from ..session.moment import Moment, SolvedRun
from ..session.optimum import BestKnown
from .words import level_names

_MARGIN = {"top": 18, "bottom": 20, "left": 42, "right": 12}
_MOST_POINTS = 400  # of a curve: a longer run is thinned
_WIDTHS = {
    "rounds": 1,
    "greedy": 1.5,
    "bound": 2,
    "best": 2.5,
    "unstopped": 2,
    "potential": 3.5,
    "improved": 3.5,
    "found": 2,
    "cursor": 15,
}


class PotentialChart:
    """`surface` is the widget. Clicking or dragging on it calls `on_step`; a key calls `on_key`."""

    def __init__(self, on_step: Callable[[int], None], on_key: Callable[[str], None]) -> None:
        self._scales = {axis: fixed_scale() for axis in "xy"}
        self._layers = {
            name: Layer(self._scales, f"var(--casc-chart-{name})", width, fill=None, opacity=1)
            for name, width in _WIDTHS.items()
        }
        self._stages = Captions(self._scales, theme.MUTED, 11, above=9)
        self._top_name = Captions(self._scales, theme.INK, 13, above=11, bold=True, align="start")
        for mark in (self._stages.mark, self._layers["cursor"].mark):
            mark.apply_clip = False
        self._steps = bqplot.Axis(scale=self._scales["x"], grid_lines="none", tick_format=",d")
        self._scores = bqplot.Axis(scale=self._scales["y"], side="left", tick_format=",~g")
        figure = bqplot.Figure(
            marks=[*(layer.mark for layer in self._layers.values()), self._stages.mark, self._top_name.mark],
            axes=[self._steps, self._scores],
            fig_margin=_MARGIN,
            padding_y=0,
            display_toolbar=False,
        )
        self.surface = seekable(figure, self._scales["x"], lambda step: on_step(round(step)), on_key)
        self._drawn: tuple[SolvedRun, BestKnown] | None = None

    def draw(self, moment: Moment, known: BestKnown) -> None:
        potential = moment.solved.net_scores
        if self._drawn != (moment.solved, known):
            self._drawn = (moment.solved, known)
            self._draw_run(moment.solved, known, potential)
        self._layers["cursor"].markers(np.array([[moment.step, potential[moment.step]]]), DOT, 0.01)

    def draw_live(self, solved: SolvedRun, score: float | None) -> None:
        """The best score so far, while Improve is at work."""
        if score is None or score <= solved.result.net_score:
            self._level("found", None)
        else:
            self._level("found", min(score, self._scales["y"].max))

    def _draw_run(self, solved: SolvedRun, known: BestKnown, potential: Floats) -> None:
        trace = solved.result.trace
        longest = potential
        if solved.unstopped is not None:
            longest = solved.result.scenario.batch.net_score(solved.unstopped.trace.potential)
        last = max(len(potential) - 1, len(longest) - 1, 1)
        levels = drawn_levels(solved, known)
        low, high = _score_range(np.concatenate((potential, longest, [*levels.values()])))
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
        # A thick line would blot out a score that rises and falls.
        is_noisy = trace.step_records["temperature"].any()
        self._layers["potential"].mark.stroke_width = 1.5 if is_noisy else _WIDTHS["potential"]
        self._curve("potential", potential, 0, game_end)
        self._curve("improved", potential, game_end, len(trace))
        self._curve(
            "unstopped", longest, trace.round_records[-1].last_step if solved.unstopped else last, last
        )
        if not len(trace):
            self._level("potential", potential[0])
        for name in ("greedy", "best", "bound"):
            self._level(name, levels.get(name))
        top = [name for name in ("bound", "best") if name in levels][:1]
        self._top_name.write(
            np.array([(0.02 * last, levels[name]) for name in top]).reshape(-1, 2),
            [level_names(solved, known)[name] for name in top],
        )
        self._draw_stages(stages(trace), last, low, high)

    def _draw_stages(self, named: list[tuple[str, int]], last: int, low: float, high: float) -> None:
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
        steps = first + _thinned(potential[first : last + 1])
        self._layers[name].outlines(np.column_stack((steps.astype(float), potential[steps]))[None])

    def _level(self, name: str, value: float | None) -> None:
        if value is None:
            self._layers[name].clear()
        else:
            self._layers[name].outlines(np.array([[(0, value), (self._scales["x"].max, value)]], float))


def drawn_levels(solved: SolvedRun, known: BestKnown) -> dict[str, float]:
    """The chart's level lines. The paper's UPPER is left out, because it would flatten the run."""
    levels = {} if solved.greedy is None else {"greedy": solved.greedy.score}
    if not known.holds_for(solved.result):
        return levels
    if known.proven or all(known.beats(result) for result in (solved.result, solved.greedy) if result):
        levels["best"] = known.result.net_score
    if not (known.proven or known.is_loose):
        levels["bound"] = known.bound
    return levels


def _thinned(scores: Floats) -> Ints:
    """The places to draw. The lowest and highest of each stretch are kept, so no fall or peak is lost."""
    edges = np.unique(np.linspace(0, len(scores), _MOST_POINTS // 2 + 1).round().astype(int))
    extremes = [
        begin + pick(scores[begin:end]) for begin, end in pairwise(edges) for pick in (np.argmin, np.argmax)
    ]
    return np.unique([0, *extremes, len(scores) - 1])


def _score_range(scores: Floats) -> tuple[float, float]:
    """The ends of the y axis, with room for a name above the highest level."""
    low = float(scores.min())
    top = float(scores.max())
    room = (top - low) * 0.06 if top - low > 1e-6 else max(abs(top) * 0.1, 0.5)
    return max(low - 1.5 * room, min(low, 0) - room), top + 2.8 * room


def _fitting(name: str, share: float) -> str:
    """A stage's name, a short form, or nothing, as its share of the chart's width allows."""
    if share >= 0.028 * len(name):
        return name
    return name.replace("Round ", "R") if name.startswith("Round") and share >= 0.055 else ""
