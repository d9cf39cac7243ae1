"""The target decides what is legal: angles, dead parts and T gates."""

import math

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import RZZGate
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap, InstructionProperties, Target

import qiskit_gpn as gpn
from tests.circuits import CZ, clique, qaoa, ring, run_pass, target_of
from tests.differential.cases import CLIFFORD_T
from tests.oracles import assert_equal, bound, two_qubit_gates
from tests.transpiler.entries import init, layout, optimization, preset, stock

needs_bounds = pytest.mark.skipif(not hasattr(Target, "has_angle_bounds"), reason="Qiskit 2.2")


def with_rzz(angle, **limits):
    target = target_of([*CZ, "rx"], CouplingMap.from_full(5))
    target.add_instruction(RZZGate(angle), dict.fromkeys(target["cz"]), **limits)
    return target


def rzz_angles(circuit):
    return [item.params[0] for item in circuit.get_instructions("rzz")]


def broken(coupling, *dead):
    target = GenericBackendV2(coupling.size(), list(CZ), coupling_map=coupling, seed=1).target
    for name, place in dead:
        target.update_instruction_properties(name, place, InstructionProperties(1e-7, 1.0))
    return target


def places(circuit):
    return {tuple(circuit.find_bit(q).index for q in item.qubits) for item in circuit.data}


@pytest.mark.parametrize("entry", [preset, init, optimization])
@pytest.mark.parametrize("spelling", ["rzz", "cx-rz-cx", "cp"])
@pytest.mark.parametrize("edges", [clique(5), [(0, 1)]])
def test_a_gate_with_one_angle_gets_no_other(entry, spelling, edges):
    circuit = bound(qaoa(edges, 1, spelling))
    result = entry(circuit, 1, target=with_rzz(math.pi / 2))
    assert_equal(circuit, result)
    assert set(rzz_angles(result)) <= {math.pi / 2}


@needs_bounds
def test_numbers_are_folded_into_the_bounds():
    circuit = QuantumCircuit(5)
    for angle, (u, v) in enumerate(clique(5), -4):
        circuit.cx(u, v)
        circuit.rz(1.7 * angle + 0.1, v)
        circuit.cx(u, v)
    target = with_rzz(Parameter("t"), angle_bounds=[(0, math.pi / 2)])
    for result in (preset(circuit, 1, target=target), run_pass(circuit, target=target)[0]):
        assert_equal(circuit, result)
        assert two_qubit_gates(result) == 10
        assert all(0 <= angle <= math.pi / 2 for angle in rzz_angles(result))


@needs_bounds
@pytest.mark.parametrize("flipped", [False, True])
def test_a_bounded_gate_takes_only_the_users_own_symbols(flipped):
    gamma, circuit = Parameter("g"), QuantumCircuit(3)
    circuit.rzz(gamma, 0, 1)
    if flipped:
        circuit.x(1)
    for edge in [(1, 2), (0, 1), (0, 1), (0, 2), (0, 2), (0, 2)]:
        circuit.rzz(gamma, *edge)
    target = with_rzz(Parameter("t"), angle_bounds=[(0, math.pi / 2)])
    for result in (preset(circuit, 1, target=target), run_pass(circuit, target=target)[0]):
        assert_equal(circuit, result)
        assert all(
            0 <= angle <= math.pi / 2 for angle in rzz_angles(result.assign_parameters([1.5]))
        )


@pytest.mark.parametrize("entry", [preset, layout])
@pytest.mark.parametrize("shape", [CouplingMap.from_ring, CouplingMap.from_full])
@pytest.mark.parametrize("gate", ["rzz", "iswap"])
def test_avoiding_a_dead_coupler_is_worth_any_number_of_gates(entry, shape, gate):
    target = broken(shape(5), ("cz", (1, 2)), ("cz", (2, 1)))
    circuit = QuantumCircuit(5)
    for edge in ring(5) if shape == CouplingMap.from_ring else clique(5):
        getattr(circuit, gate)(*[0.4] * (gate == "rzz"), *edge)
    result = entry(circuit, 1, target=target)
    assert_equal(circuit, result)
    assert (1, 2) in map(tuple, map(sorted, places(stock(circuit, 1, target=target))))
    assert not {(1, 2), (2, 1)} & places(result)


def test_a_coupler_that_is_dead_one_way_is_used_the_other_way():
    target, circuit = broken(CouplingMap.from_line(3), ("cz", (0, 1))), qaoa([(0, 1), (1, 2)])
    result = preset(circuit, 0, target=target)
    assert_equal(circuit, result)
    assert (0, 1) in places(stock(circuit, 0, target=target)) - places(result)


def test_the_report_tells_of_dead_hardware_that_cannot_be_avoided():
    manager = gpn.generate_pass_manager(1, target=broken(CouplingMap.from_line(3), ("sx", (1,))))
    manager.run(qaoa(clique(3)))
    assert "Operations on dead qubits or couplers" in str(manager.property_set["gpn_report"])


def test_the_bare_pass_puts_nothing_on_a_dead_coupler():
    target = broken(CouplingMap.from_full(5), ("cz", (0, 4)), ("cz", (4, 0)))
    circuit = qaoa([edge for edge in clique(5) if edge != (0, 4)], 1, "cx-rz-cx")
    assert not {(0, 4), (4, 0)} & places(run_pass(circuit, target=target)[0])


@pytest.mark.parametrize("entry", [preset, init, optimization])
def test_a_clifford_t_target_gets_no_more_t_gates(entry):
    circuit = QuantumCircuit(5)
    for edge in clique(5):
        circuit.cs(*edge)
    circuit.ccx(0, 1, 2)
    ours, theirs = (run(circuit, basis_gates=CLIFFORD_T) for run in (entry, stock))
    assert Operator.from_circuit(ours).equiv(circuit)
    assert ours.size(lambda i: i.name in ("t", "tdg")) <= theirs.size(
        lambda i: i.name in ("t", "tdg")
    )
    assert two_qubit_gates(ours) <= two_qubit_gates(theirs)
