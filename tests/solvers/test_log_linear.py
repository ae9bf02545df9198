"""Log-linear learning, against the definitions in plain Python."""

import json
import math
from collections import Counter
from itertools import product

import numpy as np
import pytest

import casc_widgets as casc
from casc_widgets.core.explaining.narration import Narrator, stages
from casc_widgets.core.trace import StepKind
from casc_widgets.solvers import log_linear
from tests.oracle import Case, Countdown, as_dict

STUCK = {"w1": "t1", "w2": "t1", "w4": "t1", "w3": "t2", "w5": "t2", "w6": "t2"}


@pytest.mark.slow
def test_the_defaults_leave_the_bad_equilibrium():
    scenario = casc.load("stuck")
    assert casc.solve(scenario, "gt", start=STUCK).score == pytest.approx(3.0)
    scores = [casc.solve(scenario, "log-linear", start=STUCK, seed=seed).score for seed in range(30)]
    assert np.isclose(scores, 5.4).sum() >= 29


@pytest.mark.parametrize(("order", "temperature"), [("fixed", 0.5), ("shuffled", 1.0)])
def test_the_time_in_a_state_is_proportional_to_exp_of_its_potential(order, temperature, monkeypatch):
    monkeypatch.setattr(log_linear, "_USUAL_ROUNDS", 20_000)
    monkeypatch.setattr(log_linear, "_EVERY_MOVE_UP_TO", math.inf)
    case = Case(27, workers=4, tasks=2, min_team=2, extra_seats=1)
    weights = {}
    for tasks in product([None, *case.tasks], repeat=4):
        plan = {worker: task for worker, task in zip(case.workers, tasks, strict=True) if task}
        if set(plan.items()) <= case.valid and all(tasks.count(t) <= case.capacity[t] for t in case.tasks):
            weights[tasks] = math.exp(case.score(plan) / temperature)
    assert len(weights) > 20 and max(weights.values()) > 3

    trace = casc.solve(
        case.scenario, "log-linear", start={}, order=order, temperature=temperature, cooling=1
    ).trace
    states = [(None,) * 4]
    for worker, target in trace.change_records[["worker", "target"]].tolist():
        states.append((*states[-1][:worker], [*case.tasks, None][target], *states[-1][worker + 1 :]))
    visits = Counter(states[done.last_step] for done in trace.round_records[:20_000])
    assert visits.keys() <= weights.keys()
    total = sum(weights.values())
    assert sum(abs(visits[state] / 20_000 - weights[state] / total) for state in weights) / 2 < 0.035


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("every_move", [True, False])
def test_each_step_is_true_and_the_end_is_an_equilibrium(seed, every_move, monkeypatch):
    if not every_move:
        monkeypatch.setattr(log_linear, "_EVERY_MOVE_UP_TO", 0)
        monkeypatch.setattr(log_linear, "_MOVES_OF_A_STRETCH", 1)
    case = Case(seed, workers=9, tasks=3)
    result = casc.solve(case.scenario, "log-linear", seed=seed, start="random", cooling=0.8)
    trace = result.trace
    assert (trace.step_records["kind"] == StepKind.DRAWN_MOVES).any() != every_move
    narrator = Narrator(result)
    for step in range(1, len(trace) + 1):
        assert trace.potential[step] == pytest.approx(
            case.score(as_dict(trace.assignment_at(step))), abs=1e-9
        )
        changes = trace.changes(step)
        assert (trace.state_at(step - 1)[changes["worker"]] == changes["source"]).all()
        if trace.potential[step] < trace.potential[step - 1] - 1e-9:
            assert any(why in narrator.sentence(step) for why in ("is worse, but", "the worse lose more"))
    for done in trace.round_records:
        assert trace.potential[done.last_step] == pytest.approx(done.potential, abs=1e-9)
    assert case.is_feasible(as_dict(result.assignment)) and case.regret(as_dict(result.assignment)) < 1e-8


def test_a_sentence_gives_the_chance_of_a_move_for_the_worse():
    """A member of a best team adds 2.7. Its only other option is idleness, since the other task is full."""
    result = casc.solve(casc.load("stuck"), "log-linear", temperature=1, cooling=1)
    assert 1 / (1 + math.exp(2.7)) == pytest.approx(result.trace.step(3).chance)
    assert (
        Narrator(result)
        .sentence(3)
        .endswith(
            "(added 2.70) and goes idle. That is worse, but the temperature gave it a chance of 6.3%. "
            "Potential −2.70."
        )
    )


def test_a_seed_repeats_and_no_temperature_is_gt():
    scenario = casc.load("festival")
    one, again, other = (casc.solve(scenario, "log-linear", seed=seed, cooling=0.9) for seed in (1, 1, 2))
    assert one.trace.to_frame().equals(again.trace.to_frame())
    assert not one.trace.to_frame().equals(other.trace.to_frame())
    cold = casc.solve(scenario, "log-linear", start="random", temperature=0)
    assert cold.trace.to_frame().equals(casc.solve(scenario, "gt", start="random").trace.to_frame())


def test_a_long_run_has_a_short_trace():
    result = casc.solve(casc.load("opening"), "log-linear")
    assert result.summary()["moves"] > 3 * len(result.trace)
    assert len(result.trace) < 6_000 and len(stages(result.trace)) < 15


def test_a_run_that_is_cancelled_while_hot_ends_from_its_best_plan():
    scenario = casc.load("opening")
    greedy = casc.solve(scenario, "tpg")
    result = casc.solve(scenario, "log-linear", start=greedy, temperature=3, cancel=Countdown(20))
    assert result.stopped == "cancelled" and result.is_nash and result.score >= greedy.score - 1e-9


def test_its_settings_are_refused_where_they_would_do_nothing():
    scenario = casc.load("wedding")
    with pytest.raises(casc.InputError, match="temperature is a setting of the solver log-linear, not of gt"):
        casc.solve(scenario, "gt", temperature=1)
    with pytest.raises(casc.InputError, match="cooling must be between 0 and 1"):
        casc.solve(scenario, "log-linear", cooling=1.5)
    assert not {"temperature", "cooling"} & casc.solve(scenario, "gt").settings.keys()


def test_saved_settings_hold_nothing_that_version_0_1_refuses(tmp_path):
    settings = {"solver": "log-linear", "seed": 3, "temperature": 0.3, "cooling": 0.9}
    casc.save(casc.load("stuck").replace(settings=settings), tmp_path / "saved")
    assert json.loads((tmp_path / "saved" / "scenario.json").read_text())["settings"] == {"seed": 3}
    assert casc.load(tmp_path / "saved").settings == settings
