"""Tables among other rows: more headers, units, totals, notes and markup. And files that are not used."""

import random

import pytest

import casc_widgets as casc
from casc_widgets.datasets.loading import read
from casc_widgets.tables.reading.containers import File
from tests.scenario_files import (
    PAIRS,
    TABLES,
    TASKS,
    WORKERS,
    as_csv,
    assert_is_the_example,
    faults,
    loaded,
    mutated,
    write_folder,
    write_workbook,
    write_zip,
)

HEADER, *PEOPLE = WORKERS
SUMS = ["Total", "", 146.5666, 7.0522, 47.5, 15.25]


def markdown(rows):
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in rows]
    return "\n".join([lines[0].replace("id", "**id**"), "|" + ":---|" * len(rows[0]), *lines[1:]]) + "\n"


LAYOUTS = {
    "repeated header": ([*WORKERS[:2], HEADER, *WORKERS[2:]], "2 headers (row 1, 3)"),
    "wider second header": (
        [["Morning"], *WORKERS[:3], [], ["Evening"], [*HEADER, "arrival"], [*PEOPLE[2], 0]],
        "skipped 1 title (row 6)",
    ),
    "second header in another order": (
        [*WORKERS[:3], ["Radius", "Speed", "Longitude", "Latitude", "Name", "Worker"], PEOPLE[2][::-1]],
        "2 headers (row 1, 4)",
    ),
    "header in two rows": (
        [["id", "name", "Place", "", "speed", "radius"], ["", "", "lat", "lon"], *PEOPLE],
        "",
    ),
    "groups above the header": ([["Who", "", "Where", "", "Travel", ""], *WORKERS], ""),
    "dashes for units": ([HEADER, ["", "", "-", "-", "-", "-"], *PEOPLE], ""),
    "totals": ([*WORKERS, SUMS], "skipped 1 totals row (row 5)"),
    "totals with no label": ([*WORKERS, ["", "", "", "", 47.5, 15.25]], "skipped 1 totals row (row 5)"),
    "totals in another language": ([*WORKERS, ["Yhteensä", *SUMS[1:]]], "skipped 1 totals row (row 5)"),
    "subtotals": (
        [*WORKERS[:3], ["North total", "", "", "", 27.5], PEOPLE[2], ["Grand Total", 3]],
        "skipped 2 totals rows (row 4, 6)",
    ),
    "footnote": ([*WORKERS, [], ["Source: the office"]], "skipped 1 note below the table (row 6)"),
    "data above the header": (
        [["x1", "Al", 48, 2, 3, 4], *WORKERS],
        "skipped 1 row above the header (row 1)",
    ),
}
TEXTS = {
    "fence": (f"```csv\n{as_csv(WORKERS)}```\n", ""),
    "chat": (f"Here it is:\n```\n{as_csv(WORKERS)}```\nAnything else, or not?", "outside the table (row 8)"),
    "markdown": (f"# Crew\n\n{markdown(WORKERS)}", ""),
}


@pytest.mark.parametrize(
    ("name", "ending"), [*((name, "csv") for name in LAYOUTS | TEXTS), *((name, "xlsx") for name in LAYOUTS)]
)
def test_each_layout_gives_the_clean_result_and_says_what_it_did(tmp_path, name, ending):
    content, said = (LAYOUTS | TEXTS)[name]
    if ending == "csv":
        scenario, warned = loaded(write_folder(tmp_path, workers=content))
    else:
        scenario, warned = loaded(write_workbook(tmp_path / "a.xlsx", TABLES | {"workers": content}))
    assert_is_the_example(scenario)
    assert said in warned if said else warned == ""


@pytest.mark.parametrize("at", [0, 1])
def test_a_row_of_units_counts_above_or_below_the_header(tmp_path, at):
    rows = [*WORKERS[:at], ["", "", "°", "°", "[mph]", "miles"], *WORKERS[at:]]
    scenario, warned = loaded(write_folder(tmp_path, workers=rows))
    assert scenario.workers[["speed", "radius"]].iloc[2].tolist() == pytest.approx([32.18688, 9.656064])
    assert f"row {at + 1} was read as the units" in warned


def test_a_second_header_is_found_far_down_a_long_table(tmp_path):
    rows = [[f"w{n}", "", 48, 2, 1, 9] for n in range(6_000)]
    workers = [HEADER, *rows, HEADER[::-1], *(row[::-1] for row in PEOPLE)]
    scenario, _ = loaded(write_folder(tmp_path, workers=workers))
    assert scenario.workers[HEADER][6_000:].to_numpy().tolist() == PEOPLE


@pytest.mark.parametrize(
    ("workers", "message"),
    [
        ([*WORKERS, [], *TASKS], "row 6: this header starts a table of tasks"),
        ([[*HEADER, "", *TASKS[0]], [*PEOPLE[0], "", *TASKS[1]]], "workers and tasks side by side"),
        ([*WORKERS[:3], [*HEADER[:5], "radius (m)"], PEOPLE[2]], "row 4: this header has 'radius (m)'"),
        ([["", "", "", "", "mach", "leagues"], *WORKERS], "the unit 'mach' is not known"),
        ([*WORKERS, [], ["Dana"]], "row 6, column lat: the cell is empty"),
        (markdown([*WORKERS, ["x", "", 1, 2, "fast", 3]]), "row 6, column speed: 'fast'"),
        ('[{"id": "a", "lat": 1}]', "it is JSON, but not GeoJSON"),
        ("<html><table>", "it is a web page or XML"),
    ],
)
def test_what_cannot_be_read_gets_its_true_cause(tmp_path, workers, message):
    assert message in faults(write_folder(tmp_path, workers=workers))


