"""The street map, against a tile server on loopback."""

import io
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.explore_page import Explore


@pytest.fixture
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


def test_tiles_are_fetched_only_on_request_and_credited(open_code, tile_server):
    origin = f"http://127.0.0.1:{tile_server.server_port}"
    settings = {"CASC_TILE_URL": origin + "/{z}/{x}/{y}.png", "CASC_TILE_ATTRIBUTION": "<b>Our</b> tiles"}
    code = f"import os, casc_widgets as casc\nos.environ.update({settings})\ncasc.MapView('city')"
    page = open_code(code, wait_for=".casc-note-worth")
    page.route(f"{origin}/**", lambda route: route.continue_())
    view = Explore(page, page.locator(".casc-map-view"))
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
