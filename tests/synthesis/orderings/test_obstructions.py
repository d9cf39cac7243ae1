import math

import networkx as nx
import numpy as np

from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.synthesis.orderings.obstructions import has_hole, has_split_neighbourhood
from tests.synthesis.orderings.oracles import atlas, has_ordering, numbered

BICONNECTED = [graph for graph in atlas(6) if len(graph) > 2 and nx.is_biconnected(graph)]


def count_sums_of_triangles(graph):
    bit = {frozenset(edge): 1 << i for i, edge in enumerate(graph.edges)}
    sums = np.array([0])
    for triangle in (set(c) for c in nx.enumerate_all_cliques(graph) if len(c) == 3):
        sums = np.union1d(sums, sums ^ sum(bit[frozenset(triangle - {v})] for v in triangle))
    return len(sums)


def test_split_neighbourhoods():
    for graph in BICONNECTED:
        split = not all(nx.is_connected(graph.subgraph(graph[v])) for v in graph)
        assert has_split_neighbourhood(numbered(graph)) == split
        assert not (split and has_ordering(graph))


def test_holes():
    for graph in BICONNECTED:
        hole = count_sums_of_triangles(graph) < 2 ** (len(graph.edges) - len(graph) + 1)
        assert has_hole(numbered(graph), Budget(math.inf)) == hole
        assert not (hole and has_ordering(graph))


def test_a_hole_that_no_neighbourhood_shows():
    ring = numbered(nx.power(nx.cycle_graph(12), 2))
    assert has_hole(ring, Budget(math.inf))
    assert not has_split_neighbourhood(ring)
