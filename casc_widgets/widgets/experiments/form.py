"""The controls that say which sweep to run."""

from collections.abc import Iterable
from html import escape

import ipywidgets as w
import numpy as np

from ...base import checks
from ...base.errors import InputError
from ...core.scenario import Scenario
from ...solvers.registry import SOLVERS
from ...studies.sweeps import Sweep
from ...studies.sweeps.parameters import PARAMETERS, Point, Value, cell, grid, tick_label, values_of
from ...studies.sweeps.sampling import GENERATED_ONLY
from ..parts.fields import LabelledControl
from ..parts.ui import close_all, column, heading, html, styled
from .typed_values import typed_values

_DATA = [("Generated, as in the paper", "paper"), ("Generated, small", "small"), ("This scenario", "own")]
_SMALL: Point = {"workers": 120, "tasks": 40, "speed": (0.05, 0.15), "radius": (0.2, 0.3)}
_MULTIPLES = (0.25, 0.5, 1, 1.5, 2)
_NEED_PLACES = ("speed", "radius", "remaining_time")
_MOST_VALUES = 12
_EXACT_SECONDS = 5.0


class SweepForm(w.VBox):
    def __init__(self, scenario: Scenario, parameter: str, solvers: Iterable[str], seeds: int) -> None:
        self.scenario = scenario
        self.data = w.Dropdown(options=_DATA)
        self.parameter = w.Dropdown(
            options=[(known.label, name) for name, known in PARAMETERS.items()],
            value=checks.choice("parameter", parameter, PARAMETERS),
        )
        self._values = w.Textarea(rows=3)
        self._start = w.Dropdown(options=[("TPG, as in the paper", "tpg"), ("Random teams", "random")])
        seeds = checks.whole("seeds", seeds, 1, 100)
        self._seeds = w.IntSlider(seeds, min=1, max=max(seeds, 10))
        self._held = html("", "muted")
        self._solvers = column([], "solver-grid")
        self._boxes: dict[str, w.Checkbox] = {}
        self.list_solvers()
        for name in [solvers] if isinstance(solvers, str) else solvers:
            self._boxes[checks.choice("solver", name, SOLVERS)].value = True
        super().__init__(
            [
                heading("The experiment"),
                LabelledControl(
                    "Batches come from",
                    self.data,
                    "Batches are generated, or sampled from the scenario in Explore",
                ),
                LabelledControl("Vary", self.parameter, "The parameter on the x axis"),
                LabelledControl(
                    "Its values", self._values, "Separate the values with commas. Write a range as 0.1-0.2"
                ),
                self._held,
                LabelledControl(
                    "GT starts from",
                    self._start,
                    "When GT starts from TPG's teams, it has little left to gain",
                ),
                LabelledControl(
                    "Batches at each value", self._seeds, "Every solver gets the same batches", str
                ),
                heading("Solvers"),
                self._solvers,
            ]
        )
        styled(self, "sweep-form")
        self.suggest_values()

    def list_solvers(self) -> None:
        """Add a box for each solver that has been registered since."""
        for name in set(self._boxes) - set(SOLVERS):
            close_all([self._boxes.pop(name)])
        for name, solver in SOLVERS.items():
            if name not in self._boxes:
                self._boxes[name] = w.Checkbox(
                    description=solver.label, tooltip=solver.description, indent=False
                )
                if solver.function is not None:
                    styled(self._boxes[name], "own-solver")
        self._solvers.children = list(self._boxes.values())

    def suggest_values(self) -> None:
        has_places = self.data.value != "own" or self.scenario.has_places
        usable = [name for name in PARAMETERS if has_places or name not in _NEED_PLACES]
        options = tuple((PARAMETERS[name].label, name) for name in usable)
        if options != tuple(self.parameter.options):
            chosen = self.parameter.value
            self.parameter.options = options
            self.parameter.value = chosen if chosen in usable else usable[0]
        name = self.parameter.value
        held = self._held_values()
        self._values.value = ", ".join(
            tick_label(cell(value)) if isinstance(value, tuple) else str(value)
            for value in self._suggested(name)
        )
        self._start.disabled = name == "start"
        has_rules = self.data.value == "own" and bool(self.scenario.plan_rules.in_use)
        for solver, box in self._boxes.items():
            box.disabled = has_rules and solver in SOLVERS and not SOLVERS[solver].keeps_rules
        if self.data.value != "own":
            held = {key: PARAMETERS[key].default for key in ("workers", "tasks", "capacity")} | held
        shown = [f"{key} {tick_label(cell(value))}" for key, value in held.items() if key != name]
        rest = "the scenario's own" if self.data.value == "own" else "the paper's defaults"
        self._held.value = escape(f"Fixed: {', '.join(shown)}. Other values are {rest}.")
        self._held.value += " RAND, MFLOW and TPG cannot keep its rules." * has_rules

    def sweep(self) -> Sweep:
        name = self.parameter.value
        values = typed_values(name, self._values.value)
        if len(values) > _MOST_VALUES:
            raise InputError(f"The chart has room for {_MOST_VALUES} values. For more, use casc.sweep.")
        solvers = [solver for solver, box in self._boxes.items() if box.value and not box.disabled]
        held = self._held_values() | {"start": self._start.value}
        return Sweep(
            grid({name: values} | {key: value for key, value in held.items() if key != name}),
            solvers,
            seeds=self._seeds.value,
            scenario=self.scenario if self.data.value == "own" else None,
            time_limit=_EXACT_SECONDS if "exact" in solvers else None,
        )

    def _held_values(self) -> Point:
        if self.data.value != "own":
            return _SMALL if self.data.value == "small" else {}
        sizes = {"workers": len(self.scenario.workers), "tasks": len(self.scenario.tasks)}
        return {name: min(size, PARAMETERS[name].default) for name, size in sizes.items()}

    def _suggested(self, name: str) -> list[Value]:
        """The paper's values, or ones that suit the size and the units of the data."""
        own = self.data.value == "own"
        if name in GENERATED_ONLY or self.data.value == "paper" or not (own or name in _SMALL):
            return list(PARAMETERS[name].values)
        workers = self.scenario.workers
        tasks = self.scenario.tasks
        if own and name in ("workers", "tasks"):
            return values_of(
                name, [len(getattr(self.scenario, name)) * fifths // 5 for fifths in range(1, 6)]
            )
        if not own:
            usual = _SMALL[name]
        elif name in ("speed", "radius") and len(workers):
            usual = (workers[name].min(), workers[name].max())
        elif name == "remaining_time" and len(tasks):
            usual = abs((tasks["deadline"] - tasks["created"].clip(lower=self.scenario.now)).median())
        else:
            return list(PARAMETERS[name].values)
        if not np.isfinite(usual).all():  # The scenario has no such limit.
            return list(PARAMETERS[name].values)
        return values_of(name, [_scaled(usual, multiple) for multiple in _MULTIPLES])


def _scaled(value: Value, multiple: float) -> Value:
    if isinstance(value, tuple):
        return float(f"{value[0] * multiple:.2g}"), float(f"{value[1] * multiple:.2g}")
    return float(f"{float(value) * multiple:.2g}")
