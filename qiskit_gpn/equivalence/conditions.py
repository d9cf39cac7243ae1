"""Gates under a classical condition, as gates controlled by the wires that record the bits."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations
from math import prod

import numpy as np
from scipy.linalg import schur

from qiskit_gpn.equivalence.gates import CZ, Gate, Local, Rotation, parity_rotation
from qiskit_gpn.equivalence.verdict import UndecidedError

MAX_CONDITION_BITS = 6


def controlled(gates: Iterable[Gate], values: Mapping[int, int]) -> Iterator[Gate]:
    """Gates that act only where each wire in `values` holds its value.

    The phase of a branch is dropped: the controls are measured, so nobody can see it.
    """
    if len(values) > MAX_CONDITION_BITS:
        raise UndecidedError(f"a condition reads more than {MAX_CONDITION_BITS} measured bits")
    for gate in gates:
        if isinstance(gate, Local):
            diagonal, basis = schur(gate.matrix, output="complex")
            angle = float(np.angle(diagonal[1, 1] / diagonal[0, 0]))
            yield Local(gate.wires, basis.conj().T)
            yield from _controlled_rotation(Rotation(gate.wires, angle), values)
            yield Local(gate.wires, basis)
        elif isinstance(gate, CZ):
            yield from _controlled_rotation(Rotation(gate.wires, -np.pi / 2), values)
            for wire in gate.wires:
                yield from _controlled_rotation(Rotation((wire,), np.pi / 2), values)
        elif gate.wires:
            yield from _controlled_rotation(gate, values)


def _controlled_rotation(gate: Rotation, values: Mapping[int, int]) -> Iterator[Gate]:
    """Expands the projector on the values, a product of (1 ± Z)/2."""
    for size in range(len(values) + 1):
        for controls in combinations(values, size):
            weight = prod(1 - 2 * values[wire] for wire in controls) / 2 ** len(values)
            yield from parity_rotation((*controls, *gate.wires), weight * gate.scale, gate.symbol)
