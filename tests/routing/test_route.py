import networkx as nx
from hypothesis import given
from hypothesis import strategies as st

from qiskit_gpn.networks.options import Options
from qiskit_gpn.routing.route import route
from tests.routing.support import as_device, as_graph, assert_routed


@given(st.integers(1, 12), st.integers(0, 5), st.floats(0, 1), st.integers(0, 999))
def test_any_graph_on_a_tree(n, spare, density, seed):
    graph = as_graph(nx.gnp_random_graph(n, density, seed))
    device = as_device(nx.random_labeled_tree(n + spare, seed=seed))
    assert_routed(route(graph, device, Options(effort=0)), graph, device)
    start = tuple(range(spare, n + spare))
    network = route(graph, device, Options(effort=0), start=start)
    assert network.start == start
    assert_routed(network.inverse(), graph, device)
