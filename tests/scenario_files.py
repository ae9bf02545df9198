"""A small scenario as rows of cells, and ways to write it out, for the tests of reading."""

import csv
import dataclasses
import io
import re
import warnings
import zipfile

import pandas as pd
import pytest
from openpyxl import Workbook

import casc_widgets as casc

WORKERS = [
    ["id", "name", "lat", "lon", "speed", "radius"],
    ["007", "José", 48.8566, 2.3522, 15.5, 5],
    ["NA", "Zoë, Jr.", 48.86, 2.34, 12, 4.25],
    ["1e3", "Müller", 48.85, 2.36, 20, 6],
]
TASKS = [["id", "lat", "lon", "deadline", "capacity"], ["t1", 48.855, 2.35, 1.5, 4]]
PAIRS = [["worker_a", "worker_b", "quality"], ["007", "NA", 0.9], ["NA", "1e3", 0.25], ["007", "1e3", 0.5]]
TABLES = {"workers": WORKERS, "tasks": TASKS, "cooperation": PAIRS}


def as_csv(rows, separator=",", decimal=".", end="\n"):
    text = io.StringIO()
    cells = [[str(c).replace(".", decimal) if isinstance(c, float) else c for c in row] for row in rows]
    csv.writer(text, delimiter=separator, lineterminator=end).writerows(cells)
    return text.getvalue()


def write_folder(folder, **tables):
    """The scenario above, with any table given as rows, text or bytes in its place, or None for none."""
    folder.mkdir(exist_ok=True)
    for name, table in (TABLES | tables).items():
        if table is not None:
            text = as_csv(table) if isinstance(table, list) else table
            (folder / f"{name}.csv").write_bytes(text.encode() if isinstance(text, str) else text)
    return folder


def write_workbook(path, sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def write_zip(path, entries):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return path


def mutated(content, draws, keep_length=False):
    """With a few bytes changed, or a few words and numbers replaced."""
    if keep_length:
        changed = bytearray(content)
        for _ in range(draws.randint(1, 8)):
            changed[draws.randrange(len(content))] = draws.choice([0, 1, 255, draws.randrange(256)])
        return bytes(changed)
    pieces = re.split(rb'("[^"<>]*"|[\w.]+)', content)
    odd = [b"", b'""', b'"-1"', b'"99999999999"', b"null", b"[]", b"{}", b"1e999", b"NaN", b"#N/A", b"Total"]
    for _ in range(draws.randint(1, 3)):
        pieces[draws.randrange(1, len(pieces), 2)] = draws.choice(
            [draws.choice(odd), draws.choice(pieces[1::2])]
        )
    return b"".join(pieces)


def frame(rows):
    return pd.DataFrame(rows[1:], columns=rows[0])


def with_column(rows, header, values):
    """The rows with a column added, or put in place of the one with that header."""
    table = frame(rows).astype(object)
    table[header] = pd.Series(values, dtype=object)
    return [list(table.columns), *table.to_numpy().tolist()]


def without_column(rows, header):
    return [[cell for cell, name in zip(row, rows[0], strict=True) if name != header] for row in rows]


def loaded(source=None, **options):
    """The scenario, and its warnings as one text."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        scenario = casc.load(source, **options)
    assert all(item.category is casc.CascWarning for item in caught), [item.message for item in caught]
    return scenario, "\n".join(str(item.message) for item in caught)


def faults(source=None, **options):
    with pytest.raises(casc.InputError) as raised:
        casc.load(source, **options)
    return str(raised.value)


def assert_is_the_example(scenario):
    """Against the cells as they are typed above, and not against another reading of them."""
    for name, rows in TABLES.items():
        assert getattr(scenario, name)[rows[0]].to_numpy().tolist() == rows[1:]
    assert scenario.worth(["007", "NA", "1e3"]) == pytest.approx(0.9 + 0.25 + 0.5)


def assert_same(one, other):
    for field in dataclasses.fields(one):
        mine, theirs = getattr(one, field.name), getattr(other, field.name)
        if isinstance(mine, pd.DataFrame):
            pd.testing.assert_frame_equal(mine, theirs, check_exact=True)
        elif field.name != "sources":
            assert mine == theirs, field.name
