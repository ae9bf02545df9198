"""A button that builds a file when clicked and hands it to the browser, in Voila and JupyterLab alike."""

import mimetypes
import re
import threading
from collections.abc import Callable
from html import escape
from pathlib import Path

import ipywidgets as w
from anywidget import AnyWidget

from ...core.scenario import Scenario
from ..session.jobs import explain


def file_stem(scenario: Scenario) -> str:
    return "-".join(re.findall(r"\w+", scenario.title.lower()))[:40].strip("-") or "casc"


class FileSender(AnyWidget):
    """An invisible widget that starts downloads. A file is sent as a message, so no notebook keeps it."""

    _esm = Path(__file__).with_suffix(".js")

    def send_file(self, name: str, content: bytes) -> None:
        media_type = mimetypes.guess_type(name)[0] or "application/octet-stream"
        self.send({"name": name, "type": media_type}, [content])


class DownloadButton(w.VBox):
    """`build()` gives the file's name and content, off the interface thread.

    Its error goes to `on_error`, or else under the button.
    """

    def __init__(
        self,
        description: str,
        build: Callable[[], tuple[str, bytes]],
        *,
        tooltip: str = "",
        on_error: Callable[[str], None] | None = None,
    ) -> None:
        self.button = w.Button(
            description=description, icon="download", tooltip=tooltip or description, layout={"width": "auto"}
        )
        self._build = build
        self._on_error = on_error or self._show_error
        self._sender = FileSender(layout={"display": "none"})
        self._fault = w.HTML(layout={"display": "none"})
        self._busy = threading.Lock()
        super().__init__([self.button, self._fault, self._sender], layout={"flex": "0 0 auto"})
        self.button.on_click(self._start)

    def _start(self, _: w.Button) -> None:
        if self._busy.acquire(blocking=False):
            self.button.icon = "spinner spin"
            self._fault.layout.display = "none"
            threading.Thread(target=self._deliver, daemon=True).start()

    def _deliver(self) -> None:
        try:
            self._sender.send_file(*self._build())
        except Exception as error:  # An exception in a callback would show nowhere.
            self._on_error(explain(error))
        finally:
            self.button.icon = "download"
            self._busy.release()

    def _show_error(self, cause: str) -> None:
        self._fault.value = f'<div role="alert" style="color:var(--casc-red)">{escape(cause)}</div>'
        self._fault.layout.display = None
