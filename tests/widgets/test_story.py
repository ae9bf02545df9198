"""The story's claims, checked with the definitions written out."""

import re
from itertools import combinations

import pytest

import casc_widgets as casc
from casc_widgets.widgets.story import pages


def numbers(page):
    return [float(number) for number in re.findall(r"<b>([\d.]+)</b>", " ".join(page.paragraphs))]


@pytest.mark.parametrize("factor", [1, 0.5])
def test_the_numbers_follow_the_scenario(monkeypatch, factor):
    stuck = casc.load("stuck")
    scenario = stuck.replace(
        cooperation=stuck.cooperation.assign(quality=stuck.cooperation["quality"] * factor)
    )
    monkeypatch.setattr(pages, "load", lambda _: scenario)
    ids = dict(zip(scenario.workers["name"], scenario.workers["id"], strict=True))

    def worth(*names):  # Equation 2, for three members
        return sum(scenario.quality(ids[one], ids[other]) for one, other in combinations(names, 2))

    runs = pages.StoryRuns()
    friends, team, choice, move, stable, better = (page(runs) for page in pages.PAGES)
    mixed = worth("Gia", "Hal", "Jon")
    joined = worth("Ivy", "Kim", "Lou")
    best = max(worth(*team) + worth(*set(ids) - set(team)) for team in combinations(ids, 3))
    assert numbers(friends) == pytest.approx([0.9 * factor, 0.3 * factor])
    assert numbers(team) == pytest.approx([0.9 * factor, 0.3 * factor, 0.3 * factor, mixed, 0])
    assert choice.question.answer == "Office"
    assert numbers(move) == pytest.approx([worth("Gia", "Hal", "Ivy") - mixed, joined, mixed, mixed + joined])
    assert stable.result.is_nash
    assert numbers(stable) == pytest.approx([mixed + joined])
    assert numbers(better) == pytest.approx([mixed + joined, best])
    assert best > mixed + joined
    assert "Ivy and Jon" in better.paragraphs[0]


def test_the_story_leaves_the_dashboards_work_alone():
    dashboard = casc.Dashboard("festival")
    state = dashboard.state
    assert state.tab == "Explore"
    state.step = 3
    scenario = state.scenario
    state.tab = pages.STORY
    for number in range(len(pages.PAGES)):
        state.story_page = number
    state.tab = "Explore"
    assert (state.step, state.error) == (3, "")
    assert state.scenario is scenario
    dashboard.close()
