"""The arguments that say which scenario to read, and how. They are those of `casc.load`."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, Signature, signature
from typing import Annotated, Any, TypeAlias

import typer

from ..base.errors import InputError

Reading: TypeAlias = dict[str, Any]  # the arguments of `load` that were given
Command: TypeAlias = Callable[..., None]

_TABLES, _GAPS, _DOUBTS = "Scenario", "One value for a missing column", "Reading"


def _option(name: str, kind: type, panel: str, metavar: str, text: str, *flags: str) -> Parameter:
    option = typer.Option(*flags, metavar=metavar, help=text, rich_help_panel=panel, show_default=False)
    return Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind | None, option])


_SOURCE = typer.Argument(
    metavar="SCENARIO", help="A folder, a zip, a workbook, or a bundled name such as wedding."
)
_WHICH = (
    Parameter("source", Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[str | None, _SOURCE]),
    _option("workers", str, _TABLES, "FILE", "The workers, as CSV or .xlsx."),
    _option("tasks", str, _TABLES, "FILE", "The tasks."),
    _option("cooperation", str, _TABLES, "FILE", "Pairs, a matrix, memberships or a history."),
    _option("min_team", int, _TABLES, "B", "The smallest team. Otherwise the scenario's, or 3."),
    _option("alpha", float, _TABLES, "SHARE", "The weight of the base quality in Equation 1."),
    _option("omega", float, _TABLES, "QUALITY", "The base quality, which an unlisted pair has."),
    _option("now", str, _TABLES, "TIME", "The time of the batch: a number, 09:30 or a date-time."),
)
_HOW = (
    _option("speed", float, _GAPS, "NUMBER", "In km/h with lat,lon."),
    _option("radius", float, _GAPS, "NUMBER", "In km with lat,lon."),
    _option("deadline", str, _GAPS, "TIME", "A point in time."),
    _option("capacity", int, _GAPS, "N", "The most workers that a task takes."),
    _option("rating_max", float, _DOUBTS, "TOP", "The top of the ratings' scale, such as 5 for stars."),
    _option("day_first", bool, _DOUBTS, "", "How to read 01/02/2026.", "--day-first/--month-first"),
    _option("decimal", str, _DOUBTS, "MARK", "The decimal mark, a point or a comma, to read 1,500."),
    _option("timezone", str, _DOUBTS, "ZONE", "Of date-times that state none, such as Europe/Berlin."),
    _option("encoding", str, _DOUBTS, "NAME", "Of text files, such as cp1251."),
)


def overwrite_option(panel: str | None = None) -> Any:
    text = "Replace files in the folder that casc did not write, or that were changed since."
    return typer.Option("--overwrite", help=text, rich_help_panel=panel)


def reads_scenario(*, without: str = "") -> Callable[[Command], Command]:
    """Give a command these arguments. It receives them together, as its first one, a `Reading`."""

    def decorate(command: Command) -> Command:
        _, *own = (item.replace(kind=item.KEYWORD_ONLY) for item in signature(command).parameters.values())
        every = [item for item in (*_WHICH, *own, *_HOW) if item.name != without]

        @wraps(command)
        def gathering(**arguments: Any) -> None:
            reading = {item.name: arguments.pop(item.name, None) for item in (*_WHICH, *_HOW)}
            command({name: value for name, value in reading.items() if value is not None}, **arguments)

        # Typer reads both.
        gathering.__signature__ = Signature(every)  # type: ignore[attr-defined]
        gathering.__annotations__ = {item.name: item.annotation for item in every}
        return gathering

    return decorate


def parse_span(flag: str, text: str) -> Any:
    """One number, or a pair from "LOW..HIGH" or "LOW,HIGH"."""
    try:
        ends = tuple(float(end) for end in text.replace("..", ",").split(","))
    except ValueError:
        ends = ()
    if len(ends) not in (1, 2):
        raise InputError(f"{flag} takes one number, or a range such as 1..3, not {text!r}.")
    return ends if len(ends) == 2 else ends[0]
