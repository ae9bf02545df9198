import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from scipy import stats

import casc_widgets as casc
from casc_widgets.datasets.generator import QUALITY_MODELS, has_arrivals, spread_over_day


def places(table):
    return table[["id", "x", "y"]]


def test_the_defaults_are_table_ii():
    scenario = casc.generate()
    assert (len(scenario.workers), len(scenario.tasks), scenario.min_team) == (1000, 500, 3)
    assert set(scenario.tasks["capacity"]) == {4}
    assert set(scenario.tasks["deadline"]) == {3}
    assert scenario.workers["speed"].between(0.01, 0.08).all()
    assert scenario.workers["radius"].between(0.10, 0.15).all()
    assert not has_arrivals(scenario)


def test_a_seed_repeats_and_another_differs():
    first, again, other = (casc.generate(30, 10, seed=seed) for seed in (4, 4, 5))
    for name in ("workers", "tasks", "cooperation"):
        assert_frame_equal(getattr(first, name), getattr(again, name))
        assert not getattr(first, name).equals(getattr(other, name))


@pytest.mark.parametrize(
    "change",
    [
        {"workers": 90},
        {"tasks": 50},
        {"capacity": (2, 6)},
        {"min_team": 2},
        {"speed": 0.5},
        {"radius": (0.3, 0.6)},
        {"remaining_time": 1},
        {"quality": "uniform"},
        {"day": 8, "duration": (1, 2)},
    ],
    ids=str,
)
@pytest.mark.parametrize("distribution", ["unif", "skew"])
def test_other_arguments_leave_people_in_place(change, distribution):
    arguments = {"workers": 40, "tasks": 15, "seed": 7, "distribution": distribution}
    before, after = casc.generate(**arguments), casc.generate(**arguments | change)
    assert_frame_equal(places(before.workers), places(after.workers.head(40)))
    assert_frame_equal(places(before.tasks), places(after.tasks.head(15)))
    for column in {"speed", "radius"} - set(change):
        assert before.workers[column].equals(after.workers[column].head(40))


@pytest.mark.parametrize("quality", QUALITY_MODELS)
def test_a_pair_keeps_its_quality_when_the_crowd_grows(quality):
    few, many = (casc.generate(count, 5, radius=0.75, quality=quality, seed=2) for count in (12, 320))
    pairs = [(a, b) for a in few.workers["id"] for b in few.workers["id"] if a != b]
    qualities = [few.quality(*pair) for pair in pairs]
    assert qualities == [many.quality(*pair) for pair in pairs]
    assert 0 <= min(qualities) < max(qualities) <= 1


def test_every_pair_that_can_share_a_task_has_a_drawn_quality():
    scenario = casc.generate(400, 60, quality="uniform")
    listed = {frozenset(pair) for pair in scenario.cooperation[["worker_a", "worker_b"]].to_numpy().tolist()}
    meetings = scenario.valid_pairs.merge(scenario.valid_pairs, on="task").query("worker_x != worker_y")
    assert {frozenset(pair) for pair in meetings[["worker_x", "worker_y"]].to_numpy().tolist()} <= listed


def test_draws_follow_the_papers_distributions():
    plain, skewed = (casc.generate(20_000, 0, distribution=name).workers for name in ("unif", "skew"))
    bell, cluster = stats.truncnorm(-5, 5, 0.045, 0.2 * 0.035), stats.truncnorm(-2.5, 2.5, 0.5, 0.2)
    assert stats.kstest(plain["x"], "uniform").statistic < 0.015
    assert stats.kstest(plain["speed"], bell.cdf).statistic < 0.015
    assert stats.kstest(skewed["y"], lambda y: 0.8 * cluster.cdf(y) + 0.2 * y).statistic < 0.015


def test_a_range_of_capacities_includes_both_ends():
    assert set(casc.generate(0, 200, capacity=(3, 5)).tasks["capacity"]) == {3, 4, 5}


def test_a_day_spreads_arrivals_and_keeps_each_tasks_window():
    scenario = casc.generate(400, 4000, day=10, remaining_time=2, duration=(1, 3))
    tasks, arrival = scenario.tasks, scenario.workers["arrival"]
    assert tasks["created"].between(0, 10).all()
    assert np.allclose(tasks["deadline"] - tasks["created"], 2)
    assert tasks["duration"].between(1, 3).all()
    assert tasks["created"].between(2.5, 3.5).sum() > 2 * tasks["created"].between(0, 1).sum()  # a rush
    assert 0.4 < (arrival == 0).mean() < 0.6
    assert 0 < arrival.max() <= 5
    assert len(scenario.valid_pairs) > 0  # `now` is a moment with something to solve


def test_spreading_counts_a_window_from_now_if_all_tasks_were_there_already():
    scenario = casc.generate(5, 5, remaining_time=7).replace(now=4)
    tasks = spread_over_day(scenario, 10, 0).tasks
    assert np.allclose(tasks["deadline"] - tasks["created"], 3)


@pytest.mark.parametrize("quality", QUALITY_MODELS)
def test_nobody_and_nothing(quality):
    assert casc.solve(casc.generate(0, 0, quality=quality, day=5), "gt").score == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"workers": -1}, "workers must be between"),
        ({"tasks": 2.5}, "tasks must be a whole number"),
        ({"speed": (0.3, 0.1)}, "speed runs from low to high"),
        ({"radius": (1, 2, 3)}, "radius must be one number or a pair"),
        ({"capacity": 0}, "capacity must be between"),
        ({"remaining_time": pd.NA}, "remaining_time must be a finite number"),
        ({"distribution": "normal"}, "unif, skew"),
        ({"day": -1}, "day must be at least 0"),
        ({"duration": -1}, "duration must be at least 0"),
        ({"workers": 7_000, "radius": 1, "quality": "uniform"}, "would list more than"),
    ],
)
def test_bad_arguments_are_named(arguments, words):
    with pytest.raises(casc.InputError, match=words):
        casc.generate(**arguments)
