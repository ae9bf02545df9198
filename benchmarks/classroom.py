"""A class opens the dashboard at the same moment, and then steps through the run. Prints a Markdown table.

Run it from the repository's root, on Linux: `python -m benchmarks.classroom [--pages N] [--plain]`.

Students' browsers run on their own computers. So one page is recorded in Chromium, and light clients repeat
it: each fetches the same files and sends the same messages. The times leave out the browser's own work.
"""

import argparse
import asyncio
import json
import os
import re
import time
import uuid
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, repeat
from statistics import median
from urllib.parse import urlsplit

import psutil
from jupyter_server.services.kernels.connection.base import deserialize_msg_from_ws_v1
from playwright.sync_api import WebSocket, expect
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

from tests.browser import harness

from .browser import FIRST_PICTURE

QUERY = "scenario=generated"
LONG_JOB = "workers=5000&tasks=1000&solver=exact"  # it keeps two cores busy for 15 s
STEPS = 20  # the second half of them is taken beside a long job
SECONDS_BETWEEN_STEPS = 1.0
PATIENCE_SECONDS = 600
PROTOCOL = "v1.kernel.websocket.jupyter.org"


@dataclass
class Recording:
    files: list[str] = field(default_factory=list)
    widgets: list[str] = field(default_factory=list)  # ids, in the order in which they were made
    opening: list[bytes] = field(default_factory=list)  # the messages up to the first picture
    settling: list[bytes] = field(default_factory=list)
    steps: list[list[bytes]] = field(default_factory=list)


def parts_of(frame: bytes) -> tuple[dict, dict, bytes]:
    """A message's header, its parent's header and its content."""
    header, parent, _, content, *_ = deserialize_msg_from_ws_v1(frame)[1]
    return json.loads(header), json.loads(parent), content


def widgets_in(frame: bytes) -> list[str]:
    content = parts_of(frame)[2]
    return list(json.loads(content)["data"]["states"]) if b'"update_states"' in content else []


def record(server: harness.Server) -> Recording:
    recording = Recording()
    sent: list[bytes] = []

    def taken() -> list[bytes]:
        frames = sent.copy()
        sent.clear()
        return frames

    def listen(socket: WebSocket) -> None:
        socket.on("framesent", lambda frame: sent.append(frame))
        socket.on("framereceived", lambda frame: recording.widgets.extend(widgets_in(frame)))

    with harness.chromium() as browser:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.set_default_timeout(harness.PATIENCE_MS)
        page.on("request", lambda request: "/voila/" in request.url and recording.files.append(request.url))
        page.on("websocket", listen)
        page.goto(server.at("/", QUERY), wait_until="commit")
        page.wait_for_function(FIRST_PICTURE)
        recording.opening = taken()
        page.wait_for_timeout(2000)
        recording.settling = taken()
        for step in range(1, STEPS + 1):
            page.get_by_title("Forward one move").click()
            expect(page.locator(".casc-stepper .casc-count")).to_contain_text(f"{step} /", timeout=60_000)
            recording.steps.append(taken())
        files = recording.files.copy()  # without the request that closes the page
        page.goto("about:blank")  # which ends the kernel
        page.wait_for_timeout(2000)
    recording.files = files
    return recording


