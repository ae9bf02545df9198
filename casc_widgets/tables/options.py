"""What a user can say about the tables, to fill a missing column or to say how a cell is meant."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from ..base import checks
from ..base.errors import InputError
from ..base.limits import MAX_CAPACITY
from .mapping import TableMapping
from .schema import specs_with_flags

Time = float | str | datetime


class FormatOption(NamedTuple):
    """An argument of `load` that says how cells are written. Its flag and its control follow from this."""

    label: str
    type: type
    metavar: str
    help: str
    unset: str = "automatic"  # what holds without it
    choices: Mapping[str, object] = {}


FORMAT_OPTIONS = {
    "rating_max": FormatOption(
        "Top rating", float, "TOP", "The top of the ratings' scale, such as 5 for stars.", "1"
    ),
    "day_first": FormatOption(
        "Date order",
        bool,
        "",
        "Whether 01/02/2026 is in February or in January.",
        choices={"day first": True, "month first": False},
    ),
    "decimal": FormatOption(
        "Decimal mark",
        str,
        "MARK",
        "The decimal mark (a point or a comma), for numbers such as 1,500.",
        choices={"point": ".", "comma": ","},
    ),
    "timezone": FormatOption(
        "Time zone", str, "ZONE", "The time zone of date-times that have none, such as Europe/Berlin.", "none"
    ),
    "encoding": FormatOption("Text encoding", str, "NAME", "The encoding of text files, such as cp1251."),
}


@dataclass(frozen=True)
class ReadOptions:
    now: Time | None = None
    rating_max: float | None = None
    day_first: bool | None = None
    decimal: str | None = None
    timezone: str | None = None
    column_values: Mapping[str, Any] = field(default_factory=dict)  # for a missing column or its empty cells
    team_size: int | None = None  # makes the tasks
    empty_limits: Collection[str] = ()  # the columns in which an empty cell means no limit
    mapping: TableMapping = field(default_factory=TableMapping)

    @classmethod
    def from_arguments(cls, **arguments: Any) -> "ReadOptions":
        """From the arguments of `load`, where each column that has a flag is an argument of its own."""
        values = {spec.name: arguments.pop(spec.name, None) for spec in specs_with_flags()}
        mapping = TableMapping.of(arguments.pop("mapping", None))
        return cls(**arguments, column_values=values, mapping=mapping)

    def __post_init__(self) -> None:
        for spec in specs_with_flags():
            value = self.column_values.get(spec.name)
            if value is not None and not (spec.type == "time" and _is_written_time(value)):
                spec.checked(value)
        if self.now is not None and not _is_written_time(self.now):
            checks.number("now", self.now)
        if self.team_size is not None:
            checks.whole("team_size", self.team_size, 1, MAX_CAPACITY)
        if self.rating_max is not None and checks.number("rating_max", self.rating_max) <= 0:
            raise InputError(f"rating_max is the top of the scale, such as 5, not {self.rating_max}.")
        if self.day_first not in (None, True, False):
            raise InputError(f"day_first must be True or False, not {self.day_first!r}.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {self.decimal!r}.")
        if self.timezone is not None:
            try:
                ZoneInfo(self.timezone)
            except (LookupError, ValueError, TypeError, OSError):
                raise InputError(
                    f"Unknown timezone {self.timezone!r}. Use a name such as Europe/Berlin or UTC."
                ) from None


def _is_written_time(value: object) -> bool:
    """Such a time is checked later, when it is read like a cell."""
    return isinstance(value, str | date | time) and bool(str(value).strip())
