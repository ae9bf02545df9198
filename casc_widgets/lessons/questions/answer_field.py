"""The box into which an answer is typed. ipywidgets' own would send it whenever the box loses the focus."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from anywidget import AnyWidget
from traitlets import Bool, Int, Unicode

from .kinds import LONGEST_ANSWER


class AnswerField(AnyWidget):
    _esm = Path(__file__).with_suffix(".js")
    text = Unicode().tag(sync=True)  # at first
    help = Unicode().tag(sync=True)
    closed = Bool(False).tag(sync=True)
    longest = Int(LONGEST_ANSWER).tag(sync=True)

    def __init__(self, on_submit: Callable[[str], None], **traits: Any) -> None:
        super().__init__(**traits)
        self._on_submit = on_submit
        self.on_msg(lambda _, message, __: self.submit(str(message["text"])))

    def submit(self, text: str) -> None:
        self.text = text[:LONGEST_ANSWER]
        self._on_submit(self.text)
