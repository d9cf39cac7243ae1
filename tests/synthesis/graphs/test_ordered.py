import networkx as nx
from hypothesis import given
from hypothesis import strategies as st

from qiskit_gpn.core.problem import Start
from qiskit_gpn.synthesis.graphs.ordered import greedy_order, ordered_gates
from qiskit_gpn.synthesis.graphs.randomized import gates_in_order
from tests.replay import assert_network
from tests.synthesis.graphs.search_cases import (
    assert_network_from_plus,
    numbered,
    random_graphs,
    spanning_edges,
)


@given(random_graphs(20), st.data())
def test_any_order_gives_a_network_no_larger_than_2m_or_algorithm_2(graph, data):
    order = data.draw(st.permutations(range(graph.n)))
    gates = ordered_gates(graph, order)
    assert_network(gates, graph.edges)
    assert len(gates) <= min(2 * graph.m, len(gates_in_order(graph, order)))


@given(random_graphs(20))
def test_a_free_start_saves_a_spanning_forest(graph):
    order = greedy_order(graph)
    gates = ordered_gates(graph, order, Start.PLUS)
    assert_network_from_plus(gates, graph)
    assert len(gates) == len(ordered_gates(graph, order)) - spanning_edges(graph)


def test_wires_that_take_the_same_step_share_a_detour():
    graph = numbered(nx.complete_bipartite_graph(2, 10))
    assert len(ordered_gates(graph, range(12))) == 3 * 10 + 2
