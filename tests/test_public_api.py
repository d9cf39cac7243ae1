"""Every released name, argument, flag, plugin name and JSON key, used as a program would."""

import json
import subprocess
import sys

import pytest
from qiskit import qasm3, transpile
from qiskit.transpiler import CouplingMap, PassManager, StagedPassManager
from qiskit.transpiler.passes import HLSConfig

import qiskit_gpn as gpn
from tests.circuits import CZ, clique, qaoa, target_of
from tests.oracles import assert_equal, assert_same_state, bound, two_qubit_gates

K4, SQUARE = clique(4), [(0, 1), (1, 2), (2, 3), (3, 0)]
ROW = {"qubits", "terms", "before", "after", "lower_bound", "method", "reason"}


@pytest.mark.parametrize("method", ["auto", "perfect", "randomized", "search", "exact"])
@pytest.mark.parametrize("objective", ["size", "depth"])
def test_synthesize_and_the_pass(method, objective):
    options = {"method": method, "objective": objective, "effort": 0.5, "seed": 3}
    network = gpn.synthesize(graph=K4, ordering=None, **options)
    assert network.lower_bound == gpn.lower_bound(graph=K4) == 9 <= network.size <= 12
    assert network.is_optimal == (network.size == 9)
    assert network.inverse().gates == network.gates[::-1]
    manager = PassManager([gpn.GraphicParitySynthesis(target=target_of(CZ), **options)])
    circuit = qaoa(K4)
    assert_equal(circuit, manager.run(circuit))
    assert [set(row) for row in manager.property_set["gpn_report"].to_dicts()] == [ROW]


def test_a_network_of_ones_own():
    network = gpn.ParityNetwork(gates=((0, 1), (0, 1)), lower_bound=2, method="mine")
    assert (network.size, network.depth, network.method) == (2, 2, "mine")
    assert gpn.draw_network(network=network, graph=[(0, 1)], axes=None).axes


def test_orderings_and_the_papers_graphs():
    ordering = gpn.perfect_cancellation_ordering(graph=K4, method="treewidth")
    assert gpn.is_perfect_cancellation_ordering(graph=K4, ordering=ordering)
    assert gpn.synthesize(K4, ordering=ordering).size == 9
    assert len(gpn.fill_edges(graph=SQUARE)) == 1
    assert gpn.projective_plane_graph(order=2).num_edges() == 21
    reduction = gpn.betweenness_graph(elements="abc", triples=[("a", "b", "c")])
    assert gpn.perfect_cancellation_ordering(reduction) is not None
    with pytest.raises(gpn.SearchBudgetError):
        gpn.synthesize(gpn.projective_plane_graph(2), method="exact")


@pytest.mark.parametrize("objective", ["size", "depth"])
def test_the_preset_and_the_checker(objective):
    circuit = gpn.qaoa_circuit(problem=K4, reps=2)
    options = {"preserve": "state", "objective": objective, "effort": 0.5, "basis_gates": CZ}
    manager = gpn.generate_pass_manager(optimization_level=1, backend=None, **options)
    result = manager.run(circuit)
    assert isinstance(manager, StagedPassManager)
    assert_same_state(circuit, result)
    verdict = gpn.verify_equivalence(
        original=circuit, compiled=result, preserve="state", method="auto"
    )
    assert isinstance(verdict, gpn.Equivalence)
    assert (verdict.status, type(verdict.reason), type(verdict.method)) == ("equal", str, str)


def test_fitting():
    how = {"reps": 2, "mixer": None, "initial_state": None, "measure": False, "seed": 1}
    how |= {"optimization_level": 1, "effort": 0.5, "max_gates": 8, "max_depth": 8}
    fit = gpn.fit_to_device(problem=K4, backend=target_of(CZ), **how)
    assert isinstance(fit, gpn.Fit)
    assert isinstance(fit.report, gpn.Report)
    assert_equal(fit.ansatz, fit.circuit)
    assert (len(fit.kept) + len(fit.dropped), len(fit.angles), fit.is_whole) == (6, 4, False)
    assert (fit.signal, fit.whole_signal, fit.max_gates, fit.max_depth) == (None, None, 8, 8)
    assert 0 < fit.depth <= fit.gates <= 8
    assert fit.noiseless_share is None
    assert gpn.fit_to_device(K4, target_of(CZ), **how | {"reps": 1}).noiseless_share > 0


EVOLUTION = ("gpn", {"method": "auto", "objective": "size", "effort": 1, "seed": 0})


@pytest.mark.parametrize(
    "plugin",
    [
        {"init_method": "gpn"},
        {"optimization_method": "gpn"},
        {"layout_method": "gpn", "coupling_map": CouplingMap.from_line(5)},
        {"routing_method": "gpn", "coupling_map": CouplingMap.from_line(5)},
        {"hls_config": HLSConfig(PauliEvolution=[EVOLUTION, "default"])},
    ],
)
def test_each_plugin_saves_gates(plugin):
    circuit = qaoa(clique(5), 1, "evolution")
    options = {"basis_gates": CZ, "coupling_map": plugin.get("coupling_map"), "seed_transpiler": 1}
    result = transpile(circuit, **options | plugin)
    assert_equal(circuit, result)
    assert two_qubit_gates(result) < two_qubit_gates(transpile(circuit, **options))


def test_the_commands_flags_and_json_keys(tmp_path):
    source = tmp_path / "in.qasm"
    source.write_text(qasm3.dumps(bound(qaoa(K4))))
    flags = (
        "--format qasm3 --json --blocks --basis-gates cz,rz,sx,x --coupling line:5 --jobs 1"
        " --optimization-level 1 --objective depth --preserve state --effort 0.5 --seed 2"
    )
    command = [sys.executable, "-m", "qiskit_gpn", "optimize", source, "--output", tmp_path / "out"]
    done = subprocess.run([*command, *flags.split()], capture_output=True, check=True)
    (row,) = json.loads(done.stdout)
    keys = "input_format output_format qubits target input qiskit gpn verification layout notes"
    assert {*keys.split(), "blocks"} <= set(row)
    for compiler in ("input", "qiskit", "gpn"):
        assert {"two_qubit_gates", "two_qubit_depth"} <= set(row[compiler])
    assert set(row["verification"]) == {"status", "reason", "method"}
    assert set(row["layout"]) == {"initial", "final"}
    assert set(row["blocks"][0]) == ROW
    subprocess.run([*command[:5], "--backend", "fake_manila", "--no-verify", "-j", "1"], check=True)
