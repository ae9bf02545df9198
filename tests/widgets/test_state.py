"""The state: what it shows can be read, run again as code, and saved."""

import numpy as np
import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.base.phrases import at_most
from casc_widgets.core import edits
from casc_widgets.core.edits import Change, Remove, SetQuality
from casc_widgets.widgets.explore.words import gap_in_words, remarks, why_out_of_reach
from casc_widgets.widgets.session.what_ifs import WHAT_IFS


def settled(state):
    assert state.wait(120) and not state.error, state.error
    return state


def plan(result):
    return dict(result.assignment[["worker", "task"]].to_numpy())


def edit_everything(state):
    workers = state.scenario.workers["id"]
    tasks = state.scenario.tasks["id"]
    place = state.scenario.task_places[1]
    newcomer = edits.added(state.scenario, "worker", place)
    for edit in (
        edits.moved(state.scenario, "worker", workers[0], place),
        newcomer,
        edits.added(state.scenario, "task", state.scenario.worker_places[2]),
        Remove("worker", workers[3]),
        Change("task", tasks[1], {"capacity": 5}),
        SetQuality(workers[0], newcomer.id, 1.0),
    ):
        state.edit(edit)
    settled(state)


def play_some_move(state, rng):
    position = state.moment.position
    moves = [
        (worker, task)
        for worker in range(len(position.task_of))
        for task, _, left_out in zip(*position.options(worker), strict=True)
        if task != position.task_of[worker] and left_out != worker
    ]
    worker, task = moves[rng.integers(len(moves))]
    state.play(state.scenario.workers["id"][worker], None if task < 0 else state.scenario.tasks["id"][task])


def run_code(state, **names):
    exec(state.code(), names)
    assert plan(names["result"]) == plan(state.result)
    assert names["result"].score == pytest.approx(state.result.score)
    for table in ("workers", "tasks"):
        pd.testing.assert_frame_equal(getattr(names["scenario"], table), getattr(state.scenario, table))


def test_it_opens_at_the_start_of_a_run_worth_watching():
    state = casc.State()
    assert (state.step, len(state.scenario.workers), state.scenario.settings["start"]) == (0, 60, "random")
    assert len(state.result.trace) >= 20 and state.result.is_nash
    state.step = 10**6
    assert state.step == len(state.result.trace)


def test_other_sliders_leave_people_where_they_are():
    state = casc.State()
    before = state.scenario.worker_places
    state.adjust({"workers": 80, "tasks": 9, "capacity": 6, "radius": (0.1, 0.2), "quality": "groups"})
    np.testing.assert_array_equal(settled(state).scenario.worker_places[:60], before)


@pytest.mark.parametrize("seed", range(4))
def test_the_code_reproduces_edits_and_any_sequence_of_plays(seed):
    state = casc.State(seed=seed, order="shuffled" if seed % 2 else "fixed")
    rng = np.random.default_rng(seed)
    edit_everything(state)
    run_code(state)
    for _ in range(8):
        if rng.random() < 0.5:
            state.step = int(rng.integers(len(state.result.trace) + 1))
        play_some_move(state, rng) if rng.random() < 0.6 else state.carry_on()
        run_code(settled(state))


def test_the_code_reproduces_what_ifs_on_a_loaded_scenario():
    state = casc.State("city")
    state.adjust(
        {"capacity": 3, "min_team": 2, "speed_factor": 0.5, "radius_factor": 1.5, "time_factor": 2.0}
    )
    edit_everything(state)
    run_code(state)


def test_each_what_if_changes_its_own_column_and_the_code_agrees():
    workers = pd.DataFrame({"id": ["a", "b"], "x": 0.0, "y": 0.0, "speed": 2.0, "radius": 5.0})
    tasks = pd.DataFrame({"id": ["t"], "x": 1.0, "y": 0.0, "deadline": 4.0, "capacity": 3})
    scenario = casc.Scenario(workers, tasks)
    state = casc.State(scenario)
    neutral = {name: what_if.neutral(scenario) for name, what_if in WHAT_IFS.items()}
    state.adjust(neutral)
    assert settled(state).scenario.batch is scenario.batch and "replace" not in state.code()
    changes = {"time_factor": 2, "now": 1.0, "speed_factor": 0.5, "radius_factor": 3, "capacity": 5}
    state.adjust(changes | {"min_team": 2})
    changed = settled(state).scenario
    assert changed.workers[["speed", "radius"]].to_numpy().tolist() == [[1, 15], [1, 15]]
    assert changed.tasks[["deadline", "capacity"]].to_numpy().tolist() == [[1 + 3 * 2, 5]]
    assert (changed.now, changed.min_team) == (1, 2)
    run_code(state, scenario=scenario)


