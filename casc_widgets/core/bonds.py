"""Looking up q in kernels.

The *bond* of two workers is q(a, b) + q(b, a), and a score depends on nothing else.
A bond comes from one of three places, which all give the same number to the last bit:

1. The *table*, which is filled in advance for the workers who need it most.
2. The *row* of one worker's bonds with everyone, which a kernel loads before it asks for many of them.
3. The two workers' own lists, which are compared on the spot.
"""

from typing import NamedTuple

import numpy as np

from ..base.compiled import Floats, Ints, count_bits, inlined, kernel, subroutine, view
from ..base.interrupts import Meter, current_meter, spend
from ..base.lists import place_in, sums_over, transposed
from ..base.references import by_reference

TABULATED_WORKERS = 2_500  # up to here, the table has every pair (50 MB)
TABULATED_COSTLY_WORKERS = 8_000  # the same, where bonds cost far more to work out than to keep (512 MB)
_WORK_PER_ENTRY = 8

MIN_GAIN = 1e-9  # as a share of the highest q: a smaller gain is rounding error, and nobody moves for it

_NOBODY = -1
_OWNER, _KNOWN_COUNT = range(2)


@by_reference
class WorkerPairs(NamedTuple):
    """The pairs whose quality is listed, in both directions. Each worker's partners are ascending."""

    start: Ints
    partner: Ints
    quality: Floats
    bond: Floats


@by_reference
class Sets(NamedTuple):
    """Each worker's groups or past tasks, the rarest first. They give q for the pairs that are not listed."""

    stranger: float  # q of two workers who share no set
    prior: float  # α·ω
    weight: float  # 1 − α
    few_groups: bool  # at most 64, so that a signature holds all of a worker's groups
    start: Ints
    items: Ints
    rating: Floats  # by set; empty for groups, which use the Jaccard index

    def highest_shared(self) -> float:
        """A value that q from shared sets does not pass."""
        if not len(self.rating):
            return self.prior + self.weight
        return float(self.prior + self.weight * self.rating.max()) * (1 + 1e-12)  # a mean may round upwards


@by_reference
class BondRow(NamedTuple):
    """Working memory for one worker's bonds with everyone. It is empty until `with_row` makes it."""

    state: Ints  # whose row it is, and the length of `known`
    bond: Floats
    known: Ints  # those who share a set with the owner or are listed with it; all others are strangers
    shared: Ints
    ratings: Floats


@by_reference
class Quality(NamedTuple):
    """What kernels need to know q."""

    listed: WorkerPairs
    sets: Sets
    bits_suffice: bool  # few groups, and no listed pair
    signature: Ints  # a bit for each of a worker's sets, modulo 64: most strangers are told at once
    member_start: Ints
    members: Ints  # each set's workers
    table: Floats
    table_row: Ints  # by worker: its row in the table, or -1
    row: BondRow
    row_work: Ints  # by worker: the work of loading its row
    pair_work: int  # the usual work of one bond that is not in a loaded row
    highest: float  # no q is higher
    min_gain: float


def new_quality(listed: WorkerPairs, sets: Sets, highest: float) -> Quality:
    """With no table yet."""
    workers = len(sets.start) - 1
    signature = np.zeros(workers, np.int64)
    in_a_set = np.flatnonzero(np.diff(sets.start))
    signature[in_a_set] = np.bitwise_or.reduceat(np.left_shift(1, sets.items % 64), sets.start[in_a_set])
    member_start, members = transposed(sets.start, sets.items, int(sets.items.max(initial=-1)) + 1)
    row_work = 4 * (sums_over(sets.start, sets.items, np.diff(member_start)) + np.diff(listed.start)) + 20
    pair_work = 3.0 + 2 * np.log2(1 + len(listed.partner) / max(workers, 1))
    if not sets.few_groups:
        mean_sets = len(sets.items) / max(workers, 1)
        pair_work += 4 * mean_sets * min(mean_sets**2 / 64, 1)
    return Quality(
        listed=listed,
        sets=sets,
        bits_suffice=sets.few_groups and not len(listed.partner),
        signature=signature,
        member_start=member_start,
        members=members,
        table=np.empty((0, workers)),
        table_row=np.full(workers, -1),
        row=_new_row(0, sets),
        row_work=row_work,
        pair_work=int(pair_work),
        highest=highest,
        min_gain=MIN_GAIN * highest,
    )


