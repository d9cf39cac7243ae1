import io
import runpy
from pathlib import Path

import pytest
from qiskit import QuantumCircuit, qasm2, qasm3, qpy, transpile
from qiskit.circuit import Parameter
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap

from qiskit_gpn.cli import optimize
from qiskit_gpn.cli.compilers import Compiled
from qiskit_gpn.cli.display import as_json, as_text
from qiskit_gpn.cli.job import Cost, Failure, Job, UsageError
from qiskit_gpn.files.dump import dump
from tests.cli.circuits import clique, run
from tests.files.reading import HEAD2, HEAD3, as_qpy, assert_same_matrix, loaded

EXAMPLES = Path(__file__).parents[2] / "examples"


def from_qpy(content):
    return qpy.load(io.BytesIO(content))[0]


def test_the_example_reaches_the_floor_and_aer_agrees():
    summary = run((EXAMPLES / "portfolio.qasm").read_bytes()).summary
    counts = [row.two_qubit_gates for row in (summary.input, summary.qiskit, summary.gpn)]
    assert counts == [3 * 132, 3 * 132, 3 * (66 + 11)]
    assert (summary.verification["status"], summary.verification["method"]) == ("equal", "aer")
    assert len(summary.blocks) == 3


def test_the_example_is_what_its_script_writes():
    circuit = runpy.run_path(str(EXAMPLES / "make_portfolio.py"))["portfolio_circuit"]()
    assert (EXAMPLES / "portfolio.qasm").read_text() == qasm2.dumps(circuit) + "\n"


def test_every_input_format_gives_the_same_file():
    inputs = [dump(clique(), format, on_device=False)[0] for format in ("qasm2", "qasm3", "qpy")]
    first, *others = (run(content, "out.qasm3") for content in inputs)
    assert first.summary.gpn.two_qubit_gates == 14
    assert_same_matrix(qasm3.loads(first.content.decode()), clique())
    for other in others:
        assert loaded(other.content).circuit == loaded(first.content).circuit


def test_the_default_output_needs_only_the_original_gate_library():
    assert Operator(qasm2.loads(run(as_qpy(clique()), "o.qasm").content.decode())).equiv(clique())


def test_parameters_stay_unbound_or_the_format_is_refused():
    circuit = clique(4, Parameter("g"))
    result = from_qpy(run(as_qpy(circuit), "out.qpy").content)
    assert result.parameters == circuit.parameters
    assert_same_matrix(result.assign_parameters([0.4]), circuit.assign_parameters([0.4]))
    assert "cannot hold unbound parameters" in run(as_qpy(circuit), "out.qasm").reason


def with_swaps():
    circuit = clique(4)
    for a, b in [(0, 1), (1, 2), (2, 3), (1, 2), (0, 3), (0, 1), (1, 3), (0, 1)]:
        circuit.swap(a, b)
        circuit.ry(0.1 + a, a)
    return circuit


@pytest.mark.parametrize("level", range(4))
def test_without_measurements_the_result_is_equal_as_it_stands(level):
    outcome = run(as_qpy(with_swaps()), "out.qasm3", optimization_level=level)
    result = qasm3.loads(outcome.content.decode())
    assert_same_matrix(result, with_swaps())
    assert outcome.summary.layout is None
    assert outcome.summary.gpn.two_qubit_gates == result.count_ops()["cx"]
    if level >= 2:  # Both pay for the two swaps that put three qubits back.
        assert outcome.summary.qiskit.two_qubit_gates == 12 + 6
        assert outcome.summary.gpn.two_qubit_gates <= 9 + 6


def test_with_measurements_the_permutation_is_kept_and_stated():
    circuit = with_swaps()
    circuit.measure_all()
    outcome = run(as_qpy(circuit), "out.qasm")
    final = outcome.summary.layout["final"]
    assert outcome.summary.gpn.two_qubit_gates == 9
    assert f"final layout: {final}" in outcome.content.decode()
    for qubit, wire in enumerate(final):
        assert f"measure q[{wire}] -> meas[{qubit}];" in outcome.content.decode()


@pytest.mark.parametrize("format", ["qasm2", "qasm3", "qpy"])
@pytest.mark.parametrize("coupling", [None, "ring:6"])
def test_the_layout_of_a_routed_input_is_carried_on(format, coupling):
    routed = transpile(
        clique(4),
        coupling_map=CouplingMap.from_line(5),
        basis_gates=["cx", "u"],
        initial_layout=[3, 1, 2, 0],
        seed_transpiler=0,
    )
    outcome = run(dump(routed, format, on_device=True)[0], "out.qpy", coupling=coupling)
    result = from_qpy(outcome.content)
    assert Operator.from_circuit(result) == Operator(
        QuantumCircuit(result.num_qubits).compose(clique(4))
    )
    assert outcome.summary.layout["final"] == result.layout.final_index_layout()


