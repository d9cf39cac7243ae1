import logging
import subprocess
import sys
from functools import cache, partial

import networkx as nx
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st
from qiskit.circuit.random import random_circuit
from qiskit.transpiler import CouplingMap
from qiskit.transpiler.passes import HLSConfig
from qiskit_aer import AerSimulator

from qiskit_gpn.transpiler import keep_best
from tests.circuits import CX, CZ, ECR, circuits, clique, qaoa, target_of
from tests.oracles import assert_equal, assert_runs_on, bound, two_qubit_gates
from tests.transpiler.entries import preset, stock
from tests.upstream import without_qiskits_phase_fault

DOORS = {
    "optimization": partial(stock, optimization_method="gpn"),
    "init": partial(stock, init_method="gpn"),
    "evolution": partial(stock, hls_config=HLSConfig(PauliEvolution=["gpn", "default"])),
    "preset": preset,
}
ROUTERS = {
    "layout": partial(stock, layout_method="gpn"),
    "routing": partial(stock, routing_method="gpn"),
    "layout and routing": partial(stock, layout_method="gpn", routing_method="gpn"),
}
TARGETS = {
    "native rzz": ([*CZ, "rzz", "rx"], None),
    "line": (CZ, CouplingMap.from_line(6)),
    "one-way ring": (ECR, CouplingMap.from_ring(6, bidirectional=False)),
    "complete map": (CX, CouplingMap.from_full(6)),
}


@pytest.mark.parametrize("door", DOORS)
@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize("basis", [CX, CZ, ECR])
def test_each_entry_point_reaches_the_floor(door, level, basis):
    circuit = qaoa(clique(5), 2, "evolution")
    result = DOORS[door](circuit, level, basis_gates=basis)
    assert_equal(circuit, result)
    assert set(result.count_ops()) <= set(basis)
    assert two_qubit_gates(result) <= 2 * 14


def dense():
    return qaoa(list(nx.gnp_random_graph(5, 0.8, seed=2).edges), 2, "evolution")


@cache
def gates_of_qiskit_alone(level, target):
    basis, coupling = TARGETS[target]
    return two_qubit_gates(stock(dense(), level, basis_gates=basis, coupling_map=coupling))


@pytest.mark.parametrize("door", DOORS | ROUTERS)
@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize("target", TARGETS)
def test_each_entry_point_is_valid_and_never_worse(door, level, target):
    circuit, (basis, coupling) = dense(), TARGETS[target]
    result = (DOORS | ROUTERS)[door](circuit, level, basis_gates=basis, coupling_map=coupling)
    assert_equal(circuit, result)
    assert_runs_on(result, target_of(basis, coupling))
    assert two_qubit_gates(result) <= gates_of_qiskit_alone(level, target)


@without_qiskits_phase_fault
@settings(max_examples=40)
@given(circuits, st.sampled_from(list(TARGETS)), st.integers(0, 3))
def test_random_circuits_are_exact_and_never_worse(circuit, target, level):
    basis, coupling = TARGETS[target]
    try:
        alone = stock(circuit, level, basis_gates=basis, coupling_map=coupling)
    except TypeError:  # Qiskit's level 3 cannot copy an angle whose symbols have cancelled.
        reject()
    result = preset(circuit, level, basis_gates=basis, coupling_map=coupling, effort=0)
    assert_equal(circuit, result)
    assert_runs_on(result, target_of(basis, coupling))
    assert two_qubit_gates(result) <= two_qubit_gates(alone)


@pytest.mark.parametrize("door", [*DOORS, "layout and routing"])
@pytest.mark.parametrize("level", range(4))
def test_with_nothing_to_gain_the_result_is_qiskits_own(door, level):
    circuit = qaoa([(0, 1), (1, 2)], 1, "evolution")
    if level > 1:  # Below that, Qiskit pays for a swap, and our router does not.
        circuit.swap(0, 2)
    options = {"basis_gates": CZ, "coupling_map": CouplingMap.from_line(4)}
    assert (DOORS | ROUTERS)[door](circuit, level, **options) == stock(circuit, level, **options)


@pytest.mark.parametrize("seed", range(4))
def test_the_routing_plugin_alone_is_never_worse_on_other_circuits(seed):
    circuit = random_circuit(8, 10, 2, seed=seed, measure=True)
    options = {"basis_gates": CZ, "coupling_map": CouplingMap.from_grid(3, 3)}
    result = ROUTERS["routing"](circuit, 2, **options)
    assert two_qubit_gates(result) <= two_qubit_gates(stock(circuit, 2, **options))


@pytest.mark.parametrize("door", ROUTERS)
def test_each_routing_plugin_beats_qiskit_on_a_clique(door):
    circuit = qaoa(clique(6), 2)
    options = {"basis_gates": CZ, "coupling_map": CouplingMap.from_line(6)}
    result = ROUTERS[door](circuit, 2, **options)
    assert_equal(circuit, result)
    assert (
        two_qubit_gates(result) <= 2 * (6 * 6 - 1) < two_qubit_gates(stock(circuit, 2, **options))
    )


def test_the_layout_plugin_honours_another_router():
    circuit = qaoa(clique(5))
    options = {"basis_gates": [*CZ, "swap"], "coupling_map": CouplingMap.from_line(6)}
    result = stock(circuit, 0, layout_method="gpn", routing_method="basic", **options)
    assert_equal(circuit, result)
    assert "swap" in result.count_ops()


def test_a_wheel_reaches_the_floor_though_it_is_not_chordal():
    circuit = qaoa(list(nx.wheel_graph(12).edges), 2)
    assert two_qubit_gates(DOORS["optimization"](circuit, 2, basis_gates=CX)) <= 2 * (22 + 12 - 1)


@pytest.mark.parametrize("door", ["optimization", "init", "preset"])
def test_a_simulator_user_is_told_why_nothing_was_saved(door, caplog):
    keep_best._explain_once.cache_clear()
    with caplog.at_level(logging.WARNING, "qiskit_gpn"):
        for _ in range(2):
            DOORS[door](bound(qaoa(clique(4))), 2, backend=AerSimulator())
    assert caplog.text.count("rzz is native") == 1


def test_transpile_hands_the_report_to_a_callback():
    seen = {}
    DOORS["optimization"](
        qaoa(clique(4)),
        2,
        basis_gates=CX,
        callback=lambda **step: seen.update(step["property_set"]),
    )
    assert "Two-qubit gates: 9, where Qiskit alone needs 12." in str(seen["gpn_report"])


def test_a_transpile_without_us_loads_only_the_plugin_module():
    code = (
        "import sys, qiskit; qiskit.transpile(qiskit.QuantumCircuit(1), basis_gates=['u']);"
        "print(*sorted(m for m in sys.modules if m.startswith(('qiskit_gpn', 'numba'))))"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert loaded.split() == [
        "qiskit_gpn",
        "qiskit_gpn.transpiler",
        "qiskit_gpn.transpiler.plugins",
    ]
