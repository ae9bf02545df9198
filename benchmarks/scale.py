"""Time and memory of valid pairs, qualities, TPG and GT as a scenario grows at the paper's density."""

import gc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import median

import numpy as np
import pandas as pd

import casc_widgets as casc
from casc_widgets.core.scenario import Scenario

from .common import at_the_papers_density, from_tables, header, peak_megabytes, row


def by_place(table: pd.DataFrame, workers: int) -> pd.DataFrame:
    """In upright strips, so that neighbours on the map are neighbours in memory."""
    return table.iloc[np.lexsort((table["y"], (table["x"] * workers**0.5 / 10).astype(int)))]


def seconds(scenario: Scenario) -> float:
    taken, _ = from_tables(scenario)
    gc.collect()  # or the next run's peak would count this one's arrays
    return taken


def measure(workers: int) -> tuple[str, ...]:
    casc.solve(casc.generate(10, 5), "gt")
    idle = peak_megabytes()
    scenario = at_the_papers_density(workers)
    repeats = range(3 if workers < 1_000_000 else 1)
    as_drawn, peak = median(seconds(scenario) for _ in repeats), peak_megabytes()
    scenario = scenario.replace(
        workers=by_place(scenario.workers, workers), tasks=by_place(scenario.tasks, workers)
    )
    in_order = median(seconds(scenario) for _ in repeats)
    pairs = f"{scenario.batch.pair_count:,}"
    return pairs, f"{as_drawn:.2f}", f"{in_order:.2f}", f"{peak:,.0f}", f"{peak - idle:,.0f}"


def main() -> None:
    header(
        "Workers × tasks",
        "Valid pairs",
        "Seconds",
        "With rows sorted by place",
        "Peak MB",
        "Less the libraries",
    )
    for workers in (10_000, 100_000, 1_000_000):
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            row(f"{workers:,} × {workers // 2:,}", *process.submit(measure, workers).result())


if __name__ == "__main__":
    main()
