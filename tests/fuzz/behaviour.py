"""Matrices that tell circuits with measurements and control flow apart."""

import numpy as np
from qiskit import ClassicalRegister
from qiskit.circuit.library import UGate
from qiskit.quantum_info import Operator


def matrices(circuit):
    """One for each value of the classical bits, which stay as they are throughout.

    A `while` body runs at most once. Each other operation that is no gate stands in as a gate
    that shows its kind and bit.
    """
    circuit = circuit.assign_parameters({p: 0.37 for p in circuit.parameters if p.name == "g"})
    wires = {bit: circuit.find_bit(bit).index for bit in [*circuit.qubits, *circuit.clbits]}
    start = Operator(np.eye(2**circuit.num_qubits))
    return [_run(circuit, wires, value, start).data for value in range(2**circuit.num_clbits)]


def _run(circuit, wires, value, total):
    total = total * np.exp(1j * _number(circuit.global_phase))
    for step in circuit.data:
        if step.is_control_flow():
            for body in _bodies_run(step.operation, wires, value):
                outer = [wires[bit] for bit in [*step.qubits, *step.clbits]]
                inner = dict(zip([*body.qubits, *body.clbits], outer, strict=True))
                total = _run(body, inner, value, total)
        elif step.name in ("barrier", "measure", "reset"):
            stand_in = UGate(len(step.name), 0.1 + sum(wires[bit] for bit in step.clbits), 0.2)
            for qubit in step.qubits:
                total = total.compose(stand_in, [wires[qubit]])
        else:
            total = total.compose(step.operation, [wires[qubit] for qubit in step.qubits])
    return total


def _number(phase):
    """Qiskit's loader adds i - i to the phase for a name i that is never used."""
    unused = getattr(phase, "parameters", None)
    return float(phase.bind(dict.fromkeys(unused, 0.37)) if unused else phase)


def _bodies_run(operation, wires, value):
    if operation.name == "for_loop":
        return operation.blocks * len(operation.params[0])
    tested, wanted = operation.condition
    bits = list(tested) if isinstance(tested, ClassicalRegister) else [tested]
    found = sum((value >> wires[bit] & 1) << place for place, bit in enumerate(bits))
    return operation.blocks[:1] if found == wanted else operation.blocks[1:]
