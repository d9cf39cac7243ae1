"""Weighted QAOA costs for the tests of the signal."""

import random
from itertools import combinations

import networkx as nx
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp

import qiskit_gpn as gpn


def operator(weights, n=None):
    rows = [("Z" * len(term), term, weight) for term, weight in weights.items()]
    return SparsePauliOp.from_sparse_list(rows, n or 1 + max(map(max, weights)))


def glass(n, seed=0, density=1.0, longest=2):
    """Normal weights on fields and on a share of the longer terms."""
    rng = random.Random(seed)
    terms = [t for k in range(2, longest + 1) for t in combinations(range(n), k)]
    chosen = [t for t in terms if rng.random() < density ** (len(t) - 1)] or [(0, 1)]
    return operator({t: rng.gauss(0, 1) for t in [*zip(range(n)), *chosen]}, n)


def independent_set(n, seed=0):
    graph = nx.gnp_random_graph(n, 0.5, seed)
    fields = {(v,): (1 - degree) / 2 for v, degree in graph.degree if degree != 1}
    return operator(fields | dict.fromkeys(graph.edges, 0.5), n)


def xy_ring(n):
    """The arguments of `qaoa_circuit` that keep half of the variables chosen."""
    start = QuantumCircuit(n)
    start.x(range(0, n, 2))
    pairs = [(v, (v + 1) % n) for v in [*range(0, n, 2), *range(1, n, 2)]]
    rows = [(paulis, pair, 0.5) for pair in pairs for paulis in ("XX", "YY")]
    return {"mixer": SparsePauliOp.from_sparse_list(rows, n), "initial_state": start}


def ansatz(cost, reps=1, **how):
    return gpn.qaoa_circuit(cost, reps=reps, **how).measure_all(inplace=False)


def with_angles(circuit, seed=0):
    rng = random.Random(seed)
    signs = [-1 if parameter.name[0] == "β" else 1 for parameter in circuit.parameters]
    return circuit.assign_parameters([sign * rng.uniform(0.1, 0.7) for sign in signs])
