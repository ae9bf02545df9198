"""A shipped lesson in its notebook. The cells only name its parts, so they hold no answer."""

import re
from collections.abc import Sequence
from copy import deepcopy
from html import escape
from textwrap import shorten

import ipywidgets as w

from ..base import checks
from ..widgets.parts.ui import close_all, column, html, row, section, show
from .answers.sheet import MOST_DRAWS
from .answers.storage import SheetKeeper
from .course.contents import UNITS
from .parts.page import LessonBox, markup, prose, show_exhibit
from .questions.boxes import ExerciseBox, PredictionBox
from .questions.kinds import Exercise, Explanation, Given, Practice, Prediction
from .questions.puzzle import Puzzle, PuzzleBox
from .student_panel import StudentPanel, progress_markup

_SUMMARY = "summary"
_QUOTED_CHARACTERS = 50
_CLASSES = {Prediction: "predict", Puzzle: "challenge", Exercise: "exercise", Practice: "exercise"}
_NO_STORAGE = "This browser does not let the page keep your answers, so download them before you leave."


class Lesson(LessonBox):
    """One of the shipped lessons. It shows the student's progress, and keeps the answers.

    `lesson.part(name)` gives the widget of one question, and `lesson.part("summary")` that of the ending.

    Args:
        name: The lesson's name, as the first cell of its notebook gives it.

    Raises:
        InputError: If there is no such lesson.

    Example:
        >>> from casc_widgets import lessons
        >>> lesson = lessons.Lesson("why-teams-matter")
        >>> widget = lesson.part("worth")
    """

    def __init__(self, name: str) -> None:
        self._unit = UNITS[checks.choice("lesson", name, UNITS)]
        self._keeper = SheetKeeper(self._refresh)
        self._slots: dict[str, w.Box] = {}
        self._shown: dict[str, object] = {}  # by part: what its slot was filled from
        self._panels: list[StudentPanel] = []
        self._progress = html("", "grow", "lesson-progress")
        self._problem = html("", "announced", "banner")
        self._opener = w.ToggleButton(description="My answers", tooltip="Your name, seed and answers")
        self._drawer = column([], "revealed")
        self._opener.observe(self._toggle_drawer, "value")
        bar = row([self._progress, self._opener], "wrap")
        super().__init__([self._keeper.browser, bar, self._problem, self._drawer], "question", "lesson-head")
        self._refresh()

    def part(self, name: str) -> LessonBox:
        checks.choice("part", name, [*self._unit.parts, _SUMMARY])
        if name not in self._slots:
            self._slots[name] = column([], "slot")
            self._fill(name)
        if name == _SUMMARY:
            return LessonBox(
                [self._slots[name], html(section("Your answers")), self._new_panel()],
                "question",
                "lesson-end",
            )
        kinds = [css for kind, css in _CLASSES.items() if isinstance(self._unit.parts[name], kind)]
        return LessonBox([self._slots[name]], *["question"] * bool(kinds), *kinds, f"part-{name}")

    def _new_panel(self) -> StudentPanel:
        self._panels.append(StudentPanel(self._keeper))
        return self._panels[-1]

    def _toggle_drawer(self, _: object) -> None:
        if not self._drawer.children:
            self._drawer.children = [self._new_panel()]
        show(self._drawer, self._opener.value)

    def _refresh(self) -> None:
        keeper = self._keeper
        who = escape(f"{keeper.sheet.name}, seed {keeper.sheet.seed}".removeprefix(", "))
        self._progress.value = (
            f'{progress_markup(self._unit, keeper.sheet)} <span class="casc-muted">· {who}</span>'
        )
        refused = keeper.browser.refused and not keeper.file
        self._problem.value = escape(keeper.problem or _NO_STORAGE * refused)
        show(self._problem, bool(self._problem.value))
        for name in self._slots:
            self._fill(name)
        for panel in self._panels:
            panel.refresh()

    def _awaited(self, name: str) -> str:
        """The first question on show that holds this part back, or "" if the part is on show itself."""
        unit = self._unit
        after: Sequence[str]
        if name == _SUMMARY:
            after = [one for one in unit.questions if not isinstance(unit.parts[one], Practice)]
        else:
            after = unit.parts[name].after
        unanswered = next((one for one in after if not unit.mark(one, self._keeper.sheet).closed), "")
        return unanswered and (self._awaited(unanswered) or unanswered)

    def _held_back(self, name: str, awaited: str) -> w.HTML:
        question = self._unit.question(awaited, self._keeper.sheet.seed, 0).question
        opening = escape(shorten(re.sub(r"[*`]", "", question), _QUOTED_CHARACTERS, placeholder="…"))
        subject = "The summary" if name == _SUMMARY else "This part"
        return html(f"{subject} appears later. First answer “{opening}”", "held-back")

    def _source(self, name: str) -> object:
        """All that decides what a part shows. Only practice depends on the seed."""
        sheet = self._keeper.sheet
        is_practice = isinstance(self._unit.parts.get(name), Practice)
        return self._awaited(name), sheet.seed * is_practice, deepcopy(sheet.draws(self._unit.name, name))

    def _fill(self, name: str) -> None:
        source = self._source(name)
        if self._shown.get(name) == source:
            return
        self._shown[name] = source
        slot = self._slots[name]
        before = slot.children
        if awaited := self._awaited(name):
            slot.children = [self._held_back(name, awaited)]
        elif name == _SUMMARY:
            slot.children = [html(section("To take away", markup(self._unit.summary)), "prose")]
        elif isinstance(part := self._unit.parts[name], Explanation):
            exhibit = column([], "revealed")
            slot.children = [prose(part.text), exhibit]
            if part.exhibit:
                show_exhibit(exhibit, part.exhibit)
        else:
            slot.children = [self._question_box(name)]
        close_all(before)

    def _question_box(self, name: str) -> w.Widget:
        sheet = self._keeper.sheet
        is_practice = isinstance(self._unit.parts[name], Practice)
        draws = sheet.draws(self._unit.name, name)[: None if is_practice else 1]
        *earlier, given = draws
        asked = self._unit.question(name, sheet.seed, len(earlier))

        def save(answers: Given) -> None:
            self._save(name, [*earlier, answers], is_on_show=True)

        def another() -> None:
            self._save(name, [*self._keeper.sheet.draws(self._unit.name, name), []], is_on_show=False)

        if isinstance(asked, Prediction):
            return PredictionBox(asked, given, save)
        if isinstance(asked, Puzzle):
            return PuzzleBox(asked, given, save)
        assert isinstance(asked, Exercise)
        if not is_practice:
            return ExerciseBox(asked, given, save)
        title = f"Practice, number {len(draws)}" if earlier else "Practice"
        return ExerciseBox(
            asked, given, save, title=title, another=another if len(draws) < MOST_DRAWS else None
        )

    def _save(self, name: str, draws: list[Given], *, is_on_show: bool) -> None:
        keeper = self._keeper
        keeper.sheet.lessons.setdefault(self._unit.name, {})[name] = draws
        keeper.save(self._unit.name)
        if is_on_show:
            self._shown[name] = self._source(name)
        self._refresh()
