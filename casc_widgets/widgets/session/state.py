"""The state that views share. They observe it, and ask it for changes."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import wraps
from typing import Any

import traitlets
from traitlets import Bool, Bunch, Float, HasTraits, Instance, Int, Unicode, observe, validate

from ...base import checks
from ...base.errors import InputError
from ...core.edits import Edit, Remove, dropped, table_of
from ...core.result import Result
from ...core.scenario import Scenario
from ...solvers.runs.watch import Progress
from . import solving
from .code import reproducing_code
from .jobs import Job, Runner, explain
from .moment import Moment, SolvedRun, Spot
from .opening import Source, for_planning, is_for_planning, setup_for
from .optimum import OptimumSearch
from .run_setup import RunSetup


class State(HasTraits):
    """A scenario, its result, and the current step and selection. Views that share a state are linked.

    Args:
        scenario: A scenario, a path, the name of a bundled scenario, a dict of arguments for `load`, or a
            result to show as it is. The default is a generated scenario.
        **settings: Arguments of `solve`, which replace the scenario's own settings.
            The default is GT from a random start.

    Attributes:
        scenario: The scenario with every edit and what-if. It is read-only: use `open` to replace it.
        result: The result for that scenario. It is read-only.
        step: The step of `result.trace` that the views show.
        selection: `("worker", id)`, `("task", id)` or `None`.
        error: The text of the error banner.
        busy: Whether work is running in the background.
        progress: How far that work has come, from 0 to 1.

    Raises:
        InputError: If the scenario cannot be read, a setting is wrong, or a result comes with settings.

    Example:
        >>> import casc_widgets as casc
        >>> state = casc.State("wedding", solver="exact")
        >>> round(state.result.score, 2)
        1.8
        >>> state.selection = ("worker", "w1")
    """

    scenario = Instance(Scenario, read_only=True)
    result = Instance(Result, read_only=True)
    step = Int(0)
    selection = traitlets.Any(None)
    error = Unicode()
    busy = Bool(False, read_only=True)
    progress = Float(0.0, read_only=True)

    def __init__(self, scenario: Source | Result = None, **settings: Any) -> None:
        self.lock = threading.RLock()  # views draw on two threads, one at a time
        super().__init__()
        self._showing = False
        self.runner = Runner(self.fail, self._forget_request)
        self.runner.observe(lambda change: self.set_trait(change.name, change.new), ["busy", "progress"])
        self.optimum = OptimumSearch(self.lock, self.runner, self.fail)
        self.open(scenario, **settings)

    def open(self, scenario: Source | Result = None, **settings: Any) -> None:
        """Solve another scenario and show its step 0.

        Args:
            scenario: Anything that `State` takes.
            **settings: Arguments of `solve`, as for `State`.

        Raises:
            InputError: If the scenario cannot be read, a setting is wrong, or a result comes with settings.

        Example:
            >>> import casc_widgets as casc
            >>> state = casc.State("festival")
            >>> state.open("wedding", solver="tpg")
            >>> state.result.solver
            'tpg'
        """
        if isinstance(scenario, Result):
            if settings:
                raise InputError("A result is shown as it is. To solve again, give its scenario.")
            solved = solving.adopt(scenario, setup_for(scenario.scenario, {}))
        else:
            solved = solving.solve_setup(setup_for(scenario, settings))
        self.runner.discard()
        self.runner.wait()
        self._show_opened(Moment(solved, 0))

    def code(self) -> str:
        """Write Python that reproduces the scenario and the result, with all edits and moves by hand.

        Returns:
            The text of the code. If a `Scenario` object was opened, the code expects it in `scenario`.

        Example:
            >>> import casc_widgets as casc
            >>> "casc.load('wedding')" in casc.State("wedding").code()
            True
        """
        return reproducing_code(self.moment.solved)

    def wait(self, timeout: float | None = None) -> bool:
        """Wait until the work that a control started is done.

        Args:
            timeout: The longest time to wait, in seconds. By default there is no limit.

        Returns:
            True if the work is done, and False if the time ran out first.

        Example:
            >>> import casc_widgets as casc
            >>> casc.State("wedding").wait(timeout=60)
            True
        """
        return self.runner.wait(timeout)

    def __repr__(self) -> str:
        return f"<State: step {self.step} of {len(self.result.trace)}, {self.scenario!r}>"

    # The rest is internal: it is what the views use.

    moment = Instance(Moment)  # changes once for each new picture
    setup = Instance(RunSetup)  # the latest request, which `moment` may not show yet
    live = traitlets.Any(None)  # the `Progress` of Improve or Prove
    showing_best = Bool(False)  # whether the map shows the best known teams in place of the current step
    notice = Unicode()
    tab = Unicode("Explore")
    story_page = Int(0)
    link_note = Unicode()  # what the page's address cannot hold

    def explore(self, scenario: Source, *, step: int | None = None, **settings: Any) -> None:
        """Open a scenario in the background, at `step` or else at its end, and switch to its tab."""
        start = "tpg" if step is None else "random"
        setup = replace(setup_for(scenario, settings, start), derived=self.tab not in ("Explore", "Data"))
        if self.tab == "Data" and is_for_planning(setup):
            self.plan(setup)
        else:
            self.tab = "Explore"
            self._open_later(lambda: setup, step)

    def plan(self, setup: RunSetup) -> None:
        """Open a setup on the Plan view, in the background."""
        self.tab = "Plan"
        self._open_later(lambda: for_planning(setup), None)

    def pick(self, choice: str | RunSetup | None) -> None:
        """Open a bundled scenario, an earlier setup or the generated scenario, in the background."""
        setup = choice if isinstance(choice, RunSetup) else setup_for(choice, {})
        is_plan = is_for_planning(setup)
        if is_plan and setup is not choice:
            setup = for_planning(setup)
        if self.tab in ("Explore", "Plan"):
            self.tab = "Plan" if is_plan else "Explore"
        self._open_later(lambda: setup, None if is_plan else 0)

    def _open_later(self, setup: Callable[[], RunSetup], step: int | None) -> None:

        def work(job: Job) -> Moment:
            solved = solving.solve_setup(setup(), _reporter(job), job.cancel)
            last = len(solved.result.trace)
            return Moment(solved, last if step is None else min(step, last))

        self.runner.submit("Opening", work, self._show_opened)

    def adjust(self, parameters: Mapping[str, Any] | None = None, **settings: Any) -> None:
        """Solve again with other sliders or settings."""
        changes = {"parameters": {**self.setup.parameters, **parameters}} if parameters else {}
        self._request(self.setup.but(settings={**self.setup.settings, **settings}, **changes))

    def adjust_then(
        self, parameters: Mapping[str, Any], settings: Mapping[str, Any], then: Callable[[], None]
    ) -> None:
        """Like `adjust`, and call `then()` once the result is shown."""
        setup = self.setup.but(
            parameters={**self.setup.parameters, **parameters}, settings={**self.setup.settings, **settings}
        )

        def show(solved: SolvedRun) -> None:
            self._show(Moment(solved, 0))
            then()

        self.setup = setup
        self.runner.submit(
            "Opening", lambda job: solving.solve_setup(setup, _reporter(job), job.cancel), show
        )

    def edit(self, edit: Edit, select: tuple[str, str] | None = None) -> None:
        self._request(self.setup.but(edits=(*self.setup.edits, edit)), select)

    def remove_selected(self) -> None:
        if self.selection is not None:
            kind, id = self.selection
            self.edit(dropped(self.scenario, id) if kind == "worker" else Remove(kind, id))

    def change_plan(self, setup: RunSetup) -> None:
        """A draft needs no solver, so it is shown at once, and the next change builds on it."""
        if setup.is_draft:
            solved = solving.solve_setup(setup)
            self._show_now(Moment(solved, len(solved.result.trace)))
        else:
            self._request(setup)

    def take_best(self) -> None:
        solved = solving.take_over(self.moment, self.optimum.known.result)
        self._show_now(Moment(solved, len(solved.result.trace)))

    @property
    def can_undo(self) -> bool:
        return bool(self.moment.solved.before or self.setup.earlier or self.setup.edits)

    def undo(self) -> None:
        """Take back the last play or, if there is none, the Plan view's last action, or the last edit."""
        before = self.moment.solved.before
        if before is not None and self.setup is self.moment.solved.setup:
            self._show_now(before)
        elif self.setup.earlier is not None:
            self._show_now(self.setup.earlier)
        elif self.setup.edits:
            self._request(self.setup.but(edits=self.setup.edits[:-1]))

    def reset_edits(self) -> None:
        self._request(self.setup.but(edits=(), keep=None, notes=()))

    def reset(self) -> None:
        """Back to the scenario as it was opened."""
        opened = self._opened
        setup = opened.solved.setup
        if setup.source is not None and (setup.edits or setup.parameters or setup.keep is not None):
            # It was picked again after changes.
            self._open_later(lambda: setup.but(edits=(), parameters={}, keep=None, notes=()), 0)
        else:
            self.runner.submit("Resetting", lambda _: opened, self._show_opened)

    def play(self, worker: str, task: str | None) -> None:
        """Move a worker by hand from the current step."""
        self._show_now(solving.play_by_hand(self.moment, worker, task))

    def _show_now(self, moment: Moment) -> None:
        self.runner.discard()
        self.setup = moment.solved.setup
        self._show(moment)

    def carry_on(self) -> None:
        """Let GT go on from the current step."""
        self._extend("GT carries on", self.moment, solving.game_solver(self.moment))

    def improve(self) -> None:
        self._extend("Improving", Moment(self.moment.solved, len(self.result.trace)), "best")

    def prove(self) -> None:
        solved = self.moment.solved
        self._run_live(
            "Proving",
            lambda job: solving.prove(solved, self._live_reporter(job), job.cancel),
            lambda proved: self._show(Moment(proved, self.step)),
        )

    @property
    def selected_spot(self) -> Spot | None:
        if self.selection is None:
            return None
        kind, id = self.selection
        return Spot(kind, self._row_of(kind, id))

    def select_spot(self, spot: Spot | None) -> None:
        with self.lock:
            self.selection = spot and (spot.kind, table_of(self.scenario, spot.kind)["id"].iloc[spot.row])

    def select_next(self, spots: list[Spot]) -> None:
        """For a click: the first of the points under the pointer, or the one after the selected one."""
        selected = self.selected_spot
        at = spots.index(selected) + 1 if selected in spots else 0
        self.select_spot(spots[at % len(spots)] if spots else None)

    def _row_of(self, kind: str, id: str) -> int:
        rows_of = self.scenario.worker_rows if kind == "worker" else self.scenario.task_rows
        return int(rows_of([id])[0])

    def step_by_key(self, key: str) -> None:
        steps = {
            "ArrowLeft": self.step - 1,
            "ArrowRight": self.step + 1,
            "Home": 0,
            "End": len(self.result.trace),
        }
        self.step = steps.get(key, self.step)

    def fail(self, message: str) -> None:
        self.error = message

    def guarded(self, callback: Callable[..., Any]) -> Callable[..., None]:
        """A widget's callback whose exception goes to the banner, as it would otherwise show nowhere."""

        @wraps(callback)
        def call(*arguments: Any, **keywords: Any) -> None:
            try:
                callback(*arguments, **keywords)
            except Exception as error:
                self.fail(explain(error))

        return call

    def notify_change(self, change: Bunch) -> None:
        if change.name in ("busy", "progress", "error", "notice", "tab"):
            super().notify_change(change)
            return
        with self.lock:
            super().notify_change(change)

    @validate("step")
    def _within_the_trace(self, proposal: Bunch) -> int:
        return min(max(proposal.value, 0), len(self.result.trace))

    @validate("selection")
    def _existing_selection(self, proposal: Bunch) -> tuple[str, str] | None:
        if proposal.value is None:
            return None
        if not isinstance(proposal.value, tuple | list) or len(proposal.value) != 2:
            raise InputError('A selection is ("worker", id), ("task", id) or None.')
        kind, id = proposal.value
        checks.choice("kind of selection", kind, ("worker", "task"))
        self._row_of(kind, id)
        return kind, str(id)

    @observe("step")
    def _stepped(self, _: Bunch) -> None:
        if not self._showing:
            self.optimum.give_way()
            self.showing_best = False
            self.moment = Moment(self.moment.solved, min(self.step, len(self.result.trace)))

    def _request(self, setup: RunSetup, select: tuple[str, str] | None = None) -> None:
        self.setup = setup
        self.runner.submit(
            "Solving",
            lambda job: solving.solve_setup(setup, _reporter(job), job.cancel),
            lambda solved: self._show(Moment(solved, len(solved.result.trace)), select),
        )

    def _extend(self, label: str, moment: Moment, solver: str) -> None:
        self._run_live(
            label,
            lambda job: solving.carry_on(moment, solver, self._live_reporter(job), job.cancel),
            lambda solved: self._show(Moment(solved, len(solved.result.trace))),
        )

    def _run_live(
        self, label: str, work: Callable[[Job], SolvedRun], done: Callable[[SolvedRun], None]
    ) -> None:
        self.setup = self.moment.solved.setup

        def show(solved: SolvedRun) -> None:
            self.setup = solved.setup
            done(solved)

        self.runner.submit(label, work, show, keep_partial=True)

    def _live_reporter(self, job: Job) -> Callable[[Progress], None]:
        def report(progress: Progress) -> None:
            if job.report(progress.fraction):
                self.live = progress

        return report

    def _forget_request(self) -> None:
        """The controls, and a point that was dragged, go back to what the picture shows."""
        self.setup = self.moment.solved.setup
        self.live = None
        self.moment = replace(self.moment)

    def _show_opened(self, moment: Moment) -> None:
        with self.lock:
            self._opened = moment
            self.selection = None
            self.notice = moment.solved.setup.notice
            self.setup = moment.solved.setup
            self._show(moment)

    def _show(self, moment: Moment, select: tuple[str, str] | None = None) -> None:
        with self.lock:
            selection = select or self.selection
            if selection and not (table_of(moment.scenario, selection[0])["id"] == selection[1]).any():
                selection = None
            self.error = ""
            self.showing_best = False
            self.optimum.follow(moment.solved)
            self._showing = True
            try:
                with self.hold_trait_notifications():
                    self.set_trait("scenario", moment.scenario)
                    self.set_trait("result", moment.result)
                    self.moment = moment
                    self.step = moment.step
                    self.selection = selection
                    self.live = None
            finally:
                self._showing = False


def as_state(subject: "State | Source | Result") -> State:
    """A view that is given a finished result shows its end."""
    if isinstance(subject, State):
        return subject
    state = State(subject)
    if isinstance(subject, Result):
        state.step = len(subject.trace)
    return state


def _reporter(job: Job) -> Callable[[Progress], None]:
    def report(progress: Progress) -> None:
        job.report(progress.fraction)

    return report
