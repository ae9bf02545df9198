"""A place to drop files. They arrive in pieces.

ipywidgets' FileUpload sends everything as one message, and one over the server's limit disconnects the page.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from anywidget import AnyWidget
from traitlets import Unicode

from ...base.limits import MAX_UPLOAD_BYTES
from ...tables.reading.containers import TABLE_ENDINGS, File, megabytes


class Upload(AnyWidget):
    """Calls `on_files` with each whole upload, or `on_refusal` with the reason why there is none."""

    _esm = Path(__file__).with_suffix(".js")
    accept = Unicode(",".join([*TABLE_ENDINGS, ".zip", ".json", ".md"])).tag(sync=True)
    limit = Unicode(megabytes(MAX_UPLOAD_BYTES)).tag(sync=True)

    def __init__(self, on_files: Callable[[list[File]], None], on_refusal: Callable[[str], None]) -> None:
        super().__init__()
        self._on_files = on_files
        self._on_refusal = on_refusal
        self._parts: list[tuple[str, bytearray]] = []
        self.on_msg(self._receive)

    def _receive(self, _: AnyWidget, message: dict[str, Any], buffers: list[memoryview]) -> None:
        wants_more = self._handle(message, buffers)
        if not wants_more:
            self._parts = []
        self.send({"id": message["id"], "more": wants_more})

    def _handle(self, message: dict[str, Any], buffers: list[memoryview]) -> bool:
        if message["kind"] == "begin":
            self._parts = [(name, bytearray()) for name in message["names"]]
            return self._within_limit(message["size"])
        if not self._parts:
            return False
        if message["kind"] == "piece":
            self._parts[message["index"]][1].extend(buffers[0])
            return self._within_limit(sum(len(content) for _, content in self._parts))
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
                f"This upload is too large: {size / 1e6:,.1f} MB, and the limit is {self.limit}. "
                "Zip the files, or open them from disk with: casc app FOLDER"
            )
        return size <= MAX_UPLOAD_BYTES
