"""Headers, ids and numbers."""

import numpy as np
import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.tables.cleaning import places
from tests.scenario_files import (
    PAIRS,
    TASKS,
    WORKERS,
    as_csv,
    assert_is_the_example,
    faults,
    frame,
    loaded,
    with_column,
    without_column,
    write_folder,
)


def renamed(rows, *headers):
    return [list(headers), *rows[1:]]


def planar(rows):
    return renamed(rows, *({"lat": "x", "lon": "y"}.get(header, header) for header in rows[0]))


def test_the_usual_synonyms(tmp_path):
    folder = write_folder(
        tmp_path,
        workers=renamed(WORKERS, "worker_id", "Full Name", "Latitude", "lng", "Speed (km/h)", "radius_km"),
        tasks=renamed(
            with_column(TASKS, "capacity", ["4.0"]), "Task ID", "LAT", "Long", "Due", "Max workers"
        ),
        cooperation=renamed(PAIRS, "Worker 1", "Worker 2", "Score"),
    )
    assert_is_the_example(loaded(folder)[0])


def test_units_in_headers_are_converted_on_the_earth(tmp_path):
    workers = renamed(WORKERS, "id", "name", "lat", "lon", "speed [m/s]", "Radius in m")
    tasks = renamed(TASKS, "id", "lat", "lon", "deadline_min", "capacity")
    scenario, _ = loaded(write_folder(tmp_path, workers=workers, tasks=tasks))
    assert scenario.workers.loc[0, ["speed", "radius"]].tolist() == pytest.approx([55.8, 0.005])
    assert scenario.tasks["deadline"][0] == pytest.approx(0.025)
    workers[0][-1] = "radius (blocks)"
    assert "the unit 'blocks' is not known" in faults(write_folder(tmp_path, workers=workers))


def test_units_on_a_plane_need_only_agree(tmp_path):
    workers = renamed(WORKERS, "id", "name", "x (m)", "y (m)", "speed (m/s)", "radius (m)")
    tasks = renamed(TASKS, "id", "x", "y", "deadline (s)", "capacity")
    assert loaded(write_folder(tmp_path, workers=workers, tasks=tasks))[0].workers["radius"][0] == 5
    workers[0][-1] = "radius (km)"
    assert "disagree" in faults(write_folder(tmp_path, workers=workers, tasks=tasks))


def test_other_columns_are_kept_and_a_near_miss_is_said(tmp_path):
    workers = with_column(with_column(WORKERS, "Phone", ["0044", "", "x"]), "arival", [1, 2, 3])
    scenario, warned = loaded(write_folder(tmp_path, workers=workers))
    assert scenario.workers["Phone"].fillna("none").tolist() == ["0044", "none", "x"]
    assert "'arival' is not used. If it means arrival" in warned


def test_with_both_kinds_of_place_the_shared_one_is_used(tmp_path):
    workers = with_column(with_column(WORKERS, "x", [48, 49, 50]), "y", [2, 2, 2])
    scenario, warned = loaded(write_folder(tmp_path, workers=workers, tasks=planar(TASKS)))
    assert not scenario.geographic and scenario.worker_places[:, 0].tolist() == [48, 49, 50]
    assert "The places used are x,y" in warned


@pytest.mark.parametrize(
    ("separator", "cells", "values"),
    [
        (",", ["1,234.5", "2,000", "3"], [1234.5, 2000, 3]),
        (";", ["1.234,5", "2.000", "3,25"], [1234.5, 2000, 3.25]),
        (";", ["1,500", "2,25", "1 000"], [1.5, 2.25, 1000]),
        (",", ["1.500", "+2e1", ".5"], [1.5, 20, 0.5]),
        (",", ["１２．５", "1'000", "5."], [12.5, 1000, 5]),
        (",", ["0.30000000000000004", "1e-320", "0"], [0.1 + 0.2, 1e-320, 0]),
    ],
)
def test_numbers_as_people_write_them(tmp_path, separator, cells, values):
    workers = as_csv(with_column(WORKERS, "speed", cells), separator)
    assert loaded(write_folder(tmp_path, workers=workers))[0].workers["speed"].tolist() == values


