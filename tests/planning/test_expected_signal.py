import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import BoxOp, ForLoopOp, IfElseOp, Parameter
from qiskit.transpiler import CouplingMap, InstructionProperties

import qiskit_gpn as gpn
from benchmarks.noisy import NoisyDevice
from benchmarks.simulated import tuned
from tests.circuits import CX, CZ, ECR, STANDARD, clique, target_of
from tests.costs import ansatz, glass, independent_set, operator, with_angles, xy_ring
from tests.devices import calibrated
from tests.transpiler.entries import preset, stock

LINE = calibrated(CouplingMap.from_line(6))


@pytest.mark.parametrize(
    ("cost", "reps", "how", "tolerance"),
    [
        (glass(7), 1, {}, 0.03),
        (glass(6, 1), 3, {}, 0.05),
        (independent_set(8), 1, {}, 0.05),
        (glass(6, 2, 0.6, longest=3), 1, {}, 0.06),
        (glass(6, 3), 1, xy_ring(6), 0.1),
        (glass(10, 4, 0.3), 1, {}, 0.06),
    ],
    ids=["weights", "layers", "penalty", "cubic", "XY mixer", "10 qubits"],
)
def test_it_foretells_what_aer_keeps(cost, reps, how, tolerance):
    target = calibrated(CouplingMap.from_line(cost.num_qubits))
    qaoa, noisy = tuned(cost, reps, **how), NoisyDevice(target)
    source = qaoa.ansatz.measure_all(inplace=False)
    ours = [preset(source, 3, target=target, objective=o, effort=0.05) for o in ("size", "signal")]
    for compiled in (stock(source, 3, target=target), *ours):
        found = noisy.outcomes(compiled.assign_parameters(qaoa.angles), runs=300)
        estimate = float(gpn.expected_signal(compiled, target, cost))
        assert estimate == pytest.approx(qaoa.kept(found)["mean cost"], abs=tolerance)


@settings(max_examples=20)
@given(st.integers(0, 10**6), st.sampled_from([CX, CZ, ECR]), st.sampled_from(["size", None]))
def test_binding_the_angles_changes_next_to_nothing(seed, basis, objective):
    rng, target = random.Random(seed), calibrated(CouplingMap.from_grid(2, 3), basis)
    cost = glass(6, seed, rng.choice([0.5, 1]))
    source, level = ansatz(cost, rng.randint(1, 2)), rng.randint(1, 3)
    if objective is None:
        compiled = stock(source, level, target=target)
    else:
        compiled = preset(source, level, target=target, objective=objective, effort=0)
    symbolic, bound = (
        gpn.expected_signal(c, target, cost) for c in (compiled, with_angles(compiled, seed))
    )
    assert bound.total == pytest.approx(symbolic.total, abs=0.01)


def by_hand():
    """A triangle on qubits 0, 1 and 2, with a swap that no layout knows of."""
    circuit, gamma = QuantumCircuit(3, 3), Parameter("γ")
    circuit.h(range(3))
    circuit.rzz(gamma, 0, 1)
    circuit.rzz(gamma, 1, 2)
    circuit.swap(1, 2)
    circuit.rzz(gamma, 0, 1)
    circuit.rx(0.4, range(3))
    circuit.measure([0, 2, 1], range(3))
    return circuit


def test_measurements_tell_where_a_hand_routed_circuit_has_its_variables():
    target = calibrated(CouplingMap.from_line(3), spread=0)
    target.update_instruction_properties("measure", (2,), InstructionProperties(1e-6, 0.3))
    compiled = transpile(by_hand(), target=target, initial_layout=[0, 1, 2], optimization_level=1)
    kept = gpn.expected_signal(compiled, target, clique(3)).by_variable
    assert kept[1] < 0.75 * min(kept[0], kept[2])


def test_an_unmeasured_circuit_counts_as_read_and_a_graph_as_its_operator():
    compiled = stock(gpn.qaoa_circuit(clique(4)), 1, target=LINE)
    measured = compiled.measure_all(inplace=False)
    cost = operator(dict.fromkeys(clique(4), 2.0))
    expected = gpn.expected_signal(compiled, LINE, clique(4)).total
    assert gpn.expected_signal(compiled, LINE, cost).total == pytest.approx(expected)
    assert gpn.expected_signal(measured, LINE, cost).total == pytest.approx(expected, abs=0.01)


def test_boxes_and_loops_count_as_their_gates():
    target = calibrated(CouplingMap.from_line(3), spread=0)
    for kind, name in ((BoxOp, "box"), (ForLoopOp, "for_loop")):
        target.add_instruction(kind, name=name)
    path = [(0, 1), (1, 2)]
    layer = transpile(gpn.qaoa_circuit(path, initial_state=QuantumCircuit(3)), basis_gates=CZ)
    flat, looped = layer.compose(layer), QuantumCircuit(3)
    with looped.box(), looped.for_loop(range(2)):
        looped.compose(layer, inplace=True)
    one, two, in_loop = (gpn.expected_signal(c, target, path).total for c in (layer, flat, looped))
    assert in_loop == pytest.approx(two, abs=0.003)
    assert in_loop < one - 0.01


def unreadable(kind):
    circuit = QuantumCircuit(2, 1)
    circuit.cz(0, 1)
    if kind == "reset":
        circuit.reset(0)
    else:
        circuit.measure(0, 0)
    if kind == "branch":
        with circuit.if_test((0, 1)):
            circuit.x(1)
    circuit.cz(0, 1)
    return circuit


@pytest.mark.parametrize(
    ("circuit", "cost", "message"),
    [
        (
            stock(ansatz([(0, 1), (1, 2)]), target=LINE),
            [(0, 2), (1, 2)],
            r"term on qubits \[0, 2\]",
        ),
        (stock(ansatz([(0, 1)]), target=LINE), clique(3), "3 variables, but the circuit only 2"),
        (stock(ansatz([(0, 1)]), target=LINE), [(0, 1, 0.0)], "has no terms"),
        (ansatz([(0, 1)]), [(0, 1)], "compile the circuit for it first"),
        (unreadable("measurement"), [(0, 1)], "after a measurement"),
        (unreadable("reset"), [(0, 1)], "resets qubit 0"),
        (unreadable("branch"), [(0, 1)], "depends on the run"),
    ],
)
def test_what_cannot_be_read_is_refused_with_the_reason(circuit, cost, message):
    target = calibrated(CouplingMap.from_line(6))
    target.add_instruction(STANDARD["reset"], dict(target["measure"]))
    target.add_instruction(IfElseOp, name="if_else")
    with pytest.raises(ValueError, match=message):
        gpn.expected_signal(circuit, target, cost)


def test_it_needs_a_calibration_and_the_right_types():
    compiled = stock(ansatz(clique(3)), target=LINE)
    with pytest.raises(ValueError, match="no calibration"):
        gpn.expected_signal(compiled, target_of(CZ, CouplingMap.from_line(6)), clique(3))
    with pytest.raises(TypeError, match="expected a SparsePauliOp"):
        gpn.expected_signal(compiled, LINE, "ZZ")
