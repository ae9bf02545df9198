"""Explore, Compare, Day and Experiments, on scenarios with rules and with no places."""

import re

import numpy as np
import pytest

import casc_widgets as casc
from casc_widgets.widgets.dashboard import TABS
from casc_widgets.widgets.parts.drawing.canvas import MapCanvas
from casc_widgets.widgets.parts.view import WorkingView
from tests.widgets.test_explore_views import inside, markup
from tests.widgets.test_plan_view import FIRST, class_list, crews


def text(view):
    return re.sub("<[^>]+>", " ", markup(view).split("</style>")[-1])


def test_the_inspector_names_the_rule_behind_each_option():
    scenario = crews()
    workers = scenario.workers.assign(
        apart_from=[None, "di", None, None, None, None], pinned_to=["w", *[None] * 5]
    )
    scenario = scenario.replace(workers=workers, tasks=scenario.tasks.assign(capacity=3))
    view = casc.InspectorView(casc.evaluate(scenario, FIRST))
    for worker, words in (
        ("bob", "closed: kept apart from Di"),
        ("ann", "East: closed by the pin to West"),
        ("eve", "At East, adding 0.80"),  # The team is worth 1, and Di's trip costs 0.20.
        ("eve", "breaks 1 must"),
    ):
        view.state.selection = ("worker", worker)
        assert words in text(view)
        assert "inf" not in text(view)
    view.close()


def test_a_plan_with_an_unmet_must_is_not_measured_against_the_bound():
    scenario = crews().replace(travel_cost=5)  # so that to leave East empty has the higher net score
    state = casc.State(casc.evaluate(scenario, {"ann": "w", "bob": "w"}))
    view = casc.PotentialView(state)
    state.optimum.learn(casc.solve(state.scenario, "exact"), searched=True)
    assert "The run ends at −4.00 with 1 unmet must. A better plan has none" in text(view)
    assert state.optimum.bounded(state.result).upper_bound >= state.result.net_score
    state.improve()
    assert state.wait(60)
    assert "The run ends at −8.00, proved to be the best possible." in text(view)
    assert np.abs(state.moment.solved.net_scores).max() < 50
    view.close()


def test_a_what_if_that_puts_a_pin_out_of_reach_leaves_it_unmet():
    scenario = crews()
    state = casc.State(scenario.replace(workers=scenario.workers.assign(pinned_to=["e", *[None] * 5])))
    state.adjust({"radius_factor": 0.2})
    assert state.wait(60)
    assert (state.error, state.result.unmet["id"].tolist()) == ("", ["ann"])


@pytest.mark.slow
@pytest.mark.parametrize("make", [lambda: crews().replace(travel_cost=5), class_list])
def test_every_tab_takes_a_scenario_with_rules(make):
    scenario = make()
    dashboard = casc.Dashboard(scenario)
    state = dashboard.state
    assert (state.tab, state.result.solver) == ("Plan", "best")
    for tab in TABS:
        state.tab = tab
        for kind, table in (("task", scenario.tasks), ("worker", scenario.workers)):
            state.selection = (kind, table["id"][0])
        if tab in ("Day", "Experiments"):  # They open on generated data.
            view = next(part for part in inside(dashboard) if type(part).__name__ == f"{tab}View")
            (view._source if tab == "Day" else view._form.data).value = "own"
            if tab == "Experiments":
                view._run()
        assert all(view.wait(60) for view in inside(dashboard) if isinstance(view, WorkingView))
        assert state.error == "", tab
    compare = next(part for part in inside(dashboard) if isinstance(part, casc.CompareView))
    table = compare.table
    assert "tpg" not in set(table["solver"])
    assert table["error"].isna().all()
    assert f"The optimum is  {table['net_score'].max():.2f} , proven" in text(compare)
    if not scenario.has_places:
        assert "Travel" not in text(compare)
        for canvas in (part for part in inside(dashboard) if isinstance(part, MapCanvas)):
            points = np.concatenate(list(canvas.points.values()))
            assert len(np.unique(points, axis=0)) == len(points) == 10
    dashboard.close()
