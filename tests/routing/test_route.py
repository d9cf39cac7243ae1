import os
import random
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_gpn.core.device import Device, QubitNoise
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.problem import FREE
from qiskit_gpn.core.scheduling import depth
from qiskit_gpn.core.work.workers import thread_count
from tests.routing.support import as_device, as_graph, assert_routed, grid, heavy_hex, line, routed


@st.composite
def jobs(draw, sizes):
    """A graph, a connected device with room for it, and the keywords of `route`."""
    n, rng = draw(sizes), random.Random(draw(st.integers(0, 10**6)))
    graph = nx.gnp_random_graph(n, draw(st.sampled_from([0.15, 0.3, 0.6, 0.9, 1])), rng)
    qubits = n + draw(st.integers(0, 8))
    reach = draw(st.sampled_from([1, 2, qubits]))
    couplers = nx.empty_graph(qubits)
    couplers.add_edges_from((q, rng.randrange(max(0, q - reach), q)) for q in range(1, qubits))
    couplers.add_edges_from(nx.gnm_random_graph(qubits, draw(st.integers(0, 8)), rng).edges)
    errors = draw(st.sampled_from([None, lambda _: min(0.9, rng.lognormvariate(-5, 1.5))]))
    device = as_device(couplers, draw(st.booleans()), errors)
    start = tuple(rng.sample(range(qubits), n)) if draw(st.booleans()) else FREE
    return as_graph(graph), device, {"start": start, "open_end": draw(st.booleans())}


def checked(graph, device, effort=0, **how):
    network = routed(graph, device, effort=effort, **how)
    assert_routed(network, graph, device, how.get("open_end", False))
    assert how.get("start", FREE) in (FREE, network.placement)
    return network


@settings(max_examples=200)
@given(jobs(st.integers(1, 14)), st.sampled_from(["size", "depth"]))
def test_constructions_are_valid(job, objective):
    graph, device, how = job
    checked(graph, device, effort=0, objective=objective, **how)


@settings(max_examples=80)
@given(jobs(st.integers(3, 16)), st.sampled_from(["size", "depth"]))
def test_searches_are_valid(job, objective):
    graph, device, how = job
    checked(graph, device, effort=0.01, objective=objective, **how)


def test_a_network_run_backwards_undoes_its_permutation():
    graph, device = as_graph(nx.complete_graph(6)), line(8)
    network = checked(graph, device)
    assert list(network.placement) != network.final_placement
    assert network.backwards().final_placement == list(network.placement)
    assert_routed(network.backwards(), graph, device)


def test_a_graph_that_embeds_needs_no_swaps():
    graph, device = as_graph(nx.cycle_graph(12)), heavy_hex(2, 2)
    gates = checked(graph, device, effort=1).gates
    assert (len(gates), depth(gates)) == (24, 4)
    assert len(checked(graph, device, effort=1, open_end=True).gates) <= 13


def test_a_triangle_on_a_line_takes_five_gates():
    assert len(checked(as_graph(nx.complete_graph(3)), line(3), effort=1).gates) == 5


def test_graphs_without_edges_still_get_places():
    assert checked(Graph(0, ()), line(2)).placement == ()
    device = Device(4, ((1, 2), (2, 3)), (0.0, 0.0), tuple(map(QubitNoise, (0.0, 0.3, 0.2, 0.1))))
    assert checked(Graph(2, ()), device).placement == (3, 2)


def test_components_are_packed_into_parts():
    graph = as_graph(nx.disjoint_union_all(nx.complete_graph(n) for n in (3, 3, 2, 2, 2)))
    two_parts = as_device(nx.disjoint_union(nx.path_graph(6), nx.cycle_graph(6)))
    checked(graph, two_parts)
    checked(graph, two_parts, effort=0.1, open_end=True)


def test_a_graph_that_does_not_fit_gets_none():
    two_parts = as_device(nx.disjoint_union(nx.path_graph(3), nx.path_graph(3)))
    assert routed(Graph(7, ()), two_parts) is None
    assert routed(as_graph(nx.path_graph(4)), two_parts) is None
    assert routed(Graph(6, ((0, 1), (2, 3), (4, 5))), two_parts) is None
    assert routed(Graph(2, ((0, 1),)), two_parts, start=(2, 3)) is None


def test_a_huge_device_is_searched_in_one_region():
    graph, device = as_graph(nx.petersen_graph()), grid(50, 50)
    checked(graph, device)
    checked(graph, device, start=tuple(range(1000, 1100, 10)))


@pytest.mark.parametrize("start", [(0, 1), (0, 1, 1), (0, 1, 4), (0, 1, -1)])
def test_a_bad_start_is_refused(start):
    with pytest.raises(ValueError, match="3 different qubits below 4"):
        routed(as_graph(nx.path_graph(3)), line(4), start=start)


def test_low_error_qubits_are_preferred():
    device = line(30, errors=lambda coupler: 0.002 if 17 <= coupler[0] < 22 else 0.004)
    for graph in (nx.complete_graph(6), nx.path_graph(6), nx.star_graph(5)):
        assert sorted(checked(as_graph(graph), device).placement) == list(range(17, 23))


def test_a_very_bad_coupler_is_avoided_even_between_occupied_qubits():
    device = grid(3, 3, errors=lambda coupler: 0.3 if coupler == (1, 4) else 0.003)
    gates = checked(as_graph(nx.complete_graph(9)), device, start=tuple(range(9))).gates
    assert not {(1, 4), (4, 1)} & set(gates)


def test_a_bad_coupler_is_used_if_the_way_round_is_worse_or_there_is_none():
    def errors(coupler):
        return 0.03 if coupler == (0, 1) else 0.003

    ring = as_device(nx.cycle_graph(12), errors=errors)
    assert len(checked(Graph(2, ((0, 1),)), ring, start=(0, 1)).gates) == 2
    checked(as_graph(nx.complete_graph(5)), line(5, errors=errors))


def test_the_depth_objective_trades_gates_for_depth():
    graph, device = as_graph(nx.complete_graph(30)), grid(12, 12)
    small = checked(graph, device).gates
    shallow = checked(graph, device, effort=0, objective="depth").gates
    assert len(small) < len(shallow)
    assert depth(shallow) <= 3 * 30 < 5 * 30 < depth(small)


def test_the_result_does_not_depend_on_the_core_count(monkeypatch):
    graph, device = as_graph(nx.gnp_random_graph(16, 0.4, 1)), grid(5, 5)
    networks = []
    monkeypatch.delenv("RAYON_NUM_THREADS", raising=False)
    for cores, seed in ((1, 0), (4, 0), (4, 1)):
        monkeypatch.setattr(os, "sched_getaffinity", lambda _, n=cores: range(n), raising=False)
        assert thread_count() == cores
        networks.append(checked(graph, device, effort=0.05, seed=seed))
    assert networks[0] == networks[1] != networks[2]


def test_effort_zero_tiny_graphs_and_embeddings_never_load_numba():
    code = """
import sys, networkx as nx
from tests.routing.support import as_graph, grid, routed
routed(as_graph(nx.gnp_random_graph(20, 0.3, 1)), grid(5, 5), effort=0)
routed(as_graph(nx.wheel_graph(8)), grid(5, 5), effort=1)
routed(as_graph(nx.ladder_graph(5)), grid(5, 5), effort=1)
assert not {"numba", "qiskit"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(__file__).parents[2])
