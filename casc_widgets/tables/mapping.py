"""What the user says is what: which sheet is which table, and what each column means."""

import difflib
import json
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..base.phrases import shortened
from .headers import plain
from .schema import COLUMNS, COOPERATION_COLUMNS, PLACE_TABLES, specs_of
from .units import TIME_FORMATS, UNITS, USUAL_UNITS

VERSION_KEY = "mapping_version"
VERSION = 1
IGNORE = "ignore"
MAPPED_TABLES = (*PLACE_TABLES, "cooperation")
TABLE_CHOICES = (*COLUMNS, IGNORE)
_LARGEST_FILE = 1_000_000

# Meanings that are no column of a clean table, but are turned into one.
_IN_BOTH = {"place": "Latitude and longitude in one cell", "date": "The day of the times of day in its row"}
_GROUPS = {"groups": "A list of the worker's groups"}
OTHER_MEANINGS = {
    "workers": {
        **_IN_BOTH,
        "speed_unit": "The unit of the speed in its row",
        "radius_unit": "The unit of the radius in its row",
        "works_with": "The workers whom this one wants to work with",
        "rating_of": "This worker's rating of the worker in the header",
        **_GROUPS,
        "has_skill": "Yes if the worker has the skill in the header",
        "needed_skill": "Yes if the worker has the skill in the header, which every team needs",
    },
    "tasks": {**_IN_BOTH, "duration_unit": "The unit of the duration in its row"},
    "cooperation": {
        "rating_of": "A rating of the worker in the header",
        **_GROUPS,
        "in_group": "Yes if the worker is in the group in the header",
    },
}


# Several columns of one table can have these.
REPEATED_MEANINGS = (
    IGNORE,
    "worker_b",
    "quality",
    "group",
    "groups",
    "in_group",
    "works_with",
    "rating_of",
    "has_skill",
    "needed_skill",
)


def meanings_of(role: str) -> dict[str, str]:
    """What a column of the workers, the tasks or the cooperation table can mean, with a description."""
    kinds = COOPERATION_COLUMNS if role == "cooperation" else [role]
    return {spec.name: spec.help for kind in kinds for spec in COLUMNS[kind]} | OTHER_MEANINGS[role]


def units_of(role: str, meaning: str) -> list[str]:
    """The usual spelling of each unit that such a column can have."""
    if meaning == "place":
        return ["lat lon", "lon lat"]
    spec = specs_of(role).get(meaning)
    if spec is None or not spec.dimension:
        return []
    return [*USUAL_UNITS[spec.dimension], *(TIME_FORMATS if spec.type == "time" else ())]


def usual_unit(role: str, meaning: str, unit: str) -> str:
    """ "miles" for "mi". A unit that is not known stays as it is."""
    spec = specs_of(role).get(meaning)
    sizes = UNITS.get(spec.dimension, {}) if spec else {}
    same = (
        usual for usual in units_of(role, meaning) if sizes.get(plain(usual), 0) == sizes.get(plain(unit))
    )
    return unit if unit in units_of(role, meaning) else next(same, unit)


def meaning_and_unit(text: str) -> tuple[str, str]:
    """("radius", "miles") for "radius (miles)"."""
    name, _, unit = text.partition("(")
    return re.sub(r"[ -]", "_", name.strip().lower()), unit.strip().removesuffix(")").strip()


