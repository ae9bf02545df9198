"""The Plan tab, as a coordinator works it."""

from playwright.sync_api import expect

from tests.browser.screen_checks import serious_faults


def test_a_drop_out_is_replanned_with_the_keys_and_handed_out(app_page):
    page = app_page
    page.locator(".casc-picker select").select_option(label="A volunteer day (generated)")
    plan = page.locator(".casc-plan")
    card = plan.locator(".casc-team").filter(has=page.get_by_role("heading", name="Food bank"))
    expect(card).to_contain_text("Dan Weiss pinned")
    expect(plan.locator(".casc-board button[tabindex='0']")).to_have_count(1)

    card.get_by_role("button", name="Food bank").press("ArrowDown")
    name = card.locator("li button").first.inner_text()
    page.keyboard.press("Enter")
    expect(plan.locator(".casc-plan-panel h2")).to_have_text(name)
    plan.get_by_role("button", name="Drops out").press("Enter")
    expect(plan.get_by_role("button", name="Replan")).to_be_focused()
    page.keyboard.press("Enter")
    expect(plan.locator(".casc-changes")).to_contain_text(f"{name} drops out.")

    card.locator("li button").last.click()
    page.set_viewport_size({"width": 390, "height": 844})
    expect(plan.locator(".casc-plan-panel")).to_be_in_viewport(ratio=0.99)
    assert serious_faults(page) == []
    with page.expect_download() as started:
        plan.get_by_role("button", name="Page to print").click()
    handout = started.value.path().read_text("utf-8")
    assert "Dan Weiss" in handout
    assert name not in handout
