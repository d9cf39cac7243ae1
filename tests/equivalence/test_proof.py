"""The proof on circuits too wide to simulate, and against other checkers."""

import multiprocessing
from functools import cache, partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import RZGate, RZZGate
from qiskit.quantum_info import Operator
from qiskit.synthesis import synth_qft_full
from qiskit.transpiler import CouplingMap

import qiskit_gpn as gpn
from tests.equivalence.circuits import BASES, edited, positions, qaoa, stock

prove = partial(gpn.verify_equivalence, method="proof")


@cache
def routed(bound, measure=False, basis="cz"):
    original = qaoa(30, 36, layers=3, bound=bound)
    if measure:
        original.measure_all()
    return original, stock(original, CouplingMap.from_heavy_hex(5), basis=basis)


@pytest.mark.parametrize("bound", [True, False])
@pytest.mark.parametrize("basis", ["cz", "ecr", "rzz"])
def test_qiskits_routed_output_is_proven(basis, bound):
    verdict = gpn.verify_equivalence(*routed(bound, basis=basis))
    assert (verdict.status, verdict.method) == ("equal", "proof")


@pytest.mark.parametrize(("bound", "preserve"), [(False, "unitary"), (True, "state")])
def test_our_output_on_100_qubits_of_fake_fez_is_proven(bound, preserve):
    fez = pytest.importorskip("qiskit_ibm_runtime.fake_provider").FakeFez()
    original = qaoa(100, 110, bound=bound)
    compiled = gpn.generate_pass_manager(2, fez, preserve=preserve, effort=0).run(original)
    assert prove(original, compiled, preserve=preserve)
    faulty = edited(original, positions(original, "rzz")[60])
    assert prove(faulty, compiled, preserve=preserve).status == "different"


@pytest.mark.parametrize("bound", [True, False])
@pytest.mark.parametrize(("name", "where"), [("rz", 0.3), ("rz", 0.7), ("cz", 0.5), ("sx", 0.9)])
def test_a_fault_in_any_layer_is_shown(name, where, bound):
    original, compiled = routed(bound)
    candidates = positions(compiled, name)
    position = candidates[int(where * len(candidates))]
    nudged = [compiled.data[position].operation, RZGate(1e-3)] if name == "rz" else []
    assert prove(original, edited(compiled, position, *nudged)).status == "different"


@pytest.mark.parametrize("preserve", ["unitary", "state"])
@pytest.mark.parametrize(("bound", "term"), [(False, 50), (True, 100)])
def test_a_dropped_term_under_measurement_is_never_equal(bound, term, preserve):
    original, compiled = routed(bound, measure=True)
    assert prove(original, compiled, preserve=preserve)
    verdict = prove(edited(original, positions(original, "rzz")[term]), compiled, preserve=preserve)
    # With bound angles, three layers from |0…0⟩ spread an observable over too many Paulis.
    assert verdict.status == ("undecided" if bound and preserve == "state" else "different")


def test_a_full_turn_more_is_a_sign():
    original, compiled = routed(True)
    position = positions(original, "rzz")[50]
    turned = RZZGate(original.data[position].params[0] + 2 * np.pi)
    verdict = prove(edited(original, position, turned), compiled)
    assert verdict.status == "different"
    assert "only the global phase differs, by 3.142" in verdict.reason


def test_a_symbolic_phase_is_compared():
    original, compiled = routed(False)
    shifted = compiled.copy()
    shifted.global_phase += 0.01 * original.parameters[0]
    assert "only the global phase differs" in prove(original, shifted).reason


def test_pairs_merged_across_the_mixer():
    original = QuantumCircuit(30)
    for layer in range(3):
        for qubit in range(0, 30, 2):
            original.rzz(0.3 + 0.01 * qubit + layer, qubit, (qubit + 1 + 2 * (layer == 2)) % 30)
        original.rx(0.8 + layer, range(30))
    compiled = stock(original)
    assert compiled.count_ops()["cz"] == 60
    assert prove(original, compiled)
    assert prove(compiled, original)


def test_two_resynthesized_circuits():
    assert prove(routed(True)[1], routed(True, basis="ecr")[1])


def test_products_of_parameters():
    a, b = Parameter("a"), Parameter("b")

    def rotations(*angles):
        circuit = QuantumCircuit(2)
        for angle in angles:
            circuit.rzz(angle, 0, 1)
        return circuit

    square = rotations((a + 2 * b) * (a + 2 * b) / 4 + 1)
    assert prove(square, rotations(a * a / 4, a * b, b * b, 1))
    assert prove(square, rotations(a * a / 4, a * b, b, 1)).status == "different"


