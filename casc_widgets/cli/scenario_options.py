"""The arguments that say which scenario to read, and how. They are those of `casc.load`."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, Signature, signature
from typing import Annotated, Any, TypeAlias

import typer

from ..base.errors import InputError
from ..tables.mapping import TableMapping
from ..tables.options import FORMAT_OPTIONS
from ..tables.schema import specs_with_flags

Reading: TypeAlias = dict[str, Any]  # the arguments of `load` that were given
Command: TypeAlias = Callable[..., None]

_TABLES = "Scenario"
_RULES = "Rules"
_MISSING = "One value for a missing column"
_FORMAT = "Reading"
# For each type of column that can have a flag: the type of the flag's value, and its name in the help.
_FLAG_VALUES = {"number": (float, "NUMBER"), "whole number": (int, "N"), "time": (str, "TIME")}
_FLAG_PAIRS = {"day_first": ("--day-first/--month-first",)}


def _option(name: str, panel: str, kind: Any, metavar: str, text: str, *flags: str) -> Parameter:
    option = typer.Option(*flags, metavar=metavar, help=text, rich_help_panel=panel, show_default=False)
    return Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind | None, option])


_SOURCE = typer.Argument(
    metavar="SCENARIO", help="A folder, a zip, a workbook, or a bundled name such as wedding."
)
_SOURCE_OPTIONS = (
    Parameter("source", Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[str | None, _SOURCE]),
    _option("workers", _TABLES, str, "FILE", "The table of workers: CSV, a workbook, GeoJSON or KML."),
    _option("tasks", _TABLES, str, "FILE", "The table of tasks: CSV, a workbook, GeoJSON or KML."),
    _option("cooperation", _TABLES, str, "FILE", "A table of pairs, a matrix, memberships or a history."),
    _option("min_team", _TABLES, int, "B", "The smallest team. The default is the scenario's, or 3."),
    _option("alpha", _TABLES, float, "SHARE", "The weight of the base quality in Equation 1."),
    _option("omega", _TABLES, float, "QUALITY", "The base quality, which an unlisted pair has."),
    _option("now", _TABLES, str, "TIME", "The time of the batch: a number, 09:30 or a date-time."),
)
_READING_OPTIONS = (
    _option("staff_all", _RULES, bool, "", "Every task must get a team.", "--staff-all"),
    _option("place_all", _RULES, bool, "", "Every worker must be in a team.", "--place-all"),
    _option("travel_cost", _RULES, float, "X", "The score given up for each unit of distance travelled."),
    _option("keep", _RULES, str, "PLAN", "An exported plan to change as little as possible."),
    _option("team_size", _RULES, int, "K", "With no tasks, put everyone in even teams of at most K."),
    *(_option(spec.name, _MISSING, *_FLAG_VALUES[spec.type], spec.flag_help) for spec in specs_with_flags()),
    *(
        _option(name, _FORMAT, option.type, option.metavar, option.help, *_FLAG_PAIRS.get(name, ()))
        for name, option in FORMAT_OPTIONS.items()
    ),
    _option(
        "table",
        _FORMAT,
        list[str],
        "NAME=TABLE",
        "Which table a file or sheet is, such as Helpers=workers. It can be repeated.",
    ),
    _option(
        "column",
        _FORMAT,
        list[str],
        "HEADER=MEANING",
        "What a column means, such as 'How far=radius (miles)' or Notes=ignore. It can be repeated.",
    ),
    _option("mapping", _FORMAT, str, "FILE", "Tables and columns as they were saved in the Data tab."),
)


def overwrite_option(panel: str | None = None) -> Any:
    text = "Replace files in the folder that casc did not write, or that were changed since."
    return typer.Option("--overwrite", help=text, rich_help_panel=panel)


def reads_scenario(*, without: tuple[str, ...] = ()) -> Callable[[Command], Command]:
    """Give a command these arguments. It receives them together, as its first one, a `Reading`."""

    def decorate(command: Command) -> Command:
        _, *own = (item.replace(kind=item.KEYWORD_ONLY) for item in signature(command).parameters.values())
        every = [item for item in (*_SOURCE_OPTIONS, *own, *_READING_OPTIONS) if item.name not in without]

        @wraps(command)
        def with_reading(**arguments: Any) -> None:
            reading = {
                item.name: arguments.pop(item.name, None) for item in (*_SOURCE_OPTIONS, *_READING_OPTIONS)
            }
            reading["mapping"] = _mapping(reading["mapping"], reading.pop("table"), reading.pop("column"))
            command({name: value for name, value in reading.items() if value is not None}, **arguments)

        # Typer reads both.
        with_reading.__signature__ = Signature(every)  # type: ignore[attr-defined]
        with_reading.__annotations__ = {item.name: item.annotation for item in every}
        return with_reading

    return decorate


def _mapping(path: str | None, tables: list[str] | None, columns: list[str] | None) -> dict[str, Any] | None:
    """The saved mapping, with what the flags add to it."""
    return (
        TableMapping.of(path).but(_entries("--table", tables), _entries("--column", columns)).as_dict()
        or None
    )


def _entries(flag: str, texts: list[str] | None) -> dict[str, str]:
    parts = [text.rpartition("=") for text in texts or ()]
    if faulty := ["".join(part) for part in parts if not part[0].strip()]:
        raise InputError(f"{flag} takes a name, an equals sign and what it is, not {faulty[0]!r}.")
    return {name.strip(): value.strip() for name, _, value in parts}


def parse_span(flag: str, text: str) -> Any:
    """One number, or a pair from "LOW..HIGH" or "LOW,HIGH"."""
    try:
        ends = tuple(float(end) for end in text.replace("..", ",").split(","))
    except ValueError:
        ends = ()
    if len(ends) not in (1, 2):
        raise InputError(f"{flag} takes one number, or a range such as 1..3, not {text!r}.")
    return ends if len(ends) == 2 else ends[0]
