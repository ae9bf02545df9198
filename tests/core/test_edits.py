"""Edits by hand, on a generated scenario whose qualities differ by direction."""

import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.core.edits import Change, Remove, SetQuality, added, apply_edits, moved

SCENARIO = casc.generate(6, 2, min_team=2, radius=2, speed=2, quality="uniform")


def test_an_edit_changes_its_own_cell_and_not_the_original():
    edited = apply_edits(
        SCENARIO, [moved(SCENARIO, "worker", "w2", (9, 9)), Change("task", "t1", {"capacity": 2})]
    )
    assert edited.candidates("t1") == ["w1", "w3", "w4", "w5", "w6"]
    assert edited.tasks["capacity"].tolist() == [2, 4]
    assert len(SCENARIO.candidates("t1")) == 6


def test_removing_a_worker_leaves_the_others_qualities():
    edited = apply_edits(SCENARIO, [Remove("worker", "w1")])
    assert "w1" not in set(edited.workers["id"])
    assert edited.quality("w4", "w6") == SCENARIO.quality("w4", "w6")


def test_a_quality_wins_in_both_directions_over_earlier_edits():
    earlier = pd.DataFrame(
        [("w2", "w1", 0.2), ("w3", "w4", 0.3)], columns=["worker_a", "worker_b", "quality"]
    )
    edits = [SetQuality("w2", "w1", 0.1), SetQuality("w1", "w2", 0.9)]
    edited = apply_edits(SCENARIO.replace(quality_edits=earlier), edits)
    assert [edited.quality(*pair) for pair in (("w1", "w2"), ("w2", "w1"), ("w4", "w3"))] == [0.9, 0.9, 0.3]


def test_edits_of_someone_who_is_gone_are_passed_over():
    edits = [Change("worker", "w50", {"radius": 1}), SetQuality("w1", "w50", 1), Remove("task", "t9")]
    assert apply_edits(SCENARIO, edits) is SCENARIO


def test_newcomers_can_staff_an_empty_scenario_and_never_reuse_an_id():
    empty, edits = casc.generate(0, 0, min_team=2), []
    for kind in ("worker", "worker", "task"):
        edits.append(added(apply_edits(empty, edits), kind, (0.5, 0.5), edits))
    assert len(casc.solve(apply_edits(empty, edits), "gt").assignment) == 2
    edits.append(Remove("worker", "new worker 1"))
    assert added(apply_edits(empty, edits), "worker", (0, 0), edits).id == "new worker 3"


@pytest.mark.parametrize(
    "values", [{"radius": -1}, {"capacity": 2.5}, {"lat": 91}, {"deadline": float("nan")}]
)
def test_a_bad_value_is_refused_by_name(values):
    with pytest.raises(casc.InputError, match=next(iter(values))):
        Change("worker", "w1", values)
