"""Time and memory of valid pairs, qualities, TPG and GT as a scenario grows at the paper's density."""

import gc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import median

import casc_widgets as casc
from casc_widgets.core.scenario import Scenario
from casc_widgets.solvers.paper import renumbering

from .common import at_the_papers_density, from_tables, header, peak_megabytes, row

SIZES = (renumbering.LEAST_WORKERS // 2, 10_000, 100_000, 1_000_000)


def seconds(scenario: Scenario) -> float:
    taken, _ = from_tables(scenario)
    gc.collect()  # or the next run's peak would count this one's arrays
    return taken


def measure(workers: int) -> tuple[object, ...]:
    casc.solve(casc.generate(10, 5), "gt")
    idle = peak_megabytes()
    scenario = at_the_papers_density(workers)
    repeats = range(max(500_000 // workers, 1))
    renumbering.LEAST_WORKERS = 0
    by_place, peak = median(seconds(scenario) for _ in repeats), peak_megabytes()
    rounds = len(casc.solve(scenario, "gt").trace.rounds)
    pairs = f"{scenario.batch.pair_count:,}"
    renumbering.LEAST_WORKERS = workers + 1
    by_row = median(seconds(scenario) for _ in repeats)
    return pairs, rounds, f"{by_place:.3g}", f"{by_row:.3g}", f"{peak:,.0f}", f"{peak - idle:,.0f}"


def main() -> None:
    times = ("Seconds, numbered by place", "Numbered by row")
    header("Workers × tasks", "Valid pairs", "Rounds", *times, "Peak MB", "Less the libraries")
    for workers in SIZES:
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            row(f"{workers:,} × {workers // 2:,}", *process.submit(measure, workers).result())


if __name__ == "__main__":
    main()