@pytest.mark.parametrize(("separator", "decimal", "cell"), [(",", ".", "1,500"), (";", ",", "1.500")])
def test_a_mark_that_could_group_thousands_is_not_guessed(tmp_path, separator, decimal, cell):
    folder = write_folder(
        tmp_path, workers=as_csv(with_column(WORKERS, "speed", [cell, 2, 3]), separator, decimal)
    )
    assert (
        f"row 2, column speed: '{cell}' could be 1.5 or 1500. Give the decimal mark with --decimal"
        in faults(folder)
    )
    assert loaded(folder, decimal=decimal)[0].workers["speed"][0] == 1500
    assert loaded(folder, decimal=cell[1])[0].workers["speed"][0] == 1.5


@pytest.mark.parametrize("cell", ["nan", "1_000", "0x10", "1,2,3", "5 kg", "--1", "1e", ".", "1\n2", "5%"])
def test_what_is_not_a_number(tmp_path, cell):
    message = faults(write_folder(tmp_path, workers=with_column(WORKERS, "radius", [1, 2, cell])))
    assert message == f"workers.csv, row 4, column radius: {cell!r} is not a number."


def test_every_fault_is_found_in_one_pass(tmp_path):
    workers = [
        WORKERS[0],
        ["007", "a", 91, 2, "", 5],
        ["007", "b", 48, 181, -1, "inf"],
        ["", "c", 48, 2, 1, -0.5],
        ["NA", "d", 48, 2, "1e999", 1],
    ]
    tasks = [TASKS[0], ["t", 48, 2, "soon", 2.5], ["u", 48, 2, "", 1001]]
    pairs = [PAIRS[0], ["7", "NA", 0.5], ["007", "NA", 1.2], ["NA", "007", 0.1], ["NA", "007", 0.2]]
    lines = faults(write_folder(tmp_path, workers=workers, tasks=tasks, cooperation=pairs)).splitlines()[1:]
    expected = [
        "workers.csv, row 2, column lat: '91' is not a latitude",
        "workers.csv, row 2, column speed: the cell is empty",
        "workers.csv, row 3, column id: duplicate id '007': row 2 has it too",
        "workers.csv, row 3, column lon: '181' is not a longitude",
        "workers.csv, row 3, column speed: '-1' is negative",
        "workers.csv, row 3, column radius: 'inf' is not a finite number",
        "workers.csv, row 4, column id: the cell is empty",
        "workers.csv, row 4, column radius: '-0.5' is negative",
        "workers.csv, row 5, column speed: '1e999' is not a finite number",
        "tasks.csv, row 2, column deadline: 'soon' is not a number",
        "tasks.csv, row 2, column capacity: '2.5' is not a whole number",
        "tasks.csv, row 3, column deadline: the cell is empty",
        "tasks.csv, row 3, column capacity: '1001' is not between 0 and 1,000",
        "cooperation.csv, row 2, column worker_a: unknown worker '7': no worker has this id. Is it '007'?",
        "cooperation.csv, row 3, column quality: the quality '1.2' is outside [0, 1]",
        "cooperation.csv, row 5, column quality: '0.2' conflicts with row 4",
    ]
    assert len(lines) == len(expected)
    for line, start in zip(lines, expected, strict=True):
        assert line.strip().startswith(start)


def test_a_flood_of_one_fault_is_counted(tmp_path):
    workers = [WORKERS[0], *([n, "", 1, 1, "slow", 1] for n in range(1000))]
    lines = faults(write_folder(tmp_path, workers=workers, cooperation=None)).splitlines()
    assert len(lines) == 27 and "the same in 975 more rows: 27, 28" in lines[-1]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"tasks": planar(TASKS)}, "tasks.csv: its places are x,y, but those of workers.csv are lat,lon"),
        ({"tasks": without_column(TASKS, "lon")}, "tasks.csv: there is no column 'lon'"),
        ({"tasks": without_column(TASKS, "id")}, "tasks.csv: there is no column 'id'"),
        ({"tasks": without_column(TASKS, "capacity")}, "give one value for all with --capacity"),
        ({"workers": with_column(WORKERS, "Speed", [1, 2, 3])}, "'speed' and 'Speed' both mean speed"),
        ({"workers": WORKERS[1:]}, "workers.csv, row 1: this is data ('007', 'José'"),
    ],
)
def test_faults_in_the_columns(tmp_path, tables, message):
    assert message in faults(write_folder(tmp_path, **tables))


