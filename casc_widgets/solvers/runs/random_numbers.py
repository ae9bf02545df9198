"""Random numbers inside kernels, from a state that the caller owns, so that threads repeat exactly."""

import math

import numpy as np
from numpy.typing import NDArray

from ...base.compiled import inlined

RandomState = NDArray[np.uint64]


def new_random_state(random: np.random.Generator) -> RandomState:
    # Padded to two cache lines, or two threads' states would slow each other down.
    return random.integers(0, 2**64, 16, np.uint64)


@inlined
def uniform(state: RandomState) -> float:
    """In [0, 1), from the high bits of a 64-bit linear congruential generator with Knuth's constants."""
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(state[0] >> np.uint64(24)) * 2.0**-40


@inlined
def below(state: RandomState, count: int) -> int:
    return int(uniform(state) * count)


@inlined
def tolerated_loss(state: RandomState, temperature: float) -> float:
    """Metropolis's rule: a move is taken if it loses less than this."""
    return -temperature * math.log(1 - uniform(state))
