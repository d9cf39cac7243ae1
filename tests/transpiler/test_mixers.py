"""Layers that are not diagonal, with their angles unbound."""

import networkx as nx
import pytest
from qiskit.transpiler import CouplingMap, InstructionProperties

import qiskit_gpn as gpn
from tests.circuits import CZ, clique, ring, run_pass
from tests.devices import calibrated
from tests.oracles import assert_equal, assert_same_on_used_qubits, bound, two_qubit_gates
from tests.ordered_circuits import PAIR_GATES, constrained
from tests.transpiler.entries import init, optimization, preset, stock

HEAVY_HEX = {"basis_gates": CZ, "coupling_map": CouplingMap.from_heavy_hex(7)}


def bare_pass(circuit, **_):
    return run_pass(circuit, effort=0.2)[0]


@pytest.mark.parametrize("entry", [preset, init, optimization, bare_pass])
@pytest.mark.parametrize("spelling", ["rxx, ryy", "heisenberg"])
def test_symbols_cost_no_more_than_numbers_at_every_entry_point(entry, spelling):
    source = constrained(4, [], ring(4), 2, spelling)
    result = entry(source, basis_gates=CZ)
    assert_equal(source, result)
    translated = result if entry is preset else stock(result, 0, basis_gates=CZ)
    assert two_qubit_gates(translated) <= two_qubit_gates(stock(bound(source), 3, basis_gates=CZ))


@pytest.mark.parametrize("spelling", PAIR_GATES)
def test_cost_and_mixer_are_routed_together(spelling):
    source = constrained(8, clique(8), ring(8), 2, spelling)
    result = preset(source, effort=0.05, **HEAVY_HEX)
    assert_same_on_used_qubits(source, result)
    assert two_qubit_gates(result) <= 0.75 * two_qubit_gates(stock(bound(source), 3, **HEAVY_HEX))


def test_a_complete_mixer_is_no_dearer_than_a_lines_swap_network():
    source, line = constrained(7, [], clique(7)), CouplingMap.from_line(7)
    result = preset(source, effort=0.3, basis_gates=CZ, coupling_map=line)
    assert_equal(source, result)
    assert two_qubit_gates(result) <= 3 * 21


@pytest.mark.parametrize("spelling", ["xx_plus_yy", "heisenberg"])
def test_a_wide_one_hot_problem_is_routed_and_proven(spelling):
    edges = nx.random_regular_graph(3, 18, 1).edges
    cost = [(3 * u + colour, 3 * v + colour) for u, v in edges for colour in range(3)]
    mixer = [(3 * v + a, 3 * v + b) for v in range(18) for a, b in ring(3)]
    source = constrained(54, cost, mixer, 1, spelling)
    result = preset(source, effort=0.05, **HEAVY_HEX)
    assert gpn.verify_equivalence(source, result, method="proof")
    assert two_qubit_gates(result) <= 0.85 * two_qubit_gates(stock(bound(source), 3, **HEAVY_HEX))


def test_layers_that_leave_no_signal_get_few_gates():
    source = constrained(12, clique(12), ring(12), 10)
    target = calibrated(CouplingMap.from_heavy_hex(3))
    for pair in target["cz"]:
        target.update_instruction_properties("cz", pair, InstructionProperties(1e-7, 0.03))
    result = preset(source, effort=0, target=target)
    assert gpn.verify_equivalence(source, result, method="proof")
    assert two_qubit_gates(result) <= 2200  # Ranked by their signal, the layers take 2378.
