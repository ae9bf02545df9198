"""The process from which each page's kernel is forked. `hosting/forking.py` starts it, and talks to it.

It loads the libraries and the compiled solvers once, and its copies share that memory. It never holds a
visitor's data, a kernel's key or a socket of Jupyter's, and it has only one thread when it forks.
"""

import atexit
import gc
import json
import multiprocessing
import os
import pkgutil
import select
import signal
import sys
import tempfile
import threading
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from .progress import compile_solvers

_SETTINGS = {
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",  # a kernel sets it, but too late for us
    "OPENBLAS_NUM_THREADS": "1",
    "PYDEVD_DISABLE_FILE_VALIDATION": "1",  # or importing the debugger prints a warning
}
_LEFT_OUT = ("casc_widgets.cli", "casc_widgets.__main__", "casc_widgets.studies.sweeps.cluster")
_KERNEL_OPTIONS = (
    "--HistoryManager.enabled=False",
    "--IPKernelApp.parent_handle=1",  # a server has started it, but it must not watch this process
)
_JOB_THREADS = ("casc-", "ThreadPoolExecutor")
_QUICK_JOB_SECONDS = 0.3
_LONG_JOB_NICENESS = 10


def main() -> None:
    server_pipe = int(sys.argv[1])
    os.set_inheritable(server_pipe, False)
    requests = os.fdopen(os.dup(0), "rb")
    replies = os.dup(1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    # It runs last. Freeing every object at the end would only copy the memory that is shared.
    atexit.register(os._exit, 0)
    os.environ.update(_SETTINGS)
    _load_everything()
    if threading.active_count() > 1:
        sys.exit("A library has started a thread, so it is not safe to fork.")
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # the system clears away the kernels that end
    request = _fork_for_each(requests, replies)
    requests.close()
    os.close(replies)
    if request is not None:
        _run_kernel(request, server_pipe)


def _fork_for_each(requests: Iterable[bytes], replies: int) -> dict[str, Any] | None:
    """In a copy, it gives that copy's request. In this process, it gives None when the server has ended."""
    with suppress(BrokenPipeError):
        os.write(replies, b"ready\n")
        for line in requests:
            child = os.fork()
            if child == 0:
                return dict(json.loads(line))
            os.write(replies, b"%d\n" % child)
    return None


def _load_everything() -> None:
    gc.disable()
    compile_solvers()
    import ipykernel.kernelapp  # noqa: F401 (before the widgets, which must find its way to send messages)

    from ..solvers.warmup import warm_up
    from ..widgets.app.page import open_page

    package = Path(__file__).parents[1]
    for module in pkgutil.walk_packages([str(package)], f"{package.name}."):
        if not module.name.startswith(_LEFT_OUT):
            import_module(module.name)
    import_module("ipykernel.debugger")  # a kernel imports it as it starts
    warm_up()
    open_page({"QUERY_STRING": "tab=Explore"}).close()  # for all that is loaded on first use
    for thread in threading.enumerate()[1:]:
        thread.join(5)
    gc.collect()
    gc.freeze()  # A collection writes to every object that it visits, which would end the sharing.
    gc.enable()


def _run_kernel(request: dict[str, Any], server_pipe: int) -> None:
    import ipywidgets
    import numpy as np
    from ipykernel.kernelapp import IPKernelApp

    # A group, so that it ends together with what it starts. Not a session: Linux may compare niceness only
    # within one.
    os.setpgid(0, 0)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.chdir(request["cwd"])
    os.environ.clear()
    os.environ.update(request["env"] | _SETTINGS)
    tempfile.tempdir = None
    np.random.seed()  # Python's own generator is seeded afresh by the fork.
    multiprocessing.current_process().authkey = os.urandom(32)
    with suppress(OSError):
        Path("/proc/self/comm").write_text(f"casc-{request['id'][:8]}")  # its name in `top`
        Path("/proc/self/oom_score_adj").write_text("500")  # if memory runs out, a page ends, not the server
    threading.Thread(target=_supervise, args=(server_pipe,), name="supervisor", daemon=True).start()
    sys.argv[1:] = request["arguments"]
    kernel = IPKernelApp.instance()
    kernel.initialize([*request["arguments"], *_KERNEL_OPTIONS])
    ipywidgets.register_comm_target()  # its import does this only inside a kernel
    kernel.start()


def _supervise(server_pipe: int) -> None:
    """End the kernel when the server ends. Until then, let long jobs give way to other visitors' clicks."""
    seen: set[int | None] = set()
    while not select.select([server_pipe], [], [], _QUICK_JOB_SECONDS)[0]:
        jobs = {thread.native_id for thread in threading.enumerate() if thread.name.startswith(_JOB_THREADS)}
        for job in filter(None, jobs & seen):
            with suppress(OSError):  # On Linux this sets one thread's priority, and that of what it starts.
                os.setpriority(os.PRIO_PROCESS, job, _LONG_JOB_NICENESS)
        seen = jobs
    os.killpg(0, signal.SIGKILL)


if __name__ == "__main__":
    main()
