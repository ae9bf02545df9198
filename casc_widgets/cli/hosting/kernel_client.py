"""The server's connection to a page's kernel."""

import asyncio
from contextlib import suppress
from queue import Empty

from jupyter_client import AsyncKernelClient


class PromptKernelClient(AsyncKernelClient):
    """Ready at the kernel's first message. Jupyter's own client then waits for 0.2 s of silence."""

    async def wait_for_ready(self, timeout: float | None = None) -> None:
        async with asyncio.timeout(timeout):
            while await self.is_alive():
                self.kernel_info()
                with suppress(Empty):
                    await self.get_iopub_msg(timeout=1)
                    return
        raise RuntimeError("The kernel ended before it was ready.")
