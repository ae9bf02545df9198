"""Running a notebook in this process, and working its widgets as a reader would."""

import ast
import html
import re
from functools import cache

import ipywidgets as w
import nbformat

from casc_widgets import DayView
from casc_widgets.datasets.bundled import shipped_folder
from casc_widgets.lessons.course.contents import UNITS
from casc_widgets.lessons.parts.counting import all_positions
from casc_widgets.lessons.questions.answer_field import AnswerField
from casc_widgets.lessons.questions.plan_board import PlanPuzzle
from casc_widgets.lessons.questions.slider_board import SliderPuzzle
from casc_widgets.lessons.questions.turn_board import TurnPuzzle

NOTEBOOKS = sorted(shipped_folder("notebooks").glob("*.ipynb"))


@cache
def read(path):
    return nbformat.read(path, 4)


def run(path):
    """Gives the notebook's variables, and what its cells show."""
    variables = {"__name__": "__main__"}
    shown = []
    for cell in read(path).cells:
        if cell.cell_type == "code":
            body = ast.parse(cell.source).body
            last = body.pop().value if isinstance(body[-1], ast.Expr) else ast.parse("None", mode="eval").body
            exec(compile(ast.Module(body, []), path.name, "exec"), variables)
            shown.append(eval(compile(ast.Expression(last), path.name, "eval"), variables))
    for view in (thing for thing in shown if isinstance(thing, DayView)):
        view.wait()
    return variables, [thing for thing in shown if isinstance(thing, w.Widget)]


def unit_of(path):
    named = re.search(r'Lesson\("(.+)"\)', "".join(cell.source for cell in read(path).cells))
    return named and UNITS[named[1]]


def fixed_texts(unit):
    """The Markdown of every part that is the same for all students."""
    for part in unit.parts.values():
        yield from (getattr(part, name, "") for name in ("text", "question", "solution"))
        yield from getattr(part, "choices", ())
        yield from (words for _, words in getattr(part, "mistakes", ()))
    yield unit.summary


def prose(path):
    """What a reader can read in the end. Formulas are left out."""
    cells = [cell.source for cell in read(path).cells if cell.cell_type == "markdown"]
    pieces = [re.sub(r"\$\$.*?\$\$", "", source, flags=re.S) for source in cells]
    return " ".join(" ".join([*pieces, *(fixed_texts(unit_of(path)) if unit_of(path) else ())]).split())


def inside(widget, kind):
    found = [widget] if isinstance(widget, kind) else []
    return found + [one for child in getattr(widget, "children", ()) for one in inside(child, kind)]


def plain(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", markup)).split())


def text(widget):
    """All the markup that the browser has, whether it shows or not."""
    return plain(
        " ".join(part.value for part in inside(widget, w.HTML) if not part.value.startswith("<style"))
    )


def offered(widget):
    """The labels of the buttons on show."""
    if "casc-hidden" in getattr(widget, "_dom_classes", ()):
        return []
    own = [widget.description] if isinstance(widget, w.Button) else []
    return own + [label for child in getattr(widget, "children", ()) for label in offered(child)]


def click(widget, label):
    assert label in offered(widget)
    next(button for button in inside(widget, w.Button) if button.description == label).click()


def type_in(widget, answer):
    inside(widget, AnswerField)[0].submit(str(answer))


def answer(box, question):
    """Get it right, with the controls."""
    if isinstance(question, SliderPuzzle):
        inside(box, w.SelectionSlider)[0].value = next(
            value for value in question.values if question.setting(value).reply.right
        )
    elif isinstance(question, PlanPuzzle):
        goal = next(plan for plan in all_positions(question.scenario) if question.judge(plan).right)
        ids = [*question.scenario.tasks["id"], ""]
        pickers = inside(box, w.ToggleButtons)
        for picker in pickers if question.needs_room else ():
            picker.value = ""
        for picker, task in zip(pickers, goal.task_of, strict=True):
            picker.value = ids[task]
    elif isinstance(question, TurnPuzzle):
        for turn in range(100):
            if moves := [label for label in offered(box) if label.startswith(("Go", "Stay"))]:
                click(box, moves[turn % len(moves)])
    elif question.choices:
        click(box, question.answer)
    else:
        type_in(box, round(question.answer, 2))
