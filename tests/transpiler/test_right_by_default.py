"""Ordinary circuits whose results would be wrong in ways that nobody notices."""

import io

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm3, qpy
from qiskit.circuit import Parameter
from qiskit.transpiler import CouplingMap, PassManager

import qiskit_gpn as gpn
from tests.circuits import CZ, clique, run_pass
from tests.costs import glass, xy_ring
from tests.devices import calibrated
from tests.matrices import laid_out_matrix_of, matrix_of
from tests.oracles import assert_equal, two_qubit_gates
from tests.transpiler.entries import init, layout, optimization, preset, routing, stock
from tests.user_passes import Pad

ENTRIES = [preset, init, layout, routing, optimization]
NAMES = ["preset", "init", "layout", "routing", "optimization"]
LINE = {"basis_gates": CZ, "coupling_map": CouplingMap.from_line(5)}
CHIP = {"target": calibrated(CouplingMap.from_line(5))}
MIXED = gpn.qaoa_circuit(glass(6, 1), reps=2, **xy_ring(6))


@pytest.mark.parametrize("entry", [preset, init, optimization])
@pytest.mark.parametrize("measured", [0, 2])
def test_without_a_coupling_map_no_qubit_moves_unasked(entry, measured):
    source = QuantumCircuit(6, 2).compose(MIXED)
    for qubit in range(measured):
        source.measure(qubit, qubit)
    assert entry(source, 3, basis_gates=CZ).layout is None


def test_qubits_may_move_if_all_are_measured_or_our_router_is_named():
    in_order = preset(MIXED, 3, basis_gates=CZ)
    named = preset(MIXED, 3, basis_gates=CZ, routing_method="gpn")
    measured = preset(MIXED.measure_all(inplace=False), 3, basis_gates=CZ)
    assert_equal(MIXED, in_order)
    assert_equal(MIXED, named)
    assert two_qubit_gates(measured) == two_qubit_gates(named) < two_qubit_gates(in_order)
    assert optimization(MIXED, 3, basis_gates=CZ, routing_method="gpn").layout is not None


def steps(cost, mixer):
    circuit = QuantumCircuit(5)
    for _ in range(5):
        for edge in clique(4):
            circuit.rzz(cost, *edge)
        circuit.rx(mixer, range(4))
    return circuit


def before_qiskit(circuit, level, **options):
    return stock(run_pass(circuit)[0], level, **options)


def with_a_later_edit(circuit, level, **options):
    manager = gpn.generate_pass_manager(level, seed_transpiler=1, effort=0, **options)
    manager.pre_optimization = PassManager(Pad())
    return manager.run(circuit)


@pytest.mark.parametrize(
    "entry", [*ENTRIES, before_qiskit, with_a_later_edit], ids=[*NAMES, "pass", "edit"]
)
@pytest.mark.parametrize(
    ("cost", "mixer", "level"), [(1e-4, 1e-4, 2), (1e-4, 0.4, 3), (0.3, 1e-5, 2), (0.3, 1e-7, 1)]
)
def test_small_angles_are_as_exact_as_with_qiskit_alone(entry, cost, mixer, level):
    source = steps(cost, mixer)
    results = [one(source, level, **CHIP) for one in (entry, stock)]
    ours, theirs = (np.linalg.norm(laid_out_matrix_of(c) - matrix_of(source), 2) for c in results)
    assert ours <= max(theirs, 1e-9)


def with_cancelled_symbol(source):
    symbol, circuit = Parameter("spare"), source.copy_empty_like()
    for sign in (1, -1):
        circuit.rzz(sign * symbol, 0, 2)
    return circuit.compose(source)


def in_gates(circuit):
    angles = (angle for step in circuit.data for angle in step.params)
    return {p for angle in angles for p in getattr(angle, "parameters", ())}


def by_the_pass(circuit, level, **_):
    return run_pass(circuit)[0]


@pytest.mark.parametrize("entry", [*ENTRIES, by_the_pass], ids=[*NAMES, "pass"])
@pytest.mark.parametrize(
    "rest",
    [gpn.qaoa_circuit(clique(5)), steps(0.3, 0.4), QuantumCircuit(5)],
    ids=["β", "0.4", "no"],
)
def test_a_symbol_whose_angles_cancel_stays_in_a_gate(entry, rest):
    source = with_cancelled_symbol(rest)
    result = entry(source, 3, **LINE)
    assert in_gates(result) == set(source.parameters)
    assert_equal(source, result)
    qpy.dump(result, file := io.BytesIO())
    assert in_gates(qpy.load(io.BytesIO(file.getvalue()))[0]) == set(source.parameters)
    assert "input float[64] spare;" in qasm3.dumps(result)


@pytest.mark.parametrize("device", [LINE, CHIP, {"basis_gates": CZ}], ids=["line", "chip", "all"])
@pytest.mark.parametrize("angle", [0.7, Parameter("g")])
@pytest.mark.parametrize("undoes_a_mixer", [False, True])
def test_a_layer_and_its_inverse_cost_nothing(device, angle, undoes_a_mixer):
    first, undone = steps(0.4, 0.3), QuantumCircuit(5)
    for u, v in clique(5):
        undone.rzz(angle * (1 + u + 2 * v) / 10, u, v)
    if undoes_a_mixer:
        undone.rx(angle, range(5))
    source = first.compose(undone).compose(undone.inverse()).compose(first)
    result = preset(source, 1, **device)
    assert_equal(source, result)
    assert two_qubit_gates(result) <= two_qubit_gates(preset(first.compose(first), 1, **device))
