"""Saving, and loading back."""

import csv
import io
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.datasets.folders import record_name
from casc_widgets.datasets.saving import zipped
from casc_widgets.datasets.template import write_template
from tests.scenario_files import assert_same, loaded, write_folder

pytestmark = pytest.mark.filterwarnings("ignore::casc_widgets.CascWarning")

IDS = [
    "007",
    "7",
    "NA",
    "1e3",
    "=1+1",
    "'=1+1",
    "@a",
    "-5",
    "-x",
    "+",
    "a,b",
    'q"q',
    "#1",
    "名",
    "a;b",
    "x",
    "nan",
    "'",
]
TEXTS = [
    *IDS,
    "<b>x</b>",
    "$x$",
    " padded ",
    "\t=cmd",
    "two\nlines",
    "cr\rlf\r\n",
    "e\u0301",
    "1,5",
    " ",
    None,
]


def drawn(seed):
    """A scenario with awkward values in every field."""
    rng = np.random.default_rng(seed)
    count, tasks = int(rng.integers(0, 9)), int(rng.integers(0, 5))
    axes = ("lat", "lon") if seed % 2 else ("x", "y")

    def texts(size, pool=TEXTS):
        return pd.array([pool[at] for at in rng.permutation(len(pool))[:size]], dtype="str")

    def floats(size):
        return rng.random(size) * 10.0 ** rng.integers(-20, 2, size)

    def places(size):
        extras = {
            "name": texts(size),
            "=note": texts(size),
            "label": texts(size),
            "level": rng.integers(-(2**62), 2**62, size),
            "cost": np.where(rng.random(size) < 0.3, np.nan, floats(size)),
            "keen": rng.random(size) < 0.5,
            "hired": pd.to_datetime(rng.integers(0, 10**9, size), unit="s", utc=True).tz_convert(
                "Asia/Tokyo"
            ),
            "shifts": pd.array([None if at % 2 else at for at in range(size)], dtype="Int64"),
        }
        kept = {name: values for name, values in extras.items() if rng.random() < 0.7}
        return pd.DataFrame({"id": texts(size, IDS), **{axis: floats(size) - 5 for axis in axes}, **kept})

    workers = places(count).assign(speed=floats(count), radius=floats(count) + 9, arrival=floats(count))
    jobs = places(tasks).assign(
        deadline=floats(tasks) + 9, capacity=rng.integers(2, 5, tasks), duration=floats(tasks)
    )
    ids = workers["id"].array
    a, b = np.nonzero(rng.random((count, count)) < 0.4)
    pairs = pd.DataFrame({"worker_a": ids[a], "worker_b": ids[b], "quality": rng.random(len(a))})
    sets = np.array(IDS)[b]
    cooperation = [
        None,
        pairs.assign(source=1.5),
        pd.DataFrame({"worker": ids[a], "group": sets}),
        pd.DataFrame({"task": sets, "worker": ids[a], "rating": rng.random(count)[b]}),
    ][seed // 2 % 4]
    return casc.Scenario.from_frames(workers, jobs, cooperation).replace(
        min_team=int(rng.integers(2, 4)),
        alpha=rng.random(),
        omega=rng.random(),
        title=["", "=x\n名"][seed % 2],
        now=rng.random() * 9,
        epoch=[None, pd.Timestamp("2026-05-13 08:00:01.5"), pd.Timestamp("2026-05-13", tz="Asia/Kolkata")][
            seed % 3
        ],
        literal_arrival=seed % 5 == 0,
        quality_edits=pairs[::2].assign(quality=rng.random()) if seed % 3 else None,
        settings={"solver": "gt", "seed": seed, "start": "random", "time_limit": None} if seed % 4 else {},
    )


@pytest.mark.parametrize("seed", range(32))
@pytest.mark.slow
def test_saving_and_loading_changes_nothing(tmp_path, seed):
    scenario = drawn(seed)
    back = casc.load(casc.save(scenario, tmp_path / ("a.zip" if seed % 3 else "a")))
    assert_same(scenario, back)
    assert zipped(back) == zipped(scenario)
    first, second = (casc.solve(one, "gt", start="random", seed=seed) for one in (scenario, back))
    assert first.score == second.score and first.assignment.equals(second.assignment)


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.slow
def test_a_saved_folder_is_known_without_its_record(tmp_path, seed):
    casc.save(drawn(seed), tmp_path)
    (tmp_path / record_name("scenario")).unlink()
    assert_same(drawn(seed + 2), casc.load(casc.save(drawn(seed + 2), tmp_path)))


def test_an_edited_table_is_replaced_only_when_asked(tmp_path):
    casc.save(casc.generate(5, 2), tmp_path)
    with (tmp_path / "workers.csv").open("a") as file:
        file.write("mine,0,0,1,1,0\n")
    with pytest.raises(casc.InputError, match=r"workers\.csv .* add overwrite=True"):
        casc.save(casc.generate(4, 2), tmp_path)
    assert len(casc.load(tmp_path).workers) == 6
    assert len(casc.load(casc.save(casc.generate(4, 2), tmp_path, overwrite=True)).workers) == 4


def test_no_saved_cell_is_a_formula():
    cells = set()
    for seed in range(8):
        with zipfile.ZipFile(io.BytesIO(zipped(drawn(seed)))) as archive:
            for name in (name for name in archive.namelist() if name.endswith(".csv")):
                text = io.StringIO(archive.read(name).decode("utf-8-sig"), newline="")
                cells.update(cell for row in csv.reader(text) for cell in row)
    assert {"'=1+1", "''=1+1", "'=note"} <= cells
    assert not [cell for cell in cells if cell.lstrip().startswith(("=", "@", "-x"))]


def test_a_file_of_format_version_1_loads_for_good():
    """Never write this file again: it stands for those that users have saved."""
    scenario = casc.load(Path(__file__).parent / "saved" / "version-1.zip")
    assert scenario.workers["id"].tolist() == ["007", "=1+1", "NA"]
    assert scenario.workers["name"].tolist() == ["<b>x</b>", "'=2", " Zoë "]
    assert scenario.workers["level"].tolist() == [1, 2, 3]
    assert (scenario.title, scenario.min_team, scenario.alpha, scenario.omega) == ("Kept", 2, 0.25, 0.4)
    assert (scenario.now, scenario.epoch, scenario.literal_arrival) == (
        0.5,
        pd.Timestamp("2026-05-13T08:00+02:00"),
        True,
    )
    assert scenario.settings == {"solver": "gt", "seed": 3, "start": {"007": "t1", "NA": "t1"}}
    # One edited pair, one with a past task rated 0.8, and one of strangers.
    assert casc.solve(scenario, "gt").score == pytest.approx(0.9 + (0.25 * 0.4 + 0.75 * 0.8) + 0.4)


def test_a_generated_scenario_comes_back_the_same(tmp_path):
    for quality in ("groups", "uniform"):
        scenario = casc.generate(40, 10, quality=quality, day=8)
        assert_same(scenario, casc.load(casc.save(scenario, tmp_path / "a")))
    assert not (tmp_path / "a" / "memberships.csv").exists()


def test_a_saved_file_can_be_edited_in_a_spreadsheet(tmp_path):
    folder = casc.save(casc.load(write_folder(tmp_path / "own")), tmp_path / "saved")
    table = pd.read_csv(folder / "workers.csv", dtype={"id": str}, keep_default_na=False).assign(radius=7.5)
    table.to_csv(folder / "workers.csv", sep=";", decimal=",", encoding="cp1252", lineterminator="\r\n")
    workers = casc.load(folder).workers
    assert workers["radius"].tolist() == [7.5] * 3 and workers["name"][0] == "José"


def test_it_never_writes_over_an_input_or_a_users_own_tables(tmp_path):
    own = write_folder(tmp_path / "own")
    before = {path: path.read_bytes() for path in own.iterdir()}
    saved = casc.save(casc.load(own), tmp_path / "a.zip")
    for scenario, target, message in (
        (casc.load(own).replace(min_team=2), own, "is an input"),
        (casc.load(saved), saved, "is an input"),
        (casc.generate(5, 2), own, "was not saved by casc"),
        (casc.generate(5, 2), tmp_path / "a.csv", "a .zip or a folder"),
        (casc.generate(5, 2), saved / "inside", "is a file, not a folder"),
    ):
        with pytest.raises(casc.InputError, match=message):
            casc.save(scenario, target)
    assert before == {path: path.read_bytes() for path in own.iterdir()}


def test_what_could_not_come_back_is_not_saved(tmp_path):
    scenario = casc.generate(2, 1)
    for changed in (
        scenario.replace(workers=scenario.workers.assign(name="a\0b")),
        scenario.replace(title="\ud800"),
        scenario.replace(settings={"progress": print}),
    ):
        with pytest.raises(casc.InputError):
            casc.save(changed, tmp_path / "a.zip")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["t.xlsx", "t.zip"])
def test_the_template_solves_and_is_never_written_over(tmp_path, name):
    scenario, warned = loaded(write_template(tmp_path / name))
    assert len(casc.solve(scenario, "gt").teams) == 2 and "Not read" not in warned
    with pytest.raises(casc.InputError, match="exists already"):
        write_template(tmp_path / name)
