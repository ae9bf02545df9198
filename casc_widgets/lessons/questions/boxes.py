"""Widgets that ask a prediction or an exercise. An answer reaches the browser only once it is earned."""

from collections.abc import Callable, Sequence

import ipywidgets as w

from ...widgets.parts.ui import column, html, section, show, styled
from ..parts.page import button, markup, prompt, show_exhibit, verdict
from .answer_field import AnswerField
from .kinds import Exercise, Given, Prediction

Save = Callable[[Given], None]


def save_nothing(_: Given) -> None:
    pass


class SolutionButton(w.VBox):
    """A button that gives way to a solution."""

    def __init__(self, solution: str, on_click: Callable[[], None] = lambda: None) -> None:
        def clicked() -> None:
            self.open_solution()
            on_click()

        self._solution = solution
        self._text = html("", "prose", "announced")
        self.button = button("Show the solution", clicked, "quiet")
        super().__init__([self.button, self._text])

    @property
    def is_open(self) -> bool:
        return bool(self._text.value)

    def open_solution(self) -> None:
        show(self.button, False)
        self._text.value = section("Solution", markup(self._solution))


class ChoiceButtons(w.HBox):
    def __init__(self, choices: Sequence[str], choose: Callable[[str], None]) -> None:
        def made(choice: str) -> w.Button:
            return button(choice, lambda: choose(choice), "choice")

        super().__init__([made(choice) for choice in choices])
        styled(self, "row", "wrap")

    def mark(self, chosen: str, closed: bool) -> None:
        for one in self.children:
            one.button_style = "primary" if one.description == chosen else ""
            one.disabled = closed and one.description != chosen


class PredictionBox(w.VBox):
    def __init__(
        self, asked: Prediction, given: Sequence[str | None] = (), save: Save = save_nothing
    ) -> None:
        self._asked = asked
        self._save = save
        self._choices = ChoiceButtons(asked.choices, self._choose)
        self._outcome = html("", "prose", "announced")
        self._revealed = column([], "revealed")
        super().__init__([prompt("Predict", asked.question), self._choices, self._outcome, self._revealed])
        styled(self, "asked")
        if made := [text for text in given if text in asked.choices]:
            self._show(str(made[0]))

    def _choose(self, choice: str) -> None:
        if not (self._outcome.value and self._asked.tries):
            self._show(choice, then=lambda: self._save([choice]))

    def _show(self, choice: str, then: Callable[[], None] = lambda: None) -> None:
        asked = self._asked
        reply = asked.reply(choice)
        self._choices.mark(choice, closed=asked.tries is not None)
        self._outcome.value = verdict(reply.right, reply.words) + markup(asked.solution)
        then()
        if asked.reveal is not None and not self._revealed.children:
            show_exhibit(self._revealed, asked.reveal)


class ExerciseBox(w.VBox):
    """Feedback on a wrong answer comes first, and then the solution. `another` asks for a new exercise."""

    def __init__(
        self,
        asked: Exercise,
        given: Sequence[str | None] = (),
        save: Save = save_nothing,
        *,
        title: str = "Exercise",
        another: Callable[[], None] | None = None,
    ) -> None:
        self._asked = asked
        self._given = list(given)
        self._save = save
        self._choices = ChoiceButtons(asked.choices, self._answer)
        self._field = AnswerField(self._answer, text=self._last_given, help=f"Type {asked.example}.")
        self._outcome = html("", "prose", "announced")
        self._solution = SolutionButton(asked.solution, lambda: self._record(None))
        self._another = button("Another one", another or (lambda: None), "another")
        self._has_another = another is not None
        show(self._field, not asked.choices)
        show(self._choices, bool(asked.choices))
        answering = [self._choices, self._field, self._outcome]
        super().__init__([prompt(title, asked.question), *answering, self._solution, self._another])
        styled(self, "asked")
        self._refresh(self._last_given or None)

    @property
    def _last_given(self) -> str:
        return next((text for text in reversed(self._given) if text), "")

    def _answer(self, text: str) -> None:
        if self._asked.tries and self._asked.standing(self._given).closed:
            return
        reply = self._asked.reply(text)
        # The same wrong answer again is not another try, however it is written.
        repeated = text in self._given or (not reply.right and self._asked.repeats(text, self._given))
        if reply.counts and not repeated:
            self._record(text)
        else:
            self._refresh(text)

    def _record(self, text: str | None) -> None:
        self._given.append(text)
        self._refresh(text)
        self._save(list(self._given))

    def _refresh(self, latest: str | None) -> None:
        asked = self._asked
        standing = asked.standing(self._given)
        closed = standing.closed and asked.tries is not None
        if latest is not None:
            reply = asked.reply(latest)
            lead = "" if reply.right or not reply.counts else "No. " if closed else "Not yet. "
            self._outcome.value = verdict(reply.right, lead + reply.words)
        self._choices.mark(latest or self._last_given, closed)
        self._field.closed = closed
        if closed:
            self._solution.open_solution()
        elif not self._solution.is_open:
            show(self._solution.button, asked.tries is None or standing.wrong_answers > 0)
        show(self._another, closed and self._has_another)
