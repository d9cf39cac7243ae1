"""How the beam search scores a state. No one setting suits every problem, so it tries several."""

from itertools import product
from typing import NamedTuple

import numpy as np

from qiskit_gpn.synthesis.rotations.score_kernel import LEVELS

# `python -m benchmarks.tuning rotations` tunes these. The runs try both values of each pair.
_POWERS = 0.45, 1.3  # A flat reward suits few and short terms, and a steep one many long terms.
_DONE = 1.08, 1.4  # The worth of a rotation that has run, where one that can run is worth 1.
_OUTPUTS, _LAST_OUTPUTS = (0.025, 0.09), 0.3  # Their weight before and after the last rotation.
_SLOPE = 0.008  # What each further gate takes off, however far a rotation is from running.
_DECAY = 0.25  # The factor on a rotation's reward for each level that it must wait for.
_UNLOCKING = 0.2  # A guess, while choosing moves, at the worth of what a rotation lets run next.


class Rewards(NamedTuple):
    """With c gates to go, a rotation is worth (1 + c/2) ** -power, and an output -ln(1 + c/2)."""

    power: float
    done: float
    outputs: float


def portfolio() -> list[Rewards]:
    return [Rewards(power, done, out) for out, power, done in product(_OUTPUTS, _POWERS, _DONE)]


def reward_table(rewards: Rewards, most_cost: int) -> np.ndarray:
    """A row for each level and each further kind of reward, and a column for each cost."""
    costs = np.arange(most_cost + 1)
    ready = (1 + costs / 2) ** -rewards.power - _SLOPE * costs
    levels = np.outer(_DECAY ** np.arange(LEVELS + 1), ready)
    levels[0, 0] = rewards.done + _UNLOCKING
    mixed = -np.log1p(costs / 2)
    return np.vstack([levels, rewards.outputs * mixed, _LAST_OUTPUTS * mixed, -costs])
