import ipywidgets as w
import numpy as np
import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets import lessons
from casc_widgets.lessons.course.contents import UNITS
from casc_widgets.lessons.questions.boxes import ExerciseBox
from casc_widgets.lessons.questions.kinds import Exercise
from casc_widgets.lessons.questions.puzzle import PuzzleBox
from casc_widgets.lessons.questions.turn_board import TurnPuzzle
from casc_widgets.lessons.questions.typed import readings
from casc_widgets.widgets.parts.drawing.canvas import MapCanvas
from casc_widgets.widgets.session.moment import Spot
from tests.lessons.reading import click, inside, offered, text, type_in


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
        (2 / 3, "0.7", "Give two decimals"),
        (2 / 3, "0.5", "Try again"),
        (12.0, "12:00", "Correct"),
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
    type_in(box, typed)
    assert reply in text(box)


@pytest.mark.parametrize(
    ("meant", "texts"),
    [
        (
            0.8,
            [
                "0.8",
                "0,8",
                ",8",
                "80%",
                "80 %",
                "80,0 percent",
                "4/5",
                "4 / 5",
                "⅘",
                "1,6/2",
                "= 0.8",
                "q=0.8.",
            ],
        ),
        (0.8, ["０．８", "+0.8", "8e-1", "0.8 km", "0,800"]),
        (-1.5, ["-1.5", "−1,5", "– 1.5", "-3/2", "-1 1/2", "-1½", "-150%"]),
        (12, ["12:00", "12:00:00", "12h", "12 h", "12h00", "12 pm", "noon", "hour 12", "12 o'clock"]),
        (13.75, ["13:45", "13h45", "1:45 PM", "1:45p.m.", "13,75"]),
        (0.5, ["12:30 am", "0:30"]),
        (25_000, ["25000", "25,000", "25.000", "25 000", "25\u202f000", "25'000", "25,000.00", "25.000,0"]),
    ],
)
def test_the_ways_to_type_one_number(meant, texts):
    assert {typed: readings(typed)[:1] for typed in texts} == {
        typed: [pytest.approx(meant)] for typed in texts
    }


def test_a_text_with_two_meanings_has_both_and_nonsense_has_none():
    assert readings("1,500") == [1500, 1.5]
    assert (readings("12.30"), readings("12.30", clock=True)) == ([12.3], [12.3, 12.5])
    for typed in ("12:60", "13 pm", "1,2,3", "1 2", "1/", "%", "--1", "inf", "1_0", "0.5 or 0.6", "9" * 400):
        assert readings(typed) == [], typed


def test_a_solution_reaches_the_page_only_when_it_is_asked_for():
    box = lessons.exercise("How many?", answer=1, solution="Just *one*.")
    assert "Just" not in text(box)
    click(box, "Show the solution")
    type_in(box, "1")
    assert "Just one" in text(box) and "Correct" in text(box)


def test_a_wrong_answer_gets_feedback_on_its_mistake_and_then_the_solution():
    asked = Exercise(
        question="?", answer=0.8, mistakes=[(0.4, "Each pair counts twice.")], solution="2 × 0.4"
    )
    saved = []
    box = ExerciseBox(asked, save=saved.append, another=lambda: None)
    type_in(box, "no idea")
    assert offered(box) == [] and not saved
    for _ in range(2):
        type_in(box, "40%")
    assert (
        "counts twice" in text(box) and "2 × 0.4" not in text(box) and offered(box) == ["Show the solution"]
    )
    type_in(box, "3")
    assert "2 × 0.4" in text(box) and offered(box) == ["Another one"]
    type_in(box, "0.8")
    assert saved[-1] == ["40%", "3"] and not asked.standing([*saved[-1], "0.8"]).right


def drop(box, worker, task):
    (canvas,) = inside(box, MapCanvas)
    canvas.on_move(
        Spot("worker", worker), canvas.points["task"][task] + 0.05 if task >= 0 else np.array([50, 50])
    )


