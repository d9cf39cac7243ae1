"""Which gates are opened to look for blocks inside."""

import math
import re
from collections.abc import Callable, Container, Iterator
from functools import cache
from typing import Any

import numpy as np
from qiskit import QiskitError, QuantumCircuit
from qiskit.circuit import CircuitInstruction, ControlledGate, Gate, Instruction, Operation
from qiskit.circuit.library import PauliEvolutionGate, get_standard_gate_name_mapping
from qiskit.converters import circuit_to_dag
from qiskit.dagcircuit import DAGCircuit, DAGOpNode
from qiskit.quantum_info import Operator
from qiskit.synthesis import LieTrotter, SuzukiTrotter

from qiskit_gpn.core.interruptions import is_interruption

_PLAIN = ("delay", "measure", "reset", "unitary")
_AER_INSTRUCTION = re.compile(
    r"(save|set)_(state(vector)?|amplitudes|probabilities|expval|density_matrix|unitary|superop"
    r"|stabilizer|clifford|matrix_product_state)(_dict|_sq|_var)?"
)


@cache
def standard_gates() -> dict[str, Instruction]:
    return get_standard_gate_name_mapping()


def contents(operation: Operation, sealed: Container[str]) -> QuantumCircuit | None:
    """The circuit inside a wrapper, or None for an operation that must stay whole.

    `sealed` names what the target runs as it is, or the user synthesizes in their own way.
    """
    if not isinstance(operation, Instruction):
        return None
    if operation.name in standard_gates():
        return _shadowing_gate(operation)
    if operation.name in sealed:
        is_symbolic_pulse = operation.num_qubits == 1 and operation.is_parameterized()
        return _definition(operation) if is_symbolic_pulse else None
    if isinstance(operation, PauliEvolutionGate):  # Its definition may be out of date.
        return None if may_be_random(operation) else operation.synthesis.synthesize(operation)
    from_library = operation.base_class.__module__.startswith("qiskit.circuit.library")
    # Qiskit's own synthesizers know its library gates better than their definitions do.
    if from_library and not _open_control(operation):
        return None
    return _definition(operation)


def may_be_random(gate: PauliEvolutionGate) -> bool:
    return type(gate.synthesis) not in (LieTrotter, SuzukiTrotter)


def has_random_formula(dag: DAGCircuit) -> bool:
    nodes = nodes_with_bodies(dag) if "PauliEvolution" in dag.count_ops() else ()
    gates = (node.op for node in nodes if node.name == "PauliEvolution")
    return any(isinstance(gate, PauliEvolutionGate) and may_be_random(gate) for gate in gates)


def _definition(operation: Instruction) -> QuantumCircuit | None:
    return _unless_it_fails(lambda: operation.definition)


def _unless_it_fails(users_code: Callable[[], Any]) -> Any:
    """A gate that only a synthesis plugin or a device can run may raise when asked what it is."""
    try:
        return users_code()
    except Exception as error:
        if is_interruption(error):
            raise
        return None


def _shadowing_gate(operation: Instruction) -> QuantumCircuit | None:
    """A file's own gate with a standard name is that gate only if its matrix says so."""
    inside, standard = _definition(operation), standard_gates()[operation.name]
    if inside is None or not isinstance(standard, Gate) or standard.params:
        return inside
    if inside.num_qubits != standard.num_qubits or inside.parameters or inside.clbits:
        return inside
    try:
        ratio = Operator(standard).adjoint().dot(Operator(inside)).data
    except QiskitError:
        return inside
    if not np.allclose(ratio, ratio[0, 0] * np.eye(len(ratio)), rtol=0, atol=1e-12):
        return inside
    circuit = QuantumCircuit(inside.num_qubits, global_phase=np.angle(ratio[0, 0]))
    circuit.append(standard, circuit.qubits)
    return circuit


def _open_control(operation: Instruction) -> bool:
    is_controlled = isinstance(operation, ControlledGate)
    return is_controlled and (operation.num_ctrl_qubits, operation.ctrl_state) == (1, 0)


def is_plain(node: DAGOpNode | CircuitInstruction) -> bool:
    """Whether the operation means the same whatever synthesizes it."""
    return node.is_standard_gate() or node.is_directive() or node.name in _PLAIN


def nodes_with_bodies(dag: DAGCircuit) -> Iterator[DAGOpNode]:
    """All operations, with those of its bodies in place of each control-flow operation."""
    for node in dag.op_nodes():
        if not node.is_control_flow():
            yield node
            continue
        for body in node.op.blocks:
            yield from nodes_with_bodies(circuit_to_dag(body, copy_operations=False))


def sees_all_qubits(dag: DAGCircuit) -> bool:
    """Whether it saves or sets a state in Aer, which ignores the layout."""
    names = set(filter(_AER_INSTRUCTION.fullmatch, dag.count_ops()))
    return bool(names) and any(n.name in names and n.is_directive() for n in nodes_with_bodies(dag))


def ends_by_measuring_all(dag: DAGCircuit) -> bool:
    """Whether every qubit that is in use has a measurement for its last operation."""
    if "measure" not in dag.count_ops():
        return False
    nodes = (node for node in dag.topological_op_nodes() if node.name != "barrier")
    last = {qubit: node.name for node in nodes for qubit in node.qargs}
    return set(last.values()) == {"measure"}


def is_known_by_matrix(source: Any) -> bool:
    """A vendor's own gate with its angles bound, or a quarter turn, which is CX in some frame."""
    if not source.is_standard_gate():
        operation = source.op if isinstance(source, DAGOpNode) else source.operation
        is_small_gate = isinstance(operation, Gate) and operation.num_qubits < 3
        return is_small_gate and _matrix(operation) is not None
    if source.name not in ("rxx", "ryy", "rzz", "rzx") or source.is_parameterized():
        return False
    return abs(math.cos(float(source.params[0]))) < 1e-12


def _matrix(gate: Gate) -> np.ndarray | None:
    return None if gate.is_parameterized() else _unless_it_fails(gate.to_matrix)
