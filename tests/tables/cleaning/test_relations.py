"""Pairs, matrices, memberships and histories."""

import pandas as pd
import pytest

import casc_widgets as casc
from tests.scenario_files import (
    PAIRS,
    TABLES,
    TASKS,
    WORKERS,
    as_csv,
    faults,
    frame,
    loaded,
    write_folder,
    write_workbook,
)

MATRIX = [["", "007", "NA", "1e3"], ["007", "-", 0.9, 0.5], ["NA", 0.8, 1, 0.25], ["1e3", 0.5, "", ""]]
HISTORY = [["task", "worker", "rating"], ["h1", "007", 4], ["h1", "NA", 4], ["h2", "007", 5], ["h2", "NA", 5]]


def assert_is_the_matrix(scenario):
    pairs = [("007", "NA"), ("NA", "007"), ("007", "1e3"), ("1e3", "NA")]
    assert [scenario.quality(*pair) for pair in pairs] == [0.9, 0.8, 0.5, 0.25]


@pytest.mark.parametrize(
    "text",
    [
        as_csv(MATRIX),
        as_csv([["Who gets on"], [], *MATRIX], ";", ","),
        as_csv([["worker", *MATRIX[0][1:]], *MATRIX[:0:-1]]),
        as_csv([row[::-1] for row in MATRIX]),
    ],
)
def test_a_square_matrix(tmp_path, text):
    scenario, warned = loaded(write_folder(tmp_path, cooperation=text))
    assert_is_the_matrix(scenario)
    assert warned == ""


def test_a_matrix_as_a_frame_and_as_a_sheet_with_numbers_on_its_edges(tmp_path):
    matrix = frame(MATRIX).set_index("").rename_axis(None)
    assert_is_the_matrix(casc.Scenario.from_frames(frame(WORKERS), frame(TASKS), matrix))
    numbered = [[{"007": 7, "1e3": 1000}.get(cell, cell) for cell in row] for row in MATRIX]
    assert_is_the_matrix(loaded(write_workbook(tmp_path / "a.xlsx", TABLES | {"cooperation": numbered}))[0])


def test_faults_in_a_matrix_name_the_cell(tmp_path):
    matrix = [["", "007", "NA", "who"], ["007", "", 2, 0.5], ["NA", "good", "", 0.5], ["NA", 0.1, "", 0.5]]
    message = faults(write_folder(tmp_path, cooperation=matrix))
    assert "row 2, column NA: the quality '2' is outside" in message
    assert "row 3, column 007: 'good' is not a number" in message
    assert "row 4, column 1: duplicate id 'NA'" in message
    assert "unknown worker 'who'" in message


def test_a_matrix_with_zeros_for_its_unused_half_is_suspect(tmp_path):
    matrix = [MATRIX[0], ["007", 0, 0.9, 0.5], ["NA", 0, 0, 0.25], ["1e3", 0, 0, 0]]
    assert "one half of the matrix is all 0" in loaded(write_folder(tmp_path, cooperation=matrix))[1]


def test_stars_need_their_scale(tmp_path):
    folder = write_folder(tmp_path, cooperation=None, history=HISTORY)
    message = faults(folder)
    assert message.startswith("history.csv, row 2, column rating: the rating '4' is outside [0, 1]")
    assert "--rating-max" in message and "\n" not in message
    assert loaded(folder, rating_max=5)[0].quality("007", "NA") == pytest.approx(0.25 + 0.5 * 0.9)
    assert "'5' is outside [0, 4]" in faults(folder, rating_max=4)


def test_percentages_carry_their_own_scale(tmp_path):
    pairs = [PAIRS[0], ["007", "NA", "57%"], ["007", "1e3", "12,5 %"]]
    assert loaded(write_folder(tmp_path, cooperation=pairs))[0].cooperation["quality"].tolist() == [
        0.57,
        0.125,
    ]


def test_a_past_task_has_one_rating(tmp_path):
    folder = write_folder(tmp_path, cooperation=None, history=[*HISTORY, ["h1", "1e3", 3]])
    assert "row 6, column rating: '3' conflicts with row 2, which gives '4'" in faults(folder, rating_max=5)


def test_a_table_is_known_by_its_columns_whatever_its_name(tmp_path):
    groups = [["User", "Club"], ["007", "01"], ["NA", "01"], ["NA", "1"]]
    assert loaded(write_folder(tmp_path, cooperation=groups))[0].quality("007", "NA") == 0.25 + 0.5 / 2
    history = [[*row, "night" if at else "group"] for at, row in enumerate(HISTORY)]
    scenario, _ = loaded(write_folder(tmp_path, cooperation=history), rating_max=5)
    assert scenario.quality("007", "NA") == pytest.approx(0.7)
    assert "fit no cooperation table" in faults(write_folder(tmp_path, cooperation=[["p", "r"], [1, 2]]))


def test_repeats_and_both_directions_are_no_conflict(tmp_path):
    pairs = [PAIRS[0], PAIRS[1], PAIRS[1], ["NA", "007", 0.1], ["NA", "NA", 1]]
    scenario, warned = loaded(write_folder(tmp_path, cooperation=pairs))
    assert (scenario.quality("007", "NA"), scenario.quality("NA", "007")) == (0.9, 0.1)
    assert (
        "leaves 2 of the 3 pairs of workers unlisted" in warned
        and "paired with itself in 1 row (5)" in warned
    )


def test_a_matrix_frame_with_plain_row_numbers():
    matrix = pd.DataFrame([[0, 0.1, 0.2], [0.1, 0, 0.3], [0.2, 0.3, 0]])
    assert (
        casc.Scenario.from_frames(frame(WORKERS).assign(id=range(3)), frame(TASKS), matrix).quality("1", "2")
        == 0.3
    )
