"""Any schedule, however poor, must turn into a valid network in both encodings."""

import random
from collections import Counter

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.scheduling import depth
from qiskit_gpn.routing.chain import chain_network, reversal
from qiskit_gpn.routing.greedy import greedy_schedule
from qiskit_gpn.routing.open_end import left_open
from qiskit_gpn.routing.schedule import SwapSchedule, swaps_in
from qiskit_gpn.routing.swaps import swap_network
from tests.routing.support import as_device, as_graph, assert_routed, grid, line

JOBS = st.integers(2, 9), st.floats(0, 1), st.integers(0, 25), st.integers(0, 9999)


def random_schedule(n, device, swaps, rng):
    return SwapSchedule(rng.sample(range(device.n), n), rng.choices(device.couplers, k=swaps))


@settings(max_examples=200)
@given(*JOBS, st.booleans(), st.booleans())
def test_swaps(n, density, swaps, seed, thirds, open_end):
    rng = random.Random(seed)
    graph = as_graph(nx.gnp_random_graph(n, density, rng))
    device = as_device(nx.connected_watts_strogatz_graph(10, rng.choice([2, 4]), 0.4, seed=rng))
    schedule = random_schedule(n, device, swaps, rng)
    for way in (schedule, schedule.backwards(device.n)):
        network = swap_network(graph, device, way, thirds=thirds, forest=open_end)
        network = left_open(graph, network, device.n) if open_end else network
        assert_routed(network, graph, device, open_end)


@settings(max_examples=200)
@given(*JOBS)
def test_chain(n, density, swaps, seed):
    rng = random.Random(seed)
    graph = as_graph(nx.gnp_random_graph(n, density, rng))
    network = chain_network(graph, random_schedule(n, line(n + 1), swaps, rng))
    assert_routed(network, graph, line(n))
    assert_routed(left_open(graph, network, n), graph, line(n), open_end=True)


def test_a_swap_takes_a_parent_for_two_gates_and_a_child_for_three():
    graph = Graph.from_edges(4, [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)])
    schedule = SwapSchedule(range(4), [(1, 2)])
    plain = swap_network(graph, line(4), schedule, thirds=False, forest=False)
    shared = swap_network(graph, line(4), schedule, thirds=True, forest=False)
    assert (len(plain.gates), len(shared.gates)) == (3 + 4 * 2, 3 + 2 + 3)


def test_a_native_term_keeps_its_two_gates_together():
    graph, device = as_graph(nx.complete_graph(3)), line(3, native_zz=True)
    network = swap_network(
        graph, device, SwapSchedule(range(3), [(1, 2)]), thirds=True, forest=False
    )
    assert [set(gate) for gate in network.gates] == [{0, 1}] * 2 + [{1, 2}] * 3 + [{0, 1}] * 2


def test_the_reversal_joins_every_pair_at_depth_three_a_vertex():
    for n in range(2, 24):
        graph = as_graph(nx.complete_graph(n))
        network = chain_network(graph, reversal(range(n)))
        assert_routed(network, graph, line(n))
        assert len(network.gates) <= n * n + 2 * n
        assert depth(network.gates) <= 3 * n + 2


@pytest.mark.parametrize("thirds", [False, True])
def test_a_networks_swaps_can_be_read_back(thirds):
    graph, device = as_graph(nx.gnp_random_graph(12, 0.6, 1)), grid(4, 4)
    schedule = greedy_schedule(graph, device, range(12))
    network = swap_network(graph, device, schedule, thirds=thirds, forest=False).rescheduled()
    found = SwapSchedule(schedule.start, swaps_in(network))
    assert Counter(map(frozenset, found.swaps)) == Counter(map(frozenset, schedule.swaps))
    assert found.backwards(16).start == schedule.backwards(16).start
