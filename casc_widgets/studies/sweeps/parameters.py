"""What a sweep can vary, and how a value is written in a table, a flag or a label."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ...base import checks
from ...base.errors import InputError
from ...core.settings import SETTINGS
from ...datasets.generator import DISTRIBUTIONS, QUALITY_MODELS

Value = float | str | tuple[float, float]
Point = dict[str, Value]

MAX_POINTS = 10_000
_RANGE_MARK = ".."  # a spreadsheet would take 3:5 for a time and 3-5 for a date


class Parameter(NamedTuple):
    label: str
    default: Value
    values: tuple[Value, ...]  # worth trying: the paper's, where it has any
    of_solver: bool = False  # an argument of `solve`; the others shape the scenario
    takes_range: bool = False


PARAMETERS = {
    "capacity": Parameter("Capacity of a task", 4, (3, 4, 5, 6), takes_range=True),
    "speed": Parameter(
        "Range of speeds",
        (0.01, 0.08),
        tuple((0.01, top) for top in (0.03, 0.05, 0.08, 0.1)),
        takes_range=True,
    ),
    "radius": Parameter(
        "Range of working radii",
        (0.1, 0.15),
        ((0.01, 0.05), (0.05, 0.1), (0.1, 0.15), (0.15, 0.2), (0.2, 0.25)),
        takes_range=True,
    ),
    "remaining_time": Parameter("Remaining time", 3, (1, 2, 3, 4, 5)),
    "epsilon": Parameter("TSI threshold, ε", 0.05, (0, 0.01, 0.03, 0.05, 0.08), of_solver=True),
    "workers": Parameter("Number of workers", 1000, (500, 800, 1000, 2000, 5000)),
    "tasks": Parameter("Number of tasks", 500, (100, 300, 500, 800, 1000)),
    "min_team": Parameter("Smallest team, B", 3, (2, 3, 4)),
    "distribution": Parameter("Distribution of places", "unif", DISTRIBUTIONS),
    "quality": Parameter("Model of cooperation", "groups", QUALITY_MODELS),
    "start": Parameter("Start of GT", "tpg", SETTINGS["start"].choices, of_solver=True),
    "order": Parameter("Order of turns", "fixed", SETTINGS["order"].choices, of_solver=True),
}


def grid(parameters: Mapping[str, Any]) -> list[Point]:
    """Every combination of the values, the last parameter varying fastest."""
    if not isinstance(parameters, Mapping):
        raise InputError(
            f'The parameters must be a dict, such as {{"capacity": [3, 4, 5]}}, not {parameters!r}.'
        )
    lists = {name: values_of(name, given) for name, given in parameters.items()}
    if np.prod([len(values) for values in lists.values()], dtype=float) > MAX_POINTS:
        raise InputError(f"These values make more than {MAX_POINTS:,} combinations, which is the limit.")
    return [dict(zip(lists, values, strict=True)) for values in product(*lists.values())]


def values_of(name: str, given: Any) -> list[Value]:
    """One value or several, from Python objects or from text such as "3, 4" or "0.1..0.2"."""
    takes_range = PARAMETERS[checks.choice("parameter", name, PARAMETERS)].takes_range
    if isinstance(given, str):
        given = [part.strip() for part in given.split(",") if part.strip()]
    is_range = takes_range and isinstance(given, tuple) and len(given) == 2 and np.isscalar(given[0])
    listed = given if isinstance(given, Iterable) and not is_range else [given]
    values = list(dict.fromkeys(_value(name, value) for value in listed))
    if not values:
        raise InputError(f"{name} has no values. Give at least one.")
    return values


def cell(value: Value) -> float | str:
    """A value as one cell of a table. `values_of` reads it back."""
    return _RANGE_MARK.join(map(str, value)) if isinstance(value, tuple) else value


def tick_label(value: float | str) -> str:
    """A cell as it is shown on an axis."""
    return value.replace(_RANGE_MARK, "–") if isinstance(value, str) else f"{value:,.6g}"


def describe(point: Point) -> str:
    return ", ".join(f"{name} {cell(value)}" for name, value in point.items())


def split(point: Point) -> tuple[dict[str, Any], dict[str, Any]]:
    """What shapes the scenario, and what goes to the solver."""
    options = {name: value for name, value in point.items() if PARAMETERS[name].of_solver}
    return {name: value for name, value in point.items() if name not in options}, options


def _value(name: str, given: Any) -> Value:
    parameter = PARAMETERS[name]
    if isinstance(parameter.default, str):
        return str(checks.choice(name, given, parameter.values))  # type: ignore[arg-type]
    if isinstance(given, str) and _RANGE_MARK in given:
        given = given.split(_RANGE_MARK)
    if parameter.takes_range and isinstance(given, tuple | list) and len(given) == 2:
        return _number(name, given[0]), _number(name, given[1])
    return _number(name, given)


def _number(name: str, given: Any) -> float:
    if isinstance(given, str):
        with suppress(ValueError):
            given = float(given)
    number = checks.number(name, given)
    return int(number) if number.is_integer() else float(f"{number:.12g}")