def test_a_coupling_map_is_obeyed():
    outcome = run(as_qpy(clique()), "o.qpy", coupling="line:5", basis_gates=("cz", "rz", "sx"))
    result = from_qpy(outcome.content)
    pairs = [[result.find_bit(q).index for q in s.qubits] for s in result if s.name == "cz"]
    assert set(result.count_ops()) == {"cz", "rz", "sx"}
    assert {abs(a - b) for a, b in pairs} == {1}
    assert len(pairs) == outcome.summary.gpn.two_qubit_gates
    assert Operator.from_circuit(result) == Operator(clique())


def test_a_fake_backend():
    pytest.importorskip("qiskit_ibm_runtime")
    outcome = run(as_qpy(clique(4)), "out.qasm3", backend="FakeManilaV2")
    assert outcome.summary.target.startswith("fake_manila (cx, ")
    assert outcome.summary.verification["status"] == "equal"
    assert b"cx $" in outcome.content


def test_a_circuit_wider_than_the_device():
    assert run(as_qpy(clique()), coupling="line:4") == Failure("has 5 qubits, but line:4 only 4")


def test_preserving_only_the_state_saves_more_and_says_so():
    summary = run(as_qpy(clique()), preserve="state").summary
    assert (summary.gpn.two_qubit_gates, summary.verification["status"]) == (10, "equal")
    assert "not the unitary" in summary.notes[0]


def test_a_wrong_result_is_never_returned(monkeypatch):
    def faulty(circuit, target, settings, rival):
        wrong = rival.circuit.copy()
        wrong.rz(0.01, 2)
        return Compiled(wrong, None)

    monkeypatch.setattr(optimize, "with_gpn", faulty)
    assert "differs from the input and was discarded" in run(as_qpy(clique()), "out.qpy").reason
    assert run(as_qpy(clique()), "out.qpy", verify=False).summary.verification is None


def test_loops_and_branches_are_counted_as_they_run():
    text = """qubit[3] q; bit c; c = measure q[0];
        for int i in [1:5] { cx q[0], q[1]; h q[0]; }
        if (c) { cx q[1], q[2]; } else { swap q[1], q[2]; }"""
    outcome = run(HEAD3 + text, "out.qasm3", optimization_level=1)
    assert outcome.summary.input == Cost(5 + 3, 5 + 3)
    assert qasm3.loads(outcome.content.decode()).count_ops()["for_loop"] == 1


def test_gates_that_the_basis_cannot_express():
    outcome = run(HEAD2 + "qreg q[2]; rx(0.1) q[0];", basis_gates=("cx", "rz"))
    assert outcome.reason.startswith("cannot compile it: ")


def test_a_backend_gives_the_expected_errors_in_text_and_json():
    pytest.importorskip("qiskit_ibm_runtime")
    job, source = Job(Path("in.qasm"), None), qasm2.dumps(clique(5))
    success = run(source, backend="fake_guadalupe")
    errors = as_json(job, success)["expected_error"]
    assert 0 < errors["gpn"]["total"] < errors["qiskit"]["total"]
    assert sum(errors["gpn"].values()) == pytest.approx(2 * errors["gpn"]["total"])
    assert f"{errors['gpn']['total']:.3f}" in as_text(job, success, blocks=False)
    assert run(source).summary.expected_error is None


def test_a_hopeless_circuit_gets_a_note():
    pytest.importorskip("qiskit_ibm_runtime")
    circuit = clique(16).compose(clique(16))
    success = run(qasm2.dumps(circuit), backend="fake_guadalupe", verify=False)
    assert "too noisy" in success.summary.notes[-1]


def test_a_backend_gives_the_signal_of_qaoa_in_text_and_json():
    pytest.importorskip("qiskit_ibm_runtime")
    job, source = Job(Path("in.qasm"), None), qasm2.dumps(clique(7))
    success = run(source, backend="fake_guadalupe", objective="signal")
    signals = as_json(job, success)["expected_signal"]
    assert 0 < signals["qiskit"] < signals["gpn"] < 1
    text = as_text(job, success, blocks=False)
    for title, name in (("Qiskit alone", "qiskit"), ("qiskit-gpn  ", "gpn")):
        assert f"{title}  {signals[name]:.3f}  [{'#' * round(40 * signals[name]):.<40}]" in text
    assert as_json(job, run(source))["expected_signal"] is None


@pytest.mark.parametrize("objective", ["fidelity", "signal"])
def test_an_objective_that_needs_a_backend_is_a_usage_error_without(objective):
    with pytest.raises(UsageError, match="--objective auto"):
        run(qasm2.dumps(clique()), objective=objective)
