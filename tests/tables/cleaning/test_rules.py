"""Rule cells as people type them, their contradictions, and scenarios without places."""

import numpy as np
import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.core.plan_rules import GONE

pytestmark = pytest.mark.filterwarnings("ignore::casc_widgets.CascWarning")

WORKERS = pd.DataFrame(
    {
        "id": ["a", "b", "c", "d;e"],
        "name": ["Okoro, Ada", "Ben", "Chloé Roy", "Dev"],
        "x": 0,
        "y": [0, 1, 2, 3],
    }
).assign(speed=1, radius=4)
TASKS = pd.DataFrame({"id": ["t", "u"], "name": ["Stage, north", "Gate"], "x": 0, "y": [0, 5]}).assign(
    deadline=9, capacity=2
)


def scenario(workers=None, tasks=None, **options):
    """Each column is given by its first cells."""
    tables = [
        table.assign(**{name: pd.Series(cells, dtype=object) for name, cells in (columns or {}).items()})
        for table, columns in ((WORKERS, workers), (TASKS, tasks))
    ]
    return casc.Scenario.from_frames(*tables, min_team=2, **options)


def apart(rules, worker):
    return rules.apart[rules.apart_start[worker] : rules.apart_start[worker + 1]].tolist()


def test_every_rule_reaches_the_arrays():
    rules = scenario(
        {
            "Skill": ["Driver, First-Aid", "first aid\ncook"],
            "Pinned to": [None, "stage, NORTH"],
            "Keep apart from": ["ben; Dev", "a"],
            "Must place?": ["", "no", "X", 0],
        },
        {"Min people": [1], "Required skills": ["driver; first aid:2"], "must_staff": [False, "Y"]},
        travel_cost=0.5,
    )
    rules = rules.replace(keep={"a": "u", "b": "gone", "left": "t", "c": None}).plan_rules
    assert rules.min_team.tolist() == [1, 2]
    assert rules.skills == ("driver", "first aid") and rules.needed.tolist() == [[1, 2], [0, 0]]
    assert rules.has_skill.tolist() == [[True, True], [False, True], [False, False], [False, False]]
    assert rules.pinned.tolist() == [-1, 0, -1, -1]
    assert rules.must_place.tolist() == [False, True, True, False] and rules.must_staff.tolist() == [
        False,
        True,
    ]
    assert [apart(rules, worker) for worker in range(4)] == [[1, 3], [0], [], [0]]
    assert rules.kept.tolist() == [1, GONE, -1, -1]
    assert len(rules.in_use) == 8


def test_rules_without_an_effect_are_not_in_use():
    idle = scenario({"skills": ["driver"], "must_place": ["no"]}, {"min_team": [2]}).replace(keep={"z": "t"})
    assert idle.plan_rules.in_use == ()
    assert scenario(staff_all=True, place_all=True).plan_rules.in_use == ("must_staff", "must_place")


@pytest.mark.parametrize(
    "cell", ["driver:2", "Driver : 2", "driver x2", "driver (2)", "2 drivers", "2x driver", "driver, DRIVER"]
)
def test_counts(cell):
    rules = scenario({"skills": ["driver"]}, {"skills_needed": [cell]}).plan_rules
    assert rules.needed.tolist() == [[2], [0]] and rules.has_skill[0, 0]


def test_a_number_in_the_name_of_a_skill_is_no_count():
    skills = ["3d printing; level 2; C++; 4 x 4", "C"]
    rules = scenario({"skills": skills}, {"skills_needed": skills[:1]}).plan_rules
    assert rules.needed[0].tolist() == [1] * 4 and rules.has_skill.sum(axis=1).tolist() == [4, 0, 0, 0]


@pytest.mark.parametrize(
    "cell", ["Okoro, Ada, chloe roy", "okoro,ada;C", "Ada Okoro, Roy, Chloé", "a\nc", "a; c; A;"]
)
def test_names(cell):
    assert scenario({"apart_from": [None, cell]}).workers["apart_from"][1] == "a; c"


