import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_gpn.synthesis.graphs.filled import filled_gates
from tests.replay import assert_network
from tests.synthesis.orderings.oracles import floor, graphs, numbered, shuffled


def beyond_floor(graph, effort):
    gates = filled_gates(numbered(graph), effort)
    assert_network(gates, graph.edges)
    return len(gates) - floor(graph)


@given(graphs(1, 20), st.sampled_from([0, 0.1, 1]))
def test_a_network_below_2m_or_nothing(graph, effort):
    gates = filled_gates(numbered(graph), effort)
    if gates is not None:
        assert_network(gates, graph.edges)
        assert floor(graph) <= len(gates) < 2 * len(graph.edges)


@pytest.mark.parametrize("effort", [0, 1])
@pytest.mark.parametrize("p", [3, 4, 30, 500])
def test_k2p_costs_m_plus_n(p, effort):
    assert beyond_floor(shuffled(nx.complete_bipartite_graph(2, p)), effort) == 1


@pytest.mark.parametrize(
    ("graph", "sizes"),
    [
        (nx.karate_club_graph(), [7, 5]),
        (nx.gnp_random_graph(60, 0.5, seed=1), [18, 7]),
        (nx.gnp_random_graph(100, 0.3, seed=1), [183, 150]),
    ],
    ids=str,
)
def test_effort_buys_fewer_gates(graph, sizes):
    assert [beyond_floor(graph, effort) for effort in (0, 1)] == sizes


@pytest.mark.parametrize(
    "graph", [nx.cycle_graph(9), nx.path_graph(9), nx.random_regular_graph(3, 200, seed=1)], ids=str
)
def test_does_not_pay_without_short_cycles(graph):
    assert filled_gates(numbered(shuffled(graph)), 1) is None
