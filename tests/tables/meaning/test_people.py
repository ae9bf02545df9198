"""Who gets on with whom, as forms and hand-made sheets say it."""

import random

import pytest

from casc_widgets.datasets.loading import read
from casc_widgets.tables.reading.containers import File
from tests.scenario_files import as_csv
from tests.typed_tables import said, tables

NUMBERED = {"id": [1, 2, 3], "name": ["Ada Okoro", "Ben Li", "Cy Núñez"]}
FORM = {"id": None, "Timestamp": "5/1/2027 10:00", "Name": ["Ada", "Ben", "Cy"]}
CHOSEN = [1, 1, 0.5]
RATED = [0.2, 0.6, 0.8]
CLUBS = [0.25 + 0.5 / 2, 0.25 + 0.5 / 2, 0.25]  # Ada is in both clubs, and the others are in one each.

# The file, the workers' changed columns, q of Ada–Ben, Ada–Cy and Ben–Cy, and what is said.
READ = {
    "edges": ("pairs", "Who,Gets on with\nAda,Ben\nCy,Ada", {}, CHOSEN, "quality 1"),
    "edges with no header": ("pairs", "Ada,Ben\nCy,Ada", {}, CHOSEN, "quality 1"),
    "choices in a cell": (
        "pairs",
        'Name,Partners\nAda,"ben and Cy"\nBen,nobody\nCy,',
        {"name": ["Ada", "Ben", "Cy"]},
        CHOSEN,
        "Partners",
    ),
    "ranked choices": (
        "pairs",
        "Student,1st choice,2nd choice\nAda,Ben,Cy\nBen,Ada,",
        {},
        CHOSEN,
        "2nd choice",
    ),
    "numbers as choices": ("pairs", "worker,Choice 1,Choice 2\n1,2,3", NUMBERED, CHOSEN, "Choice 2"),
    "rated choices": (
        "pairs",
        "Name,Partner 1,Partner 1 rating,Partner 2,Partner 2 rating\nAda,Ben,0.2,Cy,0.6\nBen,Cy,0.8,,",
        {},
        RATED,
        "Partner 2",
    ),
    "a refusal beside them": (
        "pairs",
        "Name,Friend,Not with\nAda,Ben;Cy,\nBen,,Cy",
        {},
        CHOSEN,
        "apart_from",
    ),
    "names": (
        "pairs",
        'a,b,q\nada okoro,Ben\u00a0Li,0.2\n1,Cy Nu\u0301n\u0303ez,0.6\n"Li, Ben",3,0.8',
        NUMBERED,
        RATED,
        "by name",
    ),
    "a Google grid": (
        "cooperation",
        "Timestamp,You,Rate [Ada],Rate [Ben],Rate [Cy]\n"
        "1/1/27,Ada,,0.9,0.9\n1/1/27,Ben,,,0.8\n2/1/27,Ada,,0.2,0.6",
        {},
        RATED,
        "rows 2, 4",
    ),
    "a Microsoft grid": (
        "ratings",
        "ID,Completion time,Name,Ben Li,Cy Núñez\n2,1/1/27,Ada Okoro,0.2,0.6\n3,1/1/27,Ben Li,,0.8",
        NUMBERED,
        RATED,
        "Ben Li",
    ),
    "a grid of first names": (
        "cooperation",
        "Name,Working with - Ben,Working with - Cy\nAda Okoro,0.2,0.6\nBen Li,,0.8",
        NUMBERED,
        RATED,
        "",
    ),
    "groups in a cell": (
        "groups",
        "Name,Which clubs are you in?\nAda,Choir; Chess\nBen,chess\nCy,Choir.",
        {},
        CLUBS,
        "several groups",
    ),
    "groups across": (
        "cooperation",
        "worker,Group 1,Group 2\nAda,Choir,Chess\nBen,Chess,n/a\nCy,,Choir",
        {},
        CLUBS,
        "Group 2",
    ),
    "ticked groups": (
        "memberships",
        "Name,Choir,Chess\nAda,x,x\nBen,,yes\nCy,x,",
        {},
        CLUBS,
        "'Choir', 'Chess'",
    ),
    "a comma in a group": (
        "groups",
        'worker,group\nAda,"York, UK"\nAda,"Hull, UK"\nBen,"York, UK"\nCy,"Hull, UK"',
        {},
        CLUBS,
        "",
    ),
    "members in a cell": ("groups", 'group,members\nChoir,"Ada, Cy"\nChess,Ada and Ben', {}, CLUBS, "a list"),
    "a past team in a cell": (
        "history",
        "task,workers,rating\nh,Ada; Ben,0.9",
        {},
        [0.7, 0.5, 0.5],
        "a list",
    ),
    "edges with spaces": ("pairs", "Ada Ben\nCy Ada", {}, CHOSEN, "quality 1"),
    "choices made twice": (
        "pairs",
        "Timestamp,Name,Friends\n1/1/27,Ben,Cy\n1/1/27,Cy,Ada\n2/1/27,Ben,Ada",
        {},
        CHOSEN,
        "rows 2, 4",
    ),
    "no rating": ("pairs", "Name,Q [Ben],Q [Cy]\nAda,N/A,1\nBen,me,0.2", {}, [0.5, 1, 0.2], ""),
    "an unknown header": ("pairs", "a,b,q,second\nAda,Ben,0.2,Cy", {}, [0.2, 0.5, 0.5], "it names workers"),
    "names in two parts": (
        "pairs",
        "a,b\nAda O,Ben O\nCy O,Ada O",
        {"id": None, "First name": ["Ada", "Ben", "Cy"], "Surname": "O"},
        CHOSEN,
        "",
    ),
    "no group": ("groups", "worker,group\nAda,none\nBen,None\nCy,-", {}, [0.25] * 3, "no group"),
    "codes": ("groups", "worker,group\nAda,aB3x\nAda,Ab3X\nBen,aB3x\nCy,Ab3X", {}, CLUBS, ""),
    "choices among the workers": (
        "",
        "",
        FORM | {"Who do you want to work with?": ["Ben, Cy", "Ada, Zed", ""]},
        CHOSEN,
        "'Zed' (row 1)",
    ),
    "a grid among the workers": (
        "",
        "",
        FORM | {"Rate [Ben]": [0.2, None, None], "Rate [Cy]": [0.6, 0.8, None]},
        RATED,
        "Rate [Ben]",
    ),
    "a refusal among the workers": (
        "",
        "",
        {"Who don't you want to work with?": ["Ben", "", ""]},
        [0.5] * 3,
        "=apart_from",
    ),
    "choices beside a table": (
        "pairs",
        "a,b,q\nAda,Ben,0.2",
        {"Friend": ["Cy", "", ""]},
        [0.2, 0.5, 0.5],
        "'Friend' cannot count",
    ),
}

