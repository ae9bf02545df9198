"""The Plan tab without a browser, on scenarios that are small enough to plan by hand."""

import json
import re

import ipywidgets
import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.datasets.saving import zipped
from casc_widgets.widgets.app.page import open_page
from casc_widgets.widgets.plan.board import Board
from tests.widgets.test_explore_views import inside, live, markup

ODD = "<b>worker</b> task"  # markup, and words that the view replaces in its own sentences


def crews():
    """Two sites on a line, each for two or three people, one of whom drives. Ann and Eve are friends."""
    workers = pd.DataFrame(
        {
            "id": ["ann", "bob", "cy", "di", "eve", "far"],
            "name": ["Ann", "Bob", "Cy", "Di", "Eve", ODD],
            "x": [0, 1, 2, 9, 10, 90],
            "y": 0,
            "radius": 20,
            "skills": ["driver", None, "driver", None, "driver", None],
        }
    )
    tasks = pd.DataFrame(
        {"id": ["w", "e"], "name": ["West", "East"], "x": [0, 10], "y": 0, "capacity": [3, 2]}
    ).assign(skills_needed="driver", must_staff="yes")
    pairs = pd.DataFrame({"worker_a": ["ann"], "worker_b": ["eve"], "quality": [1.0]})
    with pytest.warns(casc.CascWarning):
        return casc.Scenario.from_frames(workers, tasks, pairs, min_team=2, travel_cost=0.2)


def class_list():
    with pytest.warns(casc.CascWarning):
        return casc.Scenario.from_frames(pd.DataFrame({"id": list("abcdefg")}), team_size=3)


class Planner:
    """Works the view's controls, as a user would."""

    def __init__(self, view):
        self.view = view
        self.state = view.state

    def find(self, is_it, root=None):
        root = root or self.view
        if "casc-hidden" in root._dom_classes:
            return None
        found = (self.find(is_it, child) for child in getattr(root, "children", ()))
        return root if is_it(root) else next(filter(None, found), None)

    def press(self, text):
        button = self.find(lambda part: isinstance(part, ipywidgets.Button) and part.description == text)
        assert not button.disabled
        button.click()
        assert self.state.wait(60)

    def set(self, words, value):
        """The control whose tooltip or description begins with these words."""
        control = self.find(
            lambda part: (
                isinstance(part, ipywidgets.ValueWidget)
                and not isinstance(part, ipywidgets.HTML)
                and (part.tooltip or part.description).startswith(words)
            )
        )
        if isinstance(control, ipywidgets.Dropdown):
            value = next(option for label, option in control.options if label.startswith(value))
        control.value = value
        assert self.state.wait(60)
        return control

    def select(self, id, kind="worker"):
        self.state.selection = (kind, id)

    @property
    def board(self):
        return self.find(lambda part: isinstance(part, Board)).markup

    @property
    def text(self):
        return re.sub("<[^>]+>", "", markup(self.view).split("</style>")[-1] + self.board)

    @property
    def plan(self):
        return plan_of(self.state.result)


def plan_of(result):
    return dict(result.assignment[["worker", "task"]].to_numpy().tolist())


FIRST = {"ann": "w", "bob": "w", "cy": "w", "di": "e", "eve": "e"}


@pytest.fixture(scope="module")
def _planner():
    planner = Planner(casc.PlanView(crews()))
    yield planner
    planner.view.close()


@pytest.fixture
def planner(_planner):
    _planner.state.reset()
    assert _planner.state.wait(60)
    assert _planner.plan == FIRST
    return _planner


def assert_code_reproduces(state):
    variables = {"scenario": state.setup.source}
    exec(state.code(), variables)
    assert plan_of(variables["result"]) == plan_of(state.result)
    assert variables["result"].position.standing == pytest.approx(state.result.position.standing)


