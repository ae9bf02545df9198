"""What a user can say about the tables, to fill a gap or settle a doubt."""

from dataclasses import dataclass
from datetime import date, datetime, time
from zoneinfo import ZoneInfo

from ...base import checks
from ...base.errors import InputError
from ...base.limits import MAX_CAPACITY

Time = float | str | datetime


@dataclass(frozen=True)
class Options:
    now: Time | None = None
    speed: float | None = None
    radius: float | None = None
    deadline: Time | None = None
    capacity: int | None = None
    rating_max: float | None = None
    day_first: bool | None = None
    decimal: str | None = None
    timezone: str | None = None

    def __post_init__(self) -> None:
        for name in ("speed", "radius"):
            if getattr(self, name) is not None:
                checks.number(name, getattr(self, name), 0)
        for name in ("now", "deadline"):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, str | date | time) and str(value).strip()):
                checks.number(name, value)
        if self.capacity is not None:
            checks.whole("capacity", self.capacity, 0, MAX_CAPACITY)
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
