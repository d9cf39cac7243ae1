"""What verify_equivalence promises, whichever method decides."""

from functools import partial

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit import Gate, Parameter, pauli_twirl_2q_gates
from qiskit.circuit.library import (
    PauliEvolutionGate,
    PermutationGate,
    QAOAAnsatz,
    RZZGate,
    SGate,
    get_standard_gate_name_mapping,
)
from qiskit.quantum_info import Operator, SparsePauliOp, random_clifford, random_unitary
from qiskit.transpiler import CouplingMap

from qiskit_gpn import verify_equivalence
from tests.equivalence.circuits import edited, positions, qaoa, stock


@pytest.fixture(params=["aer", "proof"])
def verify(request):
    return partial(verify_equivalence, method=request.param)


@pytest.mark.parametrize("bound", [True, False])
@pytest.mark.parametrize(("basis", "level"), [("cx", 0), ("ecr", 1), ("cz", 3), ("rzz", 2)])
def test_routed_output_with_ancillas_is_equal(verify, basis, level, bound):
    original = qaoa(5, 8, bound=bound)
    compiled = stock(original, 7, basis=basis, level=level, initial_layout=[6, 0, 2, 3, 5])
    verdict = verify(original, compiled)
    assert verdict
    assert (verdict.status, verdict.method) == ("equal", verify.keywords["method"])


@pytest.mark.parametrize("bound", [True, False])
@pytest.mark.parametrize("fault", ["dropped", "sign", "small", "doubled"])
def test_a_wrong_term_is_caught(verify, fault, bound):
    original = qaoa(5, 8, bound=bound)
    position = positions(original, "rzz")[10]
    angle = original.data[position].params[0]
    wrong = {"dropped": [], "sign": [-angle], "small": [angle + 1e-3], "doubled": [angle, angle]}
    faulty = edited(original, position, *map(RZZGate, wrong[fault]))
    verdict = verify(original, stock(faulty, 6))
    assert not verdict
    assert verdict.status == "different"


@pytest.mark.parametrize(("gate", "inverse"), [("s", "sdg"), ("sdg", "s")])
def test_a_quarter_turn_of_the_zero_state_alone(verify, gate, inverse):
    """X S X is diag(i, 1), which Aer gets wrong when it is given as a matrix."""
    flipped, plain = QuantumCircuit(1), QuantumCircuit(1)
    for name in ("x", gate, "x"):
        getattr(flipped, name)(0)
    getattr(plain, inverse)(0)
    plain.global_phase = np.pi / 2 if gate == "s" else -np.pi / 2
    assert Operator(flipped) == Operator(plain)
    assert verify(flipped, plain)


@pytest.mark.parametrize("preserve", ["unitary", "state"])
@pytest.mark.parametrize("shift", [1e-3, np.pi / 4, np.pi])
def test_a_wrong_phase_is_named(verify, shift, preserve):
    original = qaoa(4, 5)
    compiled = stock(original, 4)
    compiled.global_phase += shift
    verdict = verify(original, compiled, preserve=preserve)
    assert verdict.status == "different"
    assert "only the global phase" in verdict.reason


def test_a_wrong_permutation_is_caught(verify):
    original = qaoa(5, 8)
    compiled = stock(original, 5)
    compiled.swap(1, 2)
    assert verify(original, compiled).status == "different"


@pytest.mark.parametrize("coupling", [None, 5])
def test_an_elided_three_cycle_is_followed(verify, coupling):
    original = qaoa(4, 5, layers=1)
    original.swap(0, 1)
    original.swap(1, 2)
    compiled = stock(original, coupling)
    assert verify(original, compiled)
    assert verify(qaoa(4, 5, layers=1), compiled).status == "different"


def test_a_few_qubits_on_a_large_device(verify):
    original = qaoa(5, 7)
    compiled = stock(original, CouplingMap.from_grid(12, 13), level=1)
    assert verify(original, compiled)
    compiled.x(next(q for q in range(156) if q not in compiled.layout.final_index_layout()))
    assert verify(original, compiled).status == "different"


def test_an_original_with_a_layout_of_its_own(verify):
    source = qaoa(4, 6)
    routed = stock(source, 6, basis="cx", level=1, initial_layout=[3, 1, 4, 2])
    assert verify(routed, stock(routed))
    assert verify(routed, stock(routed, 7, level=1))
    assert verify(routed, stock(source, 6))
    assert verify(routed, source)
    assert not verify(routed, stock(qaoa(4, 6, seed=1), 6))


