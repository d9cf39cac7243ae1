"""A parity network on physical qubits."""

from collections.abc import Sequence
from dataclasses import dataclass

from qiskit_gpn.core.network import Gate


@dataclass(frozen=True)
class RoutedNetwork:
    """CX gates on couplers in which every edge's term appears, and which permute the qubits.

    Attributes:
        start: The qubit of each vertex before the gates.
        gates: (control, target) pairs of qubits. A swap is three of them.
        end: The qubit of each vertex after the gates.
        method: The constructions that built the network.
    """

    start: tuple[int, ...]
    gates: tuple[Gate, ...]
    end: tuple[int, ...]
    method: str

    def inverse(self) -> "RoutedNetwork":
        """The gates from last to first, which take every vertex back to where it started."""
        return RoutedNetwork(self.end, self.gates[::-1], self.start, self.method)


@dataclass(frozen=True)
class Draft:
    """A candidate network, whose end is worked out only if it wins."""

    start: Sequence[int]
    gates: Sequence[Gate]
    method: str

    def moved(self, qubits: Sequence[int] | dict[int, int]) -> "Draft":
        """The same network with qubits[q] in place of each qubit q."""
        gates = [(qubits[control], qubits[target]) for control, target in self.gates]
        return Draft([qubits[q] for q in self.start], gates, self.method)


def final_places(start: Sequence[int], gates: Sequence[Gate], qubits: int) -> tuple[int, ...]:
    """Where each vertex ends. Vertices that end mixed share out the wires that hold them."""
    terms = [0] * qubits
    for v, q in enumerate(start):
        terms[q] = 1 << v
    for control, target in gates:
        terms[target] ^= terms[control]
    alone = {term: q for q, term in enumerate(terms) if term.bit_count() == 1}
    mixed = (q for q, term in enumerate(terms) if term.bit_count() > 1)
    return tuple(alone[1 << v] if 1 << v in alone else next(mixed) for v in range(len(start)))
