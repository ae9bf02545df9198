"""In a folder, every command replaces or deletes only what casc wrote."""

import os
import shutil
import zipfile
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import casc_widgets as casc
from casc_widgets.cli.lab import copy_notebooks
from tests.scenario_files import assert_same, loaded

pytestmark = pytest.mark.filterwarnings("ignore::casc_widgets.CascWarning")

TINY = "--solvers gt --seeds 1 --set tasks=8 --jobs 1"
COMMANDS = {
    "day": "simulate scenario --interval 1 --learn --out",
    "paper": f"experiment paper --figures 2 --set workers=30 {TINY} --out",
    "sweep": f"experiment sweep --set workers=20,30 {TINY} --restart --out",
    "generate": "generate --workers 9 --tasks 3 --out",
    "import": "import checkins.csv --out",
    "solve": "solve wedding --solver gt --save",
}
IN_THE_WAY = {
    "day": ["batches.csv", "outcomes.csv", "events.csv", "ratings.csv"],
    "paper": ["rows.csv", "summary.csv", "claims.csv", "figure-2.png", "figure-2.svg", "checkpoint.jsonl"],
    "sweep": ["summary.csv", "sweep-1.png", "checkpoint.jsonl"],
    "generate": ["workers.csv", "tasks.csv", "history.csv", "scenario.json"],
    "import": ["memberships.csv", "cooperation.csv"],
    "solve": ["workers.csv", "quality_edits.csv"],
}
MINE = b"my,own\n1,2\n"


@pytest.fixture(autouse=True)
def released(tmp_path, monkeypatch):
    """Gives `scenario`, `day`, `day.xlsx`, `paper` and `sweep`, as version 0.1.0 wrote them."""
    with zipfile.ZipFile(Path(__file__).parents[1] / "datasets" / "saved" / "folders-0.1.0.zip") as archive:
        archive.extractall(tmp_path)
    monkeypatch.chdir(tmp_path)
    rows = [f"u{at},v{at % 2},40.7,-74.0" for at in range(6)]
    Path("checkins.csv").write_text("\n".join(["user,venue,lat,lon", *rows]))
    Path("out").mkdir()


@pytest.fixture
def run(run_casc):
    return lambda line, *more: run_casc(*COMMANDS.get(line, line).split(), *more)


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def visible(folder):
    return {name for name in contents(folder) if not name.startswith(".")}


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.slow
def test_a_file_in_the_way_stops_the_command_before_its_work(run, monkeypatch, command):
    with monkeypatch.context() as patch:
        for work in (
            "studies.simulation.simulate",
            "studies.sweeps.Sweep.run",
            "datasets.generator.generate",
            "datasets.importing.layouts.Reader.read",
            "cli.solve._solved",
        ):
            if command == "generate" or "generate" not in work:
                patch.setattr(f"casc_widgets.{work}", lambda *_, **__: pytest.fail("The work began."))
        for name in IN_THE_WAY[command]:
            Path("out", name).write_bytes(MINE)
            refused = run(command, "out")
            assert (refused.code, contents("out")) == (2, {name: MINE})
            assert name in refused.err and "--overwrite" in refused.err
            Path("out", name).unlink()
    for name in (*IN_THE_WAY[command], "notes.csv"):
        Path("out", name).write_bytes(MINE)
    assert run(command, "out", "--overwrite").code == 0
    assert [name for name, content in contents("out").items() if content == MINE] == ["notes.csv"]


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.slow
def test_running_again_works_until_a_file_is_edited(run, command):
    assert run(command, "out").code == 0
    shutil.move("out", "moved")
    assert run(command, "moved").code == 0
    with Path("moved", IN_THE_WAY[command][0]).open("a") as file:
        file.write("a row of my own\n")
    before = contents("moved")
    refused = run(command, "moved")
    assert (refused.code, IN_THE_WAY[command][0] in refused.err, contents("moved")) == (2, True, before)


@pytest.mark.slow
def test_files_that_a_run_does_not_write_are_deleted_only_if_they_are_ours(run):
    mine = dict.fromkeys(["ratings.csv", "claims.csv", "figure-2.png", "sweep-2.svg"], MINE)
    for name in mine:
        Path("out", name).write_bytes(MINE)
    assert run("sweep", "out", "--overwrite").code == run("simulate scenario --out out").code == 0
    assert mine.items() <= contents("out").items()

    assert run("paper", "new").code == run("day", "new").code == 0
    Path("new/figure-2.svg").write_bytes(MINE)
    assert run("sweep", "new").code == run("simulate scenario --out new").code == 0
    assert visible("new") & {"claims.csv", "figure-2.png", "figure-2.svg", "ratings.csv"} == {"figure-2.svg"}


@pytest.mark.parametrize(
    ("command", "folder", "gone"),
    [
        ("day", "day", set()),
        ("simulate scenario --out", "day", {"ratings.csv"}),
        ("paper", "paper", set()),
        ("sweep", "sweep", set()),
        ("sweep", "paper", {"claims.csv", "figure-2.png", "figure-2.svg"}),
        ("solve", "scenario", {"memberships.csv"}),
    ],
)
@pytest.mark.slow
def test_a_folder_of_the_first_release_can_be_written_again(run, command, folder, gone):
    before = visible(folder)
    assert run(command, folder).code == 0
    assert before - visible(folder) == gone


