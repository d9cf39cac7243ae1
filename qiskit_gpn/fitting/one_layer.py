"""The best angles of one layer with the usual mixer, and the mean cost that they truly reach.

The closed form that guides the search is exact only up to two-body terms. For longer ones, the
mixer turns each Z of a term T into cos 2β Z + sin 2β Y. The product with Y on a subset S has the
mean of z_T cos(|S| π/2 − γ D) over random bits z, where D is what flipping S takes from the kept
cost. Both the subsets and the bits are sampled.
"""

from math import comb, pi
from typing import NamedTuple

import numpy as np

from qiskit_gpn.core.signal.noiseless import MIX_COSINES, MIX_SINES, NoiselessCost, Optimum

_DRAWS = 600  # Subsets of each size.
_ALL_BITS = 11  # Up to so many variables every bit string is taken, and beyond as many at random.
_MOST_VALUES = 20_000_000  # Terms times bit strings, which bounds the memory.
_LARGEST_SUBSET = 8  # On longer terms the best β is small, so more factors of sin 2β leave nothing.


def best_layer(cost: NoiselessCost, kept: np.ndarray) -> Optimum:
    if cost.lengths.max() < 3:
        return cost.optimum(kept)
    rng = np.random.default_rng(0)
    terms = np.zeros((len(cost.terms), cost.n), np.float32)
    terms[cost.term, cost.variable] = 1
    values = cost.weights.astype(np.float32)[:, None] * (1 - 2 * (terms @ _bits(cost, rng) % 2))
    sizes = range(1, min(cost.lengths.max(), _LARGEST_SUBSET) + 1)
    parts = [_Subsets.drawn(cost, size, rng, terms, values, kept) for size in sizes]

    def best_at(gamma: float) -> Optimum:
        return Optimum.of(np.sum([part.falls(gamma) for part in parts], axis=0), gamma)

    return cost.best_turn(kept, best_at)


def _bits(cost: NoiselessCost, rng: np.random.Generator) -> np.ndarray:
    if cost.n <= _ALL_BITS:
        return (np.arange(2**cost.n) >> np.arange(cost.n)[:, None] & 1).astype(np.float32)
    count = min(2**_ALL_BITS, 1 + _MOST_VALUES // len(cost.terms))
    return rng.integers(2, size=(cost.n, count)).astype(np.float32)


class _Subsets(NamedTuple):
    """Subsets of one size, by bit strings.

    Attributes:
        taken: What flipping each takes from the kept cost.
        above: For each length, the terms that hold it, over the chance that it was drawn.
    """

    size: int
    taken: np.ndarray
    above: dict[int, np.ndarray]

    @classmethod
    def drawn(
        cls,
        cost: NoiselessCost,
        size: int,
        rng: np.random.Generator,
        terms: np.ndarray,
        values: np.ndarray,
        kept: np.ndarray,
    ) -> "_Subsets":
        """`terms` has each term's variables, and `values` its value for each bit string."""
        odds = np.abs(cost.weights) * [comb(length, size) for length in cost.lengths]
        draws = _DRAWS * (1 + 9 * (size == 1))
        among = terms[rng.choice(len(odds), draws, p=odds / odds.sum())]
        chosen = np.argpartition(-among * rng.random(among.shape), size - 1)[:, :size]
        overlaps = terms.T[np.unique(np.sort(chosen), axis=0)].sum(axis=1)
        chances = 1 - (1 - (overlaps == size) @ np.abs(cost.weights) / odds.sum()) ** draws
        holds = ((overlaps == size) / chances[:, None]).astype(np.float32)
        lengths = {k: cost.lengths == k for k in set(cost.lengths.tolist()) if k >= size}
        above = {k: holds[:, rows] @ values[rows] for k, rows in lengths.items()}
        return cls(size, 2 * (overlaps[:, kept] % 2) @ values[kept], above)

    def falls(self, gamma: float) -> np.ndarray:
        """Their part in the fall of the mean cost, for each β that is tried."""
        size, waves = self.size, np.cos(self.size * pi / 2 - float(gamma) * self.taken)
        means = {k: (terms * waves).sum() / waves.shape[1] for k, terms in self.above.items()}
        others = sum(mean * MIX_COSINES ** (k - size) for k, mean in means.items())
        return -((-MIX_SINES) ** size) * others
