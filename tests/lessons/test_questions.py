import ipywidgets as w
import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets import lessons
from tests.lessons.reading import click, inside, text


def test_a_prediction_holds_back_its_reason_and_its_exhibit_until_a_choice():
    made = []

    def reveal():
        made.append(w.HTML("the exhibit"))
        return made[-1]

    box = lessons.predict("Which?", choices=["A", "B"], answer="B", why="Because.", reveal=reveal)
    assert "Because" not in text(box) and not made
    click(box, "A")
    assert "You chose “A”. The answer is B . Because. the exhibit" in text(box)
    click(box, "B")
    assert "Right." in text(box) and len(made) == 1


def test_an_exhibit_that_fails_says_so():
    box = lessons.predict("Which?", choices=["A"], answer="A", why="", reveal=lambda: casc.load("nowhere"))
    click(box, "A")
    assert "nowhere" in text(box)


@pytest.mark.parametrize("ask", [lessons.predict, lessons.exercise])
def test_an_answer_that_is_not_on_offer_is_refused(ask):
    words = {"why": ""} if ask is lessons.predict else {"solution": ""}
    with pytest.raises(casc.InputError, match="answer"):
        ask("Which?", choices=["A", "B"], answer="C", **words)


@pytest.mark.parametrize(
    ("answer", "typed", "reply"),
    [
        (2 / 3, "0.67", "Correct"),
        (2 / 3, " 0,67 ", "Correct"),
        (2 / 3, "2/3", "Correct"),
        (2 / 3, "0.7", "Try again"),
        (-0.2, "−.2", "Correct"),
        (25_000, "25,000", "Correct"),
        (25_000, "25 000", "Correct"),
        (25_000, "25001", "Try again"),
        (25_000, "20000", "One more round"),
        *((1.0, typed, "Type a number") for typed in ("", "one", "1/0", "nan", "1e999", "<b>")),
    ],
)
def test_an_exercise_reads_numbers_as_people_type_them(answer, typed, reply):
    box = lessons.exercise("How many?", answer=answer, hints={20_000: "One more round."}, solution="So.")
    inside(box, w.Text)[0].value = typed
    click(box, "Check")
    assert reply in text(box)


def test_a_solution_is_folded():
    box = lessons.exercise("How many?", answer=1, solution="Just *one*.")
    folded = inside(box, w.HTML)[-1].value
    assert folded.startswith("<details><summary>") and "<em>one</em>" in folded


def test_a_challenge_scores_each_change_and_knows_when_it_is_met():
    start = {"w1": "t1", "w2": "t1", "w3": "t2", "w4": "t2"}
    box = lessons.challenge(
        "", scenario=casc.load("wedding"), goal=1.8, start=start, equilibrium=True, solution=""
    )
    ana, ben, _, dev = inside(box, w.ToggleButtons)
    assert [label for label, _ in ana.options] == ["Idle", "Garden wedding"]
    assert "Score 0.20. Would move: Ben, Dev." in text(box)
    ben.value = "t2"
    assert "Harbour wedding takes 2" in text(box) and "Score" not in text(box)
    dev.value = ""
    assert (
        "Ana 0 (needs 2)" in text(box)
        and "Score 0.80" in text(box)
        and "You reached the goal" not in text(box)
    )
    dev.value = "t1"
    assert "Ana, Dev 1.00 / 1 = 1.00" in text(box) and "You reached the goal" in text(box)


def test_all_assignments_of_the_wedding_match_a_count_by_hand():
    found = lessons.all_assignments(casc.load("wedding"))
    # Nobody; three pairs at each task alone; and two ways to staff both.
    assert found["score"].tolist() == pytest.approx([1.8, 1.0, 0.8, 0.4, 0.4, 0.2, 0.1, 0.1, 0])
    assert found["teams"][0] == "Garden wedding: Ana, Dev; Harbour wedding: Ben, Chloe"
    assert found["score"][found["is_nash"]].tolist() == pytest.approx([1.8, 1.0, 0.8, 0])


def test_too_many_assignments_are_refused_at_once():
    with pytest.raises(casc.InputError, match="'exact'"):
        lessons.all_assignments(casc.load("opening"))


def test_names_stay_text_in_tables():
    wedding = casc.load("wedding")
    named = wedding.replace(workers=wedding.workers.assign(name="<b>x</b>"))
    rows = pd.DataFrame({"who": [("w1", "w2")], "share": [1 / 3], "count": [1200], "done": [True]})
    for exhibit in (lessons.table(rows, names=named), lessons.quality_table(named)):
        assert "&lt;b&gt;x&lt;/b&gt;" in inside(exhibit, w.HTML)[-1].value
    assert text(lessons.table(rows, names=wedding)) == "who share count done Ana, Ben 0.33 1,200 yes"
