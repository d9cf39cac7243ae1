import math

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import RZZGate
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import SparsePauliOp, Statevector
from qiskit.transpiler import CouplingMap, InstructionProperties, Target
from qiskit_aer import AerSimulator

import qiskit_gpn as gpn
from tests.circuits import CZ, clique, qaoa, target_of
from tests.oracles import (
    assert_equal,
    assert_runs_on,
    assert_same_state,
    bound,
    two_qubit_gates,
)

LINE = CouplingMap.from_line(7)


def routed(circuit, coupling=LINE, level=2, effort=0.1, **options):
    """The result, once it is known that our router made it and that it fits the device."""
    target = options.pop("target", None) or target_of(CZ, coupling)
    manager = gpn.generate_pass_manager(level, target=target, effort=effort, **options)
    result = manager.run(circuit)
    rows = manager.property_set["gpn_report"].to_dicts()
    assert rows and all((row["method"] or "").startswith("routed: ") for row in rows)
    assert_runs_on(result, target)
    return result


def used_qubits(circuit):
    return {circuit.find_bit(q).index for i in circuit.data if len(i.qubits) > 1 for q in i.qubits}


@pytest.mark.parametrize("layers", [1, 2, 3])
@pytest.mark.parametrize("level", [0, 3])
def test_layers_reuse_one_network(layers, level):
    circuit = qaoa(clique(5), layers)
    result = routed(circuit, level=level)
    assert_equal(circuit, result)
    assert two_qubit_gates(result) <= layers * (5 * 5 - 1)


@pytest.mark.parametrize("layers", [1, 2, 3])
@pytest.mark.parametrize("layout", [None, [5, 1, 2, 4, 3]])
def test_a_preserved_state_is_cheaper(layers, layout):
    circuit = qaoa(clique(5), layers)
    result = routed(circuit, preserve="state", initial_layout=layout)
    assert_same_state(circuit, result)
    assert two_qubit_gates(result) < two_qubit_gates(routed(circuit, initial_layout=layout))


@pytest.mark.parametrize("layers", [1, 2, 3])
@pytest.mark.parametrize("preserve", ["unitary", "state"])
def test_measured_bits_follow_their_qubits(layers, preserve):
    source, clbits = bound(qaoa(clique(5), layers)), [3, 0, 4, 2, 1]
    circuit = QuantumCircuit(5, 5).compose(source)
    circuit.measure(range(5), clbits)
    result = routed(circuit, preserve=preserve)
    counts = AerSimulator(seed_simulator=1).run(result, shots=20_000).result().get_counts()
    found = np.array([counts.get(f"{i:05b}", 0) / 20_000 for i in range(32)])
    expected = Statevector(source).probabilities(np.argsort(clbits).tolist())
    assert np.abs(found - expected).sum() < 0.06
    assert "measure" not in result.remove_final_measurements(inplace=False).count_ops()


@pytest.mark.parametrize("qubit", range(4))
def test_observables_follow_their_qubits(qubit):
    circuit = bound(qaoa(clique(4), 3))
    result, observable = routed(circuit), SparsePauliOp.from_sparse_list([("Z", [qubit], 1)], 4)
    found = Statevector(result).expectation_value(observable.apply_layout(result.layout))
    assert found == pytest.approx(Statevector(circuit).expectation_value(observable))


@pytest.mark.parametrize("layout", [[4, 2, 3, 1, 5], [0, 2, 3, 5, 6]])
def test_an_initial_layout_is_honoured(layout):
    circuit = qaoa(clique(5), 2)
    result = routed(circuit, initial_layout=layout)
    assert result.layout.initial_index_layout(filter_ancillas=True) == layout
    assert_equal(circuit, result)


@pytest.mark.parametrize(
    "between",
    [
        lambda c: [c.rxx(0.3, i, (i + 1) % 6) and c.ryy(0.3, i, (i + 1) % 6) for i in range(2)],
        lambda c: c.cu(0.1, 0.2, 0.3, 0.4, 0, 5) and c.iswap(1, 4),
        lambda c: c.ccz(0, 2, 5),
        lambda c: c.swap(0, 3) and c.swap(3, 5),
    ],
)
def test_what_lies_between_layers_is_routed_too(between):
    circuit = QuantumCircuit(6)
    circuit.ry(0.4, range(6))
    for angle in (0.3, 0.5):
        for edge in clique(6):
            circuit.rzz(angle * Parameter(f"{angle}{edge}"), *edge)
        between(circuit)
        circuit.rx(angle, range(6))
    assert_equal(circuit, routed(circuit))


