"""The area that an import is cut to."""

from typing import NamedTuple

from ...base.compiled import Flags, Floats
from ...base.errors import InputError


class Box(NamedTuple):
    """In degrees, edges included. With `west` above `east`, it spans the 180th meridian."""

    south: float = -90
    west: float = -180
    north: float = 90
    east: float = 180

    def holds(self, lon: Floats, lat: Floats) -> Flags:
        past_west = lon >= self.west
        before_east = lon <= self.east
        between = past_west & before_east if self.west <= self.east else past_west | before_east
        return between & (lat >= self.south) & (lat <= self.north)


WORLD = Box()
PRESETS = {"hongkong": Box(22.209, 113.843, 22.609, 114.283)}


def parse_box(text: str) -> Box:
    preset = PRESETS.get("".join(filter(str.isalpha, text.lower())))
    if preset is not None:
        return preset
    try:
        south, west, north, east = map(float, text.split(","))
    except ValueError:
        raise InputError(
            f"--box takes hong-kong or SOUTH,WEST,NORTH,EAST, such as 40.5,-74.3,41,-73.7, not {text!r}."
        ) from None
    if not (-90 <= south <= north <= 90 and abs(west) <= 180 and abs(east) <= 180):
        raise InputError(
            f"--box {text} is not SOUTH,WEST,NORTH,EAST: latitudes come first and third, rise from south to "
            "north and lie within ±90, and longitudes lie within ±180."
        )
    return Box(south, west, north, east)
