import os
import socket
import threading

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import casc_widgets as casc
from casc_widgets.studies.sweeps import Sweep
from casc_widgets.studies.sweeps.curves import curves, gain_curves
from casc_widgets.studies.sweeps.parameters import grid
from casc_widgets.studies.sweeps.sampling import draw

SMALL = {"workers": 40, "tasks": 12, "radius": (0.3, 0.4), "speed": 0.2}
STUDY = SMALL | {"capacity": [3, 5]}
TIMINGS = ["seconds", "cpu_seconds"]

# As a notebook defines it: in __main__, with no file behind it, and using another of the notebook's names.
NOTEBOOK_CELL = """
import os, pathlib
def first_come(scenario):
    pathlib.Path(folder, str(os.getpid())).touch()
    task = scenario.tasks["id"][0]
    return dict.fromkeys(scenario.candidates(task)[:3], task)
"""

pytestmark = pytest.mark.usefixtures("own_solvers")


@pytest.fixture
def notebook_solver(tmp_path):
    """Registers "mine", and gives a function that lists the processes in which it has run."""
    namespace = {"__name__": "__main__", "folder": str(tmp_path)}
    exec(NOTEBOOK_CELL, namespace)
    casc.register_solver("mine", namespace["first_come"])
    return lambda: {int(path.name) for path in tmp_path.iterdir()}


def untimed(rows):
    return rows.drop(columns=TIMINGS)


def test_each_row_is_what_solving_that_scenario_gives():
    rows = casc.sweep(STUDY | {"start": ["tpg", "random"]}, ["rand", "gt"], seeds=[4, 9])
    assert len(rows) == len(rows.drop_duplicates(["capacity", "start", "seed", "solver"])) == 16
    assert set(rows["radius"]) == {"0.3..0.4"}
    for row in rows.itertuples():
        scenario = casc.generate(**SMALL, capacity=row.capacity, seed=row.seed)
        result = casc.solve(scenario, row.solver, seed=row.seed, start=row.start, bound="paper")
        assert (row.score, row.upper, row.is_nash) == (result.score, result.upper_bound, result.is_nash)
    assert (rows["seconds"] > 0).all()


def test_epsilon_reaches_the_solvers_that_use_it():
    rows = casc.sweep({"start": "random", "epsilon": [0, 1]} | SMALL, ["gt", "gt-tsi"], seeds=1)
    rounds = rows.pivot(index="epsilon", columns="solver", values="rounds")
    assert rounds.at[0, "gt-tsi"] == rounds.at[0, "gt"] == rounds.at[1, "gt"] > rounds.at[1, "gt-tsi"]


def test_the_tight_bound_lies_between_the_scores_and_upper():
    rows = casc.sweep(SMALL, ["tpg", "gt"], seeds=1, bound="tight", time_limit=1)
    assert (rows["score"] <= rows["tight_bound"] + 1e-9).all()
    assert (rows["tight_bound"] <= rows["upper"]).all()


@pytest.mark.parametrize(
    ("given", "values"),
    [
        ((0.1, 0.2), [(0.1, 0.2)]),
        ([0.1, 0.2], [0.1, 0.2]),
        (((0.1, 0.2), (0.2, 0.3)), [(0.1, 0.2), (0.2, 0.3)]),
        ("0.1..0.2, 1", [(0.1, 0.2), 1]),
        (np.arange(0.1, 0.35, 0.1), [0.1, 0.2, 0.3]),
        ([1, 1.0], [1]),
    ],
    ids=str,
)
def test_ways_to_give_values(given, values):
    assert [point["speed"] for point in grid({"speed": given})] == values


def test_samples_come_from_the_data_and_grow_by_adding_people():
    source = casc.generate(80, 30, day=5, quality="uniform")
    few, many = (
        draw(source, {"workers": count, "speed": (1, 2), "remaining_time": 2}, 3) for count in (10, 30)
    )
    assert_frame_equal(
        few.workers, many.workers[many.workers["id"].isin(few.workers["id"])].reset_index(drop=True)
    )
    kept = few.workers.merge(source.workers, on=["id", "x", "y", "radius"])
    assert len(kept) == 10
    assert few.workers["speed"].between(1, 2).all()
    assert few.quality(*kept["id"][:2]) == source.quality(*kept["id"][:2])
    assert few.batch.task_open.all()
    assert np.allclose(few.tasks["deadline"] - few.now, 2)
    assert not draw(source, {"workers": 10}, 4).workers["id"].equals(few.workers["id"])


