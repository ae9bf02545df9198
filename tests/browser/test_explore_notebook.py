"""The widgets in cells: long work, failures, and a map alone with tiles from a server on loopback."""

import io
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.explore_page import Explore

SLOW_AND_BROKEN = """
import threading
import casc_widgets as casc
from casc_widgets.solvers.registry import SOLVERS, Solver

def slow(scenario, run):
    while not run.watch.cancel.wait(0.05):
        run.watch.report(0.5)
    return SOLVERS["tpg"].run(scenario, run)

SOLVERS["slow"] = Solver("Slow", "Runs until it is cancelled", slow)
casc.register_solver("broken", lambda scenario: {"<b>nobody</b>": "t1"})
casc.Dashboard()
"""


@pytest.fixture(scope="module")
def tile_server():
    tile = io.BytesIO()
    Image.new("RGB", (256, 256), "silver").save(tile, "png")

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            server.referers.append(self.headers["Referer"])
            self.send_response(200)
            self.end_headers()
            self.wfile.write(tile.getvalue())

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        server.referers = []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def page(open_code, tile_server):
    address = f"http://127.0.0.1:{tile_server.server_port}/{{z}}/{{x}}/{{y}}.png"
    settings = {"CASC_TILE_URL": address, "CASC_TILE_ATTRIBUTION": "<b>Our</b> tiles"}
    city = f"import os\nos.environ.update({settings})\ncasc.MapView('city').add_class('city')"
    return open_code(SLOW_AND_BROKEN, city, size=(1280, 720), wait_for=".city .casc-note-worth")


def test_long_work_can_be_cancelled_and_a_failure_keeps_the_picture(page):
    app = Explore(page)
    solver = app.part("controls").get_by_role("combobox").last
    solver.select_option("Slow")
    expect(page.locator(".casc-progress:visible .progress-bar")).to_have_attribute(
        "style", re.compile("width: 50%")
    )
    app.press("Forward one move")
    expect(app.count).to_contain_text("1 /")
    score = app.score.inner_text()
    page.get_by_role("button", name="Cancel").click()
    expect(solver).to_have_value("GT")
    solver.select_option("broken")
    expect(page.locator(".casc-error:visible")).to_contain_text("<b>nobody</b>")
    expect(solver).to_have_value("GT")
    expect(app.score).to_have_text(score)
    assert app.shapes("map-edges")


def test_tiles_are_fetched_only_on_request_and_credited(page, tile_server):
    page.servers.add(f"127.0.0.1:{tile_server.server_port}")
    view = Explore(page, page.locator(".city"))
    tiles = view.part("streets").locator("img")
    button = view.root.locator("button[title^='Street map']")
    assert not tiles.count() and not tile_server.referers
    button.click()
    expect(view.part("map-credit")).to_have_text("<b>Our</b> tiles")
    view.until(
        lambda: tiles.count() and tiles.evaluate_all("(all) => all.every((tile) => tile.naturalWidth)")
    )
    assert all(referer and "token" not in referer for referer in tile_server.referers)
    button.click()
    expect(tiles).to_have_count(0)
    expect(view.part("map-credit")).to_have_text("")
