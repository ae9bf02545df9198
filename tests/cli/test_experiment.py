import io
import signal
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest
from PIL import Image

import casc_widgets as casc

TINY = ("--set", "workers=60", "--set", "tasks=20", "--jobs", 1)


@pytest.mark.slow
def test_the_papers_figures_on_data(run_casc, tmp_path):
    plane = casc.generate(70, 30, distribution="skew")

    def on_earth(table):
        return table.assign(lat=40 + table["y"] / 10, lon=table["x"] / 10).drop(columns=["x", "y"])

    source = casc.Scenario(on_earth(plane.workers), on_earth(plane.tasks), plane.cooperation, title="$x$ <b>")
    casc.save(source, tmp_path / "data")
    out = tmp_path / "out"
    done = run_casc(
        "experiment",
        "paper",
        "--data",
        tmp_path / "data",
        "--figures",
        "2,5",
        "--quick",
        "--jobs",
        1,
        "--out",
        out,
    )
    assert done.code == 0
    assert "The data has 70 workers, so all of them are used in place of 1,000" in done.err
    assert "Score of GT as a share of TPG: 10" in done.out
    rows = pd.read_csv(out / "rows.csv")
    assert rows.groupby("figure").size().to_dict() == {2: 4 * 2 * 8, 5: 5 * 2 * 8}
    assert rows["score"].max() > 0  # the paper's radii reach nothing unless the places are on the unit square
    assert (rows["score"] <= rows["upper"]).all()
    assert (
        rows.groupby(["figure", "capacity", "remaining_time", "seed"])["valid_pairs"].nunique() == 1
    ).all()
    summary = pd.read_csv(out / "summary.csv").query("figure == 2 and capacity == 3 and solver == 'gt'")
    scores = rows.query("figure == 2 and capacity == 3 and solver == 'gt'")["score"]
    assert summary[["batches", "score_mean", "score_std"]].iloc[0].tolist() == pytest.approx(
        [2, scores.mean(), scores.std()]
    )
    drawing = (out / "figure-2.svg").read_text()
    for words in ("RAND", "MFLOW", "GT+LUB", "GT+ALL", "Best", "UPPER", "CPU time", "$x$ &lt;b&gt;"):
        assert words in drawing
    assert Image.open(io.BytesIO((out / "figure-5.png").read_bytes())).width > 2000


@pytest.mark.slow
def test_a_sweep_resumes_restarts_and_clears_figures_that_no_longer_apply(run_casc, tmp_path):
    def seconds(*more):
        assert (
            run_casc(
                "experiment", "sweep", *TINY, "--solvers", "gt", "--seeds", 1, "--out", tmp_path, *more
            ).code
            == 0
        )
        return pd.read_csv(tmp_path / "rows.csv")["seconds"].tolist()

    first = seconds("--set", "capacity=3,4", "--set", "min-team=2,3")
    assert {path.name for path in tmp_path.glob("*.png")} == {"sweep-1.png", "sweep-2.png"}
    assert seconds("--set", "capacity=3,4", "--set", "min_team=2") == first[::2]
    assert {path.name for path in tmp_path.glob("*.png")} == {"sweep-1.png"}
    assert seconds("--set", "capacity=3,4", "--set", "min_team=2", "--restart") != first[::2]


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.slow
def test_ctrl_c_keeps_the_finished_rows_and_leaves_no_process(tmp_path):
    arguments = [
        "experiment",
        "sweep",
        "--set",
        "workers=200",
        "--solvers",
        "gt",
        "--seeds",
        "5000",
        "--jobs",
        "2",
    ]
    command = [sys.executable, "-m", "casc_widgets", *arguments, "--out", tmp_path]
    checkpoint = tmp_path / "checkpoint.jsonl"
    # A shell starts its background jobs deaf to SIGINT, and the tests may be one.
    listen = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **listen) as process:
        while process.poll() is None and not (checkpoint.exists() and checkpoint.read_text().count("\n") > 3):
            time.sleep(0.05)
        children = psutil.Process(process.pid).children(recursive=True)
        for each in (*children, process):  # as a terminal does
            each.send_signal(signal.SIGINT)
        said = process.communicate(timeout=60)[1]
    assert (process.returncode, "Traceback" in said) == (130, False), said
    assert f"{len(pd.read_csv(tmp_path / 'rows.csv')):,} of 5,000 rows" in said
    assert len(children) >= 2
    left = psutil.wait_procs(children, timeout=1)[1]
    assert [child for child in left if child.is_running() and child.status() != psutil.STATUS_ZOMBIE] == []


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["thesis"], "Choose from: paper, sweep"),
        (["sweep"], "Say what to vary"),
        (["sweep", "--set", "capacity"], "NAME=VALUES"),
        (["sweep", "--set", "capacity=3", "--set", "capacity=4"], "set twice"),
        (["sweep", "--set", "capacity=3", "--figures", "2"], "--figures goes with"),
        (["paper", "--figures", "1,2"], "Figures 2 to 8"),
        (["paper", "--figures", "two"], "takes numbers"),
        (["paper", "--set", "start=tpg,random"], "No figure of the paper varies start"),
        (["paper", "--solvers", "gt,magic"], "Unknown solver 'magic'"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(run_casc, tmp_path, arguments, words):
    refused = run_casc("experiment", *arguments, "--out", tmp_path / "out")
    assert (refused.code, list(tmp_path.iterdir())) == (2, [])
    assert words in refused.err


def test_the_cluster_extra_is_named_when_dask_is_missing(run_casc, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    refused = run_casc("experiment", "sweep", *TINY, "--scheduler", "unused", "--out", tmp_path)
    assert (refused.code, "[cluster]" in refused.err) == (2, True)
