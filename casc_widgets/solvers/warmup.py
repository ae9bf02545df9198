"""Compiling the kernels ahead of use, so that no timing or time limit includes it."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

import numpy as np
import pandas as pd

from ..base.kernel_cache import cache_folder
from ..core.game import Position
from ..core.scenario import Scenario
from ..core.teams import nobody_assigned
from .log_linear import learn
from .paper.best_response import best_responses
from .paper.bounds import paper_bound
from .paper.greedy import task_priority_greedy
from .paper.shared_rankings import new_rankings, with_more_pairs
from .paper.starts import flow_teams, random_teams
from .runs.run import Answer, Run
from .runs.watch import Watch

_COMPLETE = "complete"  # an empty file in the cache


def is_compiled() -> bool:
    """Whether `warm_up` should find every kernel on disk."""
    folder = cache_folder()
    return folder is not None and (folder / _COMPLETE).exists()


def warm_up(everything: bool = True) -> None:
    """Compile the kernels, or load them from disk: all of them, or at least those of the paper's methods."""
    _fill_cache()
    _warm_greedy_and_game()
    _warm_baselines_and_bound()
    if everything:
        _warm_log_linear()
        _warm_search()
        _warm_rules()


@cache
def _fill_cache() -> None:
    folder = cache_folder()
    if folder is None or is_compiled():
        return
    with _other_half_in_a_process():
        _warm_greedy_and_game()
        _warm_log_linear()
        _warm_rules()
    _warm_other_half()  # from the cache, or compiled here if that process failed
    with suppress(OSError):
        (folder / _COMPLETE).touch()


@contextmanager
def _other_half_in_a_process() -> Iterator[None]:
    """Compiling uses one core for each process."""
    try:
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import _warm_other_half; _warm_other_half()"],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(path or "." for path in sys.path)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
    except OSError:
        yield
        return
    with process:
        try:
            yield
            process.wait()
        finally:
            process.kill()


@cache
def _sample() -> Scenario:
    workers = pd.DataFrame({"id": list("abcdef"), "x": 0.0, "y": 0.0, "speed": 1.0, "radius": 1.0})
    tasks = pd.DataFrame({"id": list("st"), "x": 0.0, "y": 0.0, "deadline": 1.0, "capacity": 3})
    return Scenario(workers, tasks)


def _warm_other_half() -> None:
    _warm_search()
    _warm_baselines_and_bound()


@cache
def _warm_greedy_and_game() -> None:
    batch = _sample().batch
    _sample().quality("a", "b")
    trace = best_responses(batch, task_priority_greedy(_sample(), Watch()).trace, Watch()).trace
    position = Position(batch, trace.initial)
    position.best_response(0)
    position.regrets  # noqa: B018
    rankings = new_rankings(batch)
    crowd = rankings.crowd._replace(workers=np.arange(batch.worker_count))
    with_more_pairs(rankings._replace(crowd=crowd), batch.quality, nobody_assigned(batch))


@cache
def _warm_baselines_and_bound() -> None:
    flow_teams(_sample(), 0, Watch())
    random_teams(_sample(), 0, Watch())
    paper_bound(_sample().batch, Watch())


@cache
def _warm_log_linear() -> None:
    trace = random_teams(_sample(), 0, Watch()).trace
    run = Run(0, 0.0, False, lambda _: Answer(trace), False, Watch(), temperature=1.0, cooling=0.0)
    learn(_sample().batch, trace, run, run.watch)


@cache
def _warm_search() -> None:
    from .packing import exact  # noqa: F401 (HiGHS is slow to import)
    from .packing.annealing_runs import Length, run_over_teams
    from .packing.prices import Pricing
    from .packing.swap_annealing import Swapping, bond_table
    from .packing.team_search import TeamSearch

    batch = _sample().batch
    random = np.random.default_rng(0)
    task_of = random_teams(_sample(), 0, Watch()).trace.initial
    pricing = Pricing(batch, task_of, random)
    pricing.run_round(0.1)
    run_over_teams(batch, pricing, task_of, 0.1, Length(Watch(), calls=1), random)
    TeamSearch(batch, pricing.prices.worker, room=1, width=3).highest_surplus(0, effort=1)
    Swapping(batch, bond_table(batch), task_of, random).anneal(1.0, 1)


@cache
def _warm_rules() -> None:
    from .crews.first_teams import with_more_teams
    from .packing.travel import with_least_travel

    plain = _sample()
    workers = plain.workers.assign(x=1.0, skills="driver")
    scenario = Scenario(workers, plain.tasks.assign(skills_needed="driver"), travel_cost=0.01)
    task_of = with_more_teams(scenario.batch, nobody_assigned(scenario.batch), Watch())
    Position(scenario.batch, with_least_travel(scenario, task_of))
