import re

import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.harness import open_tab


@pytest.fixture(scope="module")
def page(app_page):
    page = app_page
    open_tab(page, "Experiments")
    expect(status(page)).to_contain_text("Done: 60 runs")
    return page


def tab(page):
    return page.locator(".casc-experiments")


def status(page):
    return page.locator(".casc-sweep-status")


def choose(page, label):
    tab(page).locator("select", has=page.get_by_role("option", name=label, exact=True)).select_option(
        label=label
    )


def run(page, values):
    tab(page).locator("textarea").fill(values)
    tab(page).get_by_role("button", name="Run").click()


def download(page, name):
    with page.expect_download() as started:
        tab(page).get_by_role("button", name=name).click()
    return started.value.path()


def points(page, colour):
    return page.locator(".casc-sweep-chart").first.locator(f'path.dot[style*="casc-{colour}"]')


def test_choosing_a_parameter_and_solvers_draws_their_curves(page):
    choose(page, "Generated, small")
    choose(page, "Number of workers")
    expect(tab(page).locator("textarea")).to_have_value("30, 60, 120, 180, 240")
    tab(page).get_by_label("MFLOW").uncheck()
    run(page, "40, 90")
    expect(status(page)).to_contain_text("Done: 18 runs")
    expect(points(page, "blue")).to_have_count(2)
    expect(points(page, "purple")).to_have_count(0)
    rows = pd.read_csv(download(page, "Rows"))
    mean = rows.query("solver == 'gt' and workers == 90")["score"].mean()
    expect(page.locator(".casc-sweep-table tr", has_text="GT")).to_contain_text(f"{mean:.1f} ±")
    assert Image.open(download(page, "Figure")).format == "PNG"
    tab(page).get_by_role("button", name="Gain over TPG").click()
    expect(page.locator(".casc-sweep-table tr", has_text="TPG").last).to_contain_text("0.0 ± 0.0")
    tab(page).get_by_role("button", name="Score", exact=True).click()


def test_a_click_on_a_point_opens_its_scenario_in_explore(page):
    rows = pd.read_csv(download(page, "Rows"))
    points(page, "muted").last.click()
    score = rows.query("solver == 'rand' and workers == 90 and seed == 0")["score"].item()
    expect(page.locator(".casc-reasons")).to_contain_text(f"{score:.2f}")
    expect(page.locator(".casc-reasons")).to_be_visible()
    open_tab(page, "Experiments")


def test_bad_values_are_explained_and_the_curves_stay(page):
    run(page, "40, <b>many</b>")
    expect(page.locator(".casc-error")).to_contain_text("workers must be a finite number, not '<b>many</b>'")
    expect(points(page, "blue")).to_have_count(2)


def test_curves_fill_in_and_cancel_keeps_them(page):
    run(page, "50, " + ", ".join(str(10_000 + extra) for extra in range(11)))
    expect(status(page)).to_contain_text(re.compile(r"[1-9]\d* of 108 runs…"))
    tab(page).get_by_role("button", name="Cancel").click()
    expect(status(page)).to_contain_text("Stopped after")
    assert points(page, "blue").count() >= 1
    assert f"after {len(pd.read_csv(download(page, 'Rows')))} of 108" in status(page).inner_text()
