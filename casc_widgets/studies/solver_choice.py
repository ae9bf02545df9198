"""Refusing a solver before a long study, and not at the first batch or sample that has a rule."""

from collections.abc import Iterable

from ..base.errors import InputError
from ..base.phrases import listed
from ..core.scenario import Scenario
from ..solvers.registry import SOLVERS


def check_rules_are_kept(scenario: Scenario, solvers: Iterable[str]) -> None:
    unable = [name for name in solvers if not SOLVERS[name].keeps_rules]
    if unable and scenario.plan_rules.in_use:
        raise InputError(
            f"The solver{'s' * (len(unable) > 1)} {listed(unable)} cannot keep {scenario.plan_rules.named}. "
            "Choose among the others, such as gt, best and exact."
        )
