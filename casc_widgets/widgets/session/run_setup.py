"""Everything that the user has asked for, from which the scenario and its result are made."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...core.edits import Edit, apply_edits
from ...core.scenario import Scenario
from ...datasets.generator import generate
from .what_ifs import apply_what_ifs

# The arguments of `generate`, and the settings, of the scenario that the dashboard opens on.
OPENING: Mapping[str, Any] = {
    "workers": 60,
    "tasks": 16,
    "capacity": 4,
    "min_team": 3,
    "speed": (0.05, 0.15),
    "radius": (0.2, 0.3),
    "remaining_time": 3.0,
    "distribution": "unif",
    "quality": "communities",
    "seed": 38,
}
DEFAULT_SETTINGS: Mapping[str, Any] = {"solver": "gt", "start": "random", "seed": 0, "epsilon": 0.05}

GAME_SETTINGS = ("seed", "order", "epsilon")  # those that still hold when a solver carries on


class Play(NamedTuple):
    """What was done to a run after `step`: a move by hand, or a solver carrying on."""

    step: int
    solver: str | None = None
    places: tuple[tuple[str, str | None], ...] = ()  # by hand: the mover, then anyone crowded out
    repeatable: bool = True  # false if it was cut short


@dataclass(frozen=True, eq=False)
class RunSetup:
    """Without a `source`, `parameters` are arguments of `generate`. With one, they are what-ifs on it."""

    source: Scenario | None = None
    loaded_with: Mapping[str, Any] = field(default_factory=dict)  # what `load` was given to make `source`
    parameters: Mapping[str, Any] = field(default_factory=dict)
    edits: tuple[Edit, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    derived: bool = False  # `source` was made by another tab, not brought by the user
    notice: str = ""  # what loading `source` warned of

    def but(self, **changes: Any) -> "RunSetup":
        """A changed copy, which shares the scenarios that the changes leave as they are."""
        other = replace(self, **changes)
        if changes.keys() <= {"edits", "settings"}:
            reusable = ("unedited",) if "edits" in changes else ("unedited", "scenario")
            other.__dict__.update({name: self.__dict__[name] for name in reusable if name in self.__dict__})
        return other

    @cached_property
    def unedited(self) -> Scenario:
        if self.source is None:
            return generate(**self.parameters)
        return apply_what_ifs(self.source, self.parameters)

    @cached_property
    def scenario(self) -> Scenario:
        return apply_edits(self.unedited, self.edits)


def with_settings(scenario: Scenario, settings: Mapping[str, Any]) -> Scenario:
    """The same scenario, valid pairs and all, carrying other settings."""
    copy = object.__new__(Scenario)
    copy.__dict__.update(scenario.__dict__, settings=dict(settings))
    return copy


def still_feasible(scenario: Scenario, plan: Mapping[str, str | None]) -> dict[str, str]:
    """The part of a given start that edits and what-ifs have left possible."""
    workers, tasks = ({id: row for row, id in enumerate(t["id"])} for t in (scenario.workers, scenario.tasks))
    room = np.array(scenario.batch.rules.capacity)
    kept = {}
    for worker, task in plan.items():
        row = tasks.get(task)
        if task and row is not None and room[row] and worker in workers:  # noqa: SIM102
            if row in scenario.batch.options(workers[worker]):
                kept[worker] = task
                room[row] -= 1
    return kept
