"""Keep every parameter in a gate, also where its angles have cancelled.

IBM's primitives take a value for each parameter, but find only those that are in gates.
"""

import copy
from collections.abc import Collection, Container

from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import RZGate
from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.angles import is_symbolic
from qiskit_gpn.circuit.listing import has_control_flow

_TURNS = ("rz", "rx", "ry", "p", "r", "u", "u1", "u2", "u3")


def lost_symbols(before: DAGCircuit, after: DAGCircuit) -> list[Parameter]:
    """The parameters of the first circuit that are in no gate of the second."""
    wanted = dag_to_circuit(before, copy_operations=False).parameters
    kept = _in_gates(dag_to_circuit(after, copy_operations=False)) if wanted else set()
    return [parameter for parameter in wanted if parameter not in kept]


def _in_gates(circuit: QuantumCircuit) -> set[Parameter]:
    """It clears the circuit's phase."""
    circuit.global_phase = 0
    if not has_control_flow(circuit):
        return set(circuit.parameters)
    steps = [step for step in circuit.data if not step.is_control_flow()]
    found = {p for step in steps for x in step.params if is_symbolic(x) for p in x.parameters}
    bodies = (b for step in circuit.data if step.is_control_flow() for b in step.operation.blocks)
    return found.union(*(_in_gates(body.copy()) for body in bodies))


def with_symbols(
    dag: DAGCircuit, symbols: Collection[Parameter], limited: Container[str] = ()
) -> DAGCircuit:
    """Add a zero multiple of each to one angle, of a gate whose angles are not `limited`.

    Without such a gate, each gets two opposite Rz gates. An angle of zero would not do, since
    Qiskit's level 3 cannot copy an expression that is only zeros.
    """
    dag = copy.copy(dag)
    turns = dag.named_nodes(*(name for name in _TURNS if name not in limited))
    hosts = [node for node in turns if node.is_standard_gate() and node.params[0] != 0]
    if hosts:
        node = max(hosts, key=lambda host: is_symbolic(host.params[0]))
        angle = sum((0 * symbol for symbol in symbols), node.params[0])
        dag.substitute_node(node, node.op.base_class(angle, *node.params[1:], label=node.label))
        return dag
    qubit = next((node.qargs[0] for node in dag.op_nodes() if node.qargs), dag.qubits[0])
    for symbol in symbols:
        for sign in (1, -1):
            dag.apply_operation_front(RZGate(sign * symbol), [qubit])
    return dag
