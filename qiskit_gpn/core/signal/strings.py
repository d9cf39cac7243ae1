"""The Pauli strings that carry a cost's mean, and how they move through CX gates.

To first order in the angles, the mean of a term Z_u Z_v comes from two strings. One is X_u until
the term is rotated and Y_u Z_v after that, and the other has u and v exchanged. A fault harms the
term only if it anticommutes with such a string. A set of strings is held as the bits of an integer.

Fields and triangles also correlate the two ends of an edge, through the string Y_u Y_v. Under a
penalty, or in the maximum cut of a dense graph, that string works against the rest. Noise takes
more from it than from them, so such costs keep more signal than their weights alone suggest.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import product

import numpy as np

from qiskit_gpn.core.bitsets import members
from qiskit_gpn.core.signal.noiseless import NoiselessCost
from qiskit_gpn.core.signal.runs import Z_AXIS, PairRun, Tableau
from qiskit_gpn.core.signal.weights import Weights

_MOST_STRINGS = 4096
"""A cost with more has so many drawn by their shares, which moves an estimate by under 0.005."""

_CELLS = 1 << 18  # So many bits are unpacked at a time, which then stay in the processor's cache.

# Both factors were set by judgement, and then checked against simulations of generated costs.
_BY_WEIGHT = 0.2  # Other angles favour other terms, so this part goes by squared weight alone.
_CORRELATIONS = 0.8  # They count for only this much, so that more noise never looks like a gain.

String = tuple[int, int]
"""A term and its pivots as bits. It is X on the pivots until the term is rotated, then times Z."""

Rotation = tuple[int, int, int]
"""The index of a run, and the axis on each of its two wires about which a term lies after it."""


class Strings:
    """The strings of a cost.

    Attributes:
        shares: Each string's share of the cost without noise. They add up to 1.
        of_term, of_pivot, on_variable: The strings that have this term or pivot, or whose term
            holds this variable.
    """

    def __init__(self, strings: Sequence[String], shares: np.ndarray) -> None:
        self.shares = shares / shares.sum()
        self.of_term, self.of_pivot, self.on_variable = (defaultdict[int, int](int) for _ in "123")
        for index, (term, pivots) in enumerate(strings):
            self.of_term[term] |= 1 << index
            for variable in members(pivots):
                self.of_pivot[variable] |= 1 << index
            for variable in members(term):
                self.on_variable[variable] |= 1 << index

    def sums(self, sets: list[int], values: np.ndarray) -> np.ndarray:
        """For each set of strings, the sum of their values."""
        values = values.astype(np.float32)
        return np.concatenate([table @ values for _, table in self._tables(sets)]).astype(float)

    def totals(self, sets: list[int], values: np.ndarray) -> np.ndarray:
        """For each string, the sum of the values of the sets that hold it."""
        parts = (values[rows].astype(np.float32) @ table for rows, table in self._tables(sets))
        return sum(parts, np.zeros(len(self.shares)))

    def _tables(self, sets: list[int]) -> Iterator[tuple[slice, np.ndarray]]:
        """Some of the sets at a time, each as a row of zeros and ones."""
        count = len(self.shares)
        size, step = -(-count // 8), 1 + _CELLS // count
        for first in range(0, len(sets), step):
            rows = slice(first, first + step)
            packed = b"".join([one.to_bytes(size, "little") for one in sets[rows]])
            table = np.frombuffer(packed, np.uint8).reshape(-1, size)
            yield rows, np.unpackbits(table, 1, count, "little").astype(np.float32)

    def share_of(self, terms: Iterable[int]) -> float:
        strings = [index for term in terms for index in members(self.of_term[term])]
        return float(np.abs(self.shares[strings]).sum())

    def loads(self, n: int) -> list[float]:
        """The share of the strings on each of n variables, relative to the mean variable's."""
        loads = self.sums([self.on_variable.get(v, 0) for v in range(n)], self.shares.clip(0))
        return (loads / loads.mean()).tolist()

    def rotations(self, runs: Sequence[PairRun], ends: Sequence[int]) -> dict[int, list[Rotation]]:
        """For each term, where it can be rotated, from the last. Variable v ends on ends[v].

        A run can rotate any term that lies on its two wires alone. Here the tableau follows each
        variable's X and Z, and a term is what anticommutes with its variables' X and nothing else.
        """
        spare = {wire for run in runs for wire in run.pair}.difference(ends)
        tableau, found, wires = Tableau(), defaultdict(list), [*ends, *spare]
        for variable, wire in enumerate(wires):
            tableau.x[wire], tableau.z[wire] = 1 << variable, 1 << variable + len(wires)
        axes = range(4) if any(run.turns for run in runs) else (0, Z_AXIS)
        pairs = list(product(axes, axes))[1:]
        for index in reversed(range(len(runs))):
            first, second = map(tableau.anticommuting, (run := runs[index]).pair)
            for on_first, on_second in pairs if run.rotates else ():
                if (term := first[on_first] ^ second[on_second]) in self.of_term:
                    found[term].append((index, on_first, on_second))
            tableau.undo(run)
        return found

    def on_wires(
        self, runs: Sequence[PairRun], ends: Sequence[int], rotations: Mapping[int, Rotation | None]
    ) -> Iterator[int]:
        """The strings on each run's two wires after it, from the last run. Then those at the start.

        The latter come by wire, up to the highest in use. A term whose rotation is None is rotated
        after all the runs, and one that has no entry before them all.
        """
        tableau, due, later = Tableau(), defaultdict(list), 0
        for term, rotation in rotations.items():
            if rotation is None:
                later |= self.of_term[term]
            else:
                due[rotation[0]].append((self.of_term[term], *rotation[1:]))
        x, z = tableau.x, tableau.z
        for variable, wire in enumerate(ends):
            x[wire] = self.of_pivot.get(variable, 0)
            z[wire] = self.on_variable.get(variable, 0) & ~later
        for index in reversed(range(len(runs))):
            a, b = runs[index].pair
            yield x[a] | z[a]
            yield x[b] | z[b]
            for strings, on_a, on_b in due.get(index, ()):
                tableau.times(strings, a, on_a)
                tableau.times(strings, b, on_b)
            tableau.undo(runs[index])
        yield from (x[wire] | z[wire] for wire in range(max(x) + 1))


