"""What `best`, the tight bound and `exact` reach in a given time."""

import time

import casc_widgets as casc
from casc_widgets.core.result import Result, attains

from .common import header, row, scenarios, small_scenario

SMALL = 100
DRAWS = 30


def timed(result: Result) -> str:
    return f"{result.score:.2f} ({result.seconds:.1f} s)"


def main() -> None:
    chosen = scenarios() | {
        "capacity 6": casc.generate(capacity=6),
        "B = 5, capacity 10": casc.generate(min_team=5, capacity=10),
    }
    header("Scenario", "GT", "`best`, no limit", "5 s", "Tight bound, 15 s", "UPPER", "Gap")
    for name, scenario in chosen.items():
        if len(scenario.workers) > SMALL:
            runs = [casc.solve(scenario, "best", time_limit=limit) for limit in (None, 5)]
            began = time.perf_counter()
            bound = casc.upper_bound(runs[0], time_limit=15)
            tight, gap = f"{bound:.2f} ({time.perf_counter() - began:.1f} s)", 1 - runs[-1].score / bound
            played = casc.solve(scenario, "gt", bound="paper")
            row(
                name,
                f"{played.score:.2f}",
                *map(timed, runs),
                tight,
                f"{played.upper_bound:.2f}",
                f"{gap:.2%}",
            )
    print()
    header("Scenario", "GT", "`best`, no limit", "1 s", "`exact`", "Proved")
    for name, scenario in chosen.items():
        if len(scenario.workers) <= SMALL:
            runs = [casc.solve(scenario, "best", time_limit=limit) for limit in (None, 1)]
            runs.append(casc.solve(scenario, "exact", time_limit=10))
            row(
                name,
                f"{casc.solve(scenario, 'gt').score:.2f}",
                *map(timed, runs),
                "yes" if runs[-1].optimal else "no",
            )
    print()
    header("Draws of 60 × 20", "Proved by `exact`", "Its longest, s", "Optimal by `best`", "Its longest, s")
    draws = [small_scenario(seed) for seed in range(100, 100 + DRAWS)]
    proofs = [casc.solve(scenario, "exact", time_limit=10) for scenario in draws]
    found = [casc.solve(scenario, "best") for scenario in draws]
    optimal = sum(attains(run.score, proof.upper_bound) for run, proof in zip(found, proofs, strict=True))
    longest = [f"{max(run.seconds for run in runs):.1f}" for runs in (proofs, found)]
    row(DRAWS, sum(proof.optimal for proof in proofs), longest[0], optimal, longest[1])


if __name__ == "__main__":
    main()
