"""Networks for part of a cost, against a replay over GF(2)."""

import math
import random
from copy import deepcopy
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_gpn.core.kernels.jit import run_kernel
from qiskit_gpn.core.objective import SIZE
from qiskit_gpn.core.problem import End, FittingProblem
from qiskit_gpn.core.signal.noiseless import NoiselessCost
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.planning.methods import solve
from qiskit_gpn.routing.fitting.annealing import Selection
from qiskit_gpn.routing.fitting.chooser import FittedNetwork
from qiskit_gpn.routing.fitting.kernel import SWAPPED, anneal
from tests.replay import replay, singletons
from tests.routing.support import as_device, grid, heavy_hex, line

DEVICES = [
    line(9),
    grid(3, 3),
    grid(3, 4, native_zz=True),
    as_device(nx.disjoint_union(nx.cycle_graph(5), nx.path_graph(4))),
    as_device(nx.complete_graph(9)),
]


def problem_of(n, device, seed=0, lengths=(1, 2), **limits):
    rng = random.Random(seed)
    terms = [t for k in lengths for t in combinations(range(n), k)]
    weights = tuple((sum(1 << v for v in term), rng.gauss(0, 1)) for term in terms)
    cost = NoiselessCost(weights, n)
    return FittingProblem(n, cost, end=End.PERMUTED, device=device, weights=weights, **limits)


@given(
    st.integers(3, 8),
    st.sampled_from(DEVICES),
    st.sampled_from([(2,), (1, 2), (3,), (1, 2, 3)]),
    st.integers(0, 60),
    st.sampled_from([math.inf, 0, 2, 5, 12]),
    st.sampled_from([0, 0.3]),
)
def test_a_network_makes_its_terms_within_its_limits(n, device, lengths, gates, depth, effort):
    problem = problem_of(n, device, gates, lengths, most_gates=gates, most_depth=depth)
    network = solve(problem, SIZE, Budget(effort=effort))
    end, seen = replay(network.gates, singletons(range(device.n)))
    assert all((min(gate), max(gate)) in device.couplers for gate in network.gates)
    assert all(end[network.permutation.get(q, q)] == {q} for q in range(device.n))
    for index in np.flatnonzero(FittedNetwork(problem, network).kept):
        assert {network.placement[v] for v in problem.cost.terms[index]} in seen
    assert network.size <= gates
    assert network.depth <= depth


@settings(max_examples=6)
@given(st.sampled_from(DEVICES[:4]), st.integers(1, 7), st.integers(0, 100))
def test_the_kernel_keeps_its_counts_and_runs_alike_compiled(device, moments, seed):
    run = Selection(problem_of(7, device, seed, most_gates=40), moments, Budget(seed=seed))
    run._set_gains()
    found = []
    for compiled in (False, True):
        state, meetings = deepcopy((run._state, run._meetings))
        settings = meetings, (3.0, 1.0), 100, 4, 5000, np.zeros(1, np.uint8)
        run_kernel(anneal, state, *settings, compiled=compiled)
        found.append(tokens := state.token.astype(int))
        counts = np.zeros((device.n, device.n), int)
        for p, q in device.errors:
            is_swap = tokens[:-1, p] == tokens[1:, q]
            np.add.at(counts, (tokens[:, p], tokens[:, q]), 1)
            np.add.at(counts, (tokens[:-1, p], tokens[:-1, q]), SWAPPED * is_swap)
        assert (meetings.met == counts).all()
    assert (found[0] == found[1]).all()
    assert (found[0] != run._state.token).any()


def test_many_equal_longer_terms_use_their_limit():
    rng, triples = random.Random(0), list(combinations(range(30), 3))
    weights = tuple((sum(1 << v for v in term), 1.0) for term in rng.sample(triples, 300))
    cost, device = NoiselessCost(weights, 30), heavy_hex(2, 3)
    problem = FittingProblem(30, cost, device=device, weights=weights, most_gates=200)
    network = solve(problem, SIZE, Budget(effort=0.1))
    assert 160 <= network.size <= 200
    assert FittedNetwork(problem, network).kept.sum() >= 20


@pytest.mark.parametrize("device", [heavy_hex(2, 3), grid(7, 7)])
def test_annealing_gains_on_the_constructions(device):
    problem = problem_of(44, device, most_gates=300)
    networks = (solve(problem, SIZE, Budget(effort=effort)) for effort in (0, 0.5))
    quick, annealed = (FittedNetwork(problem, network).value for network in networks)
    assert annealed > 1.03 * quick > 0.55 * problem.cost.whole.value
