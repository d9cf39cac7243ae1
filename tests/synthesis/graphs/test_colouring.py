from collections import Counter

import networkx as nx
import pytest
from hypothesis import given

from qiskit_gpn.core.scheduling import depth
from qiskit_gpn.synthesis.graphs.colouring import coloured_gates
from tests.replay import assert_network
from tests.synthesis.graphs.search_cases import numbered, random_graphs


@given(random_graphs(25))
def test_two_gates_an_edge_within_vizings_bound(graph):
    gates = coloured_gates(graph)
    assert_network(gates, graph.edges)
    assert len(gates) == 2 * graph.m
    degrees = Counter(v for edge in graph.edges for v in edge)
    assert depth(gates) <= 2 * (max(degrees.values(), default=0) + 1)


@pytest.mark.parametrize(
    ("graph", "colours"),
    [
        (nx.path_graph(500), 2),
        (nx.cycle_graph(9), 3),
        (nx.petersen_graph(), 4),
        (nx.dodecahedral_graph(), 3),
        (nx.grid_2d_graph(12, 12), 4),
        (nx.complete_graph(20), 19),
        (nx.complete_bipartite_graph(15, 15), 15),
        (nx.star_graph(5000), 5000),
    ],
)
def test_reaches_the_chromatic_index(graph, colours):
    assert depth(coloured_gates(numbered(graph))) == 2 * colours
