from itertools import count, permutations

import networkx as nx
import numpy as np
import pytest

import qiskit_gpn as gpn
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.synthesis.graphs.exact.exhaustive import gates_within
from tests.replay import assert_network
from tests.synthesis.orderings.oracles import atlas, floor, has_ordering, numbered, shuffled


def minimum(graph):
    network = gpn.synthesize(graph, method="exact")
    assert_network(network.gates, graph.edges)
    assert network.is_optimal
    return network.size


def breadth_first_minimum(graph):
    """No pruning: a state packs four bits for each wire's term, and a bit for each edge seen."""
    flags = np.zeros(16, dtype=np.int64)
    for i, (u, v) in enumerate(graph.edges):
        flags[1 << u | 1 << v] = 1 << 16 + i
    home = sum(1 << 5 * wire for wire in range(len(graph)))
    frontier, seen = np.array([home]), np.zeros(1 << 22, dtype=bool)
    for size in count():
        seen[frontier] = True
        if seen[home + flags.sum()]:
            return size
        reached = np.zeros_like(seen)
        for control, target in permutations(graph, 2):
            states = frontier ^ (frontier >> 4 * control & 15) << 4 * target
            reached[states | flags[states >> 4 * target & 15]] = True
        frontier = np.flatnonzero(reached & ~seen)
    raise AssertionError


def test_four_vertices_against_a_search_without_pruning():
    for graph in atlas(4):
        assert minimum(graph) == breadth_first_minimum(graph)


def test_on_five_vertices_the_conjecture_holds_and_one_more_gate_is_enough():
    for graph in atlas(5):
        assert minimum(graph) == floor(graph) + (not has_ordering(graph))


def test_the_pruning_never_loses_a_network():
    for graph in atlas(5):
        size = floor(graph) + (not has_ordering(graph))
        gates = gates_within(numbered(graph), size, Budget(10**7))
        assert_network(gates, graph.edges)
        assert len(gates) == size


@pytest.mark.parametrize("seed", range(8))
def test_k133_meets_the_floor_without_an_ordering(seed):
    graph = shuffled(nx.complete_multipartite_graph(1, 3, 3), seed)
    assert not has_ordering(graph)
    assert minimum(graph) == floor(graph) == 21


def test_larger_graphs_that_meet_the_bound():
    parts = nx.wheel_graph(30), nx.complete_multipartite_graph(1, 3, 3), nx.path_graph(4)
    graph = nx.disjoint_union_all(parts)
    graph.add_edge(5, 33)
    assert minimum(shuffled(graph)) == floor(graph)


@pytest.mark.parametrize("graph", [nx.petersen_graph(), nx.grid_2d_graph(20, 20)], ids=str)
def test_says_when_it_cannot(graph):
    with pytest.raises(gpn.SearchBudgetError, match=f"cannot prove.*bound of {floor(graph)}"):
        gpn.synthesize(graph, method="exact")
