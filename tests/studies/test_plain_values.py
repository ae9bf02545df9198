"""Days and sweeps give plain Python values, which strict JSON can hold."""

import json

import numpy as np
import pytest

import casc_widgets as casc

pytestmark = pytest.mark.filterwarnings("ignore::casc_widgets.CascWarning")

SOLVERS = ["rand", "mflow", "tpg", "gt", "gt-lub", "gt-tsi", "gt-all", "best", "exact"]
PLAIN = {str, int, float, bool, type(None)}


def strict(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


@pytest.mark.parametrize("seed", range(36))
@pytest.mark.slow
def test_a_day_as_json(run_casc, tmp_path, seed):
    rng = np.random.default_rng(seed)
    scenario = casc.generate(
        rng.choice([0, 2, 14, 14]),
        rng.choice([0, 1, 6, 6]),
        speed=rng.choice([0, 1, 1]),
        radius=1,
        day=rng.choice([0, 2]),
        seed=seed,
    )
    solver = np.str_(SOLVERS[seed % len(SOLVERS)])
    options = {"interval": np.int64(2), "until": rng.choice([2, 9]), "time_limit": rng.choice([0, 0.01])}
    learn = bool(rng.integers(2))
    seen = []
    day = casc.simulate(scenario, solver, learn=learn, progress=seen.append, **options)
    values = [*day.summary().values(), day.solver, day.interval, day.score, day.stopped, *seen[-1]]
    assert set(map(type, values)) <= PLAIN
    assert {type(worker) for team in day.tasks["workers"] for worker in team} <= {str}

    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()] + ["--learn"] * learn
    saved = casc.save(scenario, tmp_path)
    done = run_casc("simulate", saved, "--solver", solver, *flags, "--json", "--out", tmp_path)
    assert strict(done.out).keys() == day.summary().keys()


@pytest.mark.parametrize("time_limit", [0, 0.02])
def test_a_sweep_and_its_checkpoint(tmp_path, time_limit):
    parameters = {"workers": np.array([0, 14]), "tasks": 4, "radius": 1, "start": np.array(["random"])}
    options = {"seeds": np.arange(1), "bound": "tight", "time_limit": time_limit, "jobs": 1}
    rows = casc.sweep(parameters, np.array(SOLVERS), checkpoint=tmp_path / "kept", **options)
    assert len(rows) == 2 * len(SOLVERS)
    assert {type(value) for row in rows.to_dict("records") for value in row.values()} <= PLAIN
    assert len([strict(line) for line in (tmp_path / "kept").read_text().splitlines()]) == 3
