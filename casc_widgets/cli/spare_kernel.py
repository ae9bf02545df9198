"""One kernel kept ready, so that a visitor does not wait for Python and its libraries to start."""

import asyncio
from contextlib import suppress
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager

_KERNEL = "python3"
_REPLACE_AFTER_SECONDS = 1  # by when the page that took one has run its notebook
_PREPARATION = (
    "import casc_widgets.widgets.dashboard",
    "casc_widgets.solvers.warmup.warm_up(everything=False)",
)


class SpareKernelManager(AsyncMappingKernelManager):
    """The spare has run no notebook and goes to one page only, so visitors still share nothing.

    Voila's own preheating runs a whole notebook ahead, and hangs a page whose kernel was culled meanwhile.
    """

    _spare: str | None = None
    _preparing: asyncio.Task[None] | None = None

    def prepare_spare(self, delay: float = 0) -> None:
        if self._spare is None and (self._preparing is None or self._preparing.done()):
            self._preparing = asyncio.create_task(self._start_spare(delay))

    async def start_kernel(self, **options: Any) -> str:  # type: ignore[override]
        spare = None
        if options.get("kernel_name") == _KERNEL:
            spare, self._spare = self._spare, None
            self.prepare_spare(_REPLACE_AFTER_SECONDS)
        if spare is None or spare not in self:
            return await super().start_kernel(**options)
        kernel: Any = self.get_kernel(spare)
        kernel.last_activity = datetime.now(UTC)  # or its wait would count as idleness
        return spare

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        if kernel_id != self._spare:
            await super().cull_kernel_if_idle(kernel_id)

    async def close(self) -> None:
        """End every kernel, even a spare that is just being started."""
        if self._preparing is not None:
            self._closed.set()
            await asyncio.wait([self._preparing])
        await self.shutdown_all(now=True)

    @cached_property
    def _closed(self) -> asyncio.Event:
        return asyncio.Event()

    async def _start_spare(self, delay: float) -> None:
        with suppress(TimeoutError):
            await asyncio.wait_for(self._closed.wait(), delay)
        if not self._closed.is_set():
            arguments = [f"--IPKernelApp.exec_lines={line}" for line in _PREPARATION]
            self._spare = await super().start_kernel(
                kernel_name=_KERNEL, cwd=self.root_dir, extra_arguments=arguments
            )
