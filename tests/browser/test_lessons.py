"""A lesson as a student does it, in `casc app` and in `casc lab`."""

import numpy as np
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from casc_widgets import lessons
from casc_widgets.lessons.course.contents import UNITS
from tests.browser import harness

LESSON = "01-why-teams-matter.ipynb"


def part(page, name):
    return page.locator(f".casc-part-{name}")


def drag(page, board, worker, task):
    """From a worker's marker to a task's ring. Both are found from the ring's worth and the scenario."""
    wedding = UNITS["why-teams-matter"].parts["build"].scenario
    board.scroll_into_view_if_needed()
    expect(board.locator(".casc-note-worth")).to_have_count(2)
    boxes = [one.bounding_box() for one in board.locator(".casc-note-worth").all()]
    rings = np.array([(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2) for box in boxes])
    scale = np.ptp(rings[:, 0]) / np.ptp(wedding.task_places[:, 0])
    page.mouse.move(*(rings[0] + (wedding.worker_places[worker] - wedding.task_places[0]) * (scale, -scale)))
    page.mouse.down()
    page.mouse.move(*rings[task], steps=3)
    page.mouse.up()


def test_a_student_does_a_lesson_reloads_and_hands_it_in(app_page, open_app, tmp_path):
    with app_page.expect_popup() as opened:
        app_page.get_by_role("link", name="Lessons").click()
    page = opened.value
    page.get_by_role("link", name="Why teams matter").click()
    harness.wait_for_voila(page, ".casc-lesson-end")
    head = page.locator(".casc-lesson-head")
    expect(head).to_be_in_viewport()
    expect(page.locator("mjx-container").first).to_be_visible()
    head.get_by_role("button", name="My answers").click()
    head.get_by_label("Your seed").fill("ana")
    page.keyboard.press("Enter")
    expect(head).to_contain_text("seed ana")
    asked = UNITS["why-teams-matter"].question("worth", "ana", 0)
    assert not any(secret in page.content() for secret in ("trade places", "never fades", asked.solution))

    drag(page, part(page, "build"), worker=1, task=1)
    expect(part(page, "build")).to_contain_text("Harbour wedding takes 2 workers at most")
    part(page, "build").locator(".casc-chooser", has_text="Dev").get_by_role("button", name="Garden").click()
    expect(part(page, "build")).to_contain_text("Score 1.80. You reached the goal.")
    part(page, "flip").get_by_role("slider").press("End")
    expect(part(page, "flip")).to_contain_text("Garden wedding: Ana, Ben")
    part(page, "delay").get_by_role("button", name="Both").click()
    expect(part(page, "delay").locator("table")).to_contain_text("Chloe")
    part(page, "worth").get_by_role("textbox").fill(f"{asked.answer / 2:.2f}".replace(".", ","))
    page.keyboard.press("Enter")
    expect(part(page, "worth")).to_contain_text("You counted each pair once")
    assert asked.solution not in page.content()
    part(page, "worth").get_by_role("textbox").fill(f"{asked.answer:.0%}")
    part(page, "worth").get_by_role("button", name="Check").click()
    expect(head).to_contain_text("4 of 9 done")
    found = Axe().run(page, ".casc-lesson", {"resultTypes": ["violations"]}).response["violations"]
    assert [rule for rule in found if rule["impact"] in ("serious", "critical")] == []

    page.reload()
    expect(head).to_contain_text("4 of 9 done · seed ana", timeout=harness.PATIENCE_MS)
    expect(part(page, "worth")).to_contain_text(asked.solution)
    expect(part(page, "build")).to_contain_text("Score 1.80")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download my answers").click()
    download.value.save_as(tmp_path / "ana.json")
    assert lessons.mark(tmp_path)[["seed", "done", "right", "first_try"]].to_numpy().tolist() == [
        ["ana", 4, 3, 2]
    ]
    page.goto("about:blank")
    page.close()

    # Even with the same seed, another browser finds none of it.
    other = open_app(path=f"/{LESSON}", query="seed=ana", wait_for=".casc-lesson-end")
    expect(other.locator(".casc-lesson-head")).to_contain_text("0 of 9 done · seed ana")
    expect(part(other, "worth")).to_contain_text(asked.question.splitlines()[-1])


def test_a_lesson_stays_at_its_top_in_jupyterlab_and_keeps_its_answers(open_lab, lab_server):
    page = open_lab(notebook=LESSON, wait_for=".casc-lesson-head")
    page.locator(".casc-lesson-end").wait_for(state="attached")
    page.locator("#jp-main-statusbar").get_by_text("Python 3 | Idle").wait_for()
    page.wait_for_timeout(500)  # JupyterLab scrolls after the last cell has run
    expect(page.get_by_role("heading", name="1. Why teams matter")).to_be_in_viewport()
    expect(page.get_by_text("Jupyter news")).to_have_count(0)
    page.mouse.move(800, 500)
    page.mouse.wheel(0, 1500)
    part(page, "hundred").get_by_role("button", name="One half").click()
    expect(part(page, "hundred")).to_contain_text("The answer is Three quarters")
    expect(page.locator(".casc-lesson-head")).to_contain_text("1 of 9 done")
    assert "One half" in (lab_server.folder / ".answers.json").read_text()

    page.get_by_role("menuitem", name="Run", exact=True).click()
    old = page.locator(".casc-lesson-head").element_handle()
    page.locator(".lm-Menu [data-command='runmenu:run-all']").click()
    page.wait_for_function("old => !old.isConnected", arg=old)
    expect(part(page, "hundred")).to_contain_text("You chose “One half”")
    expect(page.get_by_role("heading", name="1. Why teams matter")).to_be_in_viewport()
