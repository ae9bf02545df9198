"""What every solver returns."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..base.compiled import Ints
from ..base.phrases import at_most, counted
from .game import Position
from .reasons import Reason, Reasons
from .scenario import Scenario, display_names
from .teams import IDLE
from .trace import Trace

OPTIMALITY_TOLERANCE = 1e-8  # as a share of the bound


def attains(score: float, bound: float) -> bool:
    """Whether a score is as high as a bound, or as another score, but for rounding."""
    return bool(score >= bound - abs(bound) * OPTIMALITY_TOLERANCE)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A plan, how it was reached, and how good it is. `solve` and `evaluate` make it.

    Attributes:
        scenario: The scenario that was solved.
        solver: The solver's name, or "given".
        settings: The other arguments of `solve`.
        trace: Every step of the run.
        seconds: The time of the solver alone, without reading, valid pairs, compiling or the bound.
        stopped: "finished", "threshold" (TSI), "time limit", "size limit" or "cancelled".
        upper_bound: A score that no plan can pass, or None if none was asked for. With rules, it is a net
            score, and holds for the plans that are no worse in their unmet musts and changes.
        bound_stopped: Like `stopped`, for the work on the bound.
        fewest_proved: Whether it is proved that no plan has fewer unmet musts, or as few and fewer changes.

    Example:
        >>> import casc_widgets as casc
        >>> result = casc.solve(casc.load("wedding"), "exact")
        >>> round(result.score, 4), result.optimal
        (1.8, True)
        >>> result.teams["size"].tolist()
        [2, 2]
    """

    scenario: Scenario
    solver: str
    settings: Mapping[str, Any]
    trace: Trace
    seconds: float
    stopped: str = "finished"
    upper_bound: float | None = None
    bound_stopped: str | None = None
    fewest_proved: bool = True

    @property
    def score(self) -> float:
        """The sum of the teams' worths (Equation 3)."""
        return self.position.score

    @property
    def net_score(self) -> float:
        """The score, less the cost of everyone's travel."""
        return self.position.standing.net_score

    @property
    def gap(self) -> float | None:
        """The most that the net score can be short of the optimum, as a share of the bound."""
        if self.upper_bound is None:
            return None
        if attains(self.net_score, self.upper_bound):
            return 0.0
        return (self.upper_bound - self.net_score) / max(abs(self.upper_bound), abs(self.net_score))

    @property
    def optimal(self) -> bool:
        """Whether the bound proves that no assignment is better."""
        return self.fewest_proved and self.gap == 0

    @property
    def max_regret(self) -> float:
        """The most that any one worker could gain by moving alone.

        It is infinite if a worker could meet a must or undo a change, which counts more than any score.
        """
        regret = float(self.position.regrets.max(initial=0))
        return regret if self.scenario.batch.net_score(regret) == regret else math.inf

    @property
    def is_nash(self) -> bool:
        """Whether no worker could gain by moving alone."""
        return not self.position.wants_to_move.any()

    @property
    def assignment(self) -> pd.DataFrame:
        """A row for each assigned worker: `worker`, `task`, `distance`, `utility`, and any names."""
        workers, tasks = self._pairs
        utilities = self.scenario.batch.net_score(self.position.utilities[workers])
        table = self.scenario.pair_table(workers, tasks).assign(utility=utilities)
        for kind, source, rows in (
            ("worker", self.scenario.workers, workers),
            ("task", self.scenario.tasks, tasks),
        ):
            if "name" in source.columns:
                table[f"{kind}_name"] = np.array(display_names(source), object)[rows]
        return table

    @property
    def teams(self) -> pd.DataFrame:
        """A row for each staffed task: `task`, `size`, `capacity`, `worth`, and `workers`, a tuple of ids."""
        position = self.position
        ids = self.scenario.workers["id"].to_numpy()
        staffed = np.flatnonzero(position.sizes)
        return pd.DataFrame(
            {
                "task": self.scenario.tasks["id"].array[staffed],
                "size": position.sizes[staffed],
                "capacity": position.batch.rules.capacity[staffed],
                "worth": position.worths[staffed],
                "workers": pd.Series(
                    [tuple(ids[position.team(task)]) for task in staffed.tolist()], dtype=object
                ),
            }
        )

    @property
    def unstaffed(self) -> pd.DataFrame:
        """A row for each task with no team: `task`, `reason`, `candidates`, `idle_candidates`, `advice`."""
        return unstaffed_table(self.reasons, self.reasons.unstaffed)

    @property
    def left_out(self) -> pd.DataFrame:
        """A row for each worker with no team: `worker`, `name`, `must`, `reason` and `advice`.

        Example:
            >>> import casc_widgets as casc
            >>> result = casc.evaluate(casc.load("wedding"), {"w1": "t1", "w4": "t1"})
            >>> result.left_out["worker"].tolist()
            ['w2', 'w3']
        """
        reasons = self.reasons
        rows = reasons.left_out
        columns = _explained(
            "worker", self.scenario.workers["id"], reasons.workers, rows, reasons.of_workers(rows)
        )
        table = pd.DataFrame(columns)
        table.insert(2, "must", reasons.rules.must_place[rows])
        return table

    @property
    def unmet(self) -> pd.DataFrame:
        """A row for each must that is not met: `kind` ("task" or "worker"), `id`, `name`, `reason`, `advice`.

        Example:
            >>> import casc_widgets as casc
            >>> result = casc.evaluate(casc.load("wedding"), {"w1": "t1", "w4": "t1"}, staff_all=True)
            >>> result.unmet[["kind", "id"]].to_numpy().tolist()
            [['task', 't2']]
        """
        reasons = self.reasons
        tasks = reasons.unstaffed[reasons.rules.must_staff[reasons.unstaffed]]
        workers = reasons.left_out[reasons.rules.must_place[reasons.left_out]]
        parts = (
            _explained(
                "id", self.scenario.tasks["id"], reasons.tasks, tasks, list(map(reasons.of_task, tasks))
            ),
            _explained(
                "id", self.scenario.workers["id"], reasons.workers, workers, reasons.of_workers(workers)
            ),
        )
        table = pd.concat(map(pd.DataFrame, parts), ignore_index=True)
        table.insert(0, "kind", _text(["task"] * len(tasks) + ["worker"] * len(workers)))
        return table

    @property
    def changes(self) -> pd.DataFrame:
        """A row for each worker who is not where `keep` had it: `worker`, `name`, `change`, `from`, `to`.

        `change` is "moved", "left out" or "newly placed". The last does not count as a change in `summary`.

        Example:
            >>> import casc_widgets as casc
            >>> result = casc.evaluate(casc.load("wedding"), {"w1": "t1", "w4": "t1"}, keep={"w1": "t2"})
            >>> result.changes["change"].tolist()
            ['moved', 'newly placed']
        """
        return changes_table(self.reasons)

    def summary(self) -> dict[str, Any]:
        """Gather the main figures.

        Returns:
            The figures that `casc solve --json` prints, as plain Python values.

        Example:
            >>> import casc_widgets as casc
            >>> casc.solve(casc.load("wedding"), "gt").summary()["tasks_staffed"]
            2
        """
        workers, tasks = self._pairs
        rounds = self.trace.round_records
        figures = {
            "solver": self.solver,
            "score": self.score,
            "net_score": self.net_score,
            "unmet": self.position.standing.unmet,
            "changes": self.position.standing.changes,
            "workers": len(self.scenario.workers),
            "tasks": len(self.scenario.tasks),
            "valid_pairs": self.scenario.batch.pair_count,
            "workers_assigned": len(workers),
            "tasks_staffed": int(np.count_nonzero(self.position.sizes)),
            "distance": float(self.scenario.distances(workers, tasks).sum()),
            "is_nash": self.is_nash,
            "max_regret": self.max_regret if math.isfinite(self.max_regret) else None,
            "rounds": len(rounds),
            "moves": sum(done.moves for done in rounds),
            "evaluations": sum(done.evaluations for done in rounds),
            "evaluations_saved": sum(done.evaluations_saved for done in rounds),
            "stopped": self.stopped,
            "seconds": self.seconds,
        }
        if self.upper_bound is not None:
            figures |= {"upper_bound": self.upper_bound, "gap": self.gap, "optimal": self.optimal}
            figures["bound_stopped"] = self.bound_stopped or "finished"
        return figures

    def __repr__(self) -> str:
        figures = self.summary()
        rules = self.scenario.plan_rules
        has_musts = rules.must_staff.any() or rules.must_place.any()
        parts = [
            f"score {self.score:.4f}",
            *[f"net score {self.net_score:.4f}"] * bool(rules.travel_cost),
            *[counted(figures["unmet"], "unmet must")] * bool(has_musts),
            *[counted(figures["changes"], "change")] * (self.scenario.keep is not None),
            f"{figures['tasks_staffed']:,} of {figures['tasks']:,} tasks staffed",
            "a Nash equilibrium" if self.is_nash else "not an equilibrium",
        ]
        if not self.fewest_proved:
            parts.append("fewer unmet musts or changes may be possible")
        elif self.upper_bound is not None:
            parts.append("optimal" if self.optimal else f"at most {at_most(self.gap or 0)} from the optimum")
        if self.stopped in ("time limit", "cancelled"):
            parts.append(f"cut short ({self.stopped})")
        return f"<Result of {self.solver}: {', '.join(parts)}>"

    # The rest is internal: it speaks of row numbers, not ids.

    @cached_property
    def position(self) -> Position:
        return Position(self.scenario.batch, self.trace.state_at(len(self.trace)))

    @property
    def score_name(self) -> str:
        """What to call the net score."""
        return "net score" if self.scenario.plan_rules.travel_cost else "score"

    @cached_property
    def reasons(self) -> Reasons:
        return Reasons(self.scenario, self.position)

    @property
    def _pairs(self) -> tuple[Ints, Ints]:
        workers = np.flatnonzero(self.position.task_of != IDLE)
        return workers, self.position.task_of[workers]


