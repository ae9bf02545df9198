"""`casc generate`."""

import pytest

import casc_widgets as casc
from tests.scenario_files import assert_same, loaded


def test_every_flag_reaches_the_generator(run_casc, tmp_path):
    flags = (
        "--workers 30 --tasks 9 --capacity 3..5 --min-team 2 --speed 0.1,0.2 --radius 0.3 --remaining-time 2 "
        "--distribution skew --quality communities --day 8 --duration .5..1 --seed 4"
    )
    assert run_casc("generate", *flags.split(), "--out", tmp_path / "a.zip").code == 0
    spans = {"capacity": (3, 5), "speed": (0.1, 0.2), "radius": 0.3, "duration": (0.5, 1)}
    expected = casc.generate(
        30,
        9,
        min_team=2,
        remaining_time=2,
        distribution="skew",
        quality="communities",
        day=8,
        seed=4,
        **spans,
    )
    assert_same(loaded(tmp_path / "a.zip")[0], expected)


def test_a_template(run_casc, tmp_path):
    assert run_casc("generate", "--template", "--out", tmp_path / "a.xlsx").code == 0
    assert loaded(tmp_path / "a.xlsx")[0].workers["name"][0] == "Ana"


@pytest.mark.parametrize(
    ("flags", "name", "message"),
    [
        ("--speed fast", "a", "--speed takes one number"),
        ("--speed 1..2..3", "a", "--speed takes one number"),
        ("--capacity 5..3", "a", "from low to high"),
        ("--workers -1", "a", "workers must be"),
        ("--seed 1", "a.csv", "a .zip or a folder"),
        ("--template --seed 1", "a.xlsx", "takes only --out"),
        ("--template", "a", ".xlsx workbook or a .zip"),
    ],
)
def test_bad_flags_write_nothing(run_casc, tmp_path, flags, name, message):
    done = run_casc("generate", *flags.split(), "--out", tmp_path / name)
    assert done.code == 2 and message in done.err and not list(tmp_path.iterdir())
