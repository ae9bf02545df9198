"""The tasks for a list of workers that is only to be cut into teams."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..report import Report, option
from ..table import Table


def with_even_teams(
    tables: Mapping[str, Table], fields: Mapping[str, Any], size: int, report: Report
) -> tuple[Mapping[str, Table], Mapping[str, Any]]:
    """A scenario's tables and fields, with the fewest teams of at most `size` that hold everyone."""
    if "tasks" in tables:
        cause = (
            f"{option('team_size')} makes its own tasks, so it cannot be used with this table. "
            f"To size the teams of these tasks, use {option('min_team')} and {option('capacity')}."
        )
        report.fault(tables["tasks"].source, cause)
    if "tasks" in tables or "workers" not in tables:
        return tables, fields
    count = len(tables["workers"].cells)
    teams = -(-count // size)
    smallest, larger = divmod(count, max(teams, 1))
    sizes = smallest + (np.arange(teams) < larger)
    ids = [f"Team {number}" for number in range(1, teams + 1)]
    tasks = pd.DataFrame({"id": ids, "capacity": sizes, "min_team": sizes, "must_staff": "yes"})
    if "min_team" in fields:
        report.warn(
            f"The smallest team, B, has no effect, since {option('team_size')} sets each team's size."
        )
    if smallest == 1:
        report.warn(f"With {option('team_size')} of {size}, a worker is alone in a team, which is worth 0.")
    table = Table.from_frame(option("team_size"), tasks.set_axis(pd.RangeIndex(1, teams + 1)))
    return {**tables, "tasks": table}, {**fields, "min_team": max(smallest, 2), "place_all": True}
