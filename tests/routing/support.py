"""Devices and graphs for the routing tests, and the check of a routed network."""

import networkx as nx

from qiskit_gpn.core.device import Device, QubitNoise
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.native import Native
from qiskit_gpn.core.problem import End, GraphProblem
from qiskit_gpn.planning.methods import solve
from qiskit_gpn.planning.options import read_options
from tests.replay import replay, singletons


def as_graph(graph):
    graph = nx.convert_node_labels_to_integers(graph)
    return Graph.from_edges(len(graph), graph.edges)


def as_device(graph, native_zz=False, errors=None):
    graph = as_graph(graph)
    rates = tuple(errors(edge) if errors else 0.0 for edge in graph.edges)
    return Device(
        graph.n,
        graph.edges,
        rates,
        (QubitNoise(),) * graph.n,
        Native.RZZ if native_zz else Native.CX,
    )


def line(n, **how):
    return as_device(nx.path_graph(n), **how)


def grid(rows, columns, **how):
    return as_device(nx.grid_2d_graph(rows, columns), **how)


def heavy_hex(rows, columns, **how):
    lattice = nx.hexagonal_lattice_graph(rows, columns)
    return as_device(nx.Graph((end, edge) for edge in lattice.edges for end in edge), **how)


def routed(graph, device, *, start=(), open_end=False, **options):
    options, end = (
        read_options(
            **{"objective": "size"} | options,
            calibrated=device if options.get("objective") == "fidelity" else None,
        ),
        End.ANY if open_end else End.PERMUTED,
    )
    problem = GraphProblem(graph, end=end, device=device, placement=start)
    return solve(problem, options.objective, options.budget)


def assert_routed(network, graph, device, open_end=False):
    """The gates lie on couplers, show every term and leave the qubits as the permutation says."""
    start = network.placement
    assert len(start) == len(set(start)) == graph.n
    assert {tuple(sorted(gate)) for gate in network.gates} <= set(device.couplers)
    terms, seen = replay(network.gates, singletons(range(device.n)))
    assert {frozenset([start[u], start[v]]) for u, v in graph.edges} <= seen
    end = network.final_placement
    if not network.permutation:
        end = [q for q, term in terms.items() if term & set(start)]
    elif not open_end:
        assert all(terms[after] == {before} for before, after in network.permutation.items())
    assert len(end) == len(set(end)) == graph.n
    for q, term in terms.items():
        assert term <= set(start) if q in end else not term & set(start)
        assert len(term) == 1 or (open_end and q in end)
