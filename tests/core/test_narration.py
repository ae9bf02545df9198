"""Sentences for a cast of four, checked against values worked by hand."""

from dataclasses import replace

import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.base.phrases import amount, at_most
from casc_widgets.core.explaining.narration import Narrator, stages
from casc_widgets.core.trace import Step, StepKind


def cast(ana_and_cy=0.9):
    workers = pd.DataFrame({"id": ["Ana", "Ben", "Cy", "Di"], "x": 0.0, "y": 0.0, "speed": 1, "radius": 1})
    tasks = pd.DataFrame({"id": ["Setup", "Bar"], "x": 0.0, "y": 0.0, "deadline": 1, "capacity": 2})
    pairs = pd.DataFrame([("Ana", "Cy", ana_and_cy)], columns=["worker_a", "worker_b", "quality"])
    return casc.Scenario(workers, tasks, pairs, min_team=2, omega=0.1)


def test_a_best_response_names_both_utilities_and_whom_it_crowds_out():
    result = casc.solve(cast(), "gt", start={"Ana": "Setup", "Ben": "Setup", "Cy": "Bar", "Di": "Bar"})
    assert Narrator(result).sentence(1) == (
        "Round 1: Ana leaves Setup (added 0.20) and replaces Di at Bar (adds 1.60 more than Di). "
        "Potential +1.40."
    )
    assert stages(result.trace) == [("Round 1", 2)]


def test_an_idle_worker_is_weighed_against_the_one_that_it_crowds_out():
    result = casc.solve(cast(), "gt", start={"Cy": "Bar", "Di": "Bar"})
    assert Narrator(result).sentence(1) == (
        "Round 1: Ana, idle, replaces Di at Bar (adds 1.60 more than Di). Potential +1.60."
    )


def test_tpg_names_the_team():
    assert "gets Ana and Cy, the best team on offer. Potential +1.80." in Narrator(
        casc.solve(cast(), "tpg")
    ).sentence(1)


@pytest.mark.parametrize(
    ("start", "changes", "told"),
    [
        (
            {"Ana": "Setup", "Ben": "Setup", "Cy": "Bar", "Di": "Bar"},
            [(1, 0, 1), (2, 1, 0)],
            "Ben and Cy swap Setup and Bar",
        ),
        ({"Ana": "Setup", "Ben": "Setup"}, [(1, 0, -1), (2, -1, 0)], "Cy replaces Ben at Setup"),
        (
            {"Ana": "Setup", "Ben": "Setup"},
            [(0, 0, 1), (1, 0, -1), (2, -1, 1)],
            "Ana and Cy open Bar; Ben goes idle; Setup closes",
        ),
        ({"Ana": "Setup", "Ben": "Setup"}, [(2, -1, 1), (3, -1, 1)], "Cy and Di open Bar"),
    ],
)
def test_team_moves_are_explained(start, changes, told):
    result = casc.evaluate(cast(), start)
    trace = result.trace.with_step(
        Step(StepKind.TEAM_MOVE, potential=result.score + 1.6), *zip(*changes, strict=True)
    )
    assert Narrator(replace(result, trace=trace)).sentence(1) == f"Team move: {told}. Potential +1.60."


def test_one_who_fills_a_short_team_does_not_open_it():
    result = casc.evaluate(cast(), {})
    move = Step(StepKind.TEAM_MOVE, potential=0.0)
    trace = result.trace.with_step(move, 0, -1, 0).with_step(move, 2, -1, 0)
    assert "Cy completes Setup" in Narrator(replace(result, trace=trace)).sentence(2)


def test_a_gap_is_rounded_up_wherever_it_is_promised():
    assert [at_most(share) for share in (0.00001, 0.0101, 0.25, 0.251)] == ["0.01%", "1.1%", "25%", "26%"]
    result = casc.solve(cast(), "gt")
    assert "at most 0.01% from" in repr(replace(result, upper_bound=result.score * 1.00001))


def test_a_small_gain_is_not_shown_as_zero():
    assert [amount(value, signed=True) for value in (0.0004, -0.371, 1e-12)] == ["+0.0004", "−0.37", "+0.00"]
