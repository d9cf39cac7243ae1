"""Random numbers for kernels that must give the same result compiled and interpreted."""

from typing import Any

import numpy as np

Cells = Any
"""A one-dimensional array, which is a list while a kernel is interpreted."""

QUANTILES = 1024
EXPONENTIAL = -np.log((np.arange(QUANTILES) + 0.5) / QUANTILES)
"""Evenly spaced quantiles: one picked at random is a draw from the distribution."""


def rng_state(rng: np.random.Generator) -> np.ndarray:
    """A state for `random_below`."""
    return rng.integers(1, 1 << 60, 1)


def random_below(rng: Cells, limit: int) -> int:
    """A number below `limit`, by Marsaglia's multiply-with-carry, which stays within 63 bits."""
    state = 2083801278 * (rng[0] & 0xFFFFFFFF) + (rng[0] >> 32)
    rng[0] = state
    return ((state & 0xFFFFFFFF) * limit) >> 32
