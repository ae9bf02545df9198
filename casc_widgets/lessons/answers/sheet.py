"""A student's answers. Only what was typed or chosen is kept: marks are always worked out afresh.

Whatever is read here may have been edited by hand, so every part of it is checked.
"""

import json
import re
import secrets
import unicodedata
from dataclasses import dataclass, field
from typing import Any

from ...base.errors import InputError
from ..questions.kinds import LONGEST_ANSWER, Given

VERSION = 1
MOST_DRAWS = 1000  # of one kind of exercise
MOST_CHARACTERS = 2_000_000  # of a file
_LONGEST_LABEL = 60
_MOST_ANSWERS = 20  # to one question

LessonAnswers = dict[str, list[Given]]  # by part: the answers to each exercise that was drawn for it


def new_seed() -> str:
    return str(100_000 + secrets.randbelow(900_000))


@dataclass
class AnswerSheet:
    name: str = ""
    seed: str = field(default_factory=new_seed)
    lessons: dict[str, LessonAnswers] = field(default_factory=dict)

    def draws(self, lesson: str, part: str) -> list[Given]:
        """There is always one, as a question is on show before it is answered."""
        return self.lessons.get(lesson, {}).get(part) or [[]]


def clean_label(text: object) -> str:
    """A name as one short line, which no spreadsheet takes for a formula."""
    if not isinstance(text, str):
        raise InputError("A name or a seed is not text.")
    words = "".join(filter(str.isprintable, " ".join(unicodedata.normalize("NFC", text).split())))
    return re.sub(r"^[=+\-@ ]+", "", words)[:_LONGEST_LABEL].strip()


def clean_seed(text: object) -> str:
    """A seed is typed by hand, so its case does not matter."""
    return clean_label(text).lower()


def written(**content: object) -> str:
    return json.dumps({"version": VERSION, **content})


def parsed(text: object) -> dict[str, Any]:
    """The content of a text from `written`."""
    if not isinstance(text, str) or len(text) > MOST_CHARACTERS:
        raise InputError("It is too large, or not text.")
    try:
        content = json.loads(text)
    except (ValueError, RecursionError):
        raise InputError("It is not JSON, or it is cut short.") from None
    if not isinstance(content, dict) or "version" not in content:
        raise InputError("It does not hold answers to the lessons.")
    if content["version"] != VERSION:
        raise InputError("It was written by another version of casc-widgets.")
    return content


def checked_answers(parts: object) -> LessonAnswers:
    def is_given(given: object) -> bool:
        return (
            isinstance(given, list)
            and len(given) <= _MOST_ANSWERS
            and all(one is None or (isinstance(one, str) and _is_typable(one)) for one in given)
        )

    if not isinstance(parts, dict) or not all(
        isinstance(draws, list) and len(draws) <= MOST_DRAWS and all(map(is_given, draws))
        for draws in parts.values()
    ):
        raise InputError("Its answers are damaged.")
    return parts


def _is_typable(text: str) -> bool:
    """JSON can hold half of a character, which could not be sent to a browser."""
    return len(text) <= LONGEST_ANSWER and not re.search("[\ud800-\udfff]", text)
