"""A page whose kernel has gone says so. One whose kernel is only busy does not."""

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser import harness

ENDED = "its Python process has ended"

BUSY = """
import os, time
import ipywidgets as w
import casc_widgets as casc

def block(button):
    button.description = "Blocked"
    while not os.path.exists({gate!r}):
        time.sleep(0.05)
    button.description = "Free again"

button = w.Button(description="Block")
button.on_click(block)
w.VBox([button, casc.StepperView("festival")])
"""


def leave_without_its_errors(page):
    """The browser logs each request that fails."""
    page.goto("about:blank")
    expected = ("404", "ERR_CONNECTION", "WebSocket", "Failed to fetch", "Cannot send")
    page.problems[:] = [text for text in page.problems if not any(part in text for part in expected)]


def opacity(locator):
    """As the eye sees it, with that of every box around it."""
    return locator.evaluate(
        "(el) => { let seen = 1; for (; el; el = el.parentElement) seen *= getComputedStyle(el).opacity;"
        " return seen; }"
    )


@pytest.mark.parametrize(
    ("path", "part"), [("/", ".casc-stepper"), ("/01-why-teams-matter.ipynb", ".casc-predict")]
)
def test_a_killed_kernel_brings_a_banner_whose_link_reloads(open_app, app_server, path, part):
    page = open_app("festival", path=path, wait_for=part)
    expect(page.get_by_text(ENDED)).to_be_hidden()
    app_server("festival").kernel_of(page.content()).kill()
    expect(page.get_by_text(ENDED)).to_be_in_viewport()
    expect(page.get_by_role("alert").locator("visible=true")).to_have_count(1)
    assert opacity(page.locator(part).first) == pytest.approx(0.45)
    with page.expect_navigation(wait_until="commit"):
        page.get_by_role("link", name="Reload").click()
    harness.wait_for_voila(page, part)
    expect(page.get_by_text(ENDED)).to_be_hidden()
    assert opacity(page.locator(part).first) == 1
    leave_without_its_errors(page)


def test_a_culled_kernel_brings_the_banner(tmp_path, visit):
    hurry = (
        "v.ABANDONED_SECONDS = 15; v.CHECK_SECONDS = 1; "
        "v.serving.KERNEL_CONFIG['AsyncMappingKernelManager'] = {'cull_connected': True}"
    )
    harness.write_notebook(tmp_path / "idle.ipynb", "import ipywidgets; ipywidgets.HTML('Ready')")
    with harness.folder_server(tmp_path, hurry) as server:
        page = visit(server.at("/idle.ipynb"))
        expect(page.get_by_text(ENDED)).to_be_visible(timeout=harness.PATIENCE_MS)
        leave_without_its_errors(page)


def test_a_busy_kernel_brings_no_banner(open_code, tmp_path):
    gate = tmp_path / "gate"
    page = open_code(BUSY.format(gate=str(gate)), wait_for=".casc-stepper")
    page.get_by_role("button", name="Block").click()
    expect(page.get_by_role("button", name="Blocked")).to_be_visible()
    for _ in range(4):  # more checks than it takes to raise the alarm
        with page.expect_response("**/api/kernels/*"):
            expect(page.locator("#casc-lost")).to_be_hidden()
    assert opacity(page.locator(".casc-stepper .casc-count")) == 1
    gate.touch()
    expect(page.get_by_role("button", name="Free again")).to_be_visible()


@pytest.mark.parametrize("how", ["killed", "shut down", "server stopped"])
def test_in_jupyterlab_the_dashboard_says_that_its_kernel_has_gone(tmp_path, visit, how):
    cell = "import os, casc_widgets as casc\nprint('process', os.getpid())\ncasc.Dashboard('festival')"
    harness.write_notebook(tmp_path / "mine.ipynb", cell)
    with harness.lab_server(tmp_path) as server:
        page = visit(server.at("/lab/tree/mine.ipynb"))
        harness.run_all_cells(page)
        stepper = page.locator(".casc-stepper")
        alert = page.locator(".casc-kernel-alert")
        stepper.wait_for()
        expect(alert).to_be_hidden()
        if how == "killed":
            psutil.Process(int(page.locator(".jp-RenderedText").inner_text().split()[-1])).kill()
        elif how == "shut down":
            page.get_by_role("menuitem", name="Kernel", exact=True).click()
            page.locator(".lm-Menu [data-command='kernelmenu:shutdown']").click()
        else:
            server.stop()
        expect(alert).to_contain_text("The kernel has stopped" if how != "server stopped" else "kernel")
        expect(alert).to_be_visible()
        assert opacity(stepper) == pytest.approx(0.45)
        leave_without_its_errors(page)
