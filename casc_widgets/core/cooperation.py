"""Cooperation quality q (Equation 1), from any of the three tables."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from .compiled import Floats, Ints, count_bits, inlined, kernel, offsets

TABLE_COLUMNS = {
    "cooperation": ("worker_a", "worker_b", "quality"),
    "memberships": ("worker", "group"),
    "history": ("task", "worker", "rating"),
}
WORKER_COLUMNS = ("worker", "worker_a", "worker_b")

# Up to here every pair is worked out in advance (at most 50 MB). Above, each is worked out when asked for.
TABULATED_WORKERS = 2_500


def table_kind(table: pd.DataFrame | None) -> str | None:
    """The key of `TABLE_COLUMNS` that a clean table belongs to."""
    if table is None:
        return None
    return next(kind for kind, columns in TABLE_COLUMNS.items() if set(columns) <= set(table.columns))


class Quality(NamedTuple):
    """What kernels need to know q. A *set* is a group or a past task. Listed pairs win over sets."""

    stranger: float  # q of two workers who are not listed and share no set
    prior: float  # α·ω
    weight: float  # 1 − α
    few_groups: bool  # at most 64, so that a signature is the whole set of a worker's groups
    table: Floats  # every bond, or empty
    listed_start: Ints
    listed_partner: Ints
    listed_quality: Floats
    listed_bond: Floats
    set_start: Ints
    sets: Ints  # each worker's, the rarest first
    rating: Floats  # by set; empty for groups, which use the Jaccard index
    signature: Ints  # a bit for each of a worker's sets, modulo 64: most strangers are told at once


@inlined
def _listed_at(q: Quality, a: int, b: int) -> int:
    if not len(q.listed_partner):
        return -1
    low, end = q.listed_start[a], q.listed_start[a + 1]
    count = end - low
    if count == 0:
        return -1
    while count > 1:
        half = count >> 1
        low += half * (q.listed_partner[low + half] <= b)
        count -= half
    return low if q.listed_partner[low] == b else -1


@inlined
def _from_sets(q: Quality, a: int, b: int) -> float:
    if q.few_groups:
        either = count_bits(q.signature[a] | q.signature[b])
        return q.prior + q.weight * (count_bits(q.signature[a] & q.signature[b]) / max(either, 1))
    if q.signature[a] & q.signature[b] == 0:
        return q.stranger
    i, i_end, k, k_end = q.set_start[a], q.set_start[a + 1], q.set_start[b], q.set_start[b + 1]
    both = i_end - i + k_end - k
    rated = len(q.rating) > 0
    shared, ratings = 0, 0.0
    while i < i_end and k < k_end:
        mine, theirs = q.sets[i], q.sets[k]
        shared += mine == theirs
        if rated and mine == theirs:
            ratings += q.rating[mine]
        i += mine <= theirs
        k += theirs <= mine
    if shared == 0:
        return q.stranger
    return q.prior + q.weight * (ratings / shared if rated else shared / (both - shared))


@inlined
def directed(q: Quality, a: int, b: int) -> float:
    """q(a, b)."""
    at = _listed_at(q, a, b)
    return q.listed_quality[at] if at >= 0 else _from_sets(q, a, b)


@inlined
def bond(q: Quality, a: int, b: int) -> float:
    """q(a, b) + q(b, a), which is all that a score depends on."""
    if len(q.table):
        return q.table[a, b]
    at = _listed_at(q, a, b)
    return q.listed_bond[at] if at >= 0 else 2 * _from_sets(q, a, b)


@kernel
def _fill_directed(q: Quality, a: Ints, b: Ints, out: Floats) -> None:
    for at in range(len(out)):
        out[at] = 0.0 if a[at] == b[at] else directed(q, a[at], b[at])


def qualities(q: Quality, a: Ints | int, b: Ints | int) -> Floats:
    """q(a, b) for workers' row numbers, broadcast against each other. q(a, a) is 0."""
    first, second = np.broadcast_arrays(np.asarray(a, np.int64), np.asarray(b, np.int64))
    out = np.empty(first.size)
    _fill_directed(q, first.flatten(), second.flatten(), out)
    return out.reshape(first.shape)


def set_members(q: Quality) -> tuple[Ints, Ints]:
    """The members of each set: offsets, and workers."""
    owners = np.repeat(np.arange(len(q.signature)), np.diff(q.set_start))
    return offsets(q.sets, 0), owners[np.argsort(q.sets, kind="stable")]


