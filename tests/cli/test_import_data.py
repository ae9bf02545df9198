import gzip
import io
import warnings
from datetime import datetime

import numpy as np
import pytest

import casc_widgets as casc
from casc_widgets.datasets.importing import population, stream
from casc_widgets.datasets.importing.box import WORLD
from casc_widgets.datasets.importing.clock import hours_of_day
from casc_widgets.datasets.importing.layouts import Reader
from tests.scenario_files import write_workbook

VENUES = {"a": (22.25, 114.0), "b": (22.3, 114.2), "007": (22.5, 114.1), "far": (40.7, -74.0)}
# User 1 visits `a` three times, which counts once for the median. User 3 is never in Hong Kong.
VISITS = [
    ("1", "a"),
    ("1", "a"),
    ("1", "a"),
    ("1", "b"),
    ("1", "007"),
    ("2", "b"),
    ("2", "far"),
    ("3", "far"),
]
SNAP = "".join(f"{u}\t2010-10-19T01:30:00Z\t{VENUES[v][0]}\t{VENUES[v][1]}\t{v}\n" for u, v in VISITS)
ONE_TABLE = "Longitude,Venue ID,userId,note,Latitude\n" + "".join(
    f"{VENUES[v][1]},{v},{u},Café,{VENUES[v][0]}\n" for u, v in VISITS
)
TWO_TABLES = {
    "visits.csv": "user,venue,hour_of_week\n" + "".join(f"{u},{v},34\n" for u, v in VISITS),
    "places.csv": "id,lat,lon\n" + "".join(f"{v},{lat},{lon}\n" for v, (lat, lon) in VENUES.items()),
}
MEETUP = {
    "user_lon_lat.csv": "1,114.1,22.3\n2,114.2,22.4\n3,-74,40.7\n4,,\n5\n6,114,22.5\n",
    "event_lon_lat.csv": "10,114.15,22.35\n11,0,0\n10,114.15,22.35\n",
    "user_group.csv": "1,7\n1,8\n2,7\n2,7\n3,7\n9,7\n",
}


