import math
from statistics import fmean

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_gpn.synthesis.graphs.randomized import gates_in_order, randomized_gates
from tests.replay import assert_network
from tests.synthesis.orderings.oracles import graphs, numbered


def pseudocode(graph):
    """Lines 2 to 19 of Algorithm 2, one for one, tracking the terms themselves."""
    graph, gates = graph.copy(), []
    term = [{v} for v in graph]

    def cnot(control, target):
        gates.append((control, target))
        term[target] = term[target] ^ term[control]

    def generate(i, ends):
        for k in sorted(ends):
            cnot(i, k)
            graph.remove_edge(i, k)

    for i in range(len(graph)):
        if len(term[i]) == 2:
            (j,) = term[i] - {i}
            generate(i, [k for k in graph[i] if term[k] == {j, k}])
            cnot(j, i)
        for j in range(i):
            if group := [k for k in graph[i] if term[k] == {j, k}]:
                cnot(j, i)
                generate(i, group)
                cnot(j, i)
        generate(i, graph[i])
    return gates


@given(graphs(1, 16))
def test_gate_for_gate_as_published(graph):
    assert gates_in_order(numbered(graph), range(len(graph))) == pseudocode(graph)


@given(graphs(1, 16), st.integers(0, 99))
def test_gives_a_network(graph, seed):
    assert_network(randomized_gates(numbered(graph), seed), graph.edges)


def test_the_seed_picks_the_ordering():
    graph = numbered(nx.gnp_random_graph(30, 0.5, seed=1))
    assert randomized_gates(graph, 1) == randomized_gates(graph, 1) != randomized_gates(graph, 2)


@pytest.mark.parametrize("density", [0.3, 0.6, 0.9])
def test_mean_size_is_within_the_papers_estimate(density):
    n = 200
    graph = nx.gnp_random_graph(n, density, seed=1)
    degrees = sorted(degree for _, degree in graph.degree)
    borrowed = 4 * n + min(
        2 * sum(degrees[:t]) + (n - t - 1) * n * math.log(n) / degrees[t] for t in range(n)
    )
    m = len(graph.edges)
    mean = fmean(len(randomized_gates(numbered(graph), seed)) for seed in range(5))
    assert mean <= min(m + n + 2 * borrowed, 1.6 * m)
