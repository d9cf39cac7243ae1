"""Move a finished circuit to the copy of its qubits and couplers that suits the objective best."""

from qiskit_gpn.core.objective import Objective
from qiskit_gpn.planning.expected_signal import CircuitEstimate
from qiskit_gpn.planning.target.hardware import Hardware
from qiskit_gpn.routing.copies import best_qubits

_TRIES = 3  # The search starts from so many qubits of the circuit in turn.


def best_places(estimate: CircuitEstimate, hardware: Hardware, objective: Objective) -> list[int]:
    """A new qubit for each of the device's.

    A circuit that measures nothing will have its outputs read by an estimator.
    """
    usage, n = estimate.usage(objective.settings.counts_signal), hardware.device.n
    if any(len(place) > 2 for _, place in usage):
        return list(range(n))
    if not any(name.startswith("measure") for name, _ in usage):
        outputs = (qubit for qubit in estimate.places.ends if qubit in estimate.timeline.idle)
        usage |= {("measure", (qubit,)): 1 for qubit in outputs}
    if "measure" not in hardware.gates:
        usage = {gate: count for gate, count in usage.items() if gate[0] != "measure"}
    return as_permutation(best_qubits(usage, hardware.calibration, hardware.device, _TRIES), n)


def as_permutation(moved: dict[int, int], n: int) -> list[int]:
    """A place for each of n qubits. Those that are not moved stay, unless their place is taken."""
    claimed = set(moved.values())
    unused = iter(sorted(moved.keys() - claimed))
    return [moved[q] if q in moved else next(unused) if q in claimed else q for q in range(n)]
