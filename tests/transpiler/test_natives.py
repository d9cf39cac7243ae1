"""Targets whose two-qubit gate is not CX, CZ or ECR."""

import math

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import CZGate, RXGate, RXXGate, RZGate, RZZGate, iSwapGate
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap, Target

import qiskit_gpn as gpn
from tests.circuits import clique, qaoa, ring
from tests.oracles import assert_equal, bound, two_qubit_gates
from tests.transpiler.entries import init, layout, optimization, preset, stock

K7 = qaoa(clique(7), 1)


def device(gates, coupling):
    target = Target(num_qubits=coupling.size())
    for gate in (RZGate(Parameter("a")), RXGate(Parameter("a"))):
        target.add_instruction(gate, {(q,): None for q in range(coupling.size())})
    for gate in gates:
        target.add_instruction(gate, dict.fromkeys(coupling.get_edges()))
    return target


def assert_legal(circuit, target):
    for item in bound(circuit).data:
        qubits = tuple(circuit.find_bit(q).index for q in item.qubits)
        assert target.instruction_supported(item.name, qubits, parameters=item.params), item


@pytest.mark.parametrize("level", [1, 3])
@pytest.mark.parametrize(
    ("gates", "limit"),
    [([iSwapGate()], 21 + 13), ([CZGate(), iSwapGate()], 21 + 6), ([RZZGate(math.pi / 2)], 48)],
    ids=["iswap", "cz and iswap", "fixed rzz"],
)
@pytest.mark.parametrize("entry", [preset, layout])
def test_a_clique_on_a_line(entry, gates, limit, level):
    target = device(gates, CouplingMap.from_line(7))
    result = entry(K7, level, target=target)
    assert_equal(K7, result)
    assert_legal(result, target)
    assert two_qubit_gates(result) <= limit


@pytest.mark.parametrize("entry", [preset, init, optimization])
def test_a_fixed_rxx_counts_as_a_cx(entry):
    target = device([RXXGate(math.pi / 2)], CouplingMap.from_full(7))
    result = entry(K7, target=target)
    assert_equal(K7, result)
    assert two_qubit_gates(result) <= 21 + 6


@pytest.mark.parametrize(("edges", "limit"), [(clique(7), 21 + 13), (ring(7), 14)])
def test_iswaps_without_a_coupling_map(edges, limit):
    source = qaoa(edges, 1)
    result = preset(source, basis_gates=["rz", "rx", "iswap"], routing_method="gpn")
    assert_equal(source, result)
    assert two_qubit_gates(result) <= limit


def test_a_wide_clique_in_iswaps_is_proven():
    source = qaoa(clique(50), 1)
    result = preset(source, 1, target=device([iSwapGate()], CouplingMap.from_line(50)))
    assert two_qubit_gates(result) <= 1225 + 99
    assert gpn.verify_equivalence(source, result)


@pytest.mark.parametrize("entry", [preset, init, optimization])
@pytest.mark.parametrize("native", ["MSGate", "ZZGate"])
def test_ionqs_own_gates(entry, native, session_rules):
    ionq = pytest.importorskip("qiskit_ionq")
    ionq.add_equivalences()
    target, angles = Target(num_qubits=7), list(map(Parameter, "abc"))
    for gate in (ionq.GPIGate, ionq.GPI2Gate, getattr(ionq, native)):
        target.add_instruction(gate(*angles[: 3 if gate is ionq.MSGate else 1]))
    result = entry(K7, target=target)
    assert two_qubit_gates(result) <= 21 + 6 < two_qubit_gates(stock(K7, target=target))
    # IonQ's own translation rules drop the global phase.
    assert Operator.from_circuit(bound(result)).equiv(Operator(bound(K7)), atol=1e-6)


def test_a_symbolic_ansatz_becomes_a_pub_that_ibms_validation_accepts():
    runtime = pytest.importorskip("qiskit_ibm_runtime")
    from qiskit.primitives.containers import SamplerPub
    from qiskit_ibm_runtime.fake_provider import FakeFractionalBackend
    from qiskit_ibm_runtime.transpiler.passes.basis.fold_rzz_angle import convert_to_rzz_valid_pub
    from qiskit_ibm_runtime.utils.validations import validate_isa_circuits, validate_rzz_pubs

    backend, source = (
        FakeFractionalBackend(),
        gpn.qaoa_circuit([(0, 1), (1, 2), (2, 3), (3, 0), (0, 2)]),
    )
    result = preset(source.measure_all(inplace=False), backend=backend)
    assert "rzz" in result.count_ops()
    assert two_qubit_gates(result) < two_qubit_gates(stock(source, backend=backend))
    angles = np.array([0.4, -2.1])
    with pytest.raises(runtime.IBMInputValueError):
        validate_rzz_pubs([SamplerPub.coerce((result, angles))])
    pub = convert_to_rzz_valid_pub(runtime.SamplerV2(backend), (result, angles))
    validate_isa_circuits([pub.circuit], backend.target)
    validate_rzz_pubs([pub])
    folded = QuantumCircuit(5, 4).compose(pub.parameter_values.bind(pub.circuit, ()))
    assert gpn.verify_equivalence(result.assign_parameters(angles), folded)
