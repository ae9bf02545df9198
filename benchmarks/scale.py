"""Time and memory of valid pairs, qualities, TPG and GT as a scenario grows at the paper's density."""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import casc_widgets as casc

from .common import header, row


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def measure(workers: int) -> tuple[str, ...]:
    casc.solve(casc.generate(10, 5), "gt")
    idle, shrink = peak_megabytes(), (1000 / workers) ** 0.5
    speed, radius = (0.01 * shrink, 0.08 * shrink), (0.10 * shrink, 0.15 * shrink)
    scenario = casc.generate(workers, workers // 2, speed=speed, radius=radius)
    began = time.perf_counter()
    casc.solve(scenario, "gt")
    seconds, peak = time.perf_counter() - began, peak_megabytes()
    return f"{scenario.batch.pair_count:,}", f"{seconds:.2f}", f"{peak:,.0f}", f"{peak - idle:,.0f}"


def main() -> None:
    header("Workers × tasks", "Valid pairs", "Seconds", "Peak MB", "Of which the scenario's")
    for workers in (10_000, 100_000, 1_000_000):
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            row(f"{workers:,} × {workers // 2:,}", *process.submit(measure, workers).result())


if __name__ == "__main__":
    main()
