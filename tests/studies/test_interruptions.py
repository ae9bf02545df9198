"""Sweeps and days that are cancelled, take long, or lose their processes."""

import json
import logging
import os
import subprocess
import sys
import threading
import time
from contextlib import contextmanager

import numpy as np
import pandas as pd
import psutil
import pytest

import casc_widgets as casc
from casc_widgets.solvers.registry import SOLVERS, Solver
from casc_widgets.studies import reporter
from casc_widgets.studies.sweeps import cluster, trials

pytestmark = [pytest.mark.usefixtures("own_solvers"), pytest.mark.slow]

SMALL = {"workers": 20, "tasks": 5}


def register_dying(flag):
    """A solver whose process ends at seed 4, for as long as the file `flag` is there."""
    parent = os.getpid()

    def dying(scenario, seed):
        if seed == 4 and flag.exists() and os.getpid() != parent:
            os._exit(9)
        return {}

    flag.touch()
    casc.register_solver("dying", dying)


def test_a_lost_process_leaves_the_finished_rows_and_the_sweep_resumes(tmp_path):
    register_dying(tmp_path / "flag")
    arguments = {"seeds": 6, "jobs": 2, "checkpoint": tmp_path / "kept.jsonl"}
    with pytest.warns(casc.CascWarning, match=r"of 6 rows.*ended unexpectedly.*resumes from .*kept\.jsonl"):
        part = casc.sweep(SMALL, ["dying"], **arguments)
    (tmp_path / "flag").unlink()
    whole = casc.sweep(SMALL, ["dying"], **arguments | {"jobs": 1})
    assert 0 < len(part) == len(part.merge(whole)) < len(whole) == 6


def test_the_command_writes_those_rows_and_says_how_to_go_on(run_casc, tmp_path):
    register_dying(tmp_path / "flag")
    arguments = ("--set", "workers=20", "--solvers", "dying", "--seeds", 6, "--jobs", 2, "--out", tmp_path)
    done = run_casc("experiment", "sweep", *arguments)
    assert (done.code, "ended unexpectedly" in done.err) == (1, True)
    rows = pd.read_csv(tmp_path / "rows.csv")
    assert f"{len(rows)} of 6 rows are in {tmp_path}. Run it again to resume." in done.err


def test_the_dashboard_keeps_its_rows_when_memory_runs_out():
    def hungry(scenario, seed):
        if seed == 1:
            raise MemoryError
        return {}

    lock = threading.Lock()  # It cannot be pickled, so the sweep stays in this process.
    casc.register_solver("hungry", lambda scenario, seed: lock and hungry(scenario, seed))
    view = casc.ExperimentsView(parameter="min_team", solvers=["hungry"], seeds=2, run=True)
    view.wait()
    assert view.state.error.startswith("The sweep ran out of memory")
    assert view.rows["seed"].tolist() == [0, 0, 0]


