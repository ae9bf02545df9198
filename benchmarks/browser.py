"""How quickly the dashboard repaints, in Voila and headless Chromium. Prints a Markdown table.

Run it from the repository's root: `python -m benchmarks.browser [--repeats N] [--only PART]`.

A time runs from the release of the real mouse button to the first frame painted after the last change to the
page. The empty update is a button whose handler changes one label.
"""

import argparse
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Locator, Page, expect

from tests.browser import harness

SLIDER_CHANGES = 200
QUIET_MS = 500
PARTS = ("steps", "sliders", "first-picture", "widgets")

Row = tuple[str, float, int | None]  # the action, its time and its target

NOTEBOOK = """
import ipywidgets as w
import casc_widgets as casc

dashboard = casc.Dashboard()
state, label, probe = dashboard.state, w.Label("0"), w.Text(continuous_update=False)
empty = w.Button(description="Empty")
empty.on_click(lambda _: setattr(label, "value", label.value + "."))

def resize(workers, tasks):
    paper = {"speed": (0.01, 0.08), "radius": (0.1, 0.15), "quality": "groups", "capacity": 4, "seed": 38}
    state.adjust({"workers": workers, "tasks": tasks, **paper}, seed=38)

def answer(change):
    value = eval(change.new)
    state.wait()
    label.value = f"{change.new} gives {value}"

probe.observe(answer, "value")
label.add_class("answer"), probe.add_class("probe")
dashboard.layout.height = "calc(100vh - 34px)"
w.VBox([dashboard, w.HBox([empty, probe, label])])
"""

STOPWATCH = """(quiet) => {
  window.timing = new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error("The page did not settle")), 60000);
    let released, painted, timer, pending = false;
    addEventListener("pointerup", (event) => { released = event.timeStamp; }, {capture: true, once: true});
    const observer = new MutationObserver(() => {
      if (released === undefined || pending) return;
      pending = true;
      clearTimeout(timer);
      requestAnimationFrame(() => setTimeout(() => {
        pending = false;
        painted = performance.now();
        timer = setTimeout(function finish() {
          const busy = document.querySelector(".casc-progress:not(.casc-hidden)");
          if (busy) return timer = setTimeout(finish, quiet);
          observer.disconnect();
          resolve(painted - released);
        }, quiet);
      }));
    });
    const watched = ".svg-figure, .casc-picture, .casc-sentence, .casc-scoreboard, .answer";
    for (const part of document.querySelectorAll(watched))
      observer.observe(part, {subtree: true, childList: true, attributes: true});
  });
}"""

FIRST_PICTURE = 'document.querySelector(".casc-picture canvas")?.plan?.workers.length && performance.now()'


def timed(page: Page, act: Callable[[], None]) -> float:
    page.evaluate(STOPWATCH, QUIET_MS)
    act()
    return page.evaluate("window.timing")


def ask(page: Page, expression: str) -> str:
    page.locator(".probe input").fill(expression)
    page.keyboard.press("Enter")
    expect(page.locator(".answer")).to_contain_text(f"{expression} gives", timeout=harness.PATIENCE_MS)
    return page.locator(".answer").inner_text().rpartition(" ")[2]


def clicks(page: Page, button: Locator, repeats: int) -> float:
    return median(timed(page, button.click) for _ in range(repeats))


def releases(page: Page, name: str, shares: tuple[float, ...], repeats: int) -> float:
    """Press on a slider's track and let go, at each share of its length in turn."""
    box = page.locator(f".casc-set-{name} .noUi-base:visible").bounding_box()
    assert box is not None
    places = [(box["x"] + box["width"] * share, box["y"] + box["height"] / 2) for share in shares]
    return median(
        timed(page, lambda at=at: page.mouse.click(*places[at % len(places)])) for at in range(repeats)
    )