def test_a_rows_scenario_can_be_had_with_the_settings_that_give_its_score():
    plan = Sweep(
        grid({"workers": [30, 50], "start": "random"}), ["gt"], seeds=2, scenario=casc.generate(radius=0.3)
    )
    plan.run()
    scenario = plan.scenario_at(1, 1, "gt")
    assert casc.solve(scenario, **scenario.settings).score == plan.rows()["score"].iloc[-1] > 0


@pytest.mark.slow
def test_other_processes_give_the_same_rows_with_a_solver_from_a_notebook(notebook_solver):
    spread = casc.sweep(STUDY, ["mine", "gt"], jobs=2)
    assert notebook_solver()
    assert os.getpid() not in notebook_solver()
    assert_frame_equal(untimed(spread), untimed(casc.sweep(STUDY, ["mine", "gt"], jobs=1)), check_exact=True)
    assert spread.query("solver == 'mine'")["score"].max() > 0


@pytest.mark.slow
def test_a_real_dask_cluster_gives_the_same_rows(notebook_solver):
    distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **options) as cluster:
        remote = casc.sweep(STUDY, ["mine", "rand", "gt"], scheduler=cluster.scheduler_address)
    assert notebook_solver()
    assert os.getpid() not in notebook_solver()
    assert_frame_equal(untimed(remote), untimed(casc.sweep(STUDY, ["mine", "rand", "gt"])), check_exact=True)


def test_a_scheduler_that_is_not_there_or_has_no_workers_is_reported(monkeypatch):
    distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    monkeypatch.setattr("casc_widgets.studies.sweeps.cluster._WAIT_FOR_WORKERS", 0.1)
    with (
        distributed.LocalCluster(n_workers=0, **options) as empty,
        pytest.raises(casc.InputError, match="no workers"),
    ):
        casc.sweep(SMALL, scheduler=empty.scheduler_address)
    monkeypatch.setattr("casc_widgets.studies.sweeps.cluster._CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(casc.InputError, match="Cannot reach a Dask scheduler"):
            casc.sweep(SMALL, scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")


def test_a_solver_that_cannot_be_pickled_runs_here():
    lock = threading.Lock()
    casc.register_solver("locked", lambda scenario: {} if lock else None)
    with pytest.warns(casc.CascWarning, match="'locked' holds something that cannot be sent"):
        assert len(casc.sweep(SMALL, ["locked"], jobs=2)) == 3


def test_an_infeasible_solver_is_named_with_its_scenario():
    casc.register_solver("greedy pig", lambda scenario: dict.fromkeys(scenario.workers["id"], "t1"))
    with pytest.raises(casc.InputError, match=r"'greedy pig' failed at workers 40.*seed 0: .*not feasible"):
        casc.sweep(SMALL, ["greedy pig"])


def test_an_interrupted_sweep_keeps_its_rows_and_resumes(tmp_path):
    def interrupt(progress):
        if progress.fraction >= 0.5:
            raise KeyboardInterrupt

    arguments = {"solvers": ["rand", "gt"], "checkpoint": tmp_path / "kept.jsonl", "jobs": 1}
    with pytest.warns(casc.CascWarning, match="stopped after 6 of 12 rows"):
        part = casc.sweep(STUDY, progress=interrupt, **arguments)
    with arguments["checkpoint"].open("a") as file:
        file.write('\n{"cut short by a cra')
    seen = []
    whole = casc.sweep(STUDY, progress=seen.append, **arguments)
    assert [progress.fraction for progress in seen] == [3 / 6, 4 / 6, 5 / 6, 1]
    assert len(part.merge(whole)) == 6  # the timings too, so they were not measured again
    assert_frame_equal(untimed(whole), untimed(casc.sweep(STUDY, ["rand", "gt"])))
    assert_frame_equal(casc.sweep(STUDY, **arguments), whole, check_exact=True)


@pytest.mark.parametrize("jobs", [1, 2])
def test_cancel_before_the_start_gives_no_rows(jobs):
    cancel = threading.Event()
    cancel.set()
    with pytest.warns(casc.CascWarning, match="0 of 24"):
        assert "score" in casc.sweep(STUDY, cancel=cancel, jobs=jobs).columns


def test_a_checkpoint_never_answers_for_other_data_or_an_edited_solver(tmp_path):
    def scores(solver, **more):
        return casc.sweep({"capacity": 3}, [solver], seeds=1, checkpoint=tmp_path / "kept", **more)["score"][
            0
        ]

    source = casc.generate(**SMALL)
    assert scores("gt", scenario=source) != scores("gt", scenario=source.replace(omega=0.9))
    casc.register_solver("mine", lambda scenario: {})
    assert scores("mine", scenario=source) == 0
    casc.register_solver("mine", lambda scenario: casc.solve(scenario, "tpg").assignment)
    assert scores("mine", scenario=source) > 0


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("id,x\n1,2\n", "not a sweep's checkpoint"),
        ('{"format": "casc-sweep-checkpoint", "format_version": 2}', "newer"),
    ],
)
def test_a_file_that_is_not_our_checkpoint_is_left_alone(tmp_path, content, words):
    (path := tmp_path / "mine.csv").write_text(content)
    with pytest.raises(casc.InputError, match=words):
        casc.sweep(SMALL, checkpoint=path)
    assert path.read_text() == content


