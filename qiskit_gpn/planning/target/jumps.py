"""Route loops that a `break` or a `continue` can leave.

Qiskit's router brings the qubits back at the end of each body, and a jump skips those swaps. So
each jump gets swaps of its own, back to where the qubits were when its loop's body began.
"""

from collections.abc import Sequence

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Qubit
from qiskit.circuit.library import SwapGate
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import TranspilerError

from qiskit_gpn.circuit.listing import JUMPS
from qiskit_gpn.circuit.swaps import recover_swaps
from qiskit_gpn.core.device import Device, QubitNoise
from qiskit_gpn.core.graph import Edge
from qiskit_gpn.routing.permutations import swaps_to

_LOOPS = ("for_loop", "while_loop")
_OWN = "gpn keeps:"  # It goes before the label of each swap that is the circuit's own.

_STRANDED = (
    "a break or continue can leave its loop before Qiskit's router has swapped the qubits back, so "
    'wrong qubits would be used; compile with layout_method="gpn" or gpn.generate_pass_manager'
)


def has_jumps(dag: DAGCircuit) -> bool:
    return not JUMPS.isdisjoint(dag.count_ops())


def before_routing(dag: DAGCircuit) -> DAGCircuit:
    """Label the swaps in the bodies, to tell them from the router's."""
    return circuit_to_dag(_labelled(dag_to_circuit(dag), False)) if has_jumps(dag) else dag


def _labelled(circuit: QuantumCircuit, is_body: bool) -> QuantumCircuit:
    result = circuit.copy_empty_like()
    for step in circuit.data:
        if step.is_control_flow():
            bodies = [_labelled(body, True) for body in step.operation.blocks]
            step = step.replace(operation=step.operation.replace_blocks(bodies))
        elif is_body and _is_swap(step):
            step = step.replace(operation=SwapGate(label=_OWN + (step.label or "")))
        result.append(step)
    return result


def after_routing(dag: DAGCircuit) -> DAGCircuit:
    """Undo the router's swaps before each jump, and take the labels off again."""
    if not has_jumps(dag):
        return dag
    return circuit_to_dag(_returning(dag_to_circuit(dag), range(dag.num_qubits()), 0, []))


def _returning(
    body: QuantumCircuit, wires: Sequence[int], width: int, earlier: list[Edge]
) -> QuantumCircuit:
    """The body is on these `wires` of a loop, in which the router has made the `earlier` swaps.

    A body that may jump grows to the `width` of its loop, since the way back can need any wire.
    """
    result, swaps, has_jumped = body.copy_empty_like(), list(earlier), False
    if width > body.num_qubits:
        result.add_bits([Qubit() for _ in range(width - body.num_qubits)])
    wires = [*wires, *sorted(set(range(width)).difference(wires))]
    wire_of = dict(zip(result.qubits, wires, strict=True))
    for step in body.data:
        on = [wire_of[qubit] for qubit in step.qubits]
        if _is_swap(step) and (step.label or "").startswith(_OWN):
            step = step.replace(operation=SwapGate(label=step.label.removeprefix(_OWN) or None))
        elif _is_swap(step) and has_jumped:
            continue
        elif _is_swap(step):
            swaps.append((min(on), max(on)))
        elif step.name in JUMPS:
            for swap in _way_back(swaps, width):
                result.swap(*map(wires.index, swap))
            jump = type(step.operation)(result.num_qubits, len(step.clbits), label=step.label)
            step, has_jumped = CircuitInstruction(jump, result.qubits, step.clbits), True
        elif step.is_control_flow():
            step = _with_bodies(step, wire_of, swaps)
        result.append(step)
    return result


def _with_bodies(
    step: CircuitInstruction, wire_of: dict[Qubit, int], swaps: list[Edge]
) -> CircuitInstruction:
    qubits, bodies = list(step.qubits), step.operation.blocks
    if _may_jump(step):
        on = [wire_of[qubit] for qubit in qubits]
        qubits += sorted(wire_of.keys() - qubits, key=wire_of.__getitem__)
        bodies = [_returning(body, on, len(qubits), swaps) for body in bodies]
    else:
        bodies = [_returning(body, range(len(qubits)), len(qubits), []) for body in bodies]
    return CircuitInstruction(step.operation.replace_blocks(bodies), qubits, step.clbits)


def _way_back(swaps: list[Edge], width: int) -> list[Edge]:
    """Only the couplers of these swaps are known to exist."""
    couplers = tuple(sorted(set(swaps)))
    device = Device(width, couplers, (0.0,) * len(couplers), (QubitNoise(),) * width)
    return min(swaps_to(device, dict(enumerate(_held(swaps, width)))), swaps[::-1], key=len)


def _held(swaps: Sequence[Edge], width: int) -> list[int]:
    """For each wire, the one on which its state began."""
    held = list(range(width))
    for a, b in swaps:
        held[a], held[b] = held[b], held[a]
    return held


def _may_jump(step: CircuitInstruction) -> bool:
    """Whether it can jump out of the body that it stands in."""
    if not step.is_control_flow() or step.name in _LOOPS:
        return step.name in JUMPS
    return any(_may_jump(inner) for body in step.operation.blocks for inner in body.data)


def _is_swap(step: CircuitInstruction) -> bool:
    return step.name == "swap" and step.is_standard_gate()


def check_jumps(dag: DAGCircuit) -> DAGCircuit:
    """Refuse a circuit that Qiskit has routed, if swaps have moved the qubits at one of its jumps.

    Once they are translated, nothing tells the router's swaps from the user's, to mend them.
    """
    if has_jumps(dag):
        _check(dag_to_circuit(dag), range(dag.num_qubits()), [], dag.num_qubits())
    return dag


def _check(body: QuantumCircuit, wires: Sequence[int], earlier: list[Edge], width: int) -> None:
    wire_of, swaps = dict(zip(body.qubits, wires, strict=True)), list(earlier)
    for step in dag_to_circuit(recover_swaps(circuit_to_dag(body))).data:
        on = [wire_of[qubit] for qubit in step.qubits]
        if _is_swap(step):
            swaps.append((min(on), max(on)))
        elif step.name in JUMPS and _held(swaps, width) != list(range(width)):
            raise TranspilerError(_STRANDED)
        for inner in step.operation.blocks if step.is_control_flow() else ():
            _check(inner, on, swaps * _may_jump(step), width)