def widget_growth(page: Page) -> tuple[str, str]:
    count = "len(w.widgets.widget._instances)"
    before = ask(page, count)
    page.locator(".casc-set-seed .noUi-handle").focus()
    score = page.locator(".casc-scoreboard")
    for change in range(SLIDER_CHANGES):
        shown = score.inner_text()
        page.keyboard.press("ArrowLeft" if change % 2 else "ArrowRight")
        expect(score).not_to_have_text(shown, use_inner_text=True, timeout=harness.PATIENCE_MS)
    return before, ask(page, f"{count} + 0")


def interactions(page: Page, repeats: int, parts: Sequence[str]) -> list[Row]:
    forward = page.locator("button[title='Forward one move']")
    empty = page.get_by_role("button", name="Empty")
    rows: list[Row] = [("Empty update", clicks(page, empty, repeats), None)]
    for workers, tasks, step_target, slider_target in (
        (60, 16, None, 300),
        (1000, 500, 70, 150),
        (5000, 1000, 300, None),
    ):
        if workers > 60:
            ask(page, f"resize({workers}, {tasks})")
        ask(page, f"setattr(state, 'step', {workers // 50})")
        page.wait_for_timeout(2 * QUIET_MS)
        if "steps" in parts:
            rows.append((f"Step, {workers:,} workers", clicks(page, forward, repeats), step_target))
        if "sliders" not in parts:
            continue
        rows += [
            (
                f"Capacity slider, {workers:,} workers",
                releases(page, "capacity", (0.5, 0.25), repeats),
                slider_target,
            ),
            (
                f"Seed slider (every point moves), {workers:,} workers",
                releases(page, "seed", (0.1, 0.7), repeats),
                slider_target,
            ),
        ]
    return rows


def page_load(browser: Browser, url: str) -> float:
    """From the request to the first map with workers on it, by the page's own clock.

    It is not a page of the harness, whose watch on requests takes time.
    """
    with browser.new_context(viewport={"width": 1440, "height": 900}) as context:
        page = context.new_page()
        page.goto(url, wait_until="commit")
        taken = page.wait_for_function(FIRST_PICTURE, polling=20, timeout=harness.PATIENCE_MS).json_value()
        page.goto("about:blank")  # which ends the kernel
    time.sleep(QUIET_MS / 1000)
    return taken


def first_pictures(browser: Browser, repeats: int) -> list[Row]:
    with harness.app_server() as server:
        return [
            (
                f"First picture of {name}, empty browser cache",
                median(page_load(browser, server.at("/", query)) for _ in range(repeats)),
                3000,
            )
            for name, query in (("the story", ""), ("Explore", "scenario=generated"))
        ]


@contextmanager
def probed_dashboard(browser: Browser) -> Iterator[Page]:
    with tempfile.TemporaryDirectory() as folder, harness.folder_server(Path(folder)) as server:
        harness.write_notebook(Path(folder) / "benchmark.ipynb", NOTEBOOK)
        page = harness.visit(browser, server.at("/benchmark.ipynb"))
        harness.wait_for_voila(page, "svg.svg-figure")
        yield page
        harness.leave(page)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=10)
    parser.add_argument("--only", choices=PARTS, help="Run one part alone.")
    arguments = parser.parse_args()
    parts = [arguments.only] if arguments.only else PARTS
    rows: list[Row] = []
    growth = None
    with harness.chromium() as browser:
        loads = first_pictures(browser, arguments.repeats) if "first-picture" in parts else []
        if arguments.only != "first-picture":
            with probed_dashboard(browser) as page:
                if "widgets" in parts:
                    growth = widget_growth(page)
                if arguments.only != "widgets":
                    rows = interactions(page, arguments.repeats, parts)
    if rows or loads:
        print("| Action | Median, ms | Target, ms |\n|---|--:|--:|")
    for action, taken, target in rows + loads:
        print(f"| {action} | {taken:,.0f} | {f'{target:,}' if target else ''} |")
    if growth:
        print(f"\nLive widgets: {growth[0]} before {SLIDER_CHANGES} slider changes, {growth[1]} after.")


if __name__ == "__main__":
    main()
