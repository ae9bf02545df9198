"""The musts of a whole day. A must is met once: by a team for the task, or by one task for the worker."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
import pandas as pd

from ...base.compiled import Floats, Ints
from ...core.result import Result
from ...core.scenario import display_names
from .roster import NEVER, Roster


def unmet_rows(roster: Roster) -> tuple[Ints, Ints]:
    """The tasks and the workers."""
    rules = roster.scenario.plan_rules
    return (
        np.flatnonzero(rules.must_staff & (roster.staffed == NEVER)),
        np.flatnonzero(rules.must_place & ~roster.sent_before(NEVER)),
    )


def unmet_table(
    roster: Roster, times: Floats, result_at: Callable[[int], Result], most: int | None = None
) -> pd.DataFrame:
    """Each of the first `most` is explained by the last batch that could have met it."""
    scenario = roster.scenario
    tasks, workers = unmet_rows(roster)
    last_open = np.searchsorted(times, roster.deadline, side="right") - 1
    last_open[(last_open < 0) | (times[last_open] < roster.created)] = -1
    staffed = roster.staffed != NEVER
    last_open[staffed] = np.searchsorted(times, roster.staffed[staffed])
    pinned = scenario.plan_rules.pinned[workers]
    last_free = np.append(last_open, last_open.max(initial=-1))[pinned]
    last_free[times[last_free] < roster.arrival[workers]] = -1

    from_batch = lru_cache(1)(lambda batch: result_at(batch).unmet.set_index(["kind", "id"]))
    entries = [
        *(("task", row, batch) for row, batch in zip(tasks, last_open[tasks], strict=True)),
        *(("worker", row, batch) for row, batch in zip(workers, last_free, strict=True)),
    ][:most]
    ids = {"task": scenario.tasks["id"].tolist(), "worker": scenario.workers["id"].tolist()}
    names = {"task": display_names(scenario.tasks), "worker": display_names(scenario.workers)}
    never = {
        "task": "It was not open at any batch.",
        "worker": "At no batch was this worker there while a task that they may take was open.",
    }
    told = {}
    for kind, row, batch in sorted(entries, key=lambda entry: entry[2]):
        told[kind, row] = never[kind]
        if batch >= 0:
            why = from_batch(batch).loc[(kind, ids[kind][row]), "reason"]
            told[kind, row] = f"The last chance was at {scenario.time_label(times[batch])}. {why}"
    rows = [(kind, ids[kind][row], names[kind][row], told[kind, row]) for kind, row, _ in entries]
    return pd.DataFrame(rows, columns=["kind", "id", "name", "reason"], dtype="str")
