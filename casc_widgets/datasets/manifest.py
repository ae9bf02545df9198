"""scenario.json: the format's version, and all of a scenario that is not a table."""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..base import checks
from ..base.errors import InputError
from ..base.limits import MAX_CAPACITY
from ..core.scenario import Scenario, extra_columns
from ..core.settings import LOG_LINEAR, SETTINGS
from ..tables.cleaning.plans import plan_table
from ..tables.headers import meanings, plain
from ..tables.report import Report, quoted, some
from ..tables.rule_cells import is_stated
from ..tables.schema import LIMIT_COLUMNS, RULE_COLUMNS, SCENARIO_TABLES
from ..tables.table import Table, as_text

FORMAT_VERSION = 2
# Version 0.1 refuses a setting or a solver that it does not know, but only warns of an unknown key.
_LATER_SETTINGS = "later_settings"


@dataclass
class Manifest:
    fields: dict[str, Any] = field(default_factory=dict)  # of `Scenario`
    # By table, the user's own columns with their types. Only a scenario that we saved has it.
    saved_columns: dict[str, dict[str, str]] | None = None
    is_newer: bool = False
    version: int | None = None  # if it states one

    def extras_of(self, table: str) -> list[str] | None:
        return None if self.saved_columns is None else list(self.saved_columns.get(table, ()))

    def as_written(self, role: str, table: Table, report: Report) -> Table:
        """Version 1 has no rules, so a column that looks like one is the user's own, unless it is empty."""
        if self.version != 1 or role not in RULE_COLUMNS:
            return table
        rules = RULE_COLUMNS[role]
        own = [
            column.header
            for column in table.columns
            if column.header not in table.extras and meanings(role, [column.header]) & {*rules}
            if column.header not in rules or not column.blank.all()
        ]
        if not own:
            return table
        report.warn(
            f"{table.source}: format_version 1 has no rules, so these columns have no effect: {some(own)}. "
            "To use them as rules, set format_version to 2 in the scenario's settings."
        )
        return replace(table, extras=[*table.extras, *own])

    def with_types(self, scenario: Scenario) -> Scenario:
        """The scenario with the user's own columns as the types they were saved from."""
        tables = {}
        for name, types in (self.saved_columns or {}).items():
            if types and (table := getattr(scenario, name)) is not None:
                tables[name] = table.copy(deep=False)
                for column in table.columns.intersection(extra_columns(scenario, name)).intersection(types):
                    # A column that was edited since may no longer fit its type, and stays text.
                    with suppress(ValueError, TypeError, OverflowError):
                        tables[name][column] = _as_type(table[column], types[column])
        return replace(scenario, **tables) if tables else scenario


def manifest_bytes(scenario: Scenario) -> bytes:
    settings = _settings("settings", {key: _plain(value) for key, value in scenario.settings.items()})
    later = {name: value for name, value in settings.items() if SETTINGS[name].solver or value == LOG_LINEAR}
    content = {
        "format_version": _version_needed(scenario),
        "title": scenario.title,
        "min_team": scenario.min_team,
        "alpha": scenario.alpha,
        "omega": scenario.omega,
        "now": scenario.now,
        "epoch": None if scenario.epoch is None else scenario.epoch.isoformat(),
        "literal_arrival": scenario.literal_arrival,
        **_rule_settings(scenario),
        "settings": {name: value for name, value in settings.items() if name not in later},
        **({_LATER_SETTINGS: later} if later else {}),
        "saved_columns": {
            name: {column: str(table[column].dtype) for column in extra_columns(scenario, name)}
            for name in SCENARIO_TABLES
            if (table := getattr(scenario, name)) is not None
        },
    }
    return f"{json.dumps(content, indent=2, ensure_ascii=False)}\n".encode()


def _rule_settings(scenario: Scenario) -> dict[str, Any]:
    """Only those that are set, since version 1 does not know them."""
    settings = {
        name: value
        for name in ("travel_cost", "staff_all", "place_all")
        if (value := getattr(scenario, name))
    }
    return settings if scenario.keep is None else settings | {"keep": _plain(scenario.keep)}


def _version_needed(scenario: Scenario) -> int:
    """A scenario of the paper's problem stays version 1, so that an older release can read it."""
    limits = (getattr(scenario, kind)[name] for kind, names in LIMIT_COLUMNS.items() for name in names)
    has_limits = scenario.has_places and not any((column == np.inf).any() for column in limits)
    has_rules = _rule_settings(scenario) or any(
        is_stated(cells).any() for cells in scenario.rule_columns.values()
    )
    return 1 if has_limits and not has_rules else 2


def manifest_from_json(source: str, text: str, report: Report) -> Manifest:
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        report.fault(source, f"it is not valid JSON: {error.msg}.", error.lineno, str(error.colno))
        return Manifest()
    except (RecursionError, ValueError):
        content = None
    if not isinstance(content, dict):
        report.fault(source, 'it must hold one object, such as {"format_version": 2, "min_team": 3}.')
        return Manifest()
    return _manifest(source, content, report)


def manifest_from_rows(source: str, rows: list[list[Any]], report: Report) -> Manifest:
    """A workbook keeps the same in a sheet, with a key and its value in each row."""
    pairs = [[cell for cell in row if cell is not None] for row in rows]
    content = {
        as_text(pair[0]): pair[1] for pair in pairs if len(pair) > 1 and plain(str(pair[1])) != "value"
    }
    return _manifest(source, content, report)


