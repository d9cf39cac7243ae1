"""Random numbers inside kernels, the same whether compiled or interpreted."""

import numpy as np


def new_dice(rng: np.random.Generator) -> np.ndarray:
    return rng.integers(1 << 32, 1 << 60, 1)


def roll(dice: np.ndarray, choices: int) -> int:
    """One of 0..choices-1, by Marsaglia's multiply-with-carry, which stays within 63 bits."""
    dice[0] = 1791398085 * (dice[0] & 0xFFFFFFFF) + (dice[0] >> 32)
    return (dice[0] & 0xFFFFFFFF) * choices >> 32
