"""The shortcuts for crowded scenarios and large teams change no result."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.sparse import csgraph

import casc_widgets as casc
from casc_widgets.base.interrupts import current_meter
from casc_widgets.core import bonds
from casc_widgets.core.scores import potential
from casc_widgets.core.teams import RECOUNTED_SIZE, nobody_assigned
from casc_widgets.solvers.paper import greedy, shared_rankings
from casc_widgets.solvers.paper.baselines import assign_by_maximum_flow
from tests.oracle import Case, as_dict


def use_table_for(monkeypatch, workers):
    monkeypatch.setattr(bonds, "TABULATED_WORKERS", workers)
    monkeypatch.setattr(bonds, "TABULATED_COSTLY_WORKERS", workers)


def first_stage_by_definition(case):
    """The teams in order. Every task proposes afresh in every step, and ties go to the earlier row."""
    rows = np.arange(len(case.workers))
    q = bonds.qualities(case.scenario.batch.quality, rows[:, None], rows)
    bond = q + q.T
    free = {task: [case.workers.index(worker) for worker in case.candidates(task)] for task in case.tasks}
    while True:
        offers = {}
        for task, workers in free.items():
            if min(len(workers), case.capacity[task]) >= case.min_team:
                team = list(max(combinations(workers, 2), key=bond.__getitem__))
                total = bond[team[0], team[1]]
                while len(team) < case.min_team:
                    sums = {w: sum(bond[member, w] for member in team) for w in workers if w not in team}
                    team.append(max(sums, key=sums.get))
                    total += sums[team[-1]]
                offers[task] = (total / (case.min_team - 1), set(team))
        if not offers:
            return
        team = max(offers.values(), key=lambda offer: offer[0])[1]
        winner = max((task for task in offers if offers[task][1] == team), key=lambda task: len(free[task]))
        yield winner, {case.workers[worker] for worker in team}
        free = {
            task: [w for w in workers if w not in team] for task, workers in free.items() if task != winner
        }


@pytest.mark.parametrize("table", [0, 45, 100])
@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_shared_rankings_and_rows_give_the_teams_of_the_definition_ties_included(seed, table, monkeypatch):
    use_table_for(monkeypatch, table)
    for name, value in {"LEAST_CANDIDATES": 1, "PAIRS_PER_WORKER": 1, "ADDITIONS_RANKED": 3}.items():
        monkeypatch.setattr(shared_rankings, name, value)
    rankings = []
    monkeypatch.setattr(
        greedy, "with_more_pairs", lambda *a: rankings.append(1) or shared_rankings.with_more_pairs(*a)
    )
    case = Case(seed, workers=60, tasks=40)
    steps = casc.solve(case.scenario, "tpg").trace.to_frame().query("kind == 'tpg_team'").groupby("step")
    assert [(step["to"].iloc[0], set(step["worker"])) for _, step in steps] == list(
        first_stage_by_definition(case)
    )
    assert rankings


@pytest.mark.parametrize("seed", range(9))
@pytest.mark.slow
def test_the_table_changes_no_move_and_no_bound(seed, monkeypatch):
    outcomes = []
    for table in (0, 60, 100):
        use_table_for(monkeypatch, table)
        scenario = Case(seed, workers=80, tasks=25, extra_seats=6).scenario
        runs = [casc.solve(scenario, "gt", start=start, bound="paper") for start in ("tpg", "random")]
        outcomes.append([(run.trace.to_frame().to_csv(), run.upper_bound, run.max_regret) for run in runs])
    assert outcomes[0] == outcomes[1] == outcomes[2]


def on_one_spot(workers, tasks, capacity, groups):
    ids = [f"w{i}" for i in range(workers)]
    return casc.Scenario(
        pd.DataFrame({"id": ids}).assign(x=0.0, y=0.0, speed=1.0, radius=1.0),
        pd.DataFrame({"id": range(tasks)}).assign(x=0.0, y=0.0, deadline=1.0, capacity=capacity),
        pd.DataFrame(
            {"worker": ids * 4, "group": np.random.default_rng(0).integers(groups, size=4 * workers)}
        ),
    )


def counted_work(scenario):
    """As the kernels count it, which does not depend on the machine."""
    before = current_meter()[0]
    casc.solve(scenario, "gt")
    return current_meter()[0] - before


def test_one_worker_past_the_table_costs_little_more(monkeypatch):
    use_table_for(monkeypatch, 400)
    within, past, twice = (counted_work(on_one_spot(workers, 60, 4, 90)) for workers in (400, 401, 800))
    assert past < 1.2 * within and twice < 5 * within


def test_tpg_is_not_quadratic_in_a_tasks_candidates_when_most_are_strangers(monkeypatch):
    use_table_for(monkeypatch, 0)
    small, large = (counted_work(on_one_spot(workers, 3, 4, workers // 5)) for workers in (2000, 8000))
    assert large < 6 * small


def test_sums_of_large_teams_stay_right_through_many_moves():
    case = Case(3, workers=260, tasks=2, min_team=RECOUNTED_SIZE + 6, extra_seats=0)
    case.capacity = dict.fromkeys(case.tasks, RECOUNTED_SIZE + 16)
    scenario = case.scenario.replace(tasks=case.scenario.tasks.assign(capacity=RECOUNTED_SIZE + 16))
    result = casc.solve(scenario, "gt", start="random")
    assert result.summary()["moves"] > 30 and result.is_nash
    assert result.trace.potential[-1] == pytest.approx(case.score(as_dict(result.assignment)), rel=1e-12)


@pytest.mark.parametrize("seed", range(6))
def test_mflow_is_scipys_maximum_flow(seed):
    batch = casc.generate(300, 80, capacity=(3, 5), seed=seed).batch
    worker, task = batch.pairs()
    source, sink = 380, 381
    tails = np.concatenate((np.full(300, source), worker, 300 + np.arange(80)))
    heads = np.concatenate((np.arange(300), 300 + task, np.full(80, sink)))
    limits = np.concatenate((np.ones(300 + len(worker)), batch.rules.capacity))
    columns = np.array([limits, tails, heads], np.int32)
    flow = csgraph.maximum_flow(
        sparse.csr_array((columns[0], columns[1:]), shape=(382, 382)), source, sink
    ).flow
    used = flow.toarray()[:300, 300:380] > 0
    task_of = nobody_assigned(batch)
    assign_by_maximum_flow(batch, task_of)
    assert task_of.tolist() == np.where(used.any(axis=1), used.argmax(axis=1), -1).tolist()


@pytest.mark.parametrize("seed", range(6))
def test_a_part_of_a_batch_is_the_batch_of_that_part(seed):
    scenario = Case(seed, workers=40, tasks=12).scenario
    workers, tasks = np.arange(1, 40, 2), np.arange(0, 12, 3)
    part = scenario.batch.part(workers, tasks)
    smaller = scenario.replace(workers=scenario.workers.iloc[workers], tasks=scenario.tasks.iloc[tasks])
    np.testing.assert_equal((part.reach, part.rules), (smaller.batch.reach, smaller.batch.rules))
    played = casc.solve(smaller, "gt")
    assert potential(part, played.position.task_of) == pytest.approx(played.score)


def test_tasks_that_differ_in_any_rule_are_not_interchangeable():
    batch = on_one_spot(12, 3, 5, 9).batch
    assert batch.twins.tolist() == [0, 0, 0]
    for name in ("min_team", "capacity"):
        rules = batch.rules._replace(**{name: getattr(batch.rules, name) + np.array([0, 1, 0])})
        assert type(batch)(
            batch.reach, rules, batch.quality, batch.worker_present, batch.task_open
        ).twins.tolist() == [0, 1, 0]
