"""The views without a browser: odd scenarios, users' text, and what they leave behind."""

import threading

import ipywidgets
import numpy as np
import pytest

import casc_widgets as casc
from casc_widgets.widgets.parts.drawing import canvas
from casc_widgets.widgets.parts.ui import close_all


def live():
    return ipywidgets.widgets.widget._instances


def inside(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from inside(child)


def markup(widget):
    return " ".join(part.value for part in inside(widget) if isinstance(part, ipywidgets.HTML))


def one_spot():
    scenario = casc.generate(9, 2)
    return scenario.replace(
        workers=scenario.workers.assign(x=3.0, y=3.0), tasks=scenario.tasks.assign(x=3.0, y=3.0)
    )


@pytest.fixture(scope="module")
def dashboard():
    dashboard = casc.Dashboard()
    yield dashboard
    dashboard.close()


def pages_of(dashboard):
    return next(part for part in inside(dashboard) if isinstance(part, casc.InspectorView))._pages


def look_everywhere(dashboard):
    """Every layer, page, step and kind of selection. Gives all the markup that was shown."""
    state = dashboard.state
    pages = pages_of(dashboard)
    shown = []
    next(p for p in inside(dashboard) if getattr(p, "description", "") == "Cooperation").value = True
    for page in ("rounds", "cooperation", "code", "edit", "selection"):
        pages.value = page
        shown.append(markup(dashboard))
    for step in range(min(len(state.result.trace), 3) + 1):
        state.step = step
        for kind, table in (("worker", state.scenario.workers), ("task", state.scenario.tasks)):
            for id in table["id"][:2]:
                state.selection = (kind, id)
                for page in ("edit", "selection"):
                    pages.value = page
                    shown.append(markup(dashboard))
    assert not state.error, state.error
    return " ".join(shown)


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: casc.generate(0, 4), "There are no workers"),
        (lambda: casc.generate(5, 0), "There are no tasks"),
        (lambda: casc.generate(0, 0), "There are no workers"),
        (lambda: casc.generate(8, 3, radius=0.0), "No worker can reach any task"),
        (lambda: casc.generate(8, 1, radius=2, speed=2), "Staffed by"),
        (lambda: casc.generate(8, 2, radius=2, speed=2, capacity=2), "capacity is below the smallest team"),
        (one_spot, "11 on this spot"),
    ],
)
def test_a_degenerate_scenario_gives_a_sensible_picture(dashboard, make, said):
    dashboard.state.open(make())
    assert said in look_everywhere(dashboard)
    for surface in inside(dashboard):
        for mark in getattr(surface, "marks", ()):
            assert all(
                np.isfinite([scale.min, scale.max]).all() and scale.min < scale.max
                for scale in mark.scales.values()
            )
            assert not len(mark.x) or np.isfinite([mark.x[-1], mark.y[-1]]).all()


@pytest.mark.parametrize("name", ["wedding", "festival", "stuck", "city"])
def test_names_stay_text(dashboard, name):
    scenario = casc.load(name)
    workers, tasks = (table.assign(name='<q>"') for table in (scenario.workers, scenario.tasks))
    dashboard.state.open(scenario.replace(workers=workers, tasks=tasks))
    shown = look_everywhere(dashboard)
    assert "&lt;q&gt;" in shown and "<q>" not in shown


def test_typing_in_one_box_changes_that_value_alone_and_a_bad_one_is_put_back(dashboard):
    state = dashboard.state
    city = casc.load("city")
    state.open(city)
    state.selection = ("worker", city.workers["id"][0])
    pages_of(dashboard).value = "edit"
    field = next(part for part in inside(dashboard) if "casc-edit-lat" in part._dom_classes)
    field.control.value = 12.5
    assert state.wait(30) and not state.error
    expected = city.workers.copy()
    expected.loc[0, "lat"] = 12.5
    assert state.scenario.workers.equals(expected)
    field.control.value = 91
    assert "90" in state.error and field.control.value == 12.5
    assert state.scenario.workers.equals(expected)


def test_a_worker_gets_its_partners_after_the_task_of_the_same_row():
    view = casc.InspectorView(page="edit")
    view.state.selection = ("task", "t1")
    view.state.selection = ("worker", "w1")
    field = next(part for part in inside(view) if "casc-edit-partner" in part._dom_classes)
    assert {id for _, id in field.control.options} == set(view.state.scenario.workers["id"]) - {"w1"}
    view.close()


def test_sliders_make_no_widgets_and_closing_frees_them_all():
    before = set(live())
    dashboard = casc.Dashboard()
    dashboard.state.selection = ("worker", "w1")
    count = len(live())
    for seed in range(20):
        dashboard.state.adjust({"seed": seed, "workers": 20 + 10 * seed})
        assert dashboard.state.wait(30)
    assert len(live()) == count
    dashboard.close()
    assert [type(widget).__name__ for key, widget in live().items() if key not in before] == []


def test_past_the_limit_a_sample_is_drawn_and_zooming_in_shows_all(monkeypatch):
    monkeypatch.setattr(canvas, "MAX_POINTS_DRAWN", 100)
    scenario = casc.generate(400, 10)
    drawing = canvas.MapCanvas()
    drawing.draw(scenario, np.full(400, -1))
    assert drawing._scene.drawn["worker"].sum() <= 50 and "a sample" in markup(drawing)
    drawing.zoom(5)
    assert "a sample" not in markup(drawing)
    close_all([drawing])


@pytest.mark.parametrize(
    ("part", "message", "taken"),
    [
        ("edit-deadline", {"value": 2.5}, lambda state: state.scenario.tasks["deadline"][0] == 2.5),
        ("set-capacity", {"index": 0}, lambda state: state.scenario.tasks["capacity"][0] < 4),
        ("scrubber", {"value": 3}, lambda state: state.step == 3),
        ("picker", {"index": 1}, lambda state: state.setup.source is not None),
    ],
)
def test_what_the_user_enters_during_a_redraw_is_not_lost(dashboard, part, message, taken):
    state = dashboard.state
    state.open()
    state.selection = ("task", "t1")
    pages_of(dashboard).value = "edit"
    holder = next(each for each in inside(dashboard) if f"casc-{part}" in each._dom_classes)
    kinds = (ipywidgets.FloatText, ipywidgets.SelectionSlider, ipywidgets.IntSlider, ipywidgets.Dropdown)
    control = next(each for each in inside(holder) if isinstance(each, kinds))
    browser = threading.Thread(target=control.set_state, args=(message,))
    with state.lock:
        browser.start()
        browser.join(0.2)  # by when it waits for the lock
        state.setup = state.setup.but()
        state.step = 1
    browser.join()
    assert state.wait(30) and not state.error and taken(state)
