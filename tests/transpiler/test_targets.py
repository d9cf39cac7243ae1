"""A target is read gate by gate and qubit by qubit."""

import os
import warnings

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Instruction, Parameter
from qiskit.circuit.library import RXGate, RZZGate, UnitaryGate
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap, InstructionProperties

import qiskit_gpn as gpn
from tests.circuits import CX, CZ, STANDARD, clique, qaoa
from tests.devices import calibrated
from tests.oracles import assert_equal, assert_runs_on, error_of, two_qubit_gates
from tests.transpiler.entries import layout, preset, stock

DEAD = InstructionProperties(1e-7, 1.0)
FLIP = Instruction("flip", 1, 0, [])
"""Opaque, as `measure_2` is. It stands for `x`, so that a result can be checked as a matrix."""
RING = CouplingMap.from_ring(6)


def places_of(circuit, name):
    items = (item for item in circuit.data if item.name == name)
    return {tuple(circuit.find_bit(qubit).index for qubit in item.qubits) for item in items}


@pytest.mark.parametrize("dead", [{0}, {0, 3}, set(range(6))])
@pytest.mark.parametrize("level", [0, 2])
def test_a_dead_rzz_leaves_the_couplers_cz_in_use(dead, level):
    target, source = calibrated(RING), qaoa(clique(6))
    without = error_of(preset(source, level, target=target), target)
    rzz = {pair: DEAD if dead & set(pair) else known for pair, known in target["cz"].items()}
    target.add_instruction(RZZGate(Parameter("a")), rzz)
    result = preset(source, level, target=target)
    assert_equal(source, result)
    assert error_of(result, target) <= 1.05 * without


def test_a_dead_one_qubit_gate_is_replaced_by_those_that_work():
    target, source = calibrated(RING), qaoa(clique(6))
    rx = {(q,): DEAD if q == 2 else target["sx"][q,] for q in range(6)}
    target.add_instruction(RXGate(Parameter("a")), rx)
    result = preset(source, target=target)
    assert_equal(source, result)
    assert error_of(result, target) < 0.5


def test_a_vendors_rule_that_drops_the_phase_is_not_used_to_get_round_a_gate(session_rules):
    ionq = pytest.importorskip("qiskit_ionq")
    ionq.add_equivalences()  # Making any of IonQ's backends does this, for the whole process.
    target, known = calibrated(RING, CZ[:3]), InstructionProperties(1e-7, 4e-3)
    pairs = RING.get_edges()
    target.add_instruction(STANDARD["cx"], {pair: known for pair in pairs if 0 not in pair})
    target.add_instruction(RZZGate(Parameter("a")), {pair: known for pair in pairs if 0 in pair})
    source = QuantumCircuit(6)
    source.cx(range(5), range(1, 6))
    result = preset(source, 0, target=target, initial_layout=list(range(6)))
    assert_runs_on(result, target)
    assert_equal(source, result)


def two_kinds():
    """Each coupler has `cx` or `ecr`, in one direction."""
    target, known = calibrated(RING, CZ[:3]), InstructionProperties(1e-7, 4e-3)
    target.add_instruction(STANDARD["cx"], dict.fromkeys([(0, 1), (3, 2), (4, 5)], known))
    target.add_instruction(STANDARD["ecr"], dict.fromkeys([(2, 1), (3, 4), (0, 5)], known))
    return target


@pytest.mark.parametrize("level", range(4))
def test_one_way_couplers_of_two_kinds(level):
    target, source = two_kinds(), qaoa(clique(6), 2)
    for objective, most in (("fidelity", 70), ("auto", 80)):  # Plain swaps take 80.
        result = preset(source, level, target=target, objective=objective)
        assert_equal(source, result)
        assert_runs_on(result, target)
        assert two_qubit_gates(result) <= most


def with_flips(source, others, **options):
    """A target that has `flip` only where Qiskit alone happens to put it, and on these others."""
    targets = [calibrated(CouplingMap.from_line(8)) for _ in range(2)]
    targets[0].add_instruction(FLIP, dict(targets[0]["x"]))
    places = places_of(stock(source, 1, target=targets[0], **options), "flip")
    targets[1].add_instruction(FLIP, {p: targets[0]["x"][p] for p in {*places, *zip(others)}})
    return targets[1]