@dataclass(frozen=True)
class TableMapping:
    tables: Mapping[str, str] = field(default_factory=dict)  # by the name of a file or sheet
    columns: Mapping[str, str] = field(default_factory=dict)  # by "header", "#3" or "workers:header"

    def __post_init__(self) -> None:
        for part, entries in vars(self).items():
            if not isinstance(entries, Mapping) or not all(
                isinstance(text, str) for entry in entries.items() for text in entry
            ):
                raise InputError(f"The mapping's {part} must be a dict from text to text.")
        for name, table in self.tables.items():
            if table not in TABLE_CHOICES:
                raise InputError(
                    f"The mapping calls {_short(name)} {_short(table)}, which is no table. "
                    f"Use one of: {', '.join(TABLE_CHOICES)}."
                )
        for key, text in self.columns.items():
            _check_column(key, text)

    @classmethod
    def of(cls, given: object) -> "TableMapping":
        """From the argument of `load`: nothing, a dict, or the path of a saved mapping."""
        if given is None:
            return cls()
        if isinstance(given, str | os.PathLike):
            try:
                with Path(given).expanduser().open("rb") as file:
                    return cls.from_json(str(given), file.read(_LARGEST_FILE + 1))
            except (OSError, RuntimeError) as error:
                cause = getattr(error, "strerror", error)
                raise InputError(f"Cannot read the mapping {given}: {cause}.") from None
        if not isinstance(given, Mapping):
            raise InputError(f"mapping must be a dict or the path of a file, not {type(given).__name__}.")
        parts = dict(given)
        if (version := parts.pop(VERSION_KEY, VERSION)) != VERSION:
            raise InputError(
                f"The mapping has the version {_short(version)}, and this release reads version {VERSION}."
            )
        if unknown := [key for key in parts if key not in ("tables", "columns")]:
            raise InputError(f"A mapping has the keys 'tables' and 'columns', not {_short(unknown[0])}.")
        return cls(**parts)

    @classmethod
    def from_json(cls, source: str, content: bytes) -> "TableMapping":
        try:
            parts = json.loads(content) if len(content) <= _LARGEST_FILE else None
        except (ValueError, RecursionError):
            parts = None
        if not isinstance(parts, dict):
            raise InputError(f"{source} is no mapping, which is a JSON object of at most 1 MB.")
        return cls.of(parts)

    def as_dict(self) -> dict[str, Any]:
        return {part: dict(entries) for part, entries in vars(self).items() if entries}

    def as_json(self) -> bytes:
        saved = {VERSION_KEY: VERSION, **self.as_dict()}
        return (json.dumps(saved, indent=2, ensure_ascii=False) + "\n").encode()

    def but(
        self, tables: Mapping[str, str] | None = None, columns: Mapping[str, str] | None = None
    ) -> "TableMapping":
        """With more entries, which replace earlier ones."""
        return TableMapping({**self.tables, **(tables or {})}, {**self.columns, **(columns or {})})

    def table_key(self, *names: str) -> str | None:
        """The entry for a file or sheet that has these names. The first name counts most."""
        keys = {key.strip().casefold(): key for key in self.tables}
        return next(
            (keys[name] for name in (name.strip().casefold() for name in names) if name in keys), None
        )

    def column_keys(self, role: str, headers: list[str]) -> dict[int, str]:
        """The entry for each column of a table that has one. An entry that names the table wins."""
        found: dict[int, str] = {}
        for key in sorted(self.columns, key=lambda key: bool(_split(key)[0])):
            table, header = _split(key)
            name = meaning_and_unit(self.columns[key])[0]
            if table in ("", role) and (name == IGNORE or name in meanings_of(role)):
                found |= dict.fromkeys(_positions(header, headers), key)
        return found

    def numbers_columns(self, role: str) -> bool:
        """Whether it gives columns of this table by their numbers, as a table with no header needs."""
        return any(table in ("", role) and _number(header) for table, header in map(_split, self.columns))


def _split(key: str) -> tuple[str, str]:
    table, colon, header = key.partition(":")
    return (table, header.strip()) if colon and table in MAPPED_TABLES else ("", key.strip())


def _number(header: str) -> int:
    return int(header[1:]) if re.fullmatch(r"#[0-9]{1,5}", header) else 0


def _positions(header: str, headers: list[str]) -> list[int]:
    if exact := [at for at, own in enumerate(headers) if own == header]:
        return exact
    if number := _number(header):
        return [number - 1] * (number <= len(headers))
    return [at for at, own in enumerate(headers) if plain(own) == plain(header) != ""]


def _check_column(key: str, text: str) -> None:
    table = _split(key)[0]
    name, unit = meaning_and_unit(text)
    roles = {meaning: role for role in ([table] if table else MAPPED_TABLES) for meaning in meanings_of(role)}
    start = f"The mapping calls the column {_short(key)} {_short(text)}"
    if name != IGNORE and name not in roles:
        alike = difflib.get_close_matches(name, roles, 1)
        advice = f"Did you mean {alike[0]}?" if alike else f"Use one of: {', '.join([*roles, IGNORE])}."
        raise InputError(
            f"{start}, which is no meaning of a column{f' of the {table}' * bool(table)}. {advice}"
        )
    usual = units_of(roles[name], name) if name in roles else []
    spec = specs_of(roles[name]).get(name) if usual else None
    if unit and unit.lower() not in usual and plain(unit) not in (UNITS[spec.dimension] if spec else ()):
        advice = f"Use one of: {', '.join(usual)}." if usual else "Such a column has no unit."
        raise InputError(f"{start}, and that unit does not fit. {advice}")


def _short(value: object) -> str:
    return repr(shortened(str(value), 60))