@pytest.fixture
def run_import(tmp_path, run_casc, monkeypatch):
    monkeypatch.setattr(stream, "_PIECE_ROWS", 3)  # so that ids and row numbers carry across pieces

    def run(files, *flags):
        for name, content in files.items():
            (tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "in" / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        source = tmp_path / "in" / (next(iter(files)) if len(files) == 1 else "")
        done = run_casc("import", str(source), "--out", str(tmp_path / "out"), *flags)
        if done.code:
            assert done.code == 2 and not (tmp_path / "out").exists()
            return None, done.err
        with warnings.catch_warnings(action="ignore", category=casc.CascWarning):
            return casc.load(tmp_path / "out"), done.out

    return run


def places(table):
    return {row.id: (row.lat, row.lon) for row in table.itertuples()}


@pytest.mark.parametrize(
    "files",
    [
        {"snap.txt": SNAP},
        {"snap.txt.gz": gzip.compress(SNAP.encode()), "edges.txt": "1\t2\n", "README.txt": 'A "b" c\n"d'},
        {"one.csv": ONE_TABLE},
        {"one.csv": ONE_TABLE.replace("\n", "\r\n").encode("utf-16")},
        {
            "one.csv": (
                "sep=;\nVisits\n\n" + ONE_TABLE.replace(",", " ; ").replace(".", ",") + ";;;;\n"
            ).encode("cp1252")
        },
        TWO_TABLES,
    ],
)
def test_check_ins_in_any_layout_give_the_same_scenario(run_import, files):
    scenario, report = run_import(files, "--box", "hong-kong")
    assert places(scenario.workers) == {"u1": (22.3, 114.1), "u2": (22.3, 114.2)}
    assert places(scenario.tasks) == {"va": VENUES["a"], "vb": VENUES["b"], "v007": VENUES["007"]}
    assert scenario.quality("u1", "u2") == pytest.approx(0.25 + 0.5 / 3)
    assert "kept 6 of 8 rows" in report and "outside the box" in report


@pytest.mark.parametrize(
    "headers", [("", "", ""), ("user_id,lon,lat\n", "id,longitude,latitude\n", "user,group\n")]
)
def test_meetup_is_longitude_first_with_or_without_headers(run_import, headers):
    folders = ("geo", "geo", "network")
    files = {
        f"{f}/{name}": h + text for f, h, (name, text) in zip(folders, headers, MEETUP.items(), strict=True)
    }
    scenario, report = run_import(files, "--box", "Hong Kong", "--min-groups", "1", "--day")
    assert places(scenario.workers) == {"u1": (22.3, 114.1), "u2": (22.4, 114.2)}
    assert places(scenario.tasks) == {"e10": (22.35, 114.15)}
    assert scenario.quality("u1", "u2") == 0.25 + 0.5 / 2
    for line in (
        "user_lon_lat.csv: kept 3 of 6 rows",
        "left out 2 with no location",
        "left out 1 outside the box",
        "left out 1 that repeat an id",
        "left out 2 of users who are outside the box or have no location",
        "left out 1 with fewer than 1 groups",
        "the data has no times",
    ):
        assert line in report


def test_every_row_that_is_left_out_is_counted_with_its_cause(run_import):
    faults = {
        "4\t01:00\t0.0\t0.0\tz": "with no location",
        "4\t01:00\tnorth\t1\tz": "whose latitude or longitude is not a number",
        "4\t01:00\t405\t1\tz": "whose latitude or longitude is out of range",
        "\t01:00\t1\t1\tz": "with no user",
        "4\t01:00\t1\t1": "with no venue",
        "4\t01:00\t1\t1\tz\textra": "with more than 5 fields",
        "4\tnoon\t1\t1\tz": "with no readable time of day",
    }
    scenario, report = run_import({"s.txt": SNAP + "\n".join(faults) + "\n1\t01:00\t5\t5\ta"}, "--day")
    for row, cause in enumerate(faults.values(), start=9):
        assert f"left out 1 {cause} (first at row {row}:" in report
    assert "kept 9 of 16 rows" in report and "later rows that differ: 1" in report
    assert places(scenario.tasks)["va"] == VENUES["a"] and "u4" not in places(scenario.workers)


def test_ids_and_numbers_match_however_a_program_spelled_them(run_import):
    files = {
        "user_lon_lat.csv": "1;１１４,5;22,3\nZoe\u0308;114,2;22,4\n",
        "event_lon_lat.csv": "café,114,22\n".encode("cp1252"),
        "user_group.csv": "1.0,7.0\nZoë,7\n",
    }
    scenario, report = run_import(files)
    assert places(scenario.workers) == {"u1": (22.3, 114.5), "uZoë": (22.4, 114.2)}
    assert scenario.quality("u1", "uZoë") == 0.75
    assert report.count("not valid UTF-8") == 1


def test_the_minimum_counts_different_venues_inside_the_box(run_import):
    scenario, _ = run_import({"s.txt": SNAP}, "--box", "hong-kong", "--min-venues", "2")
    assert scenario.workers["id"].tolist() == ["u1"]
    assert sorted(scenario.cooperation["group"]) == ["v007", "va", "vb"]


def test_the_unit_square_has_the_papers_values(run_import):
    scenario, _ = run_import({"s.txt": SNAP}, "--box", "22,114,23,115", "--unit-square")
    assert scenario.task_places == pytest.approx(np.array([[0, 0], [1, 0.2], [0.5, 1]]))
    assert scenario.workers["radius"].between(0.1, 0.15).all()
    assert scenario.workers["speed"].between(0.01, 0.08).all()
    assert scenario.tasks[["deadline", "capacity"]].to_numpy().tolist() == [[3, 4]] * 3


def test_a_box_a_median_and_the_square_span_the_180th_meridian(run_import):
    files = {"c.csv": "user,venue,lat,lon\n1,a,-17,179.9\n1,b,-17.2,-179.7\n1,c,-17,0\n"}
    scenario, _ = run_import(files, "--box=-18,179,-16,-179")
    assert places(scenario.workers) == {"u1": (-17.1, -179.9)}
    scenario, _ = run_import(files, "--box=-18,179,-16,-179", "--unit-square")
    assert scenario.task_places.tolist() == [[0, 1], [1, 0]]
    assert scenario.worker_places.tolist() == [[0.5, 0.5]]


@pytest.mark.parametrize(("files", "low", "high"), [({"s.txt": SNAP}, 9.5, 9.5), (TWO_TABLES, 9, 10)])
def test_a_day_follows_the_local_times_of_the_check_ins(run_import, files, low, high):
    scenario, _ = run_import(files, "--box", "hong-kong", "--day", "--remaining-time", "2")
    assert scenario.workers["arrival"].between(low, high).all()
    assert scenario.tasks["created"].between(low, high).all()
    assert (scenario.tasks["deadline"] - scenario.tasks["created"]).tolist() == pytest.approx([2] * 3)
    assert scenario.batch.task_open.all()


@pytest.mark.parametrize(
    ("text", "hour"),
    [
        ("2010-10-19T23:30:00Z", 18.5),
        ("2010-10-19T23:30:00.250+00:00", 18.5),
        ("Tue Apr 03 02:30:00 +0000 2012", 21.5),
        ("1333420200", 21.5),
        ("2010-10-19T23:30:00-04:00", 23.5),
        ("01/02/2024 12:15 AM", 0.25),
        ("1.2.2024 1:15 p.m.", 13.25),
        ("1333420200000", 21.5),
        ("41064.375", 9),
        ("41064,75", 18),
        ("0.5", 12),
        ("41064", np.nan),
        ("2010-10-19", np.nan),
        ("20101019", np.nan),
    ],
)
def test_times_of_day_in_new_york(text, hour):
    assert hours_of_day(np.array([text], object), np.array([-74.0]))[0] == pytest.approx(hour, nan_ok=True)


UTC = "Tue Apr 03 02:30:00 +0000 2012"


def visits(line):
    return "".join(line.format(u=u, v=v, lat=VENUES[v][0], lon=VENUES[v][1]) + "\n" for u, v in VISITS)


def visits_workbook():
    rows = [[u, v, *VENUES[v], datetime(2012, 4, 3, 9, 30)] for u, v in VISITS]
    return write_workbook(io.BytesIO(), {"a": [["user", "venue", "lat", "lon", "Date"], *rows]}).getvalue()


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"a.txt": visits(f"{{u}}\t{{v}}\tc1\tBar\t{{lat}}\t{{lon}}\t420\t{UTC}")}, "Foursquare TSMC2014"),
        (
            {
                "a.txt": visits(f"{{u}}\t{{v}}\t{UTC}\t420"),
                "b.txt": "".join(f"{v}\t{lat}\t{lon}\tBar\tHK\n" for v, (lat, lon) in VENUES.items()),
            },
            "Foursquare TIST2015",
        ),
        (
            {
                "a.dat": "user|venue|lat|lon|seen\n--+--+--\n"
                + visits("{u}|{v}|{lat}|{lon}|9:30")
                + "(8 rows)"
            },
            "kept 8 of 8 rows\n  the times are those of the column 'seen'",
        ),
        ({"a.txt": visits("{u}\t41064.3958333\t{lat}\t{lon}\t{v}")}, "kept 8 of 8 rows"),
        ({"a.xlsx": visits_workbook()}, "the column 'Date'"),
    ],
    ids=["TSMC2014", "TIST2015", "console", "days", "workbook"],
)
def test_more_layouts_give_the_same_day(run_import, files, said):
    scenario, report = run_import(files, "--day")
    assert places(scenario.tasks) == {f"v{name}": place for name, place in VENUES.items()}
    assert scenario.workers["arrival"].tolist() == [9.5] * 3
    assert said in report and "no homes, groups or ratings" in report


