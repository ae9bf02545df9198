"""The linear programme over a list of teams, with cuts that bring it nearer to whole teams.

A *cut* is three workers or tasks: at most one team of a plan can hold two of them. These are the subset-row
cuts of Jepsen, Petersen, Spoorendonk and Pisinger (2008).

HiGHS sees only the teams that can matter. No bound here trusts its answer: each is worked out again from
the prices, for which it is true however poor they are.
"""

import highspy
import numpy as np
from scipy import sparse

from ...base.compiled import Flags, Floats, Ints
from ...base.interrupts import CutShort
from ...core.batch import Batch
from ..linear.highs import new_highs
from ..packing.team_list import Prices, joined
from ..runs.watch import Watch, result_of, second_thread
from .packing_model import PackingModel

_TEAMS_ADDED = 600  # at most, in one step
_CUTS_PER_ITEM = 4  # in one round
_LEAST_VIOLATION = 0.03
_TOLERANCE = 1e-6  # in HiGHS's scale
_FAR_FROM_USE = 5.0  # the same


class Relaxation:
    """The first `lasting` teams must reach the targets, and are never dropped. The best ones follow."""

    def __init__(self, model: PackingModel, lasting: int, watch: Watch) -> None:
        self.model = model
        self.duals = np.zeros(len(model.limits))
        self.use = np.zeros(len(model.net))
        self._items = len(model.limits) - 2
        self._scale = model.scale
        self._lasting = lasting
        self._watch = watch
        self._columns = np.empty(0, np.int64)  # the teams that HiGHS has, in its order
        self._highs = new_highs({"presolve": "off"}, lambda: watch.expired)
        none = np.empty(0, np.int32)
        count = len(model.limits)
        self._highs.addRows(count, np.full(count, -np.inf), model.limits, 0, none, none, np.empty(0))
        self._add_columns(np.arange(min(lasting + 2 * count, len(model.net))))

    @property
    def weights(self) -> tuple[float, float]:
        """The prices of the two targets."""
        return float(self.duals[self._items]), float(self.duals[self._items + 1])

    def prices(self, batch: Batch) -> Prices:
        return Prices(self.duals[: batch.worker_count], self.duals[batch.worker_count : self._items])

    @property
    def surplus(self) -> Floats:
        return self.model.net - self.duals @ self.model.matrix

    @property
    def bound(self) -> float:
        """No plan of these teams that reaches the targets has a higher net score."""
        highest = np.zeros(self._items)
        np.maximum.at(highest, self.model.teams.task, self.surplus)
        return float(self.duals @ self.model.limits + highest.sum())

    def solve(self) -> None:
        while True:
            self._run()
            surplus = self.surplus
            surplus[self._columns] = 0.0
            wanted = np.flatnonzero(surplus * self._scale > _TOLERANCE)
            if not len(wanted):
                return
            self._add_columns(wanted[np.argsort(-surplus[wanted], kind="stable")[:_TEAMS_ADDED]])

    def add_teams(self, more: PackingModel) -> None:
        """There must be no cuts yet."""
        model = self.model
        self.model = model._replace(
            teams=joined(model.teams, more.teams),
            net=np.append(model.net, more.net),
            matrix=sparse.hstack((model.matrix, more.matrix), format="csc"),
        )

    def add_cuts(self, most: int) -> int:
        """Add the cuts that the present solution breaks most, and drop those that have no effect."""
        used = np.flatnonzero(self.use > _TOLERANCE)
        triples = _broken_cuts(self.model.matrix[:, used][: self._items], self.use[used], most)
        slack = self.model.limits - self.model.matrix[:, used] @ self.use[used]
        idle = (slack > 0.05) & (np.arange(len(slack)) >= self._items + 2)
        self._highs.deleteRows(int(idle.sum()), np.flatnonzero(idle).astype(np.int32))
        rows = self.model.matrix.tocsr()
        picked = sparse.csr_array(
            (np.ones(triples.size), triples.ravel(), 3 * np.arange(len(triples) + 1)),
            shape=(len(triples), rows.shape[0]),
        )
        cuts = picked @ rows
        cuts.data //= 2
        cuts.eliminate_zeros()
        known = cuts[:, self._columns]
        ones = np.ones(len(triples))
        self._highs.addRows(
            len(ones), -np.inf * ones, ones, known.nnz, known.indptr[:-1], known.indices, known.data
        )
        self.model = self.model._replace(
            matrix=sparse.vstack((rows[~idle], cuts), format="csr").tocsc(),
            limits=np.append(self.model.limits[~idle], ones),
        )
        self.duals = np.append(self.duals[~idle], 0 * ones)
        return len(triples)

    def keep_teams(self, kept: Flags) -> None:
        """HiGHS also forgets the teams that are far from being of use, until they are so again."""
        kept = kept | (np.arange(len(kept)) < self._lasting)
        dropped = ~kept[self._columns] | (self.surplus[self._columns] * self._scale < -_FAR_FROM_USE)
        dropped[self._columns < self._lasting] = False
        self._highs.deleteCols(int(dropped.sum()), np.flatnonzero(dropped).astype(np.int32))
        self._columns = (np.cumsum(kept) - 1)[self._columns[~dropped]]
        self.model = self.model.select(np.flatnonzero(kept))
        self.use = self.use[kept]

    def _add_columns(self, columns: Ints) -> None:
        part = self.model.matrix[:, columns]
        count = len(columns)
        limits = (np.zeros(count), np.full(count, np.inf))
        values = self.model.net[columns] * self._scale
        self._highs.addCols(count, values, *limits, part.nnz, part.indptr[:-1], part.indices, part.data)
        self._columns = np.append(self._columns, columns)

    def _run(self) -> None:
        with second_thread(self._watch) as submit:  # On this thread, HiGHS would swallow a Ctrl-C.
            result_of(submit(self._highs.run), self._watch)
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise CutShort
        solution = self._highs.getSolution()
        self.duals = np.maximum(solution.row_dual, 0.0) / self._scale
        self.use = np.zeros(len(self.model.net))
        self.use[self._columns] = solution.col_value


def _broken_cuts(holds: sparse.csc_array, use: Floats, most: int) -> Ints:
    """`holds` says which items each used team holds."""
    part = np.flatnonzero(use < 1 - _TOLERANCE)
    holds = holds[:, part].tocsr()
    weighted = holds * use[part]
    together = (weighted @ holds.T).tocsr()
    together.setdiag(0)
    together.eliminate_zeros()
    a, b = sparse.triu(together, format="coo").coords
    pair, c = (together[a] * together[b]).tocoo().coords
    ordered = c > b[pair]
    a, b, c = np.array((a[pair], b[pair], c))[:, ordered]
    if not len(a):
        return np.empty((0, 3), np.int64)
    total = (
        together[a, b]
        + together[a, c]
        + together[b, c]
        - 2 * (weighted.tocsr()[a] * holds[b] * holds[c]).sum(axis=1)
    )
    broken = np.flatnonzero(total > 1 + _LEAST_VIOLATION)
    triples = np.column_stack((a, b, c))[broken[np.argsort(-total[broken], kind="stable")]]
    counts = [0] * holds.shape[0]
    chosen: list[list[int]] = []
    for triple in triples.tolist():
        if len(chosen) < most and max(counts[item] for item in triple) < _CUTS_PER_ITEM:
            chosen.append(triple)
            for item in triple:
                counts[item] += 1
    return np.array(chosen, np.int64).reshape(-1, 3)
