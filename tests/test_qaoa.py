import networkx as nx
import numpy as np
import pytest
import rustworkx as rx
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import qaoa_ansatz
from qiskit.quantum_info import Operator, SparseObservable, SparsePauliOp
from scipy.linalg import expm

import qiskit_gpn as gpn

ANGLES = [0.3, -0.7, 0.9, 0.4]


def assert_ansatz_of(problem, terms):
    """Two layers equal the matrix exponentials, global phase included."""
    cost = SparsePauliOp.from_list(terms)
    n = cost.num_qubits
    mixer = SparsePauliOp.from_sparse_list([("X", [q], 1) for q in range(n)], n)
    wanted = Operator.from_label("H" * n).data
    for beta, gamma in zip(ANGLES[:2], ANGLES[2:], strict=True):
        wanted = (
            expm(-1j * beta * mixer.to_matrix()) @ expm(-1j * gamma * cost.to_matrix()) @ wanted
        )
    assert Operator(gpn.qaoa_circuit(problem, reps=2).assign_parameters(ANGLES)) == Operator(wanted)


@given(st.lists(st.tuples(st.text("IZ", min_size=4, max_size=4), st.floats(-3, 3)), min_size=1))
def test_any_diagonal_operator(terms):
    assert_ansatz_of(SparsePauliOp.from_list(terms), terms)


def test_parameters_bind_as_in_qiskits_ansatz():
    cost = SparsePauliOp(["ZZI", "ZIZ", "IIZ", "ZZZ"], [1, -0.5, 0.3, 2])
    ours, theirs = gpn.qaoa_circuit(cost, reps=11), qaoa_ansatz(cost, reps=11)
    assert [p.name for p in ours.parameters] == [p.name for p in theirs.parameters]
    angles = np.linspace(0.1, 2, 22)
    assert Operator(ours.assign_parameters(angles)) == Operator(theirs.assign_parameters(angles))


def rustworkx_graph(*payloads):
    graph = rx.PyGraph()
    graph.add_nodes_from("xyz")
    graph.add_edges_from([(0, 1, payloads[0]), (1, 2, payloads[1])])
    return graph


@pytest.mark.parametrize(
    "path",
    [
        [(2, 1), (0, 1, 2.5)],
        [("z", "y", 2.5), ("y", "x")],
        [(0, 1, 2), (1, 0, 0.5), (1, 2, None)],
        [(0, 1, {"weight": 2.5}), (2, 1, {})],
        np.array([(2, 1, 1), (1, 0, 2.5)]).tolist(),
        list(np.array([(2, 1, 1), (1, 0, 2.5)])),
        nx.Graph([(2.0, 1.0), (1.0, 0.0, {"weight": 2.5})]),
        nx.Graph([(2, 1), (1, 0, {"weight": 2.5})]).edges(data="weight"),
        nx.Graph([(3, 2), (2, 1, {"weight": 2.5})]),
        {(2, 1), (0, 1, 2.5)},
        iter([(2, 1), (0, 1, 2.5), (1, 1, 0)]),
        [("0", "1", 2.5), ("1", "2")],
        [((0, 0), (0, 1), 2.5), ((0, 1), (1, 1))],
        [(2, 1, 0.5), (0, 1, 2.5), (1, 2, 0.5)],
        rustworkx_graph(2.5, 1).weighted_edge_list(),
        nx.Graph([(2, 1), (1, 0, {"weight": 2.5})]),
        nx.MultiDiGraph([(0, 1), (1, 0, {"weight": 1.5}), (1, 2)]),
        [[0, 1, 2.5], [1, 2, 1]],
        [("X", "Y", 2.5), ("Y", "Z")],
        rustworkx_graph(2.5, None),
        rustworkx_graph({"weight": np.float32(2.5)}, 1),
        SparseObservable.from_list([("IZZ", 2.5), ("ZZI", 1)]),
    ],
)
def test_every_spelling_of_a_weighted_path(path):
    assert_ansatz_of(path, [("IZZ", 2.5), ("ZZI", 1)])


