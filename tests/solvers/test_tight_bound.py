"""A false bound is the worst bug there can be, so these compare with brute force, also when stopped early."""

import _thread
import itertools
import threading

import numpy as np
import psutil
import pytest

import casc_widgets as casc
from casc_widgets.core.scores import potential
from casc_widgets.core.teams import nobody_assigned
from casc_widgets.solvers.linear import highs, milp
from casc_widgets.solvers.packing.team_list import Prices, joined, teams_of
from casc_widgets.solvers.packing.team_search import TeamSearch, teams_within
from casc_widgets.solvers.proofs import proving, tight_bound, worker_bound
from casc_widgets.solvers.proofs.packing_model import packing_model, targets_of
from casc_widgets.solvers.runs.watch import Watch
from tests.oracle import Case, Countdown
from tests.rules_oracle import RuleCase


def surpluses(case, task, price):
    cost = dict(zip(case.workers, price, strict=True))
    return {frozenset(team): case.worth(team, task) - sum(cost[w] for w in team) for team in case.teams(task)}


@pytest.mark.parametrize("seed", range(60))
def test_the_search_of_a_task_is_exact_and_bounds_what_it_skips(seed):
    case = Case(seed, workers=11, tasks=2, extra_seats=4)
    batch, random = case.scenario.batch, np.random.default_rng(seed)
    price = random.uniform(0, random.choice([0.0, 0.5, 1.0]), 11)
    for row, task in enumerate(case.tasks):
        truth = surpluses(case, task, price)
        highest = max([0.0, *truth.values()])
        for effort, room in itertools.product((0, 15, 60, 250, 10**9), (1, 3000)):
            bound = TeamSearch(batch, price, room, 8).highest_surplus(row, effort)
            assert bound >= highest - 1e-12
            assert effort < 10**9 or bound == pytest.approx(highest)

            floor = highest - 0.31
            search = TeamSearch(batch, price, room, 8)
            missed = search.list_teams(row, floor, effort)
            listed = {
                frozenset(case.workers[w] for w in members if w >= 0) for members in search.teams.members
            }
            assert all(value <= missed + 1e-12 for team, value in truth.items() if team not in listed)
            assert effort < 10**9 or room == 1 or missed == floor


@pytest.mark.parametrize("seed", range(36))
def test_the_bound_is_true_whenever_it_is_stopped(seed, monkeypatch):
    case = Case(seed)
    optimum, upper, batch = case.optimum(), case.upper(), case.scenario.batch
    if seed % 4 == 3:
        monkeypatch.setattr(tight_bound, "_EFFORT", 20)
    for checks in (0, 14, 16, 19, 25, 45, 70):
        reported = []
        watch = Watch(cancel=Countdown(checks), progress=reported.append)
        bound = tight_bound.tight_bound(batch, nobody_assigned(batch), watch).bound
        for value in (bound, *(report.bound for report in reported)):
            assert optimum - 1e-9 <= value <= upper + 1e-9
    assert (
        optimum - 1e-9
        <= casc.solve(case.scenario, "gt", bound="tight", time_limit=0).upper_bound
        <= upper + 1e-9
    )


@pytest.mark.parametrize("seed", range(30))
def test_closing_the_gap_from_a_poor_answer_and_poor_prices(seed, monkeypatch):
    case = Case(seed, workers=9, tasks=3)
    optimum, batch = case.optimum(), case.scenario.batch
    poor = casc.solve(case.scenario, "rand").position.task_of
    cancel, reports = threading.Event(), itertools.count()
    watch = Watch(cancel=cancel, progress=lambda _: next(reports) and cancel.set())  # UPPER, then one round
    proof = tight_bound.tight_bound(batch, poor, watch)
    for checks in (1, 4, 6, 9):
        assert proving.close_gap(batch, poor, proof, Watch(cancel=Countdown(checks)))[1] >= optimum - 1e-7
    better, bound = proving.close_gap(batch, poor, proof, Watch())
    assert potential(batch, better) == pytest.approx(optimum)
    assert bound == pytest.approx(optimum, abs=1e-6)
    assert proving.close_gap(batch, poor, proof, Watch(), most_teams=6)[1] >= optimum - 1e-7


@pytest.mark.parametrize("seed", range(3))
def test_the_prices_reach_the_linear_programme_over_all_teams(seed):
    from scipy.optimize import linprog

    case = Case(seed, workers=18, tasks=5, min_team=3, extra_seats=1)
    columns = [(task, team) for task in case.tasks for team in case.teams(task)]
    uses = [[name == task or name in team for task, team in columns] for name in case.workers + case.tasks]
    relaxed = -linprog([-case.worth(team, task) for task, team in columns], uses, np.ones(len(uses))).fun
    batch = case.scenario.batch
    bound = tight_bound.tight_bound(batch, casc.solve(case.scenario, "gt").position.task_of, Watch()).bound
    assert relaxed - 1e-7 <= bound <= relaxed * 1.003


