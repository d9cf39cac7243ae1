import networkx as nx
import pytest
from hypothesis import given

import qiskit_gpn as gpn
from qiskit_gpn.synthesis.orderings import recognition
from qiskit_gpn.synthesis.orderings.recognition import find_ordering
from tests.synthesis.orderings.oracles import (
    atlas,
    decided_atlas,
    graphs,
    has_ordering,
    k_tree,
    numbered,
    satisfies_definition,
    shuffled,
)


def assert_decided(graph, expected):
    ordering = gpn.perfect_cancellation_ordering(graph)
    assert satisfies_definition(graph, ordering) if expected else ordering is None


def test_every_graph_on_seven_vertices():
    for graph, expected in decided_atlas():
        assert_decided(graph, expected)


@given(graphs(8, 8))
def test_random_graphs(graph):
    assert_decided(graph, has_ordering(graph))


def test_chordal_graphs_need_no_search():
    for graph in [*filter(nx.is_chordal, atlas(6)), k_tree(200, 4, seed=1)]:
        assert satisfies_definition(graph, find_ordering(numbered(graph), effort=0))


@pytest.mark.parametrize("n", [8, 9, 41])
def test_half_the_vertices_universal_needs_no_search(n):
    graph = shuffled(nx.full_join(nx.cycle_graph(n - n // 2), nx.complete_graph(n // 2), "cu"))
    assert not nx.is_chordal(graph)
    assert satisfies_definition(graph, find_ordering(numbered(graph), effort=0))


@pytest.mark.parametrize(
    "graph",
    [
        nx.wheel_graph(6),
        nx.wheel_graph(40),
        nx.wheel_graph(800),
        nx.gnp_random_graph(50, 0.9, seed=1),
        nx.gnp_random_graph(100, 0.9, seed=2),
        nx.gnp_random_graph(100, 0.7, seed=3),
        nx.triangular_lattice_graph(2, 200),
        nx.triangular_lattice_graph(10, 20),
        nx.disjoint_union(nx.wheel_graph(9), nx.lollipop_graph(4, 3)),
    ],
    ids=str,
)
def test_found_at_the_default_effort(graph):
    graph = shuffled(graph)
    assert satisfies_definition(graph, find_ordering(numbered(graph), effort=1))


@pytest.mark.parametrize(
    "graph",
    [
        nx.grid_2d_graph(30, 30),
        nx.power(nx.cycle_graph(300), 2),
        nx.power(nx.cycle_graph(100), 6),
        nx.complete_multipartite_graph(4, 8, 8),
    ],
    ids=str,
)
def test_proven_to_have_none(graph):
    assert gpn.perfect_cancellation_ordering(shuffled(graph)) is None


def test_large_narrow_graphs_go_to_the_treewidth_program(monkeypatch):
    for other in ("beam_ordering", "has_hole", "search_ordering"):
        monkeypatch.delattr(recognition, other)
    graph = shuffled(nx.wheel_graph(200))
    assert satisfies_definition(graph, gpn.perfect_cancellation_ordering(graph))


def test_giving_up_raises_but_the_pass_moves_on(monkeypatch):
    monkeypatch.setattr(recognition, "_WORK_WHEN_ASKED", 10_000)
    hard = nx.gnp_random_graph(50, 0.45, seed=1)
    with pytest.raises(gpn.SearchBudgetError, match="50 vertices and 537 edges"):
        gpn.perfect_cancellation_ordering(hard)
    assert find_ordering(numbered(hard), effort=1) is None
    # A component that is proven to have no ordering settles it, whatever the others do.
    assert gpn.perfect_cancellation_ordering(nx.disjoint_union(hard, nx.cycle_graph(999))) is None


def test_the_answer_is_in_the_graphs_labels():
    graph = nx.relabel_nodes(nx.wheel_graph(6), dict(enumerate("abcdef")))
    graph.add_node(("alone", 1))
    assert satisfies_definition(graph, gpn.perfect_cancellation_ordering(graph))
    assert gpn.perfect_cancellation_ordering([]) == []


def test_unknown_method():
    with pytest.raises(ValueError, match="'auto', 'treewidth', got 'fast'"):
        gpn.perfect_cancellation_ordering([(0, 1)], method="fast")
