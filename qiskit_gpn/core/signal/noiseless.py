"""The mean of a whole cost after one QAOA layer that runs some or all of its terms, without noise.

For fields and two-body terms this is exact: the closed form of Ozaeta, van Dam and McMahon
(arXiv:2012.03421), with the circuit's weights set apart from the cost's. A longer term gets only
its leading parts, which come from its own rotation and from the fields on its variables.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qiskit_gpn.core.bitsets import members
from qiskit_gpn.core.signal.weights import Weights

_TURNS = np.geomspace(0.15, 1.5, 8)
"""The values of 2γ that are tried first. At 1, a usual variable turns by one radian in all.

Larger ones come near a Clifford circuit, which a search would use to write down a classical answer.
"""

_MIXES = np.linspace(0, np.pi / 2, 181)  # The values of −2β that are tried.
MIX_SINES, MIX_COSINES = np.sin(_MIXES), np.cos(_MIXES)
_REFINEMENTS = 3  # Each halves the distance between the values of γ that are tried.
_MOST_TRIANGLES = 3_000_000  # With more, evenly spaced edges stand for all, to bound the memory.


class Optimum(NamedTuple):
    """How far the mean cost falls below that of a random guess, at the best angles."""

    value: float
    gamma: float
    beta: float

    @classmethod
    def of(cls, values: np.ndarray, gamma: float) -> "Optimum":
        """From the value at each β that is tried."""
        return cls(float(values.max()), float(gamma), -float(_MIXES[values.argmax()]) / 2)


class _Triangles(NamedTuple):
    """Each edge u, v with two terms that differ only in having u or v, such as u, w and v, w.

    The two terms are given by their rows. Each triangle counts `times` times.
    """

    edge: np.ndarray
    first: np.ndarray
    second: np.ndarray
    times: int


class NoiselessCost:
    """A set of kept terms is an array of booleans, in the order of the weights.

    It has a row for each term and each of the term's variables.
    """

    def __init__(self, weights: Weights, n: int) -> None:
        self.n, self.terms = n, [tuple(members(term)) for term, _ in weights]
        self.weights = np.array([weight for _, weight in weights])
        self.lengths = np.array(list(map(len, self.terms)))
        self.term = np.repeat(np.arange(len(weights)), self.lengths)
        self.variable = np.array([v for term in self.terms for v in term])
        self.first_row = self.lengths.cumsum() - self.lengths
        self.last_variable = self.variable[self.first_row + self.lengths - 1]
        self._rests = [term ^ 1 << v for term, _ in weights for v in members(term)]
        self._optima: dict[bytes, Optimum] = {}

    @cached_property
    def whole(self) -> Optimum:
        return self.optimum(self.lengths > 0)

    @cached_property
    def _triangles(self) -> _Triangles:
        from scipy.sparse import csr_array  # It is slow to import, and few calls need it.

        numbers: dict[int, int] = {}
        rests = [numbers.setdefault(rest, len(numbers)) for rest in self._rests]
        rows = csr_array((np.arange(len(rests)) + 1, (self.variable, rests)))
        edges = np.flatnonzero(self.lengths == 2)
        work = np.diff(rows.indptr)[self.variable[self.first_row[edges]]].sum()
        edges = edges[:: (times := 1 + int(work) // _MOST_TRIANGLES)]
        us, vs = (rows[self.variable[self.first_row[edges] + end]] for end in (0, 1))
        first, second = us.multiply(vs > 0).tocsr(), vs.multiply(us > 0).tocsr()
        first.sort_indices()
        second.sort_indices()
        edge = np.repeat(edges, np.diff(first.indptr))
        return _Triangles(edge, first.data - 1, second.data - 1, times)

    def optimum(self, kept: np.ndarray) -> Optimum:
        """Each is remembered, because searches often come back to the same terms."""
        if (key := np.packbits(kept).tobytes()) not in self._optima:
            self._optima[key] = self._best_angles(kept)
        return self._optima[key]

    def _best_angles(self, kept: np.ndarray) -> Optimum:
        if not kept.any():
            return Optimum(0.0, 0.0, 0.0)
        triangles = self.triangles_of(kept)
        return self.best_turn(kept, lambda gamma: _Rotated(self, kept, gamma, triangles).best())

    def best_turn(self, kept: np.ndarray, best_at: Callable[[float], Optimum]) -> Optimum:
        """Search for γ, given the best β for each."""
        rows, scale = kept[self.term], np.abs(self.weights[kept]).max()
        squares = ((self.weights[self.term[rows]] / scale) ** 2).sum()
        usual = scale * np.sqrt(squares / len(np.unique(self.variable[rows])))
        best = max(best_at(turn / usual / 2) for turn in _TURNS)
        step = _TURNS[1] / _TURNS[0]
        for _ in range(_REFINEMENTS):
            step **= 0.5
            best = max(best, best_at(best.gamma * step), best_at(best.gamma / step))
        return best

    def gains(self, kept: np.ndarray, angles: Optimum) -> np.ndarray:
        """For each term, about what the value gains by having it, with the others as they are."""
        return _Rotated(self, kept, angles.gamma, self.triangles_of(kept)).gains(-2 * angles.beta)

    def parts(self) -> tuple[np.ndarray, np.ndarray]:
        """At the best angles for all terms, what each row gives, and each edge's Y_u Y_v."""
        (_, gamma, beta), everything = self.whole, self.lengths > 0
        layer = _Rotated(self, everything, gamma, self._triangles)
        sin, cos = np.sin(-2 * beta), np.cos(2 * beta)
        own = layer.own * (sin * cos ** (self.lengths - 1))[self.term]
        return own, sin**2 * layer.joint[self.lengths == 2]

    def triangles_of(self, kept: np.ndarray, join: np.ufunc = np.logical_and) -> _Triangles:
        """Those of which both other terms are kept or, with another `join`, either."""
        edge, first, second, times = self._triangles
        rows = kept[self.term]
        chosen = np.flatnonzero(join(rows.take(first), rows.take(second)))
        return _Triangles(edge[chosen], first[chosen], second[chosen], times)


