"""A result as the tables that are exported."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ...core.result import Result
from ...core.scenario import display_names


def teams_table(result: Result) -> pd.DataFrame:
    """A row for every task: its team, or why it has none."""
    scenario = result.scenario
    position = result.position
    teams = [np.sort(position.team(task)) for task in range(len(scenario.tasks))]

    def listed(labels: list[str]) -> list[str]:
        return ["; ".join(labels[worker] for worker in team) for team in teams]

    table = pd.DataFrame(
        {
            "task": scenario.tasks["id"],
            "status": np.where(position.staffed, "staffed", "unstaffed"),
            "size": position.sizes,
            "capacity": scenario.tasks["capacity"],
            "worth": position.worths,
            "workers": listed(scenario.workers["id"].tolist()),
            "candidates": scenario.batch.candidate_counts,
            "reason": scenario.tasks["id"].map(result.unstaffed.set_index("task")["reason"]),
        }
    )
    if "name" in scenario.workers.columns:
        table.insert(6, "worker_names", listed(display_names(scenario.workers)))
    if "name" in scenario.tasks.columns:
        table.insert(1, "task_name", display_names(scenario.tasks))
    return table


def trace_table(result: Result) -> pd.DataFrame:
    """The moves, after a row for each worker placed at the start, so that the table alone replays the run."""
    trace = result.trace
    moves = result.trace.to_frame()
    start = trace.assignment_at(0).rename(columns={"task": "to"})
    start = start.assign(step=0, kind="start", round=0, potential=trace.initial_potential)
    return pd.concat([start, moves], ignore_index=True)[moves.columns]


def summary_table(result: Result) -> pd.DataFrame:
    scenario = result.scenario
    figures = {"title": scenario.title, **result.summary(), "min_team": scenario.min_team, **result.settings}
    return pd.DataFrame({"figure": list(figures), "value": pd.Series(list(figures.values()), dtype=object)})


TABLES: dict[str, Callable[[Result], pd.DataFrame]] = {
    "assignment": lambda result: result.assignment,
    "teams": teams_table,
    "trace": trace_table,
}
