import math

import networkx as nx
import pytest

from qiskit_gpn.core.work.budget import Budget, SearchBudgetError
from qiskit_gpn.synthesis.orderings.search import search_ordering
from tests.synthesis.orderings.oracles import (
    decided_atlas,
    has_ordering,
    numbered,
    satisfies_definition,
    shuffled,
)


def assert_decided(graph, expected, steps=math.inf):
    ordering = search_ordering(numbered(graph), Budget(steps))
    assert satisfies_definition(graph, ordering) if expected else ordering is None


def test_every_biconnected_graph_on_seven_vertices():
    for graph, expected in decided_atlas():
        if nx.is_biconnected(graph):
            assert_decided(graph, expected)


@pytest.mark.parametrize("parts", [(1, 1, 6), (1, 2, 5), (1, 3, 4), (2, 2, 4), (2, 3, 3), (4, 4)])
def test_graphs_full_of_twins(parts):
    graph = shuffled(nx.complete_multipartite_graph(*parts))
    assert_decided(graph, has_ordering(graph))


@pytest.mark.parametrize("seed", range(3))
def test_twenty_vertices_take_little_work(seed):
    assert_decided(nx.gnp_random_graph(20, 0.6, seed), True, steps=1_000_000)


def test_deeper_than_pythons_recursion_limit():
    assert_decided(nx.power(nx.path_graph(1100), 2), True)


def test_the_budget_ends_the_search():
    with pytest.raises(SearchBudgetError):
        search_ordering(numbered(nx.gnp_random_graph(30, 0.45, seed=1)), Budget(5_000))
