"""Plans with rules, against brute force."""

import itertools
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.core.scores import potential, standing
from casc_widgets.solvers.crews import musts
from casc_widgets.solvers.packing import regions, search
from casc_widgets.solvers.packing.team_search import TeamSearch
from casc_widgets.solvers.proofs import tight_bound
from casc_widgets.solvers.runs.watch import Watch
from tests.oracle import Case, Countdown, as_dict
from tests.rules_oracle import RuleCase


def figures(result):
    summary = result.summary()
    return summary["unmet"], summary["changes"], summary["net_score"]


@pytest.mark.parametrize("seed", range(40))
def test_the_game_keeps_every_rule_and_each_move_improves_the_plan(seed):
    case = RuleCase(seed)
    plans = case.plans()
    start = [plans[seed % len(plans)], "tpg", "random"][seed % 3]
    result = casc.solve(case.scenario, ("gt", "gt-lub")[seed % 2], start=start, seed=seed)
    trace = result.trace
    positions = [as_dict(trace.assignment_at(step)) for step in range(len(trace) + 1)]
    for step, position in enumerate(positions):
        assert all(case.may_sit(team, task) for task, team in case.teams_of(position).items())
        assert potential(case.scenario.batch, trace.state_at(step)) == pytest.approx(
            trace.potential[step], abs=1e-9
        )
        assert case.scenario.batch.net_score(trace.potential[step]) == pytest.approx(
            case.standing(position)[2], abs=1e-9
        )
    ranks = list(map(case.rank, positions))
    assert ranks == sorted(ranks, reverse=True)
    assert case.is_feasible(positions[-1]) and case.is_equilibrium(positions[-1]) and result.is_nash
    assert figures(result) == pytest.approx(case.standing(positions[-1]))
    if isinstance(start, str):
        assert ranks[-1][:2] == min(map(case.rank, plans))[:2] and result.fewest_proved


@pytest.mark.parametrize("seed", range(100, 124))
@pytest.mark.slow
def test_best_and_exact_find_the_best_plan_with_the_least_travel(seed):
    case = RuleCase(seed)
    plans = case.plans()
    result = casc.solve(
        case.scenario, ("best", "exact")[seed % 2], bound="tight", start=plans[seed % len(plans)]
    )
    plan = as_dict(result.assignment)
    assert case.is_feasible(plan) and case.is_equilibrium(plan)
    assert case.rank(plan) == min(map(case.rank, plans))
    assert result.optimal and result.upper_bound == pytest.approx(result.net_score, abs=1e-6)
    teams = sorted(map(sorted, case.teams_of(plan).values()))
    elsewhere = [
        other
        for other in plans
        if case.rank(other) == case.rank(plan) and sorted(map(sorted, case.teams_of(other).values())) == teams
    ]
    assert case.travel(plan) == pytest.approx(min(map(case.travel, elsewhere)))


@pytest.mark.parametrize("seed", range(40))
def test_the_search_of_a_task_keeps_the_rules_and_bounds_what_it_skips(seed):
    case = RuleCase(seed, workers=10, tasks=2, largest=7)
    random = np.random.default_rng(seed)
    must, stay = random.uniform(0, 1, 2)
    batch = case.scenario.batch.weighted(must, stay)
    price = random.uniform(0, random.choice([0.0, 0.7, 2.0]), 10)
    for row, task in enumerate(case.tasks):
        truth = {
            frozenset(team): case.net(team, task)
            + must * (len(case.must_place.intersection(team)) + (task in case.must_staff))
            + sum(stay * (case.keep.get(w) == task) - price[case.workers.index(w)] for w in team)
            for team in case.teams(task)
        }
        highest = max([0.0, *truth.values()])
        for effort, room in itertools.product((0, 15, 90, 10**9), (1, 3000)):
            bound = TeamSearch(batch, price, room, 8).highest_surplus(row, effort)
            assert bound >= highest - 1e-12
            assert effort < 10**9 or bound == pytest.approx(highest)
            search = TeamSearch(batch, price, room, 8)
            missed = search.list_teams(row, highest - 0.4, effort)
            listed = [
                frozenset(case.workers[w] for w in members if w >= 0) for members in search.teams.members
            ]
            assert [truth[team] - highest for team in listed] == pytest.approx(
                search.teams.worth - np.append(price, 0)[search.teams.members].sum(axis=1) - highest
            )
            assert all(value <= missed + 1e-12 for team, value in truth.items() if team not in listed)


