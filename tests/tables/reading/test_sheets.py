"""What a person sees in a sheet, in each kind of workbook."""

import io
import random
import struct
import zipfile
from datetime import datetime
from pathlib import Path

import pytest
from openpyxl import load_workbook

from casc_widgets.datasets.loading import read
from casc_widgets.tables.reading.containers import File
from casc_widgets.tables.reading.number_formats import shown
from casc_widgets.tables.reading.workbook import sheets_of
from casc_widgets.tables.table import as_text
from tests.awkward_workbook import FORMATS, write_awkward_workbook
from tests.scenario_files import (
    PAIRS,
    TABLES,
    TASKS,
    WORKERS,
    assert_is_the_example,
    faults,
    loaded,
    mutated,
    with_column,
    write_workbook,
    write_zip,
)

SAVED = Path(__file__).with_name("saved")


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture(params=["xlsx", "xls", "ods"])
def awkward(request, tmp_path):
    if request.param == "xlsx":
        return write_awkward_workbook(tmp_path / "awkward.xlsx")
    return SAVED / f"awkward.{request.param}"


def test_a_number_is_handed_on_as_it_is_shown(awkward):
    sheet = sheets_of(File.on_disk(awkward))[-1]
    assert [as_text(row[0]) for row in sheet.read("", None).rows] == [text for *_, text in FORMATS]


def test_every_kind_of_workbook_is_read_with_the_same_care(awkward):
    scenario, warned = loaded(awkward)
    assert scenario.workers[["id", "lat", "lon", "speed"]].to_numpy().tolist() == [
        ["Ana", 48.85, 2.35, 15],
        ["Bo", 48.86, 2.34, 12],
        ["Cy", 48.87, 2.36, 20],
    ]
    assert scenario.tasks[["id", "capacity", "fee"]].to_numpy().tolist() == [
        ["Total", 4, 30],
        ["Park", 3, 20],
    ]
    assert scenario.cooperation["group"].tolist() == ["Choir", "Choir", "Chess", "Chess"]
    for words in (
        "1 hidden row was used like any other (row 5 'Bo')",
        "1 struck-out row was used like any other (row 7 'Cy')",
        "hidden columns are read like any other ('phone')",
        "sheet workers: skipped 1 heading (row 6)",
        "column check: row 4 has an error, or a formula with no saved value",
        "sheet tasks: skipped 1 totals row (row 4)",
        "sheet memberships: a merged cell was read in each row and column that it covers (row 3, 5)",
        "sheet formats. It is hidden.",
    ):
        assert words in warned
    assert len(warned.splitlines()) == 8


def test_each_sheet_has_a_record(awkward):
    records = {record.source.rpartition(" ")[2]: record for record in read(awkward).report.sheets}
    assert {name: record.role for name, record in records.items()} == {
        "workers": "workers",
        "tasks": "tasks",
        "memberships": "cooperation",
        "formats": "",
        "Sheet5": "",
    }
    assert records["workers"].header_row == 3 and records["workers"].first_rows[1][0] == "Monday's crew"
    assert records["formats"].first_rows[1] == ["45 min"] and records["Sheet5"].reason == "It is empty."


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (30, "0 min", "30 min"),  # as a script writes it, with no quotes
        (80, '0"%"', "80%"),
        (1500, '[>=1000]0.0," km";0" m"', "1.5 km"),
        (500, '[>=1000]0.0," km";0" m"', "500 m"),
        (-3, '0" km";-0" km"', "-3 km"),
        (130, '0" h "00" min"', "1 h 30 min"),
        (0.03125, "mm:ss.0", "00:45:00"),
        (46173.5, "h:mm", "2026-05-31 12:00:00"),
        (3.5, '_(* #,##0.00_);_(* (#,##0.00);_(* "-"??_);_(@_)', "3.5"),
    ],
)
def test_more_formats(value, code, text):
    assert as_text(shown(value, code, datetime(1899, 12, 30))) == text


def test_a_percent_is_a_share_whatever_the_scale(tmp_path):
    path = write_workbook(tmp_path / "a.xlsx", TABLES)
    book = load_workbook(path)
    for cell in book["cooperation"]["C"]:
        cell.number_format = "0%"
    book.save(path)
    assert_is_the_example(loaded(path, rating_max=100)[0])


