"""The flat frame in which a scenario is drawn."""

import math
from dataclasses import dataclass

import numpy as np

from ...base.compiled import Floats
from ..geometry import EARTH_RADIUS_KM
from ..scenario import Scenario


@dataclass(frozen=True)
class Projection:
    """Planar places stay as they are. (lon, lat) becomes km east and north of a centre.

    The projection is azimuthal equidistant, so it has no seam at the 180th meridian or at a pole, and
    stretches lengths by under 0.1% within 450 km of the centre. Places and points are on the last axis.
    """

    centre: tuple[float, float] | None = None  # (lon, lat), or None on a plane

    @classmethod
    def of(cls, scenario: Scenario) -> "Projection":
        if not scenario.geographic:
            return cls()
        places = np.concatenate((scenario.worker_places, scenario.task_places))
        lon, lat = _place_of(_directions(places).sum(axis=0))
        return cls((float(lon), float(lat)))

    @property
    def unit(self) -> str:
        return "" if self.centre is None else "km"

    def forward(self, places: Floats) -> Floats:
        places = np.asarray(places, float)
        if self.centre is None:
            return places
        east, north, up = (_directions(places) @ axis for axis in _compass(np.array(self.centre)))
        bearing = np.arctan2(north, east)
        away = EARTH_RADIUS_KM * np.arctan2(np.hypot(east, north), up)
        return np.stack((away * np.cos(bearing), away * np.sin(bearing)), axis=-1)

    def inverse(self, points: Floats) -> Floats:
        points = np.asarray(points, float)
        return points if self.centre is None else _travel(np.array(self.centre), points)

    def circles(self, places: Floats, radii: Floats, corners: int = 48) -> Floats:
        """Closed outlines, of shape (places, corners + 1, 2), of what lies within each radius."""
        turn = np.linspace(0, 2 * np.pi, corners + 1)
        steps = np.asarray(radii, float)[:, None, None] * np.column_stack((np.cos(turn), np.sin(turn)))
        centres = np.asarray(places, float)[:, None]
        return centres + steps if self.centre is None else self.forward(_travel(centres, steps))


def round_length(at_most: float) -> float:
    """The longest of 1, 2 or 5 times a power of ten that fits, for a scale bar."""
    power = 10.0 ** math.floor(math.log10(at_most))
    return max((step * power for step in (2, 5) if step * power <= at_most), default=power)


def _directions(places: Floats) -> Floats:
    lon = np.radians(places[..., 0])
    lat = np.radians(places[..., 1])
    return np.stack((np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)), axis=-1)


def _place_of(directions: Floats) -> Floats:
    x, y, z = np.moveaxis(directions, -1, 0)
    return np.degrees(np.stack((np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))), axis=-1))


def _compass(places: Floats) -> tuple[Floats, Floats, Floats]:
    """The directions east, north and up at each place."""
    lon = np.radians(places[..., 0])
    up = _directions(places)
    east = np.stack((-np.sin(lon), np.cos(lon), np.zeros_like(lon)), axis=-1)
    return east, np.cross(up, east), up


def _travel(origins: Floats, steps: Floats) -> Floats:
    """Where a great circle leads, given as km east and north of its origin."""
    east, north, up = _compass(origins)
    angle = np.hypot(steps[..., :1], steps[..., 1:]) / EARTH_RADIUS_KM
    sideways = (steps[..., :1] * east + steps[..., 1:] * north) / EARTH_RADIUS_KM
    return _place_of(np.cos(angle) * up + np.sinc(angle / np.pi) * sideways)