def test_a_missing_column_can_be_given_as_one_value(tmp_path):
    tasks = without_column(without_column(TASKS, "deadline"), "capacity")
    folder = write_folder(
        tmp_path, workers=with_column(without_column(WORKERS, "speed"), "radius", [5, "", 6]), tasks=tasks
    )
    scenario, warned = loaded(folder, speed=9, radius=2, deadline="1.5", capacity=4)
    assert scenario.workers[["speed", "radius"]].to_numpy().tolist() == [[9, 5], [9, 2], [9, 6]]
    assert scenario.tasks[["deadline", "capacity"]].to_numpy().tolist() == [[1.5, 4]]
    assert "fills only its 1 empty cell" in warned
    assert (
        faults(folder, speed=9, radius=2, deadline="x", capacity=4)
        == "--deadline (deadline= in Python): 'x' is not a number."
    )


def test_ids_that_look_the_same_are_the_same(tmp_path):
    workers = with_column(WORKERS, "id", ["Jose\u0301", "b\u200b", "c"])
    folder = write_folder(tmp_path, workers=workers, cooperation=[PAIRS[0], ["José", "b", 1]])
    assert loaded(folder)[0].quality("José", "b") == 1


def test_names_serve_when_there_are_no_ids(tmp_path):
    scenario, _ = loaded(write_folder(tmp_path, workers=without_column(WORKERS, "id"), cooperation=None))
    assert scenario.workers["id"].tolist() == ["José", "Zoë, Jr.", "Müller"]


def test_frames_are_cleaned_like_files_and_left_untouched():
    workers = (
        frame(WORKERS).rename(columns={"lat": "Latitude"}).astype({"speed": "Float64", "name": "category"})
    )
    before = workers.copy()
    for given in (workers, workers.set_index("id"), workers.set_index("id").rename_axis(None)):
        assert_is_the_example(casc.Scenario.from_frames(given, frame(TASKS), frame(PAIRS)))
    pd.testing.assert_frame_equal(workers, before)


def test_a_scenario_does_not_change_with_the_frame_it_came_from():
    workers = frame(WORKERS).assign(skill=[1.0, 2.0, 3.0])
    scenario = casc.Scenario.from_frames(workers, frame(TASKS), frame(PAIRS))
    workers.loc[0, ["speed", "skill"]] = 99
    assert scenario.workers.loc[0, ["speed", "skill"]].tolist() == [15.5, 1]


def test_numeric_ids_in_frames_match_whatever_their_type():
    pairs = pd.DataFrame({"a": [1.0, 1.0, 2.0], "b": ["2", "3", "3"], "q": [0.1, 0.2, 0.3]})
    scenario = casc.Scenario.from_frames(frame(WORKERS).assign(id=[1, 2, 3]), frame(TASKS), pairs)
    assert scenario.quality("1", "3") == 0.2


def test_faults_in_frames_name_the_index_label():
    workers = frame(WORKERS).assign(speed=[1, np.nan, np.inf]).set_axis([10, 20, 30])
    with pytest.raises(
        casc.InputError, match=r"(?s)workers, row 20, column speed: the cell is empty.*row 30.*finite"
    ):
        casc.Scenario.from_frames(workers, frame(TASKS))
    with pytest.raises(casc.InputError, match="tasks must be a DataFrame, not list"):
        casc.Scenario.from_frames(workers, TASKS)


def test_the_limit_on_rows_holds_for_frames(monkeypatch):
    monkeypatch.setattr(places, "MAX_ROWS", 2)
    with pytest.raises(casc.InputError, match="more than 2 workers, the limit"):
        casc.Scenario.from_frames(frame(WORKERS), frame(TASKS))