def test_cells_with_no_value_are_named_in_every_column_that_is_used(tmp_path):
    sheets = TABLES | {
        "tasks": [*TASKS, ["=A2", "=B2", "=C2", "=D2", "=E2"]],
        "cooperation": [["worker", "group"], ["007", "#N/A"]],
    }
    message = faults(write_workbook(tmp_path / "a.xlsx", sheets))
    assert message.count("row 3") == message.count("formula with no saved value") == 5
    assert "row 2, column group: '#N/A' is a spreadsheet's error" in message


def test_zeros_that_a_library_saved_for_formulas_are_not_values(tmp_path):
    path = write_workbook(tmp_path / "a.xlsx", TABLES | {"tasks": with_column(TASKS, "deadline", ["=1+1"])})
    parts = {
        name: part.replace(b"<v />", b"<v>0</v>").replace(b"<v></v>", b"<v>0</v>")
        for name, part in parts_of(path).items()
    }
    assert "column deadline: the cell is a formula with no saved value" in faults(write_zip(path, parts))
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b'fullCalcOnLoad="1"', b"")
    assert loaded(write_zip(path, parts))[0].tasks["deadline"][0] == 0


def test_a_visible_sheet_wins_and_a_hidden_one_is_named(tmp_path):
    path = write_workbook(
        tmp_path / "a.xlsx", {"workers": WORKERS[:2], "Staff": WORKERS, "tasks": TASKS, "pairs": PAIRS}
    )
    book = load_workbook(path)
    book["workers"].sheet_state = book["pairs"].sheet_state = "hidden"
    book.save(path)
    scenario, warned = loaded(path)
    assert_is_the_example(scenario)
    assert "Not read: a.xlsx, sheet workers." in warned and "sheet pairs is hidden, and was read" in warned


ROW = (
    '<table:table-row table:number-rows-repeated="{}"><table:table-cell table:number-columns-repeated="{}">{}'
)
ROW += "</table:table-cell></table:table-row></table:table>"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("</table:table>", ROW.format(10**6, 10**3, "<text:p>x</text:p>"), "more than 10,000,000 cells"),
        ("</table:table>", ROW.format(1, 10**12, "<text:p>x</text:p>"), "more than 10,000,000 cells"),
        ("</table:table>", "<a>" * 200 + "</a>" * 200 + "</table:table>", "nested more than 100 levels"),
        ("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>', "EntitiesForbidden"),
    ],
    ids=["rows", "columns", "nesting", "entities"],
)
def test_the_limits_hold_for_ods(tmp_path, old, new, message):
    parts = parts_of(SAVED / "awkward.ods")
    parts["content.xml"] = parts["content.xml"].decode().replace(old, new, 1)
    assert message in faults(write_zip(tmp_path / "a.ods", parts))


def test_an_xls_whose_parts_form_a_loop_is_refused(tmp_path):
    content = bytearray((SAVED / "awkward.xls").read_bytes())
    (table,) = struct.unpack_from("<i", content, 60)
    struct.pack_into("<i", content, 512 * (table + 1), 0)  # The first small part is followed by itself.
    (tmp_path / "a.xls").write_bytes(content)
    assert "its parts form a loop" in faults(tmp_path / "a.xls")


def test_any_format_code_gives_a_cell():
    draws = random.Random(1)
    signs = [*'0#?.,;%"\\_*[]hmsdyeE+-:/ k', "General", "[h]", "[>5]"]
    for _ in range(3_000):
        code = "".join(draws.choices(signs, k=draws.randrange(9)))
        value = draws.choice([0, 7, -1.5, 1e300, 1e-300, 46_000.25])
        cell = shown(value, code, datetime(1899, 12, 30))
        assert as_text(cell) and getattr(cell, "stored", value) == value, code


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["ods", "xls"])
def test_a_damaged_workbook_is_read_or_refused(ending):
    draws = random.Random(2)
    path = SAVED / f"awkward.{ending}"
    refused = 0
    for _ in range(40):
        if ending == "ods":
            parts = parts_of(path)
            parts["content.xml"] = mutated(parts["content.xml"], draws)
            content = write_zip(io.BytesIO(), parts).getvalue()
        else:
            content = mutated(path.read_bytes(), draws, keep_length=True)
        reading = read([File.in_memory(path.name, content)])
        assert (reading.scenario is None) == bool(reading.report.faults)
        refused += reading.scenario is None
    assert 0 < refused < 40
