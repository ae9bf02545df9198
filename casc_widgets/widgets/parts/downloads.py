"""A button that builds a file when clicked and hands it to the browser, in Voila and JupyterLab alike."""

import base64
import html
import json
import mimetypes
import secrets
import threading
from collections.abc import Callable

import ipywidgets as widgets

from ..session.jobs import explain

_KEPT_SECONDS = 60

# A front end runs an output again whenever it draws it again, so each file has a ticket that is used once.
_SCRIPT = """(({ticket, name, type, data}) => {
  if (sessionStorage.getItem(ticket)) return;
  sessionStorage.setItem(ticket, "used");
  const text = atob(data), bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([bytes], {type}));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
})(%s)"""


class FileSender(widgets.Output):
    """An invisible widget that starts downloads. It must be on the page. `send` works from any thread."""

    def __init__(self) -> None:
        super().__init__(layout={"display": "none"})
        self._expiry: threading.Timer | None = None

    def send(self, name: str, content: bytes) -> None:
        parcel = {
            "ticket": f"casc-download-{secrets.token_hex(8)}",
            "name": name,
            "type": mimetypes.guess_type(name)[0] or "application/octet-stream",
            "data": base64.b64encode(content).decode(),
        }
        script = {"application/javascript": _SCRIPT % json.dumps(parcel)}
        if self._expiry is not None:
            self._expiry.cancel()
        self.outputs = ({"output_type": "display_data", "data": script, "metadata": {}},)
        # Otherwise the file would stay in memory, and in a notebook saved with its widgets' state.
        self._expiry = threading.Timer(_KEPT_SECONDS, setattr, (self, "outputs", ()))
        self._expiry.daemon = True
        self._expiry.start()


class DownloadButton(widgets.VBox):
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
        self.button = widgets.Button(
            description=description, icon="download", tooltip=tooltip or description, layout={"width": "auto"}
        )
        self._build, self._on_error, self._sender = build, on_error or self._show_error, FileSender()
        self._fault = widgets.HTML(layout={"display": "none"})
        self._busy = threading.Lock()
        super().__init__([self.button, self._fault, self._sender], layout={"flex": "0 0 auto"})
        self.button.on_click(self._start)

    def _start(self, _: widgets.Button) -> None:
        if self._busy.acquire(blocking=False):
            self.button.icon, self._fault.layout.display = "spinner spin", "none"
            threading.Thread(target=self._deliver, daemon=True).start()

    def _deliver(self) -> None:
        try:
            self._sender.send(*self._build())
        except Exception as error:  # An exception in a callback would show nowhere.
            self._on_error(explain(error))
        finally:
            self.button.icon = "download"
            self._busy.release()

    def _show_error(self, cause: str) -> None:
        self._fault.value = f'<div role="alert" style="color:var(--casc-red)">{html.escape(cause)}</div>'
        self._fault.layout.display = None
