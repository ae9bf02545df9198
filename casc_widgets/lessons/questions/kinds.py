"""What a lesson can ask, and how an answer is marked. Nothing here is a widget."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from random import Random
from typing import NamedTuple

import ipywidgets as w

from .typed import readings

Given = list[str | None]  # a student's answers to one question, in order. None asks for the solution.

TOLERANCE = 0.0051  # an answer rounded to two decimals is right
LONGEST_ANSWER = 200
_APART = 0.02  # the least difference between the answer and a known mistake
_MOST_DRAWS = 500


class Reply(NamedTuple):
    right: bool
    words: str  # Markdown
    counts: bool = True  # False if the text was no answer at all


class QuestionStanding(NamedTuple):
    """Where a student stands with one question."""

    right: bool = False
    closed: bool = False  # the solution is on show, so that later answers do not count
    wrong_answers: int = 0


@dataclass(frozen=True, kw_only=True)
class Part:
    """A part of a lesson. It stays hidden until the parts in `after` are closed, as it would spoil them."""

    after: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Explanation(Part):
    text: str = ""
    exhibit: Callable[[], w.Widget] | None = None


@dataclass(frozen=True, kw_only=True)
class Question(Part):
    question: str
    solution: str
    tries: int | None = None  # wrong answers, after which the solution is shown. None is no limit.

    def reply(self, text: str) -> Reply:
        raise NotImplementedError

    def standing(self, given: Iterable[str | None]) -> QuestionStanding:
        wrong = 0
        for text in given:
            if text is None:
                return QuestionStanding(False, True, wrong)
            reply = self.reply(text)
            wrong += reply.counts and not reply.right
            if reply.right or wrong == self.tries:
                return QuestionStanding(reply.right, True, wrong)
        return QuestionStanding(False, False, wrong)


@dataclass(frozen=True, kw_only=True)
class Prediction(Question):
    choices: Sequence[str]
    answer: str
    reveal: Callable[[], w.Widget] | None = None
    tries: int | None = 1

    def reply(self, text: str) -> Reply:
        if text not in self.choices:
            return Reply(False, "Choose one of the answers.", counts=False)
        if text == self.answer:
            return Reply(True, "**Right.**")
        return Reply(False, f"You chose “{text}”. The answer is **{self.answer}**.")


@dataclass(frozen=True, kw_only=True)
class Exercise(Question):
    answer: float | str
    choices: Sequence[str] = ()
    mistakes: Sequence[tuple[float | str, str]] = ()  # a wrong answer, and what to say to it
    nudge: str = "Try again."  # for any other wrong answer
    unit: str = ""  # "time" or "share", if the answer is one
    tries: int | None = 2

    @property
    def example(self) -> str:
        """How to write the answer."""
        if isinstance(self.answer, int):
            return "a whole number"
        examples = {"time": "a time, such as 7:15 or 7.25", "share": "a decimal, a percentage or a fraction"}
        return examples.get(self.unit, "a number, to two decimals")

    def _meanings(self, text: str) -> Sequence[float | str]:
        if self.choices:
            return [text] if text in self.choices else []
        return readings(text, clock=self.unit == "time")

    def repeats(self, text: str, given: Given) -> bool:
        earlier = [value for one in given if one for value in self._meanings(one)]
        return all(any(_same(value, old, 1e-9) for old in earlier) for value in self._meanings(text))

    def reply(self, text: str) -> Reply:
        meant = self._meanings(text)
        if not meant:
            return Reply(
                False, f"Type {'a number' if isinstance(self.answer, int) else self.example}.", False
            )
        if self.unit == "share" and "%" not in text and float(meant[0]) > 5:
            return Reply(False, "If that is a percentage, add the sign %.", counts=False)
        if any(_same(value, self.answer) for value in meant):
            return Reply(True, "**Correct.**")
        known = (words for wrong, words in self.mistakes if any(_same(value, wrong) for value in meant))
        if isinstance(self.answer, int) and not any(float(value).is_integer() for value in meant):
            words = next(known, "")
            return Reply(False, words or "The answer is a whole number.", counts=bool(words))
        rounded = not isinstance(self.answer, str) and _same(meant[0], round(self.answer, 1))
        return Reply(False, next(known, "Close. Give two decimals." if rounded else self.nudge))


@dataclass(frozen=True, kw_only=True)
class Practice(Part):
    """Exercises of one kind, without end. `make` gives None if its random numbers make a poor one."""

    make: Callable[[Random], Exercise | None]

    def draw(self, seed: str) -> Exercise:
        """An exercise in which no known mistake leads to the answer, or to another mistake."""
        random = Random(seed)
        for _ in range(_MOST_DRAWS):
            exercise = self.make(random)
            if exercise is not None:
                values = [exercise.answer, *(wrong for wrong, _ in exercise.mistakes)]
                if not any(_same(one, other, _APART) for one, other in combinations(values, 2)):
                    return exercise
        raise RuntimeError(f"No exercise could be drawn from the seed {seed!r}.")


def _same(given: float | str, wanted: float | str, tolerance: float = TOLERANCE) -> bool:
    if isinstance(given, str) or isinstance(wanted, str):
        return given == wanted
    return abs(given - wanted) <= tolerance