def tabulated(q: Quality, work: Ints) -> Quality:
    """With a table. `work` is what each worker's bonds would cost without one.

    Past either limit the table loses its rows gradually, so that one more worker never costs much more.
    """
    workers = len(q.signature)
    if q.sets.few_groups or not workers:  # counting bits is as quick as a table
        return q
    costly = int(np.count_nonzero(work >= _WORK_PER_ENTRY * workers))
    rows = max(TABULATED_WORKERS**3 // workers**2, min(costly, TABULATED_COSTLY_WORKERS**3 // workers**2))
    rows = min(rows, workers)
    if rows <= len(q.table) + len(q.table) // 8:
        return q
    owners = np.arange(workers) if rows == workers else np.argsort(-work, kind="stable")[:rows]
    table = np.empty((rows, workers))
    _fill_table(q._replace(row=_new_row(workers, q.sets)), owners, table, current_meter())
    table_row = np.full(workers, -1)
    table_row[owners] = np.arange(rows)
    pair_work = 2 + (q.pair_work - 2) * (workers - rows) // workers
    return q._replace(table=table, table_row=table_row, pair_work=pair_work)


def with_row(q: Quality) -> Quality:
    """A copy in which kernels can load rows. Two threads must not share it."""
    if q.sets.few_groups or len(q.table) == len(q.signature):
        return q
    return q._replace(row=_new_row(len(q.signature), q.sets))


def _new_row(workers: int, sets: Sets) -> BondRow:
    return BondRow(
        state=np.array([_NOBODY, 0]),
        bond=np.full(workers, 2 * sets.stranger),
        known=np.empty(workers + 1, np.int64),
        shared=np.zeros(workers, np.int64),
        ratings=np.zeros(workers),
    )


@view
def sets_of(q: Quality, worker: int) -> Ints:
    return q.sets.items[q.sets.start[worker] : q.sets.start[worker + 1]]


@view
def members_of(q: Quality, group: int) -> Ints:
    return q.members[q.member_start[group] : q.member_start[group + 1]]


@view
def known_in_row(q: Quality) -> Ints:
    """Everyone but the strangers of the worker whose row is loaded. It may hold that worker too."""
    return q.row.known[: q.row.state[_KNOWN_COUNT]]


@inlined
def _equation_1(sets: Sets, shared: int, both: int, ratings: float) -> float:
    """q of two workers who share some sets. `both` is the sum of their numbers of sets."""
    return sets.prior + sets.weight * (ratings / shared if len(sets.rating) else shared / (both - shared))


@subroutine
def _compare_sets(sets: Sets, a: int, b: int) -> float:
    i = sets.start[a]
    k = sets.start[b]
    both = sets.start[a + 1] - i + sets.start[b + 1] - k
    shared = 0
    ratings = 0.0
    while i < sets.start[a + 1] and k < sets.start[b + 1]:
        mine = sets.items[i]
        theirs = sets.items[k]
        shared += mine == theirs
        if len(sets.rating) and mine == theirs:
            ratings += sets.rating[mine]
        i += mine <= theirs
        k += theirs <= mine
    return _equation_1(sets, shared, both, ratings) if shared else sets.stranger


@inlined
def jaccard_parts(q: Quality, a: int, b: int) -> tuple[int, int]:
    """With few groups, the numerator and the denominator of two workers' Jaccard index."""
    return count_bits(q.signature[a] & q.signature[b]), max(count_bits(q.signature[a] | q.signature[b]), 1)


@inlined
def _from_bits(q: Quality, a: int, b: int) -> float:
    shared, either = jaccard_parts(q, a, b)
    return q.sets.prior + q.sets.weight * (shared / either)


@inlined
def _from_sets(q: Quality, a: int, b: int) -> float:
    if q.sets.few_groups:
        return _from_bits(q, a, b)
    if q.signature[a] & q.signature[b] == 0:
        return q.sets.stranger
    return _compare_sets(q.sets, a, b)


@inlined
def _listed_at(q: Quality, a: int, b: int) -> int:
    return place_in(q.listed.start, q.listed.partner, a, b) if len(q.listed.partner) else -1


@inlined
def bond(q: Quality, a: int, b: int) -> float:
    """q(a, b) + q(b, a), for two different workers. In a loop, `a` should be the one that stays the same."""
    if q.bits_suffice:
        return 2 * _from_bits(q, a, b)
    if len(q.table) == len(q.signature):
        return q.table[a, b]
    if not q.sets.few_groups:
        if q.row.state[_OWNER] == a:
            return q.row.bond[b]
        if len(q.table) and q.table_row[a] >= 0:
            return q.table[q.table_row[a], b]
    at = _listed_at(q, a, b)
    return q.listed.bond[at] if at >= 0 else 2 * _from_sets(q, a, b)


@inlined
def directed(q: Quality, a: int, b: int) -> float:
    """q(a, b)."""
    at = _listed_at(q, a, b)
    return q.listed.quality[at] if at >= 0 else bond(q, a, b) / 2


@subroutine
def _load_row(
    listed: WorkerPairs, sets: Sets, member_start: Ints, members: Ints, row: BondRow, owner: int
) -> None:
    for other in row.known[: row.state[_KNOWN_COUNT]]:
        row.bond[other] = 2 * sets.stranger
    count = 0
    for group in sets.items[sets.start[owner] : sets.start[owner + 1]]:
        for other in members[member_start[group] : member_start[group + 1]]:
            row.known[count] = other
            count += row.shared[other] == 0
            row.shared[other] += 1
            if len(sets.rating):
                row.ratings[other] += sets.rating[group]
    sharing = count
    for other in listed.partner[listed.start[owner] : listed.start[owner + 1]]:
        row.known[count] = other
        count += row.shared[other] == 0
    own_sets = sets.start[owner + 1] - sets.start[owner]
    for other in row.known[:sharing]:
        both = own_sets + sets.start[other + 1] - sets.start[other]
        row.bond[other] = 2 * _equation_1(sets, row.shared[other], both, row.ratings[other])
        row.shared[other] = 0
        row.ratings[other] = 0.0
    for at in range(listed.start[owner], listed.start[owner + 1]):
        row.bond[listed.partner[at]] = listed.bond[at]
    row.state[_OWNER] = owner
    row.state[_KNOWN_COUNT] = count


@inlined
def can_load_rows(q: Quality) -> bool:
    return len(q.row.bond) > 0


@inlined
def has_row_loaded(q: Quality, worker: int) -> bool:
    return q.row.state[_OWNER] == worker


@inlined
def prepare_bonds(q: Quality, worker: int, count: int) -> int:
    """Get ready to look up `count` bonds of one worker in the quickest way. Returns the work of it all."""
    if not can_load_rows(q):
        return count * q.pair_work
    if has_row_loaded(q, worker) or q.table_row[worker] >= 0:
        return 2 * count
    if count * q.pair_work <= q.row_work[worker] + 2 * count:
        return count * q.pair_work
    _load_row(q.listed, q.sets, q.member_start, q.members, q.row, worker)
    return q.row_work[worker] + 2 * count


@kernel
def _fill_table(q: Quality, owners: Ints, table: Floats, meter: Meter) -> None:
    for at in range(len(owners)):
        owner = owners[at]
        spend(meter, q.row_work[owner] + len(q.signature))
        _load_row(q.listed, q.sets, q.member_start, q.members, q.row, owner)
        for other in range(len(q.signature)):
            table[at, other] = q.row.bond[other]
        table[at, owner] = 0.0


@kernel
def _fill_directed(q: Quality, a: Ints, b: Ints, out: Floats, meter: Meter) -> None:
    for at in range(len(out)):
        spend(meter, q.pair_work)
        out[at] = 0.0 if a[at] == b[at] else directed(q, a[at], b[at])


def qualities(q: Quality, a: Ints | int, b: Ints | int) -> Floats:
    """q(a, b) for workers' row numbers, broadcast against each other. q(a, a) is 0."""
    first, second = np.broadcast_arrays(np.asarray(a, np.int64), np.asarray(b, np.int64))
    out = np.empty(first.size)
    _fill_directed(q, first.flatten(), second.flatten(), out, current_meter())
    return out.reshape(first.shape)


def bond_limits(q: Quality) -> Floats:
    """For each worker, a value that none of its bonds passes."""
    limit = 2 * np.where(q.signature != 0, max(q.sets.highest_shared(), q.sets.stranger), q.sets.stranger)
    listed = np.flatnonzero(np.diff(q.listed.start))
    limit[listed] = np.maximum(limit[listed], np.maximum.reduceat(q.listed.bond, q.listed.start[listed]))
    in_table = np.flatnonzero(q.table_row >= 0)
    limit[in_table] = q.table.max(axis=1, initial=0)[q.table_row[in_table]]
    return limit
