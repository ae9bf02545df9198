"""One lesson's parts, and where a student stands with them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from ..answers.sheet import AnswerSheet
from ..questions.kinds import Explanation, Part, Practice, Prediction, Question, QuestionStanding


class PartMark(NamedTuple):
    done: bool  # practice needs a right answer. Any other question needs only to be closed.
    right: bool
    first_try: bool
    closed: bool  # whether any solution has been shown


@dataclass(frozen=True, eq=False)
class Unit:
    name: str  # as in saved answers, so it never changes
    title: str
    make_parts: Callable[[], Mapping[str, Part]]
    summary: str

    @cached_property
    def parts(self) -> Mapping[str, Part]:
        return self.make_parts()

    @property
    def questions(self) -> list[str]:
        return [name for name, part in self.parts.items() if not isinstance(part, Explanation)]

    @property
    def marked(self) -> list[str]:
        """A prediction is not marked, because a wrong guess is a good way to learn."""
        return [name for name in self.questions if not isinstance(self.parts[name], Prediction)]

    def question(self, name: str, seed: str, number: int) -> Question:
        part = self.parts[name]
        if isinstance(part, Practice):
            return _drawn(self, name, f"{seed}/{self.name}/{name}/{number}")
        assert isinstance(part, Question)
        return part

    def mark(self, name: str, sheet: AnswerSheet) -> PartMark:
        is_practice = isinstance(self.parts[name], Practice)
        draws = sheet.draws(self.name, name)[: None if is_practice else 1]
        standings = []
        for number, given in enumerate(draws):
            standings.append(
                self.question(name, sheet.seed, number).standing(given) if given else QuestionStanding()
            )
            if standings[-1].right:
                break
        right = standings[-1].right
        closed = any(one.closed for one in standings)
        first_try = standings[0].right and not standings[0].wrong_answers
        return PartMark(right if is_practice else closed, right, first_try, closed)


@lru_cache(maxsize=256)
def _drawn(unit: Unit, name: str, seed: str) -> Question:
    practice = unit.parts[name]
    assert isinstance(practice, Practice)
    return practice.draw(seed)
