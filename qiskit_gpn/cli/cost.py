"""Count a circuit's two-qubit gates and their depth."""

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, ForLoopOp

from qiskit_gpn.cli.job import Cost


def cost_of(circuit: QuantumCircuit) -> Cost:
    """A `for` body counts once a trip, a `while` body once, and a branch as its dearest arm."""
    gates = 0
    depths = dict.fromkeys([*circuit.qubits, *circuit.clbits], 0)
    for step in circuit.data:
        cost = _cost_of_step(step)
        gates += cost.two_qubit_gates
        wires = [*step.qubits, *step.clbits]
        if len(wires) > 1 or cost.two_qubit_depth:
            depth = max(depths[wire] for wire in wires) + cost.two_qubit_depth
            depths.update(dict.fromkeys(wires, depth))
    return Cost(gates, max(depths.values(), default=0))


def _cost_of_step(step: CircuitInstruction) -> Cost:
    if not step.is_control_flow():
        count = int(len(step.qubits) == 2 and not step.is_directive())
        return Cost(count, count)
    operation = step.operation
    trips = len(operation.params[0]) if isinstance(operation, ForLoopOp) else 1
    arms = [cost_of(body) for body in operation.blocks]
    return Cost(
        trips * max((arm.two_qubit_gates for arm in arms), default=0),
        trips * max((arm.two_qubit_depth for arm in arms), default=0),
    )
