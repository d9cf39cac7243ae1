import random

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_gpn.core.problem import FREE
from qiskit_gpn.routing.combs import QubitTree, find_comb
from qiskit_gpn.routing.twine import twine_network
from tests.routing.support import as_device, as_graph, assert_routed, grid, heavy_hex, line


def random_tree(n, rng, comb):
    """Any depth-first numbering: each wire hangs from the path to the wire before it."""
    parents, path = [-1], [0]
    for wire in range(1, n):
        keep = len(path) - rng.randrange(2) if comb else rng.randint(1, len(path))
        path = path[: max(keep, 1)]
        parents.append(path[-1])
        path.append(wire)
    return QubitTree(list(range(n)), parents)


@settings(max_examples=300)
@given(st.integers(2, 14), st.floats(0.05, 1), st.booleans(), st.booleans(), st.integers(0, 9999))
def test_any_graph_on_any_tree(n, density, comb, fixed, seed):
    rng = random.Random(seed)
    graph = nx.gnp_random_graph(n, density, rng)
    graph.add_edge(0, 1)
    tree = random_tree(n, rng, comb)
    device = as_device(nx.Graph((tree.parents[wire], wire) for wire in range(1, n)))
    start = rng.sample(range(n), n) if fixed else FREE
    network = twine_network(as_graph(graph), tree, start)
    assert_routed(network, as_graph(graph), device)
    assert start in (FREE, network.placement)


@pytest.mark.parametrize(
    ("device", "n", "size"),
    [
        (line(50), 20, 383),
        (line(50), 50, 2453),
        (heavy_hex(4, 4), 20, 338),
        (heavy_hex(4, 4), 50, 2093),
        (grid(10, 12), 20, 299),
        (grid(10, 12), 50, 1753),
        (as_device(nx.balanced_tree(2, 4)), 31, 917),
    ],
)
def test_clique_sizes(device, n, size):
    graph = as_graph(nx.complete_graph(n))
    network = twine_network(graph, find_comb(device, n, FREE), FREE)
    assert_routed(network, graph, device)
    assert network.size <= size


def test_a_few_hubs_need_only_their_own_rounds():
    graph, device = as_graph(nx.complete_bipartite_graph(27, 3)), line(30)
    network = twine_network(graph, find_comb(device, 30, FREE), FREE)
    assert_routed(network, graph, device)
    assert len(network.gates) <= (3 + 1) * 2 * 30
