"""Where answers are kept. A shared server keeps none: they stay in each student's browser."""

import json
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

import traitlets
from anywidget import AnyWidget

from ...base.errors import InputError
from ...datasets.files import write_file
from .sheet import AnswerSheet, checked_answers, clean_label, clean_seed, parsed, written

_STUDENT = "student"


class BrowserStorage(AnyWidget):
    """Texts by key, in the browser's local storage. It also keeps a lesson at its top after Run All."""

    _esm = Path(__file__).with_suffix(".js")
    found = traitlets.Dict().tag(sync=True, echo_update=False)  # "texts", and the "seed" in the address
    refused = traitlets.Bool(False).tag(sync=True)


class SheetKeeper:
    """Keeps a sheet up to date in its storage. Each seed has answers of its own.

    `casc lab` names a file, because its port changes at each start, and a browser's storage with it.
    `on_load` is called when the sheet or `problem` was changed from outside.
    """

    def __init__(self, on_load: Callable[[], None]) -> None:
        self.sheet = AnswerSheet()
        self.problem = ""
        self.browser = BrowserStorage()
        self.file = Path(path) if (path := os.environ.get("CASC_ANSWERS_FILE")) else None
        self._on_load = on_load
        self._texts: dict[str, object] = {}
        self._has_heard = False
        self.browser.observe(self._heard, "found")
        self.browser.observe(self._refused, "refused")
        if self.file:
            self.reload()

    def reload(self) -> None:
        self.problem = ""
        self._read_file()
        if _STUDENT in self._texts:
            self._attempt(self._read_student)
        else:
            self._save_student()
        self.sheet.lessons = {}
        for key in self._texts:
            if key == self._key(lesson := key.rpartition("/")[2]):
                self._attempt(partial(self._read_lesson, lesson))

    def save(self, lesson: str) -> None:
        self._put(self._key(lesson), written(parts=self.sheet.lessons.get(lesson, {})))

    def identify(self, name: str, seed: str) -> None:
        self.sheet.name = clean_label(name)
        self.sheet.seed = clean_seed(seed) or self.sheet.seed
        self._save_student()
        self.reload()
        self._on_load()

    def adopt(self, sheet: AnswerSheet) -> None:
        """Go on from a downloaded file. Of two records of one question, the longer is kept."""
        self.identify(sheet.name, sheet.seed)
        for lesson, parts in sheet.lessons.items():
            kept = self.sheet.lessons.setdefault(lesson, {})
            for part, draws in parts.items():
                kept[part] = max(kept.get(part, []), draws, key=lambda one: len(one) + sum(map(len, one)))
            self.save(lesson)
        self._on_load()

    def forget(self) -> None:
        """Remove this student, so that the next one at this computer finds nothing."""
        self.reload()
        for lesson in self.sheet.lessons:
            self._put(self._key(lesson), None)
        self.identify("", AnswerSheet().seed)

    def _key(self, lesson: str) -> str:
        return f"answers/{self.sheet.seed}/{lesson}"

    def _heard(self, _: object) -> None:
        found = self.browser.found
        if not self.file and isinstance(found.get("texts"), dict):
            self._texts = dict(found["texts"])
        first = not self._has_heard
        self._has_heard = True
        self.reload()
        seed = clean_seed(found["seed"]) if first and isinstance(found.get("seed"), str) else ""
        if seed and seed != self.sheet.seed:
            self.identify("", seed)
        else:
            self._on_load()

    def _refused(self, _: object) -> None:
        self._on_load()

    def _attempt(self, read: Callable[[], None]) -> None:
        try:
            read()
        except InputError as error:
            self.problem = f"A saved record cannot be read, and new answers will replace it. {error}"

    def _read_student(self) -> None:
        student = parsed(self._texts[_STUDENT])
        self.sheet.name = clean_label(student.get("name"))
        self.sheet.seed = clean_seed(student.get("seed")) or self.sheet.seed

    def _read_lesson(self, lesson: str) -> None:
        self.sheet.lessons[lesson] = checked_answers(parsed(self._texts[self._key(lesson)]).get("parts"))

    def _save_student(self) -> None:
        self._put(_STUDENT, written(name=self.sheet.name, seed=self.sheet.seed))

    def _read_file(self) -> None:
        """The kernel of another lesson may have written to it."""
        if self.file is None:
            return
        try:
            texts = json.loads(self.file.read_bytes())
            if not isinstance(texts, dict):
                raise ValueError("it holds no answers")
            self._texts = texts
        except FileNotFoundError:
            pass
        except (OSError, ValueError, RecursionError) as error:
            self.problem = f"{self.file.name} cannot be read, and new answers will replace it: {error}."
            self._texts.setdefault(_STUDENT, written(name=self.sheet.name, seed=self.sheet.seed))

    def _put(self, key: str, text: str | None) -> None:
        self._read_file()
        self._texts = {name: one for name, one in (self._texts | {key: text}).items() if one is not None}
        if self.file is None:
            self.browser.send({"key": key, "text": text})
            return
        try:
            write_file(self.file, json.dumps(self._texts, indent=1).encode())
        except (OSError, InputError) as error:
            self.problem = f"Your answers cannot be saved, so download them before you leave. {error}"
