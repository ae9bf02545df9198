"""What a sweep has to measure, what it has measured, and the table of it."""

import os
import threading
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ... import __version__
from ...base import checks
from ...base.errors import CascWarning, InputError
from ...base.phrases import counted
from ...core.scenario import Scenario
from ...core.settings import SETTINGS
from ...solvers.registry import SOLVERS
from ...solvers.runs.watch import Progress
from ...solvers.warmup import warm_up
from ..reporter import Reporter
from ..solver_choice import check_rules_are_kept
from .checkpoint import append_records, open_checkpoint
from .keys import data_key, key_of, solver_key
from .parameters import Point, cell, describe, split
from .pools import run_trials
from .sampling import check_shape, draw
from .trials import MEASURED, MEASURED_WITH_RULES, SEARCHERS, Records, SolverCall, Trial

MAX_ROWS = 1_000_000

_IGNORE_EPSILON = ("rand", "mflow", "tpg", "gt", "gt-lub", *SEARCHERS)


class _PlannedRow(NamedTuple):
    point: int
    seed: int
    call: SolverCall
    scenario_key: str
    key: str


class Sweep:
    """The rows of a sweep. Rows that have the same key are measured only once."""

    def __init__(
        self,
        points: Sequence[Point],
        solvers: Iterable[str],
        *,
        seeds: int | Iterable[int],
        scenario: Scenario | None = None,
        bound: str = "paper",
        time_limit: float | None = None,
        repeats: int = 1,
    ) -> None:
        if not (scenario is None or isinstance(scenario, Scenario)):
            raise InputError(
                f"scenario must be a Scenario, not {type(scenario).__name__}. Make one with load."
            )
        self.points = points
        self.source = scenario
        self.solvers = _checked_solvers(solvers)
        self._has_rules = scenario is not None and bool(scenario.plan_rules.in_use)
        if scenario is not None:
            check_rules_are_kept(scenario, self.solvers)
            _warn_of_own_sizes(scenario, points)
        self.seeds = _checked_seeds(seeds)
        self.size = len(points) * len(self.seeds) * len(self.solvers)
        if self.size > MAX_ROWS:
            raise InputError(
                f"This sweep has {self.size:,} rows, and the limit is {MAX_ROWS:,}. Run it in several parts."
            )
        self._tight = checks.choice("bound", bound, SETTINGS["bound"].choices) == "tight"
        self._time_limit = None if time_limit is None else checks.number("time_limit", time_limit, 0)
        self._repeats = checks.whole("repeats", repeats, 1, 1_000)
        for point in points:
            check_shape(scenario, split(point)[0])
            checks.number("epsilon", point.get("epsilon", 0), 0, 1)
        self._solver_keys = {name: solver_key(SOLVERS[name].function) for name in self.solvers}
        data = data_key(scenario)
        # Seed by seed, so that every curve appears early and then becomes more exact.
        self._rows = [
            self._row(data, point, seed, solver)
            for seed in self.seeds
            for point in range(len(points))
            for solver in self.solvers
        ]
        self._records: Records = {}

    def run(
        self,
        *,
        jobs: int | None = None,
        scheduler: str | None = None,
        checkpoint: Path | None = None,
        progress: Callable[[Progress], None] | None = None,
        cancel: threading.Event | None = None,
    ) -> None:
        """Measure what is missing. Whatever ends the run, `rows` has what was finished."""
        jobs = None if jobs is None else checks.whole("jobs", jobs, 1, 1_000)
        if None in self._solver_keys.values() and (jobs != 1 or scheduler is not None):
            local = next(name for name, code in self._solver_keys.items() if code is None)
            message = f"The solver {local!r} holds something that cannot be sent to another process"
            warnings.warn(f"{message}, so the sweep runs in this one.", CascWarning, 3)
            jobs = 1
            scheduler = None
        if checkpoint is not None:
            self._records |= open_checkpoint(checkpoint)
        missing = defaultdict(list)
        for row in self._rows:
            if not self._is_done(row):
                missing[row.scenario_key].append(row)
        total = len({row.scenario_key for row in self._rows})
        done = total - len(missing)

        reporter = Reporter(progress)

        def keep(records: Records) -> None:
            nonlocal done
            if not records:  # It was cancelled.
                return
            self._records |= records
            if checkpoint is not None:
                append_records(checkpoint, records)
            done += 1
            reporter.step(done / total)

        reporter.step(done / total)
        # Compiled once, here, and not in every process at the same time.
        warm_up(everything=self._tight or any(name in SEARCHERS for name in self.solvers))
        reporter.restart_clock()
        trials = map(self._trial, missing.values())
        run_trials(
            trials,
            len(missing),
            keep,
            jobs=jobs,
            scheduler=scheduler,
            cancel=cancel or threading.Event(),
            working=lambda share: reporter.within_step((done + share) / total),
        )

    def rows(self, labels: Sequence[Mapping[str, Any]] | None = None) -> pd.DataFrame:
        """The finished rows, by point, seed and solver. `labels` has leading columns for each point."""
        heads = [
            {**(labels[at] if labels else {}), **{name: cell(value) for name, value in point.items()}}
            for at, point in enumerate(self.points)
        ]
        rows = [
            heads[row.point]
            | {"seed": row.seed, "solver": row.call.solver}
            | self._records[row.key]
            | self._records.get(self._tight_key(row), {})
            for row in sorted(filter(self._is_done, self._rows), key=lambda row: row.point)
        ]
        return pd.DataFrame(
            rows,
            columns=[
                *heads[0],
                "seed",
                "solver",
                *MEASURED,
                *MEASURED_WITH_RULES * self._has_rules,
                *["tight_bound"] * self._tight,
            ],
        )

    def scenario_at(self, point: int, seed: int, solver: str) -> Scenario:
        """A row's scenario, with the settings that give that row's score."""
        shape, options = split(self.points[point])
        settings = {"solver": solver, "seed": seed, **self._options_for(solver, options)}
        return draw(self.source, shape, seed).replace(settings=settings)

    def _options_for(self, solver: str, options: dict[str, Any]) -> dict[str, Any]:
        if not SOLVERS[solver].takes_start:
            return {}
        used = {
            name: value
            for name, value in options.items()
            if name != "epsilon" or solver not in _IGNORE_EPSILON
        }
        return used | ({"time_limit": self._time_limit} if solver in SEARCHERS else {})

    def _row(self, data: str, point: int, seed: int, solver: str) -> _PlannedRow:
        shape, options = split(self.points[point])
        repeats = 1 if solver in SEARCHERS else self._repeats
        call = SolverCall(solver, self._options_for(solver, options), repeats, SOLVERS[solver].function)
        scenario_key = key_of(__version__, data, sorted(shape.items()), seed)
        code = self._solver_keys[solver] or os.urandom(8)  # A solver without a key is always run again.
        key = key_of(scenario_key, solver, sorted(call.options.items()), repeats, code)
        return _PlannedRow(point, seed, call, scenario_key, key)

    def _tight_key(self, row: _PlannedRow) -> str:
        return f"{row.scenario_key} tight {self._time_limit}"

    def _is_done(self, row: _PlannedRow) -> bool:
        return row.key in self._records and not self._lacks_bound(row)

    def _lacks_bound(self, row: _PlannedRow) -> bool:
        return self._tight and self._tight_key(row) not in self._records

    def _trial(self, rows: list[_PlannedRow]) -> Trial:
        first = rows[0]
        shape = split(self.points[first.point])[0]
        return Trial(
            draw(self.source, shape, first.seed),
            first.seed,
            describe(shape | {"seed": first.seed}),
            {row.key: row.call for row in rows if row.key not in self._records},
            self._tight_key(first) if self._lacks_bound(first) else None,
            self._time_limit,
        )


def _warn_of_own_sizes(scenario: Scenario, points: Sequence[Point]) -> None:
    own = scenario.rule_columns.get("min_team")
    if own is not None and (count := own.count()) and any("min_team" in point for point in points):
        message = f"min_team has no effect on {counted(int(count), 'task')} whose own min_team is set."
        warnings.warn(message, CascWarning, 4)


def _checked_solvers(solvers: Iterable[str]) -> list[str]:
    names = [solvers] if isinstance(solvers, str) or not isinstance(solvers, Iterable) else list(solvers)
    if not names:
        raise InputError("Choose at least one solver.")
    return list(dict.fromkeys(str(checks.choice("solver", name, SOLVERS)) for name in names))


def _checked_seeds(seeds: int | Iterable[int]) -> list[int]:
    listed = seeds if isinstance(seeds, Iterable) else range(checks.whole("seeds", seeds, 1, MAX_ROWS))
    if not (checked := list(dict.fromkeys(checks.whole("seed", seed) for seed in listed))):
        raise InputError("Give at least one seed.")
    return checked
