from itertools import pairwise

import networkx as nx
from hypothesis import given
from hypothesis import strategies as st

from qiskit_gpn.core.problem import FREE
from qiskit_gpn.routing.combs import find_comb, find_line, gather
from tests.replay import replay, singletons
from tests.routing.support import as_device, grid, heavy_hex, line


def assert_line(tree, device, size):
    assert len(set(tree.qubits)) == size
    assert {tuple(sorted(link)) for link in pairwise(tree.qubits)} <= set(device.couplers)


def test_a_line_can_fill_a_grid():
    assert_line(find_line(grid(7, 8), 56, FREE), grid(7, 8), 56)


def test_a_long_line_winds_through_heavy_hex():
    device = heavy_hex(4, 4)
    assert device.n == 111
    assert_line(find_line(device, 90, FREE), device, 90)


def test_a_star_has_a_comb_but_no_line():
    device = as_device(nx.star_graph(5))
    assert find_line(device, 4, FREE) is None
    assert find_comb(device, 6, FREE).parents == [-1, 0, 0, 0, 0, 0]


def test_a_line_takes_the_quieter_couplers():
    device = line(20, errors=lambda coupler: 0.002 if coupler[0] >= 12 else 0.004)
    assert min(find_line(device, 7, FREE).qubits) >= 12


def test_the_occupied_qubits_are_used_if_they_allow_it():
    start = [q for q in range(64) if 2 <= q // 8 < 5 and 3 <= q % 8 < 7]
    assert sorted(find_line(grid(8, 8), 12, start).qubits) == start
    assert sorted(find_comb(grid(8, 8), 12, start).qubits) == start


@given(st.permutations(range(20)), st.permutations(range(20)), st.integers(1, 20))
def test_gather_moves_the_vertices_onto_the_qubits(first, second, n):
    device, start, qubits = grid(4, 5), first[:n], second[:n]
    gates, end = gather(device, start, qubits)
    terms, _ = replay(gates, singletons(range(20)))
    assert {tuple(sorted(gate)) for gate in gates} <= set(device.couplers)
    assert sorted(end) == sorted(qubits)
    assert [terms[q] for q in end] == [{q} for q in start]
