"""The scenarios that the solver benchmarks share, and their table format."""

import resource
import sys
import time
import warnings
from pathlib import Path

import casc_widgets as casc
from casc_widgets.core.scenario import Scenario
from casc_widgets.datasets.generator import QUALITY_MODELS


def scenarios() -> dict[str, Scenario]:
    """Those in the folder named on the command line, or else generated ones."""
    warnings.simplefilter("ignore", casc.CascWarning)
    if len(sys.argv) > 1:
        return {path.name: casc.load(path) for path in sorted(Path(sys.argv[1]).iterdir()) if path.is_dir()}
    return {
        "60 × 20": small_scenario(2),
        "defaults": casc.generate(),
        "uniform q": casc.generate(quality="uniform"),
        "SKEW": casc.generate(distribution="skew", quality="communities"),
    }


def small_scenario(seed: int) -> Scenario:
    """About 250 valid pairs. The models of q take turns."""
    quality = QUALITY_MODELS[seed % len(QUALITY_MODELS)]
    return casc.generate(
        60, 20, capacity=(3, 4), radius=(0.25, 0.35), remaining_time=9, quality=quality, seed=seed
    )


def at_the_papers_density(workers: int) -> Scenario:
    """Radii and speeds shrink, so that each worker still reaches about 20 tasks."""
    shrink = (1000 / workers) ** 0.5
    speed = (0.01 * shrink, 0.08 * shrink)
    return casc.generate(workers, workers // 2, speed=speed, radius=(0.10 * shrink, 0.15 * shrink))


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def from_tables(scenario: Scenario) -> tuple[float, float]:
    """Seconds in all, on a copy that has none of its arrays yet, and for TPG and GT alone."""
    fresh, began = scenario.replace(), time.perf_counter()
    alone = casc.solve(fresh, "gt").seconds
    return time.perf_counter() - began, alone


def header(*titles: str) -> None:
    row(*titles)
    print("|" + "---|" * len(titles))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
