import math
import threading
from collections import defaultdict
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import casc_widgets as casc

HOUR_OF_WORK = {"duration": (0.2, 1), "remaining_time": 1.5, "speed": (0.2, 0.6), "radius": (0.3, 0.5)}


def small_day(seed=0, **changes):
    return casc.generate(**{"workers": 20, "tasks": 40, "day": 6, "seed": seed} | HOUR_OF_WORK | changes)


def on_a_line(workers, tasks, cooperation=None, **more):
    """Workers are (id, x, speed, arrival), and tasks (id, x, created, deadline, duration)."""
    return casc.Scenario(
        pd.DataFrame(workers, columns=["id", "x", "speed", "arrival"]).assign(y=0.0, radius=4.0),
        pd.DataFrame(tasks, columns=["id", "x", "created", "deadline", "duration"]).assign(y=0.0, capacity=2),
        cooperation,
        **{"min_team": 2} | more,
    )


@pytest.fixture(scope="module")
def errands():
    """Near waits for Bo. Far is in reach only from Near's place. Brief expires while the two are at work."""
    return on_a_line(
        [("ana", 0, 1, 0), ("bo", 1, 2, 0.5)],
        [("near", 3, 0, 5, 1.5), ("brief", 3, 2, 4.5, 0), ("far", 7, 2, 10, 0.5)],
    )


def test_a_day_worked_by_hand(errands):
    day = casc.simulate(errands, interval=1)
    tasks = day.tasks.set_index("task")
    assert tasks["state"].to_dict() == {"near": "finished", "brief": "expired", "far": "finished"}
    assert tasks.loc["near", ["batch", "started", "ended", "waiting_time"]].tolist() == [1, 4, 5.5, 4]
    assert tasks.loc["far", ["batch", "started", "ended", "waiting_time"]].tolist() == [6, 10, 10.5, 8]
    batches = day.batches
    assert batches["time"].tolist() == list(range(12))
    assert batches["score"].tolist() == [0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0]
    assert batches["open_tasks"].tolist() == [1, 1, 2, 2, 2, 1, 1, 0, 0, 0, 0, 0]
    assert batches["expired"].tolist() == [0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0]
    assert batches["finished"].tolist() == [0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]
    assert batches["busy_share"].tolist() == [0] + [1] * 10 + [0]
    assert batches["waiting_time"].dropna().to_dict() == {1: 4, 6: 8}
    assert (day.score, day.stopped, day.summary()["waiting_time"]) == (2, "finished", 6)


def test_a_task_that_falls_between_two_batches_is_counted(errands):
    assert [casc.simulate(errands, interval=every).summary()["tasks_missed"] for every in (4.5, 5)] == [0, 1]


def test_the_log_of_one_worker(errands):
    events = casc.simulate(errands, interval=1).events
    assert events.query("worker == 'bo'")[["time", "event", "x"]].to_numpy().tolist() == [
        [0.5, "worker joined", 1],
        [1, "worker set off", 1],
        [2, "worker arrived", 3],
        [5.5, "worker freed", 3],
        [6, "worker set off", 3],
        [8, "worker arrived", 7],
        [10.5, "worker freed", 7],
    ]


def great_circle(a, b):
    (lon_a, lat_a), (lon_b, lat_b) = np.radians(a), np.radians(b)
    half = (
        math.sin((lat_b - lat_a) / 2) ** 2
        + math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    )
    return 2 * 6371.0088 * math.asin(math.sqrt(half))


