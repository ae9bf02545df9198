import csv
import io
import random

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.escape import unescape

from casc_widgets import InputError
from casc_widgets.datasets.spreadsheets import csv_bytes, xlsx_bytes
from casc_widgets.tables.formulas import guarded, unguarded

FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t=1", "\r=1"]
PLAIN = ["007", "NA", "1e3", "-5", "+4420", "-", "#N/A", "'tis", "<b>x</b>", "Zoë 李", 'a,"b"\nc', "a\r=1"]


def read_csv(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


@pytest.mark.parametrize("dtype", ["str", object, "category"])
def test_csv_marks_formulas_and_nothing_else(dtype):
    table = pd.DataFrame({"=name": pd.Series(FORMULAS + PLAIN, dtype=dtype), "number": -0.1 - 0.2})
    header, *rows = read_csv(csv_bytes(table))
    assert header == ["'=name", "number"]
    assert [row[0] for row in rows] == [f"'{text}" for text in FORMULAS] + PLAIN
    assert float(rows[0][1]) == -0.1 - 0.2
    assert [row[0] for row in read_csv(csv_bytes(table, verbatim=True))[1:]] == FORMULAS + PLAIN


def test_the_mark_can_always_be_taken_off():
    draw = random.Random(0)
    for _ in range(5000):
        text = "".join(draw.choices("'=+-@ \t\n1.ex", k=draw.randrange(5)))
        assert unguarded(guarded(text)) == text
        assert not guarded(text).lstrip().startswith(("=", "@"))


def test_a_byte_order_mark_only_where_excel_needs_it():
    assert csv_bytes(pd.DataFrame({"worker": ["a"]})) == b"worker\na\n"
    assert csv_bytes(pd.DataFrame({"worker": ["é"]})).startswith(b"\xef\xbb\xbf")


def test_a_workbook_holds_text_as_typed():
    texts = [*FORMULAS, *PLAIN, "bell\x07", "_x0041_"]
    sheet = openpyxl.load_workbook(io.BytesIO(xlsx_bytes({"s": pd.DataFrame({"=id": texts})})))["s"]
    assert [unescape(cell.value) for cell in sheet["A"]] == ["=id", *texts]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}


def test_a_workbook_keeps_other_types():
    noon = pd.Timestamp("2024-05-01 12:00")
    row = {"a": 3, "b": 0.25, "c": np.nan, "d": True, "e": noon, "f": noon.tz_localize("UTC"), "g": np.inf}
    book = io.BytesIO(xlsx_bytes({"s": pd.DataFrame([row])}))
    values = list(openpyxl.load_workbook(book).active.values)[1]
    assert values == (3, 0.25, None, True, noon, "2024-05-01T12:00:00+00:00", "inf")


def test_what_a_sheet_would_cut_off_is_refused():
    with pytest.raises(InputError, match="1,048,576 rows"):
        xlsx_bytes({"s": pd.DataFrame({"a": np.zeros(1_048_576)})})
    with pytest.raises(InputError, match="40,000 characters"):
        xlsx_bytes({"s": pd.DataFrame({"a": ["x" * 40_000]})})
