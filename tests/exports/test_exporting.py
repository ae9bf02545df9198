import csv
import json
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import numpy as np
import openpyxl
import pandas as pd
import pytest
from PIL import Image, ImageSequence

import casc_widgets as casc
from casc_widgets.exports.figures import animation
from casc_widgets.exports.formats.exporting import CONTENTS
from casc_widgets.exports.picture import LEGEND
from casc_widgets.widgets.export_menu import ExportMenu

NAMES = ["=1+1", r"$\frac$", "<b>x</b>", "Zoë"]


def crew(ids=("007", "-5", "NA", "1e3")):
    """Three workers staff `near`, worth 3 × 2 × 0.5 ÷ 2. The fourth is alone beside `far`."""
    workers = pd.DataFrame({"id": ids, "name": NAMES, "x": [0, 3, 0, 50], "y": [4, 0, 0, 1]})
    tasks = pd.DataFrame({"id": ["near", "far"], "name": ["@home", "$x$"], "x": [0, 50], "y": [0, 0]})
    scenario = casc.Scenario(
        workers.assign(speed=9, radius=9), tasks.assign(deadline=1, capacity=3), title="$a$"
    )
    return casc.solve(scenario, "gt", bound="paper")


@pytest.fixture(scope="module")
def game():
    scenario = casc.generate(24, 6, radius=0.5, speed=0.5, quality="uniform", seed=1)
    return casc.solve(scenario, "gt", start="random")


def rows(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def svg_texts(path):
    return ["".join(node.itertext()) for node in ElementTree.parse(path).findall(".//{*}text")]


def test_the_assignment_has_the_ids_as_given_and_no_formula(tmp_path):
    table = rows(casc.export(crew(), tmp_path / "a.csv"))
    assert list(table[0])[:2] == ["worker", "task"]
    assert [(row["worker"], row["task"], row["distance"]) for row in table] == [
        ("007", "near", "4.0"),
        ("-5", "near", "3.0"),
        ("NA", "near", "0.0"),
    ]
    assert (table[0]["worker_name"], table[0]["task_name"]) == ("'=1+1", "'@home")


def test_an_id_that_is_a_formula_is_marked_with_a_warning_unless_verbatim(tmp_path):
    result = crew(NAMES)
    with pytest.warns(casc.CascWarning, match=r"'=1\+1'.*verbatim"):
        assert rows(casc.export(result, tmp_path / "a.csv"))[0]["worker"] == "'=1+1"
    assert rows(casc.export(result, tmp_path / "a.csv", verbatim=True))[0]["worker"] == "=1+1"


def test_teams_say_why_a_task_has_none(tmp_path):
    near, far = rows(casc.export(crew(), tmp_path / "t.csv", what="teams"))
    assert [near[key] for key in ("status", "workers", "worth", "reason")] == [
        "staffed",
        "007; -5; NA",
        "1.5",
        "",
    ]
    assert [far[key] for key in ("status", "workers", "candidates")] == ["unstaffed", "", "1"]
    assert far["reason"] == "too few workers can reach it in time"


def test_the_trace_alone_replays_the_run(tmp_path, game):
    table, task_of = rows(casc.export(game, tmp_path / "t.csv", what="trace")), {}
    for row in table:
        assert task_of.get(row["worker"], "") == row["from"]
        task_of |= {row["worker"]: row["to"], row["crowded_out"]: ""}
    assert {worker: task for worker, task in task_of.items() if task} == dict(
        game.assignment.iloc[:, :2].values
    )
    assert {"start", "best_response"} <= {row["kind"] for row in table}
    assert float(table[-1]["potential"]) == pytest.approx(game.score)


def test_a_workbook_has_every_table_and_no_formula(tmp_path):
    book = openpyxl.load_workbook(casc.export(crew(NAMES), tmp_path / "plan.xlsx"))
    assert book.sheetnames == ["assignment", "teams", "trace", "summary", "people", "left_out", "unstaffed"]
    assert [cell.value for cell in book["assignment"]["A"]] == ["worker", *NAMES[:3]]
    assert dict(book["summary"].values)["score"] == 1.5
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}


def test_geojson_is_longitude_first_and_cut_at_the_meridian(tmp_path):
    workers = pd.DataFrame(
        {"id": list("abcd"), "lon": [179.97, -179.9, 180, 10], "lat": [-17.04, -17, -17, 5]}
    )
    tasks = pd.DataFrame({"id": ["t"], "lon": -179.99, "lat": -17.0, "deadline": 1, "capacity": 3})
    result = casc.solve(casc.Scenario(workers.assign(speed=50, radius=50), tasks), "tpg")
    features = json.loads(casc.export(result, tmp_path / "m.geojson").read_bytes())["features"]
    lines, points = (
        {item["properties"]["worker"]: item for item in features if item["properties"]["kind"] == kind}
        for kind in ("assignment", "worker")
    )
    cut = [[[179.97, -17.04], [180, -17.01]], [[-180, -17.01], [-179.99, -17]]]
    assert lines["a"]["geometry"]["type"] == "MultiLineString"
    assert np.array(lines["a"]["geometry"]["coordinates"]) == pytest.approx(np.array(cut))
    assert lines["b"]["geometry"] == {"type": "LineString", "coordinates": [[-179.9, -17], [-179.99, -17]]}
    assert lines["c"]["geometry"]["coordinates"] == [[-180, -17], [-179.99, -17]]
    assert points["d"]["geometry"] == {"type": "Point", "coordinates": [10, 5]}
    assert (points["d"]["properties"]["task"], features[-1]["properties"]["size"]) == (None, 3)


