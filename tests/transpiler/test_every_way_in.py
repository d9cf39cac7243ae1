"""Each plugin gives the preset's gain, within what the user's call leaves to it."""

from functools import cache
from unittest.mock import patch

import networkx as nx
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import (
    CouplingMap,
    PassManager,
    PassManagerConfig,
    TransformationPass,
    generate_preset_pass_manager,
)
from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePluginManager

import qiskit_gpn as gpn
from tests.circuits import CX, CZ, ECR, clique, qaoa
from tests.costs import ansatz, glass, operator, with_angles
from tests.devices import calibrated
from tests.oracles import assert_equal, assert_runs_on, assert_same_on_used_qubits, two_qubit_gates
from tests.transpiler.entries import optimization, preset, stock

HEAVY_HEX = CouplingMap.from_heavy_hex(3)
CHIP = calibrated(HEAVY_HEX)
COSTS = {
    "cubic graph": operator(dict.fromkeys(nx.random_regular_graph(3, 8, 1).edges, 1.0)),
    "glass": glass(7, density=0.6),
    "three-body": glass(6, seed=1, density=0.7, longest=3),
}


def signal(result, cost):
    return gpn.expected_signal(result, CHIP, COSTS[cost]).total


@cache
def signal_of_the_preset(cost):
    return signal(preset(ansatz(COSTS[cost], 2), effort=1, target=CHIP), cost)


@pytest.mark.parametrize(
    ("stage", "cost", "level", "is_bound"),
    [
        ("optimization", "cubic graph", 1, False),
        ("optimization", "cubic graph", 3, True),
        ("optimization", "glass", 1, True),
        ("optimization", "glass", 2, False),
        ("optimization", "three-body", 2, False),
        ("optimization", "three-body", 3, True),
        ("layout", "glass", 3, False),
        ("routing", "glass", 2, True),
        ("init", "glass", 2, False),
    ],
)
def test_one_keyword_keeps_the_signal_of_the_preset(stage, cost, level, is_bound):
    circuit = gpn.qaoa_circuit(COSTS[cost], reps=2)
    circuit = with_angles(circuit) if is_bound else circuit
    result = stock(circuit, level, target=CHIP, **{f"{stage}_method": "gpn"})
    assert_runs_on(result, CHIP)
    assert_same_on_used_qubits(circuit, result, atol=1e-4)
    assert signal(result, cost) >= 0.95 * signal_of_the_preset(cost)
    assert signal(result, cost) > signal(stock(circuit, level, target=CHIP), cost)


@pytest.mark.parametrize("given", [{"initial_layout": [5, 1, 3, 0, 4]}, {"layout_method": "dense"}])
def test_the_optimization_plugin_keeps_the_starts_that_the_user_chose(given):
    circuit, options = qaoa(clique(5), 2), {"target": calibrated(CouplingMap.from_line(6)), **given}
    ours, theirs = optimization(circuit, **options), stock(circuit, **options)
    assert_equal(circuit, ours)
    assert ours.layout.initial_index_layout(True) == theirs.layout.initial_index_layout(True)
    assert two_qubit_gates(ours) <= 0.8 * two_qubit_gates(theirs)


def test_the_optimization_stage_alone_moves_no_qubit():
    circuit, target = QuantumCircuit(6), calibrated(CouplingMap.from_full(6))
    circuit.swap(0, 5)
    circuit.compose(qaoa(clique(5)), range(5), inplace=True)
    circuit = transpile(circuit, basis_gates=CZ, optimization_level=0)
    config = PassManagerConfig(target=target, coupling_map=target.build_coupling_map())
    stage = PassManagerStagePluginManager().get_passmanager_stage("optimization", "gpn", config, 3)
    result = stage.run(circuit)
    assert result.layout is None
    assert_equal(circuit, result)
    assert two_qubit_gates(result) <= 14 + 3


def test_without_a_router_the_optimization_plugin_moves_no_qubit():
    circuit, line = qaoa([(0, 1), (1, 2), (2, 3)], 2), CouplingMap.from_line(4)
    circuit.swap(1, 2)
    result = optimization(circuit, basis_gates=CZ, coupling_map=line, routing_method="none")
    assert_equal(circuit, result)
    assert result.layout.routing_permutation() == [0, 1, 2, 3]


@pytest.mark.parametrize("level", [1, 3])
@pytest.mark.parametrize(
    ("cost", "basis"), [("glass", ECR), ("three-body", CZ), ("three-body", CX)]
)
def test_the_cost_is_found_in_a_file_that_another_compiler_has_routed(cost, basis, level):
    n = COSTS[cost].num_qubits
    routed = stock(
        ansatz(COSTS[cost], 2), 3, basis_gates=basis, coupling_map=CouplingMap.from_line(n)
    )
    vendors = QuantumCircuit(n, n).compose(routed)
    manager = gpn.generate_pass_manager(level, CHIP, seed_transpiler=1, effort=0.3)
    assert gpn.verify_equivalence(vendors, manager.run(vendors))
    told = manager.property_set["gpn_report"].expected_signal
    assert told.total >= 0.93 * signal_of_the_preset(cost)


class Shuttle(TransformationPass):
    """Like a chip with a resonator, it takes two more gates whenever the first operand changes."""

    def run(self, dag):
        result, held = dag.copy_empty_like(), None
        for node in dag.topological_op_nodes():
            moves = len(node.qargs) == 2 and node.qargs[0] != held
            held = node.qargs[0] if moves else held
            for _ in range(1 + 2 * moves):
                result.apply_operation_back(node.op, node.qargs, node.cargs)
        return result


class Resonator(GenericBackendV2):
    def get_scheduling_stage_plugin(self):
        return "shuttle"


@pytest.mark.parametrize("n", [4, 6])
@pytest.mark.parametrize("plugin", [None, "layout_method", "optimization_method"])
def test_the_gates_that_a_backend_adds_in_scheduling_count(plugin, n):
    stage_of = PassManagerStagePluginManager.get_passmanager_stage

    def with_shuttle(self, stage, name, *arguments, **options):
        if name == "shuttle":
            return PassManager(Shuttle())
        return stage_of(self, stage, name, *arguments, **options)

    backend, circuit = Resonator(n, list(CZ), seed=1), qaoa(clique(n))
    with patch.object(PassManagerStagePluginManager, "get_passmanager_stage", with_shuttle):
        theirs = stock(circuit, backend=backend)
        manager = gpn.generate_pass_manager(2, backend, seed_transpiler=1)
        if plugin:
            manager = generate_preset_pass_manager(2, backend, seed_transpiler=1, **{plugin: "gpn"})
        ours = manager.run(circuit)
    assert_equal(circuit, ours)
    assert two_qubit_gates(ours) <= two_qubit_gates(theirs)
    assert f" {two_qubit_gates(ours)}" in manager.property_set["gpn_report"].note.split("\n")[0]
