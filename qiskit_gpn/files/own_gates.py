"""Replace the gates that a file defines by what they mean.

Qiskit translates gates by name, so a file's own `rzz` or `mcx` would be compiled as the
library's whatever its definition says. After this step, no gate's name can mislead.
"""

import cmath
import math
from collections.abc import Sequence

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import (
    AnnotatedOperation,
    CircuitInstruction,
    Clbit,
    ControlFlowOp,
    ControlledGate,
    ForLoopOp,
    Gate,
    Instruction,
    Operation,
    Parameter,
    ParameterExpression,
    Qubit,
)
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator

from qiskit_gpn.files.errors import FileError

STANDARD_GATES = {
    name: gate for name, gate in get_standard_gate_name_mapping().items() if isinstance(gate, Gate)
}
OWN_MARK = "@"
"""A reader may append this to the name of a gate that the file defines."""


def open_own_gates(circuit: QuantumCircuit) -> QuantumCircuit:
    """An equal circuit, global phase included, of library operations with finite angles."""
    opened = circuit.copy_empty_like()
    for step in circuit.data:
        _add(opened, step, step.qubits, step.clbits)
    return opened


def is_own(operation: Operation) -> bool:
    """Whether only its definition says what it does."""
    kind = getattr(operation, "base_class", type(operation))
    return kind in (Gate, Instruction, ControlledGate) or kind.__module__.startswith("qiskit.qasm2")


def _add(
    circuit: QuantumCircuit,
    step: CircuitInstruction,
    qubits: Sequence[Qubit],
    clbits: Sequence[Clbit],
) -> None:
    if any(isinstance(angle, float) and not math.isfinite(angle) for angle in step.params):
        raise FileError(f"an angle of '{step.name.rstrip(OWN_MARK)}' is not a finite number")
    if step.is_standard_gate():
        circuit.append(step.replace(qubits=qubits), copy=False)
    elif step.is_control_flow():
        circuit.append(_with_open_bodies(step.operation), qubits, clbits, copy=False)
    elif is_own(step.operation):
        _add_own(circuit, step.operation, qubits, clbits)
    else:
        circuit.append(_with_safe_base(step.operation), qubits, clbits, copy=False)


def _with_open_bodies(operation: ControlFlowOp) -> ControlFlowOp:
    bodies = [open_own_gates(body) for body in operation.blocks]
    if isinstance(operation, ForLoopOp) and operation.params[1] is not None:
        values, variable, _ = operation.params
        [body] = bodies
        # The OpenQASM 3 importer adds i - i to the phase of a loop that never uses its i.
        if not _depends_on(body, variable):
            bound = body.assign_parameters({variable: 0}, strict=False)
            return ForLoopOp(values, None, bound)
    return operation.replace_blocks(bodies)


def _depends_on(body: QuantumCircuit, variable: Parameter) -> bool:
    gates, phase = body.copy(), body.global_phase
    gates.global_phase = 0
    if not isinstance(variable, Parameter) or variable in gates.parameters:
        return True
    return variable in body.parameters and str(phase.gradient(variable)) not in ("0", "0.0")


def _with_safe_base(operation: Operation) -> Operation:
    """Under lazy modifiers an own gate stays whole, with a name that means nothing to Qiskit."""
    if not isinstance(operation, AnnotatedOperation):
        return operation
    base = _with_safe_base(operation.base_op)
    if is_own(base) and base.definition is not None:
        body = open_own_gates(base.definition)
        body.name = base.name + OWN_MARK
        base = body.to_gate()
    return AnnotatedOperation(base, operation.modifiers)


def _add_own(
    circuit: QuantumCircuit, gate: Instruction, qubits: Sequence[Qubit], clbits: Sequence[Clbit]
) -> None:
    standard = _standard_gate_named_like(gate)
    if gate.definition is None:
        if standard is None:
            raise FileError(f"gate '{gate.name}' is opaque: it has no definition to compile")
        circuit.append(standard, qubits, copy=False)
        return
    body = gate.definition
    # The library's gate is kept where the two agree, as the target may have it natively.
    if standard is not None and (phase := _phase_over(body, standard)) is not None:
        circuit.append(standard, qubits, copy=False)
        circuit.global_phase += phase
        return
    circuit.global_phase += body.global_phase
    outer = dict(zip([*body.qubits, *body.clbits], [*qubits, *clbits], strict=True))
    for step in body.data:
        _add(circuit, step, [outer[q] for q in step.qubits], [outer[c] for c in step.clbits])


def _standard_gate_named_like(gate: Instruction) -> Gate | None:
    """The library's gate of the same name, size and angles."""
    model = STANDARD_GATES.get(gate.name.rstrip(OWN_MARK))
    if model is None or gate.num_clbits:
        return None
    if (model.num_qubits, len(model.params)) != (gate.num_qubits, len(gate.params)):
        return None
    return model.base_class(*gate.params)


def _phase_over(body: QuantumCircuit, gate: Gate) -> ParameterExpression | float | None:
    """A φ with body = exp(iφ)·gate, if one is found."""
    # Qiskit's exporters copy the library's definition, which needs no matrices to recognize.
    if gate.definition is not None and _spelling(body) == _spelling(gate.definition):
        return body.global_phase - gate.definition.global_phase
    body = open_own_gates(body)
    if not all(step.is_standard_gate() for step in body.data):
        return None
    symbols = set(body.parameters)
    symbols.update(*(p.parameters for p in gate.params if isinstance(p, ParameterExpression)))
    quotient = body.copy()
    quotient.append(gate.inverse(), quotient.qubits)
    # Both sides are analytic in the angles: unequal ones differ at almost every point.
    points = np.random.default_rng(0).uniform(0.1, 1, (2 if symbols else 1, len(symbols)))
    matrices = [Operator(quotient.assign_parameters(point)).data for point in points]
    factor = matrices[0][0, 0]
    if any(np.abs(matrix - factor * np.eye(len(matrix))).max() > 1e-12 for matrix in matrices):
        return None
    return cmath.phase(factor) if abs(factor - 1) > 1e-12 else 0.0


def _spelling(body: QuantumCircuit) -> list[object]:
    """Equal for two bodies only if they list the same standard gates."""
    return [
        (step.name, step.params, [body.find_bit(qubit).index for qubit in step.qubits])
        if step.is_standard_gate()
        else object()
        for step in body.data
    ]
