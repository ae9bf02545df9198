"""Widgets that ask a prediction or an exercise. An answer reaches the browser only once it is earned."""

from collections.abc import Callable, Sequence

import ipywidgets as w

from ...widgets.parts.ui import column, html, row, section, show, styled
from ..parts.page import button, markup, prompt, show_exhibit, verdict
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
    def __init__(self, asked: Prediction, given: Sequence[str | None] = (), save: Save = save_nothing) -> None:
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
        self._box = w.Text(placeholder="Your answer", tooltip="Your answer", continuous_update=False)
        self._check = button("Check", lambda: self._answer(self._box.value), primary=True)
        self._outcome = html("", "prose", "announced")
        self._solution = SolutionButton(asked.solution, lambda: self._record(None))
        self._another = button("Another one", another or (lambda: None), "another")
        self._has_another = another is not None
        typing = row([self._box, self._check, html(f"Type {asked.example}.", "muted")], "answer", "wrap")
        show(typing, not asked.choices)
        show(self._choices, bool(asked.choices))
        question = prompt(title, asked.question)
        super().__init__([question, self._choices, typing, self._outcome, self._solution, self._another])
        styled(self, "asked")
        self._box.value = next((text for text in reversed(self._given) if text), "")
        self._box.observe(lambda _: self._answer(self._box.value), "value")
        self._refresh(self._box.value or None)

    def _answer(self, text: str) -> None:
        if self._asked.tries and self._asked.standing(self._given).closed:
            return
        # Leaving the box and clicking Check both send the text, and that is one try.
        if self._asked.reply(text).counts and text not in self._given:
            self._record(text)
        self._refresh(text)

    def _record(self, text: str | None) -> None:
        self._given.append(text)
        self._save(list(self._given))
        self._refresh(None)

    def _refresh(self, latest: str | None) -> None:
        asked = self._asked
        standing = asked.standing(self._given)
        closed = standing.closed and asked.tries is not None
        if latest is not None:
            reply = asked.reply(latest)
            lead = "" if reply.right or not reply.counts else "No. " if closed else "Not yet. "
            self._outcome.value = verdict(reply.right, lead + reply.words)
        self._choices.mark(next((text for text in reversed(self._given) if text), "") if closed else latest or "", closed)
        self._box.disabled = self._check.disabled = closed
        if closed:
            self._solution.open_solution()
        elif not self._solution.is_open:
            show(self._solution.button, asked.tries is None or standing.wrong_answers > 0)
        show(self._another, closed and self._has_another)