def test_state_ignores_gates_that_do_nothing_to_zeros(verify):
    original = qaoa(4, 5)
    compiled = QuantumCircuit(4)
    compiled.cx(0, 1)
    compiled.cp(0.4, 2, 3)
    compiled.compose(original, inplace=True)
    assert verify(original, compiled).status == "different"
    assert verify(original, compiled, preserve="state")
    compiled.rx(1e-3, 0)
    assert verify(original, compiled, preserve="state").status == "different"


def measured(circuit, clbits):
    copy = QuantumCircuit(circuit.num_qubits, len(clbits)).compose(circuit)
    copy.measure(range(len(clbits)), clbits)
    return copy


@pytest.mark.parametrize("preserve", ["unitary", "state"])
def test_diagonal_gates_and_swaps_before_measurements_may_go(verify, preserve):
    body = qaoa(4, 5)
    body.swap(0, 3)
    body.rzz(0.7, 0, 1)
    body.s(2)
    original = measured(body, [2, 0, 3, 1])
    verdict = verify(original, stock(original, 5), preserve=preserve)
    assert verdict
    assert "measurements hide" in verdict.reason
    assert verify(original, measured(qaoa(4, 5), [1, 0, 3, 2]), preserve=preserve)


def test_wrong_measurements_are_caught(verify):
    body = qaoa(4, 5)
    original = measured(body, [0, 1, 2, 3])
    assert verify(original, measured(body, [1, 0, 2, 3])).status == "different"
    verdict = verify(original, measured(body, [0, 1, 2]))
    assert (verdict.status, verdict.method) == ("different", "inspection")
    assert "clbit 3" in verdict.reason
    body.rx(1e-3, 2)
    assert verify(original, measured(body, [0, 1, 2, 3])).status == "different"


def test_unmeasured_qubits_still_count(verify):
    body = qaoa(4, 5)
    original = measured(body, [1, 0])
    assert verify(original, stock(original, 5))
    body.rz(0.5, 3)
    assert verify(original, measured(body, [1, 0])).status == "different"


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize(("n", "width"), [(5, 5), (5, 8), (30, 30), (30, 33)])
def test_a_result_that_has_lost_its_layout_is_not_called_different(n, width, measure):
    original = qaoa(n, 2 * n - 2)
    if measure:
        original.measure_all()
    twirled = pauli_twirl_2q_gates(stock(original, width, basis="cz", level=1), seed=1)
    verdict = verify_equivalence(original, twirled)
    assert verdict.status == "undecided"
    assert "layout" in verdict.reason


@pytest.mark.parametrize("width", [5, 8])
def test_a_fault_that_no_layout_explains_is_still_found(width):
    original = qaoa(5, 8)
    twirled = pauli_twirl_2q_gates(stock(original, width, basis="cz", level=1), seed=1)
    original.rx(0.1, 2)
    assert verify_equivalence(original, twirled).status == "different"


def test_barriers_delays_and_leading_resets(verify):
    plain = qaoa(3, 3)
    original = QuantumCircuit(3)
    original.reset(range(3))
    original.barrier()
    original.compose(plain, inplace=True)
    original.delay(100, 1)
    assert verify(original, stock(original, 4))
    assert verify(original, plain, preserve="state")
    assert "starts with a reset only in the original" in verify(original, plain).reason
    assert not verify(original, plain)


def test_every_standard_gate_is_read_as_its_matrix(verify):
    for gate in get_standard_gate_name_mapping().values():
        if isinstance(gate, Gate) and 1 <= gate.num_qubits <= 2:
            original = QuantumCircuit(2)
            original.append(gate, range(gate.num_qubits))
            original.assign_parameters(0.4 + np.arange(original.num_parameters), inplace=True)
            matrix = QuantumCircuit(2)
            matrix.unitary(Operator(original), [0, 1])
            assert verify(original, matrix), gate.name


def test_symbolic_standard_gates_match_their_translation(verify):
    for gate in get_standard_gate_name_mapping().values():
        if isinstance(gate, Gate) and gate.params:
            original = QuantumCircuit(2)
            original.append(gate, range(gate.num_qubits))
            assert verify(original, stock(original, level=0)), gate.name


def test_wrapped_and_synthesized_operations(verify):
    hamiltonian = SparsePauliOp(["IZZ", "ZIZ", "ZZZ", "III"], [0.5, -1.2, 0.3, 2.0])
    original = QuantumCircuit(3)
    original.compose(QAOAAnsatz(hamiltonian, reps=2), inplace=True)
    original.append(PauliEvolutionGate(SparsePauliOp(["XXI", "IYZ"]), Parameter("t")), range(3))
    original.append(PermutationGate([1, 2, 0]), range(3))
    original.append(random_clifford(2, seed=1), [2, 0])
    original.append(SGate().control(1, annotated=True), [1, 2])
    original.unitary(random_unitary(4, seed=2), [2, 1])
    original.cx(0, 1, ctrl_state=0)
    assert verify(original, stock(original, 4, level=1))


