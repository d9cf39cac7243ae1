"""The search on random problems, replayed by matrices that share no code with it."""

import os
import random
from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_gpn.core.device import ALL_TO_ALL
from qiskit_gpn.core.objective import DEPTH, SIZE
from qiskit_gpn.core.problem import End, RotationProblem
from qiskit_gpn.core.rotations import PauliRotation, RotationList
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.synthesis.rotations.beam import BeamRun
from qiskit_gpn.synthesis.rotations.networks import network_of
from qiskit_gpn.synthesis.rotations.polish import polished
from qiskit_gpn.synthesis.rotations.rewards import portfolio
from qiskit_gpn.synthesis.rotations.search import Site, search_rotations
from qiskit_gpn.synthesis.rotations.wiring import Wiring
from tests.routing.support import grid, heavy_hex, line

COMPILED = Budget(compiled=True)


def random_problem(seed, n, count, device=ALL_TO_ALL, end=End.PERMUTED, longest=3):
    rng, outputs = random.Random(seed), [1 << v for v in range(n)]
    for _ in range(n):
        control, target = rng.sample(range(n), 2)
        outputs[target] ^= outputs[control]
    masks = (
        sum(1 << v for v in rng.sample(range(n), rng.randint(1, longest))) for _ in range(count)
    )
    rotations = tuple(PauliRotation(int(rng.random() < 0.3), mask) for mask in masks)
    return RotationProblem(
        end=end,
        device=device,
        placement=tuple(range(n)),
        ordered=RotationList(rotations, tuple(outputs)),
    )


def assert_solves(network, problem):
    n, wires = problem.n, max(problem.n, problem.device.n)
    axes = np.array([axis for axis, _ in problem.ordered.rotations], int)
    masks = np.array(
        [[m >> v & 1 for v in range(wires)] for _, m in problem.ordered.rotations], int
    )
    masks = masks.reshape(len(axes), wires)
    waits = np.tril((masks @ masks.T % 2 == 1) & (axes[:, None] != axes))
    pending, terms = np.ones(len(axes), bool), [1 << v for v in range(wires)]
    for gate in [None, *network.gates]:
        if gate is not None:
            c, t = gate
            assert problem.device is ALL_TO_ALL or gate in problem.device.errors
            masks[axes == 0, c] ^= masks[axes == 0, t]
            masks[axes == 1, t] ^= masks[axes == 1, c]
            terms[t] ^= terms[c]
        while (runs := pending & (masks.sum(axis=1) == 1) & ~waits[:, pending].any(axis=1)).any():
            pending &= ~runs
    assert not pending.any()
    ends = [network.permutation.get(wire, wire) for wire in range(wires)]
    assert [terms[wire] for wire in ends] == [
        *problem.ordered.outputs,
        *(1 << v for v in range(n, wires)),
    ]
    assert problem.end is End.PERMUTED or ends == sorted(ends)


@pytest.mark.parametrize("end", [End.PERMUTED, End.RESTORED])
@pytest.mark.parametrize("device", [ALL_TO_ALL, line(6), grid(2, 4)], ids=["all", "line", "spares"])
@given(seed=st.integers(0, 10**6), rewards=st.sampled_from(portfolio()))
def test_every_run_solves_its_problem(end, device, seed, rewards):
    problem = random_problem(seed, 6, 12, device, end, longest=6)
    assert_solves(BeamRun(problem, SIZE, COMPILED, rewards, 3).network(), problem)


@pytest.mark.parametrize("device", [ALL_TO_ALL, heavy_hex(3, 4)], ids=["all", "heavy-hex"])
def test_more_than_64_wires(device):
    problem = random_problem(1, 70, 40, device)
    assert_solves(BeamRun(problem, SIZE, COMPILED, portfolio()[2], 1).network(), problem)


def test_a_list_of_many_windows():
    problem = random_problem(1, 5, 1500, line(5))
    assert_solves(BeamRun(problem, SIZE, COMPILED, portfolio()[0], 2).network(), problem)


@pytest.mark.parametrize("device", [ALL_TO_ALL, line(5)], ids=["all", "line"])
def test_compiled_and_interpreted_kernels_agree(device):
    problem = random_problem(3, 5, 10, device)
    runs = [BeamRun(problem, SIZE, Budget(compiled=c), portfolio()[1], 3) for c in (True, False)]
    assert runs[0].network() == runs[1].network()


def test_a_stopped_or_hopeless_run_gives_nothing():
    problem, stopped = random_problem(1, 6, 30), replace(COMPILED, stop=np.ones(1, np.uint8))
    assert BeamRun(problem, SIZE, stopped, portfolio()[0], 3).network() is None
    assert BeamRun(problem, SIZE, COMPILED, portfolio()[0], 3).network(most_gates=5) is None


@pytest.mark.parametrize(
    ("device", "end"), list(product([ALL_TO_ALL, grid(3, 3)], [End.PERMUTED, End.RESTORED]))
)
@given(seed=st.integers(0, 10**6))
def test_elimination_alone_makes_any_map(device, end, seed):
    problem = random_problem(seed, 7, 0, device, end)
    assert_solves(network_of("", problem, []), problem)


@pytest.mark.parametrize(
    "device", [ALL_TO_ALL, grid(2, 4), grid(5, 5)], ids=["all", "small", "large"]
)
def test_polishing_keeps_a_network_valid_and_shortens_it(device):
    problem = random_problem(2, 8, 60, device)
    rough = BeamRun(problem, SIZE, COMPILED, portfolio()[3], 1).network()
    network = polished(problem, rough, SIZE, COMPILED.allot(3e5, compiled=True))
    assert_solves(network, problem)
    assert network.size <= 0.95 * rough.size


def test_the_objective_steers_the_run():
    problem = random_problem(4, 12, 80, grid(3, 4))
    small, shallow = (
        BeamRun(problem, o, COMPILED, portfolio()[0], 20).network() for o in (SIZE, DEPTH)
    )
    assert shallow.depth < 0.9 * small.depth


def test_the_table_of_costs_is_a_breadth_first_search():
    device, graph = grid(2, 3), nx.Graph()
    for mask, (source, wire) in product(range(1, 64), device.errors):
        graph.add_edge(mask, mask ^ (mask >> source & 1) << wire)
    costs = nx.multi_source_dijkstra_path_length(graph, {1 << wire for wire in range(6)})
    assert Wiring(device, 6, compiled=True).table[1:].tolist() == [costs[m] for m in range(1, 64)]


def test_the_number_of_cores_does_not_change_the_network(monkeypatch):
    problem, networks = random_problem(3, 8, 30, grid(2, 4)), []
    for cores in (1, 4):
        monkeypatch.setattr(os, "sched_getaffinity", lambda _, n=cores: range(n), raising=False)
        site = Site(range(8), problem.placement)
        networks.append(search_rotations(problem, site, SIZE, Budget(effort=0.1)))
    assert networks[0] == networks[1]
    assert_solves(networks[0], problem)


def test_a_long_run_is_given_up_at_its_most_work():
    problem = random_problem(4, 8, 1500, line(8))
    whole, cut = (BeamRun(problem, SIZE, COMPILED, portfolio()[0], 1) for _ in range(2))
    assert whole.run()
    assert not cut.run(most_work=whole.work / 10)
    assert cut.work < whole.work / 2
