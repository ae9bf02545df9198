"""The Data tab, from the kernel's side."""

import pytest

import casc_widgets as casc
from casc_widgets.core import geometry
from casc_widgets.core.edits import Change, Remove, SetQuality
from casc_widgets.datasets.template import template_workbook
from casc_widgets.tables.reading.containers import File
from casc_widgets.widgets.session.code import reproducing_code
from tests.scenario_files import (
    PAIRS,
    TASKS,
    WORKERS,
    as_csv,
    assert_is_the_example,
    loaded,
    with_column,
    write_folder,
)


@pytest.fixture
def view():
    view = casc.DataView("wedding")
    yield view
    assert view.state.error == ""
    view.close()


def upload(view, **tables):
    view._add([File.in_memory(f"{name}.csv", as_csv(rows).encode()) for name, rows in tables.items()])
    return shown(view)


def shown(view):
    view._runner.wait()
    return view._verdict.value + view._details.value


def test_tables_may_come_one_at_a_time_under_any_name(view):
    assert "no table of tasks" in upload(view, export=WORKERS)
    assert "is negative" in upload(view, tasks=with_column(TASKS, "duration", [-1]))
    assert view._solve_button.disabled
    upload(view, **{"tasks (2)": TASKS})
    assert "Ready to solve" in upload(view, friends=PAIRS)
    assert view.state.scenario.min_team == 2
    view._solve_button.click()
    view.state.wait()
    assert_is_the_example(view.state.scenario)


def test_a_whole_scenario_starts_afresh(view):
    upload(view, workers=WORKERS, tasks=TASKS, cooperation=PAIRS)
    assert "no cooperation table" in upload(view, workers=WORKERS, tasks=TASKS)
    view._add([File.in_memory("plan.xlsx", template_workbook())])
    assert "7 workers and 2 tasks" in shown(view)


def test_a_bad_setting_is_a_fault_and_keeps_the_files(view):
    upload(view, workers=WORKERS, tasks=TASKS)
    view._controls["min_team"].value = "few"
    assert "must be a number" in shown(view) and view._solve_button.disabled
    view._controls["min_team"].value = "2"
    assert "teams of at least 2" in shown(view)
    view._clear_button.click()
    assert "Bring your own" in shown(view) and view._controls["min_team"].value == ""


def test_too_many_valid_pairs_is_a_fault_of_the_upload(view, monkeypatch):
    monkeypatch.setattr(geometry, "MAX_VALID_PAIRS", 2)
    assert "which is the limit" in upload(view, workers=WORKERS, tasks=TASKS)
    assert view._solve_button.disabled


def choose(view, **choice):
    view._editor._handle_custom_msg(choice, [])
    return shown(view)


def test_choices_mend_a_failed_reading_and_are_saved_and_shown_as_code(view, tmp_path, monkeypatch):
    tables = {
        "Leute": [["Wer", "Nord", "lon", "Weit"], ["a", 48.85, 2.35, 2], ["b", 48.86, 2.35, 1]],
        "tasks": TASKS,
    }
    assert "no table of workers" in upload(view, **tables)
    assert [(card["key"], card["table"]) for card in view._editor.sheets] == [
        ("tasks", "tasks"),
        ("Leute", "ignore"),
    ]
    choose(view, sheet="Leute", table="workers")
    for column, meaning in (("Wer", "id"), ("Weit", "lat"), ("Nord", "lat")):
        markup = choose(view, role="workers", column=column, meaning=meaning, unit="")
    assert "Ready to solve" in markup and "casc-small-reach" not in view._map.value
    choose(view, role="workers", column="Weit", meaning="radius", unit="m")
    assert "casc-small-reach" in view._map.value
    assert [column["unit"] for column in view._editor.sheets[0]["columns"]] == ["", "", "", "m"]

    saved = File.in_memory("week.json", view._mapping.as_json())
    view._clear_button.click()
    view._add([saved])
    assert "Ready to solve" in upload(view, **tables)
    view._solve_button.click()
    view.state.wait()
    monkeypatch.chdir(write_folder(tmp_path, workers=None, cooperation=None, **tables))
    with pytest.warns(casc.CascWarning):
        exec(reproducing_code(view.state.moment.solved), names := {})
    assert names["scenario"].workers["radius"].tolist() == [0.002, 0.001]


