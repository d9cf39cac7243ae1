"""`expected_signal`, for a user's cost and any compiler's circuit."""

from typing import Any

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from qiskit_gpn.circuit.angles import read_angle
from qiskit_gpn.circuit.compiled.runs import UnreadableError
from qiskit_gpn.core.bitsets import mask_of
from qiskit_gpn.core.signal.exposure import Exposure
from qiskit_gpn.core.signal.result import ExpectedSignal
from qiskit_gpn.core.signal.weights import Weights
from qiskit_gpn.costs import Cost, read_problem
from qiskit_gpn.planning.expected_error import calibration_for
from qiskit_gpn.planning.expected_signal import CircuitEstimate, Places


def expected_signal(
    compiled: QuantumCircuit, backend: BackendV2 | Target, cost: Any
) -> ExpectedSignal:
    """Estimate the share of a QAOA cost that a compiled circuit keeps under the device's noise.

    It counts the same faults as `expected_error`, each by how much of the cost it reaches. It
    supposes well-chosen angles that minimize the cost, whatever those of the circuit are.

    Args:
        compiled: A QAOA circuit on the device's own qubits and gates, from any compiler. Its angles
            may be unbound. Its layout says where each variable is or, failing that, clbit i reads
            variable i. Variables that it does not measure count as measured at its end.
        backend: The device with its calibration, or its target.
        cost: What `qaoa_circuit` takes, on the qubits of the circuit before it was compiled.

    Raises:
        TypeError: An argument is of another type.
        ValueError: The device has no calibration or cannot run the circuit, the cost has no terms,
            or the circuit cannot be read as QAOA for this cost. The message says why.
    """
    return exposure_of(compiled, backend, cost).result()


def exposure_of(compiled: QuantumCircuit, backend: BackendV2 | Target, cost: Any) -> Exposure:
    calibration, (n, terms) = calibration_for(compiled, backend), read_problem(cost)
    layout, wires = compiled.layout, range(compiled.num_qubits)
    places = Places(wires, wires)
    if layout is not None:
        # Qiskit 2.0 fails to filter the initial layout of a circuit that was moved after routing.
        ends = layout.final_index_layout(True)
        places = Places(layout.initial_index_layout()[: len(ends)], ends)
    if n > len(places.starts):
        raise ValueError(f"the cost has {n} variables, but the circuit only {len(places.starts)}")
    if not (weights := _weights(terms)):
        raise ValueError("the cost has no terms, so it has no signal")
    try:
        return CircuitEstimate(compiled, calibration, places, weights, n).read()
    except UnreadableError as reason:
        raise ValueError(f"cannot estimate the circuit's signal: {reason}") from None


def _weights(terms: Cost) -> Weights:
    """A symbol counts as 1."""
    sums = ((mask_of(term), sum(read_angle(weight).values())) for term, weight in terms.items())
    return tuple(sorted((term, weight) for term, weight in sums if term and weight))
