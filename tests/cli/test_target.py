import sys

import pytest

from qiskit_gpn.cli.coupling import coupling_named
from qiskit_gpn.cli.job import Settings, UsageError
from qiskit_gpn.cli.target import target_of


@pytest.mark.parametrize(
    ("name", "qubits", "couplers"),
    [("line:4", 4, 3), ("ring:5", 5, 5), ("grid:2x3", 6, 7), ("Heavy_Hex:3", 19, 20)],
)
def test_named_shapes(name, qubits, couplers):
    coupling = coupling_named(name)
    assert (coupling.size(), len(coupling.get_edges())) == (qubits, 2 * couplers)


@pytest.mark.parametrize(
    "content",
    [
        b"0 1\n1 3\n",
        b"# my chip\r\n0\t1 # good\r\n\r\n3 1\r\n1 0",
        b"\xef\xbb\xbfq0,q1\n0,1\n1,3\n,\n",
        b'"0";"1"\n"1";"3"\n',
        b"0 1 {}\n1 3 {'weight': 2}\n",
        b"0.000e+00 1.000e+00\n1.0 3.0\n",
        "[[0, 1],\n [1, 3]]".encode("utf-16"),
        b"[[0.0, 1e0], [1.0, 3]]",
        b'[["0", " 1 "], ["1.0", "3"]]',
        b"[['0', '1'], ['1', '3']]",
        b'[[0, 1, null], ["", 1, 3], []]',
        b",from,,to,\n,0,,1,\n,1,,3,\n",
        b"'0','1',''\n'1','3',''\n",
        b"0,0;1,0;\n1,0;3,0;\n",
        b"from,to,remark\n-,-,\n0,1,checked\n1,3,\n",
        b"```json\n// my chip\n[[0, 1],\n [1, 3],\n]\n```\n",
        b"0,1;;\n1,3;;\n",
    ],
)
def test_a_file_of_edges(tmp_path, content):
    (tmp_path / "edges").write_bytes(content)
    coupling = coupling_named(str(tmp_path / "edges"))
    assert (coupling.size(), set(coupling)) == (4, {(0, 1), (1, 0), (1, 3), (3, 1)})


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("0 1\n1 two\n", "edges:2: expected two qubit numbers"),
        ("-1 0\n0 1\n", "edges:1: expected two qubit numbers"),
        ("#DIV/0!,1\n1,2\n", "edges:1: expected two qubit numbers"),
        ("0 1.5\n", "edges:1: expected two qubit numbers"),
        ("", "holds no edges"),
        ("2 2", "coupled to itself"),
        ("0 1000000000", "5,000 qubits"),
        ("[[0, 1],\n[1 2]]", "edges:2: not valid JSON"),
        ("[[0, 1, 2]]", "list of pairs"),
        ("[[0, 1],\n[1, 2],\n[2, 2.5]]", "edges:3: expected .* but found '2 2.5'"),
        ("[[0, true]]", "list of pairs"),
        ("[[0, 1],\n[1, null]]", "edges:2: expected"),
        ("0,1,\n1,,\n", "edges:2: expected"),
        ("row,from,to\n0,1,2\n", "edges:2: expected"),
        ("0,5;1\n", "edges:1: expected"),
        ("0 1\n1 1.0", "edges:2: qubit 1 is coupled to itself"),
    ],
)
def test_a_bad_file_of_edges(tmp_path, content, words):
    (tmp_path / "edges").write_text(content)
    with pytest.raises(UsageError, match=words):
        coupling_named(str(tmp_path / "edges"))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"coupling": "star:5"}, "not one of line:N"),
        ({"coupling": "chip.txt"}, "no such file"),
        ({"coupling": "grid:100000x100000"}, "5,000 qubits"),
        ({"coupling": "heavy-hex:4"}, "must be odd"),
        ({"basis_gates": ("cx", "rzzz")}, "did you mean rzz"),
        ({"basis_gates": ("rz", "sx", "measure")}, "needs a two-qubit gate"),
    ],
)
def test_bad_targets(settings, words):
    with pytest.raises(UsageError, match=words):
        target_of(Settings(**settings))


def test_an_unknown_backend_gets_a_suggestion():
    pytest.importorskip("qiskit_ibm_runtime")
    with pytest.raises(UsageError, match="did you mean fake_sherbrooke"):
        target_of(Settings(backend="sherbrook"))


def test_a_missing_extra_gets_an_install_hint(monkeypatch):
    monkeypatch.setitem(sys.modules, "qiskit_ibm_runtime", None)
    with pytest.raises(UsageError, match=r'pip install "\.\[ibm\]"'):
        target_of(Settings(backend="fake_fez"))
