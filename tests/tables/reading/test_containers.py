"""Workbooks, zips and folders, and the limits on them."""

from datetime import datetime, time

import pytest
from openpyxl import load_workbook

from casc_widgets.datasets import finder
from casc_widgets.tables.reading import containers, delimited, sheet, xlsx
from tests.scenario_files import (
    PAIRS,
    TABLES,
    TASKS,
    WORKERS,
    as_csv,
    assert_is_the_example,
    faults,
    loaded,
    with_column,
    write_folder,
    write_workbook,
    write_zip,
)

FILES = {f"{name}.csv": as_csv(rows) for name, rows in TABLES.items()}


def test_a_workbook_with_titles_settings_and_a_sheet_of_its_own(tmp_path):
    sheets = {
        f" {name.title()}": [["Monday"], [], *([None, *row] for row in rows)] for name, rows in TABLES.items()
    }
    sheets |= {"Budget": [["item", "cost"], ["van", 80]], "Scenario": [["Min team", 2], ["title", "Paris"]]}
    scenario, warned = loaded(write_workbook(tmp_path / "plan.XLSX", sheets))
    assert_is_the_example(scenario)
    assert (scenario.min_team, scenario.title) == (2, "Paris")
    assert warned == "Not read: plan.XLSX, sheet Budget. Neither its name nor its columns fit a table."


def test_sheets_with_other_names_are_known_by_their_columns(tmp_path):
    path = write_workbook(tmp_path / "plan.xlsx", {"Sheet1": PAIRS, "Sheet2": TASKS, "Sheet3": WORKERS})
    assert_is_the_example(loaded(path)[0])


def test_a_workbook_for_each_table(tmp_path):
    paths = {
        name: write_workbook(tmp_path / f"{name}.xlsx", {"Sheet1": rows}) for name, rows in TABLES.items()
    }
    assert_is_the_example(loaded(tmp_path)[0])
    assert_is_the_example(loaded(**paths)[0])


def test_ids_that_a_workbook_stored_as_numbers_still_match(tmp_path):
    pairs = [PAIRS[0], [7, "NA", 0.9], ["NA", 1000.0, 0.25], ["007", 1000, 0.5]]
    scenario, warned = loaded(write_workbook(tmp_path / "a.xlsx", TABLES | {"cooperation": pairs}))
    assert_is_the_example(scenario)
    assert "7 for 007" in warned

    workers = with_column(WORKERS, "id", [7, "NA", 1000])
    path = write_workbook(tmp_path / "b.xlsx", TABLES | {"workers": workers})
    book = load_workbook(path)
    book["workers"]["A2"].number_format = "000"
    book.save(path)
    scenario, _ = loaded(path)
    assert scenario.workers["id"].tolist() == ["007", "NA", "1000"]
    assert scenario.quality("1000", "NA") == 0.25


def test_a_number_that_fits_two_ids_is_not_guessed(tmp_path):
    sheets = TABLES | {
        "workers": with_column(WORKERS, "id", ["007", "07", "x"]),
        "cooperation": [PAIRS[0], [7, "x", 1]],
    }
    assert "unknown worker '7': no worker has this id. Is it '007' or '07'?" in faults(
        write_workbook(tmp_path / "a.xlsx", sheets)
    )


def test_a_workbooks_own_dates_and_times(tmp_path):
    tasks = with_column(
        with_column(TASKS, "deadline", [datetime(2026, 1, 2, 9, 30)]), "duration", [time(1, 15)]
    )
    workers = with_column(WORKERS, "arrival", [datetime(2026, 1, 2, 8)] * 3)
    scenario, _ = loaded(write_workbook(tmp_path / "a.xlsx", TABLES | {"workers": workers, "tasks": tasks}))
    assert_is_the_example(scenario)
    assert scenario.epoch == datetime(2026, 1, 2, 8) and scenario.tasks["duration"][0] == 1.25


def test_a_fault_in_a_workbook_names_the_sheet(tmp_path):
    path = write_workbook(
        tmp_path / "a.xlsx", TABLES | {"workers": with_column(WORKERS, "speed", [1, "=A1", True])}
    )
    message = faults(path)
    assert "a.xlsx, sheet workers, row 3, column speed: the cell is a formula with no saved value" in message
    assert "row 4, column speed: 'True' is not a number" in message


