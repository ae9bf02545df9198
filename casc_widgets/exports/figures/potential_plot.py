"""The potential at each step of a run, with its stages and rounds."""

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ...core.explaining.narration import stages
from ...core.result import Result
from ..run_map import bound_label, net_scores
from .canvas import BLUE, INK, MUTED, WASH

_MOST_STAGES = 60
_MARKED_UP_TO = 60  # steps
_LETTERS_AN_INCH = 14


def plot_potential(axes: Axes, result: Result) -> Line2D:
    """Gives the curve, for an animation to follow."""
    potential = net_scores(result)
    last = len(result.trace)
    (curve,) = axes.plot(
        potential,
        color=BLUE,
        linewidth=0.6 if result.trace.step_records["temperature"].any() else 1.4,
        marker="o" if last <= _MARKED_UP_TO else "",
        markersize=3,
        clip_on=False,
        zorder=3,
    )
    if result.upper_bound is not None:
        label = bound_label(result)
        axes.axhline(result.upper_bound, color=INK, linewidth=0.9, linestyle=(0, (5, 3)))
        axes.annotate(label, (0, result.upper_bound), (4, 3), textcoords="offset points", size=8, c=INK)
    stretches = stages(result.trace)
    for number, (title, end) in enumerate(stretches if len(stretches) <= _MOST_STAGES else []):
        begin = stretches[number - 1][1] if number else 0
        names = (title, title.replace("Round ", "R"), title.removeprefix("Round "))
        if number % 2 == 0:
            axes.axvspan(begin, end, color=WASH, linewidth=0, zorder=0)
        room = (end - begin) / last * axes.bbox.width / axes.figure.dpi * _LETTERS_AN_INCH
        if name := next((name for name in names if len(name) <= room), None):
            place = axes.get_xaxis_transform()
            axes.text(
                (begin + end) / 2, 1.01, name, transform=place, ha="center", va="bottom", size=7, c=MUTED
            )
    top = max(potential.max(), result.upper_bound or 0)
    margin = 0.06 * (top - potential.min() or top or 1)
    name = result.score_name.capitalize() if result.scenario.plan_rules.in_use else "Potential (total score)"
    axes.set(xlabel="Step", ylabel=name, xlim=(0, max(last, 1)))
    bottom = potential.min() - margin
    axes.set_ylim(bottom if potential.min() < 0 else max(bottom, 0), top + 2.5 * margin)
    axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
    axes.ticklabel_format(useOffset=False)
    return curve
