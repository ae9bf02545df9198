"""Every notebook runs, can be done with its controls, gives no answer away, and tells the truth."""

import ast
import re

import pytest

from casc_widgets.lessons.course.contents import UNITS
from casc_widgets.lessons.parts.page import markup
from casc_widgets.lessons.questions.kinds import Exercise, Explanation, Practice
from casc_widgets.lessons.questions.plan_board import PlanPuzzle
from casc_widgets.lessons.questions.puzzle import Puzzle
from casc_widgets.widgets.parts.drawing.canvas import MapCanvas
from casc_widgets.widgets.parts.ui import close_all
from tests.lessons.claims import CHECKS, NUMBER, Claims
from tests.lessons.reading import NOTEBOOKS, answer, fixed_texts, inside, plain, read, run, text, unit_of

LESSONS = [path for path in NOTEBOOKS if unit_of(path)]


def by_stem(path):
    return path.stem


def parts_asked(path):
    return re.findall(r'lesson\.part\("(.+)"\)', "\n".join(cell.source for cell in read(path).cells))


def assert_nothing_is_given_away(question, box, shown, cells):
    """Neither by the cells, nor by a widget above or below, on show or hidden."""
    others = [one for one in shown if one is not box]
    elsewhere = " ".join([cells, *map(text, others)])
    everywhere = f"{elsewhere} {text(box)}"
    secrets = re.split(r"(?<=[.?]) ", plain(markup(question.solution)))
    if not re.match(r"Practice", text(box)):  # Drawn exercises share the words for common mistakes.
        secrets += [words for _, words in getattr(question, "mistakes", ())]
        assert [secret for secret in secrets if len(secret) > 25 and secret in everywhere] == []
    else:
        assert plain(markup(question.solution)) not in everywhere
    if getattr(question, "choices", ()) and len(question.answer) > 10:
        assert question.answer.lower() not in elsewhere.lower()
    if isinstance(question, PlanPuzzle):
        for canvas in (canvas for one in shown for canvas in inside(one, MapCanvas)):
            if canvas._scenario is not None and canvas._scenario.title == question.scenario.title:
                assert not question.reply(",".join(map(str, canvas._plan.task_of))).right


@pytest.mark.slow
@pytest.mark.filterwarnings("error::casc_widgets.CascWarning")
@pytest.mark.parametrize("path", LESSONS, ids=by_stem)
def test_a_lesson_can_be_done_keeps_its_answers_back_and_tells_the_truth(
    path, own_solvers, monkeypatch, tmp_path
):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr("secrets.randbelow", lambda _: 0)
    unit = unit_of(path)
    variables, shown = run(path)
    cells = " ".join(plain(markup(cell.source)) for cell in read(path).cells)
    summary = plain(markup(unit.summary))
    assert summary not in " ".join([cells, *map(text, shown)])
    for name in (name for name in parts_asked(path) if name in unit.questions):
        (box,) = [one for one in shown if f"casc-part-{name}" in one._dom_classes]
        question = unit.question(name, "100000", 0)
        assert_nothing_is_given_away(question, box, shown, cells)
        answer(box, question)
        assert plain(markup(question.solution)) in text(box) and "✓" in text(box), text(box)
        assert "✗" not in text(box), text(box)
    page = " ".join(map(text, shown))
    assert summary in page and "This part appears" not in page
    assert "{0} of {0} done".format(len(unit.questions)) in text(variables["lesson"])

    claims = Claims(path, variables)
    CHECKS[path.name[:2]](claims)
    assert not set(NUMBER.findall(claims.text)) - claims.checked
    close_all(shown)


def test_the_contents_lead_to_every_lesson():
    CHECKS["00"](Claims(NOTEBOOKS[0], {}))
    assert {unit_of(path) for path in LESSONS} == set(UNITS.values())
    assert all(read(path).cells[0].source.startswith(f"# {unit_of(path).title}\n") for path in LESSONS)


@pytest.mark.parametrize("path", LESSONS, ids=by_stem)
def test_a_lesson_asks_each_part_once_and_a_number_only_after_a_puzzle(path):
    parts = unit_of(path).parts
    *asked, last = parts_asked(path)
    assert sorted(asked) == sorted(parts) and last == "summary"
    for at, name in enumerate(asked):
        part = parts[name]
        assert set(part.after) <= {one for one in asked[:at] if not isinstance(parts[one], Explanation)}
        if isinstance(part, Practice):
            assert any(isinstance(parts[one], Puzzle) for one in asked[:at])
        if isinstance(part, Exercise):  # A number is always drawn, so no page can have printed it.
            assert {part.answer, *dict(part.mistakes)} == set(part.choices)


def test_no_plan_has_to_be_built_twice():
    parts = [part for unit in UNITS.values() for part in unit.parts.values()]
    titles = [part.scenario.title for part in parts if hasattr(part, "scenario")]
    assert len(titles) == len(set(titles)) > 5


def test_a_line_that_begins_with_a_number_does_not_become_a_list():
    texts = [words for unit in UNITS.values() for words in fixed_texts(unit)]
    assert [
        words for words in texts if re.search(r"</p>\n<[ou]l", markup(words)) and ":\n\n" not in words
    ] == []


@pytest.mark.slow
def test_the_app_notebook_shows_the_scenario_that_it_is_given(monkeypatch):
    monkeypatch.setenv("CASC_SCENARIO", '{"source": "festival"}')
    (dashboard,) = run(NOTEBOOKS[-1])[1]
    assert dashboard.state.scenario.title == "A festival crew"
    dashboard.close()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=by_stem)
def test_a_notebook_has_no_outputs_no_dead_link_and_no_answer_in_its_cells(path):
    for cell in read(path).cells:
        if cell.cell_type == "markdown":
            assert all(path.with_name(link).exists() for link in re.findall(r"\]\(([^)?]+)", cell.source))
            continue
        assert not cell.outputs and cell.execution_count is None
        assert not re.search(r"answer|goal|solution|why=|hints", cell.source)
        if "own-solver" not in path.name:
            logic = (ast.FunctionDef, ast.ClassDef, ast.For, ast.While, ast.If)
            assert not any(isinstance(node, logic) for node in ast.walk(ast.parse(cell.source)))