def unstaffed_table(reasons: Reasons, tasks: Ints) -> pd.DataFrame:
    found = [reasons.of_task(task) for task in tasks.tolist()]
    return pd.DataFrame(
        {
            "task": reasons.scenario.tasks["id"].array[tasks],
            "reason": _text(reason.kind for reason in found),
            "candidates": reasons.batch.candidate_counts[tasks],
            "idle_candidates": reasons.idle_candidates[tasks],
            "advice": _text(f"{reason.why} {reason.advice}" for reason in found),
        }
    )


def changes_table(reasons: Reasons) -> pd.DataFrame:
    """`Result.changes`, for any position."""
    scenario = reasons.scenario
    workers = reasons.changed
    ids = scenario.workers["id"].array[workers]
    earlier = {} if scenario.keep is None else scenario.keep.set_index("worker")["task"].to_dict()
    now = reasons.placed_at[workers]
    kinds = np.select(
        [reasons.rules.kept[workers] == IDLE, now == IDLE], ["newly placed", "left out"], "moved"
    )
    return pd.DataFrame(
        {
            "worker": ids,
            "name": _text(reasons.workers[worker] for worker in workers),
            "change": _text(kinds.tolist()),
            "from": _text(map(earlier.get, ids)),
            "to": scenario.tasks["id"].array.take(now, allow_fill=True),
        }
    )


def _explained(
    kind: str, ids: pd.Series, names: list[str], rows: Ints, found: list[Reason]
) -> dict[str, Any]:
    return {
        kind: ids.array[rows],
        "name": _text(names[row] for row in rows),
        "reason": _text(reason.why for reason in found),
        "advice": _text(reason.advice for reason in found),
    }


def _text(cells: Iterable[str | None]) -> pd.Series:
    return pd.Series(list(cells), dtype="str")
