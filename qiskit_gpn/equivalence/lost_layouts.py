"""Tell a fault from a lost layout. Twirling and most file formats drop a circuit's layout."""

from collections.abc import Mapping, Sequence
from functools import reduce

import numpy as np

from qiskit_gpn.equivalence.comparison import Comparison
from qiskit_gpn.equivalence.gates import Gate
from qiskit_gpn.equivalence.parameters import bind, sample
from qiskit_gpn.equivalence.simulation import distance_up_to_phases, is_quick, run
from qiskit_gpn.equivalence.verdict import TOLERANCE, UndecidedError

_ANY_STATE = np.array([np.cos(0.55), np.sin(0.55) * np.exp(0.9j)])

_SAME_PAIRS = 0.75
"""Wires on which this share of the gates join a pair of the original's are taken for its own."""


def may_be_laid_out(comparison: Comparison, names: Mapping[str, str], *, is_wider: bool) -> bool:
    """Whether circuits that differ as they are written could be equal under some layout."""
    if is_quick(comparison):
        return _least_distance(comparison, names) <= TOLERANCE
    ours, theirs = _pairs(comparison.original), _pairs(comparison.compiled)
    return is_wider or len(ours & theirs) < _SAME_PAIRS * len(ours)


def _pairs(gates: Sequence[Gate]) -> set[frozenset[int]]:
    return {frozenset(gate.wires) for gate in gates if len(gate.wires) == 2}


def _least_distance(comparison: Comparison, names: Mapping[str, str]) -> float:
    """All the qubits start in one state, so that it does not matter which is on which wire."""
    one = np.array([1, 0j]) if comparison.zeros else _ANY_STATE
    start = reduce(np.kron, [one] * max(comparison.width, 1))
    values = sample(names, np.random.default_rng(0), 1)
    try:
        sides = [bind(gates, values) for gates in (comparison.original, comparison.compiled)]
    except UndecidedError:
        return 0.0
    expected, found = (run(gates, start) for gates in sides)
    if 0 < len(comparison.measured) == comparison.width:  # The clbits say where each qubit ends.
        return distance_up_to_phases(expected, found, comparison)
    traits = (_unordered(state, comparison) for state in (expected, found))
    return max(float(np.linalg.norm(a - b)) for a, b in zip(*traits, strict=True))


def _unordered(state: np.ndarray, comparison: Comparison) -> list[np.ndarray]:
    """Its amplitudes, and half of each unmeasured qubit's means, sorted to forget their wires."""
    traits = [abs(state)] if comparison.measured else [state.real, state.imag]
    wires = (wire for wire in range(comparison.width) if wire not in comparison.measured)
    halves = [state.reshape(-1, 2, 1 << wire).swapaxes(0, 1) for wire in wires]
    coherences = np.array([np.vdot(zero, one) for zero, one in halves])
    chances = np.array([np.vdot(one, one).real for _, one in halves])
    return [np.sort(trait) for trait in (*traits, coherences.real, coherences.imag, chances)]
