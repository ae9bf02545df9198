"""Valid pairs and qualities, against their definitions."""

import numpy as np
import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.core import bonds, geometry
from tests.oracle import Case


def pairs_of(scenario):
    return set(zip(scenario.valid_pairs["worker"], scenario.valid_pairs["task"], strict=True))


@pytest.mark.parametrize("seed", range(12))
def test_valid_pairs_include_those_exactly_at_the_limit(seed):
    case = Case(seed, workers=25, tasks=8)
    assert pairs_of(case.scenario) == case.valid


@pytest.mark.parametrize("tabulated", [0, 30, 100])
@pytest.mark.parametrize("seed", range(9))
def test_qualities_follow_equation_1_with_and_without_the_table(seed, tabulated, monkeypatch):
    monkeypatch.setattr(bonds, "TABULATED_WORKERS", tabulated)
    monkeypatch.setattr(bonds, "TABULATED_COSTLY_WORKERS", tabulated)
    case = Case(seed, workers=40, min_team=2)  # 80 past tasks: more than a signature has bits
    for a, b in list(case.q)[::7]:
        assert case.scenario.quality(a, b) == pytest.approx(case.q[a, b])
    result = casc.solve(case.scenario, "gt")
    for row in result.teams.itertuples():
        assert row.worth == pytest.approx(case.worth(row.workers, row.task))


def test_great_circles_cross_the_180th_meridian():
    """A degree of the equator is 111.195 km."""
    workers = pd.DataFrame(
        {"id": ["short", "long"], "lat": 0.0, "lon": 179.5, "speed": 999.0, "radius": [111.19, 111.2]}
    )
    tasks = pd.DataFrame({"id": ["t"], "lat": 0.0, "lon": -179.5, "deadline": 1.0, "capacity": 3})
    pairs = casc.Scenario(workers, tasks).valid_pairs
    assert pairs["worker"].tolist() == ["long"]
    assert pairs["distance"][0] == pytest.approx(111.195, abs=1e-3)


def test_only_those_present_pair_up_and_the_literal_rule_bars_early_workers():
    workers = pd.DataFrame(
        {"id": ["early", "late", "absent"], "x": 0, "y": 0, "speed": 1, "radius": 9, "arrival": [0, 4, 6]}
    )
    tasks = pd.DataFrame(
        {
            "id": ["open", "future", "past", "far"],
            "x": [0, 0, 0, 3],
            "y": 0,
            "deadline": [7, 9, 4, 7],
            "capacity": 3,
            "created": [2, 6, 0, 0],
        }
    )
    scenario = casc.Scenario(workers, tasks, now=5)
    assert pairs_of(scenario) == {("early", "open"), ("late", "open")}
    assert pairs_of(scenario.replace(literal_arrival=True)) == {("late", "open")}


def test_a_large_scenario_holds_no_matrix():
    batch = casc.generate(4000, 2000, radius=0.03).batch

    def size(part):
        return sum(map(size, part)) if isinstance(part, tuple) else np.size(part)

    assert size((batch.reach, batch.rules, batch.quality)) < 4 * batch.pair_count + 10 * batch.worker_count


def test_too_many_pairs_are_refused(monkeypatch):
    monkeypatch.setattr(geometry, "MAX_VALID_PAIRS", 1000)
    with pytest.raises(casc.InputError, match="More than 1,000 worker-task pairs"):
        casc.solve(casc.generate(100, 100, radius=2, speed=2), "gt")


@pytest.mark.parametrize("geographic", [False, True])
@pytest.mark.parametrize("span", [1e-3, 1.0, 80.0])
def test_the_search_for_pairs_agrees_with_a_test_of_every_pair(geographic, span):
    """Each worker's radius is exactly its distance to one task, or the next number below."""
    random = np.random.default_rng(1)
    axes = ["lon", "lat"] if geographic else ["x", "y"]
    here, there = random.uniform(-span, span, (2, 150, 2))
    apart = geometry.distance(here[:, None], there, geographic)
    radius = np.where(np.arange(150) % 2, apart.diagonal(), np.nextafter(apart.diagonal(), 0))
    speed, deadline = np.full(150, apart.mean()), random.uniform(0, 3, 150)
    scenario = casc.Scenario(
        pd.DataFrame(here, columns=axes).assign(id=range(150), speed=speed, radius=radius),
        pd.DataFrame(there, columns=axes).assign(id=range(150), deadline=deadline, capacity=3),
    )
    valid = (apart <= radius[:, None]) & (apart <= speed[:, None] * deadline)
    assert np.array_equal(scenario.batch.pairs(), np.nonzero(valid))
