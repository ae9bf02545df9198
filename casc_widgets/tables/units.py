"""Units that a header or a cell may state, as in "radius (m)".

The spellings are people's, and depend on the column: "ms" is a speed, and "m" may be minutes. A library of
units reads those otherwise, so it would need this table too.
"""

import math


def _sizes(spellings: dict[str, float]) -> dict[str, float]:
    return {word: size for words, size in spellings.items() for word in words.split()}


def _towards(*sides: str) -> str:
    return " ".join(
        unit + word for side in sides for word in (side[0], side) for unit in ("", "deg", "degrees")
    )


# In km, hours, km/h and degrees. Spelled in lower case, with letters only.
UNITS = {
    "length": _sizes(
        {
            "km kms kilometre kilometres kilometer kilometers": 1,
            "m metre metres meter meters": 0.001,
            "mi mile miles": 1.609344,
            "ft feet foot": 0.0003048,
            "yd yds yard yards": 0.0009144,
            "nmi nauticalmile nauticalmiles": 1.852,
        }
    ),
    "time": _sizes(
        {
            "h hr hrs hour hours": 1,
            "min mins minute minutes m": 1 / 60,
            "s sec secs second seconds": 1 / 3600,
            "d day days": 24,
        }
    ),
    "speed": _sizes(
        {
            "kmh kph kmph kmhr kmhour kmperh kmperhour kilometresperhour kilometersperhour": 1,
            "ms mps mpers msec metrespersecond meterspersecond": 3.6,
            "mph mih mihr milesh mileshour milesperhour": 1.609344,
            "mmin mpermin": 0.06,
            "kmmin kmpermin": 60,
            "kn kt kts knot knots": 1.852,
        }
    ),
    "angle": _sizes(
        {
            f"deg degree degrees dd wgs84 {_towards('north', 'east')}": 1,
            _towards("south", "west"): -1,
            "rad rads radian radians": 180 / math.pi,
            "gon grad": 0.9,
        }
    ),
}
GEOGRAPHIC_UNITS = {"length": "km", "time": "h", "speed": "km/h"}
USUAL_UNITS = {
    "length": ("km", "m", "miles", "ft", "yd", "nmi"),
    "time": ("h", "min", "s", "days"),
    "speed": ("km/h", "m/s", "mph", "m/min", "km/min", "knots"),
    "angle": ("deg", "rad", "west", "south"),
}
# Ways to write a point in time as a number: 930, 9.30, a spreadsheet's day number, and seconds since 1970.
TIME_FORMATS = ("hhmm", "h.mm", "serial", "unix")
