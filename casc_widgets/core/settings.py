"""The settings of a solver. `solve`, saved scenarios and the command line all follow these declarations."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..base import checks

LOG_LINEAR = "log-linear"


@dataclass(frozen=True)
class Setting:
    """A name from a list of `choices`, or else a number between 0 and `highest`."""

    name: str
    default: Any
    help: str
    placeholder: str = "NAME"  # stands for the value in the command line's help
    choices: tuple[str, ...] = ()
    number: type[int] | type[float] | None = None
    highest: float = math.inf
    solver: str | None = None  # the only one that takes it

    def checked(self, value: Any) -> Any:
        if value is None and self.default is None:
            return None
        if self.number is None:
            return checks.choice(self.name, value, self.choices)
        check = checks.whole if self.number is int else checks.number
        return check(self.name, value, 0, self.highest)


SETTINGS = {
    setting.name: setting
    for setting in (
        # Users can register solvers, so the registry holds the choices.
        Setting(
            "solver",
            "best",
            "The method: rand, mflow, tpg, gt, gt-lub, gt-tsi, gt-all, log-linear, best or exact.",
        ),
        Setting("seed", 0, "The same seed gives the same result.", "N", number=int),
        Setting(
            "start",
            "tpg",
            "The plan that GT, log-linear, best and exact begin with.",
            choices=("tpg", "random", "mflow"),
        ),
        Setting(
            "order", "fixed", "The order in which workers take turns in GT.", choices=("fixed", "shuffled")
        ),
        Setting(
            "epsilon",
            0.05,
            "gt-tsi and gt-all stop after a round that gains less than this share of the score.",
            "SHARE",
            number=float,
            highest=1,
        ),
        Setting(
            "temperature",
            0.8,
            "The first temperature of log-linear. The higher it is, the more moves are for the worse.",
            "T",
            number=float,
            solver=LOG_LINEAR,
        ),
        Setting(
            "cooling",
            None,
            "log-linear multiplies the temperature by this after each round. The default suits the size.",
            "FACTOR",
            number=float,
            highest=1,
            solver=LOG_LINEAR,
        ),
        Setting(
            "time_limit",
            None,
            "The most time that the solver may take. A bound may take the same time again.",
            "SECONDS",
            number=float,
        ),
        Setting("bound", None, "Also find a score that no plan can pass.", choices=("paper", "tight")),
    )
}


def settings_in_use(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Without the settings that belong to another solver than the one they name."""
    return {
        name: value
        for name, value in settings.items()
        if SETTINGS[name].solver in (None, settings.get("solver"))
    }
