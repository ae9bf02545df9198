"""The paper's bounds: UPPER (Equation 9) and the price of anarchy (Theorem V.2)."""

import numpy as np

from ..core.batch import Batch, Reach
from ..core.compiled import Flags, Floats, Ints, inlined, kernel
from ..core.cooperation import Quality, directed, set_members
from ..core.scenario import Scenario
from ..core.trace import StepKind
from .greedy import task_priority_greedy


@inlined
def keep_highest(highest: Floats, value: float) -> None:
    """Put a value in its place in a descending array, if it has one."""
    at = len(highest) - 1
    if value > highest[at]:
        while at and highest[at - 1] < value:
            highest[at] = highest[at - 1]
            at -= 1
        highest[at] = value


@kernel
def _extreme_means(
    q: Quality,
    member_start: Ints,
    members: Ints,
    present: Flags,
    sign: float,
    seen: Ints,
    kept: Floats,
    out: Floats,
) -> None:
    """Each present worker's mean of its `len(kept)` highest qualities, or lowest if `sign` is -1."""
    others = -1
    for here in present:
        others += here
    for worker in range(len(present)):
        if not present[worker]:
            continue
        for at in range(len(kept)):
            kept[at] = -np.inf
        seen[worker], strangers = worker, others
        first, end, unbeatable = q.set_start[worker], q.set_start[worker + 1], np.inf
        for at in range(first - 1, end):  # its listed partners, then each of its sets
            if at < first:
                known = q.listed_partner[q.listed_start[worker] : q.listed_start[worker + 1]]
            else:
                if sign > 0 and not len(q.rating):
                    # Whoever is still unseen shares none of the earlier groups.
                    unbeatable = q.prior + q.weight * ((end - at) / (end - first))
                known = members[member_start[q.sets[at]] : member_start[q.sets[at] + 1]]
            for other in known:
                if kept[len(kept) - 1] >= unbeatable:
                    break
                if seen[other] != worker and present[other]:
                    seen[other] = worker
                    strangers -= 1
                    keep_highest(kept, sign * directed(q, worker, other))
        for _ in range(min(strangers, len(kept))):
            keep_highest(kept, sign * q.stranger)
        for value in kept:
            out[worker] += sign * value / len(kept)


def _mean_qualities(batch: Batch, sign: float) -> Floats:
    """q̂ of Lemma V.2 for `sign` 1, and q̌ of Lemma V.3 for -1. Zero if there are not B workers."""
    means, q = np.zeros(batch.worker_count), batch.quality
    if batch.worker_present.sum() >= batch.reach.min_team:
        seen, kept = np.full(batch.worker_count, -1), np.empty(batch.reach.min_team - 1)
        _extreme_means(q, *set_members(q), batch.worker_present, sign, seen, kept, means)
    return means


@kernel
def _best_seated(reach: Reach, seats: Ints, values: Floats, scratch: Floats) -> float:
    """The sum over tasks of the highest `values` of their candidates, one for each seat."""
    total = 0.0
    for task in range(len(seats)):
        kept = scratch[: seats[task]]
        for at in range(len(kept)):
            kept[at] = -np.inf
        for worker in reach.candidates[reach.candidate_start[task] : reach.candidate_start[task + 1]]:
            if len(kept):
                keep_highest(kept, values[worker])
        for value in kept:
            total += value
    return total


def paper_bound(batch: Batch) -> float:
    """UPPER."""
    best, seats = _mean_qualities(batch, 1.0), batch.seats
    return float(min(best.sum(), _best_seated(batch.reach, seats, best, np.empty(seats.max(initial=0)))))


def anarchy_bound(scenario: Scenario) -> float:
    """The least share of the optimum that GT reaches from TPG's start, by Theorem V.2.

    The paper calls it a bound on the price of anarchy. An equilibrium from another start can be worse.
    """
    batch = scenario.batch
    started = np.count_nonzero(task_priority_greedy(scenario).step_records["kind"] == StepKind.TPG_TEAM)
    upper = paper_bound(batch)
    if not started or upper == 0:
        return 1.0  # no team is possible, or none is worth anything, so every assignment is optimal
    worst = _mean_qualities(batch, -1.0)[batch.worker_present].min()
    return float(started * scenario.min_team * worst / upper)
