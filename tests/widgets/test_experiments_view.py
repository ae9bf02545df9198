import pytest

import casc_widgets as casc
from casc_widgets.studies.sweeps.parameters import PARAMETERS


def run(view):
    view._start.click()
    assert view.wait(60)
    return view.rows


@pytest.fixture(scope="module")
def view():
    scenario = casc.generate(30, 10, speed=0.2, radius=0.4)
    view = casc.ExperimentsView(casc.State(scenario), solvers=["tpg"], seeds=1)
    view._form.data.value = "own"
    return view


@pytest.mark.parametrize(
    "parameter", [name for name in PARAMETERS if name not in ("distribution", "quality")]
)
def test_every_parameter_has_values_that_suit_the_users_scenario(view, parameter):
    view._form.parameter.value = parameter
    rows = run(view)
    assert view.state.error == ""
    assert rows[parameter].nunique() > 1
    assert rows["score"].max() > 0


def test_an_opened_point_has_its_rows_score_and_does_not_replace_the_data(view):
    view._form.parameter.value = "workers"
    scores = run(view)["score"].tolist()
    view._pointed_at("click", "tpg", 2)
    view.state.wait()
    assert (len(view.state.scenario.workers), view.state.result.score) == (18, scores[2])
    assert run(view)["score"].tolist() == scores


def test_a_solver_that_fails_leaves_the_finished_rows_and_says_why(own_solvers):
    casc.register_solver(
        "fussy", lambda scenario: {"w1": "nowhere"} if scenario.tasks["capacity"][0] > 4 else {}
    )
    view = casc.ExperimentsView(casc.generate(9, 3), parameter="capacity", solvers=["fussy"], run=True)
    assert view.wait(60)
    assert view.rows["capacity"].tolist() == [3, 4]
    assert "'fussy' failed at capacity 5" in view.state.error
