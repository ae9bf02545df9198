"""A lesson's page whose kernel has gone says so. One whose kernel is only busy does not.

The app's own page is in test_page.py, and JupyterLab is in test_jupyterlab.py.
"""

import pytest
from playwright.sync_api import expect

from tests.browser import harness
from tests.browser.screen_checks import opacity

BUSY = """
import os, time
import ipywidgets as w

def block(button):
    button.description = "Blocked"
    while not os.path.exists({gate!r}):
        time.sleep(0.05)
    button.description = "Free again"

button = w.Button(description="Block")
button.on_click(block)
button
"""
# The server ends idle kernels at once, but only while a file exists.
CULLING = (
    "import asyncio, os, jupyter_server.services.kernels.kernelmanager as kernels; "
    "manager = kernels.MappingKernelManager; cull = manager.cull_kernel_if_idle; "
    "manager.cull_kernel_if_idle = lambda *both: "
    "cull(*both) if os.path.exists({gate!r}) else asyncio.sleep(0); "
    "v.ABANDONED_SECONDS = v.CHECK_SECONDS = 1; "
    "v.serving.KERNEL_CONFIG['AsyncMappingKernelManager'] = dict(cull_connected=True)"
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("lost")


@pytest.fixture(scope="module")
def page(folder, visit):
    harness.write_notebook(folder / "01-busy.ipynb", BUSY.format(gate=str(folder / "free")))
    with harness.folder_server(folder, CULLING.format(gate=str(folder / "cull"))) as server:
        page = visit(server.at("/01-busy.ipynb"))
        harness.wait_for_voila(page, ".jupyter-button")
        page.clock.install()
        yield page
        page.goto("about:blank")


def test_a_busy_kernel_brings_no_banner(page, folder):
    page.get_by_role("button", name="Block").click()
    expect(page.get_by_role("button", name="Blocked")).to_be_visible()
    for _ in range(4):  # more checks than it takes to raise the alarm
        with page.expect_response("**/api/kernels/*"):
            page.clock.fast_forward(2000)
        expect(page.locator("#casc-lost")).to_be_hidden()
    assert opacity(page.locator(".jupyter-button")) == 1
    (folder / "free").touch()
    expect(page.get_by_role("button", name="Free again")).to_be_visible()


def test_a_culled_kernel_brings_the_banner(page, folder):
    (folder / "cull").touch()
    expect(page.get_by_text("its Python process has ended")).to_be_in_viewport()
    expect(page.get_by_role("alert").locator("visible=true")).to_have_count(1)
    expect(page.get_by_role("link", name="Reload")).to_be_visible()
    assert opacity(page.locator(".jupyter-button")) == pytest.approx(0.45)
    page.goto("about:blank")
    harness.forget_failed_requests(page)
