"""Simulated annealing of which variable starts where, for swaps that bring all pairs together.

State: the variable at each place. Move: exchange two. Energy: over all pairs, the share of the
pair's term times what a term loses between their places; and the same for each variable's field.
"""

from typing import NamedTuple

import numpy as np

from qiskit_gpn.core.kernels.ramps import Ramp, along
from qiskit_gpn.core.kernels.random_numbers import QUANTILES, random_below

PACE = 600  # The pairs that are priced in one unit of work.
STAGES = 40  # The number of temperatures.


class Starts(NamedTuple):
    n: int
    variable: np.ndarray  # [place]
    share: np.ndarray  # [variable][variable]: symmetric, with the fields on the diagonal
    loss: np.ndarray  # [place][place]: likewise
    exponential: np.ndarray  # quantiles of the exponential distribution
    rng: np.ndarray


def anneal(s: Starts, heats: Ramp, moves: int, stop: np.ndarray) -> None:
    """Make so many moves at each temperature."""
    for stage in range(STAGES):
        heat = along(heats, stage / (STAGES - 1))
        for _ in range(0 if stop[0] else moves):
            p, q = random_below(s.rng, s.n), random_below(s.rng, s.n)
            if _change(s, p, q) <= heat * s.exponential[random_below(s.rng, QUANTILES)]:
                s.variable[p], s.variable[q] = s.variable[q], s.variable[p]


def _change(s: Starts, p: int, q: int) -> float:
    u, v = s.variable[p], s.variable[q]
    change = (s.share[v][v] - s.share[u][u]) * (s.loss[p][p] - s.loss[q][q])
    for place in range(s.n):
        if place != p and place != q:
            w = s.variable[place]
            change += (s.share[v][w] - s.share[u][w]) * (s.loss[p][place] - s.loss[q][place])
    return change
