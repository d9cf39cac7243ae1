"""Kinds of fault that users have reported in other QAOA and phase-polynomial compilers.

Those about measurements, observables and angle limits on a device are in test_router.py.
"""

import math
from itertools import combinations

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter, ParameterVector
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.quantum_info import SparsePauliOp
from qiskit.transpiler import CouplingMap

import qiskit_gpn as gpn
from tests.circuits import CX, CZ, clique, ising, qaoa, ring, run_pass
from tests.oracles import assert_equal, bound, two_qubit_gates

LINE = CouplingMap.from_line(7)
T = Parameter("t")


def checked(circuit, coupling=None, basis=CX):
    result = gpn.generate_pass_manager(3, basis_gates=basis, coupling_map=coupling).run(circuit)
    assert_equal(circuit, result)
    return result


def evolution(operator, time=T):
    circuit = QuantumCircuit(operator.num_qubits)
    circuit.append(PauliEvolutionGate(operator, time), circuit.qubits)
    return circuit


def rotations(n, terms):
    circuit = QuantumCircuit(n)
    for angle, edge in terms:
        circuit.rzz(angle, *edge)
    return circuit


@pytest.mark.parametrize("layers", range(3))
@pytest.mark.parametrize("coupling", [None, LINE])
def test_the_global_phase_is_counted_once(layers, coupling):
    circuit = qaoa(clique(4), layers)
    circuit.global_phase = 0.3
    checked(circuit, coupling)


@pytest.mark.parametrize("terms", [[("III", 2), ("ZZI", 1)], [("III", 1)]])
def test_an_identity_term_with_symbolic_time(terms):
    checked(evolution(SparsePauliOp.from_list(terms)))


@pytest.mark.parametrize("angles", [(math.pi, 4.0, -0.3), (2 * math.pi, 3 * math.pi, T)])
def test_angles_are_not_wrapped(angles):
    circuit = rotations(3, zip(angles, ring(3), strict=True))
    checked(circuit)
    assert_equal(circuit, run_pass(circuit)[0])


def test_all_parities_of_three_qubits_take_six_cx():
    terms = [term for size in (1, 2, 3) for term in combinations(range(3), size)]
    assert two_qubit_gates(checked(evolution(ising(3, terms)))) <= 6


def test_one_parameter_an_edge():
    circuit = rotations(4, zip(ParameterVector("w", 6), clique(4), strict=True))
    result = checked(circuit)
    assert result.num_parameters == 6
    assert_equal(bound(result), checked(bound(circuit)))


def test_the_symbolic_global_phase_stays_short():
    terms = [(), *clique(6), *combinations(range(6), 4)]
    manager = gpn.generate_pass_manager(
        3, basis_gates=CZ, coupling_map=CouplingMap.from_heavy_hex(3), effort=0
    )
    result = manager.run(qaoa(terms, 2, "evolution", n=6))
    assert result.num_parameters == 4
    assert len(str(result.global_phase)) < 100


def test_many_parameters_give_flat_sums():
    circuit = QuantumCircuit(16)
    for angle, edge in zip(ParameterVector("w", 120), clique(16), strict=True):
        circuit.cp(angle, *edge)
    result, _ = run_pass(circuit)
    assert (result.num_parameters, two_qubit_gates(result)) == (120, 135)
    assert result.count_ops()["rz"] == 120 + 16
    assert str(result.global_phase).count("w[") == 120
    # Qiskit alone does not finish translating this circuit.
    assert two_qubit_gates(gpn.generate_pass_manager(3, basis_gates=CZ).run(circuit)) == 135


@pytest.mark.parametrize("coupling", [None, LINE])
def test_single_z_terms_cost_nothing(coupling):
    plain, fields = (evolution(ising(3, clique(3) + extra)) for extra in ([], [(0,), (1,), (2,)]))
    assert two_qubit_gates(checked(fields, coupling)) <= two_qubit_gates(checked(plain, coupling))


def test_a_disconnected_graph_stays_disconnected():
    circuit = qaoa([*clique(3), (4, 5), (5, 6), (4, 6)])
    checked(circuit, LINE)
    result = checked(circuit)
    for item in result.data:
        assert len({result.find_bit(qubit).index // 4 for qubit in item.qubits}) == 1
    assert two_qubit_gates(result) == 10


def test_a_later_layer_with_another_graph_is_applied():
    circuit = rotations(6, [(T * i, edge) for i, edge in enumerate([*ring(6), (0, 3), (1, 4)], 1)])
    circuit.rx(0.4, range(6))
    checked(circuit.compose(qaoa([(0, 2), (2, 4), (0, 4), (1, 5), (2, 5), (0, 3)])), LINE)


@pytest.mark.parametrize("coupling", [None, LINE])
def test_terms_on_one_pair_add_up(coupling):
    operator = SparsePauliOp(["ZZ", "ZZ"], [0.2, 0.4])
    for circuit in (evolution(operator), rotations(2, [(T, (0, 1)), (0.4, (1, 0))])):
        assert two_qubit_gates(checked(circuit, coupling)) == 2


def test_overlapping_terms_share_gates():
    assert two_qubit_gates(checked(evolution(SparsePauliOp(["IZZ", "ZZI", "ZZZ"])))) == 4


@pytest.mark.parametrize("spelling", ["evolution", "rzz", "cx-rz-cx"])
def test_lowering_does_not_hide_that_terms_commute(spelling):
    assert two_qubit_gates(checked(qaoa(clique(6), 1, spelling))) == 20


def test_native_symbolic_gates_are_not_multiplied():
    assert two_qubit_gates(checked(qaoa(clique(6)), basis=[*CZ, "rzz"])) <= 15


def test_signs_are_tracked_through_an_x():
    circuit = rotations(3, [(0.3, edge) for edge in ring(3)])
    circuit.x(0)
    circuit.compose(rotations(3, [(T, edge) for edge in ring(3)]), inplace=True)
    circuit.cx(0, 1)
    circuit.rz(0.7, 1)
    result, report = run_pass(circuit)
    assert report.blocks[0].method
    assert_equal(circuit, result)


@pytest.mark.parametrize("basis", [CZ, ["u", "cx"]])
@pytest.mark.parametrize("coupling", [None, LINE])
def test_a_parameter_for_each_phased_gate(basis, coupling):
    circuit, angles = QuantumCircuit(5), iter(ParameterVector("w", 20))
    for edge in clique(5):
        circuit.cp(next(angles), *edge)
    for qubit in range(5):
        circuit.u(next(angles), 0.3, next(angles), qubit)
    checked(circuit, coupling, basis)