@pytest.mark.parametrize(
    ("workers", "tasks", "message"),
    [
        ({"must_place": ["maybe"]}, {}, "row 0, column must_place: 'maybe' is neither yes nor no"),
        ({"apart_from": ["Benn"]}, {}, "no worker has the id or name 'Benn'. Is it 'Ben'?"),
        ({"apart_from": ["a"]}, {}, "cannot be kept apart from themselves"),
        ({"name": ["A", "Sam", "Sam"], "apart_from": ["sam"]}, {}, "could be the worker 'b', 'c'"),
        ({"pinned_to": ["Bar"]}, {}, "no task has the id or name 'Bar'"),
        ({"pinned_to": ["t, u"]}, {}, "names 2 tasks"),
        ({"pinned_to": ["u"]}, {}, "out of reach: it is 5 away, and the radius is 4"),
        ({"pinned_to": [None, "u"]}, {"deadline": [9, 3]}, "can travel only 3 by the deadline"),
        (
            {"pinned_to": ["t", "t"], "apart_from": [None, "a"]},
            {},
            "'b', row 1) and 'Okoro, Ada' (id 'a', row 0)",
        ),
        ({"pinned_to": ["t"] * 3}, {}, "has a capacity of 2, but 3 workers are pinned to it"),
        ({}, {"min_team": [3]}, "tasks, row 0, column min_team: 'Stage, north' (id 't') needs at least 3"),
        ({}, {"min_team": [0]}, "'0' is not between 1 and"),
        ({}, {"skills_needed": ["cook:3"]}, "needs 3 workers with the skill 'cook', but its capacity is 2"),
        ({}, {"skills_needed": ["cook:two"]}, "'cook:two' is not clear"),
        ({}, {"skills_needed": ["2 pilots"]}, "'2 pilots' is not clear"),
    ],
)
def test_faults(workers, tasks, message):
    with pytest.raises(casc.InputError) as raised:
        scenario(workers, tasks)
    assert message in str(raised.value)


def test_a_pin_may_wait_for_its_worker_or_outlast_its_task():
    for arrival, now in ((5, 0), (0, 20)):
        made = scenario({"pinned_to": ["t"], "arrival": [arrival, 0, 0, 0]}, now=now)
        assert made.plan_rules.pinned[0] == 0


def test_a_skill_that_nobody_has_is_named_with_the_nearest_spelling():
    with pytest.warns(casc.CascWarning, match="skill 'drvier'.*'t'.*nearest spelling is 'driver'"):
        scenario({"skills": ["cook; driver"]}, {"skills_needed": ["drvier"]})


def test_replace_forgets_who_has_gone_and_checks_only_new_rules():
    whole = scenario({"pinned_to": ["t", "u"], "apart_from": [None, "c; Dev"]})
    fewer = whole.replace(workers=whole.workers.drop(2))
    assert apart(fewer.plan_rules, 1) == [2] and fewer.workers["apart_from"][1] == '"d;e"'
    for changes in ({}, {"workers": whole.workers.copy()}):
        smaller = whole.replace(tasks=whole.tasks[1:], **changes)
        assert smaller.workers["pinned_to"].fillna("").tolist() == ["", "u", "", ""]
    short = whole.replace(workers=whole.workers.assign(radius=0.1), tasks=whole.tasks.assign(capacity=1))
    assert short.replace(workers=short.workers.assign(must_place=True)).plan_rules.pinned[1] == 1
    with pytest.raises(casc.InputError, match="out of reach"):
        whole.replace(workers=whole.workers.assign(pinned_to=["u", None, None, None]))


def test_no_limits():
    with pytest.warns(casc.CascWarning, match="no radius and no deadline, so there is no such limit"):
        free = casc.Scenario.from_frames(WORKERS.drop(columns="radius"), TASKS.drop(columns="deadline"))
    assert len(free.valid_pairs) == 8
    assert np.isinf(free.replace(workers=free.workers[:2]).workers["radius"]).all()
    with pytest.raises(casc.InputError, match="no column 'speed'"):
        free.replace(workers=free.workers.drop(columns="speed"))


def test_no_places():
    with pytest.warns(casc.CascWarning, match="There are no places"):
        free = casc.Scenario.from_frames(WORKERS[["id"]], TASKS[["id", "capacity"]])
    assert not free.has_places and free.valid_pairs["distance"].tolist() == [0] * 8
    with pytest.raises(casc.InputError, match="no x and y"):
        casc.Scenario.from_frames(WORKERS, TASKS[["id", "capacity"]])


@pytest.mark.parametrize(
    ("count", "size", "sizes"),
    [(27, 4, [4] * 6 + [3]), (5, 4, [3, 2]), (3, 9, [3]), (2, 1, [1, 1]), (9, 4, [3] * 3), (0, 4, [])],
)
def test_even_teams(count, size, sizes):
    pupils = pd.DataFrame({"Student": [f"p{number}" for number in range(count)], "lat": 1, "lon": 2})
    made = casc.load(workers=pupils, team_size=size)
    assert made.tasks["capacity"].tolist() == made.plan_rules.min_team.tolist() == sizes
    assert made.plan_rules.must_place.all() and made.plan_rules.must_staff.all()
    assert not made.has_places and not made.geographic


def test_team_size_cannot_be_given_with_tasks():
    with pytest.raises(casc.InputError, match="makes its own tasks"):
        casc.load("wedding", team_size=2)
