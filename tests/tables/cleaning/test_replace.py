"""`Scenario.replace` is no way round the checks."""

import numpy as np
import pytest

import casc_widgets as casc
from tests.scenario_files import PAIRS, TASKS, WORKERS, assert_is_the_example, assert_same, frame


@pytest.fixture(scope="module")
def scenario():
    return casc.Scenario.from_frames(frame(WORKERS), frame(TASKS), frame(PAIRS))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"workers": frame(WORKERS).assign(speed=-1)}, "is negative"),
        ({"workers": frame(WORKERS).assign(lat=np.nan)}, "the cell is empty"),
        ({"workers": frame(WORKERS).assign(id="a")}, "duplicate id"),
        ({"workers": None}, "must be a DataFrame"),
        ({"tasks": frame(TASKS).assign(capacity=3.5)}, "not a whole number"),
        ({"tasks": frame(TASKS).rename(columns={"lat": "x", "lon": "y"})}, "must have the columns lat,lon"),
        ({"cooperation": frame(PAIRS).assign(quality=7)}, "outside"),
        ({"quality_edits": frame([PAIRS[0], ["007", "who", 1]])}, "unknown worker 'who'"),
        ({"quality_edits": frame([["worker", "group"], ["007", "a"]])}, "needs the columns worker_a"),
        ({"min_team": 1}, "min_team"),
        ({"now": "2026-01-13 08:00"}, "plain numbers"),
        ({"now": np.inf}, "finite"),
        ({"literal_arrival": "no"}, "True or False"),
        ({"epoch": "Monday"}, "a date-time or None"),
        ({"radius": 3}, "A scenario has no 'radius'"),
    ],
)
def test_bad_values_are_refused(scenario, changes, message):
    with pytest.raises(casc.InputError, match=message):
        scenario.replace(**changes)


def test_raw_tables_are_cleaned(scenario):
    raw = frame(WORKERS).astype(str).rename(columns=str.upper)
    assert_is_the_example(scenario.replace(workers=raw, cooperation=frame(PAIRS).astype(str)))


def test_clean_tables_pass_unchanged():
    scenario = casc.generate(30, 10, quality="uniform")
    scenario = scenario.replace(workers=scenario.workers.assign(skill=range(30)))
    copies = {name: getattr(scenario, name).copy() for name in ("workers", "tasks", "cooperation")}
    assert_same(scenario, scenario.replace(**copies))


def test_workers_who_leave_take_their_pairs_with_them(scenario):
    edits = frame([PAIRS[0], ["007", "NA", 0.1]])
    fewer = scenario.replace(workers=scenario.workers[:0:-1], quality_edits=edits)
    assert fewer.cooperation.to_numpy().tolist() == [["NA", "1e3", 0.25]]
    assert fewer.quality_edits.empty and fewer.quality("1e3", "NA") == 0.25