class Student:
    def __init__(self, server: harness.Server, recording: Recording) -> None:
        self.server = server
        self.recording = recording
        self.ids: dict[bytes, bytes] = {}  # of the recorded widgets, and of this page's

    async def open(self) -> float:
        """Seconds until all that the first picture needs has arrived."""
        began = time.perf_counter()
        http = AsyncHTTPClient()
        page = await http.fetch(self.server.at("/", QUERY))
        cookies = {"Cookie": "; ".join(line.split(";")[0] for line in page.headers.get_list("Set-Cookie"))}
        for url in self.recording.files:
            await http.fetch(url, headers=cookies, streaming_callback=lambda _: None)
        kernel = re.search(r'"kernelId": "([\w-]+)"', page.body.decode())[1]
        url = (
            f"ws://{urlsplit(self.server.url).netloc}/api/kernels/{kernel}/channels?session_id={uuid.uuid4()}"
        )
        request = HTTPRequest(url, headers=cookies, request_timeout=PATIENCE_SECONDS)
        self.socket = await websocket_connect(request, subprotocols=[PROTOCOL])
        asked = next(at for at, frame in enumerate(self.recording.opening) if b"request_states" in frame)
        await self.send(self.recording.opening[: asked + 1])
        await self.send(self.recording.opening[asked + 1 :])
        taken = time.perf_counter() - began
        await self.send(self.recording.settling)
        return taken

    async def step(self, numbers: range, delay: float) -> list[float]:
        await asyncio.sleep(delay)
        times = []
        for number in numbers:
            began = time.perf_counter()
            answers = await self.send(self.recording.steps[number - 1])
            times.append(time.perf_counter() - began)
            assert f'"{number} / '.encode() in answers, f"The page did not show step {number}."
            await asyncio.sleep(max(SECONDS_BETWEEN_STEPS - times[-1], 0))
        return times

    async def send(self, frames: list[bytes]) -> bytes:
        """Gives all that the kernel said until it had handled the last of them."""
        waiting = set()
        for frame in frames:
            waiting.add(parts_of(frame)[0]["msg_id"])
            own = re.sub(rb"[0-9a-f]{32}", lambda found: self.ids.get(found[0], found[0]), frame)
            await self.socket.write_message(own, binary=True)
        answers = []
        while waiting:
            frame = await asyncio.wait_for(self.socket.read_message(), PATIENCE_SECONDS)
            header, parent, content = parts_of(frame)
            answers.append(content)
            if header["msg_type"] == "status" and b'"idle"' in content:
                waiting.discard(parent.get("msg_id"))
            elif widgets := widgets_in(frame):
                pairs = zip(self.recording.widgets, widgets, strict=True)
                self.ids = {recorded.encode(): own.encode() for recorded, own in pairs}
        return b"".join(answers)


def family(server: harness.Server) -> list[psutil.Process]:
    root = psutil.Process(server.process.pid)
    return [root, *root.children(recursive=True)]


def megabytes(server: harness.Server) -> float:
    """PSS, which divides each shared page of memory among the processes that share it."""
    total = 0
    for process in family(server):
        with suppress(psutil.Error):
            total += process.memory_full_info().pss
    return total / 1e6


def cpu_seconds(server: harness.Server) -> float:
    total = 0.0
    for process in family(server):
        with suppress(psutil.Error):
            total += sum(process.cpu_times()[:2])
    return total


async def run_class(server: harness.Server, recording: Recording, pages: int) -> list[str]:
    AsyncHTTPClient.configure(None, max_clients=pages, defaults={"request_timeout": PATIENCE_SECONDS})
    students = [Student(server, recording) for _ in range(pages)]
    memory = [megabytes(server)]
    cpu_before = cpu_seconds(server)

    async def watch_memory() -> None:
        while True:
            await asyncio.sleep(5)
            memory.append(await asyncio.to_thread(megabytes, server))

    async def step_together(numbers: range) -> str:
        delays = (at / pages * SECONDS_BETWEEN_STEPS for at in range(pages))
        times = await asyncio.gather(*map(Student.step, students, repeat(numbers), delays))
        steps = sorted(chain(*times))
        return f"{1000 * median(steps):,.0f} ({1000 * steps[int(0.95 * len(steps))]:,.0f})"

    watching = asyncio.create_task(watch_memory())
    pictures = await asyncio.gather(*(student.open() for student in students))
    steps = await step_together(range(1, STEPS // 2 + 1))
    watching.cancel()
    memory.append(megabytes(server))
    cpu = cpu_seconds(server) - cpu_before
    await AsyncHTTPClient().fetch(server.at("/", LONG_JOB))
    beside_a_job = await step_together(range(STEPS // 2 + 1, STEPS + 1))
    return [
        f"{memory[0]:,.0f}",
        f"{max(memory):,.0f}",
        f"{median(pictures):.1f}",
        f"{max(pictures):.1f}",
        f"{cpu:.0f}",
        steps,
        beside_a_job,
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pages", type=int, default=30)
    parser.add_argument("--plain", action="store_true", help="start each page's process afresh, with no fork")
    arguments = parser.parse_args()
    load = os.getloadavg()[0]
    command = (*harness.CASC, "app", "--no-browser", "--max-pages", arguments.pages + 1)
    with harness.Server(*command, env={"CASC_FORK": "0"} if arguments.plain else {}) as server:
        figures = asyncio.run(run_class(server, record(server), arguments.pages))
    titles = (
        "Pages | MB with no page | Peak MB | First picture, median s | Slowest s | CPU s | "
        "Step, median ms (95%) | Beside a long job"
    )
    print(f"| {titles} |\n|{'--:|' * 8}\n| {arguments.pages} | {' | '.join(figures)} |")
    print(f"\nThe load before the run was {load:.1f}.")


if __name__ == "__main__":
    main()
