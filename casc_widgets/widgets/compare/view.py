"""All methods on one scenario: a table, two linked maps, and the price of anarchy."""

from collections.abc import Iterable
from dataclasses import replace

import ipywidgets as w
import pandas as pd

from ...base import checks
from ...base.errors import InputError
from ...core.result import Result
from ...core.scenario import Scenario
from ...core.settings import LOG_LINEAR
from ...datasets.spreadsheets import csv_bytes
from ...solvers.registry import SOLVERS
from ..parts.downloads import DownloadButton
from ..parts.fields import solver_options, spelled_out
from ..parts.progress import ProgressBar
from ..parts.ui import column, heading, html, row, show, styled
from ..parts.view import WorkingView
from ..session.jobs import Job
from ..session.opening import Source
from ..session.state import State
from .comparison import Comparison, ComparisonRequest, MethodEntry, fill_in, pending, rank
from .histogram import StartsHistogram
from .map_pair import MapPair
from .score_table import bound_note, score_table

_CURRENT = ""  # the name of the state's own result, which no solver can have


class CompareView(WorkingView):
    """Runs every solver on one scenario in the background, and shows the results side by side.

    Args:
        state: A `State` to share with other views, or anything that `State` takes.
        solvers: The names of the solvers. The default is all of them, including those that you registered.
        starts: The number of random starts of GT for the histogram.
        time_limit: The time limit of "exact", in seconds.

    Raises:
        InputError: If the scenario cannot be read, a solver is unknown, or a number is out of range.

    Example:
        >>> import casc_widgets as casc
        >>> view = casc.CompareView("wedding", solvers=["tpg", "gt"], starts=5)
        >>> view.wait()
        True
    """

    def __init__(
        self,
        state: State | Source | Result = None,
        *,
        solvers: Iterable[str] | None = None,
        starts: int = 200,
        time_limit: float = 5.0,
    ) -> None:
        names = [solvers] if isinstance(solvers, str) else solvers
        self._solvers = None if names is None else [checks.choice("solver", name, SOLVERS) for name in names]
        if self._solvers == []:
            raise InputError("solvers must name at least one solver.")
        starts = checks.whole("starts", starts)
        time_limit = checks.number("time_limit", time_limit, 0)
        super().__init__(state)
        self._is_tab = self.state.tab == "Compare"
        self._linked = isinstance(state, State | Result)
        self._own = MethodEntry("Current run", "The run that Explore and the other linked views show")
        self._request: ComparisonRequest | None = None
        self._comparison = Comparison(self.state.scenario, self.state.moment.solved.bound, {})

        self._limit = w.Dropdown(
            options=[(f"{seconds:g} s", seconds) for seconds in sorted({2, 5, 15, 60, time_limit})],
            value=time_limit,
            tooltip="After this time, Exact gives the best plan and the bound that it has found",
        )
        self._starts = w.Dropdown(
            options=[(f"{count:,}", count) for count in sorted({50, 200, 1000, starts})],
            value=starts,
            tooltip="How many times GT is run for the histogram",
        )
        self._scores = html()
        self._note = html("", "bound-note")
        self._short_names = html("", "muted", "spelled-out")
        self._histogram = StartsHistogram()
        self._maps = MapPair(self.state, self.state.guarded(self._explore) if self._is_tab else None)
        self._worst = self._button(
            "Explore the worst",
            "Step through the run that ends with the lowest score",
            self._explore_worst,
            icon="play",
        )
        show(self._worst, self._is_tab)
        tools = [
            *(html("Random starts"), self._starts, html("Time for Exact"), self._limit),
            self._button(
                "Run again", "Run every method again, new solvers included", self._rerun, icon="redo"
            ),
            DownloadButton(
                "Table", lambda: ("comparison.csv", csv_bytes(self.table)), tooltip="Download as CSV"
            ),
            ProgressBar(self._runner),
        ]
        title = row([styled(heading("GT from random starts"), "grow"), self._worst])
        methods = column([self._scores, self._short_names, self._note], "compare-methods")
        figures = column([methods, column([title, self._histogram], "compare-starts")], "compare-figures")
        self._lay_out(row(tools, "compare-tools"), styled(w.HBox([figures, self._maps]), "compare"))

        self._watch(self._follow, "result", "tab")
        self._watch(self._maps.redraw, "selection")
        self._watch(self._bound_changed, "findings", of=self.state.optimum)
        for control in (self._limit, self._starts):
            self._watch(self._follow, "value", of=control)
        self._follow()

    @property
    def table(self) -> pd.DataFrame:
        """The comparison so far.

        Returns:
            A row for each solver that has run. If a solver failed, the column `error` says why.

        Example:
            >>> import casc_widgets as casc
            >>> view = casc.CompareView("wedding", solvers=["tpg", "gt"], starts=5)
            >>> view.wait()
            True
            >>> view.table["solver"].tolist()
            ['tpg', 'gt']
        """
        return replace(self._comparison, known_bound=self._with_state().bound).to_frame()

    def _rerun(self) -> None:
        self._request = None
        self._follow()

    def _follow(self) -> None:
        """Run only what the change has put out of date, and nothing while the tab is hidden."""
        with self.state.lock:
            scenario = self.state.scenario
            solved = self.state.moment.solved
            old = self._comparison
            before = self._request if scenario.batch is old.scenario.batch else None
            if before is None:
                self._runner.discard()
                self._request = None
            if self._is_tab and self.state.tab != "Compare":
                return
            request = self._request = ComparisonRequest(
                tuple((name, SOLVERS[name]) for name in self._solvers or _usable(scenario)),
                scenario.settings["seed"],
                scenario.settings["epsilon"],
                self._limit.value,
                self._starts.value,
                {name: solved.setup.settings.get(name) for name in ("temperature", "cooling")},
            )
            if request == before:
                self._draw()
                return
            entries = pending(request)
            if before is not None and (before.seed, before.epsilon) == (request.seed, request.epsilon):
                same = [name for name, solver in request.solvers if (name, solver) in before.solvers]
                entries |= {
                    name: old.entries[name]
                    for name in same
                    if name != "exact" or before.time_limit == request.time_limit
                    if name != LOG_LINEAR or before.learning == request.learning
                }
            equilibria = () if before is None else old.equilibria[: request.starts]
            start = self._comparison = Comparison(
                scenario,
                solved.bound,
                entries,
                equilibria,
                solved.greedy_score,
                self.state.optimum.known.result,
            )
            self._runner.submit("Comparing", lambda job: self._run(start, request, job))
            self._draw()

    def _run(self, start: Comparison, request: ComparisonRequest, job: Job) -> None:
        for comparison in fill_in(start, request, job):
            with self.state.lock:
                if job.superseded:
                    return
                self._comparison = comparison
                for result in comparison.results.values():
                    self.state.optimum.learn(result)
                self._draw()
        with self.state.lock:
            if not job.superseded:
                self._scores.value = score_table(self._with_state(), running=False)

    def _bound_changed(self) -> None:
        if self._request is not None:
            self._draw()

    def _with_state(self) -> Comparison:
        """With the state's own result as one more row: it may be improved, proved or played by hand."""
        comparison = self._comparison
        result = self.state.result
        if result.scenario.batch is not comparison.scenario.batch:
            return comparison
        known = self.state.optimum.known
        comparison = replace(
            comparison, known_bound=known.bound, known=known.result, paper_bound=known.paper_bound
        )
        if not self._linked:
            return comparison
        if self._own.result is not result:
            self._own = self._own.with_result(result)
        return replace(comparison, entries={**comparison.entries, _CURRENT: self._own})

    def _draw(self) -> None:
        comparison = self._with_state()
        self._scores.value = score_table(comparison, self._runner.busy)
        labels = (entry.label for entry in comparison.entries.values())
        self._short_names.value = spelled_out(labels, bool(comparison.scenario.plan_rules.in_use))
        self._note.value = bound_note(comparison)
        self._worst.disabled = not comparison.equilibria
        self._histogram.draw(comparison)
        self._maps.draw(comparison)

    def _explore(self, solver: str) -> None:
        self.state.tab = "Explore"
        if solver != _CURRENT:
            self.state.adjust(solver=solver, start="tpg")

    def _explore_worst(self) -> None:
        self.state.tab = "Explore"
        ends = self._comparison.equilibria
        seed = ends.index(max(ends, key=rank))
        self.state.adjust(solver="gt", start="random", order="fixed", seed=seed)


def _usable(scenario: Scenario) -> list[str]:
    return [name for _, name in solver_options(bool(scenario.plan_rules.in_use))]
