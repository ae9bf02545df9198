"""Saying what is what, and what is said of the columns that are not used."""

import json
import random
import re
import shlex

import pytest

import casc_widgets as casc
from casc_widgets.datasets.loading import read
from casc_widgets.tables.mapping import TableMapping, meanings_of, units_of
from tests.scenario_files import (
    PAIRS,
    WORKERS,
    assert_is_the_example,
    faults,
    frame,
    loaded,
    with_column,
    write_folder,
    write_workbook,
)
from tests.typed_tables import MILE, said, tables

ROUNDS = 60
SHEETS = {
    "Leute": [["Wer", "Nord", "Ost", "Weit", "Auto"], ["Ada", 53.8, 1.5, 2, "ja"], ["Ben", 53.8, 1.5, 1, ""]],
    "Orte": [["Was", "Nord", "Ost", "Platz", "deadline"], ["Park", 53.8, 1.5, 2, "soon"]],
    "Paare": [["Eins", "Zwei", "Note"], ["Ada", "Ben", 0.9]],
    "workers": [["id"], ["old"]],
}
MAPPING = {
    "tables": {"Leute": "workers", "orte": "tasks", "Paare": "cooperation", "workers": "ignore"},
    "columns": {
        "Wer": "id",
        "Was": "id",
        "Nord": "lat",
        "Ost": "lon",
        "weit": "radius (miles)",
        "Auto": "needed_skill",
        "tasks:#4": "capacity",
        "deadline": "ignore",
        "Eins": "worker_a",
        "Zwei": "worker_b",
        "Note": "quality",
    },
}


@pytest.fixture
def book(tmp_path):
    return write_workbook(tmp_path / "plan.xlsx", SHEETS)


def test_a_mapping_by_argument_and_from_a_file(book, tmp_path):
    (saved := tmp_path / "week.json").write_bytes(TableMapping.of(MAPPING).as_json())
    for source, mapping in ((book, MAPPING), (tmp_path, saved)):
        scenario, warned = loaded(source, mapping=mapping, min_team=2)
        assert scenario.workers["radius"].tolist() == [2 * MILE, MILE]
        assert scenario.workers["skills"].fillna("").tolist() == ["Auto", ""]
        assert scenario.tasks[["skills_needed", "deadline (unused)"]].to_numpy().tolist() == [
            ["Auto", "soon"]
        ]
        assert scenario.quality("Ada", "Ben") == 0.9 and "Not read" not in warned
    assert casc.load(casc.save(scenario, tmp_path / "saved.zip")).workers.equals(scenario.workers)


def test_a_mapping_by_flags(book, run_casc):
    flags = [
        f"--{part[:-1]}={name}={value}"
        for part, entries in MAPPING.items()
        for name, value in entries.items()
    ]
    done = run_casc("solve", book, "--min-team=2", "--solver=gt", "--json", *flags)
    assert json.loads(done.out)["score"] == pytest.approx(1.8)


def test_the_flag_in_a_warning_settles_it():
    given = tables({"Shift's start": "9:30"}, {"deadline": "11:00", "duration": 45})
    flags = re.findall(r"--column (.*?) \(mapping=", said(read(None, **given)))
    columns = dict(shlex.split(flag)[0].rsplit("=", 1) for flag in flags)
    scenario = read(None, **given, mapping={"columns": columns}).scenario
    assert (scenario.workers["arrival"][0], scenario.tasks["duration"][0]) == (9.5, 0.75)


def test_a_stated_meaning_beats_a_guess():
    given = tables({}, {"deadline": ["0930", "1015"]})
    scenario = read(None, **given, mapping={"columns": {"deadline": "deadline (min)"}}).scenario
    assert scenario.tasks["deadline"].tolist() == pytest.approx([15.5, 1015 / 60])


def test_workers_with_no_header_are_mapped_by_number(tmp_path):
    folder = write_folder(tmp_path, workers=WORKERS[1:])
    assert "workers:#1=id" in faults(folder)
    columns = {f"workers:#{at + 1}": name for at, name in enumerate(WORKERS[0])}
    assert_is_the_example(loaded(folder, mapping={"columns": columns})[0])


