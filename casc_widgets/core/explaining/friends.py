"""Circles of friends: groups of workers who get on better with each other than with the rest.

They are found from q alone, and only pictures use them. No solver does.

1. Cluster a sample by average linkage, for as long as two clusters get on better than is usual.
2. Let everyone join the circle that they get on with best.
3. Keep the circles only if they explain much of q, and more than they would by chance.
"""

from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.sparse import csr_array

from ...base.compiled import Floats, Ints
from ..bonds import Quality, qualities

NO_CIRCLE = -1
MOST_CIRCLES = 8  # more colours could not be told apart

_SAMPLE = 300  # workers
_ASKED = 20  # members of each circle, with whom a worker outside the sample is compared
_ROUNDS = 4
_MOST_SPREADING_ROUNDS = 60
_LEAST_FIT = 0.2
_EVIDENT_FIT = 0.7  # needs no test against chance, which a handful of workers could never pass
_SHUFFLED_UP_TO = 60  # workers; with more, chance stays far below `_LEAST_FIT`
_SHUFFLES = 30
_ROUNDING = 1e-9


class Circles(NamedTuple):
    """Circles are numbered by their first member, so that one more worker does not change the numbers."""

    of_worker: Ints  # by row: the worker's circle, or NO_CIRCLE
    within: float = 0.0  # the mean q of two workers of one circle
    between: float = 0.0  # the mean q of all other pairs

    @property
    def total(self) -> int:
        """The number of circles."""
        return int(self.of_worker.max(initial=NO_CIRCLE)) + 1

    @property
    def found(self) -> bool:
        """Whether q has circles. If not, a picture must not show any."""
        return self.total > 0


def find_circles(q: Quality) -> Circles:
    """The circles in `batch.quality`. The work grows in step with the workers and the listed pairs."""
    count = len(q.signature)
    none = Circles(np.full(count, NO_CIRCLE))
    if count < 4:
        return none
    # The first rows stay the same while a slider adds workers. But a file may be sorted by circle.
    first = np.arange(min(count, _SAMPLE))
    spread = np.unique(np.linspace(0, count - 1, _SAMPLE).round().astype(np.int64))
    table = _mutual(q, spread, spread)
    circle = _circles_from(q, first)
    fit = _fit(table, circle[spread], q.sets.stranger)
    first_is_typical = fit >= _LEAST_FIT and _share_placed(circle) > 0.9 * _share_placed(circle[first])
    if count > _SAMPLE and not first_is_typical:
        other = _circles_from(q, spread)
        other_fit = _fit(table, other[spread], q.sets.stranger)
        if other_fit > 1.5 * fit or _share_placed(other) > 1.25 * _share_placed(circle):
            circle = other
            fit = other_fit
    if fit < _LEAST_FIT or _share_placed(circle) < 0.5:
        return none
    if count <= _SHUFFLED_UP_TO and fit < _EVIDENT_FIT and fit <= _fit_by_chance(table, q.sets.stranger):
        return none
    values = _pairs(table)
    together = _together(circle[spread])
    return Circles(_numbered(circle), float(values[together].mean()), float(values[~together].mean()))


def _mutual(q: Quality, rows: Ints, columns: Ints) -> Floats:
    """The mean of q in the two directions."""
    table = qualities(q, rows[:, None], columns)
    if rows is columns:
        return (table + table.T) / 2
    return (table + qualities(q, columns, rows[:, None])) / 2 if len(q.listed.partner) else table


def _pairs(table: np.ndarray) -> np.ndarray:
    return table[~np.tri(len(table), dtype=bool)]


def _together(circle: Ints) -> np.ndarray:
    return _pairs((circle[:, None] == circle) & (circle != NO_CIRCLE))


def _share_placed(circle: Ints) -> float:
    return float(np.mean(circle != NO_CIRCLE))


def _usual(table: Floats) -> float:
    """The q that friends must pass. Where most pairs are strangers, it is at least theirs."""
    values = _pairs(table)
    middle = np.median(values)
    typical = middle if middle < values.max() and np.mean(values == middle) > 0.25 else 0.0
    return float(max(values.mean(), typical)) + _ROUNDING


def _circles_from(q: Quality, sample: Ints) -> Ints:
    """Everyone's circle, from those of a sample."""
    count = len(q.signature)
    table = _mutual(q, sample, sample)
    usual = _usual(table)
    known = _cluster(table, usual)
    if len(sample) == count:
        return known
    circle = np.full(count, NO_CIRCLE)
    circle[sample] = known
    if known.max() == NO_CIRCLE:
        return circle
    if not len(q.sets.items):
        return _spread_along_pairs(q, circle, usual)
    rest = np.setdiff1d(np.arange(count), sample)
    liking = [
        _mutual(q, rest, sample[known == number][:_ASKED]).mean(axis=1) - usual
        for number in range(known.max() + 1)
    ]
    circle[rest] = _best(np.column_stack(liking))
    return circle


