"""The slider between cooperation and travel, with both figures, and the rules for everyone."""

import math

import numpy as np

from ...base.phrases import amount
from ...core.scenario import Scenario
from ..parts.fields import LabelledControl
from ..parts.inputs import CheckboxInput, SliderInput
from ..parts.ui import html, row, show, styled
from ..parts.view import View
from ..session import planning
from ..session.state import State
from .cards import PlanCards
from .words import site_word

_KEPT = "Few changes come first, so the slider moves nobody else. To use it on everyone, plan afresh."


def travel_costs(scenario: Scenario) -> list[float]:
    """Round costs, at which a typical trip costs from nearly nothing to far more than a person can add."""
    trips = scenario.distances(*scenario.batch.pairs())
    typical = float(np.median(trips[trips > 0])) if trips.any() else 1.0
    power = round(-math.log10(typical))
    costs = [float(f"{digit}e{at}") for at in range(power - 3, power + 2) for digit in (1, 2, 3, 5)]
    return sorted({0.0, scenario.travel_cost, *(cost for cost in costs if 0.01 <= cost * typical <= 3)})


class TradeOff(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._stops_for: Scenario | None = None
        self._slider = SliderInput(options=[0.0], continuous_update=False)
        tooltip = "The cooperation that you give up to save travel. Further right, trips are shorter"
        self._field = styled(LabelledControl("Cost of travel", self._slider, tooltip, self._readout), "grow")
        self._cooperation = html("", "figure")
        self._travel = html("", "figure")
        self._note = html("", "muted", "kept-note")
        self._switches = {name: CheckboxInput(indent=False) for name in ("staff_all", "place_all")}
        self._lay_out(
            row([self._cooperation, self._field, self._travel], "trade"),
            self._note,
            row(self._switches.values(), "wrap", "for-all"),
        )
        styled(self, "trade-off")
        self._inputs.listen(self._slider, self._slid)
        for name, box in self._switches.items():
            self._inputs.listen(box, lambda name=name: self._switched(name))  # type: ignore[misc]

    def draw(self, cards: PlanCards) -> None:
        scenario = cards.scenario
        setup = self.state.moment.solved.setup
        score = amount(cards.position.score)
        travel = cards.trip(cards.trips.sum())
        old_score = old_travel = ""
        if setup.earlier is not None and not (setup.is_draft or setup.earlier.solved.setup.is_draft):
            old_score = amount(setup.earlier.result.score)
            old_travel = cards.trip(setup.earlier.result.assignment["distance"].sum())
        self._cooperation.value = _figure("cooperation", "The sum of the teams' worths", score, old_score)
        self._travel.value = _figure("travel", "The sum of everyone's trips", travel, old_travel)
        for part in (self._field, self._travel):
            show(part, scenario.has_places)
        self._note.value = _KEPT
        show(self._note, scenario.has_places and scenario.keep is not None)
        self._switches["staff_all"].description = f"Staff every {site_word(scenario)}"
        is_implied = scenario.plan_rules.must_staff.all() and not scenario.staff_all  # as in a class list
        show(self._switches["staff_all"], scenario.has_places or not is_implied)
        self._switches["place_all"].description = "Place everyone"
        with self._inputs.filling():
            stops = [stop for _, stop in self._slider.options] if self._stops_for is setup.original else None
            if stops is None or scenario.travel_cost not in stops:
                self._stops_for = setup.original
                costs = sorted({*travel_costs(setup.original), scenario.travel_cost})
                self._slider.options = [(str(cost), cost) for cost in costs]
            self._slider.value = scenario.travel_cost
            self._field.refresh()
            for name, box in self._switches.items():
                box.value = getattr(scenario, name)

    def _readout(self, cost: float) -> str:
        return f"{cost:g}{' per km' * self.state.scenario.geographic}" if cost else "none"

    def _slid(self) -> None:
        self.state.change_plan(planning.with_travel_cost(self.state.moment, self._slider.value))

    def _switched(self, name: str) -> None:
        box = self._switches[name]
        note = f"“{box.description}” is {'on' if box.value else 'off'}."
        self.state.change_plan(planning.with_rule_for_all(self.state.moment, name, box.value, note))


def _figure(label: str, meaning: str, value: str, before: str) -> str:
    was = f"<br>was {before}" * (before not in ("", value))
    return f'<div title="{meaning}"><b>{value}</b>{label}{was}</div>'
