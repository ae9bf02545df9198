"""The history of a run, step by step."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..base import checks
from ..base.compiled import Floats, Ints
from .teams import IDLE, NOBODY


class StepKind(IntEnum):
    TPG_TEAM = 0  # stage one grants a team of B to `target`
    TPG_ADD = 1  # stage two adds `worker` to `target`
    BEST_RESPONSE = 2
    BY_HAND = 3
    TEAM_MOVE = 4  # several workers move at once: see the step's changes
    RELEASE = 5  # incomplete teams are sent home
    DRAWN_MOVE = 6  # log-linear learning: `worker` drew `target` by chance
    DRAWN_MOVES = 7  # what many such moves came to: see the step's changes
    SHORTER_TRIPS = 8  # whole teams change tasks, to travel less


class Step(NamedTuple):
    """Workers and tasks are row numbers, or -1 for none. Utilities are NaN unless one worker moves."""

    kind: StepKind
    round: int = 0  # from 1 for best responses and drawn moves
    worker: int = NOBODY
    source: int = IDLE
    target: int = IDLE
    utility_before: float = np.nan
    utility_after: float = np.nan
    crowded_out: int = NOBODY
    potential: float = 0.0
    temperature: float = 0.0  # of drawn moves
    chance: float = 1.0  # that a drawn move had


class Round(NamedTuple):
    """An evaluation is one worker's utility for one task."""

    round: int
    last_step: int
    moves: int
    gain: float
    potential: float
    evaluations: int
    evaluations_saved: int  # by LUB
    workers_skipped: int  # by LUB


STEP = np.dtype([(name, float if kind is float else np.int64) for name, kind in Step.__annotations__.items()])
CHANGE = np.dtype([(name, np.int64) for name in ("step", "worker", "source", "target")])


def records(dtype: np.dtype, count: int, **columns: object) -> NDArray[np.void]:
    """Steps or changes from their columns. A step's other fields take their defaults."""
    table = np.zeros(count, dtype)
    for name, values in ((Step._field_defaults if dtype == STEP else {}) | columns).items():
        table[name] = values
    return table


def joined(*tables: NDArray[np.void]) -> NDArray[np.void]:
    """`np.concatenate` for records of one kind. As plain bytes, they are copied many times faster."""
    return np.concatenate([np.ascontiguousarray(table).view(np.uint8) for table in tables]).view(
        tables[0].dtype
    )


