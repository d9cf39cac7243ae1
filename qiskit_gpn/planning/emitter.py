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


def emit(plan: Plan, dag: DAGCircuit, blank: DAGCircuit | None = None) -> DAGCircuit:
    """The planned circuit, or `dag` itself if the plan changes nothing.

    Args:
        dag: The circuit that the plan was found for, or a copy. It gives the global phase.
        blank: An empty circuit on the device's qubits, if the plan sets a layout.

    Raises:
        AssertionError: A network does not do what the gates that it replaces did.
    """
    return _written(plan.body, dag, blank, plan.hardware) if plan.body.is_changed else dag


def _written(
    body: Body, model: DAGCircuit, blank: DAGCircuit | None, hardware: Hardware
) -> DAGCircuit:
    writer = Writer(model, blank, body.wires)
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
        circuits.append(dag_to_circuit(_written(body, body.source, blank, hardware)))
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
