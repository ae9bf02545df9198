"""`casc app --base-url`, behind nginx as docs/hosting.md sets it up. Everything stays on loopback."""

import re
import socket
import subprocess
import sys
import time
import zipfile
from pathlib import Path
from urllib.parse import urljoin, urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser import harness

pytestmark = pytest.mark.skipif(not harness.nginx_path(), reason="nginx is not installed.")

LESSON = "01-why-teams-matter.ipynb"
HOSTING = Path(__file__).parents[2] / "docs" / "hosting.md"
CONFIG = """
daemon off; master_process off; pid nginx.pid; events {{}}
http {{
  access_log off;
  client_body_temp_path body; proxy_temp_path proxy; fastcgi_temp_path a; uwsgi_temp_path b; scgi_temp_path c;
  server {{ listen 127.0.0.1:{0}; {2} location / {{ return 404; }} }}
  server {{ listen 127.0.0.1:{1}; {3} location / {{ return 404; }} }}
}}
"""


@pytest.fixture(scope="module")
def server():
    flags = ("--no-browser", "--base-url", "casc", "--max-pages", 1)
    hurry = "import casc_widgets.cli.hosting.places as p, casc_widgets.cli as c; p.KEPT_SECONDS = 0; c.main()"
    with harness.Server(sys.executable, "-c", hurry, "app", "festival", *flags) as server:
        yield server


@pytest.fixture(scope="module")
def proxies(server, tmp_path_factory):
    """The address of one that passes /casc/ on, and of one that takes it off, as a JupyterHub's does."""
    folder = tmp_path_factory.mktemp("nginx")
    app = urlsplit(server.url).netloc
    location = re.search(r"```nginx\n(.*?)```", HOSTING.read_text("utf-8"), re.DOTALL)[1]
    with socket.create_server(("127.0.0.1", 0)) as one, socket.create_server(("127.0.0.1", 0)) as other:
        ports = [one.getsockname()[1], other.getsockname()[1]]
    locations = [location.replace("127.0.0.1:8866", target) for target in (app, f"{app}/")]
    (folder / "nginx.conf").write_text(CONFIG.format(*ports, *locations))
    with subprocess.Popen([harness.nginx_path(), "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as nginx:
        try:
            while not (folder / "nginx.pid").exists():
                assert nginx.poll() is None
                time.sleep(0.02)
            yield [f"http://127.0.0.1:{port}/casc/" for port in ports]
        finally:
            nginx.terminate()


def test_the_app_works_under_a_path_and_a_second_visitor_waits_for_room(server, proxies, visit):
    assert urlsplit(server.url).path == "/casc/"
    query = urlsplit(server.url).query
    # An earlier server at the same address, with no base URL, has left its cookie.
    page = visit(f"{proxies[0]}login")
    earlier = re.sub(r"\W", "-", f"username-{urlsplit(proxies[0]).netloc}")
    page.context.add_cookies([{"name": earlier, "value": "old", "url": urljoin(proxies[0], "/")}])
    page.goto(f"{proxies[0]}?{query}", wait_until="commit")
    harness.wait_for_voila(page, "svg.svg-figure")

    waiting = visit(f"{proxies[1]}{LESSON}")
    for token, answer in (
        ("wrong", "That is not the token"),
        (query.removeprefix("token="), "The server is full"),
    ):
        waiting.get_by_label("Token").fill(token)
        waiting.keyboard.press("Enter")
        expect(waiting.locator("main")).to_contain_text(answer)

    page.get_by_title("Forward one move").click()
    expect(page.locator(".casc-stepper .casc-count")).to_have_text("1 / 9")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    assert zipfile.is_zipfile(download.value.path())
    expect(page).to_have_url(re.compile(r"/casc/\?.*step=1"))
    lessons = page.get_by_role("link", name="Lessons").evaluate("link => link.href")
    assert lessons == f"{proxies[0]}00-start-here.ipynb"

    page.goto("about:blank")
    harness.wait_for_voila(waiting, ".jupyter-widgets")
    assert waiting.url == f"{proxies[1]}{LESSON}"
    expect(waiting.locator("mjx-container").first).to_be_visible()
    waiting.goto("about:blank")
    waiting.problems[:] = [problem for problem in waiting.problems if not re.search("401|503", problem)]