def _cluster(table: Floats, usual: float) -> Ints:
    highest = _pairs(table).max()
    tree = linkage(highest - _pairs(table), "average")
    circle = _largest(fcluster(tree, highest - usual, "distance") - 1)
    excess = table - usual
    np.fill_diagonal(excess, 0)
    for _ in range(_ROUNDS):
        members = circle[:, None] == np.arange(circle.max() + 1)
        # Not a matrix product, whose threads would cost far more than these small sums.
        liking = np.einsum("ab,cb->ac", excess, np.ascontiguousarray(members.T, float))
        sizes = members.sum(axis=0)
        wanting = np.flatnonzero(_best(liking / np.maximum(sizes - members, 1)) != circle)
        # Workers move one at a time. All at once, two friends would swap circles for ever.
        for worker in wanting.tolist():
            if (left := circle[worker]) != NO_CIRCLE:
                sizes[left] -= 1
                liking[:, left] -= excess[worker]
            mean = liking[worker] / np.maximum(sizes, 1)
            circle[worker] = mean.argmax() if mean.max() > _ROUNDING else NO_CIRCLE
            if (joined := circle[worker]) != NO_CIRCLE:
                sizes[joined] += 1
                liking[:, joined] += excess[worker]
        circle = _largest(circle)
        if not len(wanting):
            break
    return circle


def _spread_along_pairs(q: Quality, circle: Ints, usual: float) -> Ints:
    """A table of pairs may list few of them, so a worker's circle is often known only through its friends."""
    count = len(circle)
    listed = csr_array(
        (q.listed.bond / 2 - q.sets.stranger, q.listed.partner, q.listed.start), (count, count)
    )
    numbers = np.arange(circle.max() + 1)
    for _ in range(_MOST_SPREADING_ROUNDS):
        members = (circle[:, None] == numbers).astype(float)
        others = np.maximum(members.sum(axis=0) - members, 1)
        joined = _best(listed @ members / others + q.sets.stranger - usual)
        changed = np.count_nonzero(joined != circle)
        circle = joined
        if changed <= count // 200:
            break
    return circle


def _best(liking: Floats) -> Ints:
    """For each row, the column with the highest value, if that is positive."""
    return np.column_stack((np.zeros(len(liking)), liking)).argmax(axis=1) - 1


def _largest(circle: Ints) -> Ints:
    """Only the largest circles are kept, and one worker alone is no circle."""
    sizes = np.bincount(circle[circle != NO_CIRCLE])
    kept = np.argsort(-sizes, kind="stable")[:MOST_CIRCLES]
    return _numbered(np.where(np.isin(circle, kept[sizes[kept] > 1]), circle, NO_CIRCLE))


def _numbered(circle: Ints) -> Ints:
    placed = circle != NO_CIRCLE
    _, first, old = np.unique(circle[placed], return_index=True, return_inverse=True)
    numbered = np.full(len(circle), NO_CIRCLE)
    numbered[placed] = np.argsort(np.argsort(first))[old]
    return numbered


def _fit(table: Floats, circle: Ints, stranger: float) -> float:
    """The share of q's variance that is explained by whether two workers are of one circle."""
    values = _pairs(table)
    together = _together(circle)
    known = np.abs(values - stranger) > _ROUNDING
    # Where a table lists both friends and foes, the pairs that it leaves out tell nothing.
    both_kinds = known.sum() > 3 * len(table) and np.mean(values[known] < stranger) > 0.1
    if both_kinds:
        values = values[known]
        together = together[known]
    if together.all() or not together.any() or values.std() < _ROUNDING:
        return 0.0
    contrast = max(values[together].mean() - values[~together].mean(), 0.0)
    return float(contrast**2 * together.var() / values.var())


def _fit_by_chance(table: Floats, stranger: float) -> float:
    """The best fit that the same qualities give when they are dealt to the pairs at random."""
    random = np.random.default_rng(0)
    above = ~np.tri(len(table), dtype=bool)
    fits = []
    for _ in range(_SHUFFLES):
        shuffled = np.zeros_like(table)
        shuffled[above] = random.permutation(table[above])
        shuffled += shuffled.T
        fits.append(_fit(shuffled, _cluster(shuffled, _usual(shuffled)), stranger))
    return max(fits)