@pytest.mark.parametrize("seed", range(40))
def test_the_prices_of_workers_alone_cover_every_team(seed):
    case = Case(seed, workers=11, tasks=3, min_team=2 + seed % 4, extra_seats=3)
    random = np.random.default_rng(seed)
    price = random.choice([0.0, 0.25, 0.5], 11) if seed % 2 else random.uniform(0, 0.7, 11)
    covering, found = worker_bound.WorkerSearch(case.scenario.batch).covering_prices(price)
    assert all(value <= 1e-12 for task in case.tasks for value in surpluses(case, task, covering).values())
    highest = dict.fromkeys(case.workers, 0.0)
    for task in case.tasks:
        for team, value in surpluses(case, task, price).items():
            highest |= {w: max(highest[w], value) for w in team if len(team) == case.min_team}
    used = covering > 0
    assert covering[used] == pytest.approx((price + np.array([*highest.values()]) / case.min_team)[used])
    for members, worth, task in zip(*found, strict=True):
        team = {case.workers[w]: case.tasks[task] for w in members if w >= 0}
        assert case.is_feasible(team) and case.score(team) == pytest.approx(worth)


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_for_a_crowd_is_true_whenever_it_is_stopped(seed, monkeypatch):
    monkeypatch.setattr(tight_bound, "CROWDED_FROM", 0)
    monkeypatch.setattr(tight_bound, "MOST_CANDIDATES", 0)  # so that no other bound follows
    case = Case(seed, workers=9, tasks=6)
    batch = case.scenario.batch
    for checks in (16, 30, 45, 10**6):
        proof = tight_bound.tight_bound(batch, nobody_assigned(batch), Watch(cancel=Countdown(checks)))
        assert proof.bound >= case.optimum() - 1e-9
    assert proof.prices is not None
    monkeypatch.setattr(worker_bound, "_MOST_WORK_PER_PAIR", 0)
    assert tight_bound.tight_bound(batch, nobody_assigned(batch), Watch()).prices is None


def test_cuts_lower_the_bound_and_never_pass_the_optimum():
    lowered = 0
    for seed in range(40):
        if seed % 2:
            case = RuleCase(seed, workers=8, tasks=4, largest=3)
            plan = min(case.plans(), key=case.rank)
            optimum = case.standing(plan)[2]
        else:
            case = Case(seed, workers=9, tasks=6, min_team=2, extra_seats=0)
            plan, optimum = {}, case.optimum()
        batch = case.scenario.batch.weighted(0, 0)
        task_of = casc.evaluate(case.scenario, plan).position.task_of
        free = Prices(np.zeros(batch.worker_count), np.zeros(batch.task_count))
        teams, _ = teams_within(batch, free, 99.0, Watch(), room=9999, width=4, effort=10**9)
        present = teams_of(batch, task_of, 4)
        model = packing_model(batch, joined(present, teams), targets_of(batch, task_of))
        bounds = [bound for _, bound in proving._with_cuts(model, len(present.worth), optimum - 0.3, Watch())]
        assert min(bounds) >= optimum - 1e-9
        lowered += bounds[-1] < bounds[0] - 1e-3
    assert lowered >= 5


@pytest.fixture
def open_gap(monkeypatch):
    """A case, a poor answer and its prices. Every MILP runs in a process of its own."""
    monkeypatch.setattr(milp, "OWN_PROCESS_FROM", 0)
    monkeypatch.setattr(proving, "_CUT_ROUNDS", 0)
    case = Case(3, workers=10, tasks=4)
    poor = casc.solve(case.scenario, "rand").position.task_of
    return case, poor, tight_bound.tight_bound(case.scenario.batch, poor, Watch())


def test_a_milp_in_its_own_process_proves_the_optimum(open_gap):
    case, poor, proof = open_gap
    better, bound = proving.close_gap(case.scenario.batch, poor, proof, Watch())
    assert potential(case.scenario.batch, poor) < bound == pytest.approx(case.optimum())
    assert potential(case.scenario.batch, better) == pytest.approx(bound)


def test_a_milp_that_never_answers_is_ended_by_a_cancellation(open_gap, monkeypatch, tmp_path):
    case, poor, proof = open_gap
    (tmp_path / "stuck.py").write_text("import time; time.sleep(600)")
    monkeypatch.setattr(highs, "__file__", str(tmp_path / "stuck.py"))
    cancel, before = threading.Event(), set(psutil.Process().children())
    watch = Watch(
        cancel=cancel, progress=lambda _: set(psutil.Process().children()) - before and cancel.set()
    )
    assert proving.close_gap(case.scenario.batch, poor, proof, watch)[1] == proof.bound
    assert cancel.is_set() and set(psutil.Process().children()) <= before


def test_a_milp_that_crashes_leaves_a_true_bound_and_a_warning(open_gap, monkeypatch, tmp_path):
    case, poor, proof = open_gap
    (tmp_path / "crash.py").write_text("raise MemoryError('no room')")
    monkeypatch.setattr(highs, "__file__", str(tmp_path / "crash.py"))
    with pytest.warns(casc.CascWarning, match=r"no answer \(MemoryError: no room\)"):
        assert proving.close_gap(case.scenario.batch, poor, proof, Watch())[1] == proof.bound


def test_ctrl_c_during_a_small_milp_is_not_swallowed(open_gap, monkeypatch, ctrl_c):
    case, poor, proof = open_gap
    monkeypatch.setattr(milp, "OWN_PROCESS_FROM", 10**9)
    solve, presses = highs.solve_milp, itertools.count()

    def pressing(*arguments):
        *model, should_stop = arguments
        return solve(*model, lambda: bool(next(presses) or _thread.interrupt_main()) and should_stop())

    monkeypatch.setattr(highs, "solve_milp", pressing)
    with pytest.raises(KeyboardInterrupt):
        proving.close_gap(case.scenario.batch, poor, proof, Watch())