@pytest.mark.parametrize("seed", range(200, 230))
def test_a_bound_holds_for_every_plan_that_is_no_worse_also_when_stopped(seed):
    case = RuleCase(seed)
    plans = case.plans()
    plan = min(plans, key=case.rank) if seed % 2 else plans[seed % len(plans)]
    highest = max(case.standing(other)[2] for other in plans if case.rank(other)[:2] <= case.rank(plan)[:2])
    given = casc.evaluate(case.scenario, plan)
    assert figures(given) == pytest.approx(case.standing(plan))
    assert min(casc.upper_bound(given, kind) for kind in ("paper", "tight")) >= highest - 1e-7
    for checks in (14, 25, 70, 120):
        reported = []
        watch = Watch(cancel=Countdown(checks), progress=reported.append)
        bound = tight_bound.tight_bound(case.scenario.batch, given.position.task_of, watch).bound
        assert min(bound, *(report.bound for report in reported)) >= highest - 1e-9


def two_tasks(**rule):
    """Both are on one spot. Ann and Bo get on, and so do Cy and Di."""
    workers = pd.DataFrame(
        {"id": ["ann", "bo", "cy", "di"], "x": 0, "y": 0, "skills": ["driver", "", "", ""]}
    )
    tasks = pd.DataFrame({"id": ["a", "b"], "x": 0, "y": 0, "deadline": 1, "capacity": 2, **rule})
    pairs = pd.DataFrame({"worker_a": ["ann", "cy"], "worker_b": ["bo", "di"], "quality": 1.0})
    with pytest.warns(casc.CascWarning, match="unlisted"):
        return casc.Scenario.from_frames(workers, tasks, pairs, min_team=2, speed=1, radius=1)


def test_tasks_that_differ_only_in_their_rules_are_not_interchangeable():
    assert two_tasks().batch.twins.tolist() == [0, 0]
    assert two_tasks(skills_needed="driver").batch.twins.tolist() == [0, 0]
    for rule in ({"min_team": [2, 1]}, {"skills_needed": ["driver", ""]}, {"must_staff": ["no", "yes"]}):
        assert two_tasks(**rule).batch.twins.tolist() == [0, 1]
    assert two_tasks().replace(keep={"cy": "b"}).batch.twins.tolist() == [0, 1]
    assert two_tasks(x=[0, 0.5]).replace(travel_cost=0.1).batch.twins.tolist() == [0, 1]
    assert casc.upper_bound(two_tasks(skills_needed=["driver:2", ""])) == pytest.approx(2)


@pytest.mark.parametrize(
    ("solver", "start"), [("rand", None), ("mflow", None), ("tpg", None), ("gt", "mflow")]
)
def test_a_method_that_cannot_keep_a_rule_names_it(solver, start):
    with pytest.raises(casc.InputError, match="cannot keep the rules skills_needed and must_staff"):
        casc.solve(two_tasks(skills_needed=["driver", ""]), solver, start=start, staff_all=True)


def test_a_given_plan_and_a_users_solver_are_checked(own_solvers):
    scenario = two_tasks(skills_needed=["driver", ""])
    scenario = scenario.replace(
        workers=scenario.workers.assign(pinned_to=["a", "", "", ""], apart_from=["", "", "di", ""])
    )
    broken = {
        r"a needs 1 with the skill driver but has 0 \(skills_needed\)": {"bo": "a", "cy": "a"},
        r"ann cannot take b \(pinned_to a\)": {"ann": "b", "bo": "b"},
        r"cy and di are both at b \(apart_from\)": {"cy": "b", "di": "b"},
    }
    for message, plan in broken.items():
        with pytest.raises(casc.InputError, match=message):
            casc.evaluate(scenario, plan)
        casc.register_solver("mine", lambda _, plan=plan: plan)
        with pytest.raises(casc.InputError, match=message):
            casc.solve(scenario, "mine")


