from itertools import permutations

import networkx as nx
import pytest
import rustworkx as rx
from hypothesis import given
from hypothesis import strategies as st

import qiskit_gpn as gpn
from tests.synthesis.orderings.oracles import atlas, graphs, satisfies_definition

SQUARE = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")]


def test_every_ordering_of_every_graph_on_four_vertices():
    for graph in atlas(4):
        for ordering in permutations(graph):
            expected = satisfies_definition(graph, ordering)
            assert gpn.is_perfect_cancellation_ordering(graph, ordering) == expected


@given(graphs(5, 7), st.data())
def test_random_orderings(graph, data):
    ordering = data.draw(st.permutations(list(graph)))
    expected = satisfies_definition(graph, ordering)
    assert gpn.is_perfect_cancellation_ordering(graph, ordering) == expected


def test_a_cut_vertex_links_each_side_alone():
    bowtie = [(0, 1), (0, 2), (1, 2), (0, 3), (0, 4), (3, 4)]
    assert gpn.is_perfect_cancellation_ordering(bowtie, [0, 1, 3, 2, 4])
    assert not gpn.is_perfect_cancellation_ordering([*bowtie, (2, 4)], [0, 1, 3, 2, 4])


def test_rustworkx_graph_with_a_removed_node():
    graph = rx.generators.complete_graph(4)
    graph.remove_node(1)
    assert gpn.is_perfect_cancellation_ordering(graph, iter([3, 0, 2]))


def test_a_bad_ordering_names_the_vertex_and_the_pair():
    with pytest.raises(ValueError, match=r"'b' and 'd' are consecutive .* of vertex 'a'"):
        gpn.synthesize(SQUARE, method="perfect", ordering="abcd")


@pytest.mark.parametrize(
    ("ordering", "message"),
    [
        ("abc", "misses vertex 'd'"),
        ("abca", "vertex 'a' twice"),
        ("abcde", "vertex 'e' but the graph does not"),
        ([["a"]], r"vertex \['a'\] but the graph does not"),
    ],
)
def test_an_ordering_must_hold_each_vertex_once(ordering, message):
    with pytest.raises(ValueError, match=message):
        gpn.is_perfect_cancellation_ordering(SQUARE, ordering)


def test_no_ordering_at_all():
    with pytest.raises(TypeError, match="got NoneType"):
        gpn.is_perfect_cancellation_ordering(nx.cycle_graph(4), None)
