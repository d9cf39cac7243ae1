"""The QAOA ansatz for a weighted graph or a diagonal operator."""

import cmath
import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from itertools import pairwise
from numbers import Integral, Number
from typing import Any

import rustworkx as rx
from qiskit.circuit import ParameterExpression, ParameterVector, QuantumCircuit
from qiskit.quantum_info import Pauli, SparseObservable, SparsePauliOp

from qiskit_gpn.circuit.angles import is_symbolic
from qiskit_gpn.core.graph import read_graph
from qiskit_gpn.mixers import initial_circuit, mixer_circuit

Cost = dict[tuple[int, ...], Any]
"""The coefficient of each product of Z operators, a number or a symbol, by its sorted qubits."""

_MOST_GATES = 50_000_000
_ROUNDING = 1e-12


def qaoa_circuit(
    problem: Any, *, reps: int = 1, mixer: Any = None, initial_state: QuantumCircuit | None = None
) -> QuantumCircuit:
    """The ansatz that Qiskit's `qaoa_ansatz` builds, from a graph or an operator.

    Each layer is exp(−iγH) for the cost H, then the mixer. The parameters are
    β[0], …, β[reps − 1], then γ[0], …, γ[reps − 1]. Weights may be symbols too, and Qiskit sorts
    all the parameters by name. Nothing is measured.

    Args:
        problem: A `SparsePauliOp` of I and Z terms, which is H. Or a rustworkx graph, a networkx
            graph or a list of (u, v) or (u, v, weight) edges, for H = Σ weight · Z_u Z_v, whose
            minimum is the maximum cut. An edge's weight is its payload or its "weight" entry, and
            1 if it has none. Parallel edges add up, and a self-loop is a constant. Vertices become
            qubits in ascending order if all are integers, and otherwise in the graph's own order.
        reps: The number of layers.
        mixer: An operator M, for exp(−iβM) as one Trotter step in the order of its terms. Or a
            circuit, whose parameters become β in every layer: with k of them, layer i has
            β[ik], …, β[ik + k − 1]. The default is the sum of X on every qubit.
        initial_state: A circuit that prepares the state. The default is `|+…+⟩`.
    Raises:
        TypeError: `problem`, `mixer` or `initial_state` is none of the above.
        ValueError: The operator is not diagonal, a weight is neither a symbol nor a finite real
            number, there are no qubits, `reps` is not a positive integer, the mixer or the
            initial state has another width, or the circuit would pass 50 million gates.
    """
    if isinstance(reps, bool) or not isinstance(reps, Integral) or reps < 1:
        raise ValueError(f"reps must be a positive integer, got {reps!r}")
    n, cost = read_problem(problem)
    if not n:
        raise ValueError("the problem has no vertices or qubits")
    step = mixer_circuit(mixer, n)
    if int(reps) * (len(step) + sum(map(len, cost))) > _MOST_GATES:
        raise ValueError(f"{reps} layers of this problem would pass {_MOST_GATES:,} gates")
    constant = cost.pop((), 0.0)
    terms = {qubits: weight for qubits, weight in cost.items() if not _is_zero(weight)}
    circuit = QuantumCircuit(n, name="QAOA")
    circuit.compose(initial_circuit(initial_state, n), inplace=True)
    count = step.num_parameters
    betas = ParameterVector("β", int(reps) * count)
    for layer, gamma in enumerate(ParameterVector("γ", int(reps))):
        # With no terms, only the phase keeps γ among the parameters.
        if not _is_zero(constant) or not terms:
            circuit.global_phase -= constant * gamma
        for qubits, weight in terms.items():
            _rotate(circuit, 2 * weight * gamma, qubits)
        own = betas[layer * count : (layer + 1) * count]
        circuit.compose(step.assign_parameters(own), inplace=True)
    return circuit


def _rotate(circuit: QuantumCircuit, angle: ParameterExpression, qubits: tuple[int, ...]) -> None:
    if len(qubits) == 2:
        circuit.rzz(angle, *qubits)
        return
    ladder = list(pairwise(qubits))
    for control, target in ladder:
        circuit.cx(control, target)
    circuit.rz(angle, qubits[-1])
    for control, target in reversed(ladder):
        circuit.cx(control, target)


def read_problem(problem: Any) -> tuple[int, Cost]:
    """The number of qubits and the terms of whatever `qaoa_circuit` takes as a problem."""
    if isinstance(problem, SparseObservable):
        problem = SparsePauliOp.from_sparse_observable(problem)
    if isinstance(problem, SparsePauliOp | Pauli):
        return problem.num_qubits, _operator_cost(SparsePauliOp(problem))
    if isinstance(problem, tuple) and problem and isinstance(problem[0], SparsePauliOp):
        raise TypeError("got a tuple such as (operator, offset): pass the operator alone")
    if isinstance(problem, rx.PyGraph | rx.PyDiGraph):
        return _graph_cost(problem, problem.weighted_edge_list())
    if hasattr(problem, "nodes") and hasattr(problem, "edges"):
        return _graph_cost(problem, problem.edges(data=True))
    # A matrix or a mapping iterates like an edge list, and would be misread as one.
    is_edge_list = isinstance(problem, Iterable) and not hasattr(problem, "shape")
    if not is_edge_list or isinstance(problem, str | bytes | Mapping | QuantumCircuit):
        raise TypeError(
            "expected a SparsePauliOp, a rustworkx graph, a networkx graph or a list of edges, "
            f"got {type(problem).__name__}"
        )
    edges = list(problem)
    return _graph_cost(edges, edges)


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
        elif not _is_zero(total):
            raise ValueError(f"the cost operator must be diagonal, but it has the term {term}")
    return cost


def _graph_cost(graph: Any, edges: Iterable[Any]) -> tuple[int, Cost]:
    labels: list[Any] = read_graph(graph)[1]
    if all(isinstance(label, Integral) for label in labels):
        labels.sort()
    qubit: dict[Hashable, int] = {label: index for index, label in enumerate(labels)}
    cost: Cost = defaultdict(int)
    for u, v, *payload in edges:
        weight = payload[0] if payload else None
        if isinstance(weight, Mapping):
            weight = weight.get("weight")
        what = f"the weight of the edge ({u!r}, {v!r})"
        qubits = tuple(sorted({qubit[u]} ^ {qubit[v]}))
        cost[qubits] += 1.0 if weight is None else _real(_number(weight, what), what)
    return len(labels), cost


def _is_zero(value: Any) -> bool:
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
