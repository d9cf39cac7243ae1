"""The worked examples of Cao et al., in the paper's numbering."""

from collections import defaultdict

import networkx as nx
import pytest
from hypothesis import given
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import ParameterVector
from qiskit.quantum_info import Operator

import qiskit_gpn as gpn
from tests.replay import assert_network
from tests.synthesis.orderings.oracles import floor, graphs, shuffled

DIAMOND = [(1, 2), (1, 3), (1, 4), (2, 3), (3, 4)]


def histories(gates):
    """The terms that each wire holds, in order."""
    terms = defaultdict(list)
    for control, target in gates:
        for wire in (control, target):
            terms[wire] = terms[wire] or [{wire}]
        terms[target].append(terms[target][-1] ^ terms[control][-1])
    return terms


def test_the_diamond_in_eight_gates_as_in_figure_1():
    figure = [(1, 2), (1, 3), (1, 4), (3, 2), (3, 4), (1, 3), (3, 2), (3, 4)]
    network = gpn.synthesize(DIAMOND, method="perfect", ordering=[2, 4, 3, 1])
    assert_network(network.gates, DIAMOND)
    assert histories(network.inverse().gates) == histories(figure)
    assert network.size == gpn.synthesize(DIAMOND).size == 8
    assert network.is_optimal
    assert gpn.is_perfect_cancellation_ordering(DIAMOND, [1, 2, 3, 4])
    assert gpn.is_perfect_cancellation_ordering(DIAMOND, [4, 3, 2, 1])


def test_the_square_has_no_ordering_and_needs_eight_gates():
    square = nx.cycle_graph(4)
    assert gpn.perfect_cancellation_ordering(square) is None
    assert (gpn.lower_bound(square), gpn.synthesize(square, method="exact").size) == (7, 8)


def test_a_hub_gives_the_square_an_ordering():
    wheel = nx.wheel_graph(5)
    network = gpn.synthesize(wheel, method="perfect")
    assert_network(network.gates, wheel.edges)
    assert network.size == 8 + 5 - 1


def test_k2p_costs_m_plus_n():
    graph = shuffled(nx.complete_bipartite_graph(2, 12))
    network = gpn.synthesize(graph)
    assert_network(network.gates, graph.edges)
    assert network.size == 24 + 14


@given(graphs())
def test_the_inverse_holds_the_same_terms_backwards(graph):
    network = gpn.synthesize(graph, method="randomized")
    inverse = network.inverse()
    assert_network(inverse.gates, graph.edges)
    backwards = {wire: terms[::-1] for wire, terms in histories(network.gates).items()}
    assert histories(inverse.gates) == backwards


@pytest.mark.parametrize("n", [5, 7, 80])
def test_a_wheel_compiles_to_the_floor(n):
    wheel, angles = shuffled(nx.wheel_graph(n)), ParameterVector("angle", 4)
    circuit = QuantumCircuit(n)
    circuit.h(range(n))
    for gamma, beta in (angles[:2], angles[2:]):
        for u, v in wheel.edges:
            circuit.rzz(gamma, u, v)
        circuit.rx(beta, range(n))
    result = transpile(circuit, basis_gates=["cx", "rz", "sx", "x"], optimization_method="gpn")
    assert result.count_ops()["cx"] == 2 * floor(wheel)
    if n < 10:
        values = [0.3, 0.7, 1.1, 0.2]
        compiled = Operator.from_circuit(result.assign_parameters(values))
        assert compiled == Operator(circuit.assign_parameters(values))