def _manifest(source: str, content: dict[str, Any], report: Report) -> Manifest:
    known = {plain(key): key for key in (*_READERS, "description")}
    values = {}
    for given, value in content.items():
        key = known.get(plain(given))
        if key is None:
            report.warn(
                f"{source}: {quoted(given)} is not a setting, and was ignored. Known: {', '.join(_READERS)}."
            )
        elif key in _READERS and value is not None:
            try:
                values[key] = _READERS[key](key, value)
            except InputError as error:
                report.fault(source, str(error))
    if ((version := values.pop("format_version", None)) or 1) > FORMAT_VERSION:
        report.faults.clear()  # They may not be faults in that format.
        report.fault(
            source,
            f"its format_version is {version}, which is newer than the {FORMAT_VERSION} that this version of "
            "casc-widgets reads. Upgrade casc-widgets to open it.",
        )
        return Manifest(is_newer=True)
    if later := values.pop(_LATER_SETTINGS, None):
        values["settings"] = later | values.get("settings", {})
    saved_columns = values.pop("saved_columns", None)
    return Manifest(values, saved_columns, version=version)


def _number(check: Callable[..., float], low: float, high: float, key: str, value: Any) -> float:
    if isinstance(value, str):
        with suppress(ValueError):
            value = float(value.replace(",", "."))
    return check(key, value, low, high)


def _flag(key: str, value: Any) -> bool:
    if str(value).strip().lower() not in ("true", "false", "yes", "no"):
        raise InputError(f"{key} must be true or false, not {quoted(value)}.")
    return str(value).strip().lower() in ("true", "yes")


def _epoch(key: str, value: Any) -> pd.Timestamp:
    try:
        return pd.Timestamp(datetime.fromisoformat(str(value).strip()))
    except ValueError:
        raise InputError(
            f"{key} must be a date-time such as 2026-05-31T08:00, not {quoted(value)}."
        ) from None


def _now(key: str, value: Any) -> float | str:
    return checks.number(key, value) if isinstance(value, int | float | list | dict) else as_text(value)


def _settings(key: str, value: Any) -> dict[str, Any]:
    """`solve` checks the values, since only it knows the solvers."""
    if not isinstance(value, dict):
        raise InputError(f'{key} must be an object, such as {{"solver": "gt", "seed": 1}}.')
    for name, setting in value.items():
        checks.choice("setting", name, SETTINGS)
        parts = setting.values() if name == "start" and isinstance(setting, dict) else [setting]
        if not all(isinstance(part, str | int | float | None) for part in parts):
            raise InputError(f"The setting {name} must be text or a number, or for start a dict of ids.")
    return {name: _setting(name, setting) for name, setting in value.items()}


def _setting(name: str, value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if SETTINGS[name].number is None:
        return value.strip()
    return _number(checks.whole if SETTINGS[name].number is int else checks.number, 0, np.inf, name, value)


def _keep(key: str, value: Any) -> pd.DataFrame:
    if not isinstance(value, dict) or not all(isinstance(task, str | int | None) for task in value.values()):
        raise InputError(f'{key} must be an object with the task of each worker, such as {{"w1": "t2"}}.')
    return plan_table(value)


def _saved_columns(key: str, value: Any) -> dict[str, dict[str, str]]:
    if not isinstance(value, dict) or not all(
        name in SCENARIO_TABLES and isinstance(value[name], dict) for name in value
    ):
        raise InputError(f"{key} is not as it was saved. Remove it, and the other columns are read as text.")
    return value


_READERS: dict[str, Callable[[str, Any], Any]] = {
    "format_version": partial(_number, checks.whole, 1, np.inf),
    "title": lambda _, value: str(value),
    "min_team": partial(_number, checks.whole, 2, MAX_CAPACITY),
    "alpha": partial(_number, checks.number, 0, 1),
    "omega": partial(_number, checks.number, 0, 1),
    "now": _now,
    "epoch": _epoch,
    "literal_arrival": _flag,
    "travel_cost": partial(_number, checks.number, 0, np.inf),
    "staff_all": _flag,
    "place_all": _flag,
    "keep": _keep,
    "settings": _settings,
    _LATER_SETTINGS: _settings,
    "saved_columns": _saved_columns,
}


def _plain(value: Any) -> Any:
    """A setting as JSON can hold it."""
    if isinstance(value, pd.DataFrame) and {"worker", "task"} <= set(value.columns):
        value = dict(zip(value["worker"], value["task"], strict=True))
    if isinstance(value, Mapping):
        return {str(key): _plain(part) for key, part in value.items()}
    return value.item() if isinstance(value, np.generic) else value


def _as_type(texts: pd.Series, name: str) -> pd.Series:
    dtype = pd.api.types.pandas_dtype(name)
    if dtype.kind == "M":
        zone = getattr(dtype, "tz", None)
        return pd.to_datetime(texts, format="ISO8601", utc=zone is not None).astype(dtype)
    if dtype.kind == "m":
        return pd.to_timedelta(texts).astype(dtype)
    if dtype.kind not in "biuf":
        return texts if name == "object" else texts.astype(dtype)
    parse: Callable[[str], object] = float if dtype.kind == "f" else int
    if dtype.kind == "b":
        parse = partial(_flag, name)
    values = [parse(text) if isinstance(text, str) else None for text in texts.tolist()]
    if name == "bool" and None in values:
        return texts
    return pd.Series(values, dtype=dtype)
