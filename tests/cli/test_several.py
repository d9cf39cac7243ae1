"""A QPY file may hold several circuits."""

import io
import json
import os
from pathlib import Path

import pytest
from qiskit import QuantumCircuit, qasm3, qpy
from qiskit.circuit import Parameter
from qiskit.quantum_info import Operator

from qiskit_gpn.cli.display import as_text, totals
from qiskit_gpn.cli.job import Failure, Job
from qiskit_gpn.cli.main import main
from qiskit_gpn.cli.saving import saved
from qiskit_gpn.files.load import load_all
from tests.cli.circuits import clique, run
from tests.files.reading import as_qpy, assert_same_matrix, refusal

CIRCUITS = [clique(4).copy("QISKIT first"), clique(3).copy("second")]
JOB = Job(Path("in.qpy"), Path("out.qasm3"))


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def as_text_files():
    return run(as_qpy(CIRCUITS), "out.qasm3")


@pytest.mark.parametrize("version", range(qpy.QPY_COMPATIBILITY_VERSION, qpy.QPY_VERSION + 1))
def test_every_circuit_is_read_from_one_dump_or_several(version):
    data = as_qpy(CIRCUITS, version=version) + as_qpy(clique(2), version=version)
    assert [loaded.circuit for loaded in load_all(data, JOB.source)] == [*CIRCUITS, clique(2)]


def test_a_list_of_no_circuits():
    assert refusal(as_qpy([])).reason == "holds no circuit"


def test_qpy_keeps_order_names_metadata_layouts_and_shared_parameters():
    gamma = Parameter("g")
    circuits = [clique(n, gamma).copy(f"k{n}") for n in (4, 3)]
    circuits[1].metadata = {"graph": 7}
    results = qpy.load(io.BytesIO(run(as_qpy(circuits), "out.qpy", coupling="line:4").content))
    assert [(c.name, c.metadata) for c in results] == [("k4", {}), ("k3", {"graph": 7})]
    for result, circuit in zip(results, circuits, strict=True):
        expected = QuantumCircuit(4).compose(circuit.assign_parameters({gamma: 0.4}))
        assert Operator.from_circuit(result.assign_parameters({gamma: 0.4})) == Operator(expected)


def test_openqasm_gets_a_file_and_a_json_object_a_circuit(capfd):
    Path("two.qpy").write_bytes(as_qpy(CIRCUITS))
    Path("one.qpy").write_bytes(as_qpy(clique(2)))
    options = ["-o", "out", "--format", "qasm3", "--json", "--effort", "0", "--no-verify"]
    assert main(["optimize", "two.qpy", "one.qpy", *options]) == 0
    rows = json.loads(capfd.readouterr().out)
    assert [(row["file"], Path(row["output"]).name, row["circuit"]) for row in rows] == [
        ("two.qpy", "two-1.qasm3", {"number": 1, "count": 2, "name": "QISKIT first"}),
        ("two.qpy", "two-2.qasm3", {"number": 2, "count": 2, "name": "second"}),
        ("one.qpy", "one.qasm3", None),
    ]
    for row, circuit in zip(rows, [*CIRCUITS, clique(2)], strict=True):
        assert_same_matrix(qasm3.load(row["output"]), circuit)


def test_the_text_names_each_circuit_and_its_file(as_text_files):
    reports = saved(JOB, as_text_files, [JOB])
    text = as_text(*reports[1], blocks=False)
    assert text.startswith("in.qpy, circuit 2 of 2 (second): QPY, 3 qubits")
    assert "Wrote out-2.qasm3" in text
    line = totals([*(outcome for _, outcome in reports), Failure("bad")], 2)
    assert line.startswith("1 of 2 files compiled (2 circuits). Two-qubit gates: input 18,")


def test_one_bad_circuit_fails_the_file_and_is_named():
    outcome = run(as_qpy(CIRCUITS[::-1]), "out.qpy", coupling="line:3")
    assert outcome == Failure("circuit 2 of 2: has 4 qubits, but line:3 only 3")


@pytest.mark.parametrize(
    "other", [Job(Path("out-2.qasm3"), Path("a")), Job(Path("a"), Path("out-2.qasm3"))]
)
def test_a_numbered_file_never_takes_the_place_of_another(as_text_files, other):
    [(_, failure)] = saved(JOB, as_text_files, [JOB, other])
    assert "out-2.qasm3 is needed" in failure.reason
    assert os.listdir() == []


def test_no_file_is_replaced_unless_all_can_be(as_text_files):
    Path("out-1.qasm3").write_text("precious")
    Path("out-2.qasm3").mkdir()
    [(_, failure)] = saved(JOB, as_text_files, [JOB])
    assert failure.reason.startswith("cannot write out-2.qasm3")
    assert Path("out-1.qasm3").read_text() == "precious"
    assert sorted(os.listdir()) == ["out-1.qasm3", "out-2.qasm3"]
