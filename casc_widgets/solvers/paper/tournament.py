"""A tournament tree: the item with the highest score, kept up to date in logarithmic time."""

from typing import NamedTuple

import numpy as np

from ...base.compiled import Floats, Ints, inlined


class Tournament(NamedTuple):
    score: Floats
    winner: Ints  # by node; node 1 is the final, and the lower item wins a tie


def new_tournament(scores: Floats) -> Tournament:
    leaves = 1 << max(len(scores) - 1, 1).bit_length()
    score = np.append(scores, np.full(leaves - len(scores), -np.inf))
    levels = [np.arange(leaves)]
    while len(levels[-1]) > 1:
        left = levels[-1][::2]
        right = levels[-1][1::2]
        levels.append(np.where(score[left] >= score[right], left, right))
    return Tournament(score, np.concatenate([np.zeros(1, np.int64), *reversed(levels)]))


@inlined
def best_item(tree: Tournament) -> tuple[int, float]:
    """The item with the highest score, and that score."""
    return tree.winner[1], tree.score[tree.winner[1]]


@inlined
def set_score(tree: Tournament, item: int, score: float) -> None:
    tree.score[item] = score
    node = (len(tree.score) + item) >> 1
    while node:
        left = tree.winner[2 * node]
        right = tree.winner[2 * node + 1]
        winner = left if tree.score[left] >= tree.score[right] else right
        if winner == tree.winner[node] and winner != item:
            break  # the matches above have the same players with the same scores
        tree.winner[node] = winner
        node >>= 1
