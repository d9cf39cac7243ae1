import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.classical import expr
from qiskit.circuit.library import QAOAAnsatz, qaoa_ansatz
from qiskit.transpiler import CouplingMap

import qiskit_gpn as gpn
from tests.circuits import CX, CZ, ECR, circuits, clique, ising, qaoa, ring, run_pass, target_of
from tests.oracles import assert_equal, bound, two_qubit_depth, two_qubit_gates


@given(circuits, st.sampled_from([None, CX, CZ, ECR]), st.sampled_from(["size", "depth"]))
def test_random_circuits_keep_their_unitary(circuit, basis, objective):
    if basis:
        circuit = transpile(circuit, basis_gates=basis, optimization_level=1)
    original = circuit.copy()
    result, report = run_pass(circuit, effort=0, objective=objective)
    assert_equal(circuit, result)
    assert circuit == original
    assert all(block.after <= block.before for block in report.blocks)


@given(circuits)
def test_random_circuits_keep_their_unitary_with_native_rzz(circuit):
    assert_equal(circuit, run_pass(circuit, target=target_of([*CZ, "rzz"]), effort=0)[0])


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(
    "ansatz", [qaoa_ansatz, QAOAAnsatz, lambda op, reps: qaoa_ansatz(op, reps=reps, flatten=False)]
)
def test_qiskits_own_ansatz_reaches_the_floor(ansatz):
    circuit = ansatz(ising(5, [*clique(5), (0,), (3,), ()]), reps=2)
    result, _ = run_pass(circuit)
    assert_equal(circuit, result)
    assert two_qubit_gates(transpile(result, basis_gates=CX, optimization_level=0)) == 2 * 14


def test_higher_order_terms_do_not_stop_the_others():
    circuit = qaoa([*clique(6)[:7], (0, 2, 4), *clique(6)[7:]], 1, "evolution")
    result, _ = run_pass(circuit)
    assert_equal(circuit, result)
    assert two_qubit_gates(result) <= 20 + 4


def test_a_stray_cx_costs_only_itself():
    circuit = QuantumCircuit(6)
    for _ in range(2):
        for edge in clique(6):
            circuit.rzz(0.3, *edge)
        circuit.cx(2, 0)
    circuit.cx(3, 4)
    result, _ = run_pass(circuit, effort=0)
    assert_equal(circuit, result)
    assert two_qubit_gates(result) <= 2 * 20 + 3


def test_everything_around_the_gates_is_kept():
    registers = QuantumRegister(2, "a"), QuantumRegister(3, "b"), ClassicalRegister(4, "out")
    circuit = QuantumCircuit(*registers, name="mine", metadata={"id": [1]}, global_phase=0.4)
    circuit.compose(qaoa(clique(4)), [4, 0, 2, 1], inplace=True)
    circuit.measure([0, 1, 2, 4], [3, 1, 0, 2])
    result, _ = run_pass(circuit)
    assert two_qubit_gates(result) == 9
    assert (result.name, result.metadata) == ("mine", {"id": [1]})
    assert (result.qregs, result.cregs, result.layout) == (circuit.qregs, circuit.cregs, None)
    measured = [
        {(i.qubits, i.clbits) for i in c.get_instructions("measure")} for c in (circuit, result)
    ]
    assert measured[0] == measured[1]


def test_a_parameter_whose_angles_cancel_is_still_a_parameter():
    t, circuit = Parameter("a"), qaoa(clique(4))
    circuit.rzz(t, 0, 1)
    circuit.rzz(-t, 0, 1)
    result, _ = run_pass(circuit)
    assert two_qubit_gates(result) == 9
    assert_equal(circuit, result)
    assert_equal(circuit, gpn.generate_pass_manager(3, basis_gates=CZ).run(circuit))


