"""Questions that are answered with the mouse, so that they work where no cell can be edited."""

import math
import numbers
from collections.abc import Callable, Mapping, Sequence

import ipywidgets as w

from ..base import checks
from ..core.result import Result, attains
from ..solvers.solve import solve
from ..widgets.parts.ui import column, html, row, styled
from ..widgets.session.jobs import explain
from .page import LessonBox, folded, markup, prompt, verdict

_TOLERANCE = 0.0051  # an answer rounded to two decimals is right


def predict(
    question: str,
    *,
    choices: Sequence[str],
    answer: str,
    why: str,
    reveal: Callable[[], w.Widget] | None = None,
) -> LessonBox:
    """Ask for a prediction, and show the explanation only after the reader has chosen.

    Args:
        question: The question, in Markdown.
        choices: The text of each button.
        answer: The right choice.
        why: The explanation, in Markdown.
        reveal: A function that makes a widget to show under the explanation.

    Returns:
        A widget.

    Raises:
        InputError: If `answer` is not one of `choices`.

    Example:
        >>> from casc_widgets import lessons
        >>> widget = lessons.predict(
        ...     "Does GT always end?", choices=["Yes", "No"], answer="Yes", why="Each move raises the score."
        ... )
    """
    checks.choice("answer", answer, choices)
    outcome = html("", "prose")
    shown = column([], "revealed")

    def choose(choice: str) -> None:
        words = "**Right.**" if choice == answer else f"You chose “{choice}”. The answer is **{answer}**."
        outcome.value = verdict(choice == answer, words) + markup(why)
        if reveal is not None and not shown.children:
            shown.children = [html("Working it out…", "muted")]
            try:
                shown.children = [reveal()]
            except Exception as error:  # It would otherwise show nowhere.
                shown.children = [html(verdict(False, explain(error)), "prose")]

    return LessonBox(
        [prompt("Predict", question), _buttons(choices, choose), outcome, shown], "question", "predict"
    )


def exercise(
    question: str,
    *,
    answer: float | str,
    solution: str,
    choices: Sequence[str] = (),
    hints: Mapping[float | str, str] | None = None,
) -> LessonBox:
    """Ask for a number or a choice, and check the reader's answer.

    Args:
        question: The question, in Markdown.
        answer: The right number, which must be matched to two decimals, or the right choice.
        solution: The worked solution, in Markdown. It is hidden until the reader opens it.
        choices: The text of each button. Without choices, the reader types a number.
        hints: A reply for each of some wrong answers.

    Returns:
        A widget.

    Raises:
        InputError: If there are `choices`, and `answer` is not one of them.

    Example:
        >>> import casc_widgets as casc
        >>> from casc_widgets import lessons
        >>> worth = casc.load("wedding").worth(["w2", "w3"])
        >>> widget = lessons.exercise("What are Ben and Chloe worth?", answer=worth, solution="2 × 0.4")
    """
    outcome = html("", "prose")

    def judge(text: str) -> None:
        given = text if choices else _number(text, whole=isinstance(answer, numbers.Integral))
        if given is None:
            outcome.value = verdict(False, "Type a number, such as 12, 0.75 or 2/3.")
        elif _same(given, answer):
            outcome.value = verdict(True, "**Correct.**")
        else:
            hint = next((hint for wrong, hint in (hints or {}).items() if _same(given, wrong)), "Try again.")
            outcome.value = verdict(False, f"Not yet. {hint}")

    if choices:
        checks.choice("answer", answer, choices)
        controls = _buttons(choices, judge)
    else:
        box = w.Text(placeholder="Your answer", tooltip="Round to two decimals", continuous_update=False)
        check = w.Button(description="Check", tooltip="Check your answer", button_style="primary")
        box.observe(lambda _: judge(box.value), "value")
        check.on_click(lambda _: judge(box.value))
        controls = row([box, check], "answer")
    return LessonBox(
        [prompt("Exercise", question), controls, outcome, folded(solution)], "question", "exercise"
    )


def race(solver: str, *, rival: Result, solution: str) -> LessonBox:
    """Run a solver on the scenario of a result, and say whether it scores more than that result.

    Args:
        solver: The name of a solver, usually one that the reader has registered.
        rival: The result to beat.
        solution: A way to win, in Markdown. It is hidden until the reader opens it.

    Returns:
        A widget.

    Raises:
        InputError: If the solver is unknown, or its plan is not feasible.

    Example:
        >>> import casc_widgets as casc
        >>> from casc_widgets import lessons
        >>> rival = casc.solve(casc.load("festival"), "rand")
        >>> widget = lessons.race("gt", rival=rival, solution="Let the workers take turns.")
    """
    score = solve(rival.scenario, solver).score
    ahead = not attains(rival.score, score)
    words = f"{'**You win.**' if ahead else 'Not yet.'} You score {score:.2f}, against {rival.score:.2f}."
    return LessonBox([html(verdict(ahead, words), "prose"), folded(solution)], "question", "race")


def _buttons(choices: Sequence[str], choose: Callable[[str], None]) -> w.Widget:
    buttons = [styled(w.Button(description=choice, tooltip=choice), "choice") for choice in choices]

    def clicked(chosen: w.Button) -> None:
        for button in buttons:
            button.button_style = "primary" if button is chosen else ""
        choose(chosen.description)

    for button in buttons:
        button.on_click(clicked)
    return row(buttons, "wrap")


def _number(text: str, whole: bool) -> float | None:
    """A comma is a decimal comma, unless the answer is a count."""
    top, slash, bottom = (
        "".join(text.split()).replace("−", "-").replace(",", "" if whole else ".").partition("/")
    )
    try:
        number = float(top) / (float(bottom) if slash else 1)
    except (ValueError, ZeroDivisionError):
        return None
    return number if math.isfinite(number) else None


def _same(given: float | str, wanted: float | str) -> bool:
    if isinstance(given, str) or isinstance(wanted, str):
        return given == wanted
    return abs(given - wanted) <= _TOLERANCE