def test_the_cards_and_reasons_are_in_plain_words_and_names_stay_text(planner):
    assert "5 people in 2 teams, 1 left out" in planner.text
    assert "West must3 of 3 seats · worth 1.50 · trips 3✓ driver: needs 1, has 2" in planner.text
    name = "&lt;b&gt;worker&lt;/b&gt; task"
    assert f"No site is in reach: East is 80 away, and {name}&#x27;s radius is 20." in planner.text
    planner.select("far")
    assert ODD not in planner.board + markup(planner.view)
    assert not re.search("potential|equilibri|utilit|nash", planner.text, re.I)


def test_a_drop_out_is_replanned_with_one_change_which_can_be_undone(planner, tmp_path):
    planner.select("eve")
    planner.press("Drops out")
    assert "Eve drops out." in planner.text
    assert "1 must not met" in planner.text
    assert planner.find(lambda part: getattr(part, "description", "") == "Workbook").disabled
    assert_code_reproduces(planner.state)

    planner.press("Replan")
    [driver] = [id for id, task in planner.plan.items() if task != FIRST[id]]
    assert driver in ("ann", "cy")
    assert "The replan moved 1 person" in planner.text
    assert f"{driver.title()} West → East" in planner.text
    assert_code_reproduces(planner.state)
    (tmp_path / "saved.zip").write_bytes(zipped(planner.state.scenario))
    with pytest.warns(casc.CascWarning):
        again = casc.solve(casc.load(tmp_path / "saved.zip"))
    assert (plan_of(again), again.summary()["changes"]) == (planner.plan, 1)

    planner.press("Undo")
    assert "Not replanned yet" in planner.text
    planner.press("Undo")
    assert (planner.plan, planner.state.scenario.keep, planner.state.can_undo) == (FIRST, None, False)


def test_a_move_into_a_full_team_is_a_swap_that_lasts_until_planning_afresh(planner):
    planner.select("bob")
    planner.set("The team to move", "East")
    planner.set("Who makes room", "Di")
    planner.press("Move")
    swapped = FIRST | {"bob": "e", "di": "w"}
    assert planner.plan == swapped
    planner.press("Replan")
    planner.set("The cooperation that you give up", 0.1)
    assert planner.plan == swapped
    planner.press("Plan afresh")
    assert (planner.plan, planner.state.scenario.keep) == (FIRST, None)


def test_pins_and_apart_are_kept_and_a_contradiction_changes_nothing(planner):
    for id in ("ann", "bob"):
        planner.select(id)
        planner.press("Pin")
    before = planner.state.moment
    planner.set("The other person", "Ann")
    planner.press("Keep apart")
    assert "apart" in planner.state.error
    planner.set("The team to move", "East")
    planner.press("Move")
    assert "Bob is pinned to West" in planner.state.error
    assert planner.state.moment is before

    planner.set("The other person", "Cy")
    planner.press("Keep apart")
    planner.press("Replan")
    assert planner.plan == {id: task for id, task in FIRST.items() if id != "cy"}
    assert "Cy West → left out" in planner.text
    assert_code_reproduces(planner.state)


def test_rules_can_be_typed_and_a_bad_one_is_taken_back(planner):
    planner.select("e", "task")
    for words, typed in (("With fewer people", "many"), ("The most people", "x"), ("With fewer", "9")):
        planner.state.error = ""
        assert planner.set(words, typed).value != typed
        assert planner.state.error
    planner.set("Separate them", "cook")
    planner.press("Replan")
    assert "East must have a team. It needs 1 with the skill cook" in planner.text
    planner.select("bob")
    planner.set("Separate them", "Cook")
    planner.set("Place everyone", True)
    planner.press("Replan")
    assert planner.plan["bob"] == "e"
    assert planner.state.result.unmet["id"].tolist() == ["far"]
    assert_code_reproduces(planner.state)


def test_the_slider_trades_cooperation_against_travel(planner):
    planner.set("The cooperation that you give up", 0.0)
    assert planner.plan["ann"] == planner.plan["eve"]
    assert planner.state.result.score > casc.evaluate(planner.state.scenario, FIRST).score
    assert "travelwas 4" in planner.text


