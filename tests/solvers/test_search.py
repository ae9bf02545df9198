"""`best` and `exact`."""

import threading

import numpy as np
import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.core.scores import potential
from casc_widgets.solvers.packing import regions, search
from casc_widgets.solvers.packing.bond_table import bond_table
from casc_widgets.solvers.packing.differences import best_of_both
from casc_widgets.solvers.packing.swap_annealing import Swapping
from tests.oracle import Case, as_dict
from tests.rules_oracle import RuleCase


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.slow
def test_both_find_the_brute_force_optimum_and_exact_proves_it(seed):
    case = Case(seed, workers=10, tasks=4)
    optimum = case.optimum()
    for solver in ("best", "exact"):
        result = casc.solve(case.scenario, solver, start=("tpg", "random")[seed % 2])
        task_of = as_dict(result.assignment)
        assert case.is_feasible(task_of)
        assert case.score(task_of) == pytest.approx(optimum)
        assert case.regret(task_of) <= 1e-9
    assert result.optimal
    assert result.upper_bound == pytest.approx(optimum, abs=1e-6)


@pytest.mark.parametrize(("min_team", "extra_seats"), [(2, 1), (3, 7), (6, 4), (13, 2)])
@pytest.mark.slow
def test_best_ends_in_an_equilibrium_above_gt_at_any_team_size(min_team, extra_seats):
    case = Case(min_team * 3, workers=110, tasks=14, min_team=min_team, extra_seats=extra_seats)
    result = casc.solve(case.scenario, "best")
    task_of = as_dict(result.assignment)
    assert case.is_feasible(task_of)
    assert case.score(task_of) > casc.solve(case.scenario, "gt").score
    assert result.is_nash


@pytest.mark.parametrize(
    ("seed", "quality", "optimum"), [(2, "communities", 30.137667), (18, "uniform", 40.902667)]
)
def test_best_finds_optima_whose_teams_no_greedy_growth_would_form(seed, quality, optimum):
    shape = {"capacity": (3, 4), "radius": (0.2, 0.3), "remaining_time": 9}
    scenario = casc.generate(60, 20, **shape, quality=quality, seed=seed)
    assert casc.solve(scenario, "best").score == pytest.approx(optimum)  # as `exact` proves


@pytest.mark.parametrize("seed", range(12))
def test_swaps_keep_every_rule_and_know_what_they_gain(seed):
    case = RuleCase(seed, workers=30, tasks=4, largest=9)
    batch = case.scenario.batch
    start = casc.solve(case.scenario, "gt", start="random").position.task_of
    swapping = Swapping(batch, bond_table(batch).astype(np.float32), start, np.random.default_rng(seed))
    for temperature in (1.0, 0.1, 0.0):
        swapping.anneal(temperature, 300)
    found = swapping.best
    assert case.is_feasible({case.workers[w]: case.tasks[t] for w, t in enumerate(found) if t >= 0})
    assert sorted(found) == sorted(start)
    assert potential(batch, found) - potential(batch, start) == pytest.approx(
        swapping._tables.gains[1], abs=1e-4
    )


@pytest.mark.slow
def test_best_finds_large_teams_that_were_planted():
    random = np.random.default_rng(0)
    circle = random.permutation(np.arange(72) // 12)
    a, b = np.triu_indices(72, 1)
    quality = random.uniform(0, 0.7, len(a)) + 0.2 * (circle[a] == circle[b])
    ids = np.array([f"p{n}" for n in range(72)])
    scenario = casc.Scenario(
        pd.DataFrame({"id": ids, "x": 0.0, "y": 0.0, "speed": 1.0, "radius": 1.0}),
        pd.DataFrame({"id": list("abcdef"), "x": 0.0, "y": 0.0, "deadline": 1.0, "capacity": 12}),
        pd.DataFrame({"worker_a": ids[a], "worker_b": ids[b], "quality": quality}),
        min_team=12,
    )
    planted = 2 * quality[circle[a] == circle[b]].sum() / 11
    assert casc.solve(scenario, "best").score >= planted - 1e-9 > casc.solve(scenario, "gt").score


def test_a_seed_repeats_exactly_on_two_threads():
    scenario = casc.generate(150, 50, radius=0.25)
    first, again = (casc.solve(scenario, "best", seed=4) for _ in range(2))
    assert first.trace.to_frame().equals(again.trace.to_frame())


def test_improving_keeps_the_history_and_every_team_move_raises_the_potential():
    case = Case(3, workers=40, tasks=12, min_team=3)
    played = casc.solve(case.scenario, "gt", start="random")
    trace = casc.solve(case.scenario, "best", start=played).trace
    assert trace.until(len(played.trace)).to_frame().equals(played.trace.to_frame())
    team_moves = trace.to_frame().query("kind == 'team_move'")["step"].unique()
    assert len(team_moves) > 1
    for step in team_moves:
        assert trace.potential[step] == pytest.approx(case.score(as_dict(trace.assignment_at(step))))
        assert trace.potential[step] > trace.potential[step - 1]


@pytest.mark.parametrize("solver", ["best", "exact"])
def test_stopping_at_once_still_gives_gts_equilibrium_or_better(solver):
    scenario, cancel = casc.generate(400, 150), threading.Event()
    cancelled = casc.solve(scenario, solver, start="random", cancel=cancel, progress=lambda _: cancel.set())
    timed_out = casc.solve(scenario, solver, start="random", time_limit=0)
    assert (cancelled.stopped, timed_out.stopped) == ("cancelled", "time limit")
    for result in (cancelled, timed_out):
        assert result.is_nash
        assert not result.optimal
        assert result.score >= casc.solve(scenario, "gt").score - 1e-9
        assert solver == "best" or result.score < result.upper_bound <= casc.upper_bound(scenario, "paper")


def test_a_large_scenario_is_improved_region_by_region(monkeypatch):
    monkeypatch.setattr(search, "WHOLE_UP_TO", 100)
    monkeypatch.setattr(regions, "REGION_WORKERS", 200)
    scenario = casc.generate(500, 200)
    result = casc.solve(scenario, "best")
    assert casc.evaluate(scenario, result.assignment).score == pytest.approx(result.trace.potential[-1])
    assert result.score > casc.solve(scenario, "gt").score * 1.01
    assert result.is_nash


def test_merging_two_assignments_beats_both():
    scenario = casc.generate(300, 150, radius=0.06)
    one, other = (casc.solve(scenario, "gt", start="random", seed=seed) for seed in (1, 2))
    merged = best_of_both(scenario.batch, one.position.task_of, other.position.task_of)
    assert np.all((merged == one.position.task_of) | (merged == other.position.task_of))
    assert potential(scenario.batch, merged) > max(one.score, other.score)


@pytest.mark.parametrize("scale", [1e-4, 1e-8, 1e-13])
@pytest.mark.parametrize("seed", [0, 3, 9])
def test_tiny_qualities_are_solved_and_proved_like_ordinary_ones(seed, scale):
    case = Case(seed, workers=10, tasks=4)
    optimum, table = case.optimum(), case.scenario.cooperation
    tiny = case.scenario.replace(
        cooperation=table.assign(quality=table["quality"] * scale), omega=case.omega * scale
    )
    poor = casc.solve(tiny, "rand", bound="tight")
    assert poor.score / scale < optimum * 0.999 and not poor.optimal and poor.gap > 0.001
    assert case.regret(as_dict(casc.solve(tiny, "gt", start="random").assignment)) <= 1e-9
    proved = casc.solve(tiny, "exact")
    assert proved.optimal and proved.score / scale == pytest.approx(optimum)
