"""The team that a task proposes in TPG's first stage: its best free pair, then the best addition, up to B.

Ties go to the earlier rows. So a proposal stays the same until one of its own members is taken.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...base.compiled import Floats, Ints, inlined, prefetch, subroutine, view
from ...base.interrupts import Meter, spend
from ...base.lists import fill
from ...base.references import by_reference
from ...core.batch import Batch, Reach
from ...core.bonds import (
    Quality,
    bond,
    bond_limits,
    can_load_rows,
    has_row_loaded,
    jaccard_parts,
    known_in_row,
    prepare_bonds,
)
from ...core.rules import Rules, worth_of
from ...core.teams import IDLE, NOBODY


@by_reference
class Proposals(NamedTuple):
    """Each task's proposal. Interchangeable tasks share the entries of the first, their `twin`."""

    twin: Ints
    team: Ints  # [twin]: B workers, in the order in which they were chosen
    worth: Floats  # by twin; negative before the first proposal
    pair_limit: Floats  # by twin: no pair of its free candidates has a higher bond


@by_reference
class Search(NamedTuple):
    """What is remembered between searches, so that a task need not look at all its pairs again."""

    bond_limit: Floats  # by worker: none of its bonds is higher
    partner: NDArray[np.int32]  # by valid pair: the best later candidate when last looked for, or `NOBODY`
    partner_bond: Floats  # by valid pair: the bond with that partner, which no free one passes
    free: Ints  # working memory: the free candidates of one task
    free_pair: Ints  # their valid pairs
    bond_sum: Floats  # their bonds with the team so far
    listed_for: Ints  # by worker: the last task among whose free candidates it was listed
    row: Ints  # by worker: its row in the scenario


def new_proposals(batch: Batch, worker_row: Ints) -> tuple[Proposals, Search]:
    limits = bond_limits(batch.quality)
    proposals = Proposals(
        twin=batch.twins,
        team=np.zeros((batch.task_count, batch.rules.min_team.max(initial=0)), np.int64),
        worth=np.full(batch.task_count, -1.0),
        pair_limit=np.full(batch.task_count, limits.max(initial=0)),
    )
    search = Search(
        bond_limit=limits,
        partner=np.full(batch.pair_count, NOBODY, np.int32),
        partner_bond=np.empty(batch.pair_count),
        free=np.empty(batch.worker_count + 1, np.int64),
        free_pair=np.empty(batch.worker_count + 1, np.int64),
        bond_sum=np.empty(batch.worker_count),
        listed_for=np.full(batch.worker_count, IDLE),
        row=worker_row,
    )
    return proposals, search


@view
def proposed_team(rules: Rules, proposals: Proposals, task: int) -> Ints:
    return proposals.team[proposals.twin[task], : rules.min_team[task]]


@inlined
def is_outdated(rules: Rules, task_of: Ints, proposals: Proposals, task: int) -> bool:
    if proposals.worth[proposals.twin[task]] < 0:
        return True
    taken = False
    for worker in proposed_team(rules, proposals, task):
        taken |= task_of[worker] != IDLE
    return taken


@inlined
def worth_limit(rules: Rules, proposals: Proposals, task: int) -> float:
    """The most that a task's next proposal can be worth.

    The bonds are added in the order of a real team's, so that rounding cannot bring the limit below it.
    """
    bond_sum = 0.0
    total = 0.0
    for _ in range(1, rules.min_team[task]):
        bond_sum += proposals.pair_limit[proposals.twin[task]]
        total += bond_sum
    return worth_of(total, rules.min_team[task])


@inlined
def prefetch_candidates(reach: Reach, search: Search, task: int) -> None:
    first = reach.candidate_start[task]
    for pair in range(first, first + 64, 8):
        prefetch(reach.candidates, pair)
        prefetch(search.partner, pair)
        prefetch(search.partner_bond, pair)


@inlined
def list_free_candidates(reach: Reach, q: Quality, task_of: Ints, search: Search, task: int) -> int:
    """Fill `search.free`. Returns their number."""
    count = 0
    for pair in range(reach.candidate_start[task], reach.candidate_start[task + 1]):
        search.free[count] = reach.candidates[pair]
        search.free_pair[count] = pair
        count += task_of[reach.candidates[pair]] == IDLE
    if can_load_rows(q):
        for worker in search.free[:count]:
            search.listed_for[worker] = task
    return count


