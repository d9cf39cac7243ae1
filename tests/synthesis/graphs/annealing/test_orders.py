import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_gpn.core.graph import spanned_by
from qiskit_gpn.core.kernels.jit import run_kernel
from qiskit_gpn.core.objective import SIZE
from qiskit_gpn.synthesis.graphs.annealing import order_kernel, orders
from qiskit_gpn.synthesis.graphs.annealing.order_kernel import OrderCooling
from qiskit_gpn.synthesis.graphs.ordered import greedy_order, ordered_gates
from tests.replay import assert_network
from tests.solving import graph_problem, work_of
from tests.synthesis.graphs.search_cases import assert_network_from_plus, numbered, random_graphs

KARATE = numbered(nx.karate_club_graph())


def anneal(graph, steps, *, from_plus=False, **how):
    problem = graph_problem(graph, from_plus)
    return orders.anneal_order(problem, SIZE, work_of(steps / order_kernel.PACE, **how)).gates


@given(random_graphs(16).filter(lambda graph: graph.m), st.booleans())
def test_the_kernels_counts_stay_those_of_the_emitted_network(graph, from_plus):
    graph, _ = spanned_by(graph.edges)
    problem = graph_problem(graph, from_plus)
    state = orders._initial_state(problem, range(graph.n), np.random.default_rng(0))
    cooling, stop = OrderCooling(19_000, (1.0, 1.0), 0.0, 0), np.zeros(1, np.uint8)
    run_kernel(order_kernel.anneal, state, cooling, stop, compiled=True)
    working = orders._working_graph(state)
    gates = ordered_gates(working, state.order.tolist(), problem.start)
    assert order_kernel._size(state) == len(gates) + 2 * len(set(graph.edges) - set(working.edges))


@pytest.mark.parametrize("from_plus", [False, True])
def test_interpreted_and_compiled_agree(from_plus):
    gates = anneal(KARATE, 30_000, from_plus=from_plus)
    assert gates == anneal(KARATE, 30_000, from_plus=from_plus, compiled=False)
    assert_network_from_plus(gates, KARATE)


def test_a_graph_wider_than_a_moves_reach_and_the_table_of_pairs(monkeypatch):
    monkeypatch.setattr(orders, "_MOST_CELLS", 1 << 20)
    graph = numbered(nx.powerlaw_cluster_graph(3000, 3, 0.5, seed=1))
    gates = anneal(graph, 20_000_000)
    assert_network(gates, graph.edges)
    assert len(gates) < len(ordered_gates(graph, greedy_order(graph)))


def test_a_run_ends_at_the_floor():
    assert len(anneal(numbered(nx.wheel_graph(12)), 10**15)) == 22 + 11


def test_a_stopped_run_still_gives_a_network():
    assert_network(anneal(KARATE, 10**15, stop=1), KARATE.edges)
