"""What the map, its legend and the chart show, and the one bound that the views share."""

import re
import threading

import numpy as np
import pytest

import casc_widgets as casc
from casc_widgets.core.explaining.projection import Projection
from casc_widgets.widgets.parts.drawing.street_map import tiles_in_view
from casc_widgets.widgets.session import optimum
from tests.widgets.test_explore_views import markup


def keys(view):
    return [words for words, _ in view._canvas.legend_keys]


def written(view, kind):
    return re.findall(rf'class="casc-note-{kind}"[^>]*>([^<]*)<', view._canvas._picture.frame["notes"])


def shown_in_a_browser(state):
    view = casc.PotentialView(state)
    view._chart.surface._reporter.size = [400.0, 300.0]
    return view


def test_the_legend_lists_only_what_is_drawn():
    view = casc.MapView(casc.solve(casc.load("wedding"), "rand"))
    view._wanting.value = False
    assert keys(view) == ["workers, by circle of friends", "task: seats and worth", "working area"]
    view.state.selection = ("worker", "w1")
    assert {"in reach", "best partner"} < set(keys(view))


def test_without_circles_the_legend_says_that_colour_is_utility():
    view = casc.MapView(casc.generate(60, 10, radius=0.5, speed=1, quality="uniform"))
    assert "by utility (no clear circles of friends)" in keys(view)[0]


def test_rings_state_the_worths_and_a_move_states_its_gains():
    view = casc.MapView()
    state = view.state
    for step in range(1, len(state.result.trace) + 1):
        state.step = step
        teams = state.result.trace.assignment_at(step).groupby("task")["worker"].agg(list)
        worths = sorted(state.scenario.worth(team) for team in teams)
        assert sorted(map(float, written(view, "worth"))) == pytest.approx(worths, abs=0.051)
        gains = [float(words.replace("−", "-")) for words in written(view, "gain") + written(view, "loss")]
        assert sum(gains) == pytest.approx(np.diff(state.result.trace.potential)[step - 1], abs=0.011)


@pytest.mark.parametrize("size", [(374, 374), (630, 470)])
def test_no_name_or_gain_lies_on_a_worker_or_on_other_words(size):
    view = casc.MapView("opening")
    view._canvas._surface._reporter.size = list(map(float, size))
    for step in range(len(view.state.result.trace) + 1):
        view.state.step = step
        scene = view._canvas._scene
        labels = re.findall(
            r'note-(?:name|named|gain|loss)" x="(\S+)" y="(\S+)" font-size="(\S+)">([^<]*)',
            view._canvas._picture.frame["notes"],
        )
        assert len(labels) >= 14
        centres = np.array([(x, y) for x, y, _, _ in labels], float)
        halves = np.array(
            [(0.3 * len(words) * float(font), 0.36 * float(font)) for *_, font, words in labels]
        )
        assert not (np.abs(centres[:, None] - scene.pixels["worker"]) < halves[:, None]).all(axis=2).any()
        touching = (np.abs(centres[:, None] - centres) < halves[:, None] + halves).all(axis=2)
        assert touching.sum() == len(labels)


def test_a_draw_between_a_new_size_and_its_report_does_not_misplace_the_rings():
    views = [casc.MapView("opening") for _ in range(2)]
    for view, interrupted in zip(views, (True, False), strict=True):
        view._canvas._surface.size = (350.0, 350.0)
        if interrupted:
            view.state.step = 1
        view._canvas._rescale()
    np.testing.assert_array_equal(*(view._canvas._scene.pixels["task"] for view in views))


def test_names_on_the_map_stay_text():
    wedding = casc.load("wedding")
    view = casc.MapView(wedding.replace(workers=wedding.workers.assign(name="<q>")))
    assert "&lt;q&gt;" in written(view, "name")