@contextmanager
def dask_process(*arguments):
    command = [sys.executable, "-m", "dask", *map(str, arguments), "--host", "127.0.0.1", "--no-dashboard"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            yield psutil.Process(process.pid)
        finally:
            process.kill()


@pytest.fixture
def dask(tmp_path):
    """The address of a cluster, and its two processes."""
    pytest.importorskip("distributed", reason="the cluster extra is not installed")
    file = tmp_path / "scheduler.json"
    options = ("--port", 0, "--dashboard-address", "127.0.0.1:0", "--scheduler-file", file)
    with dask_process("scheduler", *options) as scheduler:
        while not (file.exists() and file.read_text().endswith("}")):
            assert scheduler.status() != psutil.STATUS_ZOMBIE
            time.sleep(0.05)
        address = json.loads(file.read_text())["address"]
        with dask_process("worker", address, "--no-nanny", "--nthreads", 1) as worker:
            yield address, {"scheduler": scheduler, "worker": worker}


@pytest.mark.parametrize(
    ("victim", "fate", "words"),
    [
        ("scheduler", "kill", "was lost"),
        ("scheduler", "terminate", "was lost"),
        ("scheduler", "suspend", "was lost"),
        ("worker", "kill", "lost all its workers"),
    ],
)
def test_a_lost_cluster_leaves_the_finished_rows(dask, monkeypatch, caplog, victim, fate, words):
    address, processes = dask
    monkeypatch.setattr(logging.getLogger("distributed"), "propagate", True)

    def strike(progress):
        if progress.fraction > 0 and victim in processes:
            monkeypatch.setattr(cluster, "_WAIT_FOR_WORKERS", 1)
            monkeypatch.setattr(cluster, "_ANSWER_SECONDS", 3)
            time.sleep(2 * cluster._ASK_SECONDS)
            getattr(processes.pop(victim), fate)()

    with pytest.warns(casc.CascWarning, match=f"{words}.*run the sweep again.*checkpoint="):
        rows = casc.sweep(SMALL, ["gt"], seeds=2_000, scheduler=address, progress=strike)
    assert 0 < len(rows) < 2_000
    assert "Traceback" not in caplog.text


def test_cancel_ends_the_wait_for_a_cluster_that_has_no_workers(dask, monkeypatch):
    address, processes = dask
    processes["worker"].kill()
    monkeypatch.setattr(cluster, "_WAIT_FOR_WORKERS", np.inf)
    cancel = threading.Event()
    threading.Timer(1, cancel.set).start()
    with pytest.warns(casc.CascWarning, match="after 0 of 3 rows"):
        casc.sweep(SMALL, ["gt"], scheduler=address, cancel=cancel)


def test_progress_goes_on_and_cancel_ends_a_run_in_another_process(tmp_path):
    def endless(scenario):
        (tmp_path / str(os.getpid())).touch()
        threading.Event().wait()

    casc.register_solver("endless", endless)
    cancel = threading.Event()
    with pytest.warns(casc.CascWarning, match="after 0 of 3 rows"):
        casc.sweep(
            SMALL,
            ["endless"],
            jobs=2,
            cancel=cancel,
            progress=lambda _: any(tmp_path.iterdir()) and cancel.set(),
        )
    assert {psutil.pid_exists(int(path.name)) for path in tmp_path.iterdir()} == {False}


@pytest.fixture
def halting(monkeypatch):
    """A solver that reports when it is half done, with no second's wait before that is passed on."""

    def run(scenario, run):
        run.watch.report(0.5)
        return SOLVERS["rand"].run(scenario, run)._replace(stopped=run.watch.outcome)

    SOLVERS["halting"] = Solver("Halting", "", run)
    monkeypatch.setattr(reporter, "_REPORT_SECONDS", 0)
    monkeypatch.setattr(trials, "_SECONDS_BEFORE_PROGRESS", -1)


def test_a_long_run_or_batch_shows_progress_within_it(halting):
    seen = []
    casc.sweep(SMALL, ["halting"], seeds=2, jobs=1, progress=lambda at: seen.append(at.fraction))
    assert seen == sorted(seen) and {0.25, 0.75, 1} <= set(seen)
    seen = []
    scenario = casc.generate(20, 5, radius=0.001)
    casc.simulate(scenario, "halting", interval=1, until=1, progress=lambda at: seen.append(at.fraction))
    assert seen == sorted(seen) and {0.25, 0.75, 1} <= set(seen)


def test_a_day_that_is_cancelled_in_its_last_batch_says_so(halting):
    scenario = casc.generate(20, 5, radius=0.001)
    assert casc.simulate(scenario, "halting", interval=10).stopped == "finished"
    cancel = threading.Event()
    day = casc.simulate(
        scenario,
        "halting",
        interval=10,
        cancel=cancel,
        progress=lambda at: at.fraction > 0.5 and cancel.set(),
    )
    assert (len(day.batches), day.stopped) == (2, "cancelled")