def test_columns_that_are_not_used_are_named(run_import):
    _, report = run_import(
        {"a.csv": "user,venue,lat,lon,seen,mood\n" + visits("{u},{v},{lat},{lon},9:30,ok")}
    )
    assert "columns that are not used: 'seen', 'mood'; times are used only with --day" in report


GMISSION = "3 1 20 4\n0 w 1 2 0.5 1 30 0.7\n10 w 1.5 2 1 1 30 0.8\n60 t 1 2.5 180 6.5\n20 w 1 3 2 1 30 0.9\n"


def test_gmission_keeps_its_places_radii_and_times(run_import):
    scenario, report = run_import({"data_00.txt": GMISSION + "5 w 1 2\n"}, "--day")
    workers = scenario.workers[["x", "y", "radius", "arrival"]]
    assert workers.to_numpy().tolist() == [[1, 2, 0.5, 0], [1.5, 2, 1, 1], [1, 3, 2, 2]]
    assert scenario.tasks[["x", "y", "created", "deadline"]].to_numpy().tolist() == [[1, 2.5, 6, 24]]
    assert "one hour is 10 of the data's units" in report and "the groups are generated" in report
    assert "left out 1 that are neither a worker nor a task (first at row 6" in report


def test_gmission_as_one_batch_on_the_unit_square(run_import):
    scenario, _ = run_import({"data_00.txt": GMISSION}, "--unit-square", "--workers", "2", "--radius", "0.9")
    assert scenario.workers[["radius", "arrival"]].to_numpy().tolist() == [[0.9, 0]] * 2
    assert scenario.worker_places.max() == 1 and scenario.batch.task_open.all()


