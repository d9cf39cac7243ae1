"""Put a circuit back together, with some of its operations replaced."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple

import rustworkx as rx
from qiskit.circuit import Clbit, Gate, Operation, ParameterExpression, QuantumRegister
from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.angles import Angle, add_into, build_angle, read_angle
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.listing import Listing, Op, Wrapper


class Rewrite(NamedTuple):
    ops: Sequence[Op]
    fragment: Fragment


def in_time_order(listing: Listing, owner: Mapping[Op, Hashable]) -> list[Any] | None:
    """The operations, with each owner once in place of all that it owns.

    None if some owner's operations cannot be brought together.
    """
    number: dict[Hashable, int] = {}
    last: dict[int, int] = {}
    arcs = set()
    for op in listing.ops:
        node = number.setdefault(owner.get(op, op), len(number))
        for wire in listing.wires(op):
            if last.get(wire, node) != node:
                arcs.add((last[wire], node))
            last[wire] = node
    graph: rx.PyDiGraph = rx.PyDiGraph()
    graph.add_nodes_from(range(len(number)))
    graph.add_edges_from_no_data(list(arcs))
    order = rx.lexicographical_topological_sort(graph, key="{:010}".format)
    items = list(number)
    return [items[i] for i in order] if len(order) == len(items) else None


def assemble(
    listing: Listing,
    find: Callable[[Listing, Sequence[int]], Iterable[Rewrite]],
    qubits: Sequence[int] = (),
) -> DAGCircuit:
    """A new DAG with the rewrites that `find` gives, or the old one if none touches it.

    `find` is asked about the listing and each body, with the outermost number of each qubit.
    """
    qubits, control_flow = qubits or range(listing.dag.num_qubits()), {}
    for op in (op for op in listing.ops if op.bodies):
        dags = [assemble(body, find, [qubits[q] for q in op.qubits]) for body in op.bodies]
        if any(dag is not body.dag for dag, body in zip(dags, op.bodies, strict=True)):
            control_flow[op] = op.operation.replace_blocks(list(map(dag_to_circuit, dags)))
    own = list(find(listing, qubits))
    if not own and not control_flow and not listing.is_misleading:
        return listing.dag
    items = with_wrappers_closed(listing, {op: i for i, (ops, _) in enumerate(own) for op in ops})
    writer = Writer(listing.dag)
    for item in items:
        if isinstance(item, int):
            writer.fragment(own[item].fragment)
        else:
            op = item.op if isinstance(item, Wrapper) else item
            writer.write(control_flow.get(op) or op.operation, op.qubits, op.clbits)
    return writer.finish(phase_of_opened(listing, items))


def with_wrappers_closed(listing: Listing, owner: Mapping[Op, Hashable]) -> list[Any]:
    """As `in_time_order`, with each wrapper that no owner touches whole again, if it can be."""
    touched = {None, *(op.wrapper for op in owner)}
    # Qiskit's translation goes by name, so it would miscompile these if they closed again.
    touched.update(wrapper for wrapper in listing.wrappers if wrapper.misleading)
    intact = {op: op.wrapper for op in listing.ops if op.wrapper not in touched}
    items = in_time_order(listing, {**owner, **intact}) or in_time_order(listing, owner)
    assert items is not None, "blocks never wait for each other"
    return items


def phase_of_opened(listing: Listing, items: Iterable[object]) -> Angle:
    """The global phase of the wrappers that are not among these items, and so stay open."""
    closed, phase = {item for item in items if isinstance(item, Wrapper)}, Angle()
    for wrapper in listing.wrappers:
        if wrapper not in closed:
            add_into(phase, wrapper.phase)
    return phase


def on_new_qubits(dag: DAGCircuit, n: int) -> DAGCircuit:
    """An empty copy with one register of n qubits, which is how Qiskit's router wants them."""
    # Removing qubits from a copy instead would leave a DAG on which Qiskit's passes panic.
    blank = DAGCircuit()
    blank.name, blank.metadata = dag.name, dag.metadata
    blank.add_qreg(QuantumRegister(n, "q"))
    blank.add_clbits(dag.clbits)
    for register in dag.cregs.values():
        blank.add_creg(register)
    for variables, add in (
        (dag.iter_input_vars(), blank.add_input_var),
        (dag.iter_captured_vars(), blank.add_captured_var),
        (dag.iter_declared_vars(), blank.add_declared_var),
        (dag.iter_captured_stretches(), blank.add_captured_stretch),
        (dag.iter_declared_stretches(), blank.add_declared_stretch),
    ):
        for variable in variables:
            add(variable)
    return blank


class Writer:
    """Builds a DAG with the wires, metadata, global phase and parameters of a model.

    A `blank` DAG may give it other qubits, and `wires` other numbers for them.
    """

    def __init__(
        self, model: DAGCircuit, blank: DAGCircuit | None = None, wires: Sequence[int] = ()
    ) -> None:
        self.dag = (model if blank is None else blank).copy_empty_like()
        # Struck off as gates are written, because asking the new DAG means copying it.
        self._unseen = _parameters(model)
        self._qubits = dict(zip(wires or count(), self.dag.qubits, strict=False))
        self._phase = read_angle(model.global_phase)

    def write(
        self, operation: Operation, qubits: Sequence[int], clbits: Sequence[Clbit] = ()
    ) -> None:
        wires = [self._qubits[i] for i in qubits]
        self.dag.apply_operation_back(operation, wires, clbits, check=False)
        if self._unseen and isinstance(operation, Gate):
            for value in operation.params:
                if isinstance(value, ParameterExpression):
                    self._unseen -= value.parameters

    def fragment(self, fragment: Fragment) -> None:
        for operation, qubits in fragment.gates:
            self.write(operation, qubits)
        self.add_phase(fragment.phase)

    def add_phase(self, phase: Angle) -> None:
        add_into(self._phase, phase)

    def finish(self, phase: Angle) -> DAGCircuit:
        self.add_phase(phase)
        self.dag.global_phase = build_angle(self._phase)
        if self._unseen:
            self._keep_parameters()
        return self.dag

    def _keep_parameters(self) -> None:
        """A parameter whose angles cancel stays in the phase, or binding by position breaks."""
        for parameter in sorted(self._unseen - _parameters(self.dag), key=str):
            self.dag.global_phase = self.dag.global_phase + 0 * parameter


def _parameters(dag: DAGCircuit) -> set[Any]:
    return set(dag_to_circuit(dag, copy_operations=False).parameters)