def test_data_that_looks_like_a_total_or_a_header_is_kept(tmp_path):
    workers = [
        ["id", "x", "y", "speed", "radius"],
        *([name, 1, 1, 1, 9] for name in ("a", "b", "i", "Total")),
    ]
    tasks = [
        ["id", "x", "y", "deadline", "capacity"],
        ["t", 1, 1, 2, 3],
        ["u", 1, 1, 2, 3],
        ["Sum", 2, 2, 4, 3],
    ]
    pairs = [["a", "b", 0.1], ["i", "b", 0.2], ["Total", "a", 0.9]]
    scenario, _ = loaded(write_folder(tmp_path, workers=workers, tasks=tasks, cooperation=pairs))
    assert (len(scenario.workers), len(scenario.tasks)) == (4, 3)
    assert scenario.cooperation.to_numpy().tolist() == pairs


def test_the_last_row_of_a_matrix_is_no_total(tmp_path):
    workers = [HEADER, *([name, "", 48.85, 2.35, 9, 9] for name in "pqrs")]
    matrix = ",p,q,r,s\np,,.2,.2,.4\nq,.2,,.2,.4\nr,.2,.2,,.4\ns,.4,.4,.4,\n"
    assert len(loaded(write_folder(tmp_path, workers=workers, cooperation=matrix))[0].cooperation) == 12


@pytest.mark.parametrize("line", ["{},{},{}", "{}\t{}\t{}", "{} {} {}", "{} {} {{'weight': {}}}"])
def test_pairs_need_no_header(tmp_path, line):
    text = "\n".join(line.format(*pair) for pair in PAIRS[1:])
    scenario, warned = loaded(write_folder(tmp_path, cooperation=text))
    assert_is_the_example(scenario)
    assert "has no header, so its columns were read as worker_a, worker_b, quality" in warned


def test_groups_and_ratings_need_no_header(tmp_path):
    groups = write_folder(tmp_path / "a", cooperation=None, memberships="007,Choir\nNA,Choir\n")
    assert loaded(groups)[0].quality("007", "NA") == 0.75
    ratings = write_folder(tmp_path / "b", cooperation=None, history="Fair,007,1\nFair,NA,1\n")
    assert loaded(ratings)[0].quality("007", "NA") == 0.75


def test_every_file_in_a_folder_is_used_or_has_a_reason(tmp_path):
    folder = write_folder(tmp_path, ratings="task,worker,rating\n", budget="item,cost\n", readme="Hello")
    for name in ("workers (1).csv", "tasks.numbers", "tasks.kml", "photo.png"):
        (folder / name).write_text(as_csv(WORKERS))
    scenario, warned = loaded(folder)
    assert_is_the_example(scenario)
    assert (
        "Not read: ratings.csv. A scenario has one cooperation table, and cooperation.csv is used" in warned
    )
    assert "Not read: workers (1).csv. A scenario has one workers table" in warned
    assert "Not read: budget.csv. Neither" in warned and "tasks.kml, tasks.numbers" in warned
    assert "photo" not in warned and "readme" not in warned
    records = read(folder).report.sheets
    assert sorted(record.source for record in records) == sorted(path.name for path in folder.iterdir())
    assert all(record.reason for record in records)


def test_a_file_that_a_flag_takes_or_replaces_gets_no_warning(tmp_path):
    folder = write_folder(tmp_path, crew=WORKERS)
    assert loaded(folder, workers=folder / "crew.csv")[1] == ""


def test_the_other_sheets_of_one_tables_workbook_are_named(tmp_path):
    book = write_workbook(tmp_path / "crew.xlsx", {"Empty": [], "Monday": WORKERS, "Costs": [["van", 80]]})
    scenario, warned = loaded(write_folder(tmp_path / "a", workers=None), workers=book)
    assert_is_the_example(scenario)
    assert warned.startswith("Not read: crew.xlsx, sheet Costs.") and "Empty" not in warned


def test_a_markdown_file_stands_in_for_a_missing_table(tmp_path):
    entries = {"workers.md": markdown(WORKERS), "tasks.csv": as_csv(TASKS), "pairs.csv": as_csv(PAIRS)}
    assert_is_the_example(loaded(write_zip(tmp_path / "a.zip", entries))[0])


@pytest.mark.slow
def test_an_exported_map_beside_the_tables_is_a_result(tmp_path):
    folder = write_folder(tmp_path)
    casc.export(casc.solve(casc.load(folder), "tpg"), folder / "tasks.geojson")
    assert loaded(folder)[1] == ""


@pytest.mark.slow
def test_a_damaged_layout_is_read_or_refused():
    draws = random.Random(3)
    texts = [text if isinstance(text, str) else as_csv(text) for text, _ in (LAYOUTS | TEXTS).values()]
    tasks = File.in_memory("tasks.csv", as_csv(TASKS).encode())
    refused = 0
    for text in texts * 3:
        lines = mutated(text.encode(), draws).split(b"\n")
        lines.insert(draws.randrange(len(lines)), draws.choice(lines))
        reading = read([File.in_memory("workers.csv", b"\n".join(lines)), tasks])
        assert (reading.scenario is None) == bool(reading.report.faults)
        refused += reading.scenario is None
    assert 0 < refused < 3 * len(texts)
