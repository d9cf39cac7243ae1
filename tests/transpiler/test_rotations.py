"""Higher-order costs on devices, the QFT and arithmetic, from end to end."""

from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit, transpile
from qiskit.synthesis import synth_qft_full
from qiskit.transpiler import CouplingMap

import qiskit_gpn as gpn
from tests.circuits import CX, CZ, qaoa, run_pass
from tests.oracles import (
    assert_equal,
    assert_same_on_used_qubits,
    assert_same_state,
    two_qubit_depth,
    two_qubit_gates,
)
from tests.ordered_circuits import adder, higher_order, random_rotations, three_sat
from tests.transpiler.entries import init, layout, optimization, preset, stock

HEAVY_HEX = {"basis_gates": CZ, "coupling_map": CouplingMap.from_heavy_hex(7)}
LINE = {"basis_gates": CZ, "coupling_map": CouplingMap.from_line(8)}


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_the_bare_pass_is_exact_and_moves_no_qubit(seed):
    source = random_rotations(seed)
    result, _ = run_pass(source, effort=0.1)
    assert result.layout is None
    assert_equal(source, result)


def test_higher_order_terms_on_a_device():
    source = three_sat(10, 20, reps=2)
    result = preset(source, 3, effort=0.2, **HEAVY_HEX)
    assert_same_on_used_qubits(source, result)
    assert two_qubit_gates(result) <= 0.5 * two_qubit_gates(stock(source, 3, **HEAVY_HEX))


def test_options_are_honoured_on_a_device():
    source, layout = three_sat(6, 12), [7, 0, 3, 1, 5, 2]
    choices = {}, {"objective": "depth"}, {"initial_layout": layout}, {"effort": 0}
    usual, shallow, placed, quick = results = [
        preset(source, **{"effort": 1} | options, **LINE) for options in choices
    ]
    for options, result in zip(choices, results, strict=True):
        assert_equal(source, result)
        theirs = stock(source, initial_layout=options.get("initial_layout"), **LINE)
        assert two_qubit_gates(result) < 0.85 * two_qubit_gates(theirs)
        assert two_qubit_depth(result) < two_qubit_depth(theirs)
    assert two_qubit_depth(shallow) < two_qubit_depth(usual)
    assert placed.layout.initial_index_layout()[:6] == layout
    assert usual.layout.initial_index_layout()[:6] != layout
    assert two_qubit_gates(quick) > two_qubit_gates(usual)


@pytest.mark.parametrize("placed", [{}, {"initial_layout": list(range(8))}], ids=["free", "placed"])
def test_a_start_from_plus_saves_gates(placed):
    source = three_sat(8, 16)
    whole, state = (
        preset(source, effort=0.2, preserve=p, **LINE, **placed) for p in ("unitary", "state")
    )
    assert_same_state(source, state)
    assert two_qubit_gates(state) < two_qubit_gates(whole)


@pytest.mark.parametrize("reps", [4, 5])
def test_many_equal_layers_share_a_network(reps):
    source = three_sat(6, 8, reps)
    result = preset(source, effort=0.1, **LINE)
    assert_equal(source, result)
    assert two_qubit_gates(result) <= 0.65 * two_qubit_gates(stock(source, **LINE))


def test_a_wide_sparse_problem_is_routed_and_proven():
    source = three_sat(50, 40)
    result = preset(source, effort=0.05, **HEAVY_HEX)
    assert gpn.verify_equivalence(source, result, method="proof")
    assert two_qubit_gates(result) <= 0.75 * two_qubit_gates(stock(source, **HEAVY_HEX))


@pytest.mark.parametrize("inverse", [False, True])
@pytest.mark.parametrize(
    ("target", "limit"), [({"basis_gates": CZ}, 28 + 7), (LINE, 63)], ids=["all", "line"]
)
def test_the_qft(inverse, target, limit):
    source = synth_qft_full(8, inverse=inverse)
    result = preset(source, effort=0, **target)
    assert_equal(source, result)
    assert two_qubit_gates(result) <= limit


@pytest.mark.parametrize(
    ("degree", "target", "limit"),
    [(0, {}, 1225 + 49), (44, {}, 235 + 49), (0, HEAVY_HEX, 2150), (44, HEAVY_HEX, 2 * 235 + 98)],
)
def test_a_wide_qft_exact_or_truncated_is_proven(degree, target, limit):
    source = synth_qft_full(50, do_swaps=False, approximation_degree=degree)
    result = preset(source, 1, **{"basis_gates": CZ} | target)
    assert two_qubit_gates(result) <= limit
    assert gpn.verify_equivalence(source, result, method="proof")


def test_three_body_terms_along_bridges_are_free_on_a_whole_device():
    graph = nx.Graph(list(HEAVY_HEX["coupling_map"]))
    bridges = next(
        side for side in nx.bipartite.sets(graph) if all(len(graph[v]) < 3 for v in side)
    )
    triples = [(v, *graph[v]) for v in bridges if len(graph[v]) == 2]
    source = higher_order([[7 * v % 115 for v in t] for t in (*graph.edges, *triples)], 115, reps=2)
    result = preset(source, **HEAVY_HEX)
    assert two_qubit_gates(result) == 4 * len(graph.edges)
    assert gpn.verify_equivalence(source, result)


@pytest.mark.parametrize("entry", [preset, init, optimization])
def test_arithmetic(entry):
    source = adder(3)
    result = entry(source, basis_gates=CX)
    assert_equal(source, result)
    assert two_qubit_gates(result) <= 0.8 * two_qubit_gates(stock(source, basis_gates=CX))


def test_the_layout_plugin_routes_rotations():
    source = adder(3)
    result = layout(source, **LINE)
    assert_equal(source, result)
    assert two_qubit_gates(result) <= 0.8 * two_qubit_gates(stock(source, **LINE))


def test_merged_rotations_lower_the_t_count():
    source, basis = QuantumCircuit(5), ["cx", "h", "s", "sdg", "t", "tdg", "x", "z"]
    for pair in combinations(range(4), 2):
        source.ccx(*pair, 4)
    source.ccx(4, 0, 1)
    ours, theirs = (entry(source, 1, basis_gates=basis) for entry in (preset, stock))
    assert_equal(source, ours)
    t_gates = [sum(c.count_ops().get(name, 0) for name in ("t", "tdg")) for c in (ours, theirs)]
    assert t_gates[0] < 0.8 * t_gates[1]


def test_a_circuit_that_was_routed_elsewhere_gains():
    graph = nx.gnp_random_graph(8, 0.7, 1)
    routed = transpile(qaoa(list(graph.edges), 2), optimization_level=1, seed_transpiler=1, **LINE)
    source = QuantumCircuit(8).compose(routed)
    result = preset(source, basis_gates=CZ, routing_method="gpn")
    assert_equal(source, result)
    assert two_qubit_gates(result) <= 2 * (len(graph.edges) + 10)
    in_order = preset(source, basis_gates=CZ)
    assert_equal(source, in_order)
    assert in_order.layout is None
    assert two_qubit_gates(in_order) <= two_qubit_gates(result) + 3 * 7
