import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit, transpile
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap, PassManager, TranspilerError
from qiskit.transpiler.passes import RemoveBarriers

import qiskit_gpn as gpn
from tests.circuits import CX, CZ, ECR, circuits, clique, qaoa, ring
from tests.oracles import assert_equal, assert_same_state, bound, two_qubit_depth, two_qubit_gates
from tests.upstream import without_qiskits_phase_fault


def compiled(circuit, level=2, basis_gates=CX, **options):
    return gpn.generate_pass_manager(level, basis_gates=basis_gates, **options).run(circuit)


@pytest.mark.parametrize(("edges", "size"), [(clique(6), 15 + 20), (ring(6), 7 + 12)])
def test_only_the_first_layer_starts_free_when_the_state_is_preserved(edges, size):
    circuit = QuantumCircuit(6)
    circuit.h(range(6))
    circuit.s(2)
    circuit.barrier()
    circuit.h(range(6))
    circuit.compose(qaoa(edges, 2), inplace=True)
    result = compiled(circuit, preserve="state")
    assert_same_state(circuit, result)
    assert two_qubit_gates(result) == size


@pytest.mark.parametrize("spoil", [lambda c: c.ry(0.3, 1), lambda c: c.cry(0.3, 1, 4)])
def test_a_wire_not_provably_in_plus_keeps_the_whole_network(spoil):
    circuit = QuantumCircuit(5)
    spoil(circuit)
    circuit.compose(qaoa(clique(4)), range(4), inplace=True)
    assert_equal(circuit, compiled(circuit, preserve="state"))


def test_qubits_that_may_not_be_zero_keep_the_whole_network():
    circuit = qaoa(clique(4))
    assert_equal(circuit, compiled(circuit, preserve="state", qubits_initially_zero=False))


@without_qiskits_phase_fault
@settings(max_examples=30)
@given(circuits, st.sampled_from([None, CouplingMap.from_line(6)]))
def test_random_circuits_keep_their_state(circuit, coupling):
    assert_same_state(circuit, compiled(circuit, preserve="state", coupling_map=coupling, effort=0))


@pytest.mark.parametrize("basis", [CX, CZ, ECR, [*CX, "swap"]])
@pytest.mark.parametrize("level", [0, 1, 3])
@pytest.mark.parametrize("bind", [False, True])
def test_a_routed_circuit_is_read_through_its_swaps(basis, level, bind):
    circuit = bound(qaoa(clique(5))) if bind else qaoa(clique(5))
    line = CouplingMap.from_line(5)
    routed = transpile(
        circuit, basis_gates=basis, coupling_map=line, optimization_level=level, seed_transpiler=1
    )
    source = QuantumCircuit(5).compose(routed)
    result = compiled(source, routing_method="gpn")
    assert_equal(source, result)
    assert two_qubit_gates(result) == 14


@pytest.mark.parametrize("seed", range(4))
def test_a_swap_that_qiskit_partly_cancelled_is_read_too(seed):
    options = {"basis_gates": CX, "coupling_map": CouplingMap.from_line(7), "optimization_level": 3}
    routed = transpile(bound(qaoa(clique(7))), seed_transpiler=seed, **options)
    source = QuantumCircuit(7).compose(routed)
    result = compiled(source, routing_method="gpn")
    assert_equal(source, result)
    assert two_qubit_gates(result) == 21 + 6


def test_the_depth_objective_never_adds_gates():
    circuit = qaoa(ring(6), 2)
    result = compiled(circuit, objective="depth")
    assert_equal(circuit, result)
    assert (two_qubit_gates(result), two_qubit_depth(result)) == (24, 8)


def test_an_edited_stage_applies_whoever_wins():
    manager = gpn.generate_pass_manager(1, basis_gates=CX)
    manager.post_init = PassManager([RemoveBarriers()])
    for edges, size in ((clique(4), 9), ([(0, 1)], 2)):
        circuit = qaoa(edges)
        circuit.barrier()
        result = manager.run(circuit)
        assert ("barrier" in result.count_ops(), two_qubit_gates(result)) == (False, size)


def test_scheduling_runs_on_the_winner():
    backend = GenericBackendV2(5, coupling_map=CouplingMap.from_line(5), seed=1)
    manager = gpn.generate_pass_manager(2, backend, objective="fidelity", scheduling_method="alap")
    result = manager.run(bound(qaoa(clique(5))))
    assert len(result.op_start_times) == len(result.data)
    assert "routed" in str(manager.property_set["gpn_report"])


def test_a_used_pass_manager_pickles_and_runs_batches():
    manager = gpn.generate_pass_manager(3, basis_gates=CZ, coupling_map=CouplingMap.from_line(5))
    batch = [qaoa(clique(4)), qaoa(clique(5))]
    expected = [manager.run(circuit) for circuit in batch]
    assert pickle.loads(pickle.dumps(manager)).run(batch) == expected


def test_the_report_says_when_qiskit_wins():
    circuit = QuantumCircuit(4)
    for edge in clique(4):
        circuit.rzz(1.5707963267948966, *edge)
    manager = gpn.generate_pass_manager(2, basis_gates=CX)
    assert two_qubit_gates(manager.run(circuit)) == 6
    assert "Qiskit's own result" in str(manager.property_set["gpn_report"])


def test_a_circuit_wider_than_the_device_is_refused():
    with pytest.raises(TranspilerError, match="has 5 qubits, but the device has only 4"):
        compiled(qaoa(clique(5)), coupling_map=CouplingMap.from_line(4))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"preserve": "all"}, "preserve"),
        ({"level": 4}, "optimization_level"),
        ({"efort": 1}, "no option 'efort'; did you mean 'effort'"),
        ({"seed": 1}, "did you mean 'seed_transpiler'"),
        ({"backend": "fake_fez"}, "backend object"),
        ({"basis_gates": "cx,rz"}, "list of names"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        compiled(qaoa(clique(3)), **options)


def test_a_target_can_stand_in_for_the_backend():
    backend = GenericBackendV2(5, coupling_map=CouplingMap.from_line(5), seed=1)
    calls = [(2, backend), (2, backend.target), (backend,), (backend.target,)]
    circuit = qaoa(clique(4))
    first, *others = (gpn.generate_pass_manager(*call).run(circuit) for call in calls)
    assert others == [first] * 3


def test_naming_another_router_is_explained(caplog):
    compiled(qaoa(clique(3)), coupling_map=CouplingMap.from_line(3), routing_method="lookahead")
    assert "routing_method='lookahead' qiskit-gpn does not route" in caplog.text


def test_an_empty_circuit_passes_through():
    assert compiled(QuantumCircuit(0)).size() == compiled(QuantumCircuit(3)).size() == 0


@pytest.mark.parametrize("seed", range(3))
def test_the_layout_of_a_circuit_that_moved_to_better_qubits_can_be_filtered(seed):
    """Qiskit 2.0 takes the first entries of a layout to be the circuit's own qubits."""
    chip = GenericBackendV2(16, coupling_map=CouplingMap.from_grid(4, 4), seed=seed)
    circuit = gpn.qaoa_circuit([(0, 1), (1, 2), (0, 2), (2, 3)])
    layout = gpn.generate_pass_manager(1, chip, effort=0).run(circuit).layout
    assert layout.initial_index_layout(filter_ancillas=True) == layout.initial_index_layout()[:4]
