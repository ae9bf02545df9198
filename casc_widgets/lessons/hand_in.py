"""The file that a student hands in, and how a teacher marks it."""

import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from ..base.errors import InputError
from .answers.sheet import (
    MOST_CHARACTERS,
    VERSION,
    AnswerSheet,
    checked_answers,
    clean_label,
    clean_seed,
    parsed,
)
from .course.contents import UNITS
from .course.unit import Unit
from .questions.kinds import Practice

_OTHER_EXERCISES = "Its seed draws other exercises. The file was edited, or is from another version."
_COUNTS = ["parts", "done", "exercises", "right", "first_try"]


def answers_file(sheet: AnswerSheet) -> tuple[str, bytes]:
    """Its name and content. It has the text of each drawn exercise, and no solution."""
    lessons = {name: parts for name, parts in sheet.lessons.items() if name in UNITS and parts}
    asked = {name: _drawn_texts(UNITS[name], sheet) for name in lessons}
    content = {"version": VERSION, "name": sheet.name, "seed": sheet.seed, "answers": lessons, "asked": asked}
    label = "-".join(re.findall(r"\w+", sheet.name or sheet.seed))
    return f"answers-{label}.json", json.dumps(content, indent=1).encode()


def read_answers(content: bytes) -> tuple[AnswerSheet, dict[str, Any]]:
    """The sheet in a file, and the texts of its drawn exercises."""
    try:
        found = parsed(content.decode(json.detect_encoding(content)))
    except UnicodeError:
        raise InputError("It is not text.") from None
    answers = found.get("answers")
    if not isinstance(answers, dict) or not isinstance(found.get("asked"), dict) or not found.get("seed"):
        raise InputError("It does not hold answers to the lessons.")
    lessons = {name: checked_answers(parts) for name, parts in answers.items()}
    if any(name not in UNITS or set(parts) - set(UNITS[name].questions) for name, parts in lessons.items()):
        raise InputError("It answers questions that this version of casc-widgets does not have.")
    return AnswerSheet(clean_label(found.get("name")), clean_seed(found["seed"]), lessons), found["asked"]


def mark(*paths: str | os.PathLike[str]) -> pd.DataFrame:
    """Mark the files that students have handed in. Each exercise is drawn again from the student's seed.

    Args:
        *paths: Files of answers, or folders whose `.json` files are all marked.

    Returns:
        A row for each lesson that a student has begun, with `file`, `name`, `seed`, `lesson` and five counts.
        Of the lesson's `parts`, `done` are finished. Of its `exercises`, which leave out the predictions,
        `right` were solved without the solution, and `first_try` with the first answer. `note` says if
        something is wrong with the file. A file that cannot be read has a row with only that note.

    Raises:
        InputError: If a path does not exist, or a folder has no `.json` file.

    Example:
        >>> from pathlib import Path
        >>> from casc_widgets import lessons
        >>> _ = Path("ana.json").write_text("not my answers")
        >>> lessons.mark("ana.json")["note"].tolist()
        ['The file cannot be marked. It is not JSON, or it is cut short.']
    """
    rows = [
        {"file": clean_label(file.name), **row}
        for path in paths
        for file in _files(Path(path))
        for row in _marks(file)
    ]
    table = pd.DataFrame(rows, columns=["file", "name", "seed", "lesson", *_COUNTS, "note"])
    return table.astype(dict.fromkeys(_COUNTS, "Int64"))


def _files(path: Path) -> list[Path]:
    if not path.exists():
        raise InputError(f"{path} does not exist.")
    if not path.is_dir():
        return [path]
    files = sorted(file for file in path.rglob("*") if file.suffix.lower() == ".json" and file.is_file())
    if not files:
        raise InputError(f"{path} has no .json file.")
    return files


def _marks(file: Path) -> Iterator[dict[str, Any]]:
    try:
        with file.open("rb") as stream:
            sheet, asked = read_answers(stream.read(4 * MOST_CHARACTERS + 4))
    except (InputError, OSError) as error:
        yield {"note": f"The file cannot be marked. {error}"}
        return
    student = {"name": sheet.name, "seed": sheet.seed}
    if not sheet.lessons:
        yield student | {"note": "The file has no answers."}
    for unit in (unit for unit in UNITS.values() if unit.name in sheet.lessons):
        marks = {name: unit.mark(name, sheet) for name in unit.questions}
        same = asked.get(unit.name) == _drawn_texts(unit, sheet)
        yield student | {
            "lesson": unit.title,
            "parts": len(marks),
            "done": sum(one.done for one in marks.values()),
            "exercises": len(unit.marked),
            "right": sum(marks[name].right for name in unit.marked),
            "first_try": sum(marks[name].first_try for name in unit.marked),
            "note": "" if same else _OTHER_EXERCISES,
        }


def _drawn_texts(unit: Unit, sheet: AnswerSheet) -> dict[str, list[str]]:
    return {
        name: [unit.question(name, sheet.seed, number).question for number in range(len(draws))]
        for name, draws in sheet.lessons[unit.name].items()
        if isinstance(unit.parts.get(name), Practice)
    }
