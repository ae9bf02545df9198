"""A street map under a geographic scenario. The browser fetches the tiles, and only on request."""

import os
import re
from html import escape
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import traitlets
from anywidget import AnyWidget

from ....base.compiled import Floats
from ....base.errors import InputError
from ....core.explaining.projection import Projection
from ....core.geometry import EARTH_RADIUS_KM

_DEFAULT_ADDRESS = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_DEFAULT_CREDIT = (
    '© <a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noopener">OpenStreetMap</a>'
    " contributors"
)
_TILE = 256  # pixels
_DEEPEST_ZOOM = 19
_MOST_TILES = 100
_WIDEST_KM = 3000  # beyond, flat tiles no longer fit the projection
_LAST_LATITUDE = 85.05  # where tiles end


class TileSource(NamedTuple):
    address: str
    credit: str  # markup


def tile_source() -> TileSource:
    """From the environment variables CASC_TILE_URL and CASC_TILE_ATTRIBUTION."""
    address = os.environ.get("CASC_TILE_URL") or _DEFAULT_ADDRESS
    parts = set(re.findall(r"\{(.*?)\}", address))
    if not address.startswith(("http://", "https://")) or parts != {"z", "x", "y"}:
        raise InputError(
            "CASC_TILE_URL must begin with http:// or https://, and hold {z}, {x}, {y} and no other braces."
        )
    return TileSource(address, escape(os.environ.get("CASC_TILE_ATTRIBUTION", "")) or _DEFAULT_CREDIT)


def tiles_in_view(
    address: str, projection: Projection, centre: Floats, pixel: float, size: Floats
) -> list[dict[str, Any]]:
    """Each tile's address, and the CSS matrix that puts it in its place, from the centre of the map."""
    if size.max() * pixel > _WIDEST_KM:
        return []
    middle = projection.inverse(centre)
    parallel = 2 * np.pi * EARTH_RADIUS_KM * np.cos(np.radians(min(abs(middle[1]), _LAST_LATITUDE)))
    zoom = int(np.clip(np.round(np.log2(parallel / (_TILE * pixel))), 0, _DEEPEST_ZOOM))
    count = 2**zoom
    lon, lat = projection.inverse(centre + np.array([*product((-0.5, 0, 0.5), repeat=2)]) * size * pixel).T
    lon = middle[0] + (lon - middle[0] + 180) % 360 - 180  # no jump at the 180th meridian
    north = np.arcsinh(np.tan(np.radians(np.clip(lat, -_LAST_LATITUDE, _LAST_LATITUDE))))
    columns = np.floor((lon / 360 + 0.5) * count).astype(int)
    rows = np.floor((0.5 - north / (2 * np.pi)) * count).astype(int)
    across = range(columns.min(), columns.max() + 1)
    down = range(rows.min(), rows.max() + 1)
    if len(across) * len(down) > _MOST_TILES:
        return []
    tiles = []
    for x, y in product(across, down):
        shares = (np.array([(0, 0), (1, 0), (0, 1)]) + np.array((x, y))) / count
        latitudes = np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * shares[:, 1]))))
        points = projection.forward(np.column_stack((360 * shares[:, 0] - 180, latitudes)))
        corner, right, below = (points - centre) / pixel * (1, -1)
        matrix = np.concatenate(((right - corner) / _TILE, (below - corner) / _TILE, corner))
        tiles.append({"address": address.format(z=zoom, x=x % count, y=y), "matrix": matrix.tolist()})
    return tiles


class StreetLayer(AnyWidget):
    _esm = Path(__file__).with_suffix(".js")
    tiles = traitlets.List[dict[str, Any]]().tag(sync=True)
