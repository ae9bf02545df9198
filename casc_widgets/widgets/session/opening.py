"""From whatever a view is asked to open, to its first setup."""

import inspect
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ...base import checks
from ...base.errors import InputError
from ...core.result import Result
from ...core.scenario import Scenario
from ...core.trace import Trace
from ...datasets.bundled import bundled
from ...datasets.loading import load, read
from .load_options import assumptions_among, banner_text
from .run_setup import DEFAULT_SETTINGS, OPENING, RunSetup

Source = Scenario | RunSetup | str | os.PathLike[str] | Mapping[str, Any] | None

_UNLIMITED_UP_TO = 2_000  # workers
_PLANNING_SECONDS = 30.0


def setup_for(source: Source, settings: Mapping[str, Any], start: str = "random") -> RunSetup:
    settings = {name: _plain_start(value) if name == "start" else value for name, value in settings.items()}
    if source is None:
        seed = settings.get("seed", OPENING["seed"])
        return RunSetup(
            parameters={**OPENING, "seed": seed}, settings={**DEFAULT_SETTINGS, "seed": seed, **settings}
        )
    setup = RunSetup(source) if isinstance(source, Scenario) else source
    if not isinstance(setup, RunSetup):
        setup = _loaded(setup)
    saved = setup.unedited.settings
    # Settings that name a solver mean what they mean to `solve`, which starts from TPG.
    named = "solver" in saved or settings.get("solver") in ("best", "exact")
    chosen = {**DEFAULT_SETTINGS, "start": "tpg" if named else start, **saved, **settings}
    return setup.but(settings=chosen)


def planning_settings(scenario: Scenario) -> dict[str, Any]:
    """With no time limit, the same plan can be made again."""
    is_large = len(scenario.workers) > _UNLIMITED_UP_TO
    return {"solver": "best", "start": "tpg"} | ({"time_limit": _PLANNING_SECONDS} if is_large else {})


def is_for_planning(setup: RunSetup) -> bool:
    """Whether it opens on the Plan view: it has rules, or is the user's own and names no other method."""
    if setup.source is None or setup.derived:
        return False
    is_own = not bundled_name(setup) and setup.source.settings.get("solver", "best") in ("best", "exact")
    return is_own or bool(setup.source.plan_rules.in_use)


def for_planning(setup: RunSetup) -> RunSetup:
    """Settings that were saved with the scenario still hold."""
    saved = setup.original.settings
    return setup.but(settings={**setup.settings, **planning_settings(setup.original), **saved})


def bundled_name(setup: RunSetup) -> str | None:
    """The name of the bundled scenario that a setup was loaded from, with no options."""
    origin = setup.loaded_with.get("source", "")
    is_bundled = origin in bundled() and len(setup.loaded_with) == 1 and not Path(origin).exists()
    return origin if is_bundled else None


def _loaded(source: object) -> RunSetup:
    """Warnings go to the banner: a page has no standard error to read."""
    if not isinstance(source, str | os.PathLike | Mapping):
        raise InputError(f"Expected a Scenario, a path or a name, not {type(source).__name__}.")
    arguments = {
        checks.choice("argument of load", name, inspect.signature(load).parameters): (
            os.fspath(value) if isinstance(value, os.PathLike) else value
        )
        for name, value in (source if isinstance(source, Mapping) else {"source": source}).items()
    }
    plain = (value for name, value in arguments.items() if name != "mapping")
    if not all(isinstance(value, str | int | float) for value in plain):
        raise InputError(
            "That dict may hold only paths, text and numbers. For more, call casc.load yourself."
        )
    reading = read(**{"source": None} | arguments)
    if reading.scenario is None:
        raise reading.report.error()
    warnings = reading.report.warnings
    return RunSetup(
        reading.scenario, arguments, notice=banner_text(warnings), assumptions=assumptions_among(warnings)
    )


def _plain_start(start: Any) -> Any:
    """A given start as a dict, which can be saved and written as code."""
    if isinstance(start, Result):
        start = start.assignment
    if isinstance(start, Trace):
        start = start.assignment_at(len(start))
    if isinstance(start, pd.DataFrame):
        return dict(zip(start["worker"], start["task"], strict=True))
    return dict(start) if isinstance(start, list | tuple) else start
