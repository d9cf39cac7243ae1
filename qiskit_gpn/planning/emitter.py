"""Write a plan as a circuit. Every network is replayed here, so a wrong one cannot get through."""

from collections.abc import Callable

from qiskit.circuit import Operation
from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.assembly import Writer, on_new_qubits
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.listing import Op
from qiskit_gpn.planning.parts import Part
from qiskit_gpn.planning.plan import Body, ControlFlow, Plan
from qiskit_gpn.planning.target.hardware import Hardware


def emit(plan: Plan) -> DAGCircuit:
    """The planned circuit, or the very one that was read if the plan changes nothing.

    Raises:
        AssertionError: A network does not do what the gates that it replaces did.
    """
    body = plan.body
    blank = on_new_qubits(body.source, len(plan.start)) if plan.sets_layout else None
    return _written(body, blank, plan.hardware) if body.is_changed else body.source


def _written(body: Body, blank: DAGCircuit | None, hardware: Hardware) -> DAGCircuit:
    writer = Writer(body.source, blank, body.wires)
    for step in body.steps:
        if isinstance(step, Op):
            writer.write(step.operation, step.qubits, step.clbits)
        elif isinstance(step, ControlFlow):
            writer.write(_with_bodies(step, hardware), step.qubits, step.op.clbits)
        else:
            writer.fragment(hardware.folded(_gates_of(step)))
    return writer.finish(body.phase)


def _with_bodies(step: ControlFlow, hardware: Hardware) -> Operation:
    if not any(body.is_changed for body in step.bodies):
        return step.op.operation
    width, circuits = len(step.qubits), []
    for body in step.bodies:
        blank = None if width == body.source.num_qubits() else on_new_qubits(body.source, width)
        circuits.append(dag_to_circuit(_written(body, blank, hardware)))
    return step.op.operation.replace_blocks(circuits)


def _gates_of(part: Part) -> Fragment:
    fragment = Fragment(phase=dict(part.phase))
    rotations: dict[str, Callable[..., None]] = {
        "rx": fragment.rx,
        "rz": fragment.rz,
        "rzz": fragment.rzz,
    }
    for name, qubits, angle in part.replay():
        if name == "cx":
            fragment.cx(*qubits)
        else:
            rotations[name](angle, *qubits)
    return fragment
