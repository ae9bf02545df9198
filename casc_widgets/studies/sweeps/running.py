"""Running a sweep from Python."""

import os
import threading
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd

from ...base.errors import CascWarning
from ...core.scenario import Scenario
from ...datasets.files import check_target
from ...solvers.runs.watch import Progress
from .losses import WorkLost
from .parameters import grid
from .plan import Sweep


def sweep(
    parameters: Mapping[str, Any],
    solvers: Iterable[str] = ("rand", "mflow", "tpg", "gt"),
    *,
    seeds: int | Iterable[int] = 3,
    scenario: Scenario | None = None,
    bound: str = "paper",
    time_limit: float | None = None,
    repeats: int = 1,
    jobs: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> pd.DataFrame:
    """Run every solver on the same scenarios, and return a row for each combination, seed and solver.

    Args:
        parameters: Arguments of `generate`, or `epsilon`, `start` and `order` of `solve`. A list is varied.
            One value or a (low, high) range is fixed: `{"capacity": [3, 4, 5], "workers": 200}`.
        solvers: Names that `solve` takes, registered ones included.
        seeds: How many scenarios to draw at each point, or the seeds themselves.
        scenario: Sample workers and tasks from this scenario. Otherwise they are generated.
        bound: With "tight", a column `tight_bound` is added beside the paper's `upper`.
        time_limit: Seconds for each run of "best" or "exact", and for each tight bound.
        repeats: How often to time each run. The fastest counts. "best" and "exact" run once.
        jobs: The number of processes. By default one for each core, or just one for a short sweep.
        scheduler: The address of a Dask scheduler to run on.
        checkpoint: A file in which finished rows are kept, and from which a later call takes them.
        progress: Called after each scenario, and each second of a long one, with an object that has
            `fraction`.
        cancel: Set this event to stop early.

    Returns:
        The table. If the sweep is interrupted or cancelled, or loses a process or its cluster, the table has
        the rows that were finished, and a warning says so.

    Raises:
        InputError: An argument is not valid, a solver fails, or the scheduler cannot be reached.

    Example:
        >>> import casc_widgets as casc
        >>> rows = casc.sweep({"capacity": [3, 4], "workers": 50, "tasks": 10}, ["gt"], seeds=1)
        >>> rows["capacity"].tolist()
        [3, 4]
    """
    plan = Sweep(
        grid(parameters),
        solvers,
        seeds=seeds,
        scenario=scenario,
        bound=bound,
        time_limit=time_limit,
        repeats=repeats,
    )
    inputs = () if scenario is None else scenario.sources
    path = None if checkpoint is None else check_target(checkpoint, inputs)
    cause = ""
    try:
        plan.run(jobs=jobs, scheduler=scheduler, checkpoint=path, progress=progress, cancel=cancel)
    except KeyboardInterrupt:
        pass
    except WorkLost as error:
        cause = f" {error}"
    rows = plan.rows()
    if len(rows) < plan.size:
        resume = (
            "Pass checkpoint= to keep the finished rows from one call to the next."
            if path is None
            else f"The same call resumes from {path}."
        )
        message = f"The sweep was stopped after {len(rows):,} of {plan.size:,} rows.{cause} {resume}"
        warnings.warn(message, CascWarning, 2)
    return rows
