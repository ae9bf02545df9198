"""The Day tab: a day in batches, played on the map beside its curves."""

from html import escape

import ipywidgets as w
import numpy as np

from ...base import checks
from ...core.result import Result
from ...datasets.spreadsheets import xlsx_bytes
from ...solvers.registry import SOLVERS
from ...studies.reports.day import day_tables
from ...studies.simulation import Day
from ..parts.downloads import DownloadButton
from ..parts.drawing.canvas import MapCanvas, legend_for
from ..parts.drawing.scene import Emphasis
from ..parts.drawing.zoomable import Viewport
from ..parts.fields import LabelledControl, solver_options
from ..parts.player import Player
from ..parts.progress import ProgressBar
from ..parts.ui import column, heading, html, row, show, styled
from ..parts.units import time_unit
from ..parts.view import WorkingView
from ..session.opening import Source
from ..session.state import State
from .captions import clock_markup, time_axis_label, totals_markup
from .charts import DayCharts
from .frames import DayFrame, DayFrames
from .simulating import DayRequest, SimulatedDay
from .sources import SOURCES, default_source

_PACES = {"Slow": 300, "Normal": 120, "Fast": 40}  # milliseconds for a frame
_INTERVAL_FACTORS = (0.2, 0.5, 1, 2, 4, 8)


