"""Take the README's picture of the real app: a move on show, and the reason for it."""

import io
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect

from tests.browser import harness

PICTURE = Path(__file__).parents[1] / "docs/images/dashboard.png"
STEP = 15


def main() -> None:
    expect.set_options(timeout=harness.PATIENCE_MS)
    with harness.app_server() as server, harness.chromium() as browser:
        page = harness.visit(browser, server.url, scale=1.5)
        harness.wait_for_voila(page, "svg.svg-figure")
        count = page.locator(".casc-stepper .casc-count")
        for step in range(1, STEP + 1):
            page.get_by_title("Forward one move").click()
            expect(count).to_contain_text(f"{step} / ")
        page.get_by_role("button", name="Why?").click()
        page.locator(".casc-bars").first.wait_for()
        page.get_by_title("Forward one move").click()
        expect(count).to_contain_text(f"{STEP} / ")
        page.mouse.move(0, 0)
        page.wait_for_timeout(1500)  # for the last strokes
        picture = Image.open(io.BytesIO(page.screenshot()))
        assert not harness.unexpected(page.problems), page.problems
    PICTURE.parent.mkdir(exist_ok=True)
    picture.save(PICTURE, optimize=True)
    print(PICTURE)


if __name__ == "__main__":
    main()