def test_zooming_in_on_a_crowd_brings_lines_and_worths():
    view = casc.MapView(casc.solve(casc.load("paper"), "tpg"))
    assert not view._canvas.detail.lines and not written(view, "worth")
    view._canvas.zoom(4)
    assert view._canvas.detail.lines and written(view, "worth")


def test_the_whole_run_is_on_the_chart_at_every_step():
    view = casc.PotentialView(casc.State("opening", start="tpg"))
    potential = view.state.result.trace.potential
    scale = view._chart._scales["y"]
    for step in range(len(potential)):
        view.state.step = step
        assert scale.min < potential.min() and potential.max() < scale.max
        assert view._chart._layers["cursor"].mark.y[0] == pytest.approx(potential[step])


def test_the_optimum_is_found_unasked_and_every_view_gives_it():
    state = casc.State()
    result = state.result
    busy = []
    state.observe(busy.append, "busy")
    best = casc.solve(state.scenario, "exact").score
    view = shown_in_a_browser(state)
    assert state.optimum.wait(120) and not state.error
    assert f"<b>{best:.2f}</b>best possible" in markup(view)
    assert state.result is result and not busy
    compare = casc.CompareView(state, solvers=["tpg"], starts=2)
    assert compare.wait(60)
    assert compare.table["upper_bound"][0] == pytest.approx(best)
    assert f"UPPER, is {casc.upper_bound(state.scenario, 'paper'):.2f}" in markup(compare)
    assert state.optimum.bounded(result).upper_bound == pytest.approx(best)


def test_a_slider_ends_the_search_and_its_findings_are_not_used_for_the_new_scenario(monkeypatch):
    started = threading.Event()

    def slow_at_first(scenario, solver, *, cancel, **settings):
        if started.is_set():
            return casc.solve(scenario, solver, cancel=cancel, **settings)
        started.set()
        assert cancel.wait(60)
        return casc.solve(scenario, solver)

    monkeypatch.setattr(optimum, "solve", slow_at_first)
    state = casc.State()
    shown_in_a_browser(state)
    assert started.wait(60)
    state.adjust({"workers": 30})
    assert state.wait(60) and state.optimum.wait(120) and not state.error
    assert state.optimum.known.bound == pytest.approx(casc.solve(state.scenario, "exact").score)


def test_a_step_holds_the_search_of_a_large_scenario_but_not_its_end(monkeypatch):
    asking, answered = threading.Event(), threading.Event()

    def ask_after_a_step(scenario, solver, *, cancel, start, **settings):
        state.step = 1
        asking.set()
        assert cancel.is_set()
        answered.set()
        return start

    monkeypatch.setattr(optimum, "solve", ask_after_a_step)
    monkeypatch.setattr(optimum, "_PAUSE_SECONDS", 0)
    monkeypatch.setattr(optimum, "_GIVE_WAY_SECONDS", 600)
    state = casc.State(casc.generate(200, 20, radius=0.3, speed=0.3))
    view = shown_in_a_browser(state)
    assert asking.wait(60) and not answered.wait(0.05)
    view.close()
    assert answered.wait(60)


def test_a_tile_lies_where_its_corner_is():
    """Berlin's tile 13/4400/2686 has its north-west corner at 52.53627° N, 13.35938° E."""
    projection = Projection((13.38, 52.52))
    tiles = tiles_in_view("{z}/{x}/{y}", projection, np.zeros(2), 0.012, np.array([600, 600]))
    matrix = next(tile["matrix"] for tile in tiles if tile["address"] == "13/4400/2686")
    corner = projection.forward(np.array([13.35938, 52.53627])) / 0.012 * (1, -1)
    assert matrix[4:] == pytest.approx(corner, abs=0.5)


def test_a_bad_tile_address_is_named(monkeypatch):
    monkeypatch.setenv("CASC_TILE_URL", "http://127.0.0.1/{z}/{x}.png")
    view = casc.MapView("city")
    view._canvas._street_button.click()
    assert "CASC_TILE_URL must" in markup(view) and view._canvas._streets is None