def test_figures_show_names_as_typed_whatever_the_users_settings(tmp_path):
    with matplotlib.rc_context({"text.usetex": True}):
        first = casc.export(crew(), tmp_path / "map.svg")
        assert matplotlib.rcParams["text.usetex"]
    assert {*NAMES, "$x$", "$a$", "GT: score 1.50"} <= set(svg_texts(first))
    assert casc.export(crew(), tmp_path / "again.svg").read_bytes() == first.read_bytes()


def test_a_far_point_that_can_join_no_team_is_counted_not_framed(tmp_path):
    scenario = casc.generate(60, 10, radius=0.5, speed=0.5)
    workers = scenario.workers.assign(x=[100.0, *scenario.workers["x"][1:]])
    texts = svg_texts(casc.export(casc.solve(scenario.replace(workers=workers), "tpg"), tmp_path / "m.svg"))
    assert "Outside the frame, and in reach of no team: 1" in texts
    assert "100" not in texts


def test_whoever_is_not_there_yet_is_not_drawn_as_idle_or_out_of_reach(tmp_path):
    scenario = crew().scenario
    later = scenario.replace(
        workers=scenario.workers.assign(arrival=[0, 0, 0, 1]), tasks=scenario.tasks.assign(created=[0, 1])
    )
    texts = set(svg_texts(casc.export(casc.solve(later, "gt"), tmp_path / "m.svg")))
    assert {"Not present at the time of this batch: 2", "@home"} <= texts
    assert not {"Zoë", "$x$", LEGEND["idle"], LEGEND["unreachable"]} & texts


def test_the_potential_chart_marks_rounds_and_prints_well(tmp_path, game):
    assert "Round 1" in svg_texts(casc.export(game, tmp_path / "p.svg", what="potential"))
    with Image.open(casc.export(game, tmp_path / "p.png", what="potential")) as image:
        assert (image.size, round(image.info["dpi"][0])) == ((1560, 960), 300)


def test_the_gif_has_a_frame_for_each_step_up_to_a_limit(tmp_path, game, monkeypatch):
    with Image.open(casc.export(crew(), tmp_path / "short.gif")) as image:
        assert (image.size, image.n_frames) == ((1280, 720), len(crew().trace) + 1)
    monkeypatch.setattr(animation, "MOST_FRAMES", 4)
    with Image.open(casc.export(game, tmp_path / "long.gif")) as image:
        maps = [frame.convert("RGB").crop((0, 0, 720, 720)) for frame in ImageSequence.Iterator(image)]
    assert len({picture.tobytes() for picture in maps}) == 4
    assert maps[0].getpixel((0, 0)) == (255, 255, 255)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("workers", "tasks"), [(0, 0), (4, 1)])
@pytest.mark.slow
def test_nobody_or_everybody_on_one_spot_exports_in_every_format(tmp_path, workers, tasks):
    drawn, spot = casc.generate(workers, tasks), {"lat": 1.0, "lon": 2.0}
    tables = (table.drop(columns=["x", "y"]).assign(**spot) for table in (drawn.workers, drawn.tasks))
    result = casc.solve(casc.Scenario(*tables), "gt", bound="paper")
    for ending in CONTENTS.keys() - {"png"}:
        for what in CONTENTS[ending]:
            assert casc.export(result, tmp_path / f"{what}.{ending}", what=what).stat().st_size > 0
    assert len(rows(tmp_path / "assignment.csv")) == len(result.assignment)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.txt", {}, "must end in one of .csv"),
        ("a.csv", {"what": "map"}, "Choose from: assignment, teams, trace"),
        ("a.geojson", {}, "needs latitudes"),
        ("a.csv", {"step": 0}, "only to the map"),
        ("a.png", {"step": 99}, "step must be between"),
    ],
)
def test_a_bad_request_writes_nothing(tmp_path, name, options, message):
    with pytest.raises(casc.InputError, match=message):
        casc.export(crew(), tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_a_file_that_the_scenario_came_from_is_safe(tmp_path, game):
    casc.save(game.scenario, tmp_path / "s")
    before = (tmp_path / "s" / "tasks.csv").read_bytes()
    result = casc.solve(casc.load(tmp_path / "s").replace(min_team=2), "tpg")
    with pytest.raises(casc.InputError, match="is an input"):
        casc.export(result, tmp_path / "s" / "tasks.csv")
    assert (tmp_path / "s" / "tasks.csv").read_bytes() == before


def test_exporting_tables_loads_no_drawing_library():
    code = "import sys, casc_widgets as c; c.export; print({'matplotlib', 'ipywidgets'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_command_and_the_download_menu_write_the_same_page(tmp_path, run_casc):
    flags = ["--solver", "gt", "--bound", "paper", "--out", tmp_path / "run.html"]
    assert run_casc("solve", "wedding", *flags).code == 0
    menu = ExportMenu(casc.solve(casc.load("wedding"), "gt", bound="paper"))
    menu._choice.value = "Replay page (HTML)"
    name, content = menu._build()
    assert name.endswith("-run.html")
    assert content == (tmp_path / "run.html").read_bytes()
