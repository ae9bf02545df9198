"""Two parts for Voila that shorten the wait for every page."""

import asyncio
from collections.abc import MutableMapping, Sequence
from contextlib import suppress
from queue import Empty
from typing import Any

from jinja2 import Environment, FileSystemBytecodeCache, FileSystemLoader, Template
from jupyter_client import AsyncKernelClient


class CompiledTemplates(FileSystemLoader):
    """Keeps compiled templates in `folder`. Voila would compile them all again for each page."""

    def __init__(self, paths: Sequence[str], folder: str) -> None:
        super().__init__(paths)
        self._compiled = FileSystemBytecodeCache(folder)

    def load(
        self, environment: Environment, name: str, globals: MutableMapping[str, Any] | None = None
    ) -> Template:
        environment.bytecode_cache = self._compiled
        return super().load(environment, name, globals)


class PromptKernelClient(AsyncKernelClient):
    """Ready at the kernel's first message. Jupyter's own client then waits for 0.2 s of silence."""

    async def wait_for_ready(self, timeout: float | None = None) -> None:  # type: ignore[override]
        async with asyncio.timeout(timeout):
            while await self.is_alive():
                self.kernel_info()
                with suppress(Empty):
                    await self.get_iopub_msg(timeout=1)
                    return
        raise RuntimeError("The kernel ended before it was ready.")
