"""The what-ifs on a loaded scenario. Each has one formula, which is both evaluated and shown as code."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from ...core.scenario import Scenario


class WhatIf(NamedTuple):
    table: str | None  # None for a field of the scenario itself
    column: str
    formula: str  # Python that may use `scenario`, with {} for the slider's value
    neutral: Callable[[Scenario], Any]  # the value that changes nothing


WHAT_IFS = {
    "min_team": WhatIf(None, "min_team", "{}", lambda scenario: scenario.min_team),
    "now": WhatIf(None, "now", "{}", lambda scenario: scenario.now),
    "travel_cost": WhatIf(None, "travel_cost", "{}", lambda scenario: scenario.travel_cost),
    "staff_all": WhatIf(None, "staff_all", "{}", lambda scenario: scenario.staff_all),
    "place_all": WhatIf(None, "place_all", "{}", lambda scenario: scenario.place_all),
    "speed_factor": WhatIf("workers", "speed", "scenario.workers['speed'] * {}", lambda _: 1.0),
    "radius_factor": WhatIf("workers", "radius", "scenario.workers['radius'] * {}", lambda _: 1.0),
    "capacity": WhatIf("tasks", "capacity", "{}", lambda _: 0),
    "time_factor": WhatIf(
        "tasks", "deadline", "scenario.now + (scenario.tasks['deadline'] - scenario.now) * {}", lambda _: 1.0
    ),
}
PLAN_WHAT_IFS = ("travel_cost", "staff_all", "place_all")  # These apply to the generated scenario too.


def active_what_ifs(
    scenario: Scenario, values: Mapping[str, Any]
) -> Iterator[tuple[str | None, list[tuple[WhatIf, Any]]]]:
    """The what-ifs that change something, by table. Fields come first, since a formula may use them."""
    chosen = [(WHAT_IFS[name], value) for name, value in values.items()]
    active = [(what_if, value) for what_if, value in chosen if value != what_if.neutral(scenario)]
    for table in (None, "workers", "tasks"):
        if group := [(what_if, value) for what_if, value in active if what_if.table == table]:
            yield table, group


def apply_what_ifs(scenario: Scenario, values: Mapping[str, Any]) -> Scenario:
    tables = {}
    for table, group in active_what_ifs(scenario, values):
        # Only the formulas above are evaluated. A value enters as a variable, never as text.
        changes = {
            what_if.column: eval(what_if.formula.format("value"), {"scenario": scenario, "value": value})
            for what_if, value in group
        }
        if table is None:
            scenario = scenario.replace(**changes)
        else:
            tables[table] = getattr(scenario, table).assign(**changes)
    return scenario.replace(**tables) if tables else scenario
