"""The paper's bounds: UPPER (Equation 9) and the price of anarchy (Theorem V.2)."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...base.compiled import Flags, Floats, Ints, inlined, kernel
from ...base.interrupts import CutShort, Meter, current_meter, spend
from ...base.lists import fill, keep_highest
from ...core.batch import Batch, Reach, candidates_of
from ...core.bonds import Quality, directed, members_of, prepare_bonds, sets_of, with_row
from ...core.scenario import Scenario
from ...core.trace import StepKind
from ..runs.run import FINISHED
from ..runs.watch import Progress, Watch
from .greedy import task_priority_greedy


class Bound(NamedTuple):
    """A score that no assignment passes, and why the work on it ended."""

    value: float
    stopped: str = FINISHED


def paper_bound(batch: Batch, watch: Watch) -> Bound:
    """UPPER. If time runs out, the workers who are left count as if they had the best partners possible."""
    best = np.where(batch.worker_present, batch.quality.highest, 0.0)
    done = np.zeros(1, np.int64)

    def rough_bound() -> float:
        return float(min(best.sum(), batch.seats.sum() * best.max(initial=0)))

    with (
        suppress(CutShort),
        watch.enforced(lambda: Progress(done[0] / max(len(best), 1), bound=rough_bound())),
    ):
        _fill_mean_qualities(batch, 1.0, best, done)
        seated = _best_seated(
            batch.reach, batch.seats, best, np.empty(batch.seats.max(initial=0)), current_meter()
        )
        return Bound(float(min(best.sum(), seated)))
    return Bound(rough_bound(), watch.cause)


def anarchy_bound(scenario: Scenario) -> float:
    """Find the least share of the optimum that GT reaches from TPG's start, by Theorem V.2.

    The paper calls it a bound on the price of anarchy. An equilibrium from another start can be worse.

    Args:
        scenario: The scenario.

    Returns:
        A share between 0 and 1.

    Raises:
        InputError: The scenario has more valid pairs than the limit.

    Example:
        >>> import casc_widgets as casc
        >>> round(casc.anarchy_bound(casc.load("wedding")), 3)
        0.111
    """
    batch = scenario.batch
    steps = task_priority_greedy(scenario, Watch()).trace.step_records
    started = np.count_nonzero(steps["kind"] == StepKind.TPG_TEAM)
    upper = paper_bound(batch, Watch()).value
    if not started or upper == 0:
        return 1.0  # no team is possible, or none is worth anything, so every assignment is optimal
    worst = np.zeros(batch.worker_count)
    _fill_mean_qualities(batch, -1.0, worst, np.zeros(1, np.int64))
    return float(started * scenario.min_team * worst[batch.worker_present].min() / upper)


def _fill_mean_qualities(batch: Batch, sign: float, means: Floats, done: Ints) -> None:
    """q̂ of Lemma V.2 for `sign` 1, and q̌ of Lemma V.3 for -1. Zero if there are not B workers."""
    partners = max(
        int(batch.rules.min_team.min(initial=batch.worker_count + 1)) - 1, 1
    )  # One alone is worth 0.
    others = int(batch.worker_present.sum()) - 1
    if others < partners:
        means[:] = 0.0
        return
    scratch = (np.full(batch.worker_count, -1), np.empty(partners))
    _extreme_means(
        with_row(batch.quality), batch.worker_present, others, sign, *scratch, means, done, current_meter()
    )


@kernel
def _extreme_means(
    q: Quality,
    present: Flags,
    others: int,
    sign: float,
    seen_by: Ints,
    kept: Floats,
    means: Floats,
    done: Ints,
    meter: Meter,
) -> None:
    """Each present worker's mean of its `len(kept)` highest qualities, or lowest if `sign` is -1."""
    for worker in range(len(present)):
        done[0] = worker
        if not present[worker]:
            continue
        fill(kept, -np.inf)
        seen_by[worker] = worker
        listed = q.listed.partner[q.listed.start[worker] : q.listed.start[worker + 1]]
        seen = _keep_qualities(q, present, sign, seen_by, kept, worker, listed, np.inf, 0, meter)
        sets = sets_of(q, worker)
        for at in range(len(sets)):
            limit = np.inf
            if sign > 0 and not len(q.sets.rating):
                # Whoever is still unseen shares none of the earlier groups.
                limit = q.sets.prior + q.sets.weight * ((len(sets) - at) / len(sets))
            members = members_of(q, sets[at])
            seen = _keep_qualities(q, present, sign, seen_by, kept, worker, members, limit, seen, meter)
        for _ in range(min(others - seen, len(kept))):
            keep_highest(kept, sign * q.sets.stranger)
        means[worker] = 0.0
        for value in kept:
            means[worker] += sign * value / len(kept)


@inlined
def _keep_qualities(
    q: Quality,
    present: Flags,
    sign: float,
    seen_by: Ints,
    kept: Floats,
    worker: int,
    partners: Ints,
    limit: float,
    seen: int,
    meter: Meter,
) -> int:
    """Look at the partners not yet seen, until none can do better than `limit`. Returns the number seen."""
    for other in partners:
        if kept[len(kept) - 1] >= limit:
            break
        spend(meter, 2)
        if seen_by[other] != worker and present[other]:
            seen_by[other] = worker
            seen += 1
            if seen % 32 == 0:  # Once comparing lists has cost as much as the worker's row would, load it.
                spend(meter, 32 * (q.pair_work + len(kept) // 8))
                prepare_bonds(q, worker, 8 * seen)  # lists that share a set are the slow ones
            keep_highest(kept, sign * directed(q, worker, other))
    return seen


@kernel
def _best_seated(reach: Reach, seats: Ints, values: Floats, scratch: Floats, meter: Meter) -> float:
    """The sum over tasks of the highest `values` of their candidates, one for each seat."""
    total = 0.0
    for task in range(len(seats)):
        kept = scratch[: seats[task]]
        if not len(kept):
            continue
        spend(meter, 2 * len(candidates_of(reach, task)) + len(kept) ** 2)
        fill(kept, -np.inf)
        for worker in candidates_of(reach, task):
            keep_highest(kept, values[worker])
        for value in kept:
            total += value
    return total
