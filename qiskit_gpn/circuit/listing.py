"""A circuit as a flat list of operations on numbered wires, with its wrappers opened."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import CONTROL_FLOW_OP_NAMES, CircuitInstruction, Clbit, Operation
from qiskit.converters import circuit_to_dag
from qiskit.dagcircuit import DAGCircuit, DAGOpNode

from qiskit_gpn.circuit.angles import Angle, add_into, as_meant, read_angle
from qiskit_gpn.circuit.wrappers import contents, is_known_by_matrix, standard_gates

JUMPS = frozenset({"break_loop", "continue_loop"})

MAX_NESTING = 100
MAX_OPENED = 5_000_000
"""A wrapper nested deeper, or met after this many operations, stays closed."""


@dataclass(slots=True, eq=False)
class Op:
    """`source` is the DAG node or circuit instruction; building its operation is slow.

    One that is read `by_matrix` is a gate of the target that its name says too little about.
    """

    source: Any
    qubits: tuple[int, ...]
    clbits: tuple[Clbit, ...] = ()
    wrapper: "Wrapper | None" = None
    bodies: Sequence["Listing"] = ()
    by_matrix: bool = False

    @property
    def may_need_routing(self) -> bool:
        return len(self.qubits) > 1 and not self.source.is_directive()

    @property
    def operation(self) -> Operation:
        return self.source.op if isinstance(self.source, DAGOpNode) else self.source.operation


@dataclass(slots=True, eq=False)
class Wrapper:
    """An opened operation of the circuit, and the global phase of what it held.

    It is `misleading` if it is or holds a gate that only borrows a standard gate's name.
    """

    op: Op
    phase: Angle = field(default_factory=dict)
    misleading: bool = False


def has_control_flow(circuit: QuantumCircuit) -> bool:
    return not CONTROL_FLOW_OP_NAMES.isdisjoint(circuit.count_ops())


def _opened_standard_gate(op: Op) -> QuantumCircuit | None:
    """A swap as three CX, an XY gate as its two rotations, and a wide gate by its definition."""
    name = op.source.name
    if name not in ("xx_plus_yy", "xx_minus_yy"):
        is_wide = len(op.qubits) > 2 and name not in ("ccx", "ccz")
        return op.operation.definition if name == "swap" or is_wide else None
    (theta, beta), sign = op.source.params, 1 if name == "xx_plus_yy" else -1
    circuit = QuantumCircuit(2)
    circuit.rz(sign * beta, 0)
    circuit.rxx(theta / 2, 0, 1)
    circuit.ryy(sign * theta / 2, 0, 1)
    circuit.rz(-sign * beta, 0)
    return circuit


def _read_typed_angles(op: Op) -> None:
    angles = [] if op.source.is_parameterized() else op.source.params
    if angles and (meant := list(map(as_meant, angles))) != angles:
        op.source = CircuitInstruction(op.operation.base_class(*meant, label=op.source.label))


class Listing:
    """The operations of `dag` in a valid time order. Control-flow bodies have their own.

    Gates named in `sealed` are not opened; with `closed`, none is.
    """

    def __init__(
        self, dag: DAGCircuit, sealed: Container[str] = (), *, closed: bool = False
    ) -> None:
        self.dag = dag
        self.ops: list[Op] = []
        self.wrappers: list[Wrapper] = []
        self._sealed, self._closed = sealed, closed
        self._clbit_wires = {bit: dag.num_qubits() + i for i, bit in enumerate(dag.clbits)}
        number = {qubit: i for i, qubit in enumerate(dag.qubits)}
        for node in dag.topological_op_nodes():
            self._add(Op(node, tuple([number[q] for q in node.qargs]), tuple(node.cargs)), 0)

    @property
    def wire_count(self) -> int:
        """Qubits, then clbits, then one wire that stands for all classical variables."""
        return self.dag.num_qubits() + len(self._clbit_wires) + 1

    @property
    def is_misleading(self) -> bool:
        return any(wrapper.misleading for wrapper in self.wrappers)

    def wires(self, op: Op) -> tuple[int, ...]:
        """Every wire on which the operation must keep its place."""
        if op.source.is_standard_gate():
            return op.qubits
        # Conditions and stores read bits that they do not list.
        if op.source.is_control_flow() or op.source.name == "store":
            return (*op.qubits, *range(self.dag.num_qubits(), self.wire_count))
        return (*op.qubits, *(self._clbit_wires[bit] for bit in op.clbits))

    def _add(self, op: Op, depth: int) -> None:
        if op.source.is_control_flow():
            dags = map(circuit_to_dag, op.operation.blocks)
            op.bodies = [Listing(dag, self._sealed, closed=self._closed) for dag in dags]
        elif not self._closed and (inside := self._contents(op, depth)) is not None:
            self._open(op, inside, depth)
            return
        elif not self._closed and op.source.is_standard_gate():
            _read_typed_angles(op)
        op.by_matrix = op.source.name in self._sealed and is_known_by_matrix(op.source)
        self.ops.append(op)

    def _contents(self, op: Op, depth: int) -> QuantumCircuit | None:
        if op.source.is_standard_gate():
            return _opened_standard_gate(op)
        if op.source.is_directive() or depth > MAX_NESTING or len(self.ops) > MAX_OPENED:
            return None
        inside = contents(op.operation, self._sealed)
        # Conditions and variables inside would need renaming.
        if inside is None or inside.num_vars or has_control_flow(inside):
            return None
        # With nothing to stand in for it, an empty wrapper could not close again.
        return inside if inside.data or op.wrapper else None

    def _open(self, op: Op, inside: QuantumCircuit, depth: int) -> None:
        wrapper = op.wrapper
        if wrapper is None:
            wrapper = Wrapper(op)
            self.wrappers.append(wrapper)
        if op.source.name in standard_gates() and not op.source.is_standard_gate():
            wrapper.misleading = True
        add_into(wrapper.phase, read_angle(inside.global_phase))
        qubit = dict(zip(inside.qubits, op.qubits, strict=True))
        clbit = dict(zip(inside.clbits, op.clbits, strict=True))
        for item in inside.data:
            qubits = tuple([qubit[q] for q in item.qubits])
            self._add(Op(item, qubits, tuple([clbit[c] for c in item.clbits]), wrapper), depth + 1)
