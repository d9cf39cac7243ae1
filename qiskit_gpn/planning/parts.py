"""A network together with the rotations that it has to run, and the replay that proves it does."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from qiskit_gpn.circuit.angles import Angle
from qiskit_gpn.circuit.rotations.stretches import Stretch
from qiskit_gpn.core.gf2 import Gate, Term, replayed
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.rotations import X_TYPE, Playback

Instruction = tuple[Literal["cx", "rx", "rz", "rzz"], tuple[int, ...], Angle]
"""A gate's name, its qubits and its angle."""


@dataclass(frozen=True, eq=False)
class TermPart:
    """CX gates, with an Rz where each term first appears.

    Attributes:
        start, end: The term on each qubit before and after the gates.
        rzz: Whether a CX that is undone at once becomes one Rzz together with its undoing.
        in_plus: Qubits that start in |+>, and so may be taken to hold any mix of their terms.
    """

    angles: Mapping[Term, Angle]
    gates: Sequence[Gate]
    start: Mapping[int, Term]
    end: Mapping[int, Term]
    rzz: bool = False
    in_plus: Collection[int] = ()

    @property
    def qubits(self) -> Collection[int]:
        return self.start.keys()

    @cached_property
    def pairs(self) -> Sequence[Gate]:
        """The qubits of each two-qubit gate that will be written."""
        if not self.rzz:
            return self.gates
        return [(qubits[0], qubits[1]) for _, qubits, _ in self.replay() if len(qubits) == 2]

    @property
    def phase(self) -> Angle:
        return {symbol: -value / 2 for symbol, value in self.angles.get(frozenset(), {}).items()}

    def replay(self) -> Iterator[Instruction]:
        """It raises unless every term appears, and the wires start and end as they must."""
        terms, waiting = self._first_terms(), {t: a for t, a in self.angles.items() if t}
        for qubit, term in terms.items():
            yield "rz", (qubit,), waiting.pop(term, {})
        undone = undone_at_once(self.gates) if self.rzz else {}
        undoing = set(undone.values())
        for i, (control, target) in enumerate(self.gates):
            terms[target] ^= terms[control]
            angle = waiting.pop(terms[target], None)
            if i in undone and angle is not None:
                yield "rzz", (control, target), angle
            elif i not in undone and i not in undoing:
                yield "cx", (control, target), {}
                yield "rz", (target,), angle or {}
        if waiting:
            raise AssertionError(f"the network never generates {sorted(map(sorted, waiting))}")

    def _first_terms(self) -> dict[int, Term]:
        """What undoing the gates makes of the end."""
        terms, in_plus = replayed(self.gates[::-1], self.end), set(self.in_plus)
        free = frozenset(variable for qubit in in_plus for variable in self.start[qubit])
        for qubit, term in terms.items():
            if not (term <= free if qubit in in_plus else term == self.start[qubit]):
                raise AssertionError(
                    f"the network needs qubit {qubit} to start with {sorted(term)}"
                )
        return terms


@dataclass(frozen=True, eq=False)
class StretchPart:
    """A network on its own qubits, with each rotation of the stretch as early as it can run."""

    stretch: Stretch
    network: Network

    @property
    def qubits(self) -> Collection[int]:
        network = self.network
        return {*network.placement, *network.permutation, *(q for g in network.gates for q in g)}

    @property
    def gates(self) -> Sequence[Gate]:
        return self.network.gates

    pairs = gates

    @property
    def phase(self) -> Angle:
        return self.stretch.phase

    def replay(self) -> Iterator[Instruction]:
        """It raises unless every rotation runs in its turn, and the wires start as they must."""
        playback, written = self._playback(), 0
        for gate in (None, *self.network.gates):
            if gate is not None:
                playback.apply([gate])
                yield "cx", gate, {}
            for index, qubit in playback.ran[written:]:
                is_x = self.stretch.ordered.rotations[index].axis == X_TYPE
                yield "rx" if is_x else "rz", (qubit,), self.stretch.angles[index]
            written = len(playback.ran)
        if not playback.is_done:
            raise AssertionError("the network does not run every rotation in its turn")

    def _playback(self) -> Playback:
        """It begins with what undoing the gates makes of the outputs."""
        network, ordered = self.network, self.stretch.ordered
        wires = [*network.placement, *sorted(set(self.qubits).difference(network.placement))]
        ends = [network.permutation.get(wire, wire) for wire in wires]
        spare = [1 << v for v in range(ordered.n, len(wires))]
        z, x = (dict(zip(ends, [*masks, *spare], strict=True)) for masks in ordered.output_masks)
        for control, target in reversed(network.gates):
            z[target] ^= z[control]
            x[control] ^= x[target]
        in_plus = ordered.n * self.stretch.from_plus
        for v, wire in enumerate(wires):
            if z[wire] >> in_plus if v < in_plus else z[wire] != 1 << v:
                raise AssertionError(f"the network needs qubit {wire} to start with another term")
        return Playback(ordered, z, x)


Part = TermPart | StretchPart


def undone_at_once(gates: Sequence[Gate]) -> dict[int, int]:
    """For each CX whose next gate on both wires is the same CX, the index of that one."""
    last: dict[int, int | None] = {}
    pairs = {}
    for i, (control, target) in enumerate(gates):
        j = last.get(control)
        if j is not None and j == last.get(target) and gates[j] == gates[i]:
            pairs[j] = i
            last[control] = last[target] = None
        else:
            last[control] = last[target] = i
    return pairs