class _Rotated:
    """The state once the kept terms are rotated. The mixer then turns it into a fall in the cost.

    Attributes:
        damping: For each variable, the product of the cosines of its terms.
        own: For each row, what comes from the term's own rotation.
        joint: For each term, what comes from the rotations of other terms on all its variables.
    """

    def __init__(
        self, cost: NoiselessCost, kept: np.ndarray, gamma: float, triangles: _Triangles
    ) -> None:
        self._cost, self._gamma, turns = cost, gamma, 2 * gamma * cost.weights * kept
        self._kept = kept
        self._cos, self._tan = np.cos(turns), np.tan(turns)[cost.term]
        self.damping = _products(cost.variable, self._cos[cost.term], cost.n)
        self.own = cost.weights[cost.term] * self._tan * self.damping[cost.variable]
        self._odd, self._even = self._edge_parts(triangles)
        self.joint = np.where(cost.lengths == 2, self._odd, self._from_fields())

    def _edge_parts(self, triangles: _Triangles) -> tuple[np.ndarray, np.ndarray]:
        """What each edge gets from odd numbers of its triangles, and the same for even numbers."""
        cost, both = self._cost, self._tan[triangles.first] * self._tan[triangles.second]
        ends = self.damping[cost.variable[cost.first_row]] * self.damping[cost.last_variable]
        factor = -triangles.times * cost.weights * ends / self._cos**2 / 2
        # Near a quarter turn the tangents overflow, where the cosines leave nothing anyway.
        with np.errstate(over="ignore", invalid="ignore"):
            plus, minus = (_products(triangles.edge, 1 + x, len(ends)) for x in (both, -both))
            parts = np.array([factor * (plus - minus), factor * (plus + minus)])
        odd, even = np.where(np.isfinite(parts), parts, 0)
        return odd, even

    def _from_fields(self) -> np.ndarray:
        """What each longer term gets from the fields on its variables."""
        cost, is_long = self._cost, self._cost.lengths > 2
        if not is_long.any():
            return np.zeros(len(is_long))
        fields = np.bincount(cost.variable, self._tan * (cost.lengths[cost.term] == 1), cost.n)
        means = -(fields * self.damping)[cost.variable]
        return -cost.weights * is_long * np.multiply.reduceat(means, cost.first_row)

    def _threefold(self) -> np.ndarray:
        """What a longer term loses where the mixer turns three of its variables, and not one."""
        cost, k = self._cost, self._cost.lengths
        others = np.bincount(cost.term, self.damping[cost.variable]) / k / self._cos
        sines = self._tan[cost.first_row] * self._cos
        return k * (k - 1) * (k - 2) / 6 * cost.weights * sines * others**3

    def best(self) -> Optimum:
        """With the best mixer."""
        lengths = self._cost.lengths
        own = np.bincount(lengths[self._cost.term] - 1, self.own)
        joint = np.bincount(lengths - 1, self.joint)
        sin, cos = MIX_SINES, MIX_COSINES
        values = sin * (np.polyval(own[::-1], cos) + np.polyval(joint[::-1], sin))
        if len(own) > 2:
            values -= sin**3 * np.polyval(np.bincount(lengths - 1, self._threefold())[:1:-1], cos)
        return Optimum.of(values, self._gamma)

    def gains(self, mix: float) -> np.ndarray:
        """A term adds its own part and its triangles, and damps all else on its variables."""
        cost, term = self._cost, self._cost.term
        mixed = (np.sin(mix) * np.cos(mix) ** (cost.lengths - 1))[term]
        closed = np.sin(mix) ** 2 * self._by_triangles()
        parts = self.own * mixed + (self.joint * np.sin(mix) ** cost.lengths)[term]
        others = np.bincount(cost.variable, parts)[cost.variable] - parts - self._tan * closed
        added = cost.weights[term] * self.damping[cost.variable] * mixed + closed
        turns = 2 * self._gamma * cost.weights[term]
        return np.bincount(term, np.sin(turns) * added + (np.cos(turns) - 1) * others) / self._cos

    def _by_triangles(self) -> np.ndarray:
        """For each row, what the edges at its variable gain for each unit of its tangent."""
        edge, first, second, _ = self._cost.triangles_of(self._kept, np.logical_or)
        both = self._tan[first] * self._tan[second]
        # This takes each triangle back out of its edge's product. An exact quarter turn cannot be.
        divisor = np.where(np.abs(both) == 1, np.inf, 1 - both**2)
        even, count = (self._even[edge] - both * self._odd[edge]) / divisor, len(self._tan)
        sides = (first, second), (second, first)
        return np.sum([np.bincount(a, even * self._tan[b], count) for a, b in sides], axis=0)


def _products(groups: np.ndarray, factors: np.ndarray, count: int) -> np.ndarray:
    products = np.ones(count)
    np.multiply.at(products, groups, factors)
    return products
