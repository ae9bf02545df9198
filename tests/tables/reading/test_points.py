"""GeoJSON, KML and KMZ as workers and tasks."""

import json
import random

import pytest

from casc_widgets.datasets.loading import read
from casc_widgets.tables.reading.containers import File
from tests.scenario_files import (
    TASKS,
    WORKERS,
    as_csv,
    assert_is_the_example,
    faults,
    frame,
    loaded,
    mutated,
    write_folder,
    write_zip,
)

ROUTE = {"type": "Feature", "properties": {"name": "Route"}, "geometry": {"type": "LineString"}}


def features(rows, **more):
    return [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [row.pop("lon"), row.pop("lat"), 35]},
            "id": row.pop("id"),
            "properties": row | more,
        }
        for row in frame(rows).to_dict("records")
    ]


def geojson(found, **more):
    return json.dumps({"type": "FeatureCollection", "features": found, **more})


def placemarks(rows):
    return "".join(
        f"<Placemark><Point><coordinates>\n {row.pop('lon')},{row.pop('lat')},0 </coordinates></Point>"
        + "<ExtendedData>"
        + "".join(f'<Data name="{key}"><value>{value}</value></Data>' for key, value in row.items())
        + "</ExtendedData></Placemark>"
        for row in frame(rows).to_dict("records")
    )


def kml(body):
    return (
        f'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'
    )


LAYERS = "".join(
    f"<Folder><name>{name}</name>{placemarks(rows)}</Folder>"
    for name, rows in (("Staff", WORKERS), ("Jobs", TASKS))
)
MAPS = {
    "workers.geojson": geojson(features(WORKERS)),
    "workers.json": geojson(features(WORKERS)),
    "crew.geojson": geojson(features(WORKERS), crs={"properties": {"name": "urn:ogc:def:crs:EPSG::4326"}}),
    "workers.kml": kml(placemarks(WORKERS)),
    "workers.kmz": kml(placemarks(WORKERS)),
}


@pytest.mark.parametrize("name", MAPS)
def test_points_are_a_table_in_a_folder_by_flag_and_in_an_upload(tmp_path, name):
    path = write_folder(tmp_path, workers=None) / name
    if name.endswith(".kmz"):
        write_zip(path, {"doc.kml": MAPS[name], "images/icon.png": "?"})
    else:
        path.write_text(MAPS[name], "utf-8-sig")
    for scenario, warned in (loaded(tmp_path), loaded(tmp_path, workers=path)):
        assert_is_the_example(scenario)
        assert warned == ""
    assert_is_the_example(
        read([File.in_memory(one.name, one.read_bytes()) for one in tmp_path.iterdir()]).scenario
    )


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("plan.kml", kml(LAYERS)),
        ("plan.geojson", geojson(features(WORKERS, kind="worker") + features(TASKS, kind="Task"))),
    ],
    ids=["kml", "geojson"],
)
def test_one_map_can_hold_both_tables(tmp_path, name, text):
    folder = write_folder(tmp_path, workers=None, tasks=None)
    (folder / name).write_text(text, "utf-8")
    assert_is_the_example(loaded(folder)[0])
    assert_is_the_example(loaded(folder / name, cooperation=folder / "cooperation.csv")[0])


def test_named_pins_are_the_missing_table(tmp_path):
    pin = "<Placemark><name>Park</name><Point><coordinates>2.35,48.85</coordinates></Point></Placemark>"
    others = "<Placemark><name>Lawn</name><Polygon/></Placemark><NetworkLink><name>More</name></NetworkLink>"
    (write_folder(tmp_path, tasks=None) / "sites.kml").write_text(kml(pin + others))
    scenario, warned = loaded(tmp_path, deadline=2, capacity=3)
    assert scenario.tasks[["id", "lat", "lon"]].to_numpy().tolist() == [["Park", 48.85, 2.35]]
    assert "sites.kml were read as the tasks" in warned and "'Lawn' (Polygon), 'More' (NetworkLink)" in warned


def test_projected_places_are_not_taken_for_degrees(tmp_path):
    path = tmp_path / "a.geojson"
    path.write_text(geojson(features(TASKS), crs={"properties": {"name": "EPSG:27700"}}))
    workers = frame(WORKERS).rename(columns={"lon": "x", "lat": "y"})
    scenario, warned = loaded(workers=workers, tasks=path)
    assert scenario.task_places.tolist() == [[2.35, 48.855]] and "'EPSG:27700'" in warned


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (geojson([ROUTE]), "it has no points, only 'Route' (LineString)"),
        (geojson([features(TASKS)[0] | {"geometry": None}]), "row 1, column lat: the cell is empty"),
        (geojson(features(TASKS))[:-9], "it is not GeoJSON that can be read"),
        (geojson([])[:-1] + ', "a": ' + "[" * 200 + "]" * 200 + "}", "nested more than 100 levels"),
        (geojson([])[:-1] + ', "a": ' + "[" * 100_000, "nested more than 100 levels"),
        (kml("<Folder>" * 200), "nested more than 100 levels"),
        (kml("&a;").replace("?>", '?><!DOCTYPE kml [<!ENTITY a "b">]>'), "EntitiesForbidden"),
    ],
    ids=range(7),
)
def test_a_faulty_map_is_explained(tmp_path, text, message):
    (tmp_path / "map").write_text(text)
    assert message in faults(write_folder(tmp_path / "a"), tasks=tmp_path / "map")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["workers.geojson", "workers.kml"])
def test_a_damaged_map_is_read_or_refused(name):
    draws = random.Random(4)
    tasks = File.in_memory("tasks.csv", as_csv(TASKS).encode())
    readings = [read([File.in_memory(name, mutated(MAPS[name].encode(), draws)), tasks]) for _ in range(60)]
    assert all((reading.scenario is None) == bool(reading.report.faults) for reading in readings)
    assert 0 < sum(reading.scenario is None for reading in readings) < len(readings)
