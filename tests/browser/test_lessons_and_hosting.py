"""From the dashboard to a lesson, in Voila and JupyterLab; and what visitors can tell of each other."""

import pytest
from playwright.sync_api import expect

from tests.browser import harness

LESSON = "01-why-teams-matter.ipynb"


@pytest.fixture(scope="module")
def dashboard(open_app):
    return open_app("festival")


def answer_the_first_questions(page):
    prediction = page.locator(".casc-predict").first
    expect(prediction).not_to_contain_text("0.2 and 1.8")
    prediction.get_by_role("button", name="No better").click()
    expect(prediction).to_contain_text("The answer is Nine times as well")
    expect(prediction).to_contain_text("0.2 and 1.8")


def test_each_visitor_has_a_state_of_their_own_until_they_leave(dashboard, open_app, app_server):
    other = open_app("festival")
    first, kernel = (app_server("festival").kernel_of(page.content()) for page in (dashboard, other))
    assert first != kernel
    counts = [page.locator(".casc-stepper .casc-count") for page in (dashboard, other)]
    dashboard.get_by_title("To the end").click()
    expect(counts[0]).to_have_text("9 / 9")
    other.get_by_title("Forward one move").click()
    expect(counts[1]).to_have_text("1 / 9")
    dashboard.get_by_title("Back one move", exact=True).click()
    expect(counts[0]).to_have_text("8 / 9")
    expect(counts[1]).to_have_text("1 / 9")
    other.close(run_before_unload=True)
    kernel.wait(30)


def test_the_dashboard_leads_to_a_lesson_that_can_be_done_with_the_mouse(dashboard):
    with dashboard.expect_popup() as opened:
        dashboard.get_by_role("link", name="Lessons").click()
    page = opened.value
    page.get_by_role("link", name="Why teams matter").click()
    harness.wait_for_voila(page, ".casc-exercise")
    expect(page.locator("mjx-container").first).to_be_visible()
    expect(page.get_by_text('casc.load("wedding")')).to_be_visible()
    assert "lessons.predict" not in page.locator("#rendered_cells").inner_text()
    answer_the_first_questions(page)

    challenge = page.locator(".casc-challenge")
    for worker, task in (("Ana", "Garden"), ("Dev", "Garden"), ("Ben", "Harbour"), ("Chloe", "Harbour")):
        challenge.locator(".casc-chooser", has_text=worker).get_by_role("button", name=task).click()
    expect(challenge).to_contain_text("Score 1.80. You reached the goal.")

    exercise = page.locator(".casc-exercise").first
    exercise.get_by_role("textbox").fill("1.7")
    exercise.get_by_role("button", name="Check").click()
    expect(exercise).to_contain_text("That is the sum. Now divide.")
    exercise.get_by_role("textbox").fill("0.85")
    page.keyboard.press("Enter")
    expect(exercise).to_contain_text("Correct.")
    expect(exercise.get_by_text("Each counts twice")).to_be_hidden()
    exercise.get_by_text("Solution").click()
    expect(exercise.get_by_text("Each counts twice")).to_be_visible()
    page.goto("about:blank")


def test_a_lesson_works_in_jupyterlab_with_its_answers_folded(open_lab):
    page = open_lab(notebook=LESSON, size=(1440, 2400), wait_for=".casc-predict")
    assert "answer=" not in page.locator(".jp-Notebook:visible").inner_text()
    answer_the_first_questions(page)
    expect(page.get_by_text("Jupyter news")).to_have_count(0)


def test_what_a_prediction_reveals_is_drawn(open_app):
    page = open_app("festival", path="/02-greedy-teams.ipynb", wait_for=".casc-exercise")
    trap = page.locator(".casc-predict").last
    trap.get_by_role("button", name="One").click()
    trap.get_by_title("To the end").click()
    expect(trap.locator(".casc-sentence")).to_contain_text("Raj")

    page = open_app("festival", path="/03-the-game.ipynb", wait_for=".casc-exercise")
    page.get_by_role("button", name="Always").click()
    expect(page.get_by_alt_text("Score at the equilibrium")).to_have_js_property("naturalWidth", 1680)


def test_a_page_says_when_it_is_loading_and_when_its_server_has_gone(tmp_path, visit):
    gate = tmp_path / "gate"
    wait = f"import os, time\nwhile not os.path.exists({str(gate)!r}): time.sleep(0.05)"
    harness.write_notebook(tmp_path / "slow.ipynb", wait, "import ipywidgets; ipywidgets.HTML('Ready')")
    with harness.folder_server(tmp_path) as server:
        page = visit(server.at("/slow.ipynb"))
        expect(page.get_by_text("Starting the dashboard")).to_be_visible()
        gate.touch()
        harness.wait_for_voila(page, ".widget-html")
        expect(page.get_by_text("The connection was lost")).to_be_hidden()
    expect(page.get_by_text("The connection was lost")).to_be_visible()
    expect(page.get_by_role("link", name="Reload")).to_be_visible()
    page.goto("about:blank")
    page.problems[:] = [problem for problem in page.problems if "ERR_CONNECTION_REFUSED" not in problem]


def test_a_console_error_and_a_request_to_another_server_are_noticed(browser, app_server, code_server):
    page = harness.visit(browser, app_server("festival").at("/voila/static/voila.js"))
    other = code_server.at("/voila/static/voila.js")
    page.evaluate("url => { console.error('oops'); return fetch(url).catch(() => {}) }", other)
    assert any("console error: oops" in problem for problem in harness.unexpected(page.problems))
    assert f"outside request: {other}" in page.problems
    harness.leave(page)
