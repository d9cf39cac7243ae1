import random
from dataclasses import replace
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.transpiler import CouplingMap

from qiskit_gpn.core.estimate import Estimate
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.problem import End, GraphProblem
from qiskit_gpn.core.work.budget import MILLISECOND, Budget
from qiskit_gpn.planning.target.hardware import Hardware
from qiskit_gpn.routing.line.methods import annealed_line, annealed_start, line_strategy
from qiskit_gpn.routing.line.starts import best_starts
from tests.devices import calibrated
from tests.routing.support import assert_routed

HARDWARE = Hardware.of_target(calibrated(CouplingMap.from_grid(3, 5)))
SIGNAL = HARDWARE.read_options(objective="signal").objective
BUDGET = Budget(30 * MILLISECOND)


def problem_of(n, edges, rng):
    weights = tuple((1 << u | 1 << v, rng.gauss(0, 1) ** 3) for u, v in edges)
    graph = Graph.from_edges(n, edges)
    return GraphProblem(graph, end=End.PERMUTED, device=HARDWARE.device, weights=weights)


def assert_plain_network(problem, network):
    """Every edge appears, on couplers, and no wire ever holds more than two variables."""
    held = {q: {-1 - q} for q in range(15)} | {q: {v} for v, q in enumerate(network.placement)}
    seen = set()
    for control, target in network.gates:
        assert (control, target) in problem.device.errors
        held[target] = held[target] ^ held[control]
        assert len(held[target]) <= 2
        seen.add(tuple(sorted(held[target])))
    assert seen >= set(problem.graph.edges)
    assert [held[q] for q in network.final_placement] == [{v} for v in range(problem.n)]


@settings(max_examples=20)
@given(st.integers(0, 10**6), st.sampled_from([line_strategy, annealed_line, annealed_start]))
def test_each_method_makes_every_term_by_plain_swaps(seed, method):
    rng, n = random.Random(seed), 3 + seed % 6
    edges = [(u, v) for u, v in combinations(range(n), 2) if v == u + 1 or rng.random() < 0.6]
    problem = problem_of(n, edges, rng)
    if method is not annealed_start and rng.random() < 0.4:
        problem = replace(problem, placement=tuple(rng.sample(range(15), n)))
    network = method(problem, SIGNAL, BUDGET)
    assert_plain_network(problem, network)
    assert not problem.is_placed or tuple(network.placement) == problem.placement


@pytest.mark.parametrize("n", [3, 6, 11])
def test_a_clique_leaves_out_the_first_and_last_swaps(n):
    problem = problem_of(n, list(combinations(range(n), 2)), random.Random(0))
    assert line_strategy(problem, SIGNAL, BUDGET).size <= 3 * problem.graph.m - (n - 1)


def test_the_swaps_stop_once_all_terms_have_met():
    edges = [(u, v) for u, v in combinations(range(14), 2) if v - u <= 2]
    assert line_strategy(problem_of(14, edges, random.Random(0)), SIGNAL, BUDGET).size <= 220


def test_the_annealed_start_is_the_best_of_all_orders():
    rng = np.random.default_rng(0)
    problem, loss = (
        problem_of(5, list(combinations(range(5), 2)), random.Random(2)),
        rng.random((5, 5)),
    )
    problem = replace(problem, weights=((0b00011, 3.0), (0b00110, 1.0), (0b11000, 2.0)))

    def lost(place):
        pairs = ((0, 1, 9), (1, 2, 1), (3, 4, 4))
        return sum(w * (loss + loss.T)[place[u], place[v]] for u, v, w in pairs)

    found = best_starts(problem, loss + loss.T, Budget(2000 * MILLISECOND))
    assert lost(found) <= 1.1 * min(map(lost, permutations(range(5))))


def test_heavy_terms_gain_by_the_start():
    problem = problem_of(12, list(combinations(range(12), 2)), random.Random(1))
    plain, annealed = (
        Estimate(method(problem, SIGNAL, Budget(500 * MILLISECOND)), problem.device, problem).signal
        for method in (line_strategy, annealed_start)
    )
    assert np.log(annealed) > 0.85 * np.log(plain)


@given(st.integers(6, 15), st.floats(0.75, 1), st.integers(0, 10**6))
def test_twine_at_the_ends_keeps_the_strategy_within_a_limit_on_its_gates(n, share, seed):
    problem = problem_of(n, list(combinations(range(n), 2)), random.Random(seed))
    plain = line_strategy(problem, SIGNAL, BUDGET)
    network = line_strategy(problem, SIGNAL.within(share * plain.size), BUDGET)
    assert_routed(network, problem.graph, problem.device, False)
    assert network.size <= share * plain.size or network.size == plain.size


@pytest.mark.parametrize(("most", "size"), [(260, 260), (259, 254), (250, 248), (235, 230)])
def test_it_takes_no_more_twine_than_the_limit_needs(most, size):
    problem = problem_of(14, list(combinations(range(14), 2)), random.Random(0))
    assert size <= line_strategy(problem, SIGNAL.within(most), BUDGET).size <= most
