"""Rules that are edited by hand."""

import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.core import edits
from casc_widgets.widgets.session.code import _edit_lines
from casc_widgets.widgets.session.run_setup import RunSetup

pytestmark = pytest.mark.filterwarnings("ignore::casc_widgets.CascWarning")


@pytest.fixture(scope="module")
def day():
    return casc.load("volunteers")


def test_edits_set_and_remove_rules_and_the_shown_code_repeats_them(day):
    made = (
        edits.pinned(day, "v1", "community garden"),
        edits.pinned(day, "v4", None),
        edits.kept_apart(day, "v20", "v7", apart=False),
        edits.kept_apart(day, "v1", "v2"),
        edits.kept_apart(day, "v1", "v3"),
        edits.dropped(day, "v3"),
        edits.rule_set(day, "task", "s5", "skills_needed", "2 cooks"),
        edits.rule_set(day, "task", "s5", "min_team", "1"),
        edits.rule_set(day, "task", "s1", "must_staff", "no"),
        edits.added(day, "worker", (-1.08, 53.96)),
    )
    edited = edits.apply_edits(day, made)
    rules = edited.plan_rules
    assert rules.pinned.tolist() == [2] + [-1] * 39 and rules.apart.tolist() == [1, 0]
    assert edited.tasks.loc[4, ["skills_needed", "min_team"]].tolist() == ["cook:2", 1]
    assert not rules.must_staff[0]
    names = {"scenario": day}
    exec("\n".join(_edit_lines(RunSetup(source=day, parameters={}, settings={}, edits=made))), names)
    for kind in ("workers", "tasks"):
        pd.testing.assert_frame_equal(getattr(names["scenario"], kind), getattr(edited, kind))


def test_a_contradiction_is_refused_when_it_is_made_but_not_after_a_slider_moves(day):
    pin = edits.pinned(day, "v7", "s1")
    pinned = edits.apply_edits(day, [pin])
    with pytest.raises(casc.InputError, match="both are pinned"):
        edits.kept_apart(pinned, "v4", "v7")
    with pytest.raises(casc.InputError, match="themselves"):
        edits.kept_apart(day, "v4", "v4")
    short = day.replace(workers=day.workers.assign(radius=0.1))
    with pytest.raises(casc.InputError, match="out of reach"):
        edits.pinned(short, "v7", "s1")
    assert edits.apply_edits(short, [pin]).plan_rules.pinned[6] == 0
    assert edits.apply_edits(day.replace(tasks=day.tasks[1:]), [pin]).plan_rules.pinned[6] == -1


def test_a_class_still_fits_its_teams_after_a_drop_out():
    pupils = casc.load(workers=pd.DataFrame({"name": list("abcdefghijk")}), team_size=4)
    for task, sizes in (("Team 1", [3, 4, 3]), ("Team 3", [4, 3, 3])):
        fewer = edits.apply_edits(pupils, [edits.dropped(pupils, "a", task)])
        assert fewer.tasks["capacity"].tolist() == fewer.plan_rules.min_team.tolist() == sizes
    assert not edits.apply_edits(pupils, [edits.moved(pupils, "worker", "a", (1, 2))]).has_places