@pytest.mark.parametrize(
    ("parameters", "arguments", "words"),
    [
        ({"colour": [1]}, {}, "Unknown parameter 'colour'"),
        ([3, 4], {}, "must be a dict"),
        ({"capacity": []}, {}, "capacity has no values"),
        ({"capacity": [3, 0]}, {}, "capacity must be between 1"),
        ({"workers": [10, "many"]}, {}, "workers must be a finite number, not 'many'"),
        ({"epsilon": [0, 2]}, {}, "epsilon must be between 0 and 1"),
        ({"start": "last"}, {}, "Unknown start"),
        ({"workers": range(200), "tasks": range(200)}, {}, "more than 10,000 combinations"),
        ({}, {"solvers": ["gt", "nope"]}, "Unknown solver 'nope'"),
        ({}, {"solvers": []}, "at least one solver"),
        ({}, {"seeds": 0}, "seeds must be between 1"),
        ({}, {"jobs": 0}, "jobs must be between 1"),
        ({}, {"scenario": "city"}, "must be a Scenario"),
        (
            {"workers": 41},
            {"scenario": casc.generate(**SMALL)},
            "41 workers was asked for, but the scenario has 40",
        ),
        ({"quality": "uniform"}, {"scenario": casc.generate(**SMALL)}, "generated scenarios only"),
    ],
)
def test_bad_input_is_refused_before_any_work(parameters, arguments, words):
    seen = []
    with pytest.raises(casc.InputError, match=words):
        casc.sweep(parameters, progress=seen.append, **arguments)
    assert not seen


def test_curves_keep_the_sweeps_order_and_pair_scores_by_seed():
    rows = pd.DataFrame(
        {
            "speed": ["9..10"] * 4 + ["10..11"] * 2,
            "seed": [0, 0, 1, 1, 0, 0],
            "solver": ["tpg", "gt"] * 3,
            "score": [10, 11, 20, 26, 0, 0],
        }
    )
    mean, spread = curves(rows, "speed", "score")
    assert list(mean["gt"].items()) == [("9..10", 18.5), ("10..11", 0)]
    assert spread["tpg"].tolist() == pytest.approx([50**0.5, 0])
    assert gain_curves(rows, "speed", "tpg").mean["gt"].tolist() == pytest.approx([20, np.nan], nan_ok=True)


def test_repeats_run_a_solver_again_and_leave_one_row():
    seen = []
    casc.register_solver("counted", lambda scenario, seed: seen.append(seed) or {})
    assert len(casc.sweep(SMALL, ["counted"], seeds=2, repeats=3, jobs=1)) == 2
    assert seen == [0, 0, 0, 1, 1, 1]
