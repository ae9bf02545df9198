"""One widget for all the cards, however many people there are."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from anywidget import AnyWidget
from traitlets import Bool, List, Unicode


class Board(AnyWidget):
    """Shows markup, and calls `on_pick(kind, id)` when a name in it is pressed."""

    _esm = Path(__file__).with_suffix(".js")
    markup = Unicode().tag(sync=True)
    selected = List(Unicode()).tag(sync=True)  # the kind and the id, or nothing
    shown = Bool(False).tag(sync=True)  # whether a browser has drawn it

    def __init__(self, on_pick: Callable[[str, str], None]) -> None:
        super().__init__()
        self._on_pick = on_pick
        self.on_msg(self._receive)

    def _receive(self, _: object, message: dict[str, Any], __: object) -> None:
        self._on_pick(message["kind"], message["id"])
