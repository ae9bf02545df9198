"""Compiling the kernels ahead of use, so that no timing or time limit includes it."""

import contextlib
from functools import cache

import numpy as np
import pandas as pd

from ..core.compiled import cache_folder
from ..core.game import Position
from ..core.scenario import Scenario
from .baselines import maximum_flow, random_assignment
from .best_response import best_responses
from .greedy import task_priority_greedy
from .paper_bounds import paper_bound
from .run import Watch


def is_compiled() -> bool:
    """Whether `warm_up` will find every kernel on disk."""
    return (cache_folder() / "complete").exists()


def warm_up(everything: bool = True) -> None:
    """Compile the kernels, or load them from disk: all of them, or at least those of the paper's methods."""
    _warm_paper()
    if everything:
        _warm_search()


@cache
def _sample() -> Scenario:
    workers = pd.DataFrame({"id": list("abcdef"), "x": 0.0, "y": 0.0, "speed": 1.0, "radius": 1.0})
    return Scenario(
        workers, pd.DataFrame({"id": list("st"), "x": 0.0, "y": 0.0, "deadline": 1.0, "capacity": 3})
    )


@cache
def _warm_paper() -> None:
    scenario = _sample()
    batch = scenario.batch
    scenario.quality("a", "b")
    best_responses(batch, task_priority_greedy(scenario))
    Position(batch, random_assignment(batch, 0)).options(0)
    maximum_flow(batch)
    paper_bound(batch)


@cache
def _warm_search() -> None:
    from .annealing_runs import Pace, recombine_teams
    from .prices import Market
    from .team_search import new_scratch, search_task

    batch, random = _sample().batch, np.random.default_rng(0)
    task_of = random_assignment(batch, 0)
    market = Market(batch, task_of, random)
    market.trade(0.1)
    recombine_teams(market, task_of, 0.1, Pace(Watch(), beats=1), random)
    search_task(
        batch.reach,
        batch.quality,
        market.prices.worker,
        0,
        0.0,
        False,
        1,
        new_scratch(batch),
        market.found,
        0,
    )
    with contextlib.suppress(OSError):
        (cache_folder() / "complete").touch()
