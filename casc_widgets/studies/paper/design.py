"""The points of Figures 2 to 8."""

import warnings
from collections.abc import Iterable
from typing import NamedTuple

from ...base.errors import CascWarning, InputError
from ...core.scenario import Scenario
from ...datasets.unit_square import onto_unit_square
from ..sweeps.parameters import PARAMETERS, Point, Value

FIGURES = {
    2: "capacity",
    3: "speed",
    4: "radius",
    5: "remaining_time",
    6: "epsilon",
    7: "workers",
    8: "tasks",
}
PAPER_SOLVERS = ("rand", "mflow", "tpg", "gt", "gt-lub", "gt-tsi", "gt-all")
BATCHES = 10


class Design(NamedTuple):
    points: list[Point]
    figures: list[int]  # of each point
    data: Scenario | None


def paper_design(figures: Iterable[int], changes: dict[str, list[Value]], data: Scenario | None) -> Design:
    """Each figure varies one parameter and holds the rest at Table II's defaults.

    In `changes`, one value replaces a default, and several replace the values of that parameter's figure.
    """
    defaults = {name: PARAMETERS[name].default for name in (*FIGURES.values(), "min_team")}
    ranges = {name: list(PARAMETERS[name].values) for name in FIGURES.values()}
    for name, values in changes.items():
        if len(values) == 1:
            defaults[name] = values[0]
        elif name in ranges:
            ranges[name] = values
        else:
            raise InputError(f"No figure of the paper varies {name}. Give it one value, or run a sweep.")
    chosen = sorted(set(figures))
    if not chosen or not set(chosen) <= set(FIGURES):
        raise InputError(
            f"The paper's experiments are Figures 2 to 8, not {', '.join(map(str, chosen)) or 'none'}."
        )
    if data is not None:
        data = onto_unit_square(data)  # where Table II's speeds and radii have their meaning
        for name in ("workers", "tasks"):
            varied = name in (FIGURES[figure] for figure in chosen)
            _fit_to_data(name, len(getattr(data, name)), defaults, ranges[name] if varied else [])
    pairs = [
        (defaults | {FIGURES[figure]: value}, figure)
        for figure in chosen
        for value in ranges[FIGURES[figure]]
    ]
    return Design([point for point, _ in pairs], [figure for _, figure in pairs], data)


def _fit_to_data(name: str, available: int, defaults: Point, sizes: list[Value]) -> None:
    """Lower each size that is larger than the data to the size of the data."""

    def fitted(size: Value) -> Value:
        return available if isinstance(size, int) and size > available else size

    if too_many := sorted({f"{size:,}" for size in (defaults[name], *sizes) if fitted(size) != size}):
        unused = " and ".join(too_many)
        message = f"The data has {available:,} {name}, so all of them are used in place of {unused}."
        warnings.warn(message, CascWarning, 3)
    defaults[name] = fitted(defaults[name])
    sizes[:] = dict.fromkeys(map(fitted, sizes))
