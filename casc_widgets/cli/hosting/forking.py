"""The server's side of `cli/kernel_parent.py`: it asks that process for a copy of itself for each page."""

import asyncio
import json
import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

import psutil
from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.provisioning import LocalProvisioner

_MODULE = "casc_widgets.cli.kernel_parent"


def can_fork() -> bool:
    """Windows has no fork, and the system libraries of macOS do not survive one."""
    return sys.platform == "linux" and os.environ.get("CASC_FORK") != "0"


class KernelParent:
    """It starts at once, and is started again if it dies. If it cannot start, it is not tried again."""

    def __init__(self) -> None:
        # Nothing is written to this pipe. It closes when the server ends, however that happens.
        self._watched_end, self._own_end = os.pipe()
        self._lock = threading.Lock()
        self._works = True
        self._is_ready = False
        self._start()

    def wait_until_ready(self) -> bool:
        if self._works and not self._is_ready:
            self._is_ready = self._works = bool(self._replies.readline())
            if not self._works:
                print("Warning: pages cannot share memory, so each one needs more.", file=sys.stderr)
        return self._works

    def fork(self, request: dict[str, Any]) -> int | None:
        """The process id of a new kernel, or None if there can be none."""
        with self._lock:
            if self._works and self._process.poll() is not None:
                self._stop()
                self._start()
            if self.wait_until_ready():
                with suppress(OSError, ValueError):
                    self._requests.write(f"{json.dumps(request)}\n".encode())
                    self._requests.flush()
                    return int(self._replies.readline())
        return None

    def close(self) -> None:
        self._works = False
        self._stop()
        os.close(self._watched_end)
        os.close(self._own_end)

    def _start(self) -> None:
        # In a session of its own, so that Ctrl-C in a terminal reaches only the server.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", _MODULE, str(self._watched_end)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            pass_fds=[self._watched_end],
            start_new_session=True,
        )
        assert self._process.stdin and self._process.stdout
        self._requests = self._process.stdin
        self._replies = self._process.stdout
        self._is_ready = False

    def _stop(self) -> None:
        if self._process.poll() is None:
            os.killpg(self._process.pid, signal.SIGKILL)  # with the process that helps it to compile
        with suppress(OSError), self._process:
            pass


class ForkedProcess:
    """As much of `Popen` as Jupyter uses, for a process that is not the server's own child."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self._process = psutil.Process(pid)

    def poll(self) -> int | None:
        with suppress(psutil.NoSuchProcess):
            if self._process.is_running() and self._process.status() != psutil.STATUS_ZOMBIE:
                return None
        return 0

    wait = poll  # Jupyter asks only once the process has ended

    def send_signal(self, number: int) -> None:
        with suppress(psutil.NoSuchProcess):
            self._process.send_signal(number)


class ForkingProvisioner(LocalProvisioner):
    """If there is no fork to be had, the kernel starts in the usual way."""

    kernel_parent: KernelParent

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> KernelConnectionInfo:
        request = {"id": self.kernel_id, "arguments": cmd[3:], "env": kwargs["env"], "cwd": kwargs["cwd"]}
        pid = await asyncio.to_thread(self.kernel_parent.fork, request)
        if pid is None:
            return await super().launch_kernel(cmd, **kwargs)
        vars(self).update(process=ForkedProcess(pid), pid=pid, pgid=pid, cwd=kwargs["cwd"])
        return self.connection_info
