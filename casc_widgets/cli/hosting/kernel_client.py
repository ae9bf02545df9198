"""The server's connection to a page's kernel."""

import asyncio
import re
from contextlib import suppress
from queue import Empty
from typing import Any, cast

from jupyter_client import AsyncKernelClient
from jupyter_client.channels import AsyncZMQSocketChannel
from traitlets import Type

_WIDGET_MESSAGE = re.compile(rb'"msg_type": ?"comm_')
_ABOUT_AN_OUTPUT_WIDGET = re.compile(rb'"OutputModel"|"msg_id"')


class CellOutputChannel(AsyncZMQSocketChannel):
    """It leaves the hundreds of messages about widgets unread: the browser asks for their states itself."""

    async def get_msg(self, timeout: float | None = None) -> dict[str, Any]:  # type: ignore[override]
        assert self.socket is not None
        while timeout is None or await self.socket.poll(int(1000 * timeout)):
            _, parts = self.session.feed_identities(await self.socket.recv_multipart())
            _, header, _, _, content, *_ = cast(list[bytes], parts)
            if not _WIDGET_MESSAGE.search(header) or _ABOUT_AN_OUTPUT_WIDGET.search(content):
                return self.session.deserialize(parts)
        raise Empty


class PromptKernelClient(AsyncKernelClient):
    """Ready at the kernel's first message. Jupyter's own client then waits for 0.2 s of silence."""

    iopub_channel_class = Type(CellOutputChannel)

    async def wait_for_ready(self, timeout: float | None = None) -> None:
        async with asyncio.timeout(timeout):
            while await self.is_alive():
                self.kernel_info()
                with suppress(Empty):
                    await self.get_iopub_msg(timeout=1)
                    return
        raise RuntimeError("The kernel ended before it was ready.")
