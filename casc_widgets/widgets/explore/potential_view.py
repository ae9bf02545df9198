"""How good the teams are: the score, its history, and how far it can be from the best."""

from html import escape

import numpy as np

from ...base.phrases import amount, at_most
from ...core.result import Result
from ...core.trace import StepKind
from ..parts.drawing.legend import legend, line
from ..parts.ui import html, row, show, styled
from ..parts.view import View
from ..session.moment import Moment, SolvedRun
from ..session.opening import Source
from ..session.state import State
from .potential_chart import PotentialChart
from .words import gap_in_words, remarks


class PotentialView(View):
    """The current score, a chart of the potential at each step, and the buttons Improve and Prove.

    Args:
        state: A `State` to share with other views, or anything that `State` takes.

    Raises:
        InputError: If the scenario cannot be read.

    Example:
        >>> import casc_widgets as casc
        >>> result = casc.solve(casc.load("festival"), "gt", start="random")
        >>> casc.PotentialView(result).state.step == len(result.trace)
        True
    """

    def __init__(self, state: State | Source | Result = None) -> None:
        super().__init__(state)
        guarded = self.state.guarded
        self._chart = PotentialChart(
            guarded(lambda step: setattr(self.state, "step", step)), guarded(self.state.step_by_key)
        )
        self._tiles = html("", "scoreboard")
        self._key = html()
        self._gap = html("", "grow", "gap")
        self._remarks = html("", "remarks")
        self._improve = self._button(
            "Improve", "Search for better teams by moving several workers at once", self.state.improve
        )
        self._prove = self._button(
            "Prove", "Compute a tighter bound on the best possible score", self.state.prove
        )
        self._described: SolvedRun | None = None
        self._lay_out(
            self._tiles,
            styled(self._chart.surface, "chart"),
            self._key,
            row([self._gap, self._improve, self._prove]),
            self._remarks,
        )
        styled(self, "potential")
        self._watch(self._refresh, "moment")
        self._watch(self._follow, "live")
        self._refresh()

    def _refresh(self) -> None:
        moment = self.state.moment
        solved = moment.solved
        self._tiles.value = _scoreboard(moment)
        self._chart.draw(moment)
        if solved is not self._described:
            self._described = solved
            self._follow()
            self._gap.value = escape(gap_in_words(solved))
            self._remarks.value = escape(" ".join(remarks(solved)))
            show(self._remarks, bool(self._remarks.value))
            self._improve.disabled = self._prove.disabled = solved.result.optimal

    def _follow(self) -> None:
        solved = self.state.moment.solved
        live = self.state.live
        score, bound = (None, None) if live is None else (live.score, live.bound)
        self._chart.draw_live(solved, score, bound)
        ceiling = solved.bound if bound is None else min(bound, solved.bound)
        keys = [
            ("potential by step", line("var(--casc-chart-potential)")),
            (f"TPG {amount(solved.greedy_score)}", line("var(--casc-chart-greedy)", 1.5, "2 3")),
            (f"bound {amount(ceiling)}", line("var(--casc-chart-bound)", 1.5, "6 3")),
        ]
        if (solved.result.trace.step_records["kind"] == StepKind.TEAM_MOVE).any():
            keys.append(("team moves", line("var(--casc-chart-improved)", 2.6)))
        if solved.unstopped is not None:
            keys.append(("without TSI", line("var(--casc-chart-unstopped)", 2, "3 3")))
        self._key.value = legend(keys)


def _scoreboard(moment: Moment) -> str:
    position = moment.position
    bound = moment.solved.bound
    wanting = len(moment.wanting)
    staffed = np.count_nonzero(position.sizes >= moment.scenario.min_team)
    short = bound - position.potential
    tiles = (
        (amount(position.potential), "score", "The sum of the teams' worths. It is the game's potential."),
        (
            f"≤ {at_most(short / bound)}" if short > 1e-6 else "0%",
            "gap",
            "The score is at most this far below the best possible score",
        ),
        (f"{staffed:,}<small>/{len(position.sizes):,}</small>", "staffed", "Tasks that have a team"),
    )
    shown = "".join(f'<div title="{tip}"><b>{value}</b>{label}</div>' for value, label, tip in tiles)
    if wanting:
        movers = f"{wanting:,} want{'s' * (wanting == 1)} to move"
        return f'{shown}<span class="casc-badge" title="Each gains by moving alone">{movers}</span>'
    if not moment.at_end and moment.result.trace.step(moment.step + 1).kind == StepKind.TPG_TEAM:
        return f'{shown}<span class="casc-badge casc-building">TPG is building</span>'
    return f'{shown}<span class="casc-badge casc-nash" title="Nobody gains by moving">Nash equilibrium</span>'