def test_a_better_plan_from_the_background_can_be_taken():
    state = casc.State(casc.evaluate(crews(), {"ann": "w", "bob": "w"}))
    planner = Planner(casc.PlanView(state))
    state.optimum.learn(casc.solve(state.scenario, "exact"), searched=True)
    assert "There is a plan that meets more musts." in planner.text
    planner.press("Use the better plan")
    assert planner.plan == FIRST
    assert "proved to be the best possible plan" in planner.text
    assert_code_reproduces(state)
    planner.view.close()


def test_a_class_list_has_no_distances_and_a_drop_out_moves_few():
    planner = Planner(casc.PlanView(class_list()))
    assert "7 people in 3 teams, nobody left out" in planner.text
    assert "trips" not in planner.text
    assert not planner.find(lambda part: isinstance(part, ipywidgets.SelectionSlider))
    planner.select(max(planner.state.result.teams["workers"], key=len)[0])
    widgets = len(live())
    planner.press("Drops out")
    planner.press("Replan")
    assert "6 people in 3 teams, nobody left out" in planner.text
    assert "The replan moved nobody" in planner.text
    assert len(live()) == widgets
    assert_code_reproduces(planner.state)
    planner.view.close()


@pytest.mark.slow
@pytest.mark.parametrize(
    "scenario", [None, "wedding", casc.generate(0, 0), casc.generate(3, 0), casc.generate(0, 2)]
)
def test_any_scenario_can_be_given_rules_and_replanned(scenario):
    planner = Planner(casc.PlanView(casc.State(scenario)))
    state = planner.state
    state.adjust({"workers": 12, "tasks": 4} if scenario is None else None)
    assert state.wait(60)
    planner.set("Place everyone", True)
    for id in state.scenario.workers["id"][:1]:
        planner.select(id)
        planner.press("Drops out")
    planner.press("Replan")
    assert (state.error, state.result.solver, state.scenario.place_all) == ("", "best", True)
    assert_code_reproduces(state)
    planner.view.close()


@pytest.mark.slow
def test_own_files_open_on_the_plan_and_the_address_keeps_its_settings(tmp_path):
    def visit(query):
        served = json.dumps({"source": str(tmp_path / "crews")})
        page = open_page({"QUERY_STRING": query, "CASC_SCENARIO": served})
        assert page.state.wait(60)
        return page

    casc.save(crews(), tmp_path / "crews")
    first = visit("")
    assert (first.state.tab, first.state.result.solver) == ("Plan", "best")
    planner = Planner(next(part for part in inside(first) if isinstance(part, casc.PlanView)))
    planner.set("The cooperation that you give up", 0.0)
    planner.set("Staff every site", True)
    assert "without=plan" in first.address_bar.query
    planner.press("Plan afresh")
    second = visit(first.address_bar.query)
    assert (second.state.tab, second.state.scenario.staff_all) == ("Plan", True)
    assert "link" not in second.state.notice
    assert plan_of(second.state.result) == planner.plan != FIRST

    second.state.pick("festival")
    assert second.state.wait(60)
    assert (second.state.tab, second.state.result.solver, second.state.step) == ("Explore", "gt", 0)
    first.close()
    second.close()


def test_a_replan_tells_who_lost_their_team_and_how_to_keep_them():
    workers = pd.DataFrame({"id": list("abcde"), "apart_from": ["b", None, None, None, None]})
    tasks = pd.DataFrame({"id": ["w", "e"], "capacity": [3, 2]})
    with pytest.warns(casc.CascWarning):
        scenario = casc.Scenario.from_frames(workers, tasks, min_team=2)
    planner = Planner(casc.PlanView(casc.solve(scenario, keep=dict(zip("abcde", "wwwee", strict=True)))))
    assert "The replan moved nobody, left out 1 who had a team" in planner.text
    assert "tick “Must be placed” and replan" in planner.text
    [left_out] = planner.state.result.left_out["worker"]
    planner.select(left_out)
    planner.set("Must be placed", True)
    planner.press("Replan")
    assert planner.state.result.left_out.empty
    planner.view.close()