def strongest_bonds(q: Quality) -> Floats:
    """For each worker, a value that none of its bonds passes."""
    if len(q.table):
        return q.table.max(axis=1)
    from_sets = q.prior + q.weight * (q.rating.max() if len(q.rating) else 1.0)
    ceiling = 2 * np.where(
        q.signature != 0, max(from_sets + 1e-12 * bool(len(q.rating)), q.stranger), q.stranger
    )
    listed = np.flatnonzero(np.diff(q.listed_start))
    ceiling[listed] = np.maximum(ceiling[listed], np.maximum.reduceat(q.listed_bond, q.listed_start[listed]))
    return ceiling


@kernel
def _tabulate(q: Quality, member_start: Ints, members: Ints, sizes: Floats, shared: Floats) -> None:
    """`sizes` counts each worker's sets. The table starts at zero. Plain loops over a row are vectorised."""
    prior, weight, stranger = q.prior, q.weight, q.stranger
    for a in range(len(q.table)):
        row, size = q.table[a], sizes[a]
        for common in q.sets[q.set_start[a] : q.set_start[a + 1]]:
            for b in members[member_start[common] : member_start[common + 1]]:
                shared[b] += 1
                if len(q.rating):
                    row[b] += q.rating[common]
        if len(q.rating):
            for b in range(len(row)):
                row[b] = 2 * (prior + weight * (row[b] / shared[b]) if shared[b] > 0 else stranger)
        else:
            for b in range(len(row)):
                jaccard = shared[b] / (size + sizes[b] - shared[b])
                row[b] = 2 * (prior + weight * jaccard if shared[b] > 0 else stranger)
        for b in range(len(row)):
            shared[b] = 0.0
        for at in range(q.listed_start[a], q.listed_start[a + 1]):
            q.table[a, q.listed_partner[at]] = q.listed_bond[at]
        q.table[a, a] = 0.0


def _rows(column: pd.Series) -> Ints:
    return column.cat.codes.to_numpy().astype(np.int64)


def _listed_pairs(tables: list[pd.DataFrame], count: int) -> tuple[Ints, Ints, Floats, Floats]:
    """Both directions of every pair. A listed direction wins over a mirrored one, a later table over both."""
    keys, values = [np.empty(0, np.int64)], [np.empty(0)]
    for table in reversed(tables):
        a, b, quality = _rows(table["worker_a"]), _rows(table["worker_b"]), table["quality"].to_numpy(float)
        a, b, quality = a[a != b], b[a != b], quality[a != b]
        keys += [a * count + b, b * count + a]
        values += [quality, quality]
    key, first = np.unique(np.concatenate(keys), return_index=True)
    quality = np.concatenate(values)[first]
    a, b = np.divmod(key, max(count, 1))
    return offsets(a, count), b, quality, quality + quality[np.argsort(b * count + a)]


def build_quality(
    table: pd.DataFrame | None, edits: pd.DataFrame | None, count: int, alpha: float, omega: float
) -> Quality:
    """Arrays for q, from tables whose worker columns are categorical over the `count` workers."""
    kind = table_kind(table)
    owners = sets = np.empty(0, np.int64)
    rating = np.empty(0)
    if table is not None and kind != "cooperation":
        codes, names = pd.factorize(table["group" if kind == "memberships" else "task"])
        width = max(len(names), 1)
        codes = np.argsort(np.argsort(np.bincount(codes), kind="stable"))[codes]  # the rarest set is 0
        keys = np.sort(_rows(table["worker"]) * width + codes)
        owners, sets = np.divmod(keys[np.diff(keys, prepend=-1) > 0], width)  # np.unique is ten times slower
        if kind == "history":
            rating = np.zeros(width)
            rating[codes] = table["rating"].to_numpy(float)
    signature = np.zeros(count, np.int64)
    np.bitwise_or.at(signature, owners, np.left_shift(1, sets % 64))
    listed = [pairs for pairs in (table if kind == "cooperation" else None, edits) if pairs is not None]
    few_groups = kind == "memberships" and bool(sets.max(initial=0) < 64)
    side = count if count <= TABULATED_WORKERS and not few_groups else 0  # counting bits beats any table
    q = Quality(
        float(alpha * omega if kind == "memberships" else omega),
        float(alpha * omega),
        float(1 - alpha),
        few_groups,
        np.zeros((side, side)),
        *_listed_pairs(listed, count),
        offsets(owners, count),
        sets,
        rating,
        signature,
    )
    if side:
        _tabulate(q, *set_members(q), np.diff(q.set_start).astype(float), np.zeros(side))
    return q
