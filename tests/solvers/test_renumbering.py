"""Numbering a large batch by place changes no step of TPG or GT."""

import numpy as np
import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.base import interrupts
from casc_widgets.base.interrupts import CutShort
from casc_widgets.core import bonds
from casc_widgets.core.game import Position
from casc_widgets.core.scenario import Scenario
from casc_widgets.solvers.paper import renumbering
from casc_widgets.solvers.paper.best_response import best_responses
from casc_widgets.solvers.runs.watch import Watch

RUNS = [
    {"solver": "tpg"},
    {"solver": "gt"},
    {"solver": "gt", "time_limit": 1_000},
    {"solver": "gt", "start": "random"},
    {"solver": "gt-lub", "start": "random", "order": "shuffled"},
    {"solver": "gt-all", "start": "mflow"},
]


def full_of_ties(seed):
    """Places on a grid, so that many tasks are twins, and only a few values of q."""
    random = np.random.default_rng(seed)
    count = 240
    ids = np.array([f"w{row}" for row in range(count)])

    def on_a_grid(names):
        x, y = random.integers(0, 9, (2, len(names))).astype(float)
        return pd.DataFrame({"id": names, "x": x, "y": y})

    workers = on_a_grid(ids).assign(speed=1.0, radius=random.choice([0.0, 1.0, 2.0], count))
    tasks = on_a_grid([f"t{row}" for row in range(60)])
    tasks = tasks.assign(deadline=9.0, capacity=random.integers(2, 7, len(tasks)))
    some, others = random.choice(ids, (2, 2 * count))
    pairs = pd.DataFrame(
        {"worker_a": some, "worker_b": others, "quality": random.choice([0, 1.0], len(some))}
    )
    pairs = pairs[some != others].drop_duplicates(["worker_a", "worker_b"])
    sets = random.integers(0, 200, len(some))
    cooperation = [
        None,
        pairs,
        pd.DataFrame({"worker": some, "group": (sets % 4).astype(str)}),
        pd.DataFrame({"worker": some, "group": sets.astype(str)}),
        pd.DataFrame({"worker": some, "task": sets.astype(str), "rating": sets % 3 / 3}),
    ][seed % 5]
    return Scenario(workers, tasks, cooperation, min_team=2 + seed % 3)


def history(trace):
    return trace.step_records.tobytes(), trace.change_records.tobytes(), trace.round_records


def number_by_place(monkeypatch, scenario):
    monkeypatch.setattr(renumbering, "LEAST_WORKERS", 0)
    monkeypatch.setattr(renumbering, "_MOST_IN_TABLE", 1)
    assert renumbering.numbering_for(scenario.batch).is_by_place


@pytest.mark.parametrize("seed", range(30))
def test_every_step_stays_the_same(seed, monkeypatch):
    if seed % 2:  # with rows of bonds in place of the table
        monkeypatch.setattr(bonds, "TABULATED_WORKERS", 0)
        monkeypatch.setattr(bonds, "TABULATED_COSTLY_WORKERS", 0)
    scenario = full_of_ties(seed)
    assert not renumbering.numbering_for(scenario.batch).is_by_place
    expected = [history(casc.solve(scenario, seed=seed, **run).trace) for run in RUNS]
    number_by_place(monkeypatch, scenario)
    assert [history(casc.solve(scenario, seed=seed, **run).trace) for run in RUNS] == expected


def test_workers_who_share_a_task_play_in_the_order_of_their_turns(monkeypatch):
    scenario = full_of_ties(1)
    number_by_place(monkeypatch, scenario)
    numbering = renumbering.numbering_for(scenario.batch)
    turns = np.random.default_rng(0).permutation(len(scenario.workers))
    order = numbering.playing_order(turns)
    assert sorted(order) == sorted(turns) and list(order) != list(turns)
    for task in range(len(scenario.tasks)):
        sharing = numbering.batch.candidates(task)
        assert list(order[np.isin(order, sharing)]) == list(turns[np.isin(turns, sharing)])


def test_a_round_that_is_cut_short_still_has_only_best_responses(monkeypatch):
    scenario = full_of_ties(2)
    number_by_place(monkeypatch, scenario)
    start = casc.solve(scenario, "rand").trace
    whole = best_responses(scenario.batch, start, Watch()).trace
    checks = []

    def stop_late(*_):
        checks.append(None)
        if len(checks) > allowed:
            raise CutShort

    monkeypatch.setattr(interrupts, "WORK_BETWEEN_CHECKS", 2_000)
    monkeypatch.setattr(Watch, "keep_reporting", stop_late)
    lengths = set()
    for allowed in range(16):  # noqa: B007
        checks.clear()
        trace = best_responses(scenario.batch, start, Watch()).trace
        lengths.add(len(trace))
        for number in range(1, len(trace) + 1):
            step = trace.step(number)
            assert (
                Position(scenario.batch, trace.state_at(number - 1)).best_response(step.worker) == step.target
            )
    assert any(0 < length < whole.round_records[0].moves for length in lengths)
