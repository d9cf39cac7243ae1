"""What is left of a product of gates when all that can cancel has cancelled."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from math import prod

from qiskit_gpn.equivalence.expressions import Monomial
from qiskit_gpn.equivalence.proof.clifford import Clifford
from qiskit_gpn.equivalence.proof.paulis import Z_BIT, multiply, on_wires
from qiskit_gpn.equivalence.proof.stack import NOISE, Stack, Turn


@dataclass(frozen=True)
class Leftover:
    """An operator: Pauli rotations, then a Clifford.

    Attributes:
        phase: The global phase, as a polynomial.
        rounding: A bound on the operator-norm distance from the gates that it came from.
    """

    turns: list[Turn]
    clifford: Clifford
    phase: Mapping[Monomial, float]
    rounding: float

    def at(self, values: Mapping[str, float]) -> "Leftover":
        """With numbers for the parameters of the turns; those not given are 0."""
        turns = [
            Turn(bits, angle * prod(values.get(name, 0.0) for name in monomial))
            for bits, angle, monomial in self.turns
        ]
        return replace(self, turns=turns).on_zeros(())

    def on_zeros(self, zeros: Collection[int]) -> "Leftover":
        """A shorter operator that does the same to states with these wires in |0⟩."""
        stack, phase = Stack(), defaultdict(float, self.phase)
        fixed = on_wires(Z_BIT, zeros)
        for bits, angle, monomial in self.turns:
            if not angle:
                continue
            # Z is 1 on a wire in |0⟩, until some turn flips the wire.
            fixed &= ~(bits << 1)
            bits &= ~fixed
            if not bits:
                phase[monomial] -= angle / 2
            elif abs(total := angle + stack.take(bits, monomial)) > NOISE * abs(angle):
                stack.push(Turn(bits, total, monomial))
        return replace(self, turns=list(stack), phase=phase)

    def error(self, zeros: Collection[int], measured: Collection[int]) -> float:
        """A bound on the distance from doing nothing but give each measured outcome a phase."""
        stray = ~on_wires(Z_BIT, zeros)
        for bit in telling_bits(self.clifford.width, zeros, measured):
            bits, power = multiply(self.clifford.rows[bit], (1 << bit, 0))
            if bits & stray or power:
                return float("inf")
        visible = ~on_wires(Z_BIT, measured)
        return self.rounding + sum(
            float("inf") if turn.monomial else abs(turn.angle) / 2
            for turn in self.turns
            if turn.bits & visible
        )


def telling_bits(width: int, zeros: Collection[int], measured: Collection[int]) -> list[int]:
    """The Xs and Zs that an operator keeps if, and only if, it changes nothing but phases."""
    quiet = {*zeros, *measured}
    return [bit for bit in range(2 * width) if bit % 2 or bit // 2 not in quiet]
