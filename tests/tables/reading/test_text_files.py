"""CSV as people, Windows and spreadsheets save it."""

import pytest

from casc_widgets.tables.reading.code_pages import likeliest_code_page
from casc_widgets.tables.reading.text import encoding_of
from tests.scenario_files import (
    TABLES,
    WORKERS,
    as_csv,
    assert_is_the_example,
    faults,
    loaded,
    with_column,
    write_folder,
)

FORMS = {
    "clean": as_csv,
    "bom": lambda rows: as_csv(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: as_csv(rows, "\t", end="\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda rows: as_csv(rows).encode("utf-16-be"),
    "crlf": lambda rows: as_csv(rows, end="\r\n"),
    "cr": lambda rows: as_csv(rows, end="\r"),
    "mixed line ends": lambda rows: as_csv(rows).replace("\n", "\r\n", 1).rstrip(),
    "semicolons and decimal commas": lambda rows: as_csv(rows, ";", ","),
    "semicolons and points": lambda rows: as_csv(rows, ";"),
    "tabs and decimal commas": lambda rows: as_csv(rows, "\t", ","),
    "quoted decimal commas": lambda rows: as_csv(rows, ",", ","),
    "sep line": lambda rows: "sep=^\r\n" + as_csv(rows, "^"),
    "title": lambda rows: as_csv([["Plan; Monday, week 19"], [], ["Exported", "today"], *rows]),
    "empty rows": lambda rows: as_csv([[], rows[0], [""] * 3, rows[1], ["  "], *rows[2:], [], []]),
    "empty columns": lambda rows: as_csv([["", row[0], "", *row[1:], ""] for row in rows]),
    "trailing separators": lambda rows: as_csv([rows[0], *([*row, "", ""] for row in rows[1:])]),
    "stray spaces": lambda rows: as_csv([[f" {cell}\u00a0" for cell in row] for row in rows]),
    "space before a quote": lambda rows: as_csv(rows).replace(',"', ', "'),
    "index": lambda rows: as_csv([[at - 1 if at else "", *row] for at, row in enumerate(rows)]),
    "index saved twice": lambda rows: as_csv([[at or "Unnamed: 0", *row] for at, row in enumerate(rows)]),
    "order and case": lambda rows: as_csv([[c.upper() for c in rows[0][::-1]], *(r[::-1] for r in rows[1:])]),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_result_and_no_warning(tmp_path, form):
    scenario, warned = loaded(
        write_folder(tmp_path, **{name: FORMS[form](rows) for name, rows in TABLES.items()})
    )
    assert_is_the_example(scenario)
    assert list(scenario.workers.columns) == [*WORKERS[0], "arrival"]
    assert warned == ""


NAMES = {
    "cp1252": ["José", "Søren Müller", "François, Zoë", "Åsa Núñez", "O’Brien"],
    "cp1250": ["Michał", "Łukasz Wiśniewski", "Jiří Dvořák"],
    "cp1254": ["Ayşe Yılmaz", "İbrahim Çağlar"],
    "cp1257": ["Jānis Bērziņš"],
    "cp1251": ["Иван", "Ольга Петрова"],
    "cp1253": ["Γιώργος", "Μαρία Παπαδοπούλου"],
    "cp1255": ["דוד כהן", "שרה לוי"],
    "cp1256": ["محمد", "فاطمة علي"],
    "cp874": ["สมชาย ใจดี"],
    "cp932": ["田中", "さくら", "鈴木 タロウ"],
    "gbk": ["王伟", "李娜", "张敏 刘洋"],
    "cp949": ["김민수", "이영희 박지훈"],
    "cp950": ["陳志明", "林淑芬"],
}


@pytest.mark.parametrize(("page", "name"), [(page, name) for page in NAMES for name in NAMES[page]])
def test_one_name_is_enough_to_tell_the_code_page(page, name):
    content = f"id,name\nw1,{name}\n".encode(page)
    assert name in content.decode(likeliest_code_page([content])[0])
    assert name in content.decode(encoding_of(content))


def test_a_guessed_code_page_is_said_and_can_be_overruled(tmp_path):
    folder = write_folder(tmp_path, workers=as_csv(WORKERS).encode("cp1252"))
    scenario, warned = loaded(folder)
    assert_is_the_example(scenario)
    assert "cp1252" in warned and "'José'" in warned and "--encoding" in warned
    scenario, warned = loaded(folder, encoding="cp1251")
    assert scenario.workers["name"][0] == "Josй" and warned == ""


def test_the_files_share_one_guess_so_that_ids_match(tmp_path):
    """Alone, the second file would pass for Western European."""
    workers = as_csv(
        with_column(with_column(WORKERS, "name", list("abc")), "id", ["Michał", "Łukasz", "Kęs"])
    )
    groups = "worker,group\nKęs,a\n"
    folder = write_folder(tmp_path, workers=workers.encode("cp1250"), cooperation=groups.encode("cp1250"))
    assert loaded(folder)[0].cooperation["worker"].tolist() == ["Kęs"]


def test_a_comment_is_skipped_and_said(tmp_path):
    scenario, warned = loaded(write_folder(tmp_path, workers=[*WORKERS[:2], ["# on leave"], *WORKERS[2:]]))
    assert_is_the_example(scenario)
    assert "workers.csv: skipped 1 comment starting with # (row 3)" in warned


HEADER = "id,name,lat,lon,speed,radius\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "workers.csv: it is empty"),
        (HEADER + "a,Smith, J,1,2,3,4\n", "workers.csv, row 2: it has more cells than the header's 6"),
        (
            HEADER + "".join(f"{n},n,1,2,3,4\n" for n in range(80)) + "b,n,1,5,2,3,4",
            "row 82: it has more cells",
        ),
        (HEADER + 'a,"Ana,1,2,3,4\nb,Ben,1,2,3,4\n', 'workers.csv, row 2: a quote (") opens a cell'),
        (HEADER + 'a,"Ana,1,2,3,4\nb,"Ben,1,2,3,4\n', 'workers.csv, row 2: a quote (") opens a cell'),
        (HEADER + "a,A\0na,1,2,3,4\n", "workers.csv, row 2: it holds a NUL"),
        (as_csv(WORKERS).encode() + b"b,B\xffn,1,2,3,4", "workers.csv, row 5: a byte here is not utf-8"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "it is a workbook, and not text"),
        (
            "Title\n\n" + HEADER + "\na,Ana,1,2,fast,4\n",
            "workers.csv, row 5, column speed: 'fast' is not a number",
        ),
    ],
)
def test_a_broken_file_is_named_with_its_row(tmp_path, content, message):
    assert message in faults(write_folder(tmp_path, workers=content, cooperation=None))