def test_a_plan_that_could_meet_more_musts_is_not_called_optimal(own_solvers):
    scenario = two_tasks(capacity=[2, 4]).replace(place_all=True, travel_cost=0.0)
    scenario = scenario.replace(workers=scenario.workers[:3])
    casc.register_solver("mine", lambda _: {"ann": "a", "bo": "a"})
    result = casc.solve(scenario, "mine", bound="tight")
    assert (figures(result), result.gap, result.optimal) == ((1, 0, 2), 0, False)


@pytest.mark.slow
def test_best_needs_no_luck_on_the_bundled_volunteers():
    scenario = casc.load("volunteers")
    proved = casc.solve(scenario, "exact")
    assert proved.optimal and casc.solve(scenario, "best").net_score == pytest.approx(proved.net_score)


@pytest.mark.parametrize("seed", range(6))
def test_log_linear_keeps_the_rules(seed):
    case = RuleCase(seed)
    plan = as_dict(casc.solve(case.scenario, "log-linear", cooling=0.9).assignment)
    assert case.is_feasible(plan) and case.is_equilibrium(plan)


@pytest.mark.slow
def test_a_large_scenario_keeps_its_rules_region_by_region(monkeypatch):
    case = RuleCase(14, workers=60, tasks=32)
    assert len(case.scenario.plan_rules.in_use) >= 6
    monkeypatch.setattr(musts, "WHOLE_UP_TO", 100)
    monkeypatch.setattr(musts, "_REGION_WORKERS", 40)
    monkeypatch.setattr(search, "WHOLE_UP_TO", 10)
    monkeypatch.setattr(regions, "REGION_WORKERS", 40)
    played, best = (as_dict(casc.solve(case.scenario, solver).assignment) for solver in ("gt", "best"))
    assert case.is_feasible(played) and case.is_feasible(best)
    assert case.rank(best) < case.rank(played)


@pytest.mark.parametrize("seed", range(10))
def test_a_part_of_a_batch_has_the_same_rules(seed):
    case = RuleCase(seed, workers=20, tasks=6)
    batch = case.scenario.batch
    task_of = casc.solve(case.scenario, "gt").position.task_of
    tasks = np.array([1, 2, 5])
    workers = np.flatnonzero(np.isin(task_of, [-1, *tasks]))
    own = np.where(task_of[workers] < 0, -1, np.searchsorted(tasks, task_of[workers]))
    part = batch.part(workers, tasks)
    emptied = np.where(np.isin(task_of, tasks), -1, task_of)
    gain = np.subtract(standing(batch, task_of), standing(batch, emptied))
    assert np.subtract(standing(part, own), standing(part, np.full(len(own), -1))) == pytest.approx(gain)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_with_no_rules_the_teams_of_best_could_not_travel_less(seed):
    from scipy.optimize import linear_sum_assignment

    case = Case(seed, workers=45, tasks=25)
    result = casc.solve(case.scenario, "best")
    away = case.scenario.valid_pairs.set_index(["worker", "task"])["distance"].to_dict()
    cost = np.array(
        [
            [
                sum(away.get((w, t), 1e6) for w in team) + 1e6 * (len(team) > case.capacity[t])
                for t in case.tasks
            ]
            for team in result.teams["workers"]
        ]
    )
    assert result.summary()["distance"] == pytest.approx(cost[linear_sum_assignment(cost)].sum())
    assert result.is_nash and result.stopped == "finished"


@pytest.mark.parametrize(
    ("name", "earlier", "expected"),
    [
        ("small", None, (0, 0, 22.2927)),
        ("small-after", "small", (0, 0, 21.0890)),
        ("short-handed", None, (4, 0, 19.0451)),
    ],
)
@pytest.mark.slow
def test_the_reference_crews_with_an_independent_judge(shared, run_casc, tmp_path, name, earlier, expected):
    folder = shared / "crews" / name
    keep = ["--keep", shared / "crews" / f"{earlier}-plan.csv"] if earlier else []
    ours = json.loads(run_casc("solve", folder, *keep, "--json", "--out", tmp_path / "plan.csv").out)
    judge = [sys.executable, "-B", shared / "check_plan.py", folder, tmp_path / "plan.csv", *keep]
    theirs = json.loads(subprocess.run(judge, capture_output=True, check=True).stdout)
    for verdict in (ours, theirs):
        assert (verdict["unmet"], verdict["changes"], verdict["net_score"]) == pytest.approx(
            expected, abs=1e-4
        )
