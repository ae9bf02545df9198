"""Each slider of Explore, declared once."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple


class SliderSpec(NamedTuple):
    name: str  # a what-if, or an argument of `generate` or `solve`
    label: str
    tooltip: str
    values: Sequence[Any]  # the slider's stops
    readout: Callable[[Any], str] = "{:,}".format
    is_range: bool = False


def _stops(*stretches: tuple[float, float, float]) -> list[Any]:
    """From (first, last, step) stretches."""
    return [
        round(first + step * at, 6)
        for first, last, step in stretches
        for at in range(round((last - first) / step) + 1)
    ]


def _percentages(ends: tuple[float, float]) -> str:
    return f"{ends[0] * 100:.0f}–{ends[1]:.0%}"


_FACTORS = _stops((0.1, 2, 0.1), (2.5, 5, 0.5))
_TIMES = "× {:g}".format
_SMALLEST = SliderSpec(
    "min_team", "Smallest team, B", "A team with fewer workers is worth nothing", range(2, 9)
)
_CAPACITY = SliderSpec("capacity", "Capacity", "The most workers that a task takes", range(2, 11))

GENERATED = (
    SliderSpec(
        "workers",
        "Workers",
        "How many workers there are",
        _stops((0, 20, 2), (25, 100, 5), (120, 200, 20), (300, 1000, 100), (2000, 5000, 1000)),
    ),
    SliderSpec(
        "tasks",
        "Tasks",
        "How many tasks there are",
        _stops((0, 20, 1), (25, 50, 5), (60, 100, 20), (200, 1000, 100)),
    ),
    _CAPACITY,
    _SMALLEST,
    SliderSpec(
        "speed",
        "Speed",
        "The lowest and highest speed, as a share of the map's width per time unit",
        _stops((0.01, 0.3, 0.01)),
        _percentages,
        True,
    ),
    SliderSpec(
        "radius",
        "Working radius",
        "The shortest and longest distance that workers will go, as a share of the map's width",
        _stops((0.01, 0.5, 0.01)),
        _percentages,
        True,
    ),
    SliderSpec(
        "remaining_time",
        "Remaining time",
        "Time units until the tasks' deadline",
        _stops((0.0, 6.0, 0.25)),
        "{:g} units".format,
    ),
)
LOADED = (
    _CAPACITY._replace(values=[0, *range(2, 11)], readout=lambda value: str(value or "as loaded")),
    _SMALLEST,
    SliderSpec("speed_factor", "Speed", "Multiply every worker's speed", _FACTORS, _TIMES),
    SliderSpec("radius_factor", "Working radius", "Multiply every worker's radius", _FACTORS, _TIMES),
    SliderSpec(
        "time_factor", "Remaining time", "Multiply the time left until each deadline", _FACTORS, _TIMES
    ),
)
NOW = SliderSpec(
    "now", "Time of the batch", "This time decides which workers have arrived and which tasks are open", [0.0]
)
SEED = SliderSpec("seed", "Seed", "The same seed gives the same random draws", range(100), str)
TEMPERATURE = SliderSpec(
    "temperature",
    "Temperature, T",
    "The first temperature. The higher it is, the more often a worker moves for the worse",
    _stops((0.0, 0.1, 0.02), (0.15, 1, 0.05), (1.5, 3, 0.5)),
    "{:g}".format,
)
AUTOMATIC = -1.0  # the slider's stop for no value
COOLING = SliderSpec(
    "cooling",
    "Cooling",
    "After each round, the temperature is multiplied by this. Slow cooling finds better teams",
    [AUTOMATIC, 0.5, 0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.998, 0.999, 1.0],
    lambda value: {AUTOMATIC: "automatic", 1.0: "none"}.get(value, f"× {value:g} a round"),
)
EPSILON = SliderSpec(
    "epsilon",
    "Threshold stop (TSI), ε",
    "GT+TSI and GT+ALL stop after a round that gains less than this share of the score",
    _stops((0.0, 0.3, 0.01)),
    "{:.0%}".format,
)
