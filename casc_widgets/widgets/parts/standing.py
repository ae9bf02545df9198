"""Words for how good a plan is, when the scenario has rules."""

from ...base.phrases import counted
from ...core.scenario import Scenario
from ...core.scores import Standing


def score_name(scenario: Scenario) -> str:
    return "net score" if scenario.plan_rules.travel_cost else "score"


def shortfalls(standing: Standing) -> str:
    """Such as "2 unmet musts and 1 change". It is empty if there are none."""
    counts = zip(standing.counts, ("unmet must", "change"), strict=True)
    return " and ".join(counted(count, noun) for count, noun in counts if count)


def gap_share(score: float, bound: float) -> float:
    """As `Result.gap`, which holds for negative net scores too."""
    return (bound - score) / (max(abs(bound), abs(score)) or 1.0)
