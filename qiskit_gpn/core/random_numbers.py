"""Random numbers for kernels that must give the same result compiled and interpreted."""

from typing import Any

import numpy as np

Cells = Any
"""A one-dimensional array, which is a list while a kernel is interpreted."""

QUANTILES = 1024
EXPONENTIAL = -np.log((np.arange(QUANTILES) + 0.5) / QUANTILES)
"""Evenly spaced quantiles: one picked at random is a draw from the distribution."""


def new_dice(rng: np.random.Generator) -> np.ndarray:
    """The generator's state."""
    return rng.integers(1, 1 << 60, 1)


def roll(dice: Cells, sides: int) -> int:
    """A number below `sides`, by Marsaglia's multiply-with-carry, which stays within 63 bits."""
    state = 2083801278 * (dice[0] & 0xFFFFFFFF) + (dice[0] >> 32)
    dice[0] = state
    return ((state & 0xFFFFFFFF) * sides) >> 32
