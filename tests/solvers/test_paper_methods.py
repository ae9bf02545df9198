"""TPG, GT and its variants, the baselines and the paper's bounds, against the definitions."""

from itertools import combinations, permutations

import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.core import bonds
from casc_widgets.core.teams import nobody_assigned
from casc_widgets.solvers.paper.baselines import assign_by_maximum_flow
from tests.oracle import Case, as_dict, team

PAPER = ("rand", "mflow", "tpg", "gt", "gt-lub", "gt-tsi", "gt-all")


@pytest.mark.parametrize("seed", range(45))
@pytest.mark.slow
def test_scores_are_feasible_and_below_the_optimum_which_is_below_upper(seed):
    case = Case(seed)
    optimum, upper = case.optimum(), casc.upper_bound(case.scenario, "paper")
    assert upper == pytest.approx(case.upper())
    assert optimum <= upper + 1e-9
    for solver in PAPER:
        result = casc.solve(case.scenario, solver, seed=seed)
        task_of = as_dict(result.assignment)
        assert case.is_feasible(task_of)
        assert result.score == pytest.approx(case.score(task_of))
        assert result.score <= optimum + 1e-9
        assert result.max_regret == pytest.approx(case.regret(task_of), abs=1e-9)
    assert casc.solve(case.scenario, "gt").score >= casc.anarchy_bound(case.scenario) * optimum - 1e-9


@pytest.mark.parametrize("seed", range(18))
def test_each_move_is_a_best_response_that_raises_the_potential_by_its_gain(seed):
    case = Case(seed, workers=24, tasks=6)
    result = casc.solve(case.scenario, "gt", start="random", seed=seed)
    moves = result.trace.to_frame().query("kind == 'best_response'")
    assert len(moves)
    for move in moves.itertuples():
        before, after = (as_dict(result.trace.assignment_at(move.step + lag)) for lag in (-1, 0))
        assert move.utility_before == pytest.approx(
            case.utility(before, move.worker, before.get(move.worker))
        )
        assert move.utility_after == pytest.approx(case.best_utility(before, move.worker))
        assert case.score(after) - case.score(before) == pytest.approx(
            move.utility_after - move.utility_before
        )
        assert move.potential == pytest.approx(case.score(after))
    assert case.regret(as_dict(result.assignment)) <= 1e-9
    assert result.is_nash


@pytest.mark.parametrize("seed", range(24))
def test_lub_makes_the_same_moves_with_fewer_evaluations(seed):
    scenario = (
        Case(seed, workers=60, tasks=15).scenario
        if seed % 2
        else casc.generate(400, 150, capacity=(3, 5), seed=seed)
    )
    settings = {
        "seed": seed,
        "start": ("random", "mflow")[seed % 4 // 2],
        "order": ("fixed", "shuffled")[seed % 8 // 4],
    }
    plain, lazy = (casc.solve(scenario, solver, **settings) for solver in ("gt", "gt-lub"))
    pd.testing.assert_frame_equal(plain.trace.to_frame(), lazy.trace.to_frame(), check_exact=True)
    assert 0 == plain.summary()["evaluations_saved"] < lazy.summary()["evaluations_saved"]


def test_tsi_stops_at_the_first_round_that_gains_too_little():
    scenario = casc.generate(300, 100)
    whole, cut = (casc.solve(scenario, solver, start="random", epsilon=0.1) for solver in ("gt", "gt-tsi"))
    rounds = whole.trace.rounds
    assert len(cut.trace.rounds) == rounds["round"][rounds["gain"] < 0.1 * rounds["potential"]].min()
    assert (cut.stopped, cut.is_nash) == ("threshold", False)
    assert casc.solve(scenario, "gt-all", start="random", epsilon=0.1).score == cut.score
    assert casc.solve(scenario, "gt-tsi", start="random", epsilon=0).score == whole.score


def naive_proposal(case, free):
    def bond(a, b):
        return case.q[a, b] + case.q[b, a]

    chosen = list(max(combinations(free, 2), key=lambda pair: bond(*pair)))
    while len(chosen) < case.min_team:
        chosen.append(
            max((w for w in free if w not in chosen), key=lambda w: sum(bond(w, m) for m in chosen))
        )
    return frozenset(chosen)


def naive_tpg(case):
    task_of = {}
    while True:
        free = {
            t: [w for w in case.candidates(t) if w not in task_of]
            for t in case.tasks
            if t not in task_of.values()
        }
        offers = {
            t: naive_proposal(case, free[t])
            for t in free
            if min(len(free[t]), case.capacity[t]) >= case.min_team
        }
        if not offers:
            break
        best = max(offers, key=lambda t: (round(case.worth(offers[t], t), 12), len(free[t])))
        task_of |= dict.fromkeys(offers[best], best)
    while True:
        roomy = [t for t in case.tasks if 0 < len(team(task_of, t)) < case.capacity[t]]
        gains = [
            (case.utility(task_of, w, t), w, t) for t in roomy for w in case.candidates(t) if w not in task_of
        ]
        if not gains or max(gains)[0] <= 1e-9:
            return task_of
        task_of[max(gains)[1]] = max(gains)[2]


@pytest.mark.parametrize("tabulated", [0, 100])
@pytest.mark.parametrize("seed", range(8))
def test_tpg_matches_the_pseudo_code_when_no_qualities_tie(seed, tabulated, monkeypatch):
    monkeypatch.setattr(bonds, "TABULATED_WORKERS", tabulated)
    monkeypatch.setattr(bonds, "TABULATED_COSTLY_WORKERS", tabulated)
    case = Case(seed, workers=36, tasks=9)
    drawn = casc.generate(36, 0, quality="uniform", seed=seed).cooperation["quality"].to_numpy()
    case.q = {
        pair: 0.9 * drawn[k % len(drawn)] + 1e-5 * k**0.5
        for k, pair in enumerate(permutations(case.workers, 2))
    }
    table = pd.DataFrame(
        [(*pair, q) for pair, q in case.q.items()], columns=["worker_a", "worker_b", "quality"]
    )
    assert as_dict(casc.solve(case.scenario.replace(cooperation=table), "tpg").assignment) == naive_tpg(case)


@pytest.mark.parametrize("seed", range(15))
def test_the_flow_is_maximal_by_the_min_cut_theorem(seed):
    case = Case(seed, workers=16, tasks=5)
    cuts = (
        sum(case.capacity[t] for t in cut) + len({w for w, t in case.valid if t not in cut})
        for size in range(6)
        for cut in combinations(case.tasks, size)
    )
    task_of = nobody_assigned(case.scenario.batch)
    assign_by_maximum_flow(case.scenario.batch, task_of)
    assert (task_of >= 0).sum() == min(cuts)


def test_the_anarchy_bound_on_example_1():
    """Two teams of two, whose worst partners give q̌, over UPPER."""
    wedding = casc.load("wedding")
    worst = min(wedding.quality(a, b) for a, b in permutations(wedding.workers["id"], 2))
    assert casc.anarchy_bound(wedding) == pytest.approx(2 * 2 * worst / casc.upper_bound(wedding, "paper"))
