"""A result as the tables that are exported."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ...core.result import Result
from ...core.scenario import display_names, extra_columns
from ...tables.headers import plain

_WEIGHTED = ("utility_before", "utility_after", "potential")  # by musts and changes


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
    table = pd.concat([start, moves], ignore_index=True)[moves.columns]
    net = result.scenario.batch.net_score
    return table.assign(**{name: net(table[name].to_numpy()) for name in _WEIGHTED})


def people_table(result: Result) -> pd.DataFrame:
    """A row for every worker, placed or not, with the user's own columns."""
    scenario = result.scenario
    reasons = result.reasons
    task_of = reasons.placed_at
    placed = np.flatnonzero(task_of >= 0)
    distance = np.full(len(task_of), np.nan)
    if scenario.has_places:
        distance[placed] = scenario.distances(placed, task_of[placed])
    table = pd.DataFrame(
        {
            "worker": scenario.workers["id"],
            "name": reasons.workers,
            "status": np.where(task_of >= 0, "placed", "left out"),
            "task": scenario.tasks["id"].array.take(task_of, allow_fill=True),
            "task_name": pd.array(reasons.tasks, "str").take(task_of, allow_fill=True),
            "distance": distance,
        }
    )
    # Someone who reads the table, --keep included, must not take one of the user's columns for ours.
    ours = {*map(plain, table.columns), "workerid", "taskid"}
    for name in ["skills"] * ("skills" in scenario.rule_columns) + extra_columns(scenario, "workers"):
        header = f"{name} (own)" if plain(str(name)) in ours else name
        table.insert(table.shape[1], header, scenario.workers[name], allow_duplicates=True)
    return table


def summary_table(result: Result) -> pd.DataFrame:
    scenario = result.scenario
    figures = {"title": scenario.title, **result.summary(), "min_team": scenario.min_team, **result.settings}
    return pd.DataFrame({"figure": list(figures), "value": pd.Series(list(figures.values()), dtype=object)})


TABLES: dict[str, Callable[[Result], pd.DataFrame]] = {
    "assignment": lambda result: result.assignment,
    "teams": teams_table,
    "trace": trace_table,
    "people": people_table,
    "left_out": lambda result: result.left_out,
    "changes": lambda result: result.changes,
    "unstaffed": lambda result: result.unstaffed,
}


def all_tables(result: Result) -> dict[str, pd.DataFrame]:
    """The sheets of the workbook. Scripts may know the first four by their places."""
    sheets = [(name, table(result)) for name, table in TABLES.items()]
    sheets.insert(3, ("summary", summary_table(result)))
    return {name: table for name, table in sheets if name != "changes" or result.scenario.keep is not None}
