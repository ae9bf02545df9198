"""The widgets in cells: long work, failures, views alone, and JupyterLab."""

import re

import numpy as np
from playwright.sync_api import expect

from tests.browser.explore_page import Explore

SLOW_AND_BROKEN = """
import threading
import casc_widgets as casc
from casc_widgets.solvers.registry import SOLVERS, Solver

def slow(scenario, run):
    while not run.watch.cancel.wait(0.05):
        run.watch.report(0.5)
    return SOLVERS["tpg"].run(scenario, run)

SOLVERS["slow"] = Solver("Slow", "Runs until it is cancelled", slow)
casc.register_solver("broken", lambda scenario: {"<b>nobody</b>": "t1"})
casc.Dashboard()
"""


def test_long_work_can_be_cancelled_and_a_failure_keeps_the_picture(open_code):
    page = open_code(SLOW_AND_BROKEN, size=(1280, 720), wait_for="svg.svg-figure")
    app = Explore(page)
    solver = app.part("controls").get_by_role("combobox").last
    solver.select_option("Slow")
    expect(page.locator(".casc-progress:visible .progress-bar")).to_have_attribute(
        "style", re.compile("width: 50%")
    )
    app.press("Forward one move")
    expect(app.count).to_contain_text("1 /")
    score = app.score.inner_text()
    page.get_by_role("button", name="Cancel").click()
    expect(solver).to_have_value("GT")
    solver.select_option("broken")
    expect(page.locator(".casc-error:visible")).to_contain_text("<b>nobody</b>")
    expect(solver).to_have_value("GT")
    expect(app.score).to_have_text(score)
    assert app.shapes("map-edges")


def test_in_jupyterlab_dashboards_are_apart_and_views_are_linked(open_lab):
    page = open_lab(
        "import ipywidgets as w, casc_widgets as casc\none = casc.Dashboard('festival')\none",
        "s = one.state\nw.VBox([casc.MapView(s, height=300), casc.StepperView(s)]).add_class('linked')",
        "casc.Dashboard('wedding')",
        size=(1440, 2400),
    )
    expect(page.locator(".casc-explore")).to_have_count(2)
    first, second = (Explore(page, page.locator(".casc-explore").nth(at)) for at in (0, 1))
    linked = Explore(page, page.locator(".linked"))
    linked.press("Forward one move")
    expect(first.count).to_contain_text("1 /")
    expect(second.count).to_contain_text("0 /")
    linked.fitted()
    page.mouse.click(*linked.centres("map-workers")[0])
    expect(first.inspector).to_contain_text("Utility of each option")
    expect(second.inspector).to_contain_text("How to read this")
    first.fitted()
    first.press("Areas")
    first.until(
        lambda: (
            first.shapes("map-areas")
            and np.allclose(*np.ptp(first.shapes("map-areas")[0], axis=0), rtol=0.01)
        )
    )
