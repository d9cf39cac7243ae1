import os

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_gpn.synthesis.graphs.annealing import orders
from tests.replay import assert_network
from tests.solving import graph_problem, solved
from tests.synthesis.graphs.search_cases import (
    assert_network_from_plus,
    numbered,
    random_graphs,
    spanning_edges,
)

KARATE = nx.karate_club_graph()


def choose(graph, from_plus=False, **options):
    graph = numbered(graph)
    (network,) = solved([graph_problem(graph, from_plus)], **options)
    if from_plus:
        assert_network_from_plus(network.gates, graph)
    else:
        assert_network(network.gates, graph.edges)
    return network


@given(
    random_graphs(),
    st.sampled_from(["auto", "search"]),
    st.sampled_from(["size", "depth"]),
    st.sampled_from([0, 0.5]),
)
def test_any_graph_gets_a_network_within_the_bounds(graph, method, objective, effort):
    problems = [graph_problem(graph), graph_problem(graph, from_plus=True)]
    closed, free = solved(problems, method=method, objective=objective, effort=effort)
    assert_network(closed.gates, graph.edges)
    assert_network_from_plus(free.gates, graph)
    assert closed.lower_bound <= closed.size <= 2 * graph.m
    saving = spanning_edges(graph) if objective == "size" else 0
    assert graph.m == free.lower_bound <= free.size <= 2 * graph.m - saving


@pytest.mark.parametrize(
    ("graph", "quick", "small", "shallow"),
    [
        (KARATE, 118, (116, 39), (134, 22)),
        (nx.gnp_random_graph(12, 0.5, seed=1), 49, (49, 24), (72, 16)),
        (nx.gnp_random_graph(40, 0.2, seed=1), 249, (223, 65), (266, 24)),
        (nx.complete_bipartite_graph(6, 6), 55, (52, 25), (72, 12)),
        (nx.petersen_graph(), 30, (30, 8), (30, 8)),
    ],
)
def test_sizes_and_depths(graph, quick, small, shallow):
    by_size, by_depth = choose(graph), choose(graph, objective="depth")
    assert choose(graph, effort=0).size <= quick
    assert (by_size.size, by_size.depth) <= small
    assert (by_depth.depth, by_depth.size) <= shallow[::-1]


def test_more_effort_buys_a_smaller_network():
    graph = nx.gnp_random_graph(60, 0.2, seed=2)
    none, little, more = (choose(graph, effort=effort).size for effort in (0, 0.005, 0.5))
    assert none > little > more


def test_a_clique_is_perfect_at_depth_2n():
    network = choose(nx.complete_graph(30))
    assert (network.size, network.method) == (435 + 29, "perfect")
    assert network.depth <= 59
    assert network.size == network.lower_bound


@pytest.mark.parametrize(
    ("graph", "depth"),
    [
        (nx.path_graph(300), 4),
        (nx.balanced_tree(3, 5), 8),
        (nx.Graph((i, j) for i in range(300) for j in range(i + 1, i + 3 - i % 2)), 10),
    ],
)
def test_components_that_share_cut_vertices_run_side_by_side(graph, depth):
    network = choose(graph)
    assert network.size == network.lower_bound
    assert network.depth <= depth


@pytest.mark.parametrize(
    "graph",
    [nx.complete_graph(12), nx.barbell_graph(5, 3), nx.balanced_tree(2, 4), nx.wheel_graph(12)],
)
def test_a_free_start_costs_m_on_perfect_cancellation_graphs(graph):
    network = choose(graph, from_plus=True)
    assert network.size == graph.number_of_edges()
    assert network.size == network.lower_bound


def test_the_search_exploits_a_free_start():
    graph = nx.gnp_random_graph(30, 0.3, seed=1)
    assert choose(graph, True).size < choose(graph, True, effort=0).size
    assert choose(graph, True).size <= choose(graph).size - 25


@pytest.mark.parametrize("method", ["perfect", "randomized", "exact"])
def test_prescribed_methods_accept_a_free_start(method):
    clique = nx.complete_graph(5)
    assert choose(clique, True, method=method).size < choose(clique, method=method).size


def test_equal_graphs_and_equal_components_share_one_search(monkeypatch):
    searched, greedy_order = [], orders.greedy_order

    def spy(graph):
        searched.append(graph)
        return greedy_order(graph)

    monkeypatch.setattr(orders, "greedy_order", spy)
    once = nx.complete_bipartite_graph(3, 3)
    graphs = [once, nx.disjoint_union(once, once), once]
    networks = solved([graph_problem(numbered(graph)) for graph in graphs])
    assert searched == [numbered(once)] * 2
    assert networks[0] == networks[2]


def test_the_seed_decides_the_result_and_the_core_count_does_not(monkeypatch):
    results = []
    for cores in (1, 8):
        monkeypatch.setattr(os, "sched_getaffinity", lambda _, n=cores: range(n), raising=False)
        results.append(choose(KARATE, effort=0.2))
    assert results[0] == results[1] != choose(KARATE, effort=0.2, seed=1)
