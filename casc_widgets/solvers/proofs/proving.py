"""Closing the gap between an assignment and the tight bound.

Under the bound's prices, an assignment scores at most the bound plus the surplus (never positive) of each of
its teams. So one that beats a known score uses only teams whose surplus is within the gap. Cuts lower the
bound among those teams, which rules out more of them. A MILP over the rest is exact.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ...base.compiled import Ints
from ...base.interrupts import CutShort
from ...core.batch import Batch
from ...core.result import attains
from ...core.scores import standing
from ..packing.differences import best_of_both
from ..packing.team_list import joined, teams_of
from ..packing.team_search import teams_within
from ..paper.bounds import Bound
from ..runs.watch import Watch
from .packing_model import PackingModel, pack_teams, packing_model, targets_of
from .relaxation import Relaxation
from .tight_bound import Proof, bound_from, tight_bound

MOST_TEAMS = 150_000
FEW_TEAMS = 6_000
FEW_NODES = 200

_MOST_SEATS = 1_500_000  # in all the listed teams together
_SMALL_PAIRS = 1_000
_LISTING_EFFORT = 3_000_000
_CUT_ROUNDS = 25
_CUTS_PER_ROUND = 80
_ROUNDING_MARGIN = 1e-10  # as a share of all the prices


def prove(batch: Batch, task_of: Ints, watch: Watch) -> Bound:
    """The tight bound. On a small scenario a short MILP follows, and often lowers it to the optimum."""
    if batch.pair_count > _SMALL_PAIRS:
        proof = tight_bound(batch, task_of, watch)
        return Bound(proof.bound, proof.stopped)
    proof = tight_bound(batch, task_of, watch.part(0, 0.5))
    _, bound = close_gap(batch, task_of, proof, watch.part(0.5, 1), FEW_TEAMS, FEW_NODES)
    return Bound(bound, watch.outcome)


def close_gap(
    batch: Batch,
    task_of: Ints,
    proof: Proof,
    watch: Watch,
    most_teams: int = MOST_TEAMS,
    most_nodes: int = 2**31 - 1,
) -> tuple[Ints, float]:
    """Work until the bound meets the score or a limit is reached.

    Returns the best assignment and the bound.
    """
    best = (task_of, proof.bound)
    with suppress(CutShort), watch.with_grace(0.4).enforced():
        for better, bound in _ever_closer(batch, task_of, proof, watch, most_teams, most_nodes):
            best = (better, min(float(bound), best[1]))
            watch.report(watch.fraction(0.0), standing(batch, better).net_score, best[1])
    return best


def _ever_closer(
    batch: Batch, task_of: Ints, proof: Proof, watch: Watch, most_teams: int, most_nodes: int
) -> Iterator[tuple[Ints, float]]:
    """Assignments, each with a bound."""
    score = standing(batch, task_of).net_score
    if proof.prices is None or watch.expired or attains(score, proof.bound):
        return
    targets = targets_of(batch, task_of)
    priced = batch.weighted(*proof.weights)
    margin = _ROUNDING_MARGIN * float(proof.prices.worker.sum() + proof.prices.task.sum())
    price_sum = bound_from(proof.prices, proof.weights, targets) + margin
    width = int(batch.seats.max())
    room = min(most_teams, _MOST_SEATS // width)
    teams, shortfall = teams_within(
        priced, proof.prices, price_sum - score, watch, room=room, width=width, effort=_LISTING_EFFORT
    )
    if watch.expired:
        return

    def whole(listed_bound: float) -> float:
        """Either an assignment uses only listed teams, or it pays the shortfall for one that is not."""
        bound = max(listed_bound, price_sum - shortfall)
        return score if bound <= score + margin else bound

    present = teams_of(priced, task_of, width)
    best_first = np.argsort(-teams.surplus(proof.prices), kind="stable")
    model = packing_model(priced, joined(present, teams.select(best_first)), targets)
    for tighter, listed_bound in _with_cuts(model, len(present.worth), score - margin, watch):
        model = tighter
        yield task_of, whole(listed_bound + margin / 2)
        if attains(score, whole(listed_bound + margin / 2)):
            return
    if not watch.expired:
        packed, listed_bound = pack_teams(priced, model, task_of, watch, most_nodes)
        task_of = best_of_both(batch, task_of, packed)
        score = standing(batch, task_of).net_score
        yield task_of, whole(listed_bound)


def _with_cuts(
    model: PackingModel, present: int, score: float, watch: Watch
) -> Iterator[tuple[PackingModel, float]]:
    """Ever tighter models, with their bounds. Each keeps the teams of every plan that passes `score`."""
    if not len(model.net):
        return
    relaxation = Relaxation(model, present, watch)
    for _ in range(_CUT_ROUNDS):
        relaxation.solve()
        bound = relaxation.bound
        relaxation.keep_teams(relaxation.surplus >= score - bound)
        yield relaxation.model, bound
        if watch.expired or not relaxation.add_cuts(_CUTS_PER_ROUND):
            return