def test_the_edges_of_a_networkx_graph_without_weights():
    for edges in nx.path_graph(3).edges(), nx.MultiGraph(nx.path_graph(3)).edges():
        assert_ansatz_of(edges, [("IZZ", 1), ("ZZI", 1)])


def test_an_isolated_vertex_is_a_qubit():
    graph = nx.empty_graph(3)
    graph.add_edge(0, 2)
    assert_ansatz_of(graph, [("ZIZ", 1)])
    assert_ansatz_of(graph.edges(), [("ZIZ", 1)])
    assert_ansatz_of(nx.empty_graph(2), [("II", 0)])


@pytest.mark.parametrize(
    ("problem", "error", "message"),
    [
        (SparsePauliOp(["ZZ", "XI"]), ValueError, r"diagonal.* X on qubits \[1\]"),
        (SparsePauliOp("ZZ", 1j), ValueError, "finite real number"),
        (SparsePauliOp(["ZZ"], np.array([1j * Parameter("w")])), ValueError, "finite real number"),
        ([(0, 1, float("nan"))], ValueError, r"edge \(0, 1\) must be a finite real"),
        ([("a", "b", "heavy")], ValueError, r"edge \('a', 'b'\) must be a finite real"),
        ([(0, 1, 2, 3)], ValueError, r"an edge is a tuple \(u, v\)"),
        (np.ones((4, 4)).tolist(), ValueError, "4 entries; for an adjacency matrix"),
        ([{0, 1, 2}], ValueError, "an edge is a tuple"),
        ([{"source": 0, "target": 1}], TypeError, "got the record"),
        ({(0, 1): 2.0}.items(), TypeError, "got dict_items: for"),
        ([((0, 1), 2.0), ((1, 2), 1.0)], TypeError, "item of a dictionary"),
        ([[0, 1], [1, 2]], TypeError, "could be edges or a matrix"),
        (list(np.array([[-1, 2, 0], [0, 1, 1], [0, 0, 2]])), TypeError, "edges or a matrix"),
        (nx.from_numpy_array(np.array([[-1, 2], [2, 0]])), ValueError, "self-loop at 0"),
        ([("a", "b"), ("a", "a")], ValueError, "self-loop at 'a'"),
        (nx.path_graph([0, 1, 3]), ValueError, "3 vertices with labels from 0 to 3"),
        ([(1, 2), (2, 3)], ValueError, "labels from 1 to 3"),
        ([(0, -1)], ValueError, "labels from -1 to 0"),
        ([(0, 10**9)], ValueError, "labels from 0 to 1000000000"),
        ([(0, 0.5, 1)], ValueError, "a whole number or a name, got 0.5"),
        ([(0, float("nan"))], ValueError, "a whole number or a name"),
        ([(False, True)], ValueError, "a whole number or a name"),
        ([("1", "0"), ("0", "2")], ValueError, "could be qubit 1 or, as a name, qubit 0"),
        ({("a", "b"), ("b", "c")}, TypeError, "a set has none"),
        (nx.Graph([(0, 1, {"weight": 2})]).edges(), ValueError, "pass the graph itself"),
        (nx.MultiGraph([(0, 1)]).edges, ValueError, "pass the graph itself"),
        ([], ValueError, "no vertices"),
        (np.eye(3), TypeError, "got ndarray"),
        ({(0, 1): 2.0}, TypeError, "got dict"),
        ((SparsePauliOp("ZZ"), 0.5), TypeError, "operator alone"),
        ([[0, 2, 1], [2, 0, 3], [1, 3, 0]], TypeError, "adjacency matrix"),
        ([("ZZI", 1.0), ("IZZ", 2)], TypeError, "Pauli terms"),
        ([("ZZ", [0, 1], 1.0)], TypeError, "Pauli terms"),
        (None, TypeError, "got NoneType"),
    ],
)
def test_a_bad_problem_is_refused(problem, error, message):
    with pytest.raises(error, match=message):
        gpn.qaoa_circuit(problem)


