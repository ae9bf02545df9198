"""A place to drop files, which no size of file can break. See upload.js.

ipywidgets' FileUpload sends everything as one message, and past the server's limit the page goes dead.
"""

import base64
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets as w
from traitlets import Bunch

from ...core.limits import MAX_UPLOAD_BYTES
from ...datasets.reading.containers import TABLE_ENDINGS, File, megabytes
from ..parts.ui import html, show, styled

_ZONE = f"""<label class="casc-drop" title="Choose files, or drop them here">
<input type="file" multiple accept="{",".join(TABLE_ENDINGS)},.zip,.json" aria-label="Upload files">
<b><i class="fa fa-upload"></i> Choose files</b> or drop them
<small>Workbook, zip or CSV, up to {megabytes(MAX_UPLOAD_BYTES)}</small></label>"""


class Upload(w.VBox):
    """Calls `on_files` with each whole upload, or `on_refusal` with the reason why there is none."""

    def __init__(self, on_files: Callable[[list[File]], None], on_refusal: Callable[[str], None]) -> None:
        self._on_files, self._on_refusal = on_files, on_refusal
        self._parts: list[tuple[str, bytearray]] = []
        self._bar = w.FloatProgress(layout={"width": "100%", "height": "8px", "margin": "4px 0"})
        self._reply = html("", "upload-reply", "hidden")
        self._channel = styled(w.Text(), "upload-channel", "hidden")
        self._channel.observe(self._receive, "value")
        script = {"application/javascript": Path(__file__).with_suffix(".js").read_text(encoding="utf-8")}
        loader = w.Output(outputs=({"output_type": "display_data", "data": script, "metadata": {}},))
        super().__init__([html(_ZONE), self._bar, self._channel, self._reply, styled(loader, "hidden")])
        styled(self, "upload")
        show(self._bar, False)

    def _receive(self, change: Bunch) -> None:
        message = json.loads(change.new)
        wants_more = self._handle(message)
        if not wants_more:
            self._parts = []
        show(self._bar, wants_more)
        self._reply.value = f"{int(message['ticket'])} {'more' if wants_more else 'stop'}"

    def _handle(self, message: dict[str, Any]) -> bool:
        if message["kind"] == "begin":
            self._parts = [(name, bytearray()) for name in message["names"]]
            self._bar.value, self._bar.max = 0, max(message["size"], 1)
            return self._within_limit(message["size"])
        if not self._parts:
            return False
        if message["kind"] == "piece":
            self._parts[message["index"]][1].extend(base64.b64decode(message["data"]))
            self._bar.value = size = sum(len(content) for _, content in self._parts)
            return self._within_limit(size)
        if message["kind"] == "end":
            self._on_files([File.in_memory(name, bytes(content)) for name, content in self._parts])
        else:
            name = self._parts[message["index"]][0]
            self._on_refusal(
                f"The browser could not read {name}. If it is a folder, zip it or choose its files."
            )
        return False

    def _within_limit(self, size: int) -> bool:
        if size > MAX_UPLOAD_BYTES:
            self._on_refusal(
                f"This upload is too large: {size / 1e6:,.1f} MB, "
                f"and the limit is {megabytes(MAX_UPLOAD_BYTES)}. "
                "Zip the files, or open them from disk with: casc app FOLDER"
            )
        return size <= MAX_UPLOAD_BYTES
