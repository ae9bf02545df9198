"""The app's page as a whole: the story, the address, small screens, touch, keys and screen readers."""

import re
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from casc_widgets.widgets.dashboard import TABS
from tests.browser import harness
from tests.browser.explore_page import Explore
from tests.browser.screen_checks import opacity, serious_faults

DESK = (1280, 720)
PHONE = (390, 844)
SIZES = (DESK, (1024, 768), (640, 360), PHONE)  # the third is the first at 200% zoom
READY = {
    "Explore": ".casc-explore .casc-picture canvas",
    "Plan": ".casc-plan .casc-team",
    "Compare": ".casc-compare-maps .casc-picture canvas",
    "Day": ".casc-day .casc-picture canvas",
    "Experiments": ".casc-sweep-table table",
    "Data": ".casc-previews table",
}


@pytest.fixture(scope="module")
def first_visit(open_app):
    return open_app(size=DESK, story_seen=False, touch=True, wait_for=".casc-story-text h2")


@pytest.fixture
def page(first_visit):
    resize(first_visit, DESK)
    return first_visit


@pytest.fixture
def app(page):
    if page.get_by_role("button", name="Skip the story").is_visible():
        page.get_by_role("button", name="Skip the story").click()
    harness.open_tab(page, "Explore")
    app = Explore(page)
    app.press("Reset to defaults")
    expect(app.count).to_contain_text(re.compile("^0 /"))
    app.fitted()
    return app


def resize(page, size):
    page.set_viewport_size({"width": size[0], "height": size[1]})


def address(page):
    return {name: value for name, [value] in parse_qs(urlsplit(page.url).query).items()}


def test_the_story_can_be_told_with_the_enter_key_and_is_remembered(page):
    page.get_by_role("button", name="Next").focus()
    for number in range(1, 7):
        expect(page.get_by_text(f"{number} of 6")).to_be_visible()
        expect(page.locator(".casc-story-buttons .mod-primary:visible").first).to_be_focused()
        if number == 4:
            expect(page.locator(".casc-story-text")).to_contain_text("The answer is “Office”")
            assert serious_faults(page) == []
        page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Play", exact=True)).to_be_focused()

    # It is the cookie with which every other test's page opens on Explore.
    assert any(harness.STORY_SEEN.items() <= cookie.items() for cookie in page.context.cookies())
    page.get_by_role("button", name="Show the one-minute story").click()
    expect(page.get_by_role("heading", name="Some people get on")).to_be_visible()


def test_keys_and_screen_readers_can_follow_a_run(app, page):
    page.get_by_role("button", name="Download", exact=True).focus()
    page.keyboard.press("Tab")
    play = page.get_by_role("button", name="Play", exact=True)
    expect(play).to_be_focused()
    page.get_by_role("button", name="To the end").press("Enter")
    expect(play).to_be_focused()
    expect(page.get_by_role("status").filter(has_text="Potential +")).to_be_visible()
    step = page.get_by_role("slider", name="The current step")
    expect(step).to_have_attribute("aria-valuetext", app.count.inner_text())

    workers = page.get_by_role("slider", name="Workers")
    for shown in ("65", "70"):
        workers.press("ArrowRight")
        expect(workers).to_have_attribute("aria-valuetext", shown)
    expect(workers).to_be_focused()
    expect(page.get_by_role("slider", name="Speed, highest")).to_have_attribute("aria-valuetext", "5–15%")


def test_a_killed_kernel_brings_a_banner_whose_reload_keeps_the_view(app, page, app_server):
    page.get_by_role("slider", name="Capacity").press("ArrowRight")
    page.get_by_role("combobox", name="Solver").select_option("GT+LUB")
    app.until(lambda: address(page).get("solver") == "gt-lub")
    app.press("Back one move")
    app.type("find", "w7")
    app.until(lambda: "worker" in address(page))
    seen = [part.inner_text() for part in (app.count, app.score, app.sentence, app.part("set-capacity"))]
    ended = page.get_by_text("its Python process has ended")
    expect(ended).to_be_hidden()
    app_server(None).kernel_of(page.content()).kill()
    expect(ended).to_be_in_viewport()
    expect(page.get_by_role("alert").locator("visible=true")).to_have_count(1)
    assert opacity(app.part("stepper")) == pytest.approx(0.45)
    with page.expect_navigation(wait_until="commit"):
        page.get_by_role("link", name="Reload").click()
    harness.wait_for_voila(page, ".casc-stepper")
    harness.forget_failed_requests(page)
    expect(ended).to_be_hidden()
    assert opacity(app.part("stepper")) == 1
    for part, text in zip((app.count, app.score, app.sentence, app.part("set-capacity")), seen, strict=True):
        expect(part).to_have_text(text, use_inner_text=True, timeout=harness.PATIENCE_MS)
    expect(page.get_by_role("combobox", name="Solver")).to_have_value("GT+LUB")
    expect(app.inspector).to_contain_text("Worker w7")
    assert serious_faults(page) == []


def test_a_note_says_what_the_address_cannot_keep(app):
    app.type("find", "w7")
    expect(app.inspector).to_contain_text("Worker w7")
    app.part("canvas").locator(".casc-gestures").press("Delete")
    expect(app.part("link-note")).to_contain_text("cannot keep edits")


def test_on_a_phone_the_map_fills_the_width_and_takes_fingers(app, page):
    resize(page, PHONE)
    app.until(lambda: 370 < app.part("canvas").bounding_box()["width"] < PHONE[0])
    app.fitted()
    expect(app.part("canvas")).to_be_in_viewport(ratio=1)
    expect(app.part("stepper")).to_be_in_viewport(ratio=1)
    assert app.part("canvas").bounding_box()["y"] < 100  # under two rows
    page.get_by_role("button", name="Forward one move").tap()
    expect(app.count).to_contain_text(re.compile("^1 /"))
    page.touchscreen.tap(*app.centres("map-tasks")[0])
    app.until(lambda: address(page).get("task") == "t1")

    expect(app.part("scale-bar")).not_to_contain_text("out of view")
    box = app.part("canvas").bounding_box()
    screen = page.context.new_cdp_session(page)
    for kind, apart in (("touchStart", 20), ("touchMove", 50), ("touchMove", 90)):
        fingers = [{"x": 195 + side * apart, "y": box["y"] + 180, "id": side + 1} for side in (-1, 1)]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(app.part("scale-bar")).to_contain_text("out of view")
    assert "without" not in address(page)  # no finger dragged a point


@pytest.mark.parametrize("tab", TABS)
def test_a_tab_fits_every_screen_and_has_no_serious_fault(app_page, tab):
    page = app_page
    harness.open_tab(page, tab)
    page.locator(READY[tab]).first.wait_for()
    for size in SIZES:
        resize(page, size)
        for box in (".casc-dashboard", ".casc-page:not(.casc-behind)"):
            overflow = f"(box => box.scrollWidth - box.clientWidth)(document.querySelector('{box}'))"
            page.wait_for_function(f"{overflow} <= 1", timeout=10_000)
        for slider in page.locator(".casc-scrubber:visible").all():
            assert slider.bounding_box()["width"] >= 180, size
        if size in (DESK, PHONE):
            assert serious_faults(page) == [], size