@pytest.mark.parametrize("folder", ["", "plan/", "deep/er/", "plan\\"])
def test_a_zip_with_a_folder_and_macos_entries(tmp_path, folder):
    entries = {f"{folder}{name.upper()}": text for name, text in FILES.items()}
    entries |= {"__MACOSX/plan/._workers.csv": b"\0\5\26\7", f"{folder}.DS_Store": b"\0", "photo.png": b"\0"}
    scenario, warned = loaded(write_zip(tmp_path / "plan.zip", entries))
    assert_is_the_example(scenario)
    assert warned == "" and scenario.sources == ((tmp_path / "plan.zip").resolve(),)


def test_a_workbook_inside_a_zip_or_a_folder(tmp_path):
    book = write_workbook(tmp_path / "plan.xlsx", TABLES)
    (tmp_path / "~$plan.xlsx").write_bytes(b"lock")
    assert_is_the_example(loaded(tmp_path)[0])
    assert_is_the_example(loaded(write_zip(tmp_path / "a.zip", {"plan.xlsx": book.read_bytes()}))[0])


def test_downloaded_names_serve_but_the_exact_name_wins(tmp_path):
    (write_folder(tmp_path) / "tasks.csv").rename(tmp_path / "Plan - tasks (1).csv")
    (tmp_path / "workers old.csv").write_text("nonsense")
    assert_is_the_example(loaded(tmp_path)[0])


def test_a_misnamed_table_is_not_passed_over_in_silence(tmp_path):
    (write_folder(tmp_path) / "cooperation.csv").rename(tmp_path / "cooperaton.csv")
    assert "Not read: cooperaton.csv." in loaded(tmp_path)[1]


def test_two_candidates_for_one_table(tmp_path):
    assert "here are cooperation.csv, history.csv" in faults(
        write_folder(tmp_path, history="task,worker,rating")
    )
    entries = {f"{day}/{name}": text for day in ("mon", "tue") for name, text in FILES.items()}
    assert "here are mon/workers.csv, tue/workers.csv" in faults(write_zip(tmp_path / "a.zip", entries))


def test_a_missing_table_does_not_hide_the_faults_of_the_others(tmp_path):
    message = faults(write_folder(tmp_path, tasks=None, workers=with_column(WORKERS, "speed", [1, -1, 1])))
    assert "no tasks.csv" in message and "row 3, column speed" in message


@pytest.mark.parametrize("name", ["a.zip", "a.xlsx"])
def test_a_damaged_container_gets_a_message_wherever_it_is_cut(tmp_path, name):
    path = tmp_path / name
    whole = (write_zip(path, FILES) if name == "a.zip" else write_workbook(path, TABLES)).read_bytes()
    for length in (0, 1, 40, len(whole) // 2, len(whole) - 5):
        path.write_bytes(whole[:length])
        assert faults(path).startswith(f"{name}: it is ")


def test_a_word_document_is_no_workbook(tmp_path):
    assert "not a workbook" in faults(write_zip(tmp_path / "a.xlsx", {"[Content_Types].xml": "<a/>"}))


def test_sizes_are_refused_before_anything_is_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(containers, "MAX_UNPACKED_BYTES", 2_000_000)
    padded = write_zip(tmp_path / "a.zip", FILES | {"workers.csv": FILES["workers.csv"] + " " * 3_000_000})
    book = write_workbook(
        tmp_path / "a.xlsx", TABLES | {"notes": [[f"{n}" + "x" * 30_000] for n in range(100)]}
    )
    monkeypatch.setattr("zipfile.ZipFile.open", lambda *_: pytest.fail("It was unpacked."))
    for path in (padded, book):
        assert "it unpacks to 3 MB, and the limit is 2 MB. Split" in faults(path)
    assert "workers.csv: it has 3 MB" in faults(write_folder(tmp_path / "big", workers=" " * 3_000_000))


def test_rows_and_cells_are_limited(tmp_path, monkeypatch):
    folder = write_folder(tmp_path / "a", workers=WORKERS + WORKERS[1:] * 400)
    monkeypatch.setattr(delimited, "MAX_CELLS", 5_000)
    assert "past the limit of 5,000 cells" in faults(folder)
    monkeypatch.setattr(finder, "MAX_ROWS", 100)
    assert "it has 1,204 rows, and the limit is 100" in faults(folder)
    for module in (sheet, xlsx):
        monkeypatch.setattr(module, "MAX_SHEET_CELLS", 20)
    assert "a.xlsx: a sheet has more than 20 cells" in faults(write_workbook(tmp_path / "a.xlsx", TABLES))
    sparse = {"workers": [["id"], *[[]] * 5, [None] * 5 + ["x"]], "tasks": TASKS}
    assert "sheet workers: a sheet has more" in faults(write_workbook(tmp_path / "a.xlsx", sparse))
