import json

import pandas as pd
import pytest

import casc_widgets as casc


@pytest.fixture
def folder(tmp_path):
    day = casc.generate(20, 30, day=4, duration=0.5, remaining_time=1, speed=0.6, radius=0.5)
    tasks = day.tasks.assign(id=day.tasks["id"].replace("t1", "=1+1"))
    casc.save(day.replace(tasks=tasks, epoch=pd.Timestamp("2026-05-01 08:00")), tmp_path / "day")
    return tmp_path / "day"


@pytest.mark.filterwarnings("ignore:.*the batch time")
def test_json_and_tables_agree_with_python(run_casc, folder, tmp_path):
    done = run_casc(
        "simulate", folder, "--solver", "tpg", "--interval", 0.5, "--learn", "--json", "--out", tmp_path
    )
    day, printed = casc.simulate(casc.load(folder), "tpg", interval=0.5, learn=True), json.loads(done.out)
    assert printed | {"seconds": 0} == day.summary() | {"seconds": 0}
    batches, outcomes, events, ratings = (
        pd.read_csv(tmp_path / f"{name}.csv") for name in ("batches", "outcomes", "events", "ratings")
    )
    assert batches["score"].sum() == pytest.approx(printed["score"])
    assert batches["date_time"][1] == "2026-05-01 08:30:00"
    assert (outcomes["task"][0], len(outcomes), len(events)) == ("'=1+1", 30, len(day.events))
    assert ratings["task"].nunique() == printed["tasks_finished"] > 0


def test_a_workbook_and_a_table_in_words(run_casc, folder, tmp_path):
    done = run_casc("simulate", folder, "--interval", 1, "--until", 2, "--out", tmp_path / "day.xlsx")
    assert "2026-05-01 09:00" in done.out
    assert "Warning" not in done.err
    assert "3, every 1, by gt, ended early" in done.out
    assert list(pd.read_excel(tmp_path / "day.xlsx", sheet_name=None)) == ["batches", "outcomes", "events"]


def test_writing_into_the_scenarios_folder_leaves_the_scenario(run_casc, folder):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert run_casc("simulate", folder, "--interval", 2, "--out", folder).code == 0
    assert {path: path.read_bytes() for path in before} == before


def test_a_scenario_without_arrivals_is_pointed_to_spread(run_casc):
    assert "add --spread" in run_casc("simulate", "wedding", "--interval", 5).err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--interval", "0"], "above 0"),
        (["--solver", "x"], "Unknown solver"),
        (["--out", "a.csv"], "several tables"),
    ],
)
def test_bad_input_exits_2(run_casc, folder, arguments, words):
    refused = run_casc("simulate", folder, *arguments)
    assert (refused.code, refused.out, words in refused.err) == (2, "", True)


@pytest.mark.slow
def test_the_new_york_check_ins_go_through_import_a_day_and_a_figure(run_casc, shared, tmp_path):
    data = tmp_path / "nyc"
    assert run_casc("import", shared / "checkins-nyc", "--min-groups", 3, "--day", "--out", data).code == 0
    day = json.loads(run_casc("simulate", data, "--interval", 0.5, "--json").out)
    assert day["tasks_finished"] + day["tasks_expired"] == 3480 > day["tasks_finished"] > 1000
    arguments = ("--figures", 3, "--solvers", "rand,gt", "--seeds", 1, "--jobs", 1)
    assert run_casc("experiment", "paper", "--data", data, *arguments, "--out", tmp_path).code == 0
    scores = pd.read_csv(tmp_path / "rows.csv").pivot(index="speed", columns="solver", values="score")
    assert (scores["gt"] > scores["rand"]).all()
