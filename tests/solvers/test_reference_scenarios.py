"""Six scenarios with scores from a separate implementation, and an independent judge."""

import json
import subprocess
import sys

import pytest

import casc_widgets as casc

pytestmark = [pytest.mark.filterwarnings("ignore::casc_widgets.CascWarning"), pytest.mark.slow]


@pytest.mark.parametrize(
    ("name", "pairs", "upper", "gt"),
    [
        ("small-history", 251, 38.4842, 30.4561),
        ("small-two-way", 251, 57.6760, 36.1142),
        ("groups", 20_456, 614.6266, 462.18),
        ("pairs", 20_456, 992.3110, 886.88),
        ("nyc", 55_428, 330.4322, 281.71),
        ("nyc-crowded", 172_114, 330.4322, 297.30),
    ],
)
def test_the_judge_agrees_with_gt(name, pairs, upper, gt, shared, run_casc, tmp_path):
    folder, out = shared / "instances" / name, tmp_path / "a.csv"
    ours = json.loads(
        run_casc("solve", folder, "--solver", "gt", "--bound", "paper", "--out", out, "--json").out
    )
    assert (ours["valid_pairs"], round(ours["upper_bound"], 4)) == (pairs, upper)
    assert ours["score"] == pytest.approx(gt, rel=0.01 if pairs > 1000 else 0.03)
    judge = [sys.executable, shared / "check_assignment.py", folder, out]
    verdict = json.loads(subprocess.run(judge, capture_output=True, check=True).stdout)
    assert verdict["violations"] == []
    assert verdict["score"] == pytest.approx(ours["score"])
    assert verdict["max_regret"] <= 1e-9


@pytest.mark.parametrize(("name", "optimum"), [("small-history", 33.3303), ("small-two-way", 40.4075)])
def test_the_known_optima_are_found_and_proved(name, optimum, shared):
    scenario = casc.load(shared / "instances" / name)
    assert round(casc.solve(scenario, "best").score, 4) == optimum
    proved = casc.solve(scenario, "exact")
    assert (round(proved.score, 4), proved.optimal) == (optimum, True)


def test_best_and_the_tight_bound_come_within_one_percent(shared):
    result = casc.solve(casc.load(shared / "instances" / "groups"), "best", bound="tight")
    assert result.score > 478.86
    assert 482.015 <= result.upper_bound <= 482.02 * 1.003