def replay(day):
    """Read the log from the top, knowing nothing of how it was made, and check every rule on the way."""
    scenario = day.scenario
    workers, tasks = scenario.workers.set_index("id"), scenario.tasks.set_index("id")
    axes, apart = (["lon", "lat"], great_circle) if scenario.geographic else (["x", "y"], math.dist)
    free_at, bound_for, on_site, team, life = {}, {}, defaultdict(list), defaultdict(list), defaultdict(list)
    events, started, score = day.events, {}, 0
    assert events["time"].is_monotonic_increasing
    for time, event, task, worker, *place, value in events.itertuples(index=False):
        if event.startswith("task"):
            life[task].append(event.split()[1])
        if event == "worker joined":
            assert time == workers.at[worker, "arrival"]
            free_at[worker] = workers.loc[worker, axes].tolist()
        elif event == "worker set off":
            assert free_at.pop(worker) == place  # fails for one who is busy, or somewhere else
            assert life[task] == ["created", "staffed"]
            distance = apart(place, tasks.loc[task, axes].tolist())
            assert distance <= workers.at[worker, "radius"]
            bound_for[worker] = (task, time + (distance and distance / workers.at[worker, "speed"]))
            team[task].append(worker)
        elif event == "worker arrived":
            assert bound_for.pop(worker) == (task, pytest.approx(time))
            assert time <= tasks.at[task, "deadline"]
            on_site[task].append(time)
        elif event == "task started":
            assert scenario.min_team <= len(on_site[task]) == len(team[task]) <= tasks.at[task, "capacity"]
            assert time == max(on_site[task])
            started[task] = time
            score += scenario.worth(team[task])
        elif event == "task finished":
            assert time == pytest.approx(started[task] + tasks.at[task, "duration"])
        elif event == "worker freed":
            assert "finished" in life[task]
            free_at[worker] = tasks.loc[task, axes].tolist()
        elif event == "task expired":
            assert time == tasks.at[task, "deadline"]
        elif event == "task staffed":
            assert value >= 0
    endings = {("created", "expired"): "expired", ("created", "staffed", "started", "finished"): "finished"}
    states = {task: endings[tuple(step for step in life[task] if step != "rated")] for task in tasks.index}
    assert states == day.tasks.set_index("task")["state"].to_dict()
    totals = day.batches.sum()
    assert totals["finished"] == totals["staffed"] == len(started) == len(tasks) - totals["expired"]
    assert totals.get("true_score", totals["score"]) == pytest.approx(score)
    return len(started)


@pytest.mark.parametrize(
    ("solver", "interval", "changes"),
    [
        ("rand", 0.3, {}),
        ("mflow", 1, {"capacity": (2, 5), "min_team": 2}),
        ("tpg", 0.5, {"duration": 0}),
        ("gt", None, {"quality": "uniform"}),
        ("gt-all", 0.7, {"distribution": "skew"}),
        ("best", 1.5, {"remaining_time": 3}),
        ("exact", 1.5, {"remaining_time": 3, "workers": 10}),
    ],
)
@pytest.mark.slow
def test_nobody_is_in_two_places_or_late_and_every_task_ends_once(solver, interval, changes):
    assert (
        replay(casc.simulate(small_day(len(solver), **changes), solver, interval=interval, time_limit=0.2))
        > 0
    )


def test_the_rules_hold_across_the_180th_meridian_and_with_learning():
    plane = small_day(speed=(2, 6), radius=(3, 5))

    def on_earth(table):
        return table.assign(lat=table["y"] / 10 - 17, lon=(table["x"] / 10 + 359.95) % 360 - 180).drop(
            columns=["x", "y"]
        )

    scenario = casc.Scenario(on_earth(plane.workers), on_earth(plane.tasks), plane.cooperation)
    assert replay(casc.simulate(scenario, interval=0.5, learn=True)) > 5


def test_work_that_takes_no_time_still_reads_in_order():
    scenario = on_a_line([("a", 0, 0, 0), ("b", 0, 0, 0)], [("one", 0, 0, 1, 0), ("two", 0, 0, 1, 0)])
    assert replay(casc.simulate(scenario, interval=1)) == 2


def test_a_batch_falls_on_a_deadline_despite_rounding():
    scenario = on_a_line([("a", 0, 1, 0), ("b", 0, 1, 0.25)], [("t", 0, 0, 0.3, 0)])
    assert casc.simulate(scenario, interval=0.1).tasks["state"].tolist() == ["finished"]


def test_the_first_batch_of_a_scenario_without_arrivals_is_plain_solving():
    scenario = casc.generate(40, 15, radius=0.3, speed=0.2).replace(now=1.05)
    first = casc.simulate(scenario, interval=1).batches.iloc[0]
    assert (first["time"], first["score"]) == (1.05, pytest.approx(casc.solve(scenario, "gt").score))


def test_a_day_begins_with_its_arrivals_however_late_they_are():
    scenario = on_a_line([("a", 0, 1, 0), ("b", 0, 1, 0)], [("t", 0, 1.7e9, 1.7e9 + 600, 60)])
    day = casc.simulate(scenario)
    assert (day.batches["time"][0], day.tasks["state"][0]) == (1.7e9, "finished")


@pytest.mark.parametrize("learn", [False, True])
def test_any_batch_can_be_had_again_as_it_was_solved(learn):
    day = casc.simulate(small_day(), interval=0.5, learn=learn)
    for batch in day.batches.itertuples():
        result = day.result_at(batch.batch)
        assert (len(result.scenario.workers), len(result.scenario.tasks)) == (
            batch.free_workers,
            batch.open_tasks,
        )
        assert result.score == pytest.approx(batch.score)
        assert casc.solve(result.scenario, "gt").score == pytest.approx(batch.score)


