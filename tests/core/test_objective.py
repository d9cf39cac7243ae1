from typing import NamedTuple

import networkx as nx
import pytest
from qiskit.transpiler import CouplingMap

import qiskit_gpn as gpn
from qiskit_gpn.core.objective import DEPTH, OBJECTIVES, SIZE, objective_named
from qiskit_gpn.core.objective.settings import SearchSettings
from tests.circuits import CZ, qaoa
from tests.oracles import assert_equal, two_qubit_depth

AUTO = objective_named("auto")


class Cost(NamedTuple):
    size: int
    depth: int
    width: int = 10


@pytest.mark.parametrize(
    ("objective", "better", "worse"),
    [
        (SIZE, Cost(999, 500), Cost(1000, 50)),
        (AUTO, Cost(1019, 100), Cost(1000, 111)),
        (AUTO, Cost(1000, 110), Cost(1019, 100)),
        (AUTO, Cost(1000, 900), Cost(1020, 100)),
        (DEPTH, Cost(464, 59), Cost(870, 58)),
        (DEPTH, Cost(870, 50), Cost(464, 59)),
    ],
)
def test_a_small_gain_never_buys_a_large_loss(objective, better, worse):
    assert objective.best([better, worse]) == objective.best([worse, better]) == better


def test_no_objective_adds_a_gate_to_the_users_circuit():
    assert not any(o.improves(Cost(101, 1), Cost(100, 90)) for o in (AUTO, DEPTH, SIZE))


def test_a_shallow_clique_is_small_too():
    network = gpn.synthesize(nx.complete_graph(30), objective="depth", effort=0.1)
    assert network.size <= 510
    assert network.depth <= 59


def test_auto_keeps_a_sparse_graph_shallow():
    graph = nx.gnm_random_graph(1000, 4000, 1)
    small, auto = (gpn.synthesize(graph, objective=o, effort=0.1) for o in ("size", "auto"))
    assert auto.size <= 1.02 * small.size
    assert auto.depth <= 0.8 * small.depth


def test_a_new_objective_is_one_row(monkeypatch):
    monkeypatch.setitem(OBJECTIVES, "shallow", SearchSettings(("depth", "size"), seeks_depth=True))
    circuit, depths = qaoa(nx.complete_graph(8).edges), {}
    for name in ("size", "shallow"):
        device = {"basis_gates": CZ, "coupling_map": CouplingMap.from_grid(2, 4)}
        result = gpn.generate_pass_manager(1, objective=name, effort=0.2, **device).run(circuit)
        assert_equal(circuit, result)
        depths[name] = two_qubit_depth(result)
    assert depths["shallow"] < depths["size"]
