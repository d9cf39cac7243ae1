"""Our small steps before and after a plan that also read or change the layout."""

from collections.abc import Sequence

from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import PropertySet
from qiskit.transpiler import Layout
from qiskit.transpiler.passes import ApplyLayout, ElidePermutations

from qiskit_gpn.circuit.swaps import recover_swaps
from qiskit_gpn.planning.expected_signal import CircuitEstimate, Places
from qiskit_gpn.planning.options import Options
from qiskit_gpn.planning.qubit_choice import as_permutation, best_places
from qiskit_gpn.planning.target.hardware import Hardware
from qiskit_gpn.planning.target.instructions import (
    check_supported,
    supporting_places,
    with_swaps_to_support,
)
from qiskit_gpn.transpiler.progress import run_steps


def elide_hidden_swaps(dag: DAGCircuit, properties: PropertySet) -> DAGCircuit:
    """Find the swaps that an earlier router left, and move them into the layout."""
    if properties["layout"] is not None:  # Qiskit takes no permutation after that.
        return dag
    return run_steps([ElidePermutations()], recover_swaps(dag), properties)


def places_of(dag: DAGCircuit, properties: PropertySet) -> Places:
    """Where the input's qubits start and end, by the layouts so far."""
    layout, moved = properties["layout"], properties["final_layout"]
    if layout is None:
        return Places(range(dag.num_qubits()), range(dag.num_qubits()))
    indices = properties["original_qubit_indices"]
    starts = [layout[q] for q in sorted(indices, key=indices.get)[: properties["num_input_qubits"]]]
    return Places(starts, [moved[dag.qubits[wire]] for wire in starts] if moved else starts)


def choose_qubits(
    hardware: Hardware, options: Options, dag: DAGCircuit, properties: PropertySet
) -> DAGCircuit:
    """Move a finished circuit to the qubits that are best for the objective."""
    if properties["layout"] is None or dag.num_qubits() != hardware.device.n:
        return dag
    circuit, places = dag_to_circuit(dag, copy_operations=False), places_of(dag, properties)
    estimate = CircuitEstimate(circuit, hardware.calibration, places, options.weights)
    return move_qubits(best_places(estimate, hardware, options.objective), dag, properties)


def bring_to_support(
    hardware: Hardware, may_move: bool, dag: DAGCircuit, properties: PropertySet
) -> DAGCircuit:
    """Put each instruction of a routed circuit on a qubit that has it, by moving or by swaps."""
    homes = hardware.calibration.homes
    if not homes or homes.keys().isdisjoint(dag.count_ops()) or properties["layout"] is None:
        return dag
    if may_move:
        places = as_permutation(supporting_places(dag, hardware), dag.num_qubits())
        dag = move_qubits(places, dag, properties)
    check_supported(dag := with_swaps_to_support(dag, hardware), hardware)
    return dag


def move_qubits(places: Sequence[int], dag: DAGCircuit, properties: PropertySet) -> DAGCircuit:
    """Put physical qubit q at places[q], and keep the layouts up to date."""
    if list(places) == sorted(places):
        return dag
    # Qiskit 2.0 keeps this order, and later takes the first entries to be the circuit's own qubits.
    wires = properties["layout"].get_virtual_bits().values()
    properties["post_layout"] = Layout({dag.qubits[wire]: places[wire] for wire in wires})
    moved = run_steps([ApplyLayout()], dag, properties)
    properties.pop("post_layout", None)
    return moved