def test_a_seed_repeats_a_day():
    first, again, other = (
        casc.simulate(small_day(), "rand", interval=1, seed=seed).events for seed in (1, 1, 2)
    )
    assert_frame_equal(first, again)
    assert not first.equals(other)


def test_ratings_update_q_by_equation_1_only_once_the_task_is_over(errands):
    day = casc.simulate(errands, interval=1, learn=lambda task, team: {"near": 0.9, "far": 0.2}[task])
    assert day.tasks["worth"].dropna().tolist() == pytest.approx([2 * 0.5, 2 * (0.25 + 0.5 * 0.9)])
    assert day.result_at(11).scenario.quality("ana", "bo") == pytest.approx(0.25 + 0.5 * (0.9 + 0.2) / 2)
    assert day.history.to_numpy().tolist() == [
        *(["near", name, 0.9] for name in ("ana", "bo")),
        *(["far", name, 0.2] for name in ("ana", "bo")),
    ]


def test_ratings_add_to_a_history_even_where_a_task_id_comes_again(errands):
    past = pd.DataFrame({"task": "near", "worker": ["ana", "bo"], "rating": 0.1})
    day = casc.simulate(errands.replace(cooperation=past), interval=1, learn=lambda task, team: 0.7)
    assert day.tasks["worth"].dropna().tolist() == pytest.approx([2 * (0.25 + 0.05), 2 * (0.25 + 0.5 * 0.4)])
    assert day.history["task"].nunique() == 3


def test_the_built_in_rating_is_the_teams_rank_among_random_teams():
    scenario = small_day(workers=8, capacity=3, quality="uniform")
    worths = np.array([scenario.worth(team) for team in permutations(scenario.workers["id"], 3)])
    rated = casc.simulate(scenario, interval=0.5, learn=True).tasks.dropna(subset="rating")
    ranks = [np.mean(worths < scenario.worth(team)) for team in rated["workers"]]
    assert len(ranks) > 3
    assert rated["rating"].tolist() == pytest.approx(ranks, abs=0.05)


def test_teams_learn():
    """The same solver does better with true ratings than with empty ones, and not as well as if it knew q."""
    pairs = {"capacity": 2, "min_team": 2, "quality": "communities"}
    scenario = small_day(workers=24, tasks=200, day=20, radius=0.6, speed=0.8, **pairs).replace(omega=0.8)

    def late_quality(learn):
        return casc.simulate(scenario, interval=1, learn=learn).batches["team_quality"][10:].mean()

    assert late_quality(lambda task, team: 0.5) + 0.1 < late_quality(True) < late_quality(False)


def test_until_and_cancel_leave_each_task_in_one_state(errands):
    early = casc.simulate(errands, interval=1, until=1.5)
    assert (early.stopped, early.tasks["state"].tolist()) == (
        "until",
        ["in progress", "not created", "not created"],
    )
    cancel, scores = threading.Event(), []

    def stop_at_the_third(progress):
        scores.append(progress.score)
        if len(scores) == 3:
            cancel.set()

    cut = casc.simulate(errands, interval=1, progress=stop_at_the_third, cancel=cancel)
    assert (cut.stopped, scores) == ("cancelled", [0, 1, 1])
    assert cut.tasks["state"].tolist() == ["in progress", "open", "open"]


def test_spread_and_duration_make_a_day_of_a_single_batch():
    day = casc.simulate(small_day(day=0, duration=0), spread=6, duration=0.4, interval=0.5)
    assert day.batches.query("staffed > 0")["time"].max() > 4
    assert np.allclose((day.tasks["ended"] - day.tasks["started"]).dropna(), 0.4)
    assert replay(day) > 5


@pytest.mark.parametrize(("workers", "tasks"), [(0, 0), (0, 4), (4, 0)])
@pytest.mark.parametrize("learn", [False, True])
def test_an_empty_day(workers, tasks, learn):
    day = casc.simulate(small_day(workers=workers, tasks=tasks), learn=learn, interval=1)
    assert replay(day) == day.score == 0
    assert day.summary()["waiting_time"] is None


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"interval": 0}, "interval must be above 0"),
        ({"interval": 1e-6}, "the limit is 10,000"),
        ({"until": -1}, "only begins at 0"),
        ({"solver": "nope"}, "Unknown solver"),
        ({"learn": "yes"}, "learn must be True, False or a function"),
        ({"learn": lambda task, team: 5}, "The rating of task near must be between 0 and 1"),
        ({"duration": -1}, "duration must be at least 0"),
    ],
)
@pytest.mark.slow
def test_bad_arguments_are_named(errands, arguments, words):
    with pytest.raises(casc.InputError, match=words):
        casc.simulate(errands, **arguments)
