import math
from itertools import combinations

import networkx as nx
from hypothesis import given

from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.synthesis.orderings.elimination import least_fill_elimination, peel
from tests.synthesis.orderings.oracles import atlas, graphs, has_ordering, numbered


def lacking(graph, v):
    return sum(not graph.has_edge(*pair) for pair in combinations(graph[v], 2))


def test_peeling_keeps_the_answer_and_leaves_nothing_simplicial():
    for graph in filter(nx.is_biconnected, atlas(6)):
        peeled, core, vertices = peel(numbered(graph))
        rest = graph.subgraph(vertices)
        assert sorted(peeled + vertices) == list(graph)
        assert core.m == len(rest.edges)
        assert all(lacking(rest, v) for v in rest)
        assert has_ordering(rest) == has_ordering(graph)


@given(graphs(1, 12))
def test_each_vertex_to_go_lacks_the_fewest_edges(graph):
    for v, around, count in least_fill_elimination(numbered(graph), Budget(math.inf)):
        assert around == set(graph[v])
        assert count == lacking(graph, v) == min(lacking(graph, u) for u in graph)
        graph.add_edges_from(combinations(around, 2))
        graph.remove_node(v)
    assert not graph
