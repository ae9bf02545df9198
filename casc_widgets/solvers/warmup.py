"""Compiling the kernels ahead of use, so that no timing or time limit includes it."""

import gc
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache

import numpy as np
import pandas as pd

from ..base.kernel_cache import cache_folder
from ..core.game import Position
from ..core.scenario import Scenario
from ..core.settings import LOG_LINEAR
from ..core.teams import nobody_assigned
from .log_linear import learn
from .paper.best_response import best_responses
from .paper.bounds import paper_bound
from .paper.greedy import task_priority_greedy
from .paper.renumbering import numbered_by_place
from .paper.shared_rankings import new_rankings, with_more_pairs
from .paper.starts import flow_teams, random_teams
from .runs.run import Answer, Run
from .runs.watch import Watch

SEARCHERS = ("best", "exact")

_COMPLETE = "complete"  # an empty file in the cache


def is_compiled() -> bool:
    """Whether `warm_up` should find every kernel on disk."""
    folder = cache_folder()
    return folder is not None and (folder / _COMPLETE).exists()


def warm_up_for(scenario: Scenario, solver: str) -> None:
    """Like `warm_up`, but load only what this solver may need."""
    _warm_papers_methods()
    if solver == LOG_LINEAR:
        _warm_log_linear()
    if solver in SEARCHERS:
        from .best import ends_with_a_proof

        _warm_search()
        _warm_travel()
        if solver == "exact" or ends_with_a_proof(scenario):
            _warm_proofs()
    if scenario.plan_rules.in_use:
        _warm_rules()


def warm_up(everything: bool = True) -> None:
    """Compile the kernels, or load them from disk: all of them, or at least those of the paper's methods."""
    _warm_papers_methods()
    if everything:
        for part in _parts():
            part()


def _warm_papers_methods() -> None:
    _fill_cache()
    _warm_greedy_and_game()
    _warm_baselines_and_bound()


def _parts() -> list[Callable[[], None]]:
    """The largest are at the two ends, where the two processes that compile them begin."""
    return [
        _warm_greedy_and_game,
        _warm_baselines_and_bound,
        _warm_log_linear,
        _warm_rules,
        _warm_travel,
        _warm_proofs,
        _warm_search,
    ]


@cache
def _fill_cache() -> None:
    folder = cache_folder()
    if folder is None or is_compiled():
        return
    with _second_process():
        for part in _parts():
            part()
    with suppress(OSError):
        (folder / _COMPLETE).touch()


@contextmanager
def _second_process() -> Iterator[None]:
    """Compiling uses one core for each process. The second begins at the other end, and shares the cache."""
    try:
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import _warm_backwards; _warm_backwards()"],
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
        finally:
            process.kill()


@cache
def _sample() -> Scenario:
    workers = pd.DataFrame({"id": list("abcdef"), "x": 0.0, "y": 0.0, "speed": 1.0, "radius": 1.0})
    tasks = pd.DataFrame({"id": list("st"), "x": 0.0, "y": 0.0, "deadline": 1.0, "capacity": 3})
    return Scenario(workers, tasks)


def _warm_backwards() -> None:
    gc.set_threshold(100_000)  # Collecting less often makes compiling quicker.
    for part in reversed(_parts()):
        part()


@cache
def _warm_greedy_and_game() -> None:
    batch = _sample().batch
    _sample().quality("a", "b")
    trace = best_responses(batch, task_priority_greedy(_sample(), Watch()).trace, Watch()).trace
    position = Position(batch, trace.initial)
    position.best_response(0)
    position.regrets  # noqa: B018
    rankings = new_rankings(batch)
    workers = np.arange(batch.worker_count)
    crowd = rankings.crowd._replace(workers=workers)
    with_more_pairs(rankings._replace(crowd=crowd), batch.quality, nobody_assigned(batch))
    numbered_by_place(batch, _sample().worker_places, _sample().task_places).playing_order(workers)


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
    from .packing.annealing_runs import Length, run_over_teams
    from .packing.bond_table import bond_table
    from .packing.differences import best_of_both
    from .packing.prices import Pricing
    from .packing.swap_annealing import Swapping
    from .packing.team_search import TeamSearch

    batch = _sample().batch
    random = np.random.default_rng(0)
    task_of = random_teams(_sample(), 0, Watch()).trace.initial
    pricing = Pricing(batch, task_of, random)
    pricing.run_round(0.1)
    run_over_teams(batch, pricing, task_of, Length(Watch(), calls=1), random)
    TeamSearch(batch, pricing.prices.worker, room=1, width=3).highest_surplus(0, effort=1)
    Swapping(batch, bond_table(batch).astype(np.float32), task_of, random).anneal(1.0, 1)
    best_of_both(batch, task_of, task_of)


@cache
def _warm_proofs() -> None:
    from .proofs import exact  # noqa: F401 (SciPy and HiGHS are slow to import)
    from .proofs.worker_bound import WorkerSearch

    WorkerSearch(_sample().batch).covering_prices(np.zeros(_sample().batch.worker_count))


@cache
def _warm_travel() -> None:
    from .packing.travel import with_least_travel

    scenario = Scenario(_sample().workers.assign(x=1.0), _sample().tasks)
    with_least_travel(scenario, random_teams(scenario, 0, Watch()).trace.initial)


@cache
def _warm_rules() -> None:
    from .crews import musts_model  # noqa: F401 (SciPy and HiGHS are slow to import)
    from .crews.first_teams import with_more_teams
    from .linear import milp  # noqa: F401

    plain = _sample()
    workers = plain.workers.assign(x=1.0, skills="driver")
    scenario = Scenario(workers, plain.tasks.assign(skills_needed="driver"), travel_cost=0.01)
    task_of = with_more_teams(scenario.batch, nobody_assigned(scenario.batch), Watch())
    Position(scenario.batch, task_of)
