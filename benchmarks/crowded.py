"""Crowded scenarios, and sizes on both sides of each threshold in the solvers."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import pairwise
from multiprocessing import get_context

import casc_widgets as casc
from casc_widgets.core.bonds import TABULATED_COSTLY_WORKERS, TABULATED_WORKERS
from casc_widgets.core.scenario import Scenario
from casc_widgets.core.teams import RECOUNTED_SIZE
from casc_widgets.solvers.packing.bond_table import MOST_WORKERS
from casc_widgets.solvers.packing.improvement import SMALL_UP_TO
from casc_widgets.solvers.packing.search import WHOLE_UP_TO
from casc_widgets.solvers.packing.team_pool import MOST_OPTIONS_COMPARED
from casc_widgets.solvers.paper.shared_rankings import LEAST_CANDIDATES, LEAST_CROWDED_TASKS
from casc_widgets.solvers.proofs.tight_bound import MOST_CANDIDATES
from casc_widgets.solvers.warmup import warm_up

from .common import header, peak_megabytes, row
from .crowds import checkins, one_spot

Make = Callable[[], Scenario]

CROWDED: dict[str, Make] = {
    "Check-ins, 4,000 × 3,500": partial(checkins, 4000, 3500),
    "Check-ins, 7,115 × 21,509": partial(checkins, 7115, 21_509, venues=21_509, spread=0.032),
    "50,000 on one spot, 20 tasks": partial(one_spot, 50_000, 20, 10, 500),
    "One team of 1,000": partial(one_spot, 1500, 1, 1000, 30),
}

# What is counted, the method that changes there, the threshold, and a scenario for each count.
THRESHOLDS: list[tuple[str, str, int, Callable[[int], Scenario]]] = [
    ("Workers: table of bonds", "gt", TABULATED_WORKERS, lambda count: checkins(count, 500)),
    ("Workers: table of bonds", "best", TABULATED_WORKERS, lambda count: checkins(count, 500)),
    ("Workers: larger table", "gt", TABULATED_COSTLY_WORKERS, lambda count: checkins(count, 500, venues=500)),
    ("Groups: counting bits", "gt", 64, lambda count: one_spot(5000, 200, 4, count)),
    ("Workers: shared rankings", "tpg", LEAST_CANDIDATES, lambda count: checkins(count, 2000, spread=0.008)),
    ("Tasks: shared rankings", "tpg", LEAST_CROWDED_TASKS, lambda count: checkins(5000, count, spread=0.01)),
    ("Capacity: summing afresh", "gt", RECOUNTED_SIZE + 1, lambda count: one_spot(3000, 20, count, 30)),
    ("Workers: small search", "best", SMALL_UP_TO, lambda count: casc.generate(count, 30, radius=0.3)),
    (
        "Workers: table of bonds",
        "best",
        MOST_WORKERS,
        lambda count: one_spot(count, 100, 20, 30, min_team=20),
    ),
    ("Workers: regions", "best", WHOLE_UP_TO, lambda count: checkins(count, 500)),
    ("Tasks in reach: sampling", "best", MOST_OPTIONS_COMPARED, lambda count: one_spot(1000, count, 4, 30)),
    ("Candidates: UPPER only", "tight", MOST_CANDIDATES, lambda count: one_spot(count, 5, 4, 30)),
]


def measure(make: Make) -> tuple[str, ...]:
    warm_up(everything=False)
    scenario = make()
    times = [time.perf_counter()]
    pairs = scenario.batch.pair_count
    times.append(time.perf_counter())
    greedy = casc.solve(scenario, "tpg")
    times.append(time.perf_counter())
    casc.solve(scenario, "gt", start=greedy)
    times.append(time.perf_counter())
    stages = [f"{end - start:.2f}" for start, end in pairwise(times)]
    return f"{pairs:,}", *stages, f"{times[-1] - times[0]:.2f}", f"{peak_megabytes():,.0f}"


def around(threshold: int, method: str, make: Callable[[int], Scenario]) -> Iterator[str]:
    """Seconds from the tables, at half the threshold, at it, just past it, and at twice it."""
    for count in (threshold // 2, threshold, threshold + 1, 2 * threshold):
        scenario = make(count)
        began = time.perf_counter()
        if method == "tight":
            casc.upper_bound(scenario)
        else:
            casc.solve(scenario, method)
        yield f"{time.perf_counter() - began:.2f}"


def main() -> None:
    warm_up()
    header("Scenario", "Valid pairs", "Pairs and q, s", "TPG, s", "GT, s", "In all, s", "Peak MB")
    for title, make in CROWDED.items():
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            row(title, *process.submit(measure, make).result())
    print()
    header("Threshold", "Method", "At", "Half, s", "At it, s", "One more, s", "Twice, s")
    for title, method, threshold, make_for in THRESHOLDS:
        row(title, method, f"{threshold:,}", *around(threshold, method, make_for))


if __name__ == "__main__":
    main()
