"""Layers that repeat are solved once, and the whole circuit is still right."""

from itertools import combinations
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit import ParameterVector
from qiskit.quantum_info import SparsePauliOp
from qiskit.transpiler import CouplingMap

import qiskit_gpn as gpn
from qiskit_gpn.synthesis.rotations import chooser, repeats
from tests.oracles import assert_equal

BASIS = ["cz", "rz", "sx", "x"]


def layered(n, layers, edges, odd_one=None):
    """A cost and an XY ring mixer. The layer `odd_one` has its mixer's pairs in reverse."""
    ring = [(v, (v + 1) % n) for v in (*range(0, n, 2), *range(1, n, 2))]
    circuit, angles = QuantumCircuit(n), iter(ParameterVector("a", 2 * layers))
    for layer, (gamma, beta) in enumerate(zip(angles, angles, strict=True)):
        for weight, edge in enumerate(edges, 1):
            circuit.rzz(weight * gamma, *edge)
        for pair in ring[::-1] if layer == odd_one else ring:
            circuit.rxx(beta, *pair)
            circuit.ryy(beta, *pair)
    return circuit


def compiled_exactly(circuit, **options):
    compiled = gpn.generate_pass_manager(2, basis_gates=BASIS, **options).run(circuit)
    assert_equal(circuit, compiled, atol=1e-6)
    return compiled


@pytest.fixture
def searched(monkeypatch):
    """The number of rotations in each problem that is searched."""
    sizes, search = [], chooser._searched

    def counting(objective, budget, methods, problem):
        sizes.append(len(problem.ordered.rotations))
        return search(objective, budget, methods, problem)

    monkeypatch.setattr(chooser, "_searched", counting)
    return sizes


@settings(max_examples=6)
@given(st.integers(9, 13), st.booleans(), st.none() | st.integers(0, 8), st.permutations(range(5)))
def test_ordered_layers_keep_their_unitary(layers, on_line, odd_one, order):
    a, b, c, d, e = order
    circuit = layered(5, layers, [(a, b), (b, c), (a, c), (c, d), (a, e)], odd_one)
    line = CouplingMap.from_line(5) if on_line else None
    with patch.object(repeats, "_MOST_TERMS", 0):  # Or so small a circuit would be solved whole.
        compiled_exactly(circuit, coupling_map=line, effort=0.02)


@patch.object(repeats, "_MOST_TERMS", 0)
def test_more_ordered_layers_take_no_more_searching(searched):
    edges, line = [(0, 2), (1, 4), (0, 3), (2, 5), (3, 5), (1, 3)], CouplingMap.from_line(6)
    for layers in (12, 24):
        compiled = compiled_exactly(layered(6, layers, edges), coupling_map=line, effort=0.05)
        assert compiled.count_ops()["cz"] <= 44 * layers
    assert len(searched) == 2 and searched[0] == searched[1]


def test_two_large_layers_of_long_terms_are_solved_as_one(searched):
    terms = [("ZZZZ", term, 1 + sum(term) % 5) for term in combinations(range(10), 4)]
    cost, line = SparsePauliOp.from_sparse_list(terms, 10), CouplingMap.from_line(10)
    manager = gpn.generate_pass_manager(1, basis_gates=BASIS, coupling_map=line, effort=0.02)
    circuit = gpn.qaoa_circuit(cost, reps=2)
    compiled = manager.run(circuit)
    assert gpn.verify_equivalence(circuit, compiled)
    assert len(searched) == 1 and searched[0] < 1.2 * len(terms)
    assert compiled.count_ops()["cz"] <= 1400
