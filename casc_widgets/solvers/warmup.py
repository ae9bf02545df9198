"""Compiling the kernels ahead of use, so that no timing or time limit includes it."""

import contextlib
from functools import cache

import numpy as np
import pandas as pd

from ..base.kernel_cache import cache_folder
from ..core.bonds import with_row
from ..core.game import Position
from ..core.scenario import Scenario
from ..core.teams import nobody_assigned
from .paper.best_response import best_responses
from .paper.bounds import paper_bound
from .paper.greedy import task_priority_greedy
from .paper.shared_rankings import new_rankings, with_more_pairs
from .paper.starts import flow_teams, random_teams
from .runs.watch import Watch


def is_compiled() -> bool:
    """Whether `warm_up` should find every kernel on disk."""
    folder = cache_folder()
    return folder is not None and (folder / "complete").exists()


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
    best_responses(batch, task_priority_greedy(scenario, Watch()).trace, Watch())
    flow_teams(scenario, 0, Watch())
    position = Position(batch, random_teams(scenario, 0, Watch()).trace.initial)
    position.best_response(0)
    position.regrets  # noqa: B018
    rankings = new_rankings(batch)
    crowd = rankings.crowd._replace(workers=np.arange(batch.worker_count))
    with_more_pairs(rankings._replace(crowd=crowd), with_row(batch.quality), nobody_assigned(batch))
    paper_bound(batch, Watch())


@cache
def _warm_search() -> None:
    from .packing import exact  # noqa: F401 (HiGHS is slow to import)
    from .packing.annealing_runs import Length, run_over_teams
    from .packing.prices import Pricing
    from .packing.team_search import TeamSearch

    batch = _sample().batch
    random = np.random.default_rng(0)
    task_of = random_teams(_sample(), 0, Watch()).trace.initial
    pricing = Pricing(batch, task_of, random)
    pricing.run_round(0.1)
    run_over_teams(pricing, task_of, 0.1, Length(Watch(), calls=1), random)
    TeamSearch(batch, pricing.prices.worker, room=1, width=3).highest_surplus(0, effort=1)
    if (folder := cache_folder()) is not None:
        with contextlib.suppress(OSError):
            (folder / "complete").touch()
