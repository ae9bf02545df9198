"""Take the README's picture of the real app: a move on show, and the reason for it."""

import io
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect

import casc_widgets as casc
from tests.browser import harness

PICTURE = Path(__file__).parents[1] / "docs/images/dashboard.png"


def telling_step() -> int:
    """Of the moves from one team to another that crowd someone out, the one whose worker has most options."""
    result = casc.State().result
    moves = result.trace.to_frame().dropna(subset=["from", "to", "crowded_out"]).set_index("step")
    return int(moves["worker"].map(result.scenario.valid_pairs["worker"].value_counts()).idxmax())


def main() -> None:
    last = telling_step()
    expect.set_options(timeout=harness.PATIENCE_MS)
    with harness.app_server() as server, harness.chromium() as browser:
        page = harness.visit(browser, server.url, scale=1.5)
        harness.wait_for_voila(page, "svg.svg-figure")
        count = page.locator(".casc-stepper .casc-count")
        for step in range(1, last + 1):
            page.get_by_title("Forward one move").click()
            expect(count).to_contain_text(f"{step} / ")
        page.get_by_role("button", name="Why?").click()
        page.locator(".casc-bars").first.wait_for()
        page.get_by_title("Forward one move").click()
        expect(count).to_contain_text(f"{last} / ")
        page.mouse.move(0, 0)
        page.wait_for_timeout(1500)  # for the last strokes
        picture = Image.open(io.BytesIO(page.screenshot()))
        assert not harness.unexpected(page.problems), page.problems
    PICTURE.parent.mkdir(exist_ok=True)
    picture.save(PICTURE, optimize=True)
    print(PICTURE)


if __name__ == "__main__":
    main()
