import networkx as nx
import pytest
import rustworkx as rx
from hypothesis import given

from qiskit_gpn.core.graph import Graph, biconnected_components, read_graph
from tests.synthesis.orderings.oracles import graphs, numbered


@given(graphs())
def test_biconnected_components(graph):
    found = [
        sorted((vertices[u], vertices[v]) for u, v in component.edges)
        for component, vertices in biconnected_components(numbered(graph))
    ]
    expected = nx.biconnected_component_edges(graph)
    assert sorted(found) == sorted(sorted(tuple(sorted(e)) for e in edges) for edges in expected)


def test_loops_repeats_weights_and_directions_are_dropped():
    edges = [("x", "y", 2.0), ("y", "x", 1.0), ("y", "y", 1.0), ("y", "z", 1.0)]
    multigraph = nx.MultiDiGraph()
    multigraph.add_weighted_edges_from(edges)
    expected = Graph(3, ((0, 1), (1, 2))), ["x", "y", "z"]
    assert read_graph(edges) == read_graph(multigraph) == expected


def test_rustworkx_vertices_keep_their_indices():
    graph = rx.generators.path_graph(4)
    graph.remove_node(0)
    assert read_graph(graph) == (Graph(3, ((0, 1), (1, 2))), [1, 2, 3])


def test_what_is_not_a_graph():
    with pytest.raises(TypeError, match="got str"):
        read_graph("graph.txt")
    with pytest.raises(ValueError, match="an edge is"):
        read_graph([1, 2])
