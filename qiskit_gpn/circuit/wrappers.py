"""Which gates are opened to look for blocks inside."""

from collections.abc import Container
from functools import cache

import numpy as np
from qiskit import QiskitError, QuantumCircuit
from qiskit.circuit import ControlledGate, Gate, Instruction, Operation
from qiskit.circuit.library import PauliEvolutionGate, get_standard_gate_name_mapping
from qiskit.quantum_info import Operator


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
        return None
    from_library = operation.base_class.__module__.startswith("qiskit.circuit.library")
    # Qiskit's own synthesizers know its library gates better than their definitions do.
    if from_library and not (isinstance(operation, PauliEvolutionGate) or _open_control(operation)):
        return None
    return operation.definition


def _shadowing_gate(operation: Instruction) -> QuantumCircuit | None:
    """A file's own gate with a standard name is that gate only if its matrix says so."""
    inside, standard = operation.definition, standard_gates()[operation.name]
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
    return (
        isinstance(operation, ControlledGate)
        and operation.num_ctrl_qubits == 1
        and operation.ctrl_state == 0
    )
