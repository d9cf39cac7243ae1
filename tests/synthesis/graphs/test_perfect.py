from itertools import permutations

import networkx as nx
import pytest

from qiskit_gpn.core.scheduling import depth
from qiskit_gpn.synthesis.graphs.perfect import perfect_gates
from qiskit_gpn.synthesis.orderings.recognition import find_ordering
from tests.replay import assert_network
from tests.synthesis.orderings.oracles import atlas, floor, k_tree, numbered, satisfies_definition


def assert_perfect(graph, ordering):
    gates = perfect_gates(numbered(graph), ordering)
    assert_network(gates, graph.edges)
    assert len(gates) == floor(graph)
    return gates


def test_every_ordering_of_every_graph_on_five_vertices():
    for graph in atlas(5):
        for ordering in permutations(graph):
            if satisfies_definition(graph, ordering):
                assert_perfect(graph, ordering)


@pytest.mark.parametrize("graph", [k_tree(500, 5, 1), nx.gnp_random_graph(60, 0.8, 1)], ids=str)
def test_larger_graphs(graph):
    assert_perfect(graph, find_ordering(numbered(graph), effort=1))


@pytest.mark.parametrize("n", [3, 4, 10, 60])
def test_a_clique_has_depth_2n_minus_1(n):
    assert depth(assert_perfect(nx.complete_graph(n), range(n))) == 2 * n - 1
