import random
from itertools import combinations, count

import networkx as nx
import pytest
from hypothesis import given

import qiskit_gpn as gpn
from tests.synthesis.orderings.oracles import atlas, graphs, has_ordering, k_tree, shuffled


def filled(graph, edges):
    return nx.compose(graph, nx.Graph(list(edges)))


def test_the_fewest_on_every_graph_of_six_vertices():
    for graph in atlas(6):
        fill = gpn.fill_edges(graph)
        fewest = next(
            k
            for k in count()
            if any(has_ordering(filled(graph, e)) for e in combinations(nx.non_edges(graph), k))
        )
        assert has_ordering(filled(graph, fill))
        assert len(fill) == fewest


@given(graphs(7, 12))
def test_new_edges_that_give_an_ordering(graph):
    fill = gpn.fill_edges(graph)
    result = filled(graph, fill)
    assert len(result.edges) == len(graph.edges) + len(fill)
    assert gpn.perfect_cancellation_ordering(result) is not None


@pytest.mark.parametrize("p", [3, 30, 1000])
def test_k2p_needs_one_edge(p):
    assert gpn.fill_edges((hub, leaf) for hub in "ab" for leaf in range(p)) == [("a", "b")]


def test_a_wheel_without_a_spoke_is_far_from_chordal_but_needs_one_edge():
    graph = nx.wheel_graph(300)
    graph.remove_edge(0, 1)
    assert len(gpn.fill_edges(shuffled(graph))) == 1


def test_a_chordal_graph_that_lost_some_edges():
    graph = k_tree(200, 3, seed=1)
    graph.remove_edges_from(random.Random(1).sample(list(graph.edges), 40))
    assert 0 < len(gpn.fill_edges(graph)) <= 40


def test_a_long_cycle_needs_a_triangulation():
    assert len(gpn.fill_edges(nx.cycle_graph(50))) == 47
