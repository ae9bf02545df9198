"""Rules in saved scenarios, and earlier plans in exported files."""

import io
import json
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.core import edits
from casc_widgets.datasets.earlier_plan import read_earlier_plan
from casc_widgets.datasets.template import write_template

pytestmark = pytest.mark.filterwarnings("ignore::casc_widgets.CascWarning")

# Written by a release that had no rules. As rules, its columns would be full of faults.
OWN_COLUMNS = Path(__file__).parent / "saved/version-1-own-columns.zip"


def saved_again(scenario, folder):
    """The scenario after saving and loading, and the version of its files."""
    loaded = casc.load(casc.save(scenario, folder))
    for kind in ("workers", "tasks"):
        pd.testing.assert_frame_equal(getattr(loaded, kind), getattr(scenario, kind), check_like=True)
    assert loaded.plan_rules.in_use == scenario.plan_rules.in_use
    return loaded, json.loads((folder / "scenario.json").read_text("utf-8"))["format_version"]


def test_rules_and_the_earlier_plan_are_saved_as_version_2(tmp_path):
    scenario = casc.load("volunteers", keep=[("v1", "s2"), ("gone", "s1")], staff_all=True)
    loaded, version = saved_again(scenario, tmp_path)
    assert version == 2 and len(loaded.plan_rules.in_use) == 8 and loaded.keep.equals(scenario.keep)
    assert loaded.workers["phone"].str.startswith("07700 9").all()
    assert "inf" not in (tmp_path / "tasks.csv").read_text("utf-8")


def test_a_class_list_is_saved_without_places_or_limits(tmp_path):
    (tmp_path / "class.csv").write_text("Name\nAna\nBen\nCem\n")
    loaded, version = saved_again(casc.load(tmp_path / "class.csv", team_size=2), tmp_path / "saved")
    assert version == 2 and not loaded.has_places
    assert (tmp_path / "saved/workers.csv").read_text().startswith("id,name,arrival\n")


def test_a_limit_that_only_some_have_is_saved(tmp_path):
    scenario = edits.apply_edits(casc.load("volunteers"), [edits.Change("worker", "v1", {"speed": 4})])
    assert saved_again(scenario, tmp_path)[0].workers["speed"][:2].tolist() == [4, float("inf")]


def test_the_templates_empty_rule_columns_need_no_new_version(tmp_path):
    template = casc.load(write_template(tmp_path / "plan.xlsx"))
    assert len(template.rule_columns) == 7 and saved_again(template, tmp_path / "saved")[1] == 1


def test_what_could_not_be_loaded_is_not_saved(tmp_path):
    scenario = casc.load("volunteers")
    with pytest.raises(casc.InputError, match=r"could not be loaded again.*'Dan Weiss'"):
        casc.save(scenario.replace(workers=scenario.workers.assign(radius=0.1)), tmp_path)


def test_version_1_columns_stay_the_users_own(tmp_path):
    old = casc.load(OWN_COLUMNS)
    assert old.plan_rules.in_use == () and old.tasks["min_team"].tolist() == ["many", "7"]
    assert saved_again(old.replace(workers=old.workers[:3]), tmp_path / "1")[1] == 1
    costly, version = saved_again(old.replace(travel_cost=1), tmp_path / "2")
    assert version == 2 and costly.plan_rules.in_use == ("travel_cost",)
    pinned, _ = saved_again(edits.apply_edits(old, [edits.pinned(old, "d", "u")]), tmp_path / "3")
    assert pinned.plan_rules.pinned.tolist() == [-1, -1, -1, 1] and pinned.plan_rules.in_use == ("pinned_to",)
    assert pinned.workers["pinned_to (unused)"][0] == "the wall"
    with pytest.raises(casc.InputError, match="'the wall'"):
        old.replace(unused_columns=())


