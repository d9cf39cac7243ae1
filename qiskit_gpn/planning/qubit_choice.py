"""Move a finished circuit to the copy of its qubits and couplers that has the least error."""

from collections.abc import Sequence

from qiskit import QuantumCircuit

from qiskit_gpn.planning.expected_error import circuit_timeline
from qiskit_gpn.planning.target.hardware import Hardware
from qiskit_gpn.routing.copies import best_qubits

_TRIES = 3  # The search starts from so many qubits of the circuit in turn.


def best_places(circuit: QuantumCircuit, hardware: Hardware, outputs: Sequence[int]) -> list[int]:
    """A new qubit for each of the device's.

    A circuit that measures nothing will have its `outputs` read by an estimator.
    """
    timeline, n = circuit_timeline(circuit, hardware.calibration), hardware.device.n
    counts = timeline.counts
    if not any(name.startswith("measure") for name, _ in counts) and "measure" in hardware.gates:
        counts.update(("measure", (qubit,)) for qubit in outputs if qubit in timeline.idle)
    if any(len(place) > 2 for _, place in counts):
        return list(range(n))
    return as_permutation(best_qubits(timeline, hardware.device, _TRIES), n)


def as_permutation(moved: dict[int, int], n: int) -> list[int]:
    """A place for each of n qubits. Those that are not moved stay, unless their place is taken."""
    claimed = set(moved.values())
    unused = iter(sorted(moved.keys() - claimed))
    return [moved[q] if q in moved else next(unused) if q in claimed else q for q in range(n)]