@pytest.mark.parametrize("reps", [0, -1, 1.5, True, 10**7])
def test_bad_reps_are_refused(reps):
    with pytest.raises(ValueError, match="reps must be"):
        gpn.qaoa_circuit([(0, 1)], reps=reps)


def test_too_many_gates_are_refused():
    with pytest.raises(ValueError, match="would pass 50,000,000 gates"):
        gpn.qaoa_circuit(nx.complete_graph(30), reps=10**5)


def test_weights_may_be_symbols():
    w, v = Parameter("w"), Parameter("v")
    symbolic = SparsePauliOp(["ZZI", "IZZ", "III", "ZZZ"], np.array([w, 2 * w + v, v, 0.5]))
    values = {w: 0.3, v: -1.1}
    for problem, numeric in (
        (symbolic, symbolic.assign_parameters(values)),
        ([(0, 1, w), (1, 2, v), (1, 0, 0.5)], [(0, 1, 0.8), (1, 2, -1.1)]),
    ):
        found = gpn.qaoa_circuit(problem).assign_parameters(values).assign_parameters([0.4, 0.9])
        assert Operator(found) == Operator(gpn.qaoa_circuit(numeric).assign_parameters([0.4, 0.9]))


COST = SparsePauliOp(["ZZI", "IZZ", "ZIZ"], [1, -0.5, 0.3])
XY = SparsePauliOp(["IXX", "IYY", "XXI", "YYI"], 0.5)


def test_a_mixer_and_an_initial_state_mean_what_they_do_in_qiskits_ansatz():
    start = QuantumCircuit(3)
    start.x(1)
    ours = gpn.qaoa_circuit(COST, reps=2, mixer=XY, initial_state=start)
    theirs = qaoa_ansatz(COST, reps=2, mixer_operator=XY, initial_state=start)
    assert [p.name for p in ours.parameters] == [p.name for p in theirs.parameters]
    assert Operator(ours.assign_parameters(ANGLES)) == Operator(
        theirs.assign_parameters(ANGLES).decompose()
    )


def test_a_mixer_circuit_gets_its_own_parameters_in_each_layer():
    mixer, empty = QuantumCircuit(3), QuantumCircuit(3)
    mixer.rxx(Parameter("p"), 0, 1)
    mixer.ry(Parameter("q"), 2)
    circuit = gpn.qaoa_circuit(COST, reps=2, mixer=mixer, initial_state=empty)
    assert [p.name for p in circuit.parameters] == [*(f"β[{i}]" for i in range(4)), "γ[0]", "γ[1]"]
    wanted = mixer.assign_parameters(ANGLES[:2]).compose(mixer.assign_parameters(ANGLES[2:]))
    assert Operator(circuit.assign_parameters([*ANGLES, 0, 0])) == Operator(wanted)
    assert (len(mixer.parameters), len(empty)) == (2, 0)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"mixer": SparsePauliOp("XX")}, ValueError, "mixer has 2 qubits, but the problem has 3"),
        ({"mixer": QuantumCircuit(4)}, ValueError, "mixer has 4 qubits"),
        ({"mixer": "XY"}, TypeError, "SparsePauliOp or a QuantumCircuit"),
        ({"mixer": 1j * XY}, ValueError, "finite real"),
        ({"initial_state": QuantumCircuit(2)}, ValueError, "initial_state has 2 qubits"),
        ({"initial_state": QuantumCircuit(3, 1)}, ValueError, "no classical bits"),
        ({"initial_state": "010"}, TypeError, "must be a QuantumCircuit"),
    ],
)
def test_a_bad_mixer_or_initial_state_is_named(options, error, message):
    with pytest.raises(error, match=message):
        gpn.qaoa_circuit(COST, **options)
