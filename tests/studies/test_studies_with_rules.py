"""Days and sweeps of scenarios with rules, checked by the rules in plain Python."""

import math
import random
from itertools import permutations

import pytest

import casc_widgets as casc
from casc_widgets.studies.sweeps.keys import data_key
from tests.rules_oracle import RuleCase


def day_of(case, seed):
    draw = random.Random(seed)
    scenario = case.scenario.replace(workers=case.scenario.workers.copy(), tasks=case.scenario.tasks.copy())
    created = [draw.choice((0, 1, 2.5)) for _ in case.tasks]
    return scenario.replace(
        workers=scenario.workers.assign(arrival=[draw.choice((0, 0, 1, 3)) for _ in case.workers]),
        tasks=scenario.tasks.assign(
            created=created, deadline=[time + draw.choice((0.2, 1, 2)) for time in created], duration=0.5
        ),
        place_all=seed % 4 == 0,
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_a_day_keeps_every_rule_and_counts_its_musts(seed):
    case = RuleCase(seed, workers=9, tasks=6, largest=3)
    scenario = day_of(case, seed)
    day = casc.simulate(scenario, interval=1, learn=seed % 3 == 0)
    place = {
        row.id: (row.x, row.y) for table in (scenario.workers, scenario.tasks) for row in table.itertuples()
    }
    radius = dict(zip(case.workers, scenario.workers["radius"], strict=True))
    staffed = day.tasks.dropna(subset="batch").sort_values("batch")
    travel = 0
    for task, team in zip(staffed["task"], staffed["workers"], strict=True):
        assert len(team) <= case.capacity[task] and case.is_complete(team, task)
        assert not case.apart & set(permutations(team, 2))
        for worker in team:
            assert case.pinned.get(worker, task) == task
            away = math.dist(place[worker], place[task])
            assert away <= radius[worker]
            travel += away
            place[worker] = place[task]
    assert day.net_score == pytest.approx(day.score - case.travel_cost * travel)
    musts = case.must_staff | set(case.workers if scenario.place_all else case.must_place)
    unmet = musts - set(staffed["task"]) - {worker for team in staffed["workers"] for worker in team}
    assert set(day.unmet["id"]) == unmet
    assert day.summary()["unmet"] == len(unmet)
    assert day.batches["busy_share"][0] * (scenario.workers["arrival"] <= day.batches["time"][0]).sum() == (
        pytest.approx(staffed["workers"][staffed["batch"] == 0].map(len).sum())
    )


def test_whoever_has_had_no_task_yet_comes_first():
    scenario = casc.load("wedding")
    tasks = scenario.tasks.assign(x=0, y=0, created=[0, 2], deadline=[1, 3])
    day = casc.simulate(
        scenario.replace(workers=scenario.workers.assign(x=0, y=0), tasks=tasks, place_all=True), interval=1
    )
    assert sorted(worker for team in day.tasks["workers"] for worker in team) == ["w1", "w2", "w3", "w4"]


def test_a_solver_that_keeps_no_rules_is_refused_before_the_work():
    scenario = casc.load("volunteers")
    with pytest.raises(casc.InputError, match="tpg cannot keep the rules min_team"):
        casc.simulate(scenario, "tpg")
    with pytest.raises(casc.InputError, match="rand, mflow and tpg cannot keep"):
        casc.sweep({"workers": [20]}, scenario=scenario)


@pytest.mark.slow
def test_a_sweep_reports_what_its_bound_limits():
    scenario = casc.load("volunteers")
    with pytest.warns(casc.CascWarning, match="no effect on 8 tasks"):
        rows = casc.sweep(
            {"workers": 14, "tasks": 3, "capacity": [2, 5], "min_team": 2},
            ["gt"],
            scenario=scenario,
            seeds=2,
            bound="tight",
            jobs=1,
        )
    assert (rows["net_score"] <= rows["tight_bound"] + 1e-9).all()
    assert (rows["net_score"] < rows["score"]).any() and rows["unmet"].any()
    others = [{}, {"travel_cost": 1}, {"place_all": True}, {"staff_all": True}, {"keep": {"v1": "s3"}}]
    assert len({data_key(scenario.replace(**change)) for change in others}) == len(others)
