"""What visitors can tell of each other, and what a page says about its server."""

import pytest
from playwright.sync_api import expect

from tests.browser import harness

WORK_THAT_ENDS_AS_THE_PAGE_IS_BUILT = """
import ipywidgets as w
from ipykernel.comm.comm import BaseComm

def send_after_the_work(comm, data=None, **more):
    if data.get("method") == "update_states":  # the state of all widgets, which is now out of date
        label.value = "Ready"
        box.children = [label, w.HTML("A result")]
    send(comm, data, **more)

label = w.HTML("Working")
box = w.VBox([label])
send, BaseComm.send = BaseComm.send, send_after_the_work
box
"""


@pytest.fixture(scope="module")
def dashboard(open_app):
    return open_app("festival")


def test_each_visitor_has_a_state_of_their_own_until_they_leave(dashboard, open_app, app_server):
    other = open_app("festival")
    first, kernel = (app_server("festival").kernel_of(page.content()) for page in (dashboard, other))
    assert first != kernel
    counts = [page.locator(".casc-stepper .casc-count") for page in (dashboard, other)]
    dashboard.get_by_title("To the end").click()
    expect(counts[0]).to_have_text("9 / 9")
    other.get_by_title("Forward one move").click()
    expect(counts[1]).to_have_text("1 / 9")
    dashboard.get_by_title("Back one move", exact=True).click()
    expect(counts[0]).to_have_text("8 / 9")
    expect(counts[1]).to_have_text("1 / 9")
    other.close(run_before_unload=True)
    kernel.wait(30)


def test_a_page_says_when_it_is_loading_misses_no_update_and_says_when_its_server_has_gone(tmp_path, visit):
    gate = tmp_path / "gate"
    wait = f"import os, time\nwhile not os.path.exists({str(gate)!r}): time.sleep(0.05)"
    harness.write_notebook(tmp_path / "slow.ipynb", wait, WORK_THAT_ENDS_AS_THE_PAGE_IS_BUILT)
    with harness.folder_server(tmp_path) as server:
        page = visit(server.at("/slow.ipynb"))
        expect(page.get_by_text("Starting the dashboard")).to_be_visible()
        gate.touch()
        harness.wait_for_voila(page, ".widget-html")
        expect(page.locator(".widget-html")).to_have_text(["Ready", "A result"])
        expect(page.get_by_text("The connection was lost")).to_be_hidden()
    expect(page.get_by_text("The connection was lost")).to_be_visible()
    expect(page.get_by_role("link", name="Reload")).to_be_visible()
    page.goto("about:blank")
    page.problems[:] = [problem for problem in page.problems if "ERR_CONNECTION_REFUSED" not in problem]


def test_a_console_error_and_a_request_to_another_server_are_noticed(browser, app_server, code_server):
    page = harness.visit(browser, app_server("festival").at("/voila/static/voila.js"))
    other = code_server.at("/voila/static/voila.js")
    page.evaluate("url => { console.error('oops'); return fetch(url).catch(() => {}) }", other)
    assert any("console error: oops" in problem for problem in harness.unexpected(page.problems))
    assert f"outside request: {other}" in page.problems
    harness.leave(page)
