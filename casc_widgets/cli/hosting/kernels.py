"""A kernel for each page that has a place."""

import asyncio
import os
import shutil
import tempfile
from contextlib import suppress
from contextvars import ContextVar
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import zmq
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager, ServerKernelManager

from .forking import ForkingProvisioner, KernelParent
from .places import Place, Places

_RELOAD_SECONDS = 1.0  # a reloading page's request to end its kernel can arrive after that for the new page
_CLOSING_SECONDS = 15.0
_POLL_SECONDS = 0.05
_SOCKETS_OF_A_PAGE = 20
_LONGEST_SOCKET_PATH = 100  # bytes
_POOLS_UP_TO = 4  # open pages

opening_place: ContextVar[Place] = ContextVar("opening_place")  # that of the request being answered


class PageKernel(ServerKernelManager):
    """Its sockets and temporary files are in a folder that goes when it does."""

    folder: str | None = None

    async def start_kernel(self, **kwargs: Any) -> None:  # type: ignore[override]
        kernels: Any = self.parent
        self.folder = tempfile.mkdtemp(prefix="page-", dir=kernels.connection_dir)
        kwargs["env"] = kwargs["env"] | {"TMPDIR": self.folder}
        if len(kernels.places.taken) > _POOLS_UP_TO:
            # Or each visitor's experiment would start a process for each core, and they share no memory.
            kwargs["env"]["LOKY_MAX_CPU_COUNT"] = "1"
        # When many kernels start together, one can find that another has taken a port that was picked for it.
        sockets = Path(self.folder, "kernel")
        if os.name == "posix" and len(bytes(sockets)) < _LONGEST_SOCKET_PATH:
            self.transport = "ipc"
            self.ip = str(sockets)
        if kernels.kernel_parent is not None and self.kernel_name == "python3":
            self.provisioner = ForkingProvisioner(
                kernel_id=kwargs["kernel_id"], kernel_spec=self.kernel_spec, parent=self
            )
            self.provisioner.kernel_parent = kernels.kernel_parent
        await super().start_kernel(**kwargs)


class PageKernels(AsyncMappingKernelManager):
    def prepare(self, places: Places, kernel_parent: KernelParent | None) -> None:
        self.places = places
        self.kernel_parent = kernel_parent
        self.kernel_manager_class = f"{__name__}.{PageKernel.__name__}"
        wanted = self.context.get(zmq.MAX_SOCKETS) + _SOCKETS_OF_A_PAGE * places.limit
        self.context.set(zmq.MAX_SOCKETS, min(wanted, self.context.get(zmq.SOCKET_LIMIT)))
        _allow_many_files()

    async def admit(self, visitor: str) -> Place | None:
        """A place for a new page, or None if the server is full."""
        place = self.places.take(visitor)
        if place is None and (unused := self.places.unused(visitor)):
            unused.visitor = visitor  # so that its place is kept for them
            await self.shutdown_kernel(unused.kernel_id)
            place = self.places.take(visitor)
        waited = 0.0
        while place is None and (own := self.places.of(visitor)):
            if waited > (_CLOSING_SECONDS if any(page.closing for page in own) else _RELOAD_SECONDS):
                break
            await asyncio.sleep(_POLL_SECONDS)
            waited += _POLL_SECONDS
            place = self.places.take(visitor)
        return place

    async def finish_opening(self, place: Place) -> None:
        self.places.loaded(place)
        self._note_activity(place.kernel_id)
        if place.kernel_id not in self:  # The page failed before it had one.
            self.places.taken.pop(place.kernel_id, None)
        elif place.closing:
            await super().shutdown_kernel(place.kernel_id)

    async def start_kernel(self, **kwargs: Any) -> str:  # type: ignore[override]
        return await super().start_kernel(kernel_id=opening_place.get().kernel_id, **kwargs)

    async def shutdown_kernel(self, kernel_id: str, now: bool = False, restart: bool = False) -> None:  # type: ignore[override]
        """A page may ask twice. One that is still loading is ended by `finish_opening`."""
        place = self.places.taken.get(kernel_id)
        if place is None or place.closing:
            return
        place.closing = True
        if not place.loading:
            await super().shutdown_kernel(kernel_id, now=now, restart=restart)

    def remove_kernel(self, kernel_id: str) -> Any:
        kernel: Any = super().remove_kernel(kernel_id)
        if kernel is not None and kernel.folder is not None:
            shutil.rmtree(kernel.folder, ignore_errors=True)
        self.places.release(kernel_id)
        return kernel

    def start_watching_activity(self, kernel_id: str) -> None:
        """Jupyter would read each message once more, to learn what a page's connection tells as well."""
        self._note_activity(kernel_id)

    def notify_connect(self, kernel_id: str) -> None:
        super().notify_connect(kernel_id)
        self.places.count_connection(kernel_id, 1)

    def notify_disconnect(self, kernel_id: str) -> None:
        super().notify_disconnect(kernel_id)
        self.places.count_connection(kernel_id, -1)
        self._note_activity(kernel_id)

    def _note_activity(self, kernel_id: str) -> None:
        if kernel_id in self:
            kernel: Any = self.get_kernel(kernel_id)
            kernel.execution_state = "idle"
            kernel.last_activity = datetime.now(UTC)


def _allow_many_files() -> None:
    """A class needs more open sockets than the 256 or 1,024 that systems allow at first."""
    with suppress(ImportError, OSError, ValueError):
        import resource

        allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = 10_240 if most == resource.RLIM_INFINITY else most
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(allowed, wanted), most))
