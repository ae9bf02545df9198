"""Answers are kept, belong to one student, and can be handed in and marked again."""

import json
from datetime import UTC, datetime

import ipywidgets as w
import pytest

import casc_widgets as casc
from casc_widgets import lessons
from casc_widgets.lessons.answers.storage import BrowserStorage
from casc_widgets.lessons.course.contents import UNITS
from casc_widgets.lessons.hand_in import answers_file
from casc_widgets.widgets.parts.ui import close_all
from tests.lessons.reading import click, inside, offered, text, type_in

UNIT = UNITS["faster"]


@pytest.fixture
def open_page():
    """Three parts of a lesson, in a browser whose storage is a dict."""
    pages = []

    def open_page(storage, seed=None):
        lesson = lessons.Lesson("faster")
        page = w.VBox([lesson, *map(lesson.part, ("last-round", "evaluations", "summary"))])
        (browser,) = inside(lesson, BrowserStorage)

        def keep(message):
            storage[message["key"]] = message["text"]
            if message["text"] is None:
                del storage[message["key"]]

        browser.send = keep
        browser.found = {"texts": dict(storage), "seed": seed}
        page.sheet = lesson._keeper.sheet
        pages.append(page)
        return page

    yield open_page
    close_all(pages)


def work(page):
    """A wrong prediction. One exercise wrong twice, and the next one right."""
    click(page, "None")
    type_in(page, 1)
    type_in(page, 2)
    click(page, "Another one")
    type_in(page, UNIT.question("evaluations", page.sheet.seed, 1).answer)


def test_a_reload_shows_the_same_page_and_another_browser_a_fresh_one(open_page):
    storage = {}
    page = open_page(storage)
    assert "This part appears" in text(page) and "workers can reach" not in text(page)
    work(page)
    assert "2 of 9 done" in text(page) and "Practice, number 2" in text(page)
    assert text(open_page(storage)) == text(page)
    other = open_page({})
    assert "0 of 9 done" in text(other) and other.sheet.seed != page.sheet.seed


def test_a_prediction_cannot_be_changed_once_its_answer_is_known(open_page):
    page = open_page({})
    click(page, "None")
    click(page, "Just as much")
    assert "You chose “None”" in text(page) and page.sheet.draws("faster", "last-round") == [["None"]]


def test_each_seed_has_its_own_exercises_and_answers(open_page):
    storage = {}
    work(open_page(storage, seed=" Ana "))
    page = open_page(storage, seed="ana/2")
    assert "0 of 9 done" in text(page) and "seed ana/2" in text(page)
    name, seed = inside(page, w.Text)
    seed.value = "ANA"
    name.value = "=<b>Ana</b>"
    assert "2 of 9 done · <b>Ana</b>, seed ana" in text(page)
    click(page, "Clear my answers")
    assert "2 of 9 done" in text(page)
    click(page, "Click again to clear every lesson")
    assert "0 of 9 done" in text(page) and "ana" not in json.dumps(storage).lower()


def test_casc_lab_keeps_answers_in_a_file_that_lessons_share(open_page, monkeypatch, tmp_path):
    file = tmp_path / ".answers.json"
    monkeypatch.setenv("CASC_ANSWERS_FILE", str(file))
    first = lessons.Lesson("why-teams-matter").part("hundred")
    storage = {}
    work(open_page(storage))
    click(first, "One half")
    again = text(open_page({}))
    assert "2 of 9 done" in again and "Why teams matter 1 of 9 done" in again and not storage
    file.write_text("[")
    assert ".answers.json cannot be read" in text(open_page({})) and file.read_text() == "["
    monkeypatch.setenv("CASC_ANSWERS_FILE", str(file / "not a folder"))
    page = open_page({})
    click(page, "None")
    assert "cannot be saved" in text(page) and "1 of 9 done" in text(page)


def test_casc_app_never_shares_the_file_of_casc_lab(run_casc, monkeypatch, tmp_path):
    monkeypatch.setenv("CASC_ANSWERS_FILE", str(tmp_path / ".answers.json"))
    monkeypatch.setenv("CASC_SCENARIO", "null")
    monkeypatch.setattr("casc_widgets.cli.voila_server.serve", lambda *_, **__: None)
    assert run_casc("app").code == 0
    assert "in this browser" in text(lessons.Lesson("faster").part("summary"))


def record(parts, version=1):
    return json.dumps({"version": version, "parts": parts})


@pytest.mark.parametrize(
    "damaged",
    [
        *("", "{", "null", "[" * 100_000, 5, record([]), record({}, version=2)),
        *(
            record({"evaluations": draws})
            for draws in ("1", [1], [[1]], [["1" * 201]], [["\ud800"]], [[]] * 1001)
        ),
    ],
    ids=lambda damaged: str(damaged)[-20:],
)
def test_damaged_storage_is_reported_and_the_lesson_goes_on(open_page, damaged):
    page = open_page({"answers/ana/faster": damaged}, seed="ana")
    assert "A saved record cannot be read" in text(page) and "None" in offered(page)


def test_stored_text_that_no_control_made_earns_nothing_and_stays_text(open_page):
    odd = [["<img src=x>"]]
    storage = {
        "student": '{"version": 1, "name": 3}',
        "answers/ana/faster": record({"last-round": odd, "x": odd}),
    }
    page = open_page(storage, seed="ana")
    assert "0 of 9 done" in text(page) and not any("<img" in one.value for one in inside(page, w.HTML))


def test_a_file_is_marked_from_its_answers_and_brings_them_back(open_page, tmp_path):
    page = open_page({}, seed="ana")
    inside(page, w.Text)[0].value = "Ana / Núñez"
    work(page)
    name, content = answers_file(page.sheet)
    assert name == "answers-Ana-Núñez.json" and b"Just as much" not in content
    files = {
        "a": content,
        "b copied": content.replace(b'"ana"', b'"ben"'),
        "c from an editor": content.decode().replace("\n", "\r\n").encode("utf-16"),
        "d cut": content[:90],
        "e newer": content.replace(b'"version": 1', b'"version": 2'),
        "f unknown": content.replace(b"last-round", b"other"),
        "g binary": b"\x89PNG\xff",
    }
    for stem, written in files.items():
        (tmp_path / f"{stem}.json").write_bytes(written)
    marks = lessons.mark(tmp_path)
    own = ["Ana / Núñez", "ana", "5. Faster", 9, 2, 5, 1, 0, ""]
    assert marks.iloc[0, 1:].tolist() == marks.iloc[2, 1:].tolist() == own
    assert marks["right"][1] == 0 and "other exercises" in marks["note"][1]
    causes = ["cut short", "another version", "does not have", "not text"]
    assert all(cause in note for cause, note in zip(causes, marks["note"][3:], strict=True))
    with pytest.raises(casc.InputError, match="does not exist"):
        lessons.mark(tmp_path / "nobody.json")

    storage = {}
    elsewhere = open_page(storage)
    (upload,) = inside(elsewhere, w.FileUpload)
    file = {"name": name, "type": "", "size": 0, "last_modified": datetime.now(UTC)}
    upload.value = (file | {"content": content[:90]},)
    assert "cannot be opened" in text(elsewhere)
    upload.value = (file | {"content": content},)
    assert text(open_page(storage)) == text(page)
