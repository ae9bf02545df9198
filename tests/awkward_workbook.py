"""A workbook that shows other than it stores.

`tables/reading/saved/` has it as LibreOffice 7.4 saves it. To make those files again, write it with
`python -m tests.awkward_workbook`, and run `soffice --convert-to ods awkward.xlsx`, and the same for xls.
"""

from datetime import datetime
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Font

# The value, its format, and what a person sees, with all the digits.
FORMATS = [
    (45, '0 "min"', "45 min"),
    (0.75321, r"0.0\ \k\m", "0.75321 km"),
    (1.125, '0.0" km"', "1.1250 km"),
    (1500, '0.0," km"', "1.5 km"),
    (-2.5, 'General" h"', "-2.5 h"),
    (0.575, "0%", "57.5%"),
    (-33.9, '0.0"N";0.0"S"', "33.9S"),
    (7, "000", "007"),
    (7, '"W"000', "W007"),
    (930, r"00\:00", "09:30"),
    (1234.5678, "#,##0.00", "1234.5678"),
    (-12.5, "0.00;[Red](0.00)", "-12.5"),
    (12.5, '0.00 "€"', "12.5"),
    (12345.6, "0.00E+00", "12345.6"),
    (25 / 24, "[h]:mm", "25:00:00.000000"),
    (25 / 24, "h:mm", "25:00:00.000000"),
    (datetime(2026, 5, 31, 14, 30), "dd/mm/yyyy hh:mm", "2026-05-31 14:30:00"),
    ("two  spaces", "General", "two  spaces"),
]


def write_awkward_workbook(path):
    book = Workbook()
    workers = book.active
    workers.title = "workers"
    for row in [
        ["Monday's crew"],
        ["id", "Place", None, "speed", "radius", "phone", "check"],
        [None, "lat", "lon"],
        ["Ana", 48.85, 2.35, 15, 5, 555, "=1/0"],
        ["Bo", 48.86, 2.34, 12, 5],
        ["Those who come by bus"],
        ["Cy", 48.87, 2.36, 20, 6],
    ]:
        workers.append(row)
    for area in ("A1:G1", "A2:A3", "B2:C2", "D2:D3", "E2:E3", "F2:F3", "G2:G3", "A6:G6"):
        workers.merge_cells(area)
    workers.row_dimensions[5].hidden = True
    workers.column_dimensions["F"].hidden = True
    workers["A7"].font = Font(strike=True)

    tasks = book.create_sheet("tasks")
    for row in [
        ["id", "lat", "lon", "deadline", "capacity", "fee"],
        ["Total", 48.855, 2.35, 1.5, 4, 30],
        ["Park", 48.865, 2.35, 2, 3, 20],
        ["Total", None, None, None, "=SUM(E2:E3)"],
    ]:
        tasks.append(row)
    tasks["E2"].number_format = '0 "people"'
    tasks["F2"].number_format = '0 "kr"'

    groups = book.create_sheet("memberships")
    for row in [["group", "worker"], ["Choir", "Ana"], [None, "Bo"], ["Chess", "Bo"], [None, "Cy"]]:
        groups.append(row)
    groups.merge_cells("A2:A3")
    groups.merge_cells("A4:A5")

    formats = book.create_sheet("formats")
    for value, code, _ in FORMATS:
        formats.append([value])
        formats.cell(formats.max_row, 1).number_format = code
    formats.sheet_state = "hidden"
    book.create_sheet("Sheet5")
    book.save(path)
    return path


if __name__ == "__main__":
    write_awkward_workbook(Path("awkward.xlsx"))