def test_a_class_list_needs_only_a_team_size(view):
    assert "“Team size”" in upload(view, pupils=[["Name"], *([f"Pupil {n}"] for n in range(27))])
    view._controls["team_size"].value = "4"
    assert "27 workers and 7 tasks with no places" in shown(view)


def test_nothing_from_a_file_becomes_markup(view):
    workers = with_column(with_column(WORKERS, "<i>h</i>", ["<u>c</u>"] * 3), "speed", ["<s>", 1, 1])
    markup = upload(view, **{"<q>workers": workers, "tasks": TASKS}) + view._file_names.value
    for tag in ("<i>h", "<s>", "<q>"):
        assert tag not in markup and tag.replace("<", "&lt;").replace(">", "&gt;") in markup


def test_a_scenario_edited_by_hand_loads_back_to_the_same_result(tmp_path):
    state = casc.State(seed=2)
    for edit in (SetQuality("w1", "w2", 1), SetQuality("w3", "w4", 0), Remove("worker", "w3")):
        state.edit(edit)
    state.edit(Change("worker", "w5", {"x": 0.5, "radius": 0.4}))
    state.wait()
    assert state.error == "" and len(state.scenario.workers) == 59
    back, _ = loaded(casc.save(state.scenario, tmp_path / "a.zip"))
    assert casc.solve(back).assignment.equals(state.result.assignment)
    assert casc.State(back).result.assignment.equals(state.result.assignment)


VOLUNTEERS = [["Name", "Home lat", "Home long", "Will travel (km)", "Can do"]] + [
    [name, 53.8, -1.5, 8, skills] for name, skills in [("A", "Driver, first aid"), ("B", ""), ("C", "")]
]
SITES = [
    ["Name", "lat", "lon", "People needed", "Max people", "Needs"],
    ["Park", 53.81, -1.5, 2, 3, "driver"],
]


def test_a_planners_own_titles_are_read_and_told_of_quietly(view):
    text = upload(view, workers=VOLUNTEERS, tasks=SITES)
    assert "Warnings" not in text
    assert "column Can do: it was read as skills" in text.partition("What was assumed")[2]
    scenario = view._reading.scenario
    assert scenario.workers["radius"].tolist() == [8, 8, 8]
    assert scenario.tasks.loc[0, ["min_team", "capacity"]].tolist() == [2, 3]
    assert "skills_needed" in scenario.plan_rules.in_use


def test_needs_that_are_nobodys_skills_stay_a_column_of_ones_own(view):
    text = upload(view, workers=VOLUNTEERS, tasks=with_column(SITES, "Needs", ["gloves"]))
    assert "Needs" in text.partition("Not used")[2]
    assert "skills_needed" not in view._reading.scenario.plan_rules.in_use


def test_a_class_list_waits_for_a_team_size_and_has_no_fault(view):
    text = upload(view, **{"7b": [["Pupil"], *zip("abcdefg")]})
    assert "Team size" in text
    assert "fault" not in text.lower()
    assert [card["table"] for card in view._editor.sheets] == ["workers"]
    assert view._solve_button.disabled


def test_the_banner_has_only_what_may_be_amiss_and_names_no_flag(tmp_path):
    for name, rows in {"workers": VOLUNTEERS, "tasks": with_column(SITES, "deadline", [2])}.items():
        (tmp_path / f"{name}.csv").write_text(as_csv(rows))
    view = casc.DataView(tmp_path)
    warning, advice = view.state.notice.splitlines()
    assert "use “Speed”. Without a speed" in warning
    assert "Data tab" in advice
    assert "no cooperation table" in shown(view).partition("What was assumed")[2]
    view.close()
