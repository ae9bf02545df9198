"""Questions that are answered with the mouse, so that they work where no cell can be edited."""

import math
import numbers
from collections.abc import Callable, Mapping, Sequence

import ipywidgets as w

from ..core import checks
from ..core.result import Result
from ..core.revenue import MIN_GAIN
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
) -> w.Widget:
    """The reason, and whatever `reveal` makes, show only once the reader has chosen. Text is Markdown."""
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
) -> w.Widget:
    """A number to type, or one of `choices` to pick. `hints` has replies to particular wrong answers."""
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
        box = w.Text(placeholder="Your answer", tooltip="Decimals to two places", continuous_update=False)
        check = w.Button(description="Check", tooltip="Check your answer", button_style="primary")
        box.observe(lambda _: judge(box.value), "value")
        check.on_click(lambda _: judge(box.value))
        controls = row([box, check], "answer")
    return LessonBox(
        [prompt("Exercise", question), controls, outcome, folded(solution)], "question", "exercise"
    )


def race(solver: str, *, rival: Result, solution: str) -> w.Widget:
    """Whether a registered solver beats a result, on that result's scenario."""
    score = solve(rival.scenario, solver).score
    ahead = score > rival.score + MIN_GAIN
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
