"""Put a circuit back together, with some of its operations replaced."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import rustworkx as rx
from qiskit.circuit import Clbit, Gate, Operation, ParameterExpression
from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.angles import Angle, add_into, build_angle, read_angle
from qiskit_gpn.circuit.emitter import Fragment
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


def assemble(listing: Listing, rewrites: Mapping[Listing, Sequence[Rewrite]]) -> DAGCircuit:
    """A new DAG with the rewrites made, or the old one if none touches it."""
    control_flow = {op: _with_bodies(op, rewrites) for op in listing.ops if op.bodies}
    own = rewrites.get(listing, ())
    if not own and not any(control_flow.values()) and not _is_misleading(listing):
        return listing.dag
    items = _items(listing, own)
    writer = Writer(listing.dag)
    for item in items:
        if isinstance(item, int):
            writer.fragment(own[item].fragment)
        else:
            op = item.op if isinstance(item, Wrapper) else item
            writer.write(control_flow.get(op) or op.operation, op.qubits, op.clbits)
    closed = {item for item in items if isinstance(item, Wrapper)}
    return writer.finish(wrapper for wrapper in listing.wrappers if wrapper not in closed)


def _is_misleading(listing: Listing) -> bool:
    return any(wrapper.misleading for wrapper in listing.wrappers)


def _with_bodies(op: Op, rewrites: Mapping[Listing, Sequence[Rewrite]]) -> Operation | None:
    dags = [assemble(body, rewrites) for body in op.bodies]
    if all(dag is body.dag for dag, body in zip(dags, op.bodies, strict=True)):
        return None
    return op.operation.replace_blocks([dag_to_circuit(dag) for dag in dags])


def _items(listing: Listing, rewrites: Sequence[Rewrite]) -> list[Any]:
    """Operations, indices of rewrites and, where they can close again, untouched wrappers."""
    owner: dict[Op, Hashable] = {op: i for i, (ops, _) in enumerate(rewrites) for op in ops}
    touched = {None, *(op.wrapper for op in owner)}
    # Qiskit's translation goes by name, so it would miscompile these if they closed again.
    touched.update(wrapper for wrapper in listing.wrappers if wrapper.misleading)
    intact = {op: op.wrapper for op in listing.ops if op.wrapper not in touched}
    items = in_time_order(listing, owner | intact) or in_time_order(listing, owner)
    assert items is not None, "blocks never wait for each other"
    return items


class Writer:
    """Builds a DAG with the wires, metadata, global phase and parameters of a model.

    A `blank` DAG may give it other qubits.
    """

    def __init__(self, model: DAGCircuit, blank: DAGCircuit | None = None) -> None:
        self.dag = (model if blank is None else blank).copy_empty_like()
        # Struck off as gates are written, because asking the new DAG means copying it.
        self._unseen = _parameters(model)
        self._qubits = list(self.dag.qubits)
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

    def finish(self, opened: Iterable[Wrapper]) -> DAGCircuit:
        for wrapper in opened:
            self.add_phase(wrapper.phase)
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