def test_the_pairs_of_an_xy_mixer_are_routed_with_the_cost_layers():
    circuit, beta = QuantumCircuit(6), Parameter("b")
    for _ in range(2):
        for edge in clique(6):
            circuit.rzz(0.3, *edge)
        for i in range(3):
            circuit.rxx(beta, i, i + 3)
            circuit.ryy(beta, i, i + 3)
    manager = gpn.generate_pass_manager(2, target=target_of(CZ, LINE), effort=0.2)
    assert_equal(circuit, manager.run(circuit))
    rows = manager.property_set["gpn_report"].to_dicts()
    assert [row["terms"] for row in rows if "routed" in (row["method"] or "")] == [15 + 3]


def test_sabres_placement_can_be_used_with_our_routing():
    circuit = qaoa(clique(6), 2)
    result = routed(circuit, layout_method="sabre")
    assert_equal(circuit, result)
    assert two_qubit_gates(result) <= 2 * (6 * 6 - 1)


def test_mid_circuit_measurement_and_control_flow():
    layer = bound(qaoa(clique(5)))
    circuit = QuantumCircuit(5, 6).compose(layer)
    circuit.measure(0, 5)
    with circuit.if_test((5, 1)):
        circuit.cx(1, 4)
        circuit.cx(1, 3)
    circuit.reset(0)
    circuit.compose(layer, inplace=True)
    circuit.measure(range(5), range(5))
    backend = GenericBackendV2(7, coupling_map=LINE, control_flow=True, seed=1)
    result = routed(circuit, target=backend.target)
    simulator = AerSimulator(seed_simulator=1, shot_branching_enable=True)
    expected, found = (
        simulator.run(c, shots=20_000).result().get_counts() for c in (circuit, result)
    )
    assert sum(abs(expected.get(k, 0) - found.get(k, 0)) for k in {*expected, *found}) < 2_000


def test_dead_couplers_and_qubits_are_avoided():
    target = GenericBackendV2(12, list(CZ), coupling_map=CouplingMap.from_line(12), seed=1).target
    for pair in ((2, 3), (3, 2)):
        target.update_instruction_properties("cz", pair, InstructionProperties(error=1.0))
    target.update_instruction_properties("measure", (8,), InstructionProperties(error=1.0))
    assert used_qubits(routed(qaoa(clique(5)), target=target)) == {3, 4, 5, 6, 7}


def test_low_error_rates_are_preferred():
    target = GenericBackendV2(9, list(CZ), coupling_map=CouplingMap.from_line(9), seed=1).target
    for pair in target["cz"]:
        error = 0.001 if min(pair) >= 4 else 0.05
        target.update_instruction_properties("cz", pair, InstructionProperties(error=error))
    assert used_qubits(routed(qaoa(clique(5)), target=target, level=0)) == {4, 5, 6, 7, 8}


def test_a_device_in_two_parts():
    parts = CouplingMap([(0, 1), (1, 2), (2, 3), (4, 5), (5, 6), (6, 7)])
    parts.make_symmetric()
    circuit = qaoa([*clique(4), *((u + 4, v + 4) for u, v in clique(4))], 2)
    assert_equal(circuit, routed(circuit, parts))


@pytest.mark.skipif(not hasattr(Target, "has_angle_bounds"), reason="no angle limits before 2.2")
def test_rzz_angles_stay_within_the_devices_limits():
    pytest.importorskip("qiskit_ibm_runtime")
    target = target_of([*CZ, "rx"], LINE)
    places = dict.fromkeys(LINE.get_edges())
    target.add_instruction(RZZGate(Parameter("t")), places, angle_bounds=[(0, math.pi / 2)])
    circuit = QuantumCircuit(5)
    for i, edge in enumerate(clique(5)):
        circuit.rzz([-0.4, 2.0][i % 2], *edge)
    result = routed(circuit, target=target, translation_method="ibm_backend")
    assert_equal(circuit, result)
    assert all(0 <= item.params[0] <= math.pi / 2 for item in result.get_instructions("rzz"))
    ladders = gpn.generate_pass_manager(2, target=target).run(qaoa(clique(5), 1, "cx-rz-cx"))
    assert not any(item.is_parameterized() for item in ladders.get_instructions("rzz"))


def test_the_plugins_give_the_presets_result():
    circuit = qaoa(clique(6), 2)
    options = {"basis_gates": CZ, "coupling_map": LINE}
    result = transpile(circuit, layout_method="gpn", routing_method="gpn", **options)
    assert two_qubit_gates(result) == two_qubit_gates(routed(circuit, effort=1))
