"""A user's problem, read as the terms of a cost, or refused if it could mean two things."""

import cmath
import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from numbers import Number, Real
from typing import Any

import numpy as np
import rustworkx as rx
from qiskit.circuit import ParameterExpression, QuantumCircuit
from qiskit.quantum_info import Pauli, SparseObservable, SparsePauliOp

from qiskit_gpn.circuit.angles import is_symbolic
from qiskit_gpn.core.edge_lists import FORMS, edge_rows

Cost = dict[tuple[int, ...], Any]
"""The coefficient of each product of Z operators, a number or a symbol, by its sorted qubits."""

_EXPECTED = f"a SparsePauliOp, {FORMS}"
_MOST_WITH_GAPS = 100_000  # Larger labels with gaps between them are identifiers, and not qubits.
_ROUNDING = 1e-12


def read_problem(problem: Any) -> tuple[int, Cost]:
    """The number of qubits and the terms of whatever `qaoa_circuit` takes as a problem."""
    if isinstance(problem, SparseObservable):
        problem = SparsePauliOp.from_sparse_observable(problem)
    if isinstance(problem, SparsePauliOp | Pauli):
        return problem.num_qubits, _operator_cost(SparsePauliOp(problem))
    if isinstance(problem, rx.PyGraph | rx.PyDiGraph):
        return _graph_cost(_qubits(list(problem.node_indices())), problem.weighted_edge_list())
    if hasattr(problem, "nodes") and hasattr(problem, "edges"):
        return _graph_cost(_qubits(list(problem.nodes)), problem.edges(data=True))
    rows = _rows(problem)
    labels = list(dict.fromkeys(label for row in rows for label in row[:2]))
    if type(problem) in (set, frozenset) and not all(map(_is_number, labels)):
        raise TypeError("named vertices become qubits in order, but a set has none: pass a list")
    return _graph_cost(_qubits(labels, has_all=False), rows)


def _rows(edges: Any) -> list[tuple[Any, ...]]:
    if isinstance(edges, tuple) and edges and isinstance(edges[0], SparsePauliOp):
        raise TypeError("got a tuple such as (operator, offset): pass the operator alone")
    if isinstance(edges, QuantumCircuit):
        raise TypeError(f"expected {_EXPECTED}, got a circuit")
    is_view = isinstance(edges, Mapping) and isinstance(edges, Set)
    if is_view and any(len(edge) > 2 or data.get("weight", 1) != 1 for edge, data in edges.items()):
        raise ValueError(
            "these edges of a networkx graph leave out its weights or add its keys: pass the "
            "graph itself, or list(graph.edges()) to give every edge the weight 1"
        )
    return edge_rows(edges, _EXPECTED)


def _operator_cost(operator: SparsePauliOp) -> Cost:
    sums: dict[tuple[str, tuple[int, ...]], Any] = defaultdict(int)
    for paulis, qubits, coefficient in operator.to_sparse_list():
        what = f"the coefficient of {paulis or 'I'} on qubits {qubits}"
        sums[paulis, tuple(qubits)] += _number(coefficient, what)
    cost = {}
    for (paulis, qubits), total in sums.items():
        term = f"{paulis or 'I'} on qubits {list(qubits)}"
        if not paulis.strip("Z"):
            cost[qubits] = _real(total, f"the coefficient of {term}")
        elif not is_zero(total):
            raise ValueError(f"the cost operator must be diagonal, but it has the term {term}")
    return cost


def _graph_cost(qubit: Mapping[Hashable, int], edges: Iterable[Any]) -> tuple[int, Cost]:
    cost: Cost = defaultdict(int)
    for u, v, *payload in edges:
        weight = payload[0] if payload else None
        if isinstance(weight, Mapping):
            weight = weight.get("weight")
        what = f"the weight of the edge ({u!r}, {v!r})"
        weight = 1.0 if weight is None else _real(_number(weight, what), what)
        if u != v:
            cost[min(qubit[u], qubit[v]), max(qubit[u], qubit[v])] += weight
        elif not is_zero(weight):
            raise ValueError(
                f"the self-loop at {u!r} could be a linear term, or nothing: for linear terms or a "
                "QUBO pass a SparsePauliOp, and for a cut remove the self-loops"
            )
    return 1 + max(qubit.values(), default=-1), cost


def _qubits(labels: Sequence[Any], *, has_all: bool = True) -> dict[Hashable, int]:
    """A number is its own qubit, and names take the qubits in their order.

    A graph `has_all` of its vertices. A list of edges cannot show those without an edge.
    """
    if labels and all(map(_is_number, labels)):
        first = _first_number(labels, has_all)
        return {label: int(label) - first for label in labels}
    if all(isinstance(label, str) and label.strip().isdecimal() for label in labels):
        for qubit, label in enumerate(labels):
            if int(label) != qubit:
                raise ValueError(
                    f"the vertex {label!r} could be qubit {int(label)} or, as a name, qubit "
                    f"{qubit}: convert the labels with int, or number them in their order"
                )
    return {label: qubit for qubit, label in enumerate(labels)}


def _first_number(labels: Sequence[Any], has_all: bool) -> int:
    """It is 0, or 1 for a graph that counts from there."""
    for label in labels:
        if isinstance(label, bool | np.bool_) or label % 1 != 0:
            raise ValueError(f"a vertex is a whole number or a name, got {label!r}")
    first, last = int(min(labels)), int(max(labels))
    if has_all and first in (0, 1) and last - first + 1 == len(labels):
        return first
    if not has_all and first == 0 and last < max(len(labels), _MOST_WITH_GAPS):
        return first
    raise ValueError(
        f"vertex i is qubit i, but there are {len(labels)} vertices with labels from {first} to "
        f"{last}: to keep the numbers pass a graph that has every vertex from 0 up, and to close "
        'the gaps pass networkx.convert_node_labels_to_integers(graph, ordering="sorted")'
    )


def _is_number(label: object) -> bool:
    return isinstance(label, Real | np.bool_)


def is_zero(value: Any) -> bool:
    return not is_symbolic(value) and not value


def _number(value: Any, what: str) -> Any:
    if is_symbolic(value):
        return value
    is_number = isinstance(value, Number | ParameterExpression)
    if not is_number or not cmath.isfinite(complex(value)):
        raise ValueError(f"{what} must be a finite real number, got {value!r}")
    return complex(value)


def _real(value: Any, what: str) -> Any:
    """A symbolic weight is judged at one choice of its symbols."""
    symbols = sorted(value.parameters, key=str) if is_symbolic(value) else []
    sample = complex(
        value.bind({s: 1 / (math.pi + i) for i, s in enumerate(symbols)}) if symbols else value
    )
    if abs(sample.imag) > _ROUNDING * max(1, abs(sample.real)):
        raise ValueError(f"{what} must be a finite real number, got {value!r}")
    return value if symbols else sample.real
