"""Each Pauli string's share of a cost's mean, at the angles that suit one layer without noise.

Rotations about other terms damp a string, by a product of cosines that is taken as a Gaussian.
Fields and triangles also correlate the two ends of an edge, through the string Y_u Y_v. Under a
penalty, or in the maximum cut of a dense graph, that string works against the rest. Noise takes
more from it than from them, so such costs keep more signal than their weights alone suggest.
"""

import numpy as np

from qiskit_gpn.core.bitsets import members
from qiskit_gpn.core.signal.weights import Weights

String = tuple[int, int]
"""A term and its pivots as bits. It is X on the pivots until the term is rotated, then times Z."""

_GAMMAS, _BETAS = np.geomspace(0.3, 3, 24), np.linspace(0.2, np.pi / 2, 16)
"""The angles that are tried. A γ of 1 turns the terms of a usual variable by one radian in all."""

# Both factors were set by judgement, and then checked against simulations of generated costs.
_BY_WEIGHT = 0.2
"""Other angles favour other terms, so this part of the shares goes by squared weight alone."""

_CORRELATIONS = 0.8
"""They count for only this much, so that more noise never looks like a gain."""


def string_shares(weights: Weights) -> tuple[list[String], np.ndarray]:
    """The strings of a cost, and their shares, which add up to 1."""
    layer = _OneLayer(weights)
    gamma, beta = layer.best_angles()
    own, joint = layer.means(gamma)
    own = own.clip(0) * _mixed(layer.lengths, beta)
    squares = layer.weights**2
    own = (1 - _BY_WEIGHT) * own + _BY_WEIGHT * own.sum() * squares / squares.sum()
    # Correlations of both signs cancel, so only those of the prevailing sign are followed.
    net = max(_CORRELATIONS * np.sin(beta) ** 2 * joint.sum(), -own.sum() / 2)
    joint = np.where(joint * net > 0, joint, 0)
    shares = np.concatenate([own, joint * net / (joint.sum() or 1)])
    edges = [layer.strings[row][0] for row in layer.first]
    return [*layer.strings, *zip(edges, edges, strict=True)], shares / shares.sum()


def _mixed(lengths: np.ndarray, beta: float) -> np.ndarray:
    """What a mixer of this angle turns into Z on all of a term, from Y on its pivot."""
    return np.sin(beta) * np.cos(beta) ** (lengths - 1)


class _OneLayer:
    """It has a row for each term and each of its variables as the pivot."""

    def __init__(self, cost: Weights) -> None:
        self.strings = [(term, 1 << v) for term, _ in cost for v in members(term)]
        self.lengths = np.array([term.bit_count() for term, _ in self.strings])
        self._pivots = np.array([pivot.bit_length() - 1 for _, pivot in self.strings])
        weights = np.array([weight for term, weight in cost for _ in members(term)])
        weights = weights / np.abs(weights).max()
        self.weights = weights / np.sqrt((weights**2).sum() / len(set(self._pivots.tolist())))
        couplings = np.where(self.lengths > 1, self.weights, 0)
        self._fields = np.bincount(self._pivots, self.weights - couplings)[self._pivots]
        self._others = np.bincount(self._pivots, couplings**2)[self._pivots] - couplings**2
        self.first = np.flatnonzero(self.lengths == 2)[::2]
        self._triangles = self._common_couplings(couplings)

    def _common_couplings(self, couplings: np.ndarray) -> np.ndarray:
        """For each edge, the products of two weights that join its ends to the same variables."""
        from scipy.sparse import csr_array  # Only a calibrated target needs it, and it is large.

        if not len(self.first):
            return np.zeros(0)
        rests: dict[int, int] = {}
        rows = [rests.setdefault(term ^ pivot, len(rests)) for term, pivot in self.strings]
        table = csr_array((couplings, (rows, self._pivots)))
        return (table.T @ table).toarray()[self._pivots[self.first], self._pivots[self.first + 1]]

    def means(self, gamma: float) -> tuple[np.ndarray, np.ndarray]:
        """What each row's string and each edge's Y_u Y_v gain, before the mixer."""
        turns, fields = gamma * self.weights, gamma * self._fields
        damping = -(gamma**2) * self._others / 2
        own = np.sin(turns) * np.exp(damping) * np.where(self.lengths > 1, np.cos(fields), 1)
        u, v, shared = self.first, self.first + 1, gamma**2 * self._triangles
        alike = np.cos(fields[u] - fields[v]) * np.exp(damping[u] + damping[v] + shared)
        unlike = np.cos(fields[u] + fields[v]) * np.exp(damping[u] + damping[v] - shared)
        return self.weights * own, self.weights[u] * (unlike - alike) / 2

    def best_angles(self) -> tuple[float, float]:
        lengths, gains = np.arange(1, self.lengths.max() + 1), []
        mixed = np.array([_mixed(lengths, beta) for beta in _BETAS])
        for gamma in _GAMMAS:
            own, joint = self.means(gamma)
            by_length = np.bincount(self.lengths - 1, own)
            gains.append(mixed @ by_length + np.sin(_BETAS) ** 2 * joint.sum())
        row, column = divmod(int(np.argmax(gains)), len(_BETAS))
        return _GAMMAS[row], _BETAS[column]
