"""How the beam search scores a state. No one setting suits every problem, so it tries several."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from qiskit_gpn.synthesis.rotations.score_kernel import LEVELS


class Rewards(NamedTuple):
    """A ready rotation of cost c is worth (1 + c / reach) ** -power - slope * c.

    Attributes:
        decay: The factor on that for each level.
        done: The worth of a rotation that has run.
        unlocking: A guess, while choosing moves, at the worth of what it lets run next.
        outputs, last_outputs: An output is worth minus this times ln(1 + c / 2), before and after
            the last rotation.
        patience: The gates without a rotation after which moves are forced.
    """

    power: float
    reach: float
    slope: float
    decay: float
    done: float
    unlocking: float
    outputs: float
    last_outputs: float
    patience: int


@lru_cache(maxsize=256)
def reward_table(rewards: Rewards, most_cost: int) -> np.ndarray:
    """A row for each level and each further kind of reward, and a column for each cost."""
    costs = np.arange(most_cost + 1)
    ready = (1 + costs / rewards.reach) ** -rewards.power - rewards.slope * costs
    levels = np.outer(rewards.decay ** np.arange(LEVELS + 1), ready)
    levels[0, 0] = rewards.done + rewards.unlocking
    mixed = -np.log1p(costs / 2)
    return np.vstack([levels, rewards.outputs * mixed, rewards.last_outputs * mixed, -costs])


PORTFOLIO = (
    Rewards(1.2, 4.0, 0.013, 0.25, 1.3, 0.9, 0.1, 0.2, 20),
    Rewards(0.5, 0.7, 0.0, 0.15, 1.03, 0.05, 0.025, 0.3, 10),
    Rewards(1.0, 5.0, 0.05, 0.35, 1.6, 0.0, 0.13, 0.2, 7),
    Rewards(2.0, 1.2, 0.002, 0.35, 1.07, 0.2, 0.008, 0.4, 9),
    Rewards(0.2, 2.0, 0.006, 0.25, 1.3, 0.5, 0.045, 0.3, 6),
    Rewards(0.7, 2.0, 0.003, 0.2, 1.03, 0.3, 0.015, 0.8, 5),
    Rewards(0.5, 0.6, 0.0, 0.15, 1.7, 0.05, 0.1, 0.2, 6),
    Rewards(0.9, 2.0, 0.0, 0.3, 1.25, 0.1, 0.06, 0.4, 8),
)
"""A steep reward suits many long terms, and a flat one with a slope suits few and short ones."""