def test_control_flow_bodies_are_rebuilt_inside():
    layer = bound(qaoa(clique(4)))
    circuit = QuantumCircuit(5, 1)
    circuit.measure(4, 0)
    with circuit.if_test((0, 1)) as otherwise:
        circuit.compose(layer, range(4), inplace=True)
    with otherwise, circuit.for_loop(range(3)) as i:
        for edge in clique(4):
            circuit.rzz(0.1 * i, *edge)
    result, report = run_pass(circuit)
    assert [(block.before, block.after) for block in report.blocks] == [(12, 9), (12, 9)]
    old, new = (c.data[-1].operation.blocks for c in (circuit, result))
    assert_equal(old[0].remove_final_measurements(False), new[0].remove_final_measurements(False))
    loops = [blocks[1].data[0].operation.blocks[0] for blocks in (old, new)]
    assert_equal(*loops)


def test_blocks_keep_their_place_among_classical_dependencies():
    circuit = QuantumCircuit(6, 1)
    flag = circuit.add_var("flag", False)
    circuit.rzz(0.3, 0, 1)
    with circuit.if_test(flag):
        circuit.x(5)
    circuit.compose(bound(qaoa(clique(4))), range(4), inplace=True)
    circuit.measure(0, 0)
    circuit.store(flag, expr.lift(circuit.clbits[0]))
    with circuit.if_test(flag):
        circuit.x(4)
    result, _ = run_pass(circuit)
    order = [item.name for item in result.data if item.name in ("measure", "store", "if_else")]
    assert order[0] == "store"
    assert order[-2:] == ["store", "if_else"]
    assert order.index("measure") < 3
    assert result.count_ops()["cx"] + 2 * result.count_ops().get("rzz", 0) <= 9 + 2


def test_the_report_gives_sizes_and_reasons():
    circuit = qaoa([*clique(4), (4, 5), (5, 6)])
    _, report = run_pass(circuit)
    rebuilt, tree = sorted(report.to_dicts(), key=lambda row: -row["terms"])
    counts = {"qubits": 4, "terms": 6, "before": 12, "after": 9, "lower_bound": 9}
    assert rebuilt == {**counts, "method": "perfect", "reason": None}
    assert (tree["before"], tree["after"], tree["method"]) == (4, 4, None)
    assert "left alone: it is at the lower bound already" in str(report)


def test_native_rzz_is_left_alone_and_ladders_become_rzz():
    target = target_of([*CZ, "rzz"])
    result, report = run_pass(qaoa(clique(5)), target=target)
    assert result.count_ops()["rzz"] == 10
    assert "rzz is native" in str(report)
    result, _ = run_pass(qaoa(clique(5), 1, "cx-rz-cx"), target=target)
    assert two_qubit_gates(result) == result.count_ops()["rzz"] == 10


def test_a_block_that_the_device_does_not_couple_is_left_alone():
    circuit = qaoa(clique(4))
    result, report = run_pass(circuit, target=target_of(CZ, CouplingMap.from_line(4)))
    assert result == circuit
    assert "not all coupled" in str(report)


def test_a_method_that_does_not_suit_one_block_still_builds_the_others():
    _, report = run_pass(
        qaoa([*ring(5), *((u + 5, v + 5) for u, v in clique(4))]), method="perfect"
    )
    assert sorted((block.after, block.method) for block in report.blocks) == [
        (9, "perfect"),
        (10, None),
    ]


def test_the_depth_objective_is_shallower_and_no_larger():
    circuit = qaoa(ring(8), 1, "cx-rz-cx")
    result, _ = run_pass(circuit, objective="depth")
    assert_equal(circuit, result)
    assert (two_qubit_gates(result), two_qubit_depth(result)) == (16, 4)


def test_the_same_seed_gives_the_same_circuit():
    circuit = qaoa(list(nx.gnp_random_graph(9, 0.6, seed=1).edges))
    assert run_pass(circuit, seed=3)[0] == run_pass(circuit, seed=3)[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "best"}, "method must be one of"),
        ({"objective": "time"}, "objective must be one of"),
        ({"effort": -1}, "effort must be"),
        ({"seed": 0.5}, "seed must be"),
        ({"target": "fez"}, "target must be a Target"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        gpn.GraphicParitySynthesis(**options)