@lru_cache(maxsize=2)
def string_shares(weights: Weights) -> tuple[list[String], np.ndarray]:
    """The strings of a cost, and their shares of 1 at the best angles for one layer."""
    cost = NoiselessCost(weights, max(term for term, _ in weights).bit_length())
    (own, joint), squares = (
        cost.parts(),
        (cost.weights / np.abs(cost.weights).max())[cost.term] ** 2,
    )
    own = own.clip(0)
    own = (1 - _BY_WEIGHT) * own + _BY_WEIGHT * own.sum() * squares / squares.sum()
    # Correlations of both signs cancel, so only those of the prevailing sign are followed.
    net = max(_CORRELATIONS * joint.sum(), -own.sum() / 2)
    joint = np.where(np.sign(joint) == np.sign(net), joint, 0)
    shares = np.concatenate([own, net * (joint / (joint.sum() or 1))])
    strings = [(term, 1 << v) for term, _ in weights for v in members(term)]
    strings += [(term, term) for term, _ in weights if term.bit_count() == 2]
    return strings, shares / shares.sum()


def _drawn(shares: np.ndarray) -> np.ndarray:
    """How often each string is met by evenly spaced points along the shares, in a fixed order."""
    order = np.random.default_rng(0).permutation(len(shares))
    points = (np.arange(_MOST_STRINGS) + 0.5) / _MOST_STRINGS * shares.sum()
    met = order[np.searchsorted(shares[order].cumsum(), points)]
    return np.bincount(met, minlength=len(shares)).astype(float)


@lru_cache(maxsize=4)  # Each candidate network asks about the same cost.
def strings_of(weights: Weights) -> Strings:
    strings, shares = string_shares(weights)
    if np.count_nonzero(shares) > _MOST_STRINGS:
        shares = np.sign(shares) * _drawn(np.abs(shares))
    kept = np.flatnonzero(shares)
    return Strings([strings[row] for row in kept], shares[kept])
