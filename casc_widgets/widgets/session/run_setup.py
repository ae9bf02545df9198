"""Everything that the user has asked for, from which the scenario and its result are made."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.edits import Edit, apply_edits
from ...core.scenario import Scenario
from ...core.teams import IDLE
from ...datasets.generator import generate
from .what_ifs import PLAN_WHAT_IFS, apply_what_ifs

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
    assumptions: tuple[str, ...] = ()  # what loading `source` took for granted
    keep: Mapping[str, str] | None = None  # in place of the scenario's own earlier plan; empty for none
    is_draft: bool = False  # `keep` is shown as it is, and nothing is solved
    notes: tuple[str, ...] = ()  # what the user changed in the Plan view since the plan before
    earlier: Any = None  # the `Moment` that undoing the Plan view's last action goes back to

    def but(self, **changes: Any) -> "RunSetup":
        """A changed copy, which shares the scenarios that the changes leave as they are."""
        other = replace(self, **{"is_draft": False, "earlier": None, **changes})
        reusable = []
        if other.source is self.source and other.generated_with == self.generated_with:
            reusable.append("original")
            if other.parameters == self.parameters:
                reusable.append("unedited")
                if other.edits == self.edits and other.keep == self.keep:
                    reusable.append("scenario")
        other.__dict__.update({name: self.__dict__[name] for name in reusable if name in self.__dict__})
        return other

    @property
    def what_ifs(self) -> dict[str, Any]:
        return {name: value for name, value in self.parameters.items() if name not in self.generated_with}

    @property
    def generated_with(self) -> dict[str, Any]:
        given = self.parameters if self.source is None else {}
        return {name: value for name, value in given.items() if name not in PLAN_WHAT_IFS}

    @cached_property
    def original(self) -> Scenario:
        return generate(**self.generated_with) if self.source is None else self.source

    @cached_property
    def unedited(self) -> Scenario:
        return apply_what_ifs(self.original, self.what_ifs)

    @cached_property
    def scenario(self) -> Scenario:
        scenario = apply_edits(self.unedited, self.edits)
        if self.keep is None:
            return scenario
        plan = pd.DataFrame(list(self.keep.items()), columns=["worker", "task"])
        return scenario.replace(keep=plan if self.keep else None)


def with_settings(scenario: Scenario, settings: Mapping[str, Any]) -> Scenario:
    """The same scenario, valid pairs and all, carrying other settings."""
    copy = object.__new__(Scenario)
    copy.__dict__.update(scenario.__dict__, settings=dict(settings))
    return copy


def still_feasible(scenario: Scenario, plan: Mapping[str, str | None]) -> dict[str, str]:
    """The part of a given start that edits and what-ifs have left possible."""
    workers, tasks = ({id: row for row, id in enumerate(t["id"])} for t in (scenario.workers, scenario.tasks))
    room = np.array(scenario.batch.rules.capacity)
    rules = scenario.plan_rules
    task_of = np.full(len(workers), IDLE)
    kept = {}
    present = [id for id in plan if id in workers]
    for id in sorted(present, key=lambda id: rules.pinned[workers[id]] < 0):  # the pinned first
        worker = workers[id]
        task = tasks.get(plan[id])
        if task is None or not room[task] or task not in scenario.batch.options(worker):
            continue
        if task not in task_of[rules.apart[rules.apart_start[worker] : rules.apart_start[worker + 1]]]:
            kept[id] = str(plan[id])
            task_of[worker] = task
            room[task] -= 1
    return kept
