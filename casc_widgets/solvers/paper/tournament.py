"""A tournament tree: the item with the highest score, kept up to date in logarithmic time."""

from typing import NamedTuple

import numpy as np

from ...base.compiled import Floats, Ints, inlined, kernel
from ...base.references import by_reference


@by_reference
class Tournament(NamedTuple):
    score: Floats
    rank: Ints  # the lower rank wins a tie
    winner: Ints  # by node; node 1 is the final


def new_tournament(scores: Floats, ranks: Ints | None = None) -> Tournament:
    """`ranks` is a permutation of the items. By default, the lower item wins a tie."""
    leaves = 1 << max(len(scores) - 1, 1).bit_length()
    tree = Tournament(np.full(leaves, -np.inf), np.arange(leaves), np.arange(-leaves, leaves))
    tree.score[: len(scores)] = scores
    if ranks is not None:
        tree.rank[: len(ranks)] = ranks
    _play_all(tree)
    return tree


@kernel
def _play_all(tree: Tournament) -> None:
    for node in range(len(tree.score) - 1, 0, -1):
        tree.winner[node] = _better(tree, tree.winner[2 * node], tree.winner[2 * node + 1])


@inlined
def _better(tree: Tournament, a: int, b: int) -> int:
    wins_tie = (tree.score[a] == tree.score[b]) & (tree.rank[a] < tree.rank[b])
    return a if (tree.score[a] > tree.score[b]) | wins_tie else b


@inlined
def best_item(tree: Tournament) -> tuple[int, float]:
    """The item with the highest score, and that score."""
    return tree.winner[1], tree.score[tree.winner[1]]


@inlined
def set_score(tree: Tournament, item: int, score: float) -> None:
    if score == tree.score[item]:
        return
    tree.score[item] = score
    node = len(tree.score) + item
    winner = item
    while node > 1:
        winner = _better(tree, winner, tree.winner[node ^ 1])
        node >>= 1
        if winner == tree.winner[node] and winner != item:
            break  # the matches above have the same players with the same scores
        tree.winner[node] = winner
