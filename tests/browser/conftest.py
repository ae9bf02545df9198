"""Pages of the real app and of JupyterLab. A console error or an outside request fails the test.

To open a page takes seconds. So one stays open until its module ends, and all modules can share `app_page`.
"""

from contextlib import ExitStack
from functools import cache
from itertools import count

import pytest
from playwright.sync_api import expect

from tests.browser import harness
from tests.browser.explore_page import Explore

expect.set_options(timeout=30_000)

_open_pages = []
_shared_pages = []
_numbers = count(1)


@pytest.fixture(scope="session")
def browser():
    with harness.chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def app_server():
    """`app_server(scenario)` is the one `casc app` that serves it."""
    with ExitStack() as stack:
        yield cache(lambda scenario: stack.enter_context(harness.app_server(scenario)))


def serve_a_new_folder(start, tmp_path_factory):
    folder = tmp_path_factory.mktemp("notebooks")
    with start(folder) as server:
        server.folder = folder
        yield server


@pytest.fixture(scope="session")
def lab_server(tmp_path_factory):
    yield from serve_a_new_folder(harness.lab_server, tmp_path_factory)


@pytest.fixture(scope="session")
def code_server(tmp_path_factory):
    yield from serve_a_new_folder(harness.folder_server, tmp_path_factory)


@pytest.fixture(scope="module")
def visit(browser):
    def visit(url, size=(1440, 900), **options):
        _open_pages.append(harness.visit(browser, url, size=size, **options))
        return _open_pages[-1]

    yield visit
    while _open_pages:
        harness.leave(_open_pages.pop())


@pytest.fixture(scope="module")
def open_app(app_server, visit):
    def open_app(
        scenario=None, *, path="/", query="", size=(1440, 900), wait_for="svg.svg-figure", **options
    ):
        page = visit(app_server(scenario and str(scenario)).at(path, query), size, **options)
        harness.wait_for_voila(page, wait_for)
        return page

    return open_app


@pytest.fixture(scope="session")
def _shared_page(browser, app_server):
    page = harness.visit(browser, app_server(None).url)
    _shared_pages.append(page)
    harness.wait_for_voila(page, "svg.svg-figure")
    yield page
    harness.leave(page)


@pytest.fixture(scope="module")
def app_page(_shared_page):
    """The app on its opening scenario. Each tab but Explore is as the last module left it."""
    page = _shared_page
    page.set_viewport_size({"width": 1440, "height": 900})
    harness.open_tab(page, "Explore")
    Explore(page).start_again()
    return page


@pytest.fixture(scope="module")
def open_code(code_server, visit):
    """Cells of code, served as the app is."""

    def open_code(*cells, size=(1440, 900), wait_for=".jupyter-widgets"):
        name = f"cells-{next(_numbers)}.ipynb"
        harness.write_notebook(code_server.folder / name, *cells)
        page = visit(code_server.at(f"/{name}"), size)
        harness.wait_for_voila(page, wait_for)
        return page

    return open_code


@pytest.fixture(scope="module")
def open_lab(lab_server, visit):
    """Cells of code, or a shipped notebook, run in `casc lab`."""

    def open_lab(*cells, notebook=None, size=(1440, 900), wait_for="svg.svg-figure"):
        number = next(_numbers)
        if notebook is None:
            notebook = f"cells-{number}.ipynb"
            harness.write_notebook(lab_server.folder / notebook, *cells)
        page = visit(lab_server.at(f"/lab/workspaces/test-{number}/tree/{notebook}"), size)
        harness.run_all_cells(page)
        page.locator(wait_for).first.wait_for()
        return page

    return open_lab


@pytest.fixture(autouse=True)
def no_problems_in_the_browser():
    yield
    problems = []
    for page in (*_open_pages, *_shared_pages):
        problems += harness.unexpected(page.problems)
        page.problems.clear()
    assert not problems, "\n".join(problems)