def test_a_worker_is_dragged_to_a_task_in_reach_or_away():
    box = lessons.challenge("", scenario=casc.load("wedding"), goal=1.0, solution="Like so.")
    drop(box, 0, 1)
    assert "Harbour wedding is out of reach for Ana" in text(box)
    for worker in (0, 1):
        drop(box, worker, 0)
    drop(box, 1, -1)
    assert "Like so" not in text(box)
    drop(box, 3, 0)
    assert "0.00 → 0.10 → 0.00 → 1.00" in text(box) and "Like so" in text(box)
    click(box, "Start again")
    assert [picker.value for picker in inside(box, w.ToggleButtons)] == [""] * 4


def test_the_reader_moves_as_a_worker_only_for_a_gain():
    box = PuzzleBox(TurnPuzzle(question="", solution="", scenario=casc.load("wedding"), start=[0, 0, 1, 1]))
    drop(box, 0, 1)
    assert "out of reach for Ana" in text(box)
    click(box, "Go idle")
    assert "would give Ana 0.00, and staying gives 0.10" in text(box)
    click(box, "Stay at Garden wedding")
    click(box, "Stay at Garden wedding")
    assert "Staying gives Ben 0.10. Another option gives more" in text(box)
    drop(box, 1, 1)
    assert "from 0.10 to 0.70. Dev is crowded out" in text(box) and "Ben +0.60 0.20 → 0.80" in text(box)
    click(box, "Stay at Harbour wedding")
    click(box, "Go to Garden wedding")
    assert "The score is 1.80" in text(box)


@pytest.mark.parametrize("state", ["", "x", "0,0", "9,9,9,9", "1,1,1,1", "-2,0,1,1", "0,1,1,0,0", "0, 1,1,0"])
def test_a_puzzle_accepts_no_state_that_its_controls_cannot_make(state):
    for unit, name in (
        ("why-teams-matter", "build"),
        ("why-teams-matter", "flip"),
        ("the-game", "be-the-worker"),
    ):
        assert not UNITS[unit].parts[name].reply(state).right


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
    assert "Ana, Dev 2 × 0.5 / 1 = 1.00" in text(box) and "You reached the goal" in text(box)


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


def test_the_same_wrong_number_in_another_form_is_not_a_second_try():
    saved = []
    box = ExerciseBox(Exercise(question="?", answer=2.1, solution="So."), save=saved.append)
    for typed in ("0,8", "4/5", "80%", "2.1"):
        type_in(box, typed)
    assert saved[-1] == ["0,8", "2.1"] and "Correct" in text(box)


def test_the_valley_cannot_be_jumped_by_overfilling_a_kitchen():
    box = PuzzleBox(UNITS["log-linear"].parts["valley"])
    drop(box, 1, 1)
    assert "Bread is full" in text(box) and "Soup Zoe, Yan 2 × 0.5 / 1 = 1.00" in text(box)
    for worker, task in ((1, -1), (2, 0), (1, 1)):
        drop(box, worker, task)
    assert "2.00 → 1.00 → 1.60 → 3.20" in text(box) and "You reached the goal" in text(box)


def test_a_part_that_is_held_back_names_the_question_to_answer_and_never_a_hidden_one():
    lesson = lessons.Lesson("the-game")
    first, held_back = lesson.part("chloe"), lesson.part("be-the-worker")
    assert "First answer “It is Chloe's turn." in text(held_back)
    click(first, "Stage")
    assert "First answer “That move raised" in text(held_back)


def test_a_fraction_where_a_count_is_asked_for_does_not_use_up_a_try():
    asked = Exercise(question="?", answer=3, mistakes=[(1.5, "That is half.")], solution="So.")
    assert asked.standing(["2.5", "3"]) == (True, True, 0)
    assert asked.reply("1,5") == (False, "That is half.", True) and asked.reply("4").counts
