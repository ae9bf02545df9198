"""Keys that change whenever a measurement could change, so that a checkpoint never mixes two studies."""

import hashlib
import inspect
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import cloudpickle
import pandas as pd

from ...core.scenario import Scenario


def key_of(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


def solver_key(function: Callable[..., Any] | None) -> str | None:
    """Changes when a user edits their solver. None if it cannot be pickled."""
    if function is None:
        return "built in"
    source = ""
    with suppress(OSError, TypeError):
        source = inspect.getsource(function)  # a function of a module is pickled by its name alone
    try:
        return key_of(cloudpickle.dumps(function), source)
    except (TypeError, ValueError, NotImplementedError, RecursionError, pickle.PicklingError):
        return None


def data_key(source: Scenario | None) -> str:
    """Differs between scenarios that could give different results."""
    if source is None:
        return "generated"
    digest = hashlib.sha256()
    digest.update(
        repr((source.min_team, source.alpha, source.omega, source.now, source.literal_arrival)).encode()
    )
    tables = [source.workers, source.tasks, source.cooperation, source.quality_edits]
    if source.plan_rules.in_use:
        digest.update(
            repr((source.travel_cost, source.staff_all, source.place_all, source.unused_columns)).encode()
        )
        tables.append(source.keep)
    for table in tables:
        digest.update(repr(None if table is None else list(table.columns)).encode())
        if table is not None:
            digest.update(pd.util.hash_pandas_object(table, index=False).to_numpy().tobytes())
    return digest.hexdigest()
