"""The ways to name a scenario, and scenario.json."""

import json

import pytest

import casc_widgets as casc
from tests.scenario_files import (
    TASKS,
    assert_is_the_example,
    faults,
    frame,
    loaded,
    with_column,
    write_folder,
)


def with_settings(folder, content):
    text = content if isinstance(content, str) else json.dumps(content)
    (write_folder(folder) / "scenario.json").write_text(text, encoding="utf-8-sig")
    return folder


def test_a_file_or_frame_takes_the_place_of_a_table(tmp_path):
    folder = write_folder(tmp_path / "a", tasks="not a table")
    other = write_folder(tmp_path / "b")
    scenario, _ = loaded(folder, tasks=other / "tasks.csv")
    assert_is_the_example(scenario)
    assert (other / "tasks.csv").resolve() in scenario.sources
    assert loaded(folder, tasks=frame(with_column(TASKS, "capacity", [9])))[0].tasks["capacity"][0] == 9


def test_a_bundled_name_yields_only_to_a_scenario_of_the_users(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "wedding").mkdir()
    assert loaded("wedding")[0].min_team == 2
    write_folder(tmp_path / "wedding")
    assert_is_the_example(loaded("wedding")[0])


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (None, {}, "Give a scenario"),
        ("weding", {}, "Did you mean wedding?"),
        ("", {}, "must be given as a path"),
        (7, {}, "must be given as a path"),
        ("wedding", {"workers": "nowhere.csv"}, "no file or folder nowhere.csv for the workers table"),
        ("wedding", {"encoding": "klingon"}, "Unknown encoding"),
        ("wedding", {"timezone": "Mars/Olympus"}, "Unknown timezone"),
        ("wedding", {"rating_max": 0}, "top of the scale"),
        ("wedding", {"speed": -1}, "speed must be at least 0"),
        ("wedding", {"deadline": [1, 2]}, "deadline must be"),
        ("wedding", {"now": " "}, "now must be"),
        ("wedding", {"min_team": 1}, "min_team"),
        ("wedding", {"decimal": ";"}, "decimal must be"),
    ],
)
def test_bad_arguments(source, options, message):
    assert message in faults(source, **options)


def test_one_table_is_not_a_scenario(tmp_path):
    assert "Give the folder that holds it" in faults(write_folder(tmp_path) / "workers.csv")


def test_settings_are_read_and_arguments_win(tmp_path):
    content = {"format_version": 1, "title": "Été", "min_team": 2, "alpha": 0.1, "now": 0.5, "omgea": 1}
    folder = with_settings(tmp_path, content | {"settings": {"seed": "3"}})
    scenario, warned = loaded(folder)
    assert (scenario.title, scenario.min_team, scenario.alpha, scenario.now) == ("Été", 2, 0.1, 0.5)
    assert scenario.settings == {"seed": 3} and "'omgea' is not a setting" in warned
    scenario, _ = loaded(folder, min_team=3, now=0)
    assert (scenario.min_team, scenario.now) == (3, 0)


def test_a_newer_format_is_refused_and_nothing_else_is_said(tmp_path):
    folder = with_settings(tmp_path, {"format_version": 3, "min_team": [2, 3]})
    (folder / "workers.csv").write_text("a new layout")
    (folder / "tasks.csv").unlink()
    message = faults(folder)
    assert "format_version is 3, which is newer" in message and "Upgrade" in message and "\n" not in message


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{\n"min_team": 2,\n}', "scenario.json, row 3, column 1: it is not valid JSON"),
        ("[]", "must hold one object"),
        ({"alpha": 2}, "scenario.json: alpha must be between 0 and 1"),
        ({"format_version": "one"}, "format_version must be"),
        ({"epoch": "Monday"}, "epoch must be a date-time"),
        ({"settings": {"cancel": 1}}, "Unknown setting 'cancel'"),
        ({"settings": {"seed": [1]}}, "must be text or a number"),
        ({"saved_columns": {"workers": 1}}, "not as it was saved"),
    ],
)
def test_faults_in_the_settings(tmp_path, content, message):
    assert message in faults(with_settings(tmp_path, content))


def test_the_reference_scenarios_load_whole(shared):
    for folder in (shared / "instances").glob("*/"):
        scenario, _ = loaded(folder)
        rows = sum(len(path.read_text().splitlines()) - 1 for path in folder.glob("*.csv"))
        assert len(scenario.workers) + len(scenario.tasks) + len(scenario.cooperation) == rows


def test_a_warning_points_at_the_callers_line(tmp_path):
    with pytest.warns(casc.CascWarning, match="no cooperation table") as caught:
        casc.load(write_folder(tmp_path, cooperation=None))
    assert caught[0].filename == __file__