@inlined
def _best_partner_by_bits(q: Quality, worker: int, later: Ints, limit: float) -> tuple[int, float]:
    """Only a higher Jaccard index can give a stronger bond, and comparing two needs no division."""
    partner = NOBODY
    strongest = -1.0
    best_shared = -1
    best_either = 1
    for other in later:
        shared, either = jaccard_parts(q, worker, other)
        if shared * best_either > best_shared * either and bond(q, worker, other) > strongest:
            partner = other
            strongest = bond(q, worker, other)
            best_shared = shared
            best_either = either
            if strongest >= limit:
                break
    return partner, strongest


@inlined
def _best_partner(
    q: Quality, task_of: Ints, search: Search, task: int, worker: int, later: Ints, limit: float
) -> tuple[int, float]:
    """The best partner for a worker among the later free candidates, with whom no bond passes `limit`."""
    if q.bits_suffice:
        return _best_partner_by_bits(q, worker, later, limit)
    partner = NOBODY
    strongest = -1.0
    known_only = has_row_loaded(q, worker) and len(known_in_row(q)) < len(later)
    for other in later:
        link = bond(q, worker, other)
        if link > strongest:
            partner = other
            strongest = link
        if link >= limit:
            return partner, strongest
        if known_only and link == 2 * q.sets.stranger:
            break  # no other stranger can beat the first
    if known_only:
        for other in known_in_row(q):
            link = bond(q, worker, other)
            better = link > strongest or (link == strongest and search.row[other] < search.row[partner])
            is_later = search.row[other] > search.row[worker]
            if better and is_later and search.listed_for[other] == task and task_of[other] == IDLE:
                partner = other
                strongest = link
    return partner, strongest


@subroutine
def choose_pair(
    q: Quality, task_of: Ints, proposals: Proposals, search: Search, task: int, count: int, meter: Meter
) -> None:
    """Begin a twin's proposal with the best pair of its `count` listed candidates."""
    best = -1.0
    for at in range(count - 1):
        worker = search.free[at]
        pair = search.free_pair[at]
        partner = search.partner[pair]
        limit = search.partner_bond[pair] if partner != NOBODY else search.bond_limit[worker]
        limit = min(limit, proposals.pair_limit[task])
        if limit <= best:
            continue
        if partner == NOBODY or task_of[partner] != IDLE:
            later = search.free[at + 1 : count]
            work = prepare_bonds(q, worker, len(later))
            if has_row_loaded(q, worker):  # strangers are passed over
                work = min(work, 2 * q.row_work[worker])
            search.partner[pair], limit = _best_partner(q, task_of, search, task, worker, later, limit)
            search.partner_bond[pair] = limit
            spend(meter, work)
        if limit > best:
            best = limit
            proposals.team[task, 0] = worker
            proposals.team[task, 1] = search.partner[pair]
    proposals.pair_limit[task] = best


@inlined
def add_bonds_with(q: Quality, member: int, workers: Ints, bond_sum: Floats, meter: Meter) -> None:
    """Add each worker's bond with a member of the team. The member itself can no longer be chosen."""
    spend(meter, prepare_bonds(q, member, len(workers)) + len(workers))
    for at in range(len(workers)):
        bond_sum[at] += -np.inf if workers[at] == member else bond(q, member, workers[at])


@subroutine
def complete_team(
    q: Quality, search: Search, team: Ints, size: int, total: float, count: int, meter: Meter
) -> float:
    """Add the best of the `count` listed candidates to the first `size` members, until the team is complete.

    `total` is the sum of the bonds within the team. Returns it for the whole team.
    """
    bond_sum = search.bond_sum[:count]
    fill(bond_sum, 0.0)
    for newest in range(len(team) - 1):
        add_bonds_with(q, team[newest], search.free[:count], bond_sum, meter)
        if newest + 1 >= size:
            best = 0
            for at in range(count):
                if bond_sum[at] > bond_sum[best]:
                    best = at
            team[newest + 1] = search.free[best]
            total += bond_sum[best]
    return total