@dataclass(frozen=True, eq=False, repr=False)
class Trace:
    """Every step of a run, as `Result.trace` gives it. Step 0 is the start, and step `len(trace)` is the end.

    Example:
        >>> import casc_widgets as casc
        >>> trace = casc.solve(casc.load("wedding"), "tpg").trace
        >>> len(trace), round(float(trace.potential[-1]), 4)
        (2, 1.8)
    """

    worker_ids: pd.Series
    task_ids: pd.Series
    initial: Ints
    initial_potential: float
    step_records: NDArray[np.void]
    change_records: NDArray[np.void]
    round_records: tuple[Round, ...] = ()

    def __len__(self) -> int:
        return len(self.step_records)

    def __repr__(self) -> str:
        return f"<Trace: {len(self):,} steps, {len(self.round_records)} rounds>"

    @property
    def potential(self) -> Floats:
        """The potential at each step, from step 0. Unless the scenario has rules, it is the score."""
        return np.append(self.initial_potential, self.step_records["potential"])

    @property
    def rounds(self) -> pd.DataFrame:
        """A row for each round of turns, the last and quiet one included."""
        return pd.DataFrame(self.round_records, columns=Round._fields)

    def assignment_at(self, step: int) -> pd.DataFrame:
        """Tell who is at which task after a step. Until the last step, a team may be too small.

        Args:
            step: From 0 to `len(trace)`.

        Returns:
            A row for each assigned worker, with the columns `worker` and `task`.

        Raises:
            InputError: The trace has no such step.

        Example:
            >>> import casc_widgets as casc
            >>> len(casc.solve(casc.load("wedding"), "tpg").trace.assignment_at(1))
            2
        """
        task_of = self.state_at(step)
        workers = np.flatnonzero(task_of != IDLE)
        return pd.DataFrame({"worker": self._workers(workers), "task": self._tasks(task_of[workers])})

    def to_frame(self) -> pd.DataFrame:
        """List every move.

        Returns:
            A row for each worker who moves in each step. A worker who is crowded out is named on the mover's
            row.

        Example:
            >>> import casc_widgets as casc
            >>> casc.solve(casc.load("wedding"), "tpg").trace.to_frame()["step"].tolist()
            [1, 1, 2, 2]
        """
        changes = self.change_records
        steps = self.step_records[changes["step"] - 1]
        movers = changes["worker"] != steps["crowded_out"]
        changes = changes[movers]
        steps = steps[movers]
        return pd.DataFrame(
            {
                "step": changes["step"],
                "kind": np.array([kind.name.lower() for kind in StepKind])[steps["kind"]],
                "round": steps["round"],
                "worker": self._workers(changes["worker"]),
                "from": self._tasks(changes["source"]),
                "to": self._tasks(changes["target"]),
                "utility_before": steps["utility_before"],
                "utility_after": steps["utility_after"],
                "crowded_out": self._workers(steps["crowded_out"]),
                "potential": steps["potential"],
            }
        )

    # The rest is internal: it speaks of row numbers, not ids.

    @property
    def last_round(self) -> int:
        """The number of the latest round that was begun, or 0."""
        numbers = [self.step_records["round"].max(initial=0), *(done.round for done in self.round_records)]
        return int(max(numbers))

    def state_at(self, step: int) -> Ints:
        """Each worker's task after a step, or `IDLE`."""
        done = self.change_records[: self._changes_through(step)]
        latest = np.full(len(self.initial), -1)
        np.maximum.at(latest, done["worker"], np.arange(len(done)))
        task_of = self.initial.copy()
        task_of[latest >= 0] = done["target"][latest[latest >= 0]]
        return task_of

    def step(self, step: int) -> Step:
        kind, *rest = self.step_records[checks.whole("step", step, 1, len(self)) - 1].tolist()
        return Step(StepKind(kind), *rest)

    def changes(self, step: int) -> NDArray[np.void]:
        """Everyone who moves in a step: fields `worker`, `source` and `target`."""
        return self.change_records[self._changes_through(max(step - 1, 0)) : self._changes_through(step)]

    def until(self, step: int) -> "Trace":
        """The history up to a step. A round that is cut short has no record."""
        return replace(
            self,
            step_records=self.step_records[:step],
            change_records=self.change_records[: self._changes_through(step)],
            round_records=tuple(done for done in self.round_records if done.last_step <= step),
        )

    def extended(
        self, steps: NDArray[np.void], changes: NDArray[np.void], rounds: Sequence[Round] = ()
    ) -> "Trace":
        """With more steps. `changes["step"]` and `last_step` count them from 1."""
        changes = changes.take(np.argsort(changes["step"], kind="stable"))
        changes["step"] += len(self)
        later = tuple(done._replace(last_step=done.last_step + len(self)) for done in rounds)
        return replace(
            self,
            step_records=joined(self.step_records, steps),
            change_records=joined(self.change_records, changes),
            round_records=self.round_records + later,
        )

    def with_step(self, step: Step, workers: ArrayLike, sources: ArrayLike, targets: ArrayLike) -> "Trace":
        """With one more step, in which these workers move."""
        changes = records(CHANGE, np.size(workers), step=1, worker=workers, source=sources, target=targets)
        return self.extended(np.array([tuple(step)], STEP), changes)

    def _changes_through(self, step: int) -> int:
        step = checks.whole("step", step, 0, len(self))
        return int(np.searchsorted(self.change_records["step"], step, side="right"))

    def _workers(self, rows: Ints) -> pd.api.extensions.ExtensionArray:
        return self.worker_ids.array.take(rows, allow_fill=True)

    def _tasks(self, rows: Ints) -> pd.api.extensions.ExtensionArray:
        return self.task_ids.array.take(rows, allow_fill=True)
