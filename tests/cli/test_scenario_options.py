"""A flag that a message suggests can be given to the command that printed it."""

import json
import os

import pytest

import casc_widgets as casc


@pytest.fixture
def starred(tmp_path, monkeypatch):
    """Three workers on one task, who all give each other four stars."""
    monkeypatch.chdir(tmp_path)
    folder = tmp_path / "crew"
    folder.mkdir()
    (folder / "workers.csv").write_text("id,x,y,speed,radius\na,0,0,1,2\nb,0,1,1,2\nc,1,0,1,2\n")
    (folder / "tasks.csv").write_text("id,x,y,deadline,capacity\nt,0,0,5,3\n")
    (folder / "cooperation.csv").write_text("worker_a,worker_b,quality\na,b,4\na,c,4\nb,c,4\n")
    return "crew"


@pytest.mark.parametrize("command", ["solve", "simulate"])
def test_the_suggested_flag_reads_the_files(run_casc, starred, command):
    assert "--rating-max" in run_casc(command, starred).err
    outcome = run_casc(command, starred, "--rating-max", 5, "--solver", "gt", "--json")
    assert json.loads(outcome.out)["score"] == pytest.approx(6 * 0.8 / 2)


@pytest.mark.parametrize(
    "files",
    [["crew"], [f"--{name}=crew/{name}.csv" for name in ("workers", "tasks", "cooperation")]],
)
def test_the_app_hands_its_flags_to_each_page(run_casc, starred, files, monkeypatch):
    monkeypatch.setenv("CASC_SCENARIO", "")
    monkeypatch.setattr("casc_widgets.cli.voila_server.serve", lambda *_, **__: None)
    assert "--rating-max" in run_casc("app", *files).err
    assert run_casc("app", *files, "--rating-max", 5).code == 0
    monkeypatch.chdir(starred)  # as a kernel, somewhere else
    state, again = casc.State(json.loads(os.environ["CASC_SCENARIO"])), {}
    exec(state.code(), again)
    assert state.result.score == again["result"].score == pytest.approx(2.4)


def test_a_folder_of_results_does_not_hide_a_bundled_scenario_from_the_app(run_casc, tmp_path, monkeypatch):
    monkeypatch.setenv("CASC_SCENARIO", "")
    monkeypatch.setattr("casc_widgets.cli.voila_server.serve", lambda *_, **__: None)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "wedding").mkdir()
    assert run_casc("app", "wedding").code == 0
    assert len(casc.State(json.loads(os.environ["CASC_SCENARIO"])).scenario.workers) == 4


def test_an_experiment_has_no_such_flags_and_says_where_to_give_them(run_casc, starred):
    outcome = run_casc("experiment", "paper", "--data", starred)
    assert outcome.code == 2 and "--rating-max" in outcome.err and "--save clean.zip" in outcome.err
    assert "--save" not in run_casc("experiment", "paper", "--data", "nowhere").err


@pytest.mark.parametrize(
    ("arguments", "cause"), [({"sorce": "wedding"}, "'sorce'"), ({"workers": [1]}, "only paths, text")]
)
def test_a_view_refuses_what_load_would_not_take(arguments, cause):
    with pytest.raises(casc.InputError, match=cause):
        casc.State(arguments)
