"""Wherever a solver or a bound is stopped, its answer is feasible and true, and it says so."""

import itertools
import json
import signal
import threading

import numpy as np
import pytest

import casc_widgets as casc
from casc_widgets.base import interrupts
from casc_widgets.solvers.paper import starts
from casc_widgets.solvers.registry import SOLVERS
from casc_widgets.solvers.runs import watch
from casc_widgets.solvers.solve import find_bound
from tests.oracle import Case, Countdown, as_dict

BUILT_IN = list(SOLVERS)
CHECKS = (0, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 400, 1500)


@pytest.fixture
def frequent_checks(monkeypatch):
    """Kernels ask at nearly every step, and are given no time to finish."""
    monkeypatch.setattr(interrupts, "WORK_BETWEEN_CHECKS", 40)
    monkeypatch.setattr(watch, "_CANCEL_GRACE_SECONDS", 0.0)
    monkeypatch.setattr(watch, "_LEAST_GRACE_SECONDS", 0.0)
    monkeypatch.setattr(watch, "_REPORT_SECONDS", 0.0)


@pytest.mark.parametrize("solver", BUILT_IN)
@pytest.mark.parametrize("seed", range(3))
def test_a_solver_that_is_stopped_anywhere_gives_a_feasible_plan(solver, seed, frequent_checks):
    case = Case(seed, workers=30, tasks=8)
    start = ("tpg", "random", "mflow")[seed]
    cut_short = 0
    for checks in CHECKS:
        cancel = Countdown(checks)
        result = casc.solve(case.scenario, solver, start=start, cancel=cancel)
        task_of = as_dict(result.assignment)
        assert case.is_feasible(task_of)
        assert result.trace.potential[-1] == pytest.approx(case.score(task_of))
        assert (
            result.upper_bound is None or result.upper_bound >= casc.solve(case.scenario, "gt").score - 1e-9
        )
        cut_short += result.stopped == "cancelled"
        if result.stopped == "finished" and solver in ("rand", "mflow", "tpg", "gt", "gt-lub"):
            assert result.assignment.equals(casc.solve(case.scenario, solver, start=start).assignment)
    assert cut_short >= 3


@pytest.mark.parametrize("kind", ["paper", "tight"])
@pytest.mark.parametrize("seed", range(12))
def test_a_bound_that_is_stopped_anywhere_is_true(kind, seed, frequent_checks):
    case = Case(seed, workers=10, tasks=4)
    optimum = case.optimum()
    causes = set()
    for checks in CHECKS:
        reports = []
        bound = find_bound(case.scenario, kind, progress=reports.append, cancel=Countdown(checks))
        assert min([bound.value, *(report.bound for report in reports)]) >= optimum - 1e-9
        causes.add(bound.stopped)
    assert "cancelled" in causes


def test_a_start_that_is_cut_short_is_filled_up_for_gt(frequent_checks, monkeypatch):
    """GT cannot open a task, so TPG's first few teams alone would be a poor answer."""
    monkeypatch.setattr(
        watch.Watch, "with_grace", lambda self, share=1.0: watch.Watch() if share > 0.5 else self
    )
    scenario = casc.generate(300, 100)

    def cut_at_a_score_of_20(solver):
        cancel = threading.Event()
        return casc.solve(scenario, solver, cancel=cancel, progress=lambda at: at.score > 20 and cancel.set())

    greedy, filled = map(cut_at_a_score_of_20, ("tpg", "gt"))
    assert (greedy.stopped, filled.stopped) == ("cancelled", "cancelled")
    assert 0 < len(greedy.assignment) < len(filled.assignment) - 30
    assert filled.trace.potential[-1] == pytest.approx(casc.evaluate(scenario, filled.assignment).score)


@pytest.mark.parametrize("solver", BUILT_IN)
def test_a_time_limit_reaches_the_start_and_the_bound(solver, frequent_checks):
    result = casc.solve(casc.generate(300, 100), solver, time_limit=0, bound="tight")
    assert (result.stopped, result.bound_stopped) == ("time limit", "time limit")
    assert result.summary()["workers_assigned"] < 30
    assert "cut short (time limit)" in repr(result)


def test_best_says_so_if_only_its_start_was_cut_short(monkeypatch):
    def cut_short(*arguments):
        return starts.random_teams(*arguments)._replace(stopped="time limit")

    monkeypatch.setitem(starts.STARTS, "tpg", cut_short)
    result = casc.solve(casc.generate(30, 8, radius=0.4), "best")
    assert (result.stopped, result.is_nash) == ("time limit", True)


def test_a_bound_alone_warns_that_it_was_cut_short():
    with pytest.warns(casc.CascWarning, match="cut short by its time limit"):
        casc.upper_bound(casc.generate(300, 100), time_limit=0)


@pytest.mark.parametrize("solver", BUILT_IN)
@pytest.mark.parametrize("reports", [0, 3])
def test_ctrl_c_passes_through_kernels_and_leaves_no_thread(solver, reports, frequent_checks, ctrl_c):
    scenario, count, threads = casc.generate(300, 100), itertools.count(), threading.active_count()
    before = casc.solve(scenario, "gt").score

    def press(_):
        if next(count) == reports:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        casc.solve(scenario, solver, progress=press)
    assert threading.active_count() <= threads
    assert casc.solve(scenario, "gt").score == before


@pytest.mark.parametrize("solver", BUILT_IN)
def test_progress_rises_has_a_score_and_comes_on_the_callers_thread(solver, monkeypatch):
    monkeypatch.setattr(interrupts, "WORK_BETWEEN_CHECKS", 200_000 if solver in ("best", "exact") else 100)
    monkeypatch.setattr(watch, "_REPORT_SECONDS", 0.0)
    reports = []
    scenario = casc.generate(120, 40)
    casc.solve(scenario, solver, progress=lambda at: reports.append((at, threading.get_ident())))
    fractions = [at.fraction for at, _ in reports]
    assert len(reports) > 3 and fractions == sorted(fractions) and 0 <= fractions[0] <= fractions[-1] <= 1
    assert {(type(at.score), thread) for at, thread in reports} == {(float, threading.get_ident())}


@pytest.mark.parametrize("solver", BUILT_IN)
@pytest.mark.parametrize("bound", [None, "paper", "tight"])
def test_results_hold_plain_python_values_however_they_end(solver, bound):
    scenario = Case(4, workers=24, tasks=6).scenario
    for stop in ({"time_limit": 0}, {"time_limit": 0.05}, *({"cancel": Countdown(n)} for n in (0, 30, 600))):
        result = casc.solve(scenario, solver, bound=bound, seed=np.int64(1), **stop)
        figures = result.summary()
        values = [
            *figures.values(),
            *result.settings.values(),
            result.gap,
            result.optimal,
            result.upper_bound,
        ]
        assert {type(value) for value in values} <= {str, int, float, bool, type(None)}
        assert json.loads(json.dumps(figures, allow_nan=False)) == figures


@pytest.mark.parametrize("seconds", [0, 0.02, 0.3])
def test_json_of_an_unfinished_proof(run_casc, tmp_path, seconds):
    folder = casc.save(casc.generate(300, 100, radius=0.25, quality="uniform"), tmp_path / "medium")
    code, out, _ = run_casc("solve", folder, "--solver", "exact", "--time-limit", seconds, "--json")
    figures = json.loads(out)
    assert (code, figures["optimal"], figures["stopped"]) == (0, False, "time limit")
