"""The Data tab, in the real app."""

import pytest
from playwright.sync_api import expect

from casc_widgets.base.limits import MAX_UPLOAD_BYTES
from tests.browser.screen_checks import serious_faults
from tests.scenario_files import TASKS, WORKERS, loaded, with_column, write_folder


@pytest.fixture(scope="module")
def app(app_page):
    return app_page


@pytest.fixture
def page(app):
    app.get_by_text("Data", exact=True).click()
    return app


def upload(page, *paths):
    with page.expect_file_chooser() as chooser:
        page.locator(".casc-drop").click()
    chooser.value.set_files(paths)


def outcome(page):
    return page.locator(".casc-data .casc-outcome").last


def download(page, button, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name=button).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def test_from_the_template_to_a_solved_scenario(page, tmp_path):
    upload(page, download(page, "Workbook", tmp_path))
    expect(outcome(page)).to_contain_text("7 workers and 2 tasks")
    expect(page.locator(".casc-previews")).to_contain_text("Build the stage")
    page.locator(".casc-data").get_by_role("button", name="Solve").click()
    expect(page.locator(".casc-data")).to_be_hidden()
    expect(page.locator(".casc-team").first).to_contain_text("Build the stage")
    expect(page.get_by_text("casc-template", exact=True).first).to_be_attached()


def test_faults_are_listed_and_a_setting_mends_them(page, tmp_path):
    history = [["task", "worker", "Stars"], ["h", "007", 4], ["h", "NA", 4]]
    workers = with_column(WORKERS, "name", ["<b>x</b>", "$x$", "$y$ and $z$"])
    upload(page, *write_folder(tmp_path, workers=workers, cooperation=None, history=history).iterdir())
    expect(page.locator(".casc-faults")).to_contain_text("“Top rating”")
    expect(page.locator(".casc-data").get_by_role("button", name="Solve")).to_be_disabled()
    for name in ("<b>x</b>", "$x$", "$y$ and $z$"):
        expect(page.locator(".casc-previews").get_by_text(name, exact=True)).to_be_visible()
    page.locator(".casc-option-rating_max input").fill("5")
    page.keyboard.press("Enter")
    expect(outcome(page)).to_contain_text("Ready to solve")
    page.locator(".casc-data").get_by_role("button", name="Clear").click()


def test_a_column_is_corrected_in_its_menu_and_the_mapping_is_saved(page, tmp_path):
    workers = [["id", "name", "North", "lon", "speed", "radius"], *WORKERS[1:]]
    upload(page, *write_folder(tmp_path / "given", workers=workers).iterdir())
    expect(page.locator(".casc-faults")).to_contain_text("no column 'lat'")
    menu = page.get_by_label("Meaning of North in workers.csv")
    menu.focus()
    menu.select_option("lat")
    expect(page.locator(".casc-small-worker")).to_have_count(3)
    expect(page.get_by_label("Unit of North in workers.csv")).to_be_visible()
    expect(menu).to_be_focused()
    assert serious_faults(page, ".casc-data") == []
    assert (
        len(loaded(tmp_path / "given", mapping=download(page, "Save the mapping", tmp_path))[0].workers) == 3
    )
    page.locator(".casc-data").get_by_role("button", name="Clear").click()


def test_a_failed_upload_leaves_the_scenario_as_it_was(page, tmp_path):
    before = download(page, "This scenario", tmp_path).read_bytes()
    (tmp_path / "plan.zip").write_bytes(b"PK\x03\x04 cut short")
    upload(page, tmp_path / "plan.zip")
    expect(page.locator(".casc-faults")).to_contain_text("damaged")
    page.locator(".casc-data").get_by_role("button", name="Clear").click()
    after = download(page, "This scenario", tmp_path)
    assert after.read_bytes() == before and len(loaded(after)[0].workers) > 0


def test_an_oversized_upload_is_refused_and_a_large_one_then_works(page, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(5 * MAX_UPLOAD_BYTES)
    upload(page, tmp_path / "huge.csv")
    expect(page.locator(".casc-data")).to_contain_text("This upload is too large: 500.0 MB")

    workers = [[*WORKERS[0], "note"], *([n, "", 48.85, 2.35, 5, 5, "x" * 10_000] for n in range(1200))]
    upload(page, *write_folder(tmp_path / "large", workers=workers, tasks=TASKS, cooperation=None).iterdir())
    expect(outcome(page)).to_contain_text("1,200 workers")
    expect(page.locator(".casc-data")).not_to_contain_text("too large")


def test_files_can_be_dropped(page):
    files = page.evaluate_handle(
        """() => {
          const dropped = new DataTransfer();
          dropped.items.add(new File(["id,x,y,speed,radius\\nw,0,0,1,1"], "workers.csv"));
          dropped.items.add(new File(["id,x,y,deadline,capacity\\nt,0,0,1,3"], "tasks.csv"));
          return dropped;
        }"""
    )
    page.dispatch_event(".casc-drop", "drop", {"dataTransfer": files})
    expect(outcome(page)).to_contain_text("1 worker and 1 task on a plane")