@pytest.mark.parametrize(("text", "count"), [("Ada Okoro\nBen\nCy\n", 3), ("Class 5B\nBen\nCy\n", 2)])
def test_a_list_of_names_needs_no_header(tmp_path, text, count):
    (path := tmp_path / "list.csv").write_text(text)
    assert len(loaded(path, team_size=3)[0].workers) == count


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ({"columns": {"a": "raduis"}}, "Did you mean radius?"),
        ({"columns": {"a": "radius (mph)"}}, "Use one of: km, m, miles"),
        ({"columns": {"tasks:a": "speed"}}, "no meaning of a column of the tasks"),
        ({"tables": {"a": "people"}}, "which is no table"),
        ({"columns": ["a"]}, "a dict from text to text"),
        ({"a": "radius"}, "'tables' and 'columns'"),
        ({"mapping_version": 2}, "version '2'"),
        ("absent.json", "Cannot read the mapping"),
    ],
)
def test_a_bad_mapping_names_its_cause(mapping, message):
    assert message in faults("wedding", mapping=mapping)


def test_next_weeks_file_may_have_another_number(tmp_path):
    folder = write_folder(tmp_path, workers=None, **{"export 2027-05-22": WORKERS})
    scenario, warned = loaded(folder, mapping={"tables": {"export 2027-05-15": "workers"}})
    assert_is_the_example(scenario)
    assert "in place of the mapping's 'export 2027-05-15'" in warned


def test_an_entry_that_fits_nothing_is_named(tmp_path):
    mapping = {"tables": {"Helpers": "workers"}, "columns": {"How far": "radius"}}
    warned = loaded(write_folder(tmp_path), mapping=mapping)[1]
    assert "'Helpers'" in warned and "'How far'" in warned


def test_own_columns_and_titles_get_one_quiet_line(tmp_path, caplog):
    assert loaded(write_folder(tmp_path))[1] == "" and caplog.messages == []
    workers = [["Our helpers"], *with_column(WORKERS, "Phone", [1, 2, 3])]
    assert loaded(write_folder(tmp_path, workers=workers))[1] == ""
    assert caplog.messages == [
        "Not used: the title of workers.csv (row 1); your own column 'Phone' in workers.csv."
    ]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            [
                WORKERS[0],
                ["Code", "Full name", "In degrees", "In degrees", "How fast", "How far"],
                *WORKERS[1:],
            ],
            "descriptions",
        ),
        ([WORKERS[0], ["North"], *WORKERS[1:3], ["South"], WORKERS[3]], "2 headings (row 2, 5)"),
    ],
)
def test_rows_of_words_are_skipped_and_named(tmp_path, rows, message):
    scenario, warned = loaded(write_folder(tmp_path, workers=rows))
    assert_is_the_example(scenario)
    assert message in warned


@pytest.mark.slow
def test_any_choice_in_the_menus_gives_a_scenario_or_faults():
    draws = random.Random(3)
    given = tables({"Notes": ["Ben", "", "yes"], "When": "9:30"}, {"Date": "2027-05-15"})
    given["cooperation"] = frame([PAIRS[0], ["Ada", "Ben", 0.5]])
    outcomes = set()
    for _ in range(ROUNDS):
        used = {role: table for role, table in given.items() if role != "cooperation" or draws.random() < 0.6}
        columns = {}
        for role in draws.choices(list(used), k=draws.randint(1, 3)):
            name = draws.choice([*meanings_of(role), "ignore"])
            unit = draws.choice(["", *units_of(role, name)])
            columns[f"{role}:{draws.choice(used[role].columns.tolist())}"] = f"{name} ({unit})"
        reading = read(None, **used, mapping={"columns": columns})
        assert (reading.scenario is None) == bool(reading.report.faults), columns
        outcomes.add(reading.scenario is None)
    assert outcomes == {True, False}
