"""Where GT ends from many random starts, against TPG and the bound."""

import math

import bqplot
import ipywidgets as w
import numpy as np

from ...core.result import attains
from ..parts import theme
from ..parts.drawing.axes import fixed_scale, set_points, set_range
from ..parts.drawing.legend import legend, line
from ..parts.standing import score_name
from ..parts.ui import html, styled
from .comparison import Comparison

_NARROWEST_BAR = 1 / 120  # of the axis


class StartsHistogram(w.VBox):
    def __init__(self) -> None:
        scales = {axis: fixed_scale() for axis in "xy"}
        self._x, self._y = scales.values()

        def lines(colour: str, **style: object) -> bqplot.Lines:
            return bqplot.Lines(scales=scales, colors=[colour], enable_hover=False, **style)

        self._bars = lines(theme.PAPER, stroke_width=0.5, fill="inside", fill_colors=[theme.BLUE])
        self._greedy = lines(theme.ORANGE, line_style="dashed", stroke_width=2.5)
        self._best = lines(theme.GREEN, stroke_width=2.5)
        self._bound = lines(theme.INK, line_style="dotted")
        self._counts = bqplot.Axis(
            scale=self._y, side="left", label="Starts", label_offset="30px", tick_format="d"
        )
        self._x_axis = bqplot.Axis(scale=self._x, label="Score", label_offset="30px", grid_lines="none")
        figure = bqplot.Figure(
            marks=[self._bars, self._best, self._greedy, self._bound],
            axes=[self._x_axis, self._counts],
            fig_margin={"top": 8, "bottom": 36, "left": 44, "right": 14},
            padding_y=0,
            display_toolbar=False,
        )
        self._legend = html()
        self._verdict = html("", "anarchy")
        super().__init__([self._legend, figure, self._verdict])
        styled(self, "histogram")

    def draw(self, comparison: Comparison) -> None:
        scores = np.array(comparison.equilibrium_scores)
        greedy = comparison.greedy_score
        best = comparison.best_score
        low = float(scores.min(initial=best if greedy is None else greedy))
        span = 1.0 if attains(low, comparison.bound) else comparison.bound - low
        edges, counts = bins(scores, span * _NARROWEST_BAR)
        tick = math.ceil(counts.max(initial=1) / 3)
        tick = tick if tick <= 5 else 5 * math.ceil(tick / 5)
        top = 3.2 * tick
        set_range(self._x, low - 0.05 * span, low + 1.03 * span)
        self._y.max = top
        self._counts.tick_values = tick * np.arange(4.0)
        set_points(
            self._bars,
            np.column_stack((edges[:-1], edges[:-1], edges[1:], edges[1:])).ravel(),
            np.outer(counts, [0.0, 1, 1, 0]).ravel(),
        )
        for mark, score in (
            (self._greedy, greedy or 0.0),
            (self._best, best),
            (self._bound, comparison.bound),
        ):
            set_points(mark, np.full(2, score), np.array([0, top]))
        self._greedy.visible = greedy is not None
        self._x_axis.label = score_name(comparison.scenario).capitalize()
        self._bound.visible = not comparison.proven
        keys = [
            ("Equilibria", line(theme.BLUE, 9)),
            *([] if greedy is None else [(f"TPG {greedy:,.2f}", line(theme.ORANGE, 2.5, "6 4"))]),
            (f"{'Optimum' if comparison.proven else 'Best found'} {best:,.2f}", line(theme.GREEN, 2.5)),
            (f"Bound {comparison.bound:,.2f}", line(theme.INK, 2, "2 3")),
        ]
        self._legend.value = legend(keys[:-1] if comparison.proven else keys)
        self._verdict.value = verdict(comparison)


def bins(scores: np.ndarray, narrowest: float) -> tuple[np.ndarray, np.ndarray]:
    """Edges and counts. A bar stays wide enough to see, however close the scores are."""
    if not len(scores):
        return np.zeros(1), np.zeros(0, int)
    count = int(np.clip(np.ptp(scores) / narrowest, 1, math.ceil(1.3 * len(scores) ** 0.5)))
    slack = max(narrowest - np.ptp(scores), 0) / 2
    counts, edges = np.histogram(scores, count, (scores.min() - slack, scores.max() + slack))
    return edges, counts


def verdict(comparison: Comparison) -> str:
    scores = np.array(comparison.equilibrium_scores)
    best = comparison.best_score
    if not comparison.equilibria:
        return "No random start has run yet."
    if worse := len(comparison.equilibria) - len(scores):
        return (
            f"From {worse:,} of {len(comparison.equilibria):,} random starts GT ends with more unmet musts "
            "or changes than the best plan. Those are not drawn."
        )
    if comparison.scenario.plan_rules.travel_cost and scores.min() <= 0:
        return (
            f"From {len(scores):,} random starts GT ends between {scores.min():,.2f} and {scores.max():,.2f}."
        )
    if best <= 0:
        return "No method found a team that is worth anything, so every start ends at 0."
    low = f"{scores.min():,.2f}"
    high = f"{scores.max():,.2f}"
    against = ""
    if comparison.greedy_score is not None:
        ahead = sum(not attains(comparison.greedy_score, score) for score in scores)
        against = f", and {ahead or 'none'} of them beat TPG"
    share = scores.min() / best
    ceiling = math.ceil(100 * share - 1e-6) / 100  # rounded up, to stay true
    ends = f"at {low}" if low == high else f"between {low} and {high}"
    return (
        f"From {len(scores):,} random starts GT ends {ends}{against}. "
        f"The worst has {share:.1%} of the "
        f"{'optimum' if comparison.proven else 'best score found'}, so the <b>price of anarchy</b> "
        f"(worst equilibrium ÷ optimum) is at most {ceiling:.2f}."
    )
