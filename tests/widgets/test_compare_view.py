import threading

import numpy as np
import pytest

import casc_widgets as casc
from casc_widgets.solvers.registry import SOLVERS
from casc_widgets.widgets.compare.differences import differences
from casc_widgets.widgets.compare.histogram import bins

pytestmark = pytest.mark.usefixtures("own_solvers")


def small(workers=18):
    return casc.generate(workers, 5, radius=0.6, speed=0.5, quality="uniform", seed=2)


def finished(subject, **options):
    view = casc.CompareView(subject, **{"starts": 8, **options})
    assert view.wait(120) and not view.state.error
    return view


def counting_solver():
    calls = []
    casc.register_solver("counted", lambda scenario: calls.append(len(scenario.workers)) or {})
    return calls


def test_the_table_agrees_with_solving_each_alone():
    view = finished(small())
    table = view.table.set_index("solver")
    assert table.index.tolist() == list(SOLVERS)
    for name in ("rand", "mflow", "tpg", "gt"):
        alone = casc.solve(small(), name)
        assert table.loc[name, ["score", "is_nash"]].tolist() == [alone.score, alone.is_nash]
        assert table.loc[name, "distance"] == pytest.approx(alone.assignment["distance"].sum())
    assert (table["score"] <= table["upper_bound"] + 1e-6).all()
    ends = [casc.solve(small(), "gt", start="random", seed=seed).score for seed in range(8)]
    assert f"between {min(ends):.2f} and {max(ends):.2f}" in view._histogram._verdict.value
    assert view._histogram._bars.y.sum() == 2 * len(ends)  # two corners at the top of each bar


def test_a_solver_that_fails_is_shown_as_such_and_stops_nothing():
    casc.register_solver("<b>x</b>", lambda scenario: 1 / 0)
    casc.register_solver("crowd", lambda scenario: dict.fromkeys(scenario.workers["id"], "t1"))
    casc.register_solver("quits", lambda scenario: __import__("sys").exit(3))
    view = finished(small(), solvers=["<b>x</b>", "crowd", "quits", "tpg"])
    errors = view.table["error"].tolist()
    assert errors[0] == "ZeroDivisionError: division by zero" and "not feasible" in errors[1]
    assert errors[2] == "SystemExit: 3" and view.table["score"].notna().tolist() == [
        False,
        False,
        False,
        True,
    ]
    assert "&lt;b&gt;x&lt;/b&gt;" in view._scores.value and view._scores.value.count("Failed") == 3


def test_cancel_walks_away_from_a_solver_that_hangs_and_keeps_the_rest():
    entered = threading.Event()
    released = threading.Event()
    casc.register_solver("hangs", lambda scenario: entered.set() or (released.wait(120) and {}))
    view = casc.CompareView(small(), solvers=["tpg", "hangs", "gt"])
    assert entered.wait(120)
    view._runner.cancel()
    assert view.wait(60)
    released.set()
    assert view.table["solver"].tolist() == ["tpg"]
    assert view._scores.value.count("not run") == 2


def test_it_follows_the_state_but_repeats_nothing_and_rests_while_hidden():
    calls = counting_solver()
    state = casc.State(small())
    state.tab = "Compare"
    view = finished(state, solvers=["tpg", "counted"])
    view._starts.value = 50
    state.adjust(solver="tpg")
    assert state.wait(60) and view.wait(60)
    assert calls == [18] and len(view._comparison.equilibria) == 50
    state.tab = "Explore"
    state.open(small(12))
    state.open(small(15))
    assert view.wait(60) and calls == [18]
    state.tab = "Compare"
    assert view.wait(60) and calls == [18, 15] and not state.error
    assert view.table["score"][0] == casc.solve(small(15), "tpg").score


def test_exactly_the_differing_assignments_are_marked():
    view = finished(small(), solvers=["rand", "tpg"])
    left, right = view._maps._sides
    left.picker.value = "rand"
    right.picker.value = "tpg"
    results = [casc.solve(small(), name) for name in ("rand", "tpg")]
    pairs = [set(map(tuple, result.assignment[["worker", "task"]].to_numpy())) for result in results]
    ids = small().workers["id"]
    for side, mine, theirs in ((left, *pairs), (right, *pairs[::-1])):
        assert set(ids[side.canvas._emphasis.differing]) == {who for who, _ in mine - theirs}
    moved = {worker for worker, _ in pairs[0] ^ pairs[1]}
    assert f"placed differently: {len(moved)} of 18" in view._maps._summary.value
    assert "same assignment" in differences(results[0], results[0], ["a", "b"])


@pytest.mark.parametrize(("workers", "tasks"), [(0, 0), (5, 0), (0, 3), (2, 1)])
def test_a_scenario_with_no_team_compares_at_zero(workers, tasks):
    view = finished(casc.generate(workers, tasks))
    assert view.table["score"].tolist() == [0] * len(SOLVERS)
    assert "every start ends at 0" in view._histogram._verdict.value


def test_equal_scores_make_one_visible_bar():
    edges, counts = bins(np.full(9, 2.0), 0.5)
    assert (edges.tolist(), counts.tolist()) == ([1.75, 2.25], [9])


@pytest.mark.parametrize(
    "options", [{"solvers": ["nope"]}, {"solvers": []}, {"starts": -1}, {"time_limit": "5"}]
)
def test_bad_arguments_are_refused(options):
    with pytest.raises(casc.InputError):
        casc.CompareView(small(), **options)
