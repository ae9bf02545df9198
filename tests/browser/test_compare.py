"""The Compare tab and the downloads, with a real mouse."""

import csv
import re

import pytest
from PIL import Image
from playwright.sync_api import expect

import casc_widgets as casc
from tests.browser.explore_page import Explore
from tests.browser.harness import open_tab

ARGUMENTS = {"workers": 18, "tasks": 5, "radius": 0.6, "speed": 0.5, "quality": "uniform", "seed": 2}
SCENARIO = casc.generate(**ARGUMENTS)
SETUP = f"""
import threading, casc_widgets as casc
scenario = casc.generate(**{ARGUMENTS})
"""
# `slow` hangs the second time that it runs, for Cancel to have something to stop.
SOLVERS = """
calls = []
casc.register_solver("<b>broken</b>", lambda scenario: 1 / 0)
def slow(scenario):
    calls.append(1)
    threading.Event().wait(None if len(calls) == 2 else 0)
    return {}
casc.register_solver("slow", slow)
"""


@pytest.fixture(scope="module")
def page(open_code):
    return open_code(SETUP + SOLVERS + "casc.Dashboard(scenario)", wait_for="svg.svg-figure")


@pytest.fixture
def compare(page):
    open_tab(page, "Compare")
    expect(page.locator(".casc-anarchy")).to_contain_text("From 200 random starts")
    expect(page.locator(".casc-scores")).not_to_contain_text("waiting")
    return page


def score_row(page, label):
    return page.locator(".casc-scores tr").filter(has=page.get_by_role("cell", name=label, exact=True))


def choose(page, side, label):
    picker = page.locator(f".casc-compare-{side} select")
    picker.select_option(label=picker.locator("option", has_text=f"{label}:").first.inner_text())


def download(page, button):
    with page.expect_download() as coming:
        button.click()
    return coming.value


def test_every_method_is_listed_and_the_table_downloads(compare):
    expect(score_row(compare, "TPG")).to_contain_text(f"{casc.solve(SCENARIO, 'tpg').score:.2f}")
    expect(score_row(compare, "Exact")).to_contain_text("100.0%")
    expect(score_row(compare, "<b>broken</b>")).to_contain_text("Failed. ZeroDivisionError")
    expect(compare.locator(".casc-compare .casc-spelled-out")).to_contain_text("MFLOW: maximum flow")
    expect(compare.locator(".casc-bound-note")).to_contain_text("proven")
    with download(compare, compare.get_by_role("button", name="Table")).path().open() as file:
        scores = {row["solver"]: row["score"] for row in csv.DictReader(file)}
    assert float(scores["rand"]) == casc.solve(SCENARIO, "rand").score


def test_the_maps_mark_differences_and_move_together(compare):
    left, right = (Explore(compare, compare.locator(f".casc-compare-{side}")) for side in ("left", "right"))
    choose(compare, "right", "TPG")
    expect(compare.locator(".casc-differences")).to_contain_text("make the same assignment")
    left.until(lambda: not left.shapes("map-differing"))
    choose(compare, "left", "RAND")
    expect(compare.locator(".casc-differences")).to_contain_text("against RAND")
    left.until(lambda: left.shapes("map-differing"))

    x, y = left.centres("map-tasks")[0]
    compare.mouse.click(x, y)
    expect(compare.locator(".casc-compared-teams")).to_contain_text("The teams of t1")

    before = right.centres("map-workers")[0]
    compare.mouse.down()
    compare.mouse.move(x + 30, y + 20, steps=3)
    compare.mouse.up()
    right.until(lambda: right.centres("map-workers")[0] - before == pytest.approx((30, 20), abs=1))
    scale = compare.locator(".casc-compare-right .casc-scale-bar i")
    before = scale.get_attribute("style")
    compare.mouse.wheel(0, -300)
    expect(scale).not_to_have_attribute("style", before)


def test_cancel_keeps_what_is_done_and_run_again_finishes(compare):
    tools = compare.locator(".casc-compare-tools")
    tools.get_by_role("button", name="Run again").click()
    expect(tools).to_contain_text("Running slow")
    tools.get_by_role("button", name="Cancel").click()
    expect(score_row(compare, "Exact")).to_contain_text("not run")
    expect(score_row(compare, "GT")).to_contain_text("yes")
    tools.get_by_role("button", name="Run again").click()
    expect(score_row(compare, "Exact")).to_contain_text("100.0%")


def test_the_worst_equilibrium_opens_in_explore(compare):
    worst = re.search(r"between ([\d.]+)", compare.locator(".casc-anarchy").inner_text())[1]
    compare.get_by_role("button", name="Explore the worst").click()
    expect(compare.locator(".casc-scores")).to_be_hidden()
    open_tab(compare, "Compare")
    expect(score_row(compare, "Current run")).to_contain_text(worst)
    choose(compare, "left", "MFLOW")
    expect(compare.locator(".casc-differences")).to_contain_text("against MFLOW")
    compare.locator(".casc-compare-left").get_by_role("button", name="Explore").click()
    expect(compare.locator(".casc-scores")).to_be_hidden()
    open_tab(compare, "Compare")
    expect(score_row(compare, "Current run")).to_contain_text(f"{casc.solve(SCENARIO, 'mflow').score:.2f}")


def test_the_export_menu_gives_a_picture_and_a_scenario_that_loads(page, tmp_path):
    open_tab(page, "Explore")
    menu = page.locator(".casc-export")
    files = {}
    for label in ("Map, this step (PNG)", "Scenario (zip)", "Assignment (CSV)"):
        menu.locator("select").select_option(label=label)
        file = download(page, menu.get_by_role("button", name="Download"))
        file.save_as(tmp_path / file.suggested_filename)
        files[label[-4:-1].lower()] = tmp_path / file.suggested_filename
    with Image.open(files["png"]) as image:
        assert image.width == 1560
    with files["csv"].open() as file:
        assigned = [(row["worker"], row["task"]) for row in csv.DictReader(file)]
    again = casc.solve(casc.load(files["zip"])).assignment
    assert assigned and assigned == list(zip(again["worker"], again["task"], strict=True))
