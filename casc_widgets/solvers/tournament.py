"""A tournament tree: the item with the highest score, kept up to date in logarithmic time."""

from typing import NamedTuple

import numpy as np

from ..core.compiled import Floats, Ints, inlined


class Tournament(NamedTuple):
    score: Floats
    winner: Ints  # by node; node 1 is the final, and the lower item wins a tie


def new_tournament(items: int) -> Tournament:
    """Every item starts at minus infinity."""
    leaves = 1 << max(items - 1, 1).bit_length()
    levels = [np.arange(0, leaves, leaves >> depth) for depth in range(leaves.bit_length())]
    return Tournament(np.full(leaves, -np.inf), np.concatenate([np.zeros(1, np.int64), *levels]))


@inlined
def set_score(tree: Tournament, item: int, score: float) -> None:
    tree.score[item] = score
    node = (len(tree.score) + item) >> 1
    while node:
        left, right = tree.winner[2 * node], tree.winner[2 * node + 1]
        winner = left if tree.score[left] >= tree.score[right] else right
        if winner == tree.winner[node] and winner != item:
            break  # the matches above have the same players with the same scores
        tree.winner[node] = winner
        node >>= 1
