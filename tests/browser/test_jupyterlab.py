"""The widgets in JupyterLab. One notebook serves every test, and the last tests end its kernel and server."""

import io

import numpy as np
import psutil
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser import harness
from tests.browser.explore_page import Explore
from tests.browser.screen_checks import opacity, serious_faults
from tests.scenario_files import write_folder

STEPPER = "import os, casc_widgets as casc\nprint('process', os.getpid())\ncasc.StepperView('wedding')"
VIEWS = """
import ipywidgets as w, pandas as pd
from casc_widgets import lessons
from casc_widgets.widgets.parts.downloads import DownloadButton

first, second = casc.Dashboard("festival").add_class("first"), casc.Dashboard("wedding").add_class("second")
linked = w.VBox([casc.MapView(first.state, height=300), casc.StepperView(first.state)]).add_class("linked")
names = iter(["first.csv", "second.csv"])
twice = DownloadButton("Get", lambda: (next(names), b""))
good = DownloadButton("Good", lambda: ("é.bin", bytes(range(256))))
buttons = w.HBox([good, DownloadButton("Bad", lambda: 1 / 0), twice, twice]).add_class("buttons")
chart = lessons.chart(pd.Series([1, 3, 2]), x="Round", y="Moves")
display(first, linked, second, buttons, chart, casc.DataView("wedding").add_class("data"))
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    harness.write_notebook(folder / "mine.ipynb", STEPPER, VIEWS)
    with harness.lab_server(folder) as server:
        yield server


@pytest.fixture(scope="module")
def page(server, visit):
    page = visit(server.at("/lab/tree/mine.ipynb"), (1440, 1000))
    harness.run_all_cells(page)
    page.locator(".data .casc-drop").wait_for()
    return page


def download(page, button):
    with page.expect_download() as coming:
        button.click()
    return coming.value


def test_dashboards_are_apart_and_views_are_linked(page):
    first, second, linked = (Explore(page, page.locator(name)) for name in (".first", ".second", ".linked"))
    linked.press("Forward one move")
    expect(first.count).to_contain_text("1 /")
    expect(second.count).to_contain_text("0 /")
    linked.part("canvas").scroll_into_view_if_needed()
    linked.fitted()
    page.mouse.click(*linked.centres("map-workers")[0])
    expect(first.inspector).to_contain_text("Utility of each option")
    expect(second.inspector).to_contain_text("How to read this")
    first.press("Areas")
    first.fitted()
    first.until(
        lambda: (
            first.shapes("map-areas")
            and np.allclose(*np.ptp(first.shapes("map-areas")[0], axis=0), rtol=0.01)
        )
    )


def test_downloads_work_and_an_error_shows(page):
    buttons = page.locator(".buttons")
    for _ in range(2):
        file = download(page, buttons.get_by_role("button", name="Good"))
        assert (file.suggested_filename, file.path().read_bytes()) == ("é.bin", bytes(range(256)))
    buttons.get_by_role("button", name="Bad").click()
    expect(buttons.locator("[role=alert]")).to_contain_text("division by zero")


def test_a_button_that_is_shown_twice_downloads_once_even_an_empty_file(page):
    buttons = page.locator(".buttons")
    files = []
    page.on("download", lambda file: files.append(file))
    for at in (0, 1):
        download(page, buttons.get_by_role("button", name="Get").nth(at))
        expect(buttons.locator(".fa-spinner")).to_have_count(0)
    assert [file.suggested_filename for file in files] == ["first.csv", "second.csv"]
    assert files[0].path().read_bytes() == b""


def test_an_upload(page, tmp_path):
    with page.expect_file_chooser() as chooser:
        page.locator(".casc-drop").click()
    chooser.value.set_files(list(write_folder(tmp_path).iterdir()))
    expect(page.locator(".data .casc-outcome").last).to_contain_text("3 workers and 1 task")


def test_views_and_lesson_charts_follow_the_dark_theme(page):
    def light_share(selector):
        picture = Image.open(io.BytesIO(page.locator(selector).screenshot()))
        return (np.array(picture.convert("L")) > 200).mean()

    assert light_share(".casc-lesson img") > 0.8
    page.get_by_role("menuitem", name="Settings", exact=True).click()
    for item in ("Theme", "JupyterLab Dark"):
        page.locator(".lm-Menu-itemLabel").get_by_text(item, exact=True).click()
    expect(page.locator("body")).to_have_attribute("data-jp-theme-name", "JupyterLab Dark")
    expect(page.locator("#jupyterlab-splash")).to_have_count(0)
    assert light_share(".casc-lesson img") < 0.1
    assert light_share(".first") < 0.1
    assert serious_faults(page, ".first") == []


def alert_of(view):
    return view.locator(".casc-kernel-alert").first


def says_that_the_kernel_has_gone(page, view, words):
    expect(alert_of(view)).to_contain_text(words)
    expect(alert_of(view)).to_be_visible()
    assert opacity(view.locator(".casc-transport")) == pytest.approx(0.45)
    harness.forget_failed_requests(page)


def run_the_first_cell(page):
    cell = page.locator(".jp-CodeCell").first
    cell.locator(".cm-content").click()
    page.keyboard.press("Control+Enter")
    expect(alert_of(cell)).to_have_text("", timeout=harness.PATIENCE_MS)
    expect(alert_of(cell)).to_be_hidden()
    return cell


def test_views_say_when_the_kernel_is_killed_or_shut_down_or_the_server_stops(page, server):
    dashboard = page.locator(".first")
    expect(alert_of(dashboard)).to_be_hidden()
    psutil.Process(int(page.locator(".jp-RenderedText").first.inner_text().split()[-1])).kill()
    says_that_the_kernel_has_gone(page, dashboard, "The kernel has stopped")
    page.get_by_role("dialog").get_by_role("button", name="Ok").click()  # JupyterLab has started another
    page.locator("#jp-main-statusbar").get_by_text("Python 3 | Idle").wait_for()

    cell = run_the_first_cell(page)
    page.get_by_role("menuitem", name="Kernel", exact=True).click()
    page.locator(".lm-Menu [data-command='kernelmenu:shutdown']").click()
    says_that_the_kernel_has_gone(page, cell, "The kernel has stopped")

    run_the_first_cell(page)  # which starts a kernel
    server.stop()
    says_that_the_kernel_has_gone(page, cell, "kernel")
    page.goto("about:blank")
    harness.forget_failed_requests(page)
