"""Random numbers inside kernels, from a state that the caller owns, so that threads repeat exactly."""

import math

import numpy as np
from numpy.typing import NDArray

from ..core.compiled import inlined

Dice = NDArray[np.uint64]


def new_dice(random: np.random.Generator) -> Dice:
    # Padded to two cache lines, or two threads' dice would slow each other down.
    return random.integers(0, 2**64, 16, np.uint64)


@inlined
def uniform(dice: Dice) -> float:
    """In [0, 1), from the high bits of a 64-bit linear congruential generator with Knuth's constants."""
    dice[0] = dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(dice[0] >> np.uint64(24)) * 2.0**-40


@inlined
def below(dice: Dice, count: int) -> int:
    return int(uniform(dice) * count)


@inlined
def tolerated_loss(dice: Dice, temperature: float) -> float:
    """Metropolis's rule: a move is taken if it loses less than this."""
    return -temperature * math.log(1 - uniform(dice))
