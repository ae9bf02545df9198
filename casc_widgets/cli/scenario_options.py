"""The arguments that say which scenario to read, and how. They are those of `casc.load`."""

import inspect
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..core.errors import InputError

if TYPE_CHECKING:
    from ..core.scenario import Scenario


def _option(panel: str, metavar: str, text: str, *flags: str) -> Any:
    return typer.Option(*flags, metavar=metavar, help=text, rich_help_panel=panel, show_default=False)


_TABLES, _GAPS, _DOUBTS = "Scenario", "One value for a missing column", "Reading"

Source = Annotated[
    str | None,
    typer.Argument(
        metavar="SCENARIO", help="A folder, a zip, a workbook, or a bundled name such as wedding."
    ),
]
Workers = Annotated[Path | None, _option(_TABLES, "FILE", "The workers, as CSV or .xlsx.")]
Tasks = Annotated[Path | None, _option(_TABLES, "FILE", "The tasks.")]
Cooperation = Annotated[Path | None, _option(_TABLES, "FILE", "Pairs, a matrix, memberships or a history.")]
MinTeam = Annotated[int | None, _option(_TABLES, "B", "The smallest team. Otherwise the scenario's, or 3.")]
Alpha = Annotated[float | None, _option(_TABLES, "SHARE", "The weight of the base quality in Equation 1.")]
Omega = Annotated[float | None, _option(_TABLES, "QUALITY", "The base quality, which an unlisted pair has.")]
Now = Annotated[
    str | None, _option(_TABLES, "TIME", "The time of the batch: a number, 09:30 or a date-time.")
]
Speed = Annotated[float | None, _option(_GAPS, "NUMBER", "In km/h with lat,lon.")]
Radius = Annotated[float | None, _option(_GAPS, "NUMBER", "In km with lat,lon.")]
Deadline = Annotated[str | None, _option(_GAPS, "TIME", "A point in time.")]
Capacity = Annotated[int | None, _option(_GAPS, "N", "The most workers that a task takes.")]
RatingMax = Annotated[
    float | None, _option(_DOUBTS, "TOP", "The top of the ratings' scale, such as 5 for stars.")
]
DayFirst = Annotated[
    bool | None, _option(_DOUBTS, "", "How to read 01/02/2026.", "--day-first/--month-first")
]
Decimal = Annotated[
    str | None, _option(_DOUBTS, "MARK", "The decimal mark, a point or a comma, to read 1,500.")
]
Timezone = Annotated[
    str | None, _option(_DOUBTS, "ZONE", "Of date-times that state none, such as Europe/Berlin.")
]
Encoding = Annotated[str | None, _option(_DOUBTS, "NAME", "Of text files, such as cp1251.")]


def scenario_from(arguments: Mapping[str, Any]) -> "Scenario":
    """Load a scenario with those of a command's arguments that `load` has too."""
    from ..datasets.loading import load

    return load(**{name: arguments[name] for name in inspect.signature(load).parameters if name in arguments})


def parse_span(flag: str, text: str) -> Any:
    """One number, or a pair from "LOW..HIGH" or "LOW,HIGH"."""
    try:
        ends = tuple(float(end) for end in text.replace("..", ",").split(","))
    except ValueError:
        ends = ()
    if len(ends) not in (1, 2):
        raise InputError(f"{flag} takes one number, or a range such as 1..3, not {text!r}.")
    return ends if len(ends) == 2 else ends[0]
