"""The settings of the Data tab."""

from typing import Any

from ...base.errors import InputError

# The arguments of `load`: label, example, tooltip.
OPTIONS = {
    "min_team": ("Smallest team, B", "3", "A team with fewer workers is worth nothing"),
    "now": ("Batch time", "automatic", "When the teams are formed: a number, 09:30 or a date-time"),
    "speed": ("Speed", "", "One speed for all workers who have none. With lat and lon, it is in km/h"),
    "radius": ("Radius", "", "One radius for all workers who have none. With lat and lon, it is in km"),
    "deadline": ("Deadline", "", "One deadline for all tasks that have none: a number or a date-time"),
    "capacity": ("Capacity", "", "One capacity for all tasks that have none"),
    "rating_max": ("Top rating", "1", "The top of the scale of ratings or qualities, such as 5 for stars"),
    "day_first": ("Date order", "", "Whether 01/02/2026 is in February or in January"),
    "decimal": ("Decimal mark", "", "Whether 1,500 is one and a half or fifteen hundred"),
    "timezone": (
        "Time zone",
        "none",
        "The zone of dates and times that do not name one, such as Europe/Berlin",
    ),
    "encoding": (
        "Text encoding",
        "automatic",
        "Set this if the letters in a CSV file look wrong, for example to cp1251",
    ),
}
OPTION_CHOICES: dict[str, dict[str, object]] = {
    "day_first": {"automatic": "", "day first": True, "month first": False},
    "decimal": {"automatic": "", "point": ".", "comma": ","},
}
OPTION_GROUPS = {
    "The batch": ("min_team", "now"),
    "If a column is missing": ("speed", "radius", "deadline", "capacity"),
    "If the format is unclear": ("rating_max", "day_first", "decimal", "timezone", "encoding"),
}
_NUMBERS = ("min_team", "speed", "radius", "capacity", "rating_max")
LABELS = {name: f"“{label}” on the left" for name, (label, _, _) in OPTIONS.items()}
LABELS["cooperation"] = "a file named cooperation.csv"


def option_value(name: str, value: Any) -> Any:
    if isinstance(value, str) and not (value := value.strip()):
        return None
    if name not in _NUMBERS:
        return value
    try:
        return float(value.replace(",", "."))
    except ValueError:
        raise InputError(f"{LABELS[name]} must be a number, not {value!r}.") from None
