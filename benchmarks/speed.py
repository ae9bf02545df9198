"""Valid pairs, qualities, TPG and GT together, beside plain Python; and what LUB saves."""

import time
from statistics import median

import casc_widgets as casc
from casc_widgets.core.scenario import Scenario

from .common import header, row, scenarios
from .plain_python import PlainSolver

REPEATS = 15


def from_tables(scenario: Scenario) -> tuple[float, float]:
    """Seconds and score, on a copy that has none of its arrays yet."""
    fresh, began = scenario.replace(), time.perf_counter()
    score = casc.solve(fresh, "gt").score
    return time.perf_counter() - began, score


def main() -> None:
    large = casc.generate(5000, 1000)
    header("Scenario", "Valid pairs", "GT's score", "ms", "Plain Python's score", "ms", "Ratio")
    for name, scenario in (scenarios() | {"5,000 × 1,000": large}).items():
        seconds, score = sorted(from_tables(scenario) for _ in range(REPEATS))[REPEATS // 2]
        plain, began = PlainSolver(scenario), time.perf_counter()
        plain_score, slow = plain.gt(), time.perf_counter() - began
        row(
            name,
            f"{scenario.batch.pair_count:,}",
            f"{score:.2f}",
            f"{seconds * 1000:.1f}",
            f"{plain_score:.2f}",
            f"{slow * 1000:,.0f}",
            f"{slow / seconds:.0f}",
        )
    print()
    header("5,000 × 1,000, random start", "Rounds", "Evaluations", "ms")
    for solver in ("gt", "gt-lub"):
        runs = [casc.solve(large, solver, start="random") for _ in range(5)]
        figures = runs[0].summary()
        row(
            solver,
            figures["rounds"],
            f"{figures['evaluations']:,}",
            f"{median(run.seconds for run in runs) * 1000:.0f}",
        )


if __name__ == "__main__":
    main()
