"""Our networks reach the target's gates unrounded, and their signal can always be read."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.transpiler import CouplingMap

import qiskit_gpn as gpn
from tests.circuits import CZ, ECR, clique
from tests.costs import ansatz, glass, with_angles, xy_ring
from tests.devices import calibrated
from tests.oracles import assert_equal, assert_same_on_used_qubits, two_qubit_gates
from tests.transpiler.entries import preset, stock


def warm_start(n):
    start, mixer, beta = QuantumCircuit(n), QuantumCircuit(n), Parameter("β")
    for qubit, tilt in enumerate(np.linspace(0.4, 2.2, n)):
        start.ry(tilt, qubit)
        mixer.ry(-tilt, qubit)
        mixer.rz(-2 * beta, qubit)
        mixer.ry(tilt, qubit)
    return {"initial_state": start, "mixer": mixer}


@pytest.mark.parametrize("objective", ["auto", "fidelity"])
@pytest.mark.parametrize(
    ("cost", "how", "basis"),
    [
        (glass(6), xy_ring(6), CZ),
        (glass(6, density=0.6, longest=3), warm_start(6), CZ),
        (glass(7, seed=2), {}, ECR),
    ],
    ids=["XY", "warm start", "clique"],
)
def test_the_signal_is_read_with_the_angles_bound_before_or_after(cost, how, basis, objective):
    chip = calibrated(CouplingMap.from_heavy_hex(3), basis)
    circuit = gpn.qaoa_circuit(cost, reps=2, **how)
    manager = gpn.generate_pass_manager(3, chip, objective=objective, effort=0.2)
    for source in (circuit, with_angles(circuit)):
        result = manager.run(source)
        told = manager.property_set["gpn_report"].expected_signal.total
        assert gpn.expected_signal(with_angles(result), chip, cost).total == pytest.approx(
            told, abs=0.01
        )
        assert_same_on_used_qubits(source, result)


@pytest.mark.parametrize(
    "options", [{"basis_gates": CZ}, {"target": calibrated(CouplingMap.from_line(5))}]
)
def test_small_angles_in_our_networks_are_not_rounded(options):
    circuit = QuantumCircuit(5)
    for _ in range(3):
        for edge in clique(5):
            circuit.rzz(2e-5 if edge in [(0, 1), (2, 3)] else 0.4, *edge)
        circuit.rx(0.7, range(5))
    result = preset(circuit, 3, **options)
    assert_equal(circuit, result, atol=1e-9)


def test_a_bound_term_on_both_sides_of_a_mixer_takes_two_gates():
    cost, chip = [(0, 1), (1, 2), (2, 3)], calibrated(CouplingMap.from_line(4))
    circuit = with_angles(ansatz(cost, 2))
    manager = gpn.generate_pass_manager(2, chip)
    result = manager.run(circuit)
    assert gpn.verify_equivalence(circuit, result)
    assert two_qubit_gates(result) <= min(10, two_qubit_gates(stock(circuit, target=chip)))
    assert manager.property_set["gpn_report"].expected_signal is not None
