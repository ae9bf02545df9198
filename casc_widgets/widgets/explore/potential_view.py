"""How good the teams are: the score, its history, and how far it can be from the best."""

from html import escape

import ipywidgets as w
import numpy as np

from ...base.phrases import amount
from ...core.result import Result
from ...core.trace import StepKind
from ..parts.drawing.legend import legend, line
from ..parts.standing import score_name, shortfalls
from ..parts.ui import html, row, show, styled
from ..parts.view import View
from ..session.moment import Moment, SolvedRun
from ..session.opening import Source
from ..session.optimum import BestKnown
from ..session.state import State
from .potential_chart import PotentialChart, drawn_levels
from .words import gap_in_words, level_names, remarks


class PotentialView(View):
    """The current score, a chart of the potential at each step, and how far the run ends from the best.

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
        self._gap = html("", "gap")
        self._remarks = html("", "remarks")
        self._improve = self._button(
            "Improve", "Search for better teams by moving several workers at once", self.state.improve
        )
        self._prove = self._button(
            "Prove", "Compute a tighter bound on the best possible score", self.state.prove
        )
        self._best = w.ToggleButton(
            description="Show the best teams", tooltip="Switch the map between this step and the best teams"
        )
        self._described: tuple[SolvedRun, BestKnown] | None = None
        self._lay_out(
            self._tiles,
            styled(self._chart.surface, "chart"),
            self._key,
            self._gap,
            row([self._best, self._improve, self._prove], "wrap"),
            self._remarks,
        )
        styled(self, "potential")
        self._watch(self._refresh, "moment")
        self._watch(self._refresh, "findings", of=self.state.optimum)
        self._watch(self._follow, "live")
        self._watch(lambda: setattr(self.state, "showing_best", self._best.value), "value", of=self._best)
        self._watch(lambda: setattr(self._best, "value", self.state.showing_best), "showing_best")
        self._watch(lambda: self.state.optimum.watch(self), "shown", of=self._chart.surface)
        self._refresh()

    def close(self) -> None:
        """Stop observing the state, and free every widget inside."""
        if hasattr(self, "state"):
            self.state.optimum.watch(self, False)
        super().close()

    def _refresh(self) -> None:
        moment = self.state.moment
        solved = moment.solved
        known = self.state.optimum.known
        self._tiles.value = _scoreboard(moment, known)
        self._chart.draw(moment, known)
        if (solved, known) != self._described:
            self._described = (solved, known)
            self._follow()
            self._key.value = _chart_legend(solved, known)
            self._gap.value = escape(gap_in_words(solved, known))
            self._remarks.value = escape(" ".join(remarks(solved)))
            show(self._remarks, bool(self._remarks.value))
            self._improve.disabled = known.proven and not known.beats(solved.result)
            self._best.disabled = not known.beats(solved.result)
            show(self._prove, known.searched and not known.proven)

    def _follow(self) -> None:
        solved = self.state.moment.solved
        live = self.state.live
        self._chart.draw_live(solved, None if live is None else live.score)
        if live is not None and live.bound is not None:
            self.state.optimum.learn(solved.result, live.bound)


def _chart_legend(solved: SolvedRun, known: BestKnown) -> str:
    """The highest level is named on the chart itself."""
    names = level_names(solved, known)
    scenario = solved.result.scenario
    is_potential = not scenario.batch.rules.rewards.musts and not scenario.batch.rules.rewards.keeps
    keys = [(score_name(scenario) + " (potential)" * is_potential, line("var(--casc-chart-potential)", 3))]
    if "greedy" in names:
        keys.append((names["greedy"], line("var(--casc-chart-greedy)", 1.5, "2 3")))
    if drawn_levels(solved, known).keys() >= {"best", "bound"}:
        keys.append((names["best"], line("var(--casc-chart-best)", 2.5)))
    if (solved.result.trace.step_records["kind"] == StepKind.TEAM_MOVE).any():
        keys.append(("team moves", line("var(--casc-chart-improved)", 3)))
    if solved.unstopped is not None:
        keys.append(("without the early stop (TSI)", line("var(--casc-chart-unstopped)", 2, "3 3")))
    return legend(keys)


def _best_possible(known: BestKnown) -> str:
    if known.proven:
        return amount(known.result.net_score)
    return "…" if known.is_loose and not known.searched else f"≤ {amount(known.bound)}"


def _scoreboard(moment: Moment, known: BestKnown) -> str:
    position = moment.position
    wanting = len(moment.wanting)
    staffed = np.count_nonzero(position.staffed)
    upper = f"The paper's looser bound, UPPER, is {amount(known.paper_bound)}."
    meaning = "The sum of the teams' worths" + ", less the cost of travel" * bool(
        moment.scenario.plan_rules.travel_cost
    )
    meaning += "." if position.batch.rules.extended else ". It is the game's potential."
    best = (_best_possible(known), "best possible", f"No plan can score more. {upper}")
    unmet, changes = position.standing.counts
    if (unmet, changes) != known.result.position.standing.counts:  # The bound does not hold for this step.
        count, noun = (
            (unmet, "unmet must") if unmet != known.result.position.standing.unmet else (changes, "change")
        )
        best = (f"{count:,}", noun + "s" * (count != 1), f"This step has {shortfalls(position.standing)}.")
    tiles = (
        (amount(position.standing.net_score), score_name(moment.scenario), meaning),
        best,
        (f"{staffed:,}<small>/{len(position.sizes):,}</small>", "staffed", "Tasks that have a team"),
    )
    shown = "".join(f'<div title="{tip}"><b>{value}</b>{label}</div>' for value, label, tip in tiles)
    if wanting:
        movers = f"{wanting:,} want{'s' * (wanting == 1)} to move"
        return f'{shown}<span class="casc-badge" title="Each gains by moving alone">{movers}</span>'
    if not moment.at_end and moment.result.trace.step(moment.step + 1).kind == StepKind.TPG_TEAM:
        return f'{shown}<span class="casc-badge casc-building">Building teams</span>'
    return f'{shown}<span class="casc-badge casc-nash" title="Nobody gains by moving">Nash equilibrium</span>'
