"""What the kernels of one server share, and what they must not. Only loopback addresses are contacted."""

import asyncio
import json
import os
import re
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

import psutil
import pytest
from jupyter_client.session import Session
from tornado.httpclient import HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

from tests.browser import harness

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="Only Linux forks.")]

LIMIT = 3

REPORT = """
import json, multiprocessing, os, random, tempfile, threading
import ipywidgets, numpy
from casc_widgets.widgets.session.jobs import Runner

own = {
    "random": random.random(),
    "numpy": numpy.random.random(),
    "key": get_ipython().kernel.session.key.hex(),
    "authkey": multiprocessing.current_process().authkey.hex(),
    "folder": tempfile.gettempdir(),
    "query": os.environ["QUERY_STRING"],
}
Runner(print).submit("Long", lambda job: job.cancel.wait())
job = next(thread.native_id for thread in threading.enumerate() if thread.name == "casc-job")
with open(f"{os.getpid()}.json", "w") as file:
    json.dump({"own": own, "job": job, "widgets": len(ipywidgets.widgets.widget._instances)}, file)
"""


def in_own_loop(work):
    """A browser test that ran before in this process leaves Playwright's loop on the main thread."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, work).result()


class Visitor:
    """It has cookies of its own."""

    def __init__(self, server):
        self.server = server
        self._cookies = HTTPCookieProcessor()
        self._opener = build_opener(ProxyHandler({}), self._cookies)

    def open(self, query=""):
        try:
            with self._opener.open(self.server.at("/report.ipynb", query), timeout=90) as reply:
                self.page = reply.read().decode()
        except HTTPError as error:
            with error:
                self.page = error.read().decode()
            return error.code
        self.kernel = self.server.kernel_of(self.page)
        return 200

    @property
    def kernel_id(self):
        return re.search(r'"kernelId": "([\w-]+)"', self.page)[1]

    async def try_to_run(self, code, origin=None):
        """It returns when the kernel has answered a later message."""
        host = urlsplit(self.server.url).netloc
        cookies = "; ".join(f"{cookie.name}={cookie.value}" for cookie in self._cookies.cookiejar)
        headers = {"Cookie": cookies, "Origin": origin or f"http://{host}"}
        url = f"ws://{host}/api/kernels/{self.kernel_id}/channels?session_id=test"
        socket = await websocket_connect(HTTPRequest(url, headers=headers))
        for kind, content in (("execute_request", {"code": code, "silent": True}), ("comm_info_request", {})):
            message = Session().msg(kind, content) | {"channel": "shell"}
            await socket.write_message(json.dumps(message, default=str))
        while "comm_info_reply" not in await socket.read_message():
            pass
        socket.close()

    def close(self):
        self._opener.open(
            Request(self.server.at(f"/voila/api/shutdown/{self.kernel_id}"), b""), timeout=90
        ).close()

    @property
    def report(self):
        return json.loads(Path(self.kernel.cwd(), f"{self.kernel.pid}.json").read_text())


def soon(condition):
    deadline = time.monotonic() + 30
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_full_server_from_the_first_burst_to_its_death(tmp_path):
    harness.write_notebook(tmp_path / "report.ipynb", REPORT)
    setup = (
        f"v.default_max_pages = lambda forked: {LIMIT}; import os; os.environ['TMPDIR'] = {str(tmp_path)!r}"
    )
    with harness.folder_server(tmp_path, setup) as server, ThreadPoolExecutor(8) as threads:
        (parent,) = psutil.Process(server.process.pid).children()
        visitors = [Visitor(server) for _ in range(8)]
        codes = list(threads.map(Visitor.open, visitors, [f"n={n}" for n in range(8)]))
        assert sorted(codes) == [200] * LIMIT + [503] * 5 and len(parent.children()) == LIMIT
        inside = [visitor for visitor, code in zip(visitors, codes, strict=True) if code == 200]
        outsider = visitors[codes.index(503)]
        assert "The server is full" in outsider.page

        # Nothing of one page is another's, and no widget is left from warming up.
        reports = [visitor.report for visitor in inside]
        for name in reports[0]["own"]:
            assert len({report["own"][name] for report in reports}) == LIMIT, name
        assert [report["widgets"] for report in reports] == [0] * LIMIT

        # A long job gives way, and its page's clicks do not.
        first, second, third = inside
        assert soon(lambda: os.getpriority(os.PRIO_PROCESS, reports[0]["job"]) >= 10)
        assert first.kernel.nice() == parent.nice()

        # A page cannot run code, and another site cannot use a visitor's cookies.
        in_own_loop(first.try_to_run("open('ran', 'w')"))
        assert not (tmp_path / "ran").exists()
        with pytest.raises(HTTPClientError, match="403"):
            in_own_loop(first.try_to_run("", origin="http://127.0.0.1:1"))

        # A reload keeps its place, whichever of its two requests comes first.
        folder = Path(first.report["own"]["folder"])
        first.close()
        assert has_ended(first.kernel) and not folder.exists()
        assert (outsider.open(), first.open()) == (503, 200)
        closing = threads.submit(lambda: (time.sleep(0.2), second.close()))
        assert second.open() == 200
        closing.result()

        # Pages outlive the process that they were forked from, and another takes over.
        parent.kill()
        third.close()
        assert third.open() == 200 and third.kernel.name().startswith("casc-")
        assert not any(has_ended(visitor.kernel) for visitor in inside)

        everyone = [*psutil.Process(server.process.pid).children(), *(visitor.kernel for visitor in inside)]
        assert "Traceback" not in server.stop(signal.SIGKILL)
        assert soon(lambda: all(map(has_ended, everyone)))
