"""The Experiments tab: a sweep whose curves fill in as it runs."""

from collections.abc import Iterable
from html import escape
from time import monotonic

import ipywidgets as w
import pandas as pd

from ...core.result import Result
from ...datasets.spreadsheets import csv_bytes
from ...solvers.runs.watch import Progress
from ...studies.sweeps import Sweep
from ...studies.sweeps.curves import Curves, bound_curves, curves, gain_curves, score_column, solver_label
from ...studies.sweeps.parameters import PARAMETERS, cell, tick_label
from ..parts import theme
from ..parts.downloads import DownloadButton
from ..parts.drawing.legend import legend, line
from ..parts.drawing.line_chart import key
from ..parts.fields import distinct, spelled_out
from ..parts.progress import ProgressBar
from ..parts.ui import column, html, row, show, table
from ..parts.view import WorkingView
from ..session.jobs import Job
from ..session.opening import Source
from ..session.state import State
from .chart import SweepChart, styles_of
from .form import SweepForm

_REDRAW_SECONDS = 0.4
_MEASURES = {
    "Score": "Total cooperation score",
    "Share of UPPER": "Score as a share of UPPER, %",
    "Gain over TPG": "Score above TPG's, %",
}


class ExperimentsView(WorkingView):
    """Runs a sweep over one parameter, and draws its curves while it runs.

    Args:
        state: A `State` to share with other views, or anything that `State` takes.
            Batches can be sampled from its scenario.
        parameter: The parameter that is chosen at first. See `sweep`.
        solvers: The solvers that are chosen at first.
        seeds: The number of batches for each value at first, from 1 to 100.
        run: Whether to start at once, without a click on Run.

    Raises:
        InputError: If the scenario cannot be read, a name is unknown, or `seeds` is out of range.

    Example:
        >>> import casc_widgets as casc
        >>> view = casc.ExperimentsView(parameter="capacity", solvers=["tpg", "gt"])
        >>> view.rows.empty  # until Run is pressed
        True
    """

    def __init__(
        self,
        state: State | Source | Result = None,
        *,
        parameter: str = "radius",
        solvers: Iterable[str] = ("rand", "mflow", "tpg", "gt"),
        seeds: int = 3,
        run: bool = False,
    ) -> None:
        super().__init__(state)
        self._linked = isinstance(state, State)
        self._plan: Sweep | None = None
        self._rows = pd.DataFrame()
        self._explored_title: str | None = None
        self._form = SweepForm(self.state.scenario, parameter, solvers, seeds)
        self._start = self._button("Run", "Run this experiment", self._run, icon="play", primary=True)
        self._downloads = [
            DownloadButton("Rows", self._csv, tooltip="A row for each value, batch and solver, as CSV"),
            DownloadButton("Figure", self._png, tooltip="These curves as a PNG for a paper"),
        ]
        side = column([self._form, self._start, row(self._downloads)], "side")
        self._lay_out(row([side, self._make_results()], "experiments", "wrap"))
        self._watch(self._scenario_changed, "scenario")
        self._watch(self._form.list_solvers, "tab")
        self._watch(self._draw, "value", of=self._measure)
        for control in (self._form.data, self._form.parameter):
            self._watch(self._form.suggest_values, "value", of=control)
        if not (self._linked or state is None):
            self._form.data.value = "own"
        self._prepare(self._form.sweep())
        if run or self.state.tab == "Experiments":  # a dashboard's tab opens with something to see
            self._run()

    @property
    def rows(self) -> pd.DataFrame:
        """The results so far.

        Returns:
            The finished rows, as `sweep` returns them.

        Example:
            >>> import casc_widgets as casc
            >>> view = casc.ExperimentsView("festival", parameter="capacity", solvers="tpg", run=True)
            >>> view.wait()
            True
            >>> view.rows["solver"].unique().tolist()
            ['tpg']
        """
        return self._rows

    def _make_results(self) -> w.VBox:
        self._measure = w.ToggleButtons(options=list(_MEASURES), tooltips=list(_MEASURES.values()))
        self._status = html("", "grow", "muted", "sweep-status")
        self._legend = html()
        self._short_names = html("", "muted", "spelled-out")
        self._reading = html("", "grow", "muted")
        self._table = html("", "sweep-table")
        on_point = self.state.guarded(self._pointed_at)
        self._scores = SweepChart(on_point)
        self._times = SweepChart(on_point, logarithmic=True)
        self._choice = {
            "value": w.Dropdown(tooltip="The value to open"),
            "seed": w.Dropdown(tooltip="The batch to open"),
            "solver": w.Dropdown(tooltip="The solver to open it with"),
        }
        self._open = self._button("Open in Explore", "Step through this batch", self._explore, icon="search")
        opener = row([*self._choice.values(), self._open])
        show(opener, self._linked)
        return column(
            [
                row([self._measure, self._status], "wrap"),
                ProgressBar(self._runner),
                self._legend,
                self._short_names,
                row([self._scores, self._times], "sweep-charts"),
                row([self._reading, opener]),
                self._table,
            ],
            "sweep-main",
        )

    def _scenario_changed(self) -> None:
        scenario = self.state.scenario
        # A point that was opened in Explore is a sample of the data, and must not take its place.
        if scenario.title != self._explored_title and scenario.batch is not self._form.scenario.batch:
            self._form.scenario = scenario
            if self._form.data.value == "own":
                self._form.suggest_values()

    def _run(self) -> None:
        plan = self._form.sweep()
        self.state.error = ""
        self._runner.discard()
        self._prepare(plan)

        def work(job: Job) -> None:
            drawn = 0.0

            def report(progress: Progress) -> None:
                nonlocal drawn
                job.report(progress.fraction)
                if monotonic() - drawn > _REDRAW_SECONDS:
                    self._take_rows(plan, running=True)
                    drawn = monotonic()

            try:
                plan.run(progress=report, cancel=job.cancel)
            finally:  # what was finished is kept, also when a solver fails
                self._take_rows(plan, running=False)

        self._runner.submit("Measuring", work)

    def _prepare(self, plan: Sweep) -> None:
        with self.state.lock:
            self._plan = plan
            self._rows = plan.rows()
            self._parameter = self._form.parameter.value
            self._values = [cell(point[self._parameter]) for point in plan.points]
            styles = styles_of(plan.solvers)
            for chart in (self._scores, self._times):
                chart.prepare(PARAMETERS[self._parameter].label, self._values, styles)
            self._short_names.value = spelled_out(map(solver_label, plan.solvers))
            self._keys = "".join(
                f"<span>{key(style.colour, style.glyph)}{escape(solver_label(name))}</span>"
                for name, style in styles.items()
            )
            options: dict[str, list[tuple[str, object]]] = {
                "value": [(tick_label(value), at) for at, value in enumerate(self._values)],
                "seed": [(f"seed {seed}", seed) for seed in plan.seeds],
                "solver": [(solver_label(name), name) for name in plan.solvers],
            }
            for name, dropdown in self._choice.items():
                dropdown.options = distinct(options[name])
                dropdown.index = 0
            self._status.value = "Choose what to vary, and press Run."
            self._draw()

    def _take_rows(self, plan: Sweep, running: bool) -> None:
        with self.state.lock:
            if plan is not self._plan:
                return
            self._rows = plan.rows()
            self._draw()
            count = f"{len(self._rows):,} of {plan.size:,} runs"
            if running or len(self._rows) < plan.size:
                self._status.value = f"{count}…" if running else f"Stopped after {count}."
            else:
                self._status.value = f"Done: {plan.size:,} runs. Bars show one standard deviation."

    def _draw(self) -> None:
        with self.state.lock:
            rows = self._rows
            name = self._parameter
            measure = self._measure.value
            title = _MEASURES[measure]
            upper = None
            self._shown = self._milliseconds = Curves(pd.DataFrame(), pd.DataFrame())
            if len(rows):
                self._milliseconds = curves(rows.assign(ms=1000 * rows["cpu_seconds"]), name, "ms")
                if measure == "Score":
                    title = "Net score" if "net_score" in rows.columns else title
                    self._shown = curves(rows, name, score_column(rows))
                    upper = bound_curves(rows, name).mean["upper"].reindex(self._values).to_numpy(float)
                elif measure == "Share of UPPER":
                    self._shown = curves(
                        rows.assign(share=100 * rows[score_column(rows)] / rows["upper"]), name, "share"
                    )
                elif (rows["solver"] == "tpg").any():
                    self._shown = gain_curves(rows, name, "tpg")
                else:
                    title += " (select TPG and run again)"
            self._scores.draw(title, self._shown, upper)
            self._times.draw("CPU time for a batch, ms", self._milliseconds)
            bound = legend([("UPPER", line(theme.INK, 1.3, "4 3"))] if upper is not None else [])
            self._legend.value = bound.replace(">", f">{self._keys}", 1)
            self._table.value = self._table_of(self._shown)
            hint = (
                "Click a point to open its scenario in Explore."
                if self._linked
                else "Point at a marker to read it."
            )
            self._reading.value = hint if len(rows) else ""
            for button in (self._open, *(download.button for download in self._downloads)):
                button.disabled = rows.empty

    def _table_of(self, shown: Curves) -> str:
        if shown.mean.empty:
            return ""
        return table(
            [_MEASURES[self._measure.value], *map(tick_label, self._values)],
            [
                [solver_label(name), *(_reading(shown, name, value) for value in self._values)]
                for name in shown.mean
            ],
        )

    def _pointed_at(self, action: str, solver: str, at: int) -> None:
        value = self._values[at]
        self._reading.value = escape(
            f"{solver_label(solver)} at {tick_label(value)}: {_reading(self._shown, solver, value)}, "
            f"in {_reading(self._milliseconds, solver, value)} ms"
        )
        if action == "click" and self._linked:
            self._choice["solver"].value = solver
            self._choice["value"].value = at
            self._explore()

    def _explore(self) -> None:
        assert self._plan is not None
        scenario = self._plan.scenario_at(*(dropdown.value for dropdown in self._choice.values()))
        self._explored_title = scenario.title
        self.state.explore(scenario)

    def _csv(self) -> tuple[str, bytes]:
        return f"sweep-{self._parameter}.csv", csv_bytes(self._rows)

    def _png(self) -> tuple[str, bytes]:
        from ...studies.sweeps.figures import figure_files  # matplotlib is slow to import

        assert self._plan is not None
        data = "generated" if self._plan.source is None else self._plan.source.title or "sampled"
        title = f"{PARAMETERS[self._parameter].label}: {data}"
        return f"sweep-{self._parameter}.png", figure_files(self._rows, self._parameter, title, ["png"])[
            "png"
        ]


def _reading(shown: Curves, solver: str, value: float | str) -> str:
    if solver not in shown.mean or pd.isna(mean := shown.mean[solver].get(value)):
        return "–"
    return f"{mean:,.1f} ± {shown.spread[solver][value]:,.1f}"