def test_only_a_stated_version_1_turns_rules_off(tmp_path):
    casc.save(casc.load("wedding"), tmp_path)
    pd.read_csv(tmp_path / "tasks.csv").assign(Must_Staff="yes").to_csv(tmp_path / "tasks.csv", index=False)
    with pytest.warns(casc.CascWarning, match="no effect: 'Must_Staff'.*format_version to 2"):
        assert casc.load(tmp_path).plan_rules.in_use == ()
    assert casc.load(tmp_path, tasks=tmp_path / "tasks.csv").plan_rules.in_use == ("must_staff",)
    (tmp_path / "scenario.json").unlink()
    assert casc.load(tmp_path).plan_rules.in_use == ("must_staff",)


@pytest.fixture(scope="module")
def result():
    festival = casc.load("festival")
    ids = ["007", "=1+1", "a,b", "名", *festival.workers["id"][4:]]
    workers, tasks = (
        table.rename(columns={"x": "lon", "y": "lat"})
        for table in (festival.workers.assign(id=ids, speed=1e3, radius=450), festival.tasks)
    )
    pairs = pd.DataFrame({"worker_a": ids[:-1], "worker_b": ids[1:], "quality": 0.9})
    return casc.solve(casc.Scenario.from_frames(workers, tasks, pairs), "gt", start="random")


def plan_in(source):
    table = read_earlier_plan(source)
    return dict(zip(table["worker"], table["task"], strict=True))


@pytest.mark.parametrize(
    ("ending", "what"),
    [(ending, what) for ending in ("csv", "xlsx") for what in (None, "teams", "trace")]
    + [("geojson", None), ("html", None)],
)
def test_every_export_with_the_assignment_can_be_kept(result, tmp_path, ending, what):
    expected = dict(result.assignment[["worker", "task"]].to_numpy())
    assert {"007", "=1+1"} <= expected.keys() and plan_in(result) == expected
    assert plan_in(casc.export(result, tmp_path / f"out.{ending}", what=what)) == expected


def test_a_plan_in_a_folder_a_zip_or_a_spreadsheets_copy(result, tmp_path):
    casc.save(result.scenario, tmp_path)
    path = casc.export(result, tmp_path / "monday.csv")
    assert plan_in(tmp_path) == plan_in(result)
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.write(path, path.name)
    table = pd.read_csv(io.BytesIO(path.read_bytes()), dtype={"worker": str})
    table.to_csv(tmp_path / "copy.txt", sep=";", decimal=",", encoding="utf-16", index=False)
    assert plan_in(tmp_path / "all.zip") == plan_in(tmp_path / "copy.txt") == plan_in(result)
    table[1:].to_csv(tmp_path / "tuesday.csv", index=False)
    with pytest.raises(casc.InputError, match="different plans"):
        plan_in(tmp_path)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("map.png", "", "it is a picture"),
        ("run.json", '{"solver": "gt", "score": 1}', "figures of a run"),
        ("run.json", "[1, 2]", "does not list a task for each worker"),
        ("page.html", "<html></html>", "does not hold the ids"),
        ("plan.csv", "a,b\n1,2\n", "needs the columns worker and task"),
        ("plan.csv", "worker,task\nw1,t1\nw1,t2\n", "row 3, column worker: 'w1' has two tasks"),
    ],
)
def test_a_file_without_a_plan_is_refused_with_its_cause(tmp_path, name, content, message):
    (tmp_path / name).write_text(content)
    with pytest.raises(casc.InputError, match=message):
        casc.load("wedding", keep=tmp_path / name)


def test_a_plan_of_other_workers_gives_a_warning():
    with pytest.warns(casc.CascWarning, match="shares no worker"):
        casc.load("wedding", keep={"someone": "t1"})


def test_a_plan_whose_ids_a_spreadsheet_made_numbers(result):
    with pytest.warns(casc.CascWarning, match="7 for 007"):
        loaded = casc.load(workers=result.scenario.workers, tasks=result.scenario.tasks, keep={7: "t1"})
    assert loaded.plan_rules.kept[0] == 0


def test_a_class_list_can_be_exported_and_simulated_without_invented_places(tmp_path):
    pupils = casc.load(workers=pd.DataFrame({"name": list("abcdef")}), team_size=3)
    assert len(plan_in(casc.export(casc.solve(pupils, "gt"), tmp_path / "run.html"))) == 6
    events = casc.simulate(pupils, "gt").events
    assert len(events) and events["x"].isna().all()