REFUSED = {
    "half a pair": ("worker_b,quality\nAda,0.2", {}, "no column 'worker_a'"),
    "an unknown weight": ("Source,Target,Strength\nAda,Ben,0.2", {}, "--column Strength=quality"),
    "an unknown choice": ("worker,partner\nAda,Ben\nBen,Zed", {}, "row 3"),
    "a shared name": (
        "a,b,q\nAl,Cy,1",
        {"id": [1, 2, 3], "name": ["Al", "Al", "Cy"]},
        "the workers '1', '2'",
    ),
    "an unknown rated worker": ("Name,Q [Ada],Q [Ben],Q [Zed]\nCy,1,1,1", {}, "'Zed'"),
}


def reading_of(name, text, workers, **options):
    files = [File.in_memory(f"{name}.csv", text.encode())] if name else None
    return read(files, **tables(workers), **options)


@pytest.mark.parametrize(("name", "text", "workers", "expected", "message"), READ.values(), ids=READ)
def test_one_plain_reading_is_taken(name, text, workers, expected, message):
    reading = reading_of(name, text, workers)
    assert reading.scenario is not None, said(reading)
    a, b, c = reading.scenario.workers["id"]
    assert [reading.scenario.quality(*pair) for pair in ((a, b), (a, c), (b, c))] == pytest.approx(expected)
    assert message in said(reading)


@pytest.mark.parametrize(("text", "workers", "message"), REFUSED.values(), ids=REFUSED)
def test_two_readings_are_a_question(text, workers, message):
    reading = reading_of("pairs", text, workers)
    assert reading.scenario is None and message in said(reading)


def test_ratings_may_have_labels():
    text = "Name,Q [Ben],Q [Cy]\nAda,1 - badly,5 (very well)"
    scenario = reading_of("pairs", text, {}, rating_max=5).scenario
    assert (scenario.quality("Ada", "Ben"), scenario.quality("Ada", "Cy")) == (0.2, 1)


def test_the_last_answer_to_a_form_counts():
    form = FORM | {"Name": ["Ada", "Ben", "ada"], "E-mail": ["a@x.org", "b@x.org", "A@x.org"]}
    reading = reading_of("", "", form | {"radius": ["1 km", "2 km", "500 m"]})
    assert reading.scenario.workers["radius"].tolist() == [2, 0.5]
    assert "'Ada' (rows 0 and 2)" in said(reading)


def test_one_name_with_two_addresses_is_two_workers():
    form = FORM | {"id": [1, 2, 3], "Name": ["Al", "Al", "Cy"], "Email": ["a@x.org", "b@x.org", "b@x.org"]}
    assert len(reading_of("", "", form).scenario.workers) == 3


_HEADERS = (
    "id,Name,Timestamp,Email,lat,lon (W),Home lat,X,Y,GPS,radius,Unit,speed,arrival,Date,Due date,Due time,"
    "deadline,duration,Max,Min,worker,partner,Choice 2,score,Club,Club 2,Q [Ada],Q [Ben],task,rating,E/W,"
)
_CELLS = (
    "Ada|Ben|Ada; Ben|1|0|0.5|930|09.30|25:00|0:30|2027-05-15|46522.5|3 km|miles|1h 5m|53.801|1°30'W|"
    "53.80; -1.55|W|x|None|a@x.org|1e999|-|٣|²||"
)


@pytest.mark.slow
def test_any_headers_and_cells_give_a_scenario_or_faults():
    draws = random.Random(4)

    def table(name, start, rows):
        headers = draws.sample(_HEADERS.split(","), draws.randint(1, 4))
        kinds = [draws.sample(_CELLS.split("|"), draws.randint(1, 2)) for _ in headers]
        lines = [[start, *headers], *([row, *map(draws.choice, kinds)] for row in rows)]
        return File.in_memory(f"{name}.csv", as_csv(lines[: draws.choice([1, 9, 9, 9])]).encode())

    outcomes = set()
    for _ in range(80):
        files = [table("workers", "id", ["Ada", "Ben"]), table("tasks", "id", ["t", "u"])]
        files += [table(draws.choice(["pairs", "groups", "history"]), "Name", ["Ada", "Ada"])]
        reading = read(files[: draws.choice([2, 3])], capacity=3)
        assert (reading.scenario is None) == bool(reading.report.faults)
        outcomes.add(reading.scenario is None)
    assert outcomes == {True, False}
