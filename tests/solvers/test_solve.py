"""`solve` and its neighbours, as a user calls them."""

import json
import subprocess
import sys

import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.solvers.registry import SOLVERS

BUILT_IN = list(SOLVERS)


def test_example_1_scores_as_in_the_paper():
    wedding = casc.load("wedding")
    (w1, w2, w3, w4), (t1, t2) = wedding.workers["id"], wedding.tasks["id"]
    assert casc.evaluate(wedding, {w1: t1, w2: t1, w3: t2, w4: t2}).score == pytest.approx(0.2)
    assert casc.evaluate(wedding, {w1: t1, w4: t1, w2: t2, w3: t2}).score == pytest.approx(1.8)
    for solver in set(BUILT_IN) - {"rand", "mflow"}:
        assert casc.solve(wedding, solver).score == pytest.approx(1.8)


def on_one_spot(workers, tasks, task_x=0.0, omega=0.5):
    return casc.Scenario(
        pd.DataFrame({"id": [f"w{i}" for i in range(workers)]}).assign(x=0.0, y=0.0, speed=1.0, radius=1.0),
        pd.DataFrame({"id": [f"t{j}" for j in range(tasks)]}).assign(
            x=task_x, y=0.0, deadline=1.0, capacity=3
        ),
        omega=omega,
    )


@pytest.mark.parametrize("solver", BUILT_IN)
@pytest.mark.parametrize(
    ("scenario", "score"),
    [
        (on_one_spot(0, 0), 0),
        (on_one_spot(0, 2), 0),
        (on_one_spot(5, 0), 0),
        (on_one_spot(2, 1), 0),
        (on_one_spot(5, 2, task_x=9.0), 0),
        (on_one_spot(6, 2, omega=0), 0),
        (on_one_spot(5, 1), 1.5),
        (on_one_spot(12, 4), 6),
    ],
    ids=["nothing", "no workers", "no tasks", "too few", "no pair", "worthless", "one task", "one spot"],
)
def test_degenerate_scenarios(scenario, score, solver):
    result = casc.solve(scenario, solver, bound="tight" if solver == "gt" else "paper")
    assert result.score == pytest.approx(score)
    assert result.is_nash
    assert result.upper_bound >= score - 1e-9
    assert len(result.teams) + len(result.unstaffed) == len(scenario.tasks)
    assert json.loads(json.dumps(result.summary(), allow_nan=False))["workers_assigned"] == len(
        result.assignment
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"solver": "greedy"}, "Unknown solver 'greedy'. Choose from: rand, mflow"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"seed": 1.5}, "seed must be a whole number"),
        ({"epsilon": float("nan")}, "epsilon must be a finite number"),
        ({"time_limit": "5"}, "time_limit must be a finite number"),
        ({"bound": "lp"}, "Unknown bound"),
        ({"start": "idle"}, "Unknown start"),
        ({"start": 3}, "An assignment is a dict"),
        ({"start": {"nobody": "t0"}}, "no worker with the id 'nobody'"),
        ({"start": [("w0", "t0"), ("w0", "t1")]}, "w0 is assigned twice"),
        ({"start": {f"w{i}": "t0" for i in range(4)}}, "t0 has 4 workers but a capacity of 3"),
    ],
)
def test_bad_arguments_name_their_cause(arguments, message):
    with pytest.raises(casc.InputError, match=message):
        casc.solve(on_one_spot(6, 2), **arguments)


def test_a_seed_decides_the_random_choices():
    scenario = casc.generate(200, 60)
    for settings in ({"solver": "rand"}, {"solver": "gt", "start": "mflow", "order": "shuffled"}):
        one, same, other = (casc.solve(scenario, seed=seed, **settings).assignment for seed in (1, 1, 2))
        assert one.equals(same)
        assert not one.equals(other)


def test_saved_settings_apply_only_when_no_solver_is_named():
    plain = casc.generate(200, 60)
    saved = plain.replace(settings={"solver": "gt", "start": "random", "seed": 7})
    assert casc.solve(saved).score == casc.solve(plain, "gt", start="random", seed=7).score
    assert casc.solve(saved, seed=8).score == casc.solve(plain, "gt", start="random", seed=8).score
    assert casc.solve(saved, "gt").score == casc.solve(plain, "gt").score


def test_a_result_of_another_scenario_gives_only_its_assignment_as_a_start():
    earlier = casc.solve(on_one_spot(6, 2), "gt")
    assert casc.solve(on_one_spot(6, 2, omega=1), "gt", start=earlier).trace.potential.tolist() == [6.0]
    with pytest.raises(casc.InputError, match=r"cannot take t0 \(too far\)"):
        casc.solve(on_one_spot(6, 2, task_x=9.0), "gt", start=earlier)


def test_a_registered_solver_is_run_and_checked(own_solvers):
    casc.register_solver(
        "first", lambda scenario, seed: dict.fromkeys(scenario.candidates("t0")[:seed], "t0")
    )
    assert casc.solve(on_one_spot(6, 2), "first", seed=3).score == 1.5
    assert casc.solve(on_one_spot(6, 2), "first", seed=2).assignment.empty
    with pytest.raises(casc.InputError, match="not feasible"):
        casc.solve(on_one_spot(6, 2), "first", seed=4)
    with pytest.raises(casc.InputError, match="built-in"):
        casc.register_solver("gt", dict)


@pytest.mark.slow
def test_warming_up_leaves_nothing_to_compile():
    """Otherwise compilation would eat into a time limit, or a visitor's first page."""
    script = """
import sys, numba, casc_widgets as casc
from casc_widgets.solvers.warmup import warm_up
def versions():
    ours = [module for name, module in list(sys.modules.items()) if name.startswith("casc_widgets.")]
    found = [value for module in ours for value in vars(module).values()]
    return {k.__name__: len(k.signatures) for k in found if isinstance(k, numba.core.dispatcher.Dispatcher)}
warm_up()
before = versions()
for scenario in casc.load("wedding"), casc.generate(120, 40, quality="uniform", radius=0.3):
    for solver in "rand", "mflow", "gt-all", "best", "exact":
        casc.solve(scenario, solver, bound="paper", order="shuffled", time_limit=0.3).summary()
    casc.anarchy_bound(scenario)
assert versions() == before, (before, versions())
"""
    finished = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr


@pytest.mark.slow
def test_a_solver_loads_all_that_it_needs_before_its_clock_starts():
    """The runs go from the least that is loaded to the most."""
    script = """
import sys, numba, casc_widgets as casc
from casc_widgets.solvers.paper import renumbering
from casc_widgets.solvers.warmup import warm_up_for
def loaded():
    ours = [module for name, module in list(sys.modules.items()) if name.startswith("casc_widgets.")]
    found = [value for module in ours for value in vars(module).values()]
    kernels = [k for k in found if isinstance(k, numba.core.dispatcher.Dispatcher)]
    solvers = {name for name in sys.modules if name.startswith(("casc_widgets.solvers", "highspy"))}
    return solvers | {(k.__name__, len(k.signatures)) for k in kernels if k.signatures}
plain = casc.generate(120, 40, radius=0.3)
ruled = plain.replace(place_all=True, travel_cost=0.1)
renumbering.LEAST_WORKERS = 0
solve = casc.solve
for scenario, solver in (plain, "gt"), (plain, "log-linear"), (ruled, "gt"), (ruled, "best"):
    warm_up_for(scenario, solver)
    before = loaded()
    solve(scenario, solver, time_limit=0.3)
    assert loaded() == before, (solver, loaded() - before)
"""
    finished = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
