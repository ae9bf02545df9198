import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.datasets.bundled import bundled, shipped_folder
from scripts import make_data


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("make", make_data.MAKERS, ids=lambda make: make.__name__)
def test_each_is_what_the_script_makes_and_has_its_line(make):
    made, shipped = make(), casc.load(make.__name__)
    for table in ("workers", "tasks", "cooperation"):
        pd.testing.assert_frame_equal(
            getattr(shipped, table),
            getattr(made, table),
            check_like=True,
            check_dtype=False,
            check_categorical=False,
        )
    for name in ("title", "min_team", "now", "epoch", "settings"):
        assert getattr(shipped, name) == getattr(made, name)
    line = f"| `{make.__name__}` | {len(made.workers):,} × {len(made.tasks)} |"
    assert line in (shipped_folder("data") / "README.md").read_text("utf-8")


def test_every_folder_is_offered():
    assert set(bundled().values()) == {path for path in shipped_folder("data").iterdir() if path.is_dir()}


def test_each_opens_on_what_it_is_there_to_show():
    runs = {name: casc.State(name).result for name in ("opening", "wedding", "festival", "stuck")}
    assert runs["opening"].summary()["moves"] >= 20
    assert runs["opening"].score == casc.State().result.score
    assert runs["wedding"].trace.potential[[0, -1]] == pytest.approx([0.2, 1.8])
    assert runs["festival"].trace.to_frame()["crowded_out"].notna().any()
    assert runs["stuck"].is_nash and runs["stuck"].score == pytest.approx(3.0)
    assert casc.solve(casc.load("stuck")).score == pytest.approx(5.4)


def test_the_city_has_a_day_and_opens_at_a_busy_hour():
    city = casc.load("city")
    assert city.geographic and city.tasks["created"].between(7, 19).all()
    assert len(casc.solve(city, "gt").teams) >= 20