def test_a_custom_gate_is_read_by_its_definition_not_its_name(verify):
    body = QuantumCircuit(2, name="cz", global_phase=0.2)
    body.cx(0, 1)
    custom, standard = QuantumCircuit(2), QuantumCircuit(2)
    custom.append(body.to_gate(), [0, 1])
    standard.cz(0, 1)
    assert verify(custom, body)
    assert verify(custom, standard).status == "different"


def test_circuits_read_back_from_openqasm(verify):
    symbolic = qaoa(4, 5, bound=False)
    symbolic.measure_all()
    assert verify(symbolic, qasm3.loads(qasm3.dumps(stock(symbolic))))
    bound = symbolic.assign_parameters([0.3, 0.5, 0.7, 1.1])
    text = qasm2.dumps(stock(bound, 4, initial_layout=range(4)))
    assert verify(bound, qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS))


def test_parameters_that_only_one_circuit_has_are_named(verify):
    a, b = Parameter("a"), Parameter("b")
    original, renamed, padded = QuantumCircuit(1), QuantumCircuit(1), QuantumCircuit(1)
    original.rx(a, 0)
    renamed.rx(b, 0)
    padded.rx(Parameter("a"), 0)
    padded.global_phase = 0 * b
    for compiled, status in (renamed, "different"), (padded, "equal"):
        verdict = verify(original, compiled)
        assert verdict.status == status
        assert "only one of the circuits has the parameters" in verdict.reason


def teleport(correction=np.pi):
    circuit = QuantumCircuit(3, 3)
    circuit.h(1)
    circuit.cx(1, 2)
    circuit.cx(0, 1)
    circuit.h(0)
    circuit.measure([0, 1], [0, 1])
    with circuit.if_test((1, 1)):
        circuit.rx(correction, 2)
    with circuit.if_test((circuit.cregs[0], 1)) as otherwise:
        circuit.cz(2, 0)
    with otherwise:
        circuit.h(2)
    with circuit.for_loop(range(3)) as i:
        circuit.ry(i / 4, 2)
    circuit.measure(2, 2)
    return circuit


def test_mid_circuit_measurement_and_control_flow():
    original = teleport()
    assert verify_equivalence(original, stock(original, 4))
    assert verify_equivalence(original, stock(teleport(3.0), 4)).status == "different"


@pytest.mark.parametrize(("value", "flips"), [(0, False), (1, True), (3, None)])
def test_a_condition_means_a_controlled_gate(value, flips):
    conditional, coherent = QuantumCircuit(2, 2), QuantumCircuit(2, 2)
    conditional.measure(0, 0)
    with conditional.if_test((conditional.cregs[0], value)):
        conditional.h(1)
    if flips is not None:
        coherent.ch(0, 1, ctrl_state=int(flips))
    coherent.measure(0, 0)
    assert verify_equivalence(conditional, coherent)
    coherent.h(1)
    assert verify_equivalence(conditional, coherent).status == "different"


def test_a_difference_before_a_reset_is_not_called_different(verify):
    def erased(angle):
        circuit = QuantumCircuit(2)
        circuit.cx(0, 1)
        circuit.rx(angle, 0)
        circuit.reset(0)
        circuit.cx(1, 0)
        return circuit

    assert verify(erased(0.3), stock(erased(0.3)))
    assert verify(erased(0.3), erased(0.9)).status == "undecided"


def test_what_cannot_be_read_is_undecided():
    loop = QuantumCircuit(1, 1)
    with loop.while_loop((0, 0)):
        loop.h(0)
        loop.measure(0, 0)
    opaque, infinite = QuantumCircuit(1), QuantumCircuit(1)
    opaque.append(Gate("mystery", 1, []), [0])
    infinite.rz(np.nan, 0)
    for circuit, word in (loop, "while_loop"), (opaque, "mystery"), (infinite, "not a number"):
        verdict = verify_equivalence(circuit, circuit)
        assert verdict.status == "undecided"
        assert word in verdict.reason


def test_aer_refuses_what_would_not_fit():
    circuit = qaoa(40, 60)
    verdict = verify_equivalence(circuit, circuit, method="aer")
    assert verdict.status == "undecided"
    assert "40 qubits" in verdict.reason


