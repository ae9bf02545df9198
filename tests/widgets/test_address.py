"""The address of the app's page. What it opens is checked against plain `generate` and `solve`."""

import json
from urllib.parse import parse_qs, urlencode

import pytest

import casc_widgets as casc
from casc_widgets.core.edits import Remove
from casc_widgets.widgets.app.address import read_address
from casc_widgets.widgets.app.page import STORY_SEEN, open_page
from casc_widgets.widgets.session.run_setup import OPENING


@pytest.fixture
def visit():
    pages = []

    def visit(query="", served=None, cookie=""):
        environment = {"QUERY_STRING": query, "CASC_SCENARIO": json.dumps(served), "HTTP_COOKIE": cookie}
        pages.append(open_page(environment))
        assert pages[-1].state.wait(60)
        return pages[-1]

    yield visit
    for page in pages:
        page.close()


def adjust(page, parameters=None, **settings):
    page.state.adjust(parameters, **settings)
    assert page.state.wait(60)


def test_an_address_opens_the_run_that_it_names(visit):
    state = visit("workers=30&radius=0.3..0.4&quality=uniform&seed=7&solver=gt-lub&step=2&worker=w3").state
    scenario = casc.generate(
        **OPENING | {"workers": 30, "radius": (0.3, 0.4), "quality": "uniform", "seed": 7}
    )
    expected = casc.solve(scenario, "gt-lub", start="random", seed=7)
    assert state.result.trace.potential.tolist() == expected.trace.potential.tolist()
    assert (state.step, state.selection, state.notice, state.error) == (2, ("worker", "w3"), "", "")


@pytest.mark.parametrize(
    ("scenario", "parameters"),
    [
        ("generated", {"tasks": 9, "speed": (0.07, 0.3), "remaining_time": 1.25, "distribution": "skew"}),
        ("festival", {"capacity": 5, "min_team": 2, "radius_factor": 1.5, "time_factor": 0.9}),
        ("city", {"now": 9.25, "speed_factor": 2.0}),
    ],
)
def test_the_written_address_opens_the_same_view(visit, scenario, parameters):
    first = visit(f"scenario={scenario}")
    adjust(first, parameters, solver="gt-tsi", start="mflow", epsilon=0.1)
    first.state.step = 1
    first.state.selection = ("task", "t2")
    second = visit(first.address_bar.query)
    assert second.state.code().count("\n") == first.state.code().count("\n")
    assert second.state.setup.parameters == first.state.setup.parameters
    assert second.state.result.assignment.equals(first.state.result.assignment)
    assert (second.state.step, second.state.selection) == (first.state.step, ("task", "t2"))
    assert parse_qs(second.address_bar.query) == parse_qs(first.address_bar.query)
    assert second.state.notice == second.state.link_note == ""
    second.state.reset()
    assert second.state.wait(60)
    assert second.address_bar.query == f"scenario={scenario}"


def test_only_a_first_visit_that_names_nothing_opens_on_the_story(visit):
    first = visit("token=secret")
    assert (first.state.tab, first.address_bar.cookie) == ("Story", "")
    assert "secret" not in first.address_bar.query
    first.state.story_page = 2
    assert visit(first.address_bar.query).state.story_page == 2
    first.state.tab = "Explore"
    assert first.address_bar.cookie == STORY_SEEN
    for page in (
        visit(cookie=f"other=1; {STORY_SEEN}"),
        visit("scenario=wedding"),
        visit(served={"source": "wedding"}),
    ):
        assert page.state.tab == "Explore"


def test_in_jupyterlab_the_apps_notebook_shows_a_plain_dashboard():
    dashboard = open_page({})
    assert (type(dashboard), dashboard.state.tab) == (casc.Dashboard, "Explore")
    dashboard.close()


@pytest.mark.parametrize(
    ("part", "cause"),
    [
        ("scenario=served", "Unknown scenario"),
        ("workers=5001", "between 0 and 5,000"),
        ("workers=2.5", "whole number"),
        ("workers=", "must be a number"),
        ("tasks=nan", "finite"),
        ("seed=1e999", "finite"),
        ("seed=-1", "between 0 and 99"),
        ("radius=0.3..0.2", "must be a range"),
        ("radius=0.123..0.2", "must be a range"),
        ("radius=0.2", "must be a range"),
        ("solver=magic", "Choose from: rand"),
        ("start=%FF", "Unknown start"),
        ("speed_factor=2", "no such setting"),
        ("time_limit=1e9", "no such setting"),
        ("tab=Story", "Unknown tab"),
        ("story=99", "between 1 and"),
        ("step=-1", "at least 0"),
        ("step=" + "9" * 100, "too long"),
    ],
)
def test_a_bad_part_is_explained_and_the_rest_is_used(part, cause):
    address = read_address(f"{part}&capacity=5")
    [message] = address.messages
    assert cause in message
    assert f"“{part.partition('=')[0]}”" in message
    assert (address.source, address.parameters, address.settings) == (None, {"capacity": 5}, {})


def test_an_address_is_short_and_never_names_a_path(visit, tmp_path, monkeypatch):
    casc.save(casc.load("wedding"), tmp_path / "private")
    monkeypatch.chdir(tmp_path)
    for name in ("scenario", "source", "workers"):
        address = read_address(f"{name}=private")
        assert (address.source, address.parameters, len(address.messages)) == (None, {}, 1)
    assert "too long" in read_address("worker=" + "w" * 5000).messages[0]

    served = {"source": str(tmp_path / "private")}
    page = visit(served=served)
    adjust(page, {"capacity": 3})
    assert "private" not in page.address_bar.query
    assert visit(page.address_bar.query, served).state.scenario.tasks["capacity"].tolist() == [3, 3]


def test_a_step_or_a_selection_that_does_not_exist_is_explained(visit):
    state = visit(urlencode({"scenario": "festival", "step": 500, "worker": "<b>&x"})).state
    assert (state.step, state.selection) == (len(state.result.trace), None)
    assert "after the end" in state.notice
    assert "“<b>&x”" in state.notice


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda state: state.edit(Remove("worker", "w1")), "edits"),
        (lambda state: state.improve(), "moves"),
        (lambda state: state.explore(casc.generate(9, 2)), "uploaded"),
    ],
)
def test_what_cannot_travel_is_said_on_both_sides(visit, change, words):
    page = visit("scenario=stuck")
    change(page.state)
    assert page.state.wait(60)
    assert words in page.state.link_note
    [message] = visit(page.address_bar.query).state.notice.splitlines()
    assert words in message
    page.state.pick("wedding")
    assert page.state.wait(60)
    assert (page.state.link_note, page.address_bar.query) == ("", "scenario=wedding")


def test_temperature_and_cooling_travel_only_with_log_linear(visit):
    page = visit("scenario=stuck&solver=log-linear&temperature=0.4&cooling=0.9")
    expected = casc.solve(casc.load("stuck"), "log-linear", start="random", temperature=0.4, cooling=0.9)
    assert page.state.result.trace.potential.tolist() == expected.trace.potential.tolist()
    assert "temperature=0.4&cooling=0.9" in page.address_bar.query
    names = {}
    exec(page.state.code(), names)
    assert names["result"].trace.potential.tolist() == expected.trace.potential.tolist()
    adjust(page, solver="gt")
    assert page.state.error == ""
    assert "temperature" not in f"{page.address_bar.query} {page.state.code()} {page.state.scenario.settings}"
