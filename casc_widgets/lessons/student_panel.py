"""A student's name and seed, the progress in every lesson, and the file to hand in."""

from html import escape

import ipywidgets as w

from ..base.errors import InputError
from ..widgets.parts.downloads import DownloadButton
from ..widgets.parts.fields import LabelledControl
from ..widgets.parts.ui import html, row, styled
from .answers.sheet import AnswerSheet
from .answers.storage import SheetKeeper
from .course.contents import UNITS
from .course.unit import Unit
from .hand_in import answers_file, read_answers
from .parts.page import button

_FORGET = "Clear my answers"


def progress_markup(unit: Unit, sheet: AnswerSheet) -> str:
    done = [unit.mark(name, sheet).done for name in unit.questions]
    cells = "".join(f'<i class="{"casc-done" * one}"></i>' for one in done)
    return f'<span class="casc-steps" aria-hidden="true">{cells}</span> {sum(done)} of {len(done)} done'


class StudentPanel(w.VBox):
    def __init__(self, keeper: SheetKeeper) -> None:
        self._keeper = keeper
        self._filling = False
        self._name = w.Text(continuous_update=False)
        self._seed = w.Text(continuous_update=False)
        self._lessons = html("", "figures")
        self._message = html("", "announced")
        self._upload = styled(w.FileUpload(accept=".json", description="Open a file"), "upload-answers")
        self._upload.tooltip = "Go on from answers that you downloaded"
        self._forget = button(_FORGET, self._forget_clicked)
        fields = [
            LabelledControl("Your name", self._name, "It goes in the file that you hand in"),
            LabelledControl("Your seed", self._seed, "It decides which exercises you get"),
        ]
        place = f"in {keeper.file.name}, beside the notebooks" if keeper.file else "in this browser"
        note = (
            "The seed decides your exercises, and your teacher may give you one. "
            f"Each seed has its own answers. They are kept {escape(place)}."
        )
        download = DownloadButton("Download my answers", lambda: answers_file(keeper.sheet))
        files = row([download, self._upload, self._forget], "wrap")
        super().__init__([row(fields, "wrap"), html(note, "muted"), self._lessons, files, self._message])
        styled(self, "student")
        for box in (self._name, self._seed):
            box.observe(self._typed, "value")
        self._upload.observe(self._uploaded, "value")
        self.refresh()

    def refresh(self) -> None:
        sheet = self._keeper.sheet
        self._filling = True
        self._name.value = sheet.name
        self._seed.value = sheet.seed
        self._filling = False
        self._forget.description = _FORGET
        rows = "".join(
            f'<tr><th scope="row">{escape(unit.title)}</th>'
            f"<td>{progress_markup(unit, sheet) if sheet.lessons.get(name) else 'not begun'}</td></tr>"
            for name, unit in UNITS.items()
        )
        self._lessons.value = f'<table class="casc-table">{rows}</table>'

    def _typed(self, _: object) -> None:
        if not self._filling:
            self._keeper.identify(self._name.value, self._seed.value)

    def _uploaded(self, _: object) -> None:
        for file in self._upload.value:
            try:
                self._keeper.adopt(read_answers(bytes(file["content"]))[0])
                self._message.value = escape(f"The answers in {file['name']} are back.")
            except InputError as error:
                self._message.value = escape(f"{file['name']} cannot be opened. {error}")
        self._upload.value = ()

    def _forget_clicked(self) -> None:
        if self._forget.description == _FORGET:
            self._forget.description = "Click again to clear every lesson"
        else:
            self._keeper.forget()
