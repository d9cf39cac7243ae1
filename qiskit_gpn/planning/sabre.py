"""Qiskit's Sabre on the live couplers alone, for the gates that no network of ours takes."""

from collections.abc import Sequence
from functools import lru_cache

from qiskit import QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import CouplingMap, TranspilerError
from qiskit.transpiler.passes import SabreLayout, SabreSwap

from qiskit_gpn.circuit.assembly import on_new_qubits
from qiskit_gpn.circuit.cost import all_steps
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.core.device import Device
from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Graph, components, spanned_by
from qiskit_gpn.core.problem import FREE
from qiskit_gpn.planning.report import NotApplicable
from qiskit_gpn.planning.target.jumps import after_routing, before_routing
from qiskit_gpn.routing.parts import assign_parts
from qiskit_gpn.routing.regular.embedding import embedding

_TRIALS = 8
"""Sabre's default is the number of cores, which would make results differ between machines."""


def routed_by_sabre(
    ops: Sequence[Op], model: DAGCircuit, device: Device, seed: int
) -> tuple[list[Op], list[int]]:
    """The operations with swaps among them, and where each qubit's state ends.

    They are on physical qubits, and on the clbits and variables of `model`.
    """
    dag = on_new_qubits(model, device.n)
    qubits = list(dag.qubits)
    for op in ops:
        wires = [qubits[q] for q in op.qubits]
        dag.apply_operation_back(op.operation, wires, op.clbits, check=False)
    # Sabre takes control flow only on a connected map. It has no reason to use the added couplers.
    first, *others = components(device.graph) if dag.control_flow_op_nodes() else [[]]
    added = tuple((first[0], part[0]) for part in others)
    sabre = SabreSwap(_coupling_of(device, added), "decay", seed=seed, trials=_TRIALS)
    try:
        routed = after_routing(sabre.run(before_routing(dag)))
    except TranspilerError as error:
        raise NotApplicable("the live couplers do not join a gate's qubits") from error
    steps = all_steps(dag_to_circuit(routed, copy_operations=False)) if added else ()
    if any(on in added or on[::-1] in added for step, on, _ in steps if step.is_standard_gate()):
        raise NotApplicable("the live couplers do not join a gate's qubits")
    return Listing(routed, closed=True).ops, [sabre.property_set["final_layout"][q] for q in qubits]


def placed_by_sabre(pairs: Sequence[Gate], device: Device, seed: int) -> dict[int, int]:
    """A live qubit for each qubit of these gates."""
    graph, qubits = spanned_by(pairs)
    if (shares := assign_parts(graph, device, FREE)) is None:
        raise NotApplicable("the circuit fits no live part of the device")
    place: dict[int, int] = {}
    for vertices, region in shares:
        number = {qubits[v]: i for i, v in enumerate(vertices)}
        gates = [(number[u], number[v]) for u, v in pairs if u in number]
        found = _placement(len(number), gates, device.restricted(region), seed)
        place.update(zip(number, (region[q] for q in found), strict=True))
    return place


def _placement(n: int, gates: list[Gate], device: Device, seed: int) -> list[int]:
    if (direct := embedding(Graph.from_edges(n, gates), device)) is not None:
        return direct
    circuit = QuantumCircuit(n)
    for gate in gates:
        circuit.cx(*gate)
    trials = {"swap_trials": _TRIALS, "layout_trials": _TRIALS}
    sabre = SabreLayout(_coupling_of(device), seed=seed, skip_routing=True, **trials)
    sabre.run(circuit_to_dag(circuit))
    return [sabre.property_set["layout"][qubit] for qubit in circuit.qubits]


@lru_cache(maxsize=2)
def _coupling_of(device: Device, added: tuple[Gate, ...] = ()) -> CouplingMap:
    coupling = CouplingMap()
    for qubit in range(device.n):
        coupling.add_physical_qubit(qubit)
    for pair in (*device.errors, *added, *(pair[::-1] for pair in added)):
        coupling.add_edge(*pair)
    return coupling
