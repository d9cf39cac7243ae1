"""Group gates into runs on one pair of wires, as Qiskit's two-qubit resynthesis does."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from qiskit_gpn.equivalence.gates import CZ, IDENTITY, Gate, Local, is_symbolic

_PARITY_SIGNS = (np.array([1]), np.array([1, -1]), np.array([1, -1, -1, 1]))
_CZ = np.diag([1, 1, 1, -1]).astype(complex)


class GateRun(NamedTuple):
    """Numeric gates on two wires, from one two-wire gate to another."""

    wires: tuple[int, ...]
    gates: list[Gate]

    def matrix(self) -> np.ndarray:
        """The run's matrix, with its first wire as the low bit."""
        product = np.eye(4, dtype=complex)
        for gate in self.gates:
            factor = matrix_of(gate)
            if len(gate.wires) == 2:
                product = factor @ product
            elif gate.wires[0] == self.wires[0]:
                product = (factor @ product.reshape(2, 2, 4)).reshape(4, 4)
            else:
                product = (factor @ product.reshape(2, 8)).reshape(4, 4)
        return product


def matrix_of(gate: Gate) -> np.ndarray:
    """The matrix of a numeric gate. Those on two wires are symmetric in them."""
    if isinstance(gate, Local):
        return gate.matrix
    if isinstance(gate, CZ):
        return _CZ
    return np.diag(np.exp(-0.5j * gate.scale * _PARITY_SIGNS[len(gate.wires)]))


def group(gates: Iterable[Gate]) -> list[Gate | GateRun]:
    """The same product, as runs, one Local between runs, symbolic rotations and phases."""
    steps: list[Gate | GateRun] = []
    waiting: dict[int, np.ndarray] = {}
    latest: dict[int, Gate | GateRun] = {}
    for gate in gates:
        wires, numeric = gate.wires, not is_symbolic(gate)
        if numeric and len(wires) == 1:
            waiting[wires[0]] = matrix_of(gate) @ waiting.get(wires[0], IDENTITY)
            continue
        before = [Local((wire,), waiting.pop(wire)) for wire in wires if wire in waiting]
        step: Gate | GateRun = gate
        if numeric and wires:
            last = latest.get(wires[0])
            if isinstance(last, GateRun) and last is latest.get(wires[1]):
                last.gates.extend([*before, gate])
                continue
            step = GateRun(wires, [gate])
        steps += [*before, step]
        latest.update(dict.fromkeys(wires, step))
    return steps + [Local((wire,), matrix) for wire, matrix in waiting.items()]
