import math
import random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qiskit_gpn as gpn
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.synthesis.orderings.decomposition import nice_decomposition
from qiskit_gpn.synthesis.orderings.search import search_ordering
from qiskit_gpn.synthesis.orderings.treewidth import treewidth_ordering
from tests.synthesis.orderings.oracles import (
    decided_atlas,
    k_tree,
    numbered,
    satisfies_definition,
    shuffled,
)


def assert_decided(graph, expected):
    ordering = gpn.perfect_cancellation_ordering(graph, method="treewidth")
    assert satisfies_definition(graph, ordering) if expected else ordering is None


def test_every_narrow_graph_on_seven_vertices():
    for graph, expected in decided_atlas():
        if len(graph) < 7 or (len(graph.edges) <= 13 and nx.is_biconnected(graph)):
            assert_decided(graph, expected)


@given(st.integers(8, 12), st.integers(1, 3), st.integers(0, 9999))
def test_agrees_with_the_exhaustive_search(n, removed, seed):
    graph = k_tree(n, 3, seed)
    graph.remove_edges_from(random.Random(seed).sample(list(graph.edges), removed))
    blocks = [shuffled(graph.subgraph(block)) for block in nx.biconnected_components(graph)]
    assert_decided(graph, all(search_ordering(numbered(b), Budget(math.inf)) for b in blocks))


def test_long_graphs():
    assert_decided(shuffled(nx.wheel_graph(400)), True)
    assert_decided(shuffled(nx.ladder_graph(200)), False)


def test_work_is_linear_at_fixed_width():
    def steps(n):
        graph, budget = numbered(shuffled(nx.wheel_graph(n))), Budget(10**9)
        assert treewidth_ordering(graph, nice_decomposition(graph, 3, budget), budget)
        return 10**9 - budget.work

    assert steps(2000) <= 10 * steps(200)


def test_the_decomposition_is_nice():
    graph = shuffled(nx.grid_2d_graph(4, 6))
    nodes = nice_decomposition(numbered(graph), 5, Budget(math.inf))
    assert {node.kind for node in nodes} == {"leaf", "introduce", "forget", "join"}
    assert not nodes[-1].bag
    assert sorted(child for node in nodes for child in node.children) == [*range(len(nodes) - 1)]
    # Forgotten only once, so the bags that hold a vertex are connected.
    assert sorted(node.vertex for node in nodes if node.kind == "forget") == list(graph)
    assert all(any({u, v} <= node.bag for node in nodes) for u, v in graph.edges)
    for node in nodes:
        below = {
            "leaf": [],
            "introduce": [node.bag - {node.vertex}],
            "forget": [node.bag | {node.vertex}],
            "join": [node.bag, node.bag],
        }
        assert [nodes[child].bag for child in node.children] == below[node.kind]


def test_a_wide_graph_is_refused():
    with pytest.raises(gpn.SearchBudgetError, match="width at most 7"):
        gpn.perfect_cancellation_ordering(nx.complete_graph(12), method="treewidth")
