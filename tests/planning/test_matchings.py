import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.circuits import SPELLINGS, clique, qaoa, ring, run_pass
from tests.oracles import assert_equal, bound, two_qubit_gates


def test_each_mixer_saves_two_cx_for_each_pair_of_a_matching():
    circuit = bound(qaoa(ring(6), 4))
    result, report = run_pass(circuit, effort=0)
    assert_equal(circuit, result)
    assert two_qubit_gates(result) == sum(block.after for block in report.blocks) == 4 * 12 - 3 * 6


def test_symbolic_angles_cannot_be_merged():
    assert two_qubit_gates(run_pass(qaoa(ring(6), 4, "cx-rz-cx"), effort=0)[0]) == 4 * 12


@pytest.mark.parametrize("n", [3, 5])
def test_cliques_are_no_worse_for_it(n):
    result, _ = run_pass(bound(qaoa(clique(n), 3)))
    assert two_qubit_gates(result) <= 3 * (len(clique(n)) + n - 1)


@settings(max_examples=25)
@given(st.integers(0, 999), st.sampled_from(sorted(SPELLINGS)), st.integers(2, 4))
def test_random_sparse_graphs_keep_their_unitary(seed, spelling, layers):
    circuit = bound(qaoa(list(nx.gnm_random_graph(6, 7, seed).edges), layers, spelling))
    assert_equal(circuit, run_pass(circuit, effort=0)[0])
