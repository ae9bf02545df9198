"""`casc solve`."""

import json
import os
import runpy
import signal
import subprocess
import sys

import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.solvers import warmup
from casc_widgets.solvers.registry import SOLVERS, Solver
from tests.scenario_files import TASKS, WORKERS, with_column, without_column, write_folder


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_folder(tmp_path / "plan")


def test_the_wedding_in_words(run_casc):
    done = run_casc("solve", "wedding", "--bound", "paper")
    assert done.code == 0
    assert "1.8000: the score is optimal" in done.out and "Ana, Dev" in done.out


def test_json_is_alone_on_standard_output(run_casc, plan):
    (plan / "cooperation.csv").unlink()
    done = run_casc("solve", plan, "--solver", "gt", "--bound", "paper", "--out", "a.csv", "--json")
    figures = json.loads(done.out)
    expected = {"solver": "gt", "score": 1.5, "valid_pairs": 3, "workers_assigned": 3, "tasks_staffed": 1}
    assert expected.items() <= figures.items()
    assert figures["is_nash"] and figures["seconds"] >= 0 and figures["upper_bound"] == pytest.approx(1.5)
    assert "Warning: There is no cooperation table" in done.err
    rows = pd.read_csv("a.csv", dtype=str, keep_default_na=False).iloc[:, :2]
    assert list(rows) == ["worker", "task"] and sorted(rows["worker"]) == ["007", "1e3", "NA"]


def test_separate_files_and_a_missing_column(run_casc, plan):
    write_folder(plan, tasks=without_column(TASKS, "capacity"))
    files = [f"--{name}={plan / name}.csv" for name in ("workers", "tasks", "cooperation")]
    done = run_casc("solve", *files, "--solver", "exact", "--capacity", 2, "--min-team", 2, "--json")
    figures = json.loads(done.out)
    assert (figures["score"], figures["optimal"]) == (pytest.approx(1.8), True)


def test_every_kind_of_export(run_casc, plan):
    outputs = {"a.xlsx": b"PK", "a.geojson": b"{", "a.svg": b"<?xml", "deep/a.csv": b"worker,task"}
    named = {
        "teams": ("b.csv", b"task"),
        "trace": ("c.csv", b"step"),
        "potential": ("d.png", b"\x89PNG"),
        "save": ("e.zip", b"PK"),
    }
    flags = [f"--out={name}" for name in outputs] + [f"--{flag}={name}" for flag, (name, _) in named.items()]
    assert run_casc("solve", plan, "--solver", "gt", *flags).code == 0
    for name, start in (outputs | dict(named.values())).items():
        assert (plan.parent / name).read_bytes().removeprefix(b"\xef\xbb\xbf").startswith(start), name


def test_saved_settings_apply_until_a_solver_is_named(run_casc, plan):
    def figures(*flags):
        found = json.loads(run_casc("solve", *flags, "--json").out)
        return found["solver"], found["score"], found["moves"]

    casc.save(casc.generate(80, 20, radius=0.3, speed=0.2), "drawn")
    first = figures(
        "drawn", "--solver=gt-lub", "--start=random", "--order=shuffled", "--seed=5", "--save=again.zip"
    )
    assert figures("again.zip") == first
    assert figures("again.zip", "--seed=6") != first
    assert figures("again.zip", "--solver=gt-lub") == figures("drawn", "--solver=gt-lub") != first


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--out", "plan/workers.csv"], "is an input"),
        (["--save", "plan"], "is an input"),
        (["--out", "a.docx"], "must end in"),
        (["--out", "plan"], "is a folder"),
        (["--out", "plan/tasks.csv/a.csv"], "is a file, not a folder"),
        (["--out", "a.csv", "--teams", "./a.csv"], "two outputs"),
        (["--teams", "a.png"], "teams"),
    ],
)
def test_a_bad_output_is_refused_before_solving(run_casc, plan, monkeypatch, flags, message):
    monkeypatch.setitem(SOLVERS, "gt", Solver("", "", lambda *_: pytest.fail("It solved.")))
    done = run_casc("solve", plan, "--solver", "gt", *flags)
    assert (done.code, done.out) == (2, "") and message in done.err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "Give a scenario"),
        (["plan", "--solver", "magic"], "Unknown solver 'magic'"),
        (["plan", "--time-limit", "-1"], "time_limit"),
        (["plan", "--now", "soon"], "'soon' is not a number"),
    ],
)
def test_bad_input_exits_with_2(run_casc, plan, flags, message):
    done = run_casc("solve", *flags, "--json")
    assert (done.code, done.out) == (2, "") and message in done.err


def test_a_name_is_printed_as_text(run_casc, plan):
    write_folder(plan, workers=with_column(WORKERS, "name", ["[bold]a[/bold]", "\x1b[2Jb", "c"]))
    assert r"[bold]a[/bold], \x1b[2Jb, c" in run_casc("solve", plan, "--solver", "gt").out


def test_ctrl_c_gives_the_answer_so_far(run_casc, plan, monkeypatch):
    def interrupted(scenario, run):
        signal.raise_signal(signal.SIGINT)
        assert run.watch.cancelled
        return SOLVERS["tpg"].run(scenario, run)

    monkeypatch.setitem(SOLVERS, "best", Solver("", "", interrupted))
    done = run_casc("solve", plan, "--json", "--out", "a.csv")
    assert done.code == 130 and json.loads(done.out)["stopped"] == "cancelled"
    assert len(pd.read_csv("a.csv")) == 3


def test_compiling_is_announced_and_finished_whatever_the_solver(run_casc, plan, monkeypatch):
    compiled = []
    monkeypatch.setattr(warmup, "is_compiled", lambda: bool(compiled))
    monkeypatch.setattr(warmup, "warm_up", lambda: compiled.append(True))
    assert "Compiling" in run_casc("solve", plan, "--solver", "gt").err
    assert "Compiling" not in run_casc("solve", plan, "--solver", "gt").err


def test_solving_loads_no_library_that_it_does_not_need(plan):
    script = (
        "import atexit, sys; from casc_widgets.cli import main; "
        "atexit.register(lambda: print({'ipywidgets', 'bqplot', 'matplotlib', 'openpyxl', "
        "'scipy.sparse', 'highspy'} & set(sys.modules))); "
        "main(['solve', 'plan', '--solver', 'gt', '--out', 'a.csv'])"
    )
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True, env=ascii_only
    )
    assert r"Jos\xe9" in done.stdout and done.stdout.endswith("set()\n")


@pytest.mark.parametrize("name", ["nyc", "nyc-crowded", "groups", "pairs", "small-history", "small-two-way"])
@pytest.mark.slow
def test_the_independent_judge_agrees(run_casc, shared, tmp_path, name):
    folder, answer = shared / "instances" / name, tmp_path / "a.csv"
    figures = json.loads(
        run_casc("solve", folder, "--solver=gt", "--bound=paper", "--out", answer, "--json").out
    )
    judge = runpy.run_path(str(shared / "check_assignment.py"))
    verdict = judge["judge"](judge["read_scenario"](folder), judge["read_pairs"](answer), 3)
    assert verdict["violations"] == [] and verdict["max_regret"] < 1e-9
    assert figures["score"] == pytest.approx(verdict["score"]) and figures["score"] <= figures["upper_bound"]
