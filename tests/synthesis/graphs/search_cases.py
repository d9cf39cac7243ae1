"""Graphs and an oracle that the tests of the searches share."""

import networkx as nx
from hypothesis import strategies as st

from qiskit_gpn.core.graph import Graph, read_graph
from tests.replay import replay, singletons


def numbered(graph):
    return read_graph(graph)[0]


@st.composite
def random_graphs(draw, most_vertices=11):
    """Any density, so also trees, isolated vertices and several components."""
    n, density = draw(st.integers(0, most_vertices)), draw(st.integers(1, 9)) / 10
    return Graph.from_edges(n, nx.gnp_random_graph(n, density, draw(st.integers(0, 999))).edges)


def assert_network_from_plus(gates, graph):
    """Undone from the end, where every wire holds itself, the gates show every edge."""
    _, seen = replay(gates[::-1], singletons(range(graph.n)))
    assert {frozenset(edge) for edge in graph.edges} <= seen


def spanning_edges(graph):
    """n − c."""
    spanned = nx.Graph(list(graph.edges))
    return len(spanned) - nx.number_connected_components(spanned)
