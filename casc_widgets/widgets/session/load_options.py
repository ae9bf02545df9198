"""The settings of the Data tab, and messages that call them by their labels."""

from typing import Any

from ...base.errors import InputError
from ...tables.options import FORMAT_OPTIONS
from ...tables.report import Assumption, with_labels

# The arguments of `load`: label, example, tooltip.
OPTIONS = {
    "min_team": ("Smallest team, B", "3", "A team with fewer workers is worth nothing"),
    "now": ("Batch time", "automatic", "When the teams are formed: a number, 09:30 or a date-time"),
    "speed": ("Speed", "", "One speed for all workers who have none. With lat and lon, it is in km/h"),
    "radius": ("Radius", "", "One radius for all workers who have none. With lat and lon, it is in km"),
    "deadline": ("Deadline", "", "One deadline for all tasks that have none: a number or a date-time"),
    "capacity": ("Capacity", "", "One capacity for all tasks that have none"),
    "team_size": ("Team size", "", "With no table of tasks, put everyone in even teams of at most this size"),
    **{
        name: (option.label, option.unset, option.help.rstrip(".")) for name, option in FORMAT_OPTIONS.items()
    },
}
OPTION_CHOICES = {
    name: {option.unset: "", **option.choices} for name, option in FORMAT_OPTIONS.items() if option.choices
}
OPTION_GROUPS = {
    "The batch": ("min_team", "now"),
    "If something is missing": ("speed", "radius", "deadline", "capacity", "team_size"),
    "If the format is unclear": tuple(FORMAT_OPTIONS),
}
_NUMBERS = ("min_team", "speed", "radius", "capacity", "team_size", "rating_max")
LABELS = {name: f"“{label}” on the left" for name, (label, _, _) in OPTIONS.items()}
LABELS |= {role: f"“{role}” in its menu below" for role in ("workers", "tasks", "cooperation")}
LABELS["mapping"] = "an upload of its own"
UPLOAD_TO_CHANGE = "To change how a file is read, upload it on the Data tab."


def assumptions_among(warnings: list[str]) -> tuple[str, ...]:
    return tuple(message for message in warnings if isinstance(message, Assumption))


def doubts_among(warnings: list[str]) -> list[str]:
    return [message for message in warnings if not isinstance(message, Assumption)]


def banner_text(warnings: list[str]) -> str:
    """What may be amiss in a file that was opened by its path, with no word of flags or Python."""
    doubts = doubts_among(warnings)
    labels = {name: label.replace(" on the left", "").replace(" below", "") for name, label in LABELS.items()}
    lines = [with_labels(message, labels) for message in doubts]
    return "\n".join(lines + [UPLOAD_TO_CHANGE] * (lines != doubts))


def option_value(name: str, value: Any) -> Any:
    if isinstance(value, str) and not (value := value.strip()):
        return None
    if name not in _NUMBERS:
        return value
    try:
        number = float(value.replace(",", "."))
    except ValueError:
        raise InputError(f"{LABELS[name]} must be a number, not {value!r}.") from None
    return int(number) if number.is_integer() and abs(number) < 1e15 else number
