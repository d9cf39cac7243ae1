import networkx as nx
import pytest
import rustworkx as rx

import qiskit_gpn as gpn
from qiskit_gpn.synthesis.graphs.randomized import randomized_gates
from tests.replay import assert_network
from tests.synthesis.graphs.search_cases import numbered

DIAMOND = [("a", "b"), ("a", "c"), ("b", "c"), ("b", "d"), ("c", "d")]


@pytest.mark.parametrize("graph", [DIAMOND, nx.Graph(DIAMOND), nx.MultiDiGraph(DIAMOND * 2)])
@pytest.mark.parametrize("method", ["auto", "perfect", "search", "exact"])
def test_gates_use_the_callers_labels(graph, method):
    network = gpn.synthesize(graph, method=method)
    assert_network(network.gates, DIAMOND)
    assert (network.size, network.is_optimal) == (8, True)
    assert network.method == ("perfect" if method == "auto" else method)


def test_rustworkx_indices_may_have_holes():
    graph = rx.generators.complete_graph(5)
    graph.remove_node(1)
    assert_network(gpn.synthesize(graph).gates, graph.edge_list())


@pytest.mark.parametrize("graph", [[], nx.empty_graph(3), [(0, 0)]])
@pytest.mark.parametrize("method", ["auto", "perfect", "randomized", "search", "exact"])
@pytest.mark.parametrize("objective", ["size", "depth"])
def test_no_edges_need_no_gates(graph, method, objective):
    network = gpn.synthesize(graph, method=method, objective=objective)
    assert (network.gates, network.is_optimal) == ((), True)


@pytest.mark.parametrize("seed", range(3))
def test_randomized_is_the_published_algorithm_even_above_2m(seed):
    graph = nx.karate_club_graph()
    network = gpn.synthesize(graph, method="randomized", seed=seed)
    assert_network(network.gates, graph.edges)
    assert sorted(network.gates) == sorted(randomized_gates(numbered(graph), seed))


def test_a_given_ordering_is_used():
    network = gpn.synthesize(DIAMOND, ordering=iter("dcba"))
    assert_network(network.gates, DIAMOND)
    assert network.size == 8
    assert all(target != "a" for _, target in network.gates)


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        (DIAMOND, {"ordering": "abc"}, "misses vertex 'd'"),
        (DIAMOND, {"ordering": "abcc"}, "has vertex 'c' twice"),
        (DIAMOND, {"ordering": "badc"}, "'a' and 'd'.*vertex 'b'"),
        (DIAMOND, {"ordering": "abcd", "method": "search"}, "ordering needs method"),
        (nx.cycle_graph(4), {"method": "perfect"}, "has none"),
        (DIAMOND, {"method": "best"}, "method must be one of"),
        (DIAMOND, {"effort": -1}, "effort must be"),
    ],
)
def test_bad_input_names_its_cause(graph, options, message):
    with pytest.raises(ValueError, match=message):
        gpn.synthesize(graph, **options)