def assert_equal_with_flips(source, result):
    for circuit in (source, result):
        for i, item in enumerate(circuit.data):
            circuit.data[i] = item.replace(STANDARD["x"]) if item.name == "flip" else item
    assert_equal(source, result)


@pytest.mark.parametrize("qubit", range(5))
@pytest.mark.parametrize("entry", [preset, layout])
def test_the_placement_brings_an_instruction_to_a_qubit_that_has_it(qubit, entry):
    source = qaoa(clique(5))
    source.append(FLIP, [qubit])
    target = with_flips(source, [3, 4])
    result = entry(source, 1, target=target)
    assert_runs_on(result, target)
    assert two_qubit_gates(result) <= 24
    assert_equal_with_flips(source, result)


def test_swaps_bring_it_there_if_the_layout_is_given():
    source, placed = qaoa(clique(6), 3), {"initial_layout": list(range(6))}
    source.append(FLIP, [0])
    source.append(FLIP, [2])
    target = with_flips(source, [], **placed)
    result = preset(source, 1, target=target, **placed)
    assert_runs_on(result, target)
    assert two_qubit_gates(result) < two_qubit_gates(stock(source, 1, target=target, **placed))
    assert_equal_with_flips(source, result)


def test_a_dead_reset_does_not_condemn_its_qubit():
    target, source = calibrated(RING), qaoa(clique(6))
    resets = {(q,): DEAD if q == 2 else InstructionProperties(1e-6) for q in range(6)}
    target.add_instruction(STANDARD["reset"], resets)
    assert error_of(preset(source, target=target), target) < 0.5


@pytest.mark.filterwarnings("ignore:Providing")
def test_a_backend_with_dt_and_a_coupling_map_means_what_it_means_to_qiskit():
    backend, source = GenericBackendV2(6, coupling_map=RING, seed=1), qaoa(clique(5))
    options = {"backend": backend, "dt": 1e-10, "coupling_map": CouplingMap.from_full(6)}
    for result in (stock(source, **options), preset(source, **options), layout(source, **options)):
        assert_runs_on(result, backend.target)
    assert two_qubit_gates(preset(source, **options)) < two_qubit_gates(stock(source, **options))


@pytest.mark.parametrize("seed", range(4))
def test_every_objective_wins_by_its_own_measure_on_an_all_to_all_target(seed):
    target, source = GenericBackendV2(7, list(CX), seed=seed).target, qaoa(clique(6), 2)
    found = {o: preset(source, target=target, objective=o) for o in ("fidelity", "size", "depth")}
    assert min(map(two_qubit_gates, found.values())) == two_qubit_gates(found["size"])
    errors = [error_of(result, target) for result in found.values()]
    assert errors[0] <= min(errors) + 1e-12


def test_a_symmetric_gate_takes_its_better_direction():
    target = calibrated(RING, spread=0)
    for u, v in RING.get_edges():
        if u < v:
            target.update_instruction_properties("cz", (u, v), InstructionProperties(1e-7, 0.009))
    source = qaoa(clique(5))
    result = preset(source, target=target)
    assert_equal(source, result)
    assert all(u > v for u, v in places_of(result, "cz"))


@pytest.mark.parametrize("level", range(4))
def test_identity_matrices_on_an_iswap_target(level):
    source = QuantumCircuit(3)
    source.append(UnitaryGate(Operator.from_label("II")), [[0, 1], [1, 2]])
    assert_equal(source, preset(source, level, basis_gates=["iswap", "rz", "sx", "x"]))


def fake_backends():
    """A few by default, and all in a long run."""
    try:
        from qiskit_ibm_runtime import fake_provider
    except ImportError:
        return []
    kinds = [kind for kind in vars(fake_provider).values() if getattr(kind, "backend_name", None)]
    few = ("FakeCairoV2", "FakeArmonkV2", "FakeCambridgeV2")
    return [kind for kind in kinds if kind.__name__ in few or "QISKIT_GPN_CASES" in os.environ]


@pytest.mark.parametrize("kind", fake_backends())
def test_a_fake_backend(kind):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        backend = kind()
    n = min(6, backend.num_qubits)
    source = qaoa(clique(n), 2, n=n).measure_all(inplace=False)
    result = preset(source, backend=backend, effort=0.1)
    assert_runs_on(result, backend.target)
    assert gpn.verify_equivalence(source, result)
    theirs = float(gpn.expected_error(stock(source, backend=backend), backend))
    assert float(gpn.expected_error(result, backend)) <= theirs