def test_the_users_files_in_a_folder_of_the_first_release_are_told_apart(run):
    Path("day/ratings.csv").write_text("task,worker,rating\nold,w1,0.9\nold,w2,0.9\n")
    Path("scenario/history.csv").write_text("task,worker,rating\nold,w1,0.9\nold,w2,0.9\n")
    Figure().savefig("paper/figure-2.png")
    tomorrow = Path("sweep/rows.csv").stat().st_mtime + 86_400
    os.utime("sweep/rows.csv", (tomorrow, tomorrow))  # as after an edit that keeps the header
    for command, folder, name in (
        ("simulate wedding --learn --out", "day", "ratings.csv"),
        ("generate", "scenario", "history.csv"),
        ("paper", "paper", "figure-2.png"),
        ("sweep", "sweep", "rows.csv"),
    ):
        before = contents(folder)
        refused = run(command, folder)
        assert (refused.code, name in refused.err, contents(folder)) == (2, True, before)


def assert_loads_as(before, source):
    after = loaded(source)
    assert_same(before[0], after[0])
    assert after[1] == before[1]


@pytest.mark.parametrize("cooperation", [None, "memberships.csv", "groups.csv"])
@pytest.mark.slow
def test_results_in_a_scenarios_folder_never_change_how_it_loads(run, cooperation):
    Path("scenario/memberships.csv").rename(Path("scenario", cooperation) if cooperation else "gone")
    before = loaded("scenario")
    for _ in range(2):
        assert run("day", "scenario").code == 0
    named_like_tables = "--out scenario/pairs.csv --teams scenario/tasks.xlsx --trace scenario/history.csv"
    assert run(f"solve scenario --solver gt {named_like_tables}").code == run("sweep", "scenario").code == 0
    assert Path("scenario/ratings.csv").exists()
    assert_loads_as(before, "scenario")
    assert_loads_as(before, shutil.make_archive("packed", "zip", ".", "scenario"))
    Path("scenario/outcomes.csv").unlink()
    assert_loads_as(before, "scenario")


def test_nor_do_the_results_of_the_first_release(run):
    Path("scenario/memberships.csv").unlink()
    before = loaded("scenario")
    for folder in ("day", "paper"):
        shutil.copytree(folder, "scenario", dirs_exist_ok=True)
    assert_loads_as(before, "scenario")
    assert run("day", "scenario").code == 0

    assert run("generate --template --out out/plan.xlsx").code == 0
    before = loaded("out")
    shutil.copy("day.xlsx", "out/ratings.xlsx")
    assert_loads_as(before, "out")


def test_ratings_that_are_named_or_are_the_users_own_are_still_a_history(run):
    assert len(casc.load("scenario", cooperation="day/ratings.csv").cooperation) > 2
    assert run("simulate scenario --cooperation day/ratings.csv --out day").code == 0
    assert Path("day/ratings.csv").exists()

    Path("scenario/memberships.csv").unlink()
    assert run("day", "scenario").code == 0
    Path("scenario/ratings.csv").write_text("task,worker,rating\nold,w1,0.9\nold,w2,0.9\n")
    assert casc.load("scenario").cooperation["task"].tolist() == ["old", "old"]
    refused = run("day", "scenario", "--overwrite")
    assert (refused.code, "is an input" in refused.err) == (2, True)
    assert run("simulate scenario --out scenario").code == 0
    assert casc.load("scenario").cooperation["task"].tolist() == ["old", "old"]


@pytest.mark.skipif(os.name != "posix", reason="needs links")
def test_a_link_in_place_of_a_notebook_is_kept_even_if_it_leads_nowhere():
    Path("out/app.ipynb").symlink_to("../elsewhere.ipynb")
    assert copy_notebooks(Path("out"))[1] == 1
    assert not Path("elsewhere.ipynb").exists()


def test_importing_again_into_the_data_sets_own_folder(run):
    Path("out/visits.csv").write_text("user,venue\na,v\nb,v\nc,v\n")
    Path("out/venues.csv").write_text("venue,lat,lon\nv,40.7,-74.0\n")
    assert run("import out --out out").code == run("import out --out out").code == 0


def test_a_file_that_is_named_is_replaced_but_a_template_only_when_asked(run):
    for line in (
        "generate --out a.zip",
        "simulate scenario --out a.xlsx",
        "solve wedding --solver gt --out a.csv",
    ):
        path = Path(line.split()[-1])
        path.write_bytes(MINE)
        assert (run(line).code, path.read_bytes() == MINE) == (0, False)
    assert "--overwrite" in run("generate --template --out a.xlsx").err
    assert run("generate --template --out a.xlsx --overwrite").code == 0
    assert "two outputs" in run("solve wedding --out out/tasks.csv --save out --overwrite").err