def test_a_seed_repeats_its_sample(run_import):
    files = {"c.csv": "user,venue,lat,lon\n" + "".join(f"{n},{n},1,{n}\n" for n in range(40))}
    first, again, other = (run_import(files, "--workers", "5", "--tasks", "99", "--seed", s) for s in "112")
    assert first[0].workers.equals(again[0].workers) and len(first[0].workers) == 5
    assert places(first[0].workers) != places(other[0].workers)
    assert all(name == f"u{lon:.0f}" for name, (_, lon) in places(first[0].workers).items())
    assert "left out 35 by sampling" in first[1] and "fewer than the 99 asked for" in first[1]


@pytest.mark.parametrize(
    ("files", "flags", "message"),
    [
        ({"s.txt": ""}, [], "no known layout"),
        ({"s.txt": "1\t2\n"}, [], "no known layout"),
        ({"s.txt": "7\t09:00\t1\t40.7\t-74.0\n"}, [], "'1' in its third column, where latitudes belong"),
        ({"s.txt": "7,a,40.7,-74.1,09:00\n"}, [], "They look like: user, venue, lat, lon, time."),
        ({"c.csv": "user,venue,lat,lon,in,out\n1,a,2,3,9:00,9:30\n"}, ["--day"], "'in', 'out' all hold"),
        ({"g.txt": GMISSION}, ["--box", "hong-kong"], "gMission data has only x and y"),
        ({"s.zip": b"PK\x03\x04"}, [], "Unpack it"),
        ({"s.gz": gzip.compress(SNAP.encode())[:-20]}, [], "cut short"),
        ({"c.csv": ONE_TABLE + '"1,a,2,b,3\n1,a,2,b,3\n'}, [], "quotation mark"),
        ({"c.csv": "user,venue,lat\n1,a,2\n"}, [], "no column for lon"),
        ({"c.csv": TWO_TABLES["visits.csv"]}, [], "no table of venues"),
        ({"a.txt": SNAP, "b.txt": SNAP}, [], "several tables of check-ins (a.txt, b.txt)"),
        ({"user_group.csv": "1,2\n"}, [], "lacks user_lon_lat.csv and event_lon_lat.csv"),
        ({"c.csv": "user,venue,lat,lon\n1,a,114,22.3\n"}, ["--box", "hong-kong"], "swapped"),
        ({"s.txt": SNAP}, ["--min-groups", "9"], "left out 3 with fewer than 9 venues"),
        ({"s.txt": SNAP}, ["--box", "113,22,114,23"], "latitudes come first"),
        ({"s.txt": SNAP}, ["--box", "paris"], "hong-kong or SOUTH,WEST,NORTH,EAST"),
        ({"s.txt": SNAP}, ["--speed", "5..2"], "low to high"),
    ],
)
def test_bad_input_is_explained_and_nothing_is_written(run_import, files, flags, message):
    assert message in run_import(files, *flags)[1]


def test_progress_runs_once_over_all_files(tmp_path):
    for name, text in MEETUP.items():
        (tmp_path / name).write_bytes(text.encode())
    reported, sizes = [], np.cumsum([len(text) for text in MEETUP.values()])
    Reader(WORLD, False, reported.append).read(tmp_path)
    assert reported == pytest.approx(sizes / sizes[-1])


def test_too_many_places_are_refused_with_the_remedy(run_import, monkeypatch):
    monkeypatch.setattr(population, "MAX_ROWS", 3)
    assert "Cut to one city with --box" in run_import({"s.txt": SNAP})[1]


@pytest.mark.slow
def test_new_york_matches_the_reference_scenario(shared, run_casc, tmp_path):
    done = run_casc(
        "import", str(shared / "checkins-nyc"), "--min-groups", "3", "--out", str(tmp_path / "n.zip")
    )
    assert "2,602 workers and 3,480 tasks" in done.out
    ours, reference = casc.load(tmp_path / "n.zip"), casc.load(shared / "instances" / "nyc")
    rows = ours.worker_rows(reference.workers["id"])
    assert ours.worker_places[rows] == pytest.approx(reference.worker_places, abs=6e-5)
    team = reference.workers["id"][:50]
    assert ours.worth(team) == pytest.approx(reference.worth(team))
