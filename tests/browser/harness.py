"""Real servers and a real Chromium, for the browser tests and the benchmark."""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urljoin, urlsplit

import nbformat
import psutil
from playwright.sync_api import expect, sync_playwright

CASC = (sys.executable, "-m", "casc_widgets")
PATIENCE_MS = 90_000
STORY_SEEN = {"name": "casc-story", "value": "seen"}
# anywidget gives up on a widget after 2 s, which a loaded machine can miss. The app's page.js does this too.
PATIENT_WIDGETS = """{
  const timeout = AbortSignal.timeout.bind(AbortSignal);
  AbortSignal.timeout = (milliseconds) => timeout(milliseconds === 2000 ? 120000 : milliseconds);
}"""


class Server:
    """A command that prints its address and serves until it is stopped."""

    def __init__(self, *command, env=None, ignoring=(), **popen):
        def set_signals():  # whatever the tests themselves were started with
            for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
                signal.signal(number, signal.SIG_IGN if number in ignoring else signal.SIG_DFL)

        self._log = tempfile.TemporaryFile("w+")  # noqa: SIM115 (closed by stop)
        self.process = subprocess.Popen(
            [str(part) for part in command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=self._log,
            text=True,
            env=os.environ | (env or {}),
            preexec_fn=set_signals if os.name == "posix" else None,
            **popen,
        )
        self.url = self.process.stdout.readline().strip()
        if not self.url.startswith("http"):
            raise RuntimeError(f"The server did not start: {self.url}\n{self.stop()}")

    def at(self, path, query=""):
        """The address of another page, with the token."""
        parts = urlsplit(self.url)
        return parts._replace(path=path, query="&".join(filter(None, [query, parts.query]))).geturl()

    def kernel_of(self, markup):
        """The process behind a Voila page."""
        return self.kernel(re.search(r'"kernelId": "([\w-]+)"', markup)[1])

    def kernel(self, name):
        for child in psutil.Process(self.process.pid).children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                if child.name() == f"casc-{name[:8]}" or name in " ".join(child.cmdline()):
                    return child
        raise LookupError(f"No process runs the kernel {name}.")

    def stop(self, how=signal.SIGTERM):
        """Gives what the server wrote to standard error."""
        if self._log.closed:
            return ""
        self.process.send_signal(how)
        try:
            self.process.wait(30)
        finally:
            self.process.kill()
            self.process.stdout.close()
        with self._log:
            self._log.seek(0)
            return self._log.read()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        print(self.stop(), file=sys.stderr, end="")


def app_server(scenario=None):
    return Server(*CASC, "app", *([scenario] if scenario else []), "--no-browser")


def lab_server(folder, ignoring=()):
    """With settings of its own, so that no one's saved layout is read or changed."""
    names = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR")
    env = {name: str(folder / ".jupyter" / name) for name in names}
    return Server(*CASC, "lab", folder, "--no-browser", env=env, ignoring=ignoring)


def folder_server(folder, setup="pass"):
    """The app's server on other notebooks. `setup` is code to run first, with its module as `v`."""
    imports = "import sys, pathlib, casc_widgets.cli.voila_server as v"
    code = f"{imports}; {setup}; v.serve(pathlib.Path(sys.argv[1]))"
    write_notebook(folder / "app.ipynb")
    return Server(sys.executable, "-c", code, folder)


def write_notebook(path, *cells):
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    code = [nbformat.v4.new_code_cell(cell) for cell in cells]
    nbformat.write(nbformat.v4.new_notebook(cells=code, metadata={"kernelspec": kernel}), path)


def chromium_path():
    """None stands for the one that Playwright installs."""
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


def nginx_path():
    places = [str(Path(sys.executable).parent), os.environ["PATH"], "/usr/sbin"]
    return shutil.which("nginx", path=os.pathsep.join(places))


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        # No request can leave this computer. To intercept each one instead would slow every page.
        flags += [
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
        ]
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=flags)
        try:
            yield browser
        finally:
            browser.close()


def visit(browser, url, *, size=(1440, 900), scale=1, touch=False, story_seen=True):
    """A page with cookies of its own.

    `page.problems` collects console errors, and requests to any server that is not in `page.servers`.
    """
    viewport = {"width": size[0], "height": size[1]}
    context = browser.new_context(viewport=viewport, device_scale_factor=scale, has_touch=touch)
    if story_seen:
        context.add_cookies([STORY_SEEN | {"url": urljoin(url, "/")}])
    context.set_default_timeout(PATIENCE_MS)
    if urlsplit(url).path.startswith("/lab"):
        context.add_init_script(PATIENT_WIDGETS)
    page = context.new_page()
    page.servers = servers = {urlsplit(url).netloc}
    page.problems = problems = []

    def on_request(request):
        parts = urlsplit(request.url)
        if parts.scheme in ("http", "https") and parts.netloc not in servers:
            problems.append(f"outside request: {request.url}")

    def on_console(message):
        if message.type == "error":
            problems.append(f"console error: {message.text} ({message.location['url']})")

    context.on("request", on_request)
    context.on("console", on_console)
    context.on("weberror", lambda error: problems.append(f"page error: {error.error}"))
    page.goto(url, wait_until="commit")
    return page


def unexpected(problems):
    """bqplot complains of a figure that is not on show, and draws it properly once it is."""
    return [problem for problem in problems if "A negative value is not valid" not in problem]


def forget_failed_requests(page):
    """The browser logs each request to a kernel or a server that has gone."""
    expected = ("404", "ERR_CONNECTION", "WebSocket", "Failed to fetch", "Cannot send")
    page.problems[:] = [text for text in page.problems if not any(part in text for part in expected)]


def wait_for_voila(page, selector):
    """Fails at once if a cell did."""
    failure = ".jp-RenderedText[data-mime-type='application/vnd.jupyter.stderr']"
    page.locator(f"{selector}, {failure}").locator("visible=true").first.wait_for()
    assert not page.locator(failure).count(), f"A cell failed: {page.locator(failure).first.inner_text()}"
    page.locator("#casc-loading").wait_for(state="hidden")


def open_tab(page, name):
    page.locator(".casc-tabs").get_by_role("button", name=name).click()


def run_all_cells(page):
    """In JupyterLab, as a user would."""
    page.locator(".jp-Notebook:visible .jp-Cell").first.wait_for()
    # The toolbar's own indicator says idle before there is a kernel, when running would do nothing.
    page.locator("#jp-main-statusbar").get_by_text("Python 3 | Idle").wait_for()
    expect(page.locator("#jupyterlab-splash")).to_have_count(0, timeout=PATIENCE_MS)
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu [data-command='runmenu:run-all']").click()


def leave(page):
    """Close a page as a user would, which in Voila ends its kernel."""
    if not page.is_closed():
        page.goto("about:blank")
    page.context.close()
