import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.explore_page import Explore
from tests.browser.harness import open_tab


@pytest.fixture(scope="module")
def page(app_page):
    page = app_page
    open_tab(page, "Day")
    expect(page.locator(".casc-day")).to_contain_text("The whole day")
    return page


def press(page, title):
    page.locator(".casc-day").get_by_title(title, exact=True).click()


def clock(page):
    return page.locator(".casc-day-clock")


def batch(page):
    return int(re.search(r"Batch (\d+)", clock(page).inner_text())[1])


def picture(page):
    return page.locator(".casc-day .casc-picture canvas").evaluate("(canvas) => canvas.toDataURL()")


def choose(page, label):
    page.locator(".casc-day select", has=page.get_by_role("option", name=label, exact=True)).select_option(
        label=label
    )


def test_the_opening_scenario_has_no_arrivals_so_a_generated_day_is_played(page):
    expect(page.locator(".casc-day")).to_contain_text("has no arrival times")
    first = batch(page)
    drawn = picture(page)
    press(page, "Play")
    expect(clock(page)).not_to_contain_text(f"Batch {first} of")
    Explore(page).until(lambda: picture(page) != drawn)
    press(page, "Start of the day")  # which also pauses
    expect(clock(page)).to_contain_text("Time 0.00")
    for title, number in (("Next batch", 1), ("Next batch", 2), ("Previous batch", 1)):
        press(page, title)
        expect(clock(page)).to_contain_text(f"Batch {number} of")


def test_the_slider_and_the_charts_scrub(page):
    last = int(re.search(r" of (\d+)", clock(page).inner_text())[1])
    track = page.locator(".casc-day-map .noUi-target").bounding_box()
    page.locator(".casc-day-map .noUi-handle").hover()
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"] + 5, track["y"], steps=4)
    page.mouse.up()
    expect(clock(page)).to_contain_text(f"Batch {last} of {last}")
    expect(clock(page)).to_contain_text("0 travelling, 0 at their task, 48 free")
    chart = page.locator(".casc-day-charts .plotarea_background").first.bounding_box()
    page.mouse.click(chart["x"] + chart["width"] * 20 / last, chart["y"] + 20)
    expect(clock(page)).to_contain_text("Batch 20 of")


def test_the_batch_on_show_is_in_the_download_and_opens_in_explore(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="Tables and log").click()
    batches = pd.read_excel(download.value.path(), sheet_name="batches", engine="openpyxl")
    number = batch(page)
    score = batches["score"][number]
    expect(page.locator(".casc-day-charts .casc-field-label").first).to_contain_text(f"{score:.2f}")
    page.get_by_role("button", name="Open this batch in Explore").click()
    expect(page.locator(".casc-picker option:checked")).to_contain_text(
        f"batch at {batches['time'][number]:g}"
    )
    expect(page.locator(".casc-reasons")).to_contain_text(f"{score:.2f}")
    open_tab(page, "Day")
    expect(clock(page)).to_contain_text(f"Batch {number} of")


def test_the_solver_learning_and_the_city_each_change_the_day(page):
    totals = page.locator(".casc-day .casc-table")
    before = totals.text_content()
    choose(page, "RAND")
    expect(totals).not_to_have_text(before)
    page.get_by_label("Learn q from ratings").check()
    expect(totals).to_contain_text("Score, by the true q")
    expect(page.locator(".casc-day-charts")).to_contain_text("q known")
    page.get_by_label("Learn q from ratings").uncheck()
    choose(page, "The generated city")
    expect(page.locator(".casc-day .casc-scale-bar")).to_contain_text("km")
