"""How far each solver and bound runs past its time limit, and how soon it answers a cancellation."""

import sys
import threading
import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import casc_widgets as casc
from casc_widgets.core.scenario import Scenario
from casc_widgets.solvers.warmup import warm_up

from .common import at_the_papers_density, header, row
from .crowds import checkins, one_spot

LIMITS = (0.2, 2.0)
CANCEL_AFTER = 1.0
SCENARIOS: dict[str, Callable[[], Scenario]] = {
    "100 × 40, all in reach": lambda: casc.generate(
        100, 40, radius=2, speed=2, capacity=6, quality="uniform"
    ),
    "300 × 100": lambda: casc.generate(300, 100, radius=0.25, speed=0.2, quality="uniform"),
    "5,000 × 1,000": lambda: casc.generate(5000, 1000),
    "100,000 × 50,000": lambda: at_the_papers_density(100_000),
    "90 × 100,000": lambda: casc.generate(90, 100_000, radius=0.4, speed=0.4),
    "Two teams of 200": lambda: one_spot(3000, 2, 200, 30),
    "One team of 1,000": lambda: one_spot(1500, 1, 1000, 30),
    "30 teams of 1,000, B = 500": lambda: one_spot(30_000, 30, 1000, 100, min_team=500),
    "200,000 on one spot": lambda: one_spot(200_000, 20, 10, 500),
    "Check-ins, 4,000 × 3,500": lambda: checkins(4000, 3500),
    "Check-ins, 7,115 × 21,509": lambda: checkins(7115, 21_509, venues=21_509, spread=0.032),
}


def runs(scenario: Scenario) -> dict[str, Callable[..., Any]]:
    solvers = {
        name: partial(casc.solve, scenario, name) for name in ("rand", "mflow", "tpg", "gt", "best", "exact")
    }
    return solvers | {
        f"{kind} bound": partial(casc.upper_bound, scenario, kind) for kind in ("paper", "tight")
    }


def seconds(run: Callable[..., Any], **arguments: Any) -> float:
    began = time.perf_counter()
    run(**arguments)
    return time.perf_counter() - began


def seconds_after_cancelling(run: Callable[..., Any]) -> float:
    cancel = threading.Event()
    timer = threading.Timer(CANCEL_AFTER, cancel.set)
    timer.start()
    taken = seconds(run, cancel=cancel)
    timer.cancel()
    return max(taken - CANCEL_AFTER, 0.0)


def slowest(times: dict[str, float]) -> str:
    name = max(times, key=times.__getitem__)
    return f"{times[name]:.2f} ({name})"


def main() -> None:
    warnings.simplefilter("ignore", casc.CascWarning)
    warm_up()
    header("Scenario", "Valid pairs, s", *(f"Limit {limit:g} s" for limit in LIMITS), "After a cancellation")
    for title, make in SCENARIOS.items():
        scenario = make()
        finding_pairs = seconds(partial(getattr, scenario, "batch"))
        methods = runs(scenario)
        columns = [
            {name: seconds(run, time_limit=limit) for name, run in methods.items()} for limit in LIMITS
        ]
        columns.append({name: seconds_after_cancelling(run) for name, run in methods.items()})
        row(title, f"{finding_pairs:.2f}", *map(slowest, columns))
        if "--all" in sys.argv:
            for name in methods:
                row(name, "", *(f"{column[name]:.2f}" for column in columns))


if __name__ == "__main__":
    main()