class DayView(WorkingView):
    """Simulates a day and plays it on a map. It simulates again when a control or the scenario changes.

    Args:
        state: A `State` to share with other views, or anything that `State` takes.
            If its scenario has no arrival times, the view offers a generated day.
        solver: The solver that is chosen at first.
        interval: The time between batches at first. The default fits the scenario.
        learn: Whether q is learned from ratings at first. See `simulate`.

    Raises:
        InputError: If the scenario cannot be read, the solver is unknown, or the interval is negative.

    Example:
        >>> import casc_widgets as casc
        >>> view = casc.DayView(casc.generate(15, 25, day=4), solver="tpg", interval=0.5)
        >>> view.wait()
        True
    """

    def __init__(
        self,
        state: State | Source | Result = None,
        *,
        solver: str = "gt",
        interval: float | None = None,
        learn: bool = False,
    ) -> None:
        super().__init__(state)
        self._frames: DayFrames | None = None
        self._own = self.state.scenario
        self._stale = False
        self._explored_title: str | None = None
        self._played_to = 0
        self._in_dashboard = self.state.tab == "Day"
        self._first_interval = None if interval is None else checks.number("interval", interval, 0)
        self._interval_unit = self._first_interval or 1.0
        controls = self._make_controls(checks.choice("solver", solver, SOLVERS), bool(learn))
        self._charts = DayCharts(self.state.guarded(self._seek))
        self._open = self._button(
            "Open this batch in Explore",
            "Step through how this batch was solved",
            self._explore,
            icon="search",
        )
        show(self._open, isinstance(state, State))
        right = column([self._charts, self._open], "day-right")
        self._lay_out(row([controls, self._make_map(), right], "day", "wrap"))
        self._watch(self._scenario_changed, "scenario")
        self._watch(self._tab_changed, "tab")
        self._watch(self._scrubbed, "value", of=self._slider)
        for control in (self._source, self._solver, self._factor, self._learn, self._seed):
            self._watch(self._simulate, "value", of=control)
        self._enable()
        self._simulate()

    @property
    def day(self) -> Day | None:
        """The day that the view shows.

        Returns:
            The day, as `simulate` returns it, or None until the first simulation has ended.

        Example:
            >>> import casc_widgets as casc
            >>> view = casc.DayView(casc.generate(15, 25, day=4), interval=0.5)
            >>> view.wait()
            True
            >>> len(view.day.tasks)
            25
        """
        return None if self._frames is None else self._frames.day

    def _make_controls(self, solver: str, learn: bool) -> w.VBox:
        self._source = w.Dropdown(
            options=[(label, name) for name, label in SOURCES.items()], value=default_source(self._own)
        )
        self._solver = w.Dropdown(options=solver_options(), value=solver)
        self._factor = w.SelectionSlider(options=_INTERVAL_FACTORS, value=1, continuous_update=False)
        self._seed = w.IntSlider(min=0, max=50, continuous_update=False)
        self._learn = w.Checkbox(
            learn,
            description="Learn q from ratings",
            indent=False,
            tooltip="The solver does not know q, the cooperation quality. "
            "Each finished task is rated, and Equation 1 updates q",
        )
        self._interval = LabelledControl(
            "Time between batches",
            self._factor,
            "A longer time gives the solver more choice, but tasks wait longer",
            lambda factor: (
                f"{factor * self._interval_unit:,.4g}{time_unit(self.day.scenario) if self.day else ''}"
            ),
        )
        self._note = html("", "muted")
        self._totals = html()
        self._download = DownloadButton(
            "Tables and log", self._workbook, tooltip="The batches, the tasks and every event, as a workbook"
        )
        return column(
            [
                heading("The day"),
                LabelledControl("Arrivals", self._source, "Where the day's workers and tasks come from"),
                self._note,
                LabelledControl("Solver", self._solver, "The method that solves each batch"),
                self._interval,
                LabelledControl(
                    "Seed",
                    self._seed,
                    "The seed for random arrival times, and for solvers that make random choices",
                    str,
                ),
                self._learn,
                self._totals,
                self._download,
            ],
            "side",
        )

    def _make_map(self) -> w.VBox:
        self._canvas = MapCanvas(Viewport(self.state.lock))
        self._canvas.named = False
        self._clock = html("", "day-clock")
        self._slider = styled(w.IntSlider(max=0, readout=False, tooltip="The time of day"), "scrubber")
        self._player = Player(self.state, _PACES, self._rewind_if_ended, self._advance)
        self._back = self._button("", "Previous batch", lambda: self._skip(-1), icon="step-backward")
        self._next = self._button("", "Next batch", lambda: self._skip(1), icon="step-forward")
        self._rewind = self._button("", "Start of the day", lambda: self._go_to(0), icon="fast-backward")
        player = self._player
        buttons = [self._rewind, self._back, player.button, self._next]
        transport = row([*buttons, player.pace, self._slider, player.clock], "transport")
        return column(
            [self._clock, ProgressBar(self._runner), self._canvas, legend_for(self._canvas), transport],
            "day-map",
        )

    def _scenario_changed(self) -> None:
        scenario = self.state.scenario
        # A batch that was opened in Explore, edited or not, belongs to the current day.
        if scenario.title == self._explored_title or scenario.batch is self._own.batch:
            return
        before = default_source(self._own)
        self._own = scenario
        self._stale = self._stale or self._source.value == "own"
        if default_source(scenario) != before:
            self._source.value = default_source(scenario)
        if self._stale:
            self._simulate()

    def _tab_changed(self) -> None:
        if self.state.tab != "Day":
            self._player.pause()
            return
        self._offer_solvers()  # One may have been registered meanwhile.
        if self._stale:
            self._simulate()

    def _offer_solvers(self) -> None:
        options = solver_options(self._source.value == "own" and bool(self._own.plan_rules.in_use))
        if list(self._solver.options) != options:
            chosen = self._solver.value
            self._solver.options = options
            self._solver.value = chosen if chosen in dict(options).values() else "gt"

    def _simulate(self) -> None:
        self._stale = self._in_dashboard and self.state.tab != "Day"
        if self._stale:
            return
        self._offer_solvers()
        request = DayRequest(
            source=self._source.value,
            own=self._own,
            solver=self._solver.value,
            learn=self._learn.value,
            seed=self._seed.value,
            interval=self._first_interval,
            interval_factor=self._factor.value,
        )
        self._runner.submit("Simulating", request.run, self._show, keep_partial=True)

    def _show(self, simulated: SimulatedDay) -> None:
        with self.state.lock:
            before = self._frames
            frames = simulated.frames
            share = self._slider.value / max(before.last, 1) if before else 0
            busiest = int(frames.batches["staffed"].iloc[: len(frames.batches) // 8 + 1].argmax())
            self._player.pause()
            self._frames = None  # so that nothing is drawn while the slider's range changes
            self._slider.max = frames.last
            batch = round(share * (len(frames.batches) - 1)) if before else busiest
            self._slider.value = batch * frames.per_batch
            self._frames = frames
            self._note.value = escape(simulated.note)
            self._interval_unit = frames.day.interval / self._factor.value
            self._interval.refresh()
            self._totals.value = totals_markup(frames.day)
            self._charts.draw(frames.batches, simulated.baselines, time_axis_label(frames.day.scenario))
            self._canvas.task_share = frames.task_share
            # Fitted to where the workers begin, since they only ever go to tasks.
            self._paint(frames.frame(0, 0), refit=None)
            self._draw()

    def _draw(self) -> None:
        with self.state.lock:
            if self._frames is None:
                return
            detail = self._canvas.detail
            ring = (detail.ring + detail.marker) * self._canvas.pixel
            frame = self._frames.frame(min(self._slider.value, self._frames.last), ring)
            self._paint(frame, refit=False)
            self._charts.point_at(frame)
            self._clock.value = clock_markup(self._frames, frame)
            self._enable()

    def _paint(self, frame: DayFrame, refit: bool | None) -> None:
        assert self._frames is not None
        self._canvas.draw(
            self._frames.day.scenario,
            self._frames.plan(frame),
            emphasis=Emphasis(
                at_work=np.flatnonzero(frame.at_work), expired=np.flatnonzero(frame.just_expired)
            ),
            worker_places=frame.places,
            workers_shown=frame.present,
            tasks_shown=frame.waiting | frame.under_way,
            refit=refit,
        )

    def _enable(self) -> None:
        self._open.disabled = self._download.button.disabled = self._player.button.disabled = (
            self._frames is None
        )
        self._back.disabled = self._rewind.disabled = self._slider.value == 0
        self._next.disabled = self._slider.value == self._slider.max

    def _go_to(self, frame: int) -> None:
        self._player.pause()
        self._slider.value = frame

    def _scrubbed(self) -> None:
        if self._slider.value != self._played_to:
            self._player.pause()
        self._draw()

    def _rewind_if_ended(self) -> None:
        if self._slider.value == self._slider.max:
            self._slider.value = 0

    def _advance(self, ticks: int) -> bool:
        self._played_to = min(self._slider.value + ticks, self._slider.max)
        self._slider.value = self._played_to
        return self._played_to < self._slider.max

    def _seek(self, time: float) -> None:
        if self._frames is not None:
            self._go_to(self._frames.frame_near(time))

    def _skip(self, batches: int) -> None:
        if self._frames is not None:
            batch, part = divmod(self._slider.value, self._frames.per_batch)
            self._go_to((batch + batches + (part > 0 > batches)) * self._frames.per_batch)

    def _explore(self) -> None:
        assert self._frames is not None
        result = self._frames.day.result_at(self._slider.value // self._frames.per_batch)
        self._explored_title = result.scenario.title
        self.state.explore(result.scenario, solver=result.solver, **result.settings)

    def _workbook(self) -> tuple[str, bytes]:
        assert self._frames is not None
        return "day.xlsx", xlsx_bytes(day_tables(self._frames.day))
