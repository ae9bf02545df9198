"""Questions that teachers write for their own notebooks."""

from collections.abc import Callable, Mapping, Sequence

import ipywidgets as w

from ...base import checks
from ...core.result import Result, attains
from ...core.scenario import Scenario
from ...solvers.solve import solve
from ...widgets.parts.ui import html
from ..parts.page import LessonBox, verdict
from .boxes import ExerciseBox, PredictionBox, SolutionButton
from .kinds import Exercise, Prediction
from .plan_board import PlanPuzzle, reach_score
from .puzzle import PuzzleBox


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
    asked = Prediction(
        question=question, choices=choices, answer=answer, solution=why, reveal=reveal, tries=None
    )
    return LessonBox([PredictionBox(asked)], "question", "predict")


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
    if choices:
        checks.choice("answer", answer, choices)
    asked = Exercise(
        question=question,
        answer=answer,
        solution=solution,
        choices=choices,
        mistakes=list((hints or {}).items()),
        tries=None,
    )
    return LessonBox([ExerciseBox(asked)], "question", "exercise")


def challenge(
    question: str,
    *,
    scenario: Scenario,
    goal: float,
    solution: str,
    start: Mapping[str, str] | None = None,
    equilibrium: bool = False,
) -> LessonBox:
    """Let the reader give each worker a task, and score the plan after every change.

    Args:
        question: The task for the reader, in Markdown.
        scenario: A scenario with only a few workers.
        goal: The score to reach.
        solution: The worked solution, in Markdown. It is hidden until the reader opens it.
        start: The first plan, as a task id for each worker id. By default, every worker is idle.
        equilibrium: Whether the plan must also be a Nash equilibrium.

    Returns:
        A widget.

    Example:
        >>> import casc_widgets as casc
        >>> from casc_widgets import lessons
        >>> wedding = casc.load("wedding")
        >>> widget = lessons.challenge("Score 1.8.", scenario=wedding, goal=1.8, solution="Ana with Dev.")
    """
    puzzle = PlanPuzzle(
        question=question,
        scenario=scenario,
        start=start or {},
        judge=reach_score(scenario, goal, equilibrium),
        solution=solution,
    )
    return LessonBox([PuzzleBox(puzzle, offers_solution=True)], "question", "challenge")


def race(solver: str, *, rival: Result, solution: str = "") -> LessonBox:
    """Run a solver on the scenario of a result, and say whether it scores more than that result.

    Args:
        solver: The name of a solver, usually one that the reader has registered.
        rival: The result to beat.
        solution: A way to win, in Markdown. If there is one, it is hidden until the reader opens it.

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
    help_offered = [SolutionButton(solution)] if solution else []
    return LessonBox([html(verdict(ahead, words), "prose"), *help_offered], "question", "race")
