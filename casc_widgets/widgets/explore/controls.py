"""The sliders and pickers of Explore. Each solves again by itself."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import ipywidgets as w
import numpy as np

from ...core.scenario import Scenario
from ...core.settings import LOG_LINEAR, SETTINGS
from ...datasets.generator import has_arrivals
from ...solvers.registry import SOLVERS
from ..parts.fields import LabelledControl, offer, solver_options
from ..parts.inputs import ButtonsInput, DropdownInput, InputControl, RangeInput, SliderInput
from ..parts.ui import column, heading, html, section, show, styled
from ..parts.view import View
from ..session.state import State
from ..session.what_ifs import WHAT_IFS
from .parameters import AUTOMATIC, COOLING, EPSILON, GENERATED, LOADED, NOW, SEED, TEMPERATURE, SliderSpec

_LIVE_UP_TO = 200  # workers for which a slider acts while it is dragged, and not only when let go
_SHORT_NAMES = "GT: the game-theoretic method<br>TPG: task-priority greedy"
_WITH_RULES = "GT: the game-theoretic method<br>RAND, MFLOW and TPG cannot keep {}."
_STARTS = {
    "random": ("Random", "Start from random teams, which gives the most moves to watch"),
    "tpg": ("TPG", "Start from the greedy method's teams, as the paper does"),
    "mflow": ("Flow", "Start from a maximum flow, which ignores quality"),
}


class Controls(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._source: Scenario | None = None
        self._given: Mapping[str, str] | None = None
        self._groups: dict[bool, dict[str, LabelledControl]] = {}
        self._problem = column([], "fields")
        self._seed = self._slider(SEED, self._reseed)
        self._epsilon = self._slider(EPSILON, self._set)
        self._learning = column([], "fields")  # filled when log-linear is first chosen
        self._solver = DropdownInput()
        self._start = styled(ButtonsInput(), "segments")
        self._watch_control(self._solver, "solver", self._set)
        self._watch_control(self._start, "start", self._set)
        self._heading = html()
        self._short_names = html("", "muted", "spelled-out")
        self._link_note = html("", "link-note", "announced")
        self._lay_out(
            self._link_note,
            self._heading,
            self._problem,
            self._seed,
            heading("Method"),
            self._beside("Solver", self._solver, "How to assign the workers"),
            self._beside("Start", self._start, "The teams that the solver begins with"),
            self._short_names,
            self._epsilon,
            self._learning,
            self._button(
                "Reset to defaults", "Return to the scenario as it was opened", state.reset, icon="refresh"
            ),
        )
        styled(self, "side", "controls")
        self._watch(self._follow, "setup", "scenario")
        self._watch(self._show_link_note, "link_note")
        self._follow()
        self._show_link_note()

    def _show_link_note(self) -> None:
        self._link_note.value = self.state.link_note

    def _beside(self, label: str, control: w.ValueWidget, tooltip: str) -> LabelledControl:
        return styled(LabelledControl(label, control, tooltip), "beside")

    def _slider(self, parameter: SliderSpec, apply: Callable[[str, Any], None]) -> LabelledControl:
        stops = _stops(parameter.values)
        slider = RangeInput(options=stops, index=(0, 1)) if parameter.is_range else SliderInput(options=stops)
        self._watch_control(slider, parameter.name, apply)
        return styled(
            LabelledControl(parameter.label, slider, parameter.tooltip, parameter.readout),
            f"set-{parameter.name}",
        )

    def _picker(self, name: str, label: str, tooltip: str, options: Mapping[str, str]) -> LabelledControl:
        picker = DropdownInput(options=list(options.items()))
        self._watch_control(picker, name, self._vary)
        return styled(self._beside(label, picker, tooltip), f"set-{name}")

    def _watch_control(self, control: InputControl, name: str, apply: Callable[[str, Any], None]) -> None:
        self._inputs.listen(control, lambda: apply(name, control.value))

    def _vary(self, name: str, value: Any) -> None:
        self.state.adjust({name: value})

    def _set(self, name: str, value: Any) -> None:
        self.state.adjust(None, **{name: self._given if value == "given" else value})

    def _set_cooling(self, name: str, value: float) -> None:
        self._set(name, None if value == AUTOMATIC else value)

    def _reseed(self, name: str, seed: int) -> None:
        self.state.adjust({name: seed} if self.state.setup.source is None else None, seed=seed)

    def _fields(self, generated: bool) -> dict[str, LabelledControl]:
        """Each group is made when first needed, and kept."""
        if generated not in self._groups:
            parameters = GENERATED if generated else (*LOADED, NOW)
            fields = {parameter.name: self._slider(parameter, self._vary) for parameter in parameters}
            if generated:
                places = {"Uniform": "unif", "Skewed": "skew"}
                models = {"Communities": "communities", "Shared groups": "groups", "Uniform": "uniform"}
                fields["distribution"] = self._picker(
                    "distribution", "Places", "How workers and tasks are spread over the map", places
                )
                fields["quality"] = self._picker(
                    "quality", "Quality, q", "How the qualities between workers are generated", models
                )
            self._groups[generated] = fields
            self._problem.children = [*self._problem.children, *fields.values()]
        return self._groups[generated]

    def _follow(self) -> None:
        """Show the latest request, whoever made it."""
        with self._inputs.filling():
            self._follow_problem()
            self._follow_method()

    def _follow_problem(self) -> None:
        setup = self.state.setup
        source = setup.source
        values = dict(setup.parameters)
        fields = self._fields(source is None)
        for generated, group in self._groups.items():
            for name, field in group.items():
                show(field, generated == (source is None) and (source is None or _has_effect(source, name)))
        if source is not None:
            values = {name: what_if.neutral(source) for name, what_if in WHAT_IFS.items()} | values
            if source is not self._source:
                fields["now"].readout = source.time_label
                fields["now"].control.options = _stops(_batch_times(source))
                fields["now"].refresh()
        if source is not self._source:
            self._source = source
            self._given = None
        self._heading.value = section("Scenario" if source is None else "What if")
        size = values["workers"] if source is None else len(source.workers)
        live = size <= _LIVE_UP_TO and setup.settings["solver"] not in (LOG_LINEAR, "best", "exact")
        for name, field in {**fields, "seed": self._seed, "epsilon": self._epsilon}.items():
            _put(field.control, values[name] if name in fields else setup.settings[name])
            if field.control.has_trait("continuous_update"):
                field.control.continuous_update = live

    def _follow_method(self) -> None:
        settings = self.state.setup.settings
        solver = settings["solver"]
        start = settings["start"]
        if not isinstance(start, str):
            self._given = start
            start = "given"
        starts = _STARTS | ({} if self._given is None else {"given": ("Given", "The scenario's own start")})
        rules = self.state.scenario.plan_rules
        has_rules = bool(rules.in_use)
        if has_rules:
            starts.pop("mflow")
            starts["tpg"] = ("Greedy", "Start from greedy teams that keep the rules")
        self._short_names.value = _WITH_RULES.format(rules.named) if has_rules else _SHORT_NAMES
        offer(self._solver, solver_options(has_rules and SOLVERS[solver].keeps_rules), solver)
        offer(self._start, [(label, name) for name, (label, _) in starts.items()], start)
        self._start.tooltips = [tooltip for _, tooltip in starts.values()]
        self._solver.tooltip = SOLVERS[solver].description
        self._start.disabled = not SOLVERS[solver].takes_start
        self._epsilon.control.disabled = solver not in ("gt-tsi", "gt-all")
        show(self._epsilon, solver != LOG_LINEAR)
        show(self._learning, solver == LOG_LINEAR)
        if solver == LOG_LINEAR:
            self._follow_learning(settings)

    def _follow_learning(self, settings: Mapping[str, Any]) -> None:
        if not self._learning.children:
            self._learning.children = [
                self._slider(TEMPERATURE, self._set),
                self._slider(COOLING, self._set_cooling),
            ]
        unset = {"temperature": SETTINGS["temperature"].default, "cooling": AUTOMATIC}
        for field, (name, default) in zip(self._learning.children, unset.items(), strict=True):
            field.control.continuous_update = False
            _put(field.control, default if settings.get(name) is None else settings[name])


def _has_effect(scenario: Scenario, what_if: str) -> bool:
    """A what-if multiplies a limit, so it needs one that exists."""
    if what_if == "now":
        return has_arrivals(scenario)
    if what_if == "min_team":
        own = scenario.rule_columns.get("min_team")
        return own is None or bool(own.isna().any())
    if what_if == "capacity":
        return True
    limits = {
        "radius_factor": [scenario.workers["radius"]],
        "speed_factor": [scenario.workers["speed"], scenario.tasks["deadline"]],
        "time_factor": [scenario.workers["speed"], scenario.tasks["deadline"]],
    }
    return scenario.has_places and all(np.isfinite(limit).any() for limit in limits[what_if])


def _stops(values: Sequence[Any]) -> list[tuple[str, Any]]:
    return [(str(value), value) for value in values]


def _put(control: w.ValueWidget, value: Any) -> None:
    """A value that came from Python or from a file gets a stop of its own."""
    if isinstance(control, w.SelectionSlider) and value not in (
        stops := [stop for _, stop in control.options]
    ):
        control.options = _stops(sorted([*stops, value]))
    control.value = value


def _batch_times(scenario: Scenario) -> list[float]:
    times = np.concatenate((scenario.workers["arrival"], scenario.tasks["created"], [scenario.now]))
    return sorted({*np.linspace(times.min(), times.max(), 49).round(3).tolist(), scenario.now})
