"""Scenarios from files."""

from pathlib import Path

import pandas as pd

from ..core.cooperation import TABLE_COLUMNS
from ..core.scenario import Scenario


def load(source: str | Path) -> Scenario:
    """Read a folder of clean files."""
    text = dict.fromkeys(("id", "worker", "worker_a", "worker_b", "group", "task"), "str")
    paths = [Path(source) / f"{name}.csv" for name in ("workers", "tasks", *TABLE_COLUMNS)]
    return Scenario(*(pd.read_csv(path, dtype=text) for path in paths if path.exists()))
