"""Results, traces and moves by hand."""

import pickle

import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.core.game import Position, play_move
from tests.oracle import Case, as_dict


def test_each_unstaffed_task_has_its_reason():
    workers = pd.DataFrame({"id": list("abcd"), "x": [0, 0, 0, 50], "y": 0, "speed": 1, "radius": 1})
    tasks = pd.DataFrame(
        [
            ("staffed", 0, 1, 3, 0),
            ("its candidates are on other teams", 0, 1, 3, 0),
            ("capacity is below the smallest team", 0, 1, 2, 0),
            ("deadline has passed", 0, -1, 3, -2),
            ("not created yet", 0, 5, 3, 1),
            ("no worker can reach it in time", 20, 1, 3, 0),
            ("too few workers can reach it in time", 50, 1, 3, 0),
        ],
        columns=["id", "x", "deadline", "capacity", "created"],
    ).assign(y=0)
    scenario = casc.Scenario(workers, tasks)
    unstaffed = casc.solve(scenario, "gt").unstaffed
    assert unstaffed["reason"].tolist() == unstaffed["task"].tolist() == tasks["id"][1:].tolist()
    assert "enough candidates are idle" in casc.evaluate(scenario, {}).unstaffed["reason"][0]


@pytest.mark.parametrize("seed", range(6))
def test_replaying_the_trace_table_gives_every_state(seed):
    case = Case(seed, workers=24, tasks=6)
    result = casc.solve(case.scenario, "gt", start=("tpg", "random")[seed % 2])
    task_of = as_dict(result.trace.assignment_at(0))
    for step, rows in result.trace.to_frame().groupby("step"):
        for row in rows.to_dict("records"):
            assert task_of.pop(row["worker"], None) == (None if pd.isna(row["from"]) else row["from"])
            task_of.pop(row["crowded_out"], None)
            if not pd.isna(row["to"]):
                task_of[row["worker"]] = row["to"]
        assert task_of == as_dict(result.trace.assignment_at(step))
    assert task_of == as_dict(result.assignment)


def test_a_step_outside_the_trace_is_refused():
    trace = casc.solve(casc.load("wedding"), "tpg").trace
    with pytest.raises(casc.InputError, match="between 0 and 2"):
        trace.assignment_at(3)


@pytest.mark.parametrize("seed", range(6))
def test_every_option_has_its_utility_and_a_move_by_hand_changes_the_potential_by_it(seed):
    case = Case(seed, workers=12, tasks=4)
    batch, trace = case.scenario.batch, casc.solve(case.scenario, "rand").trace
    position, task_of = Position(batch, trace.initial), as_dict(trace.assignment_at(0))
    for row, worker in enumerate(case.workers):
        for task, utility, crowded_out in zip(*position.options(row), strict=True):
            assert utility == pytest.approx(
                case.utility(task_of, worker, case.tasks[task] if task >= 0 else None)
            )
            if task != position.task_of[row] and crowded_out != row:
                played = play_move(batch, trace, row, task)
                assert played.potential[-1] == pytest.approx(case.score(as_dict(played.assignment_at(1))))


def test_a_result_survives_pickling():
    result = casc.solve(Case(0).scenario, "gt", bound="paper")
    assert pickle.loads(pickle.dumps(result)).summary() == result.summary()
