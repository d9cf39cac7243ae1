"""Runs of gates on one pair without their rotations, and how Paulis move back through them."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from qiskit_gpn.core.gf2 import Gate

X_AXIS, Z_AXIS, Y_AXIS = 1, 2, 3


class PairRun(NamedTuple):
    """Gates in a row on one pair, as the CX gates that they equal without their rotations.

    Attributes:
        rotates: A run that is a plain swap rotates no term.
        turns: After the gates, each of these wires has two of its axes exchanged.
    """

    pair: Gate
    gates: Sequence[Gate]
    rotates: bool = True
    turns: Sequence[tuple[int, int, int]] = ()

    def moved(self, wires: Sequence[int]) -> "PairRun":
        a, b = sorted(wires[wire] for wire in self.pair)
        gates = [(wires[control], wires[target]) for control, target in self.gates]
        return PairRun((a, b), gates, self.rotates, [(wires[w], x, y) for w, x, y in self.turns])


class Tableau:
    """For each wire, the Paulis that have X on it, and those that have Z, as bits."""

    def __init__(self) -> None:
        self.x, self.z = defaultdict[int, int](int), defaultdict[int, int](int)

    def undo(self, run: PairRun) -> None:
        x, z = self.x, self.z
        for wire, first, second in run.turns:
            if Y_AXIS not in (first, second):
                x[wire], z[wire] = z[wire], x[wire]
            elif X_AXIS in (first, second):
                z[wire] ^= x[wire]
            else:
                x[wire] ^= z[wire]
        for control, target in reversed(run.gates):
            x[target] ^= x[control]
            z[control] ^= z[target]

    def times(self, paulis: int, wire: int, axis: int) -> None:
        """Multiply these Paulis by one on a wire."""
        self.x[wire] ^= paulis if axis & X_AXIS else 0
        self.z[wire] ^= paulis if axis & Z_AXIS else 0

    def anticommuting(self, wire: int) -> tuple[int, int, int, int]:
        """Those that anticommute with no axis, and with X, Z and Y on the wire."""
        return 0, self.z[wire], self.x[wire], self.x[wire] ^ self.z[wire]
