"""Valid pairs, qualities, TPG and GT together, beside plain Python; and what LUB saves."""

import math
import time
from statistics import median

import casc_widgets as casc
from casc_widgets.core.result import Result
from casc_widgets.core.scenario import Scenario

from .common import from_tables, header, row, scenarios
from .plain_python import PlainSolver

REPEATS = 31
MOST_PLAIN_PAIRS = 100_000  # beyond, plain Python takes minutes


def against_plain_python(scenario: Scenario, played: Result, seconds: float) -> tuple[str, str]:
    if scenario.batch.pair_count > MOST_PLAIN_PAIRS:
        return "", ""
    plain, began = PlainSolver(scenario), time.perf_counter()
    score, slow = plain.gt(), time.perf_counter() - began
    assert math.isclose(score, played.score, rel_tol=0.02), "Only the breaking of ties may differ."
    return f"{slow * 1000:,.0f}", f"{slow / seconds:.0f}"


def main() -> None:
    large = casc.generate(5000, 1000)
    header("Scenario", "Valid pairs", "In all, ms", "TPG and GT, ms", "Plain Python, ms", "Ratio")
    for name, scenario in (scenarios() | {"5,000 × 1,000": large}).items():
        played = casc.solve(scenario, "gt")
        whole, alone = map(median, zip(*(from_tables(scenario) for _ in range(REPEATS)), strict=True))
        times = f"{whole * 1000:.1f}", f"{alone * 1000:.1f}"
        row(name, f"{scenario.batch.pair_count:,}", *times, *against_plain_python(scenario, played, alone))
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
