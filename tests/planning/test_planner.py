"""The planner and the emitter, without Qiskit's stages around them."""

from dataclasses import replace

import pytest
from hypothesis import given
from qiskit import QuantumCircuit
from qiskit.circuit.library import PermutationGate
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.transpiler import CouplingMap

from qiskit_gpn.core.device import ALL_TO_ALL
from qiskit_gpn.planning.emitter import emit
from qiskit_gpn.planning.parts import TermPart
from qiskit_gpn.planning.planner import find_plans
from qiskit_gpn.planning.sections.strategies import Baseline, Freedom
from qiskit_gpn.planning.target.hardware import Hardware
from tests.circuits import CX, circuits, clique, qaoa
from tests.devices import calibrated
from tests.oracles import assert_equal, two_qubit_gates

IN_PLACE, ROUTING = Freedom(), Freedom(routes=True, start=range(5))


def plans_for(circuit, hardware, freedom=IN_PLACE, **options):
    options = hardware.read_options(**{"effort": 0.02} | options)
    return find_plans(circuit_to_dag(circuit), hardware, options, freedom, Baseline()).plans


def emitted(plan):
    """With every qubit moved back from where the plan says that it ends."""
    result = dag_to_circuit(emit(plan))
    result.append(PermutationGate(plan.end), result.qubits)
    return result


@pytest.mark.parametrize("routed", [False, True])
@given(circuits)
def test_every_shortlisted_plan_gives_the_same_unitary(routed, circuit):
    hardware = Hardware(CX, CouplingMap.from_line(circuit.num_qubits) if routed else None)
    plans = plans_for(
        circuit, hardware, Freedom(routes=routed, permutes=True, start=range(circuit.num_qubits))
    )
    assert len(plans) in (1, 2)
    for plan in plans:
        assert_equal(circuit, emitted(plan))


def test_a_plan_is_scored_without_a_circuit():
    circuit = qaoa(clique(5))
    (plan,) = plans_for(circuit, Hardware(CX))
    assert (plan.size, plan.device, plan.error) == (14, ALL_TO_ALL, None)
    assert emitted(plan).count_ops()["cx"] == 14


def test_a_routed_plan_keeps_to_the_couplers_and_knows_its_error():
    circuit, line = qaoa(clique(5), 2), CouplingMap.from_line(5)
    (plan,) = plans_for(circuit, Hardware.of_target(calibrated(line, spread=0)), ROUTING)
    result = dag_to_circuit(emit(plan))
    pairs = [[result.find_bit(q).index for q in item.qubits] for item in result.data]
    assert all(max(pair) - min(pair) <= 1 for pair in pairs)
    assert plan.size == two_qubit_gates(result) <= 48
    assert 5e-3 * plan.size < plan.error < 5e-3 * plan.size + 0.25


def test_a_plan_that_gains_nothing_leaves_the_circuit_itself():
    circuit = QuantumCircuit(3)
    circuit.rzz(0.3, [0, 1], [1, 2])
    (plan,) = plans_for(circuit, Hardware(CX))
    assert emit(plan) is plan.body.source


def test_the_emitter_refuses_a_plan_with_a_wrong_network():
    circuit = qaoa(clique(4))
    (plan,) = plans_for(circuit, Hardware(CX))
    steps = plan.body.steps
    steps[:] = [replace(s, gates=s.gates[1:]) if isinstance(s, TermPart) else s for s in steps]
    with pytest.raises(AssertionError, match="the network needs qubit"):
        emit(plan)