@pytest.mark.parametrize("function", ["sin", "sign", "abs", "log"])
def test_other_functions_are_left_to_aer(function):
    original = QuantumCircuit(1)
    original.rx(getattr(Parameter("t"), function)(), 0)
    verdict = prove(original, QuantumCircuit(1))
    assert verdict.status == "undecided"
    assert "not a polynomial" in verdict.reason
    assert gpn.verify_equivalence(original, QuantumCircuit(1)).status == "different"


def test_roundings_add_up():
    few, many = QuantumCircuit(30), QuantumCircuit(30)
    for circuit, count in (few, 3), (many, 28):
        for qubit in range(count):
            circuit.rzz(5e-5, qubit, qubit + 1)
    assert prove(few, QuantumCircuit(30))
    assert prove(many, stock(many, level=0))
    verdict = prove(many, QuantumCircuit(30))
    assert verdict.status == "undecided"
    assert "at most 0.0007 apart" in verdict.reason


def test_a_dropped_tiny_term_costs_only_its_size():
    original, position = qaoa(30, 40, layers=3), 30 + 40 + 15 + 30 + 5
    assert original.data[position].name == "rzz"
    verdict = prove(edited(original, position, RZZGate(6e-5)), stock(edited(original, position)))
    assert verdict.reason.endswith("cancel to within 3e-05")


ANGLES = st.sampled_from([np.pi / 4, np.pi / 2, np.pi, -2 * np.pi, 0.3, -1.1, 2.5])
NAMES = ["h", "s", "t", "x", "rx", "rz", "cx", "cz", "swap", "rzz", "cp"]


@st.composite
def circuits(draw):
    circuit = QuantumCircuit(4)
    for name in draw(st.lists(st.sampled_from(NAMES), min_size=4, max_size=25)):
        qubits = draw(st.permutations(range(4)))[: 2 if name in NAMES[6:] else 1]
        angles = [draw(ANGLES)] if name in ("rx", "rz", "rzz", "cp") else []
        getattr(circuit, name)(*angles, *qubits)
    return circuit


@settings(max_examples=25)
@given(circuits(), st.sampled_from(sorted(BASES)), st.sampled_from(["unitary", "state"]), st.data())
def test_proof_and_aer_agree_with_the_matrices(original, basis, preserve, data):
    compiled = stock(original, 4, basis=basis)
    dropped = data.draw(st.integers(0, len(compiled.data)))
    for candidate in compiled, edited(compiled, dropped):
        gap = Operator(original).data - Operator.from_circuit(candidate).data
        same = np.abs(gap[:, 0] if preserve == "state" else gap).max() < 1e-6
        for method in "aer", "proof":
            verdict = gpn.verify_equivalence(original, candidate, preserve=preserve, method=method)
            assert verdict.status == ("equal" if same else "different")


def _qcec_says_equal(pairs):
    from mqt import qcec

    # On 50 qubits only the ZX checker finishes.
    only_zx = {"run_alternating_checker": False, "run_simulation_checker": False}
    results = (qcec.verify(*pair, timeout=60, **only_zx).equivalence.name for pair in pairs)
    return [name in ("equivalent", "equivalent_up_to_global_phase") for name in results]


def test_qcec_agrees_on_50_qubits():
    pytest.importorskip("mqt.qcec")
    original = qaoa(50, 120, layers=1)
    compiled = gpn.generate_pass_manager(1, basis_gates=BASES["cx"], effort=0).run(original)
    faulty = edited(compiled, positions(compiled, "cx")[40])
    pairs = [(original, compiled), (original, faulty)]
    # QCEC can overrun its own timeout, so it runs in a process that can be ended.
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply_async(_qcec_says_equal, [pairs]).get(timeout=120) == [True, False]
    assert [prove(*pair).status for pair in pairs] == ["equal", "different"]


@pytest.mark.parametrize(
    ("n", "coupling"), [(20, None), (48, None), (20, CouplingMap.from_line(20))]
)
def test_a_wide_qft_from_level_3_is_proven(n, coupling):
    qft, options = synth_qft_full(n), {"basis_gates": ["cz", "rz", "sx", "x"], "effort": 0}
    compiled = gpn.generate_pass_manager(3, coupling_map=coupling, **options).run(qft)
    assert prove(qft, compiled)
    if n == 20:
        compiled.rz(0.002, 3)
        assert not prove(qft, compiled)