def test_ids_stay_text_in_the_code():
    scenario = casc.load("wedding")
    hostile = "a'\"\nraise SystemExit #"
    scenario = scenario.replace(tasks=scenario.tasks.assign(id=[hostile, "007"]))
    state = casc.State(scenario, start="tpg")
    state.edit(Change("task", hostile, {"capacity": 3}))
    settled(state).step = 0
    state.play(scenario.candidates(hostile)[0], hostile)
    run_code(state, scenario=scenario)


def test_a_saved_scenario_loads_back_to_the_same_result(tmp_path):
    state = casc.State(solver="gt-tsi", epsilon=0.2)
    edit_everything(state)
    for name in ("edited", "played"):
        casc.save(state.scenario, tmp_path / f"{name}.zip")
        assert plan(casc.State(tmp_path / f"{name}.zip").result) == plan(state.result)
        state.step = 4
        play_some_move(state, np.random.default_rng(0))
        state.carry_on()
        settled(state)


def test_a_move_by_hand_changes_the_score_by_the_movers_utility_and_can_be_undone():
    state = casc.State()
    rng = np.random.default_rng(1)
    original = state.result

    def score():
        teams = state.result.trace.assignment_at(state.step).groupby("task")["worker"]
        return sum(state.scenario.worth(team) for _, team in teams)

    state.step = 7
    for _ in range(5):
        before = score()
        play_some_move(state, rng)
        assert score() - before == pytest.approx(
            state.moment.move.utility_after - state.moment.move.utility_before
        )
    for _ in range(5):
        state.undo()
    assert state.result is original and state.step == 7


def test_a_failure_keeps_the_last_result_and_takes_the_request_back():
    state = casc.State()
    result = state.result
    state.adjust({"workers": -1})
    assert state.wait(30) and "workers must be" in state.error
    assert state.result is result and state.setup.parameters["workers"] == 60
    with pytest.raises(casc.InputError, match="no worker with the id"):
        state.selection = ("worker", "nobody")
    with pytest.raises(casc.InputError, match="Unknown setting 'solvr'"):
        state.open(solvr="gt")


def test_a_given_start_survives_an_edit_that_breaks_part_of_it():
    state = casc.State("festival", start=casc.solve(casc.load("festival"), "mflow"))
    gone = next(iter(state.scenario.settings["start"]))
    state.selection = ("worker", gone)
    state.edit(Remove("worker", gone))
    assert settled(state).selection is None
    run_code(state)


def test_improve_and_prove_close_the_gap():
    state = casc.State("stuck")
    stuck = state.result.score
    optimum = casc.solve(state.scenario, "exact").score
    state.prove()
    assert (
        settled(state).result.upper_bound == pytest.approx(optimum, abs=1e-5) and state.result.score == stuck
    )
    assert f"{1 - stuck / optimum:.1%} below" in gap_in_words(state.moment.solved, state.optimum.known)
    state.improve()
    assert "proved to be the best possible" in gap_in_words(settled(state).moment.solved, state.optimum.known)
    run_code(state)


def test_a_result_is_shown_as_it_is():
    scenario = casc.load("festival")
    for result in (
        casc.solve(scenario, "rand", seed=3),
        casc.evaluate(scenario, plan(casc.solve(scenario, "mflow"))),
    ):
        state = casc.State(result)
        assert state.result.trace is result.trace
        run_code(state, scenario=scenario)


def test_the_cost_of_tsi_and_the_saving_of_lub_match_plain_gt():
    full = casc.State().result
    state = casc.State(solver="gt-tsi", epsilon=0.5)
    assert f"costs {full.score - state.result.score:.2f}" in remarks(state.moment.solved)[0]
    state.open(solver="gt-lub")
    needed = full.summary()["evaluations"]
    assert (
        f"{needed - state.result.summary()['evaluations']:,} of {needed:,}" in remarks(state.moment.solved)[0]
    )


def test_a_guarantee_is_rounded_up():
    assert [at_most(share) for share in (0.2301, 0.0101, 0.00001, 0.25)] == ["24%", "1.1%", "0.01%", "25%"]


def test_too_far_and_too_late():
    workers = pd.DataFrame({"id": ["a"], "x": 0.0, "y": 0.0, "speed": 2, "radius": 5})
    tasks = pd.DataFrame({"id": list("xyz"), "x": [6.0, 4, 1], "y": 0.0, "deadline": 1, "capacity": 3})
    assert why_out_of_reach(casc.Scenario(workers, tasks), 0, np.arange(3)) == [
        "too far: 6 away, radius 5",
        "too late: takes 2, with 1 left",
        "",
    ]
