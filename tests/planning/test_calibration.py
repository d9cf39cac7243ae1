"""A calibration means what its provider means by it."""

import pytest
from qiskit import QuantumCircuit
from qiskit.transpiler import CouplingMap, InstructionProperties

import qiskit_gpn as gpn
from tests.costs import ansatz, glass
from tests.devices import calibrated, without_qubit
from tests.transpiler.entries import preset, stock

PAIR = CouplingMap.from_line(2)


def with_figures(target, name, duration, error):
    for place in target[name]:
        target.update_instruction_properties(name, place, InstructionProperties(duration, error))
    return target


@pytest.mark.parametrize("rate", [0.1, 0.3, 0.5, 0.7])
def test_a_readout_error_scales_a_term_for_each_of_its_qubits(rate):
    targets = [with_figures(calibrated(PAIR), "measure", 1e-6, r) for r in (1e-12, rate)]
    circuit = stock(ansatz([(0, 1)]), 1, target=targets[0])
    clean, noisy = (gpn.expected_signal(circuit, t, [(0, 1)]).total for t in targets)
    assert noisy / clean == pytest.approx(max(0, 1 - 2 * rate) ** 2, abs=1e-6)


def test_a_gate_without_an_error_rate_decays_for_its_duration():
    target = with_figures(calibrated(PAIR), "cz", 3e-7, None)
    circuit = QuantumCircuit(2)
    circuit.cz(0, 1)
    decay = sum(0.25 / qubit.t1 + 0.5 / qubit.t2 for qubit in target.qubit_properties)
    assert gpn.expected_error(circuit, target).total == pytest.approx(3e-7 * decay)


@pytest.mark.parametrize(("duration", "is_free"), [(None, True), (2e-8, False)])
def test_an_rz_is_free_unless_it_takes_time(duration, is_free):
    circuit = QuantumCircuit(2)
    circuit.rz(0.3, 0)
    target = with_figures(calibrated(PAIR), "rz", duration, 1e-3)
    assert (gpn.expected_error(circuit, target).total == 0) == is_free


def test_a_spare_qubit_that_is_out_of_service_costs_no_pulses():
    source = ansatz(glass(6), 2)
    whole = calibrated(CouplingMap.from_line(12), spread=0)
    results = [preset(source, target=t, effort=0) for t in (whole, without_qubit(whole, 11))]
    before, after = (c.count_ops()["sx"] + c.count_ops().get("x", 0) for c in results)
    assert after <= before


def test_error_rates_without_durations_still_steer_round_a_dead_coupler():
    target = calibrated(CouplingMap.from_ring(7))
    target.qubit_properties = None
    for name, error in (("cz", 0.01), ("sx", 1e-3), ("x", 1e-3), ("measure", 0.02)):
        with_figures(target, name, None, error)
    for pair in (2, 3), (3, 2):
        target.update_instruction_properties("cz", pair, InstructionProperties(None, 1.0))
    result = preset(ansatz(glass(6)), target=target)
    pairs = [{result.find_bit(q).index for q in s.qubits} for s in result.data if s.name == "cz"]
    assert {2, 3} not in pairs
    assert gpn.expected_error(result, target).idling == 0
    assert gpn.expected_signal(result, target, glass(6)).total > 0.5