def test_empty_circuits_and_unequal_widths(verify):
    assert verify(QuantumCircuit(), QuantumCircuit())
    assert verify(QuantumCircuit(2), QuantumCircuit(2, global_phase=1)).status == "different"
    assert verify(QuantumCircuit(3), QuantumCircuit(2)).status == "different"


def test_inputs_are_left_alone_and_verdicts_repeat(verify):
    original = qaoa(4, 5, bound=False)
    original.measure_all()
    compiled = stock(original, 5)
    copies = original.copy(), compiled.copy()
    assert verify(original, compiled) == verify(original, compiled)
    assert (original, compiled) == copies


def test_bad_arguments_are_named():
    circuit = QuantumCircuit(1)
    with pytest.raises(TypeError, match="compiled must be a QuantumCircuit, not list"):
        verify_equivalence(circuit, [circuit])
    with pytest.raises(ValueError, match=r"preserve .* not 'phase'"):
        verify_equivalence(circuit, circuit, preserve="phase")
    with pytest.raises(ValueError, match=r"method .* not 'guess'"):
        verify_equivalence(circuit, circuit, method="guess")


def test_gates_may_go_from_both_ends_at_once(verify):
    body, compiled = qaoa(4, 5), QuantumCircuit(4)
    compiled.cx(0, 1)
    compiled.compose(body, inplace=True)
    body.rz(0.4, 0)
    body.cz(1, 2)
    original = measured(body, range(4))
    assert verify(original, measured(compiled, range(4)), preserve="state")
    compiled.rx(0.1, 0)
    assert verify(original, measured(compiled, range(4)), preserve="state").status == "different"


def test_endless_expansion_is_refused(monkeypatch):
    monkeypatch.setattr("qiskit_gpn.equivalence.reading.MAX_GATES", 10_000)
    circuit = QuantumCircuit(1)
    with circuit.for_loop(range(10**9)):
        circuit.x(0)
    verdict = verify_equivalence(circuit, circuit)
    assert verdict.status == "undecided"
    assert "more than 10,000 gates" in verdict.reason


def turned(*angles, n=2):
    circuit = QuantumCircuit(n)
    circuit.h(range(n))
    for angle in angles:
        circuit.rzz(angle, 0, 1)
    circuit.cz(range(n - 1), range(1, n))
    return circuit


T = Parameter("t")
STEPS = [
    T + (T - 20).sign() + 1,
    20 - (T - 20).abs(),
    20 - ((T - 20) ** 2) ** 0.5,
    T + (T - 20).arctan() + (1 / (T - 20)).arctan() + np.pi / 2,
    100 * (T / 100).sin().arcsin(),
]
"""Each equals t wherever a simulation would look, and not beyond."""


@pytest.mark.parametrize("angle", STEPS, ids=str)
@pytest.mark.parametrize("method", ["auto", "aer", "proof"])
def test_an_angle_that_is_not_smooth_is_not_called_equal(angle, method):
    assert verify_equivalence(turned(T), turned(angle), method=method).status == "undecided"


@pytest.mark.parametrize("name", ["t", "sign(", "a b", "sin", "γ[0]"])
@pytest.mark.parametrize("function", ["arctan", "sign", "abs", "log", "tan", "exp"])
def test_any_function_cancels_against_itself_at_any_width(name, function):
    value = getattr(2 * Parameter(name) / (1 + Parameter("u") ** 2), function)()
    original = turned(value, 3 * value + 0.5, n=30)
    assert verify_equivalence(original, turned(4 * value, 0.5, n=30)).method == "proof"
    assert verify_equivalence(original, turned(4 * value, 0.5, n=30))
    assert not verify_equivalence(original, turned(3 * value, 0.5, n=30))


def test_a_smooth_identity_is_left_to_simulation():
    original, compiled = turned(T.sin() ** 2), turned(1 - T.cos() ** 2)
    assert verify_equivalence(original, compiled, method="proof").status == "undecided"
    assert verify_equivalence(original, compiled).method == "aer"
    assert verify_equivalence(original, compiled)


def test_a_borrowed_qubit_is_named_as_the_cause():
    source = QuantumCircuit(5)
    source.h([0, 1, 2])
    source.mcx([0, 1, 2], 3)
    borrowing = transpile(source, basis_gates=["cx", "u"])
    verdict = verify_equivalence(source, borrowing)
    assert (verdict.status, "qubits_initially_zero" in verdict.reason) == ("different", True)
    borrowing.x(0)
    assert "qubits_initially_zero" not in verify_equivalence(source, borrowing).reason
