import gzip
from pathlib import Path

import pytest
from qiskit import QuantumCircuit, qasm2, qasm3, qpy

from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.load import load
from tests.files.reading import HEAD2, HEAD3, as_qpy, assert_same_matrix, loaded, read, refusal


def sample():
    circuit = QuantumCircuit(3)
    circuit.h(0)
    circuit.rzz(0.3, 0, 1)
    circuit.cp(0.4, 1, 2)
    circuit.sx(2)
    return circuit


TEXTS = {"qasm2": qasm2.dumps(sample()), "qasm3": qasm3.dumps(sample())}
WAYS_TO_SAVE = {
    "plain": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: f"// a comment\n{text}".replace("\n", "\r").encode(),
    "Windows-1252": lambda text: f"// André…\n{text}// für\n".encode("cp1252"),
    "Shift JIS": lambda text: f"// 量子回路の表\n{text}".encode("shift_jis"),
    "no version line": lambda text: text.split("\n", 1)[1].encode(),
    "no include": lambda text: text.replace("include", "// include").encode(),
    "one line": lambda text: text.replace("\n", " ").encode(),
    "block comment": lambda text: f"/* OPENQASM 9;\n qreg q[9]; */{text}".encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
@pytest.mark.parametrize("format", TEXTS)
def test_every_way_of_saving_gives_the_same_circuit(format, way):
    result = loaded(WAYS_TO_SAVE[way](TEXTS[format]))
    assert (result.format, result.circuit, result.placement) == (format, sample(), None)


@pytest.mark.parametrize("version", range(qpy.QPY_COMPATIBILITY_VERSION, qpy.QPY_VERSION + 1))
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_qpy_is_known_by_content(version, pack):
    result = loaded(pack(as_qpy(sample(), version=version)))
    assert (result.format, result.circuit) == ("qpy", sample())


@pytest.mark.parametrize("head", [HEAD2, HEAD3])
def test_older_gate_names(head):
    calls = """qreg q[2];
        u(1, 2, 3) q[0]; u1(0.1) q[0]; u2(0.2, 0.3) q[1]; u3(0.4, 0.5, 0.6) q[0]; sxdg q[1];
        cu1(0.7) q[0], q[1]; cu3(0.8, 0.9, 1) q[1], q[0]; csx q[0], q[1]; ecr q[1], q[0];
        rxx(0.1) q[0], q[1]; ryy(0.2) q[0], q[1]; rzz(0.3) q[0], q[1]; rzx(0.4) q[0], q[1];"""
    expected = QuantumCircuit(2)
    expected.u(1, 2, 3, 0)
    expected.p(0.1, 0)
    expected.u(1.5707963267948966, 0.2, 0.3, 1)
    expected.u(0.4, 0.5, 0.6, 0)
    expected.sxdg(1)
    expected.cp(0.7, 0, 1)
    expected.cu(0.8, 0.9, 1, 0, 1, 0)
    expected.csx(0, 1)
    expected.ecr(1, 0)
    for gate, angle in (("rxx", 0.1), ("ryy", 0.2), ("rzz", 0.3), ("rzx", 0.4)):
        getattr(expected, gate)(angle, 0, 1)
    circuit = read(head + calls)
    assert_same_matrix(circuit, expected)
    assert len(circuit) == 13


def test_a_register_may_have_the_name_of_a_gate_that_is_not_used():
    circuit = read(HEAD2 + "qreg p[1]; creg u[1]; h p; measure p -> u;")
    assert [register.name for register in circuit.qregs + circuit.cregs] == ["p", "u"]


@pytest.mark.parametrize("head", [HEAD2, HEAD3])
def test_includes_are_found_beside_the_file_that_names_them(head, tmp_path):
    (tmp_path / "lib").mkdir()
    outer = 'include "inner.inc"; // é\ngate outer a { inner a; }'
    (tmp_path / "lib/outer.inc").write_text(outer, "utf-16")
    (tmp_path / "lib/inner.inc").write_text("gate inner a {\n h a;\n}\n")
    text = head + 'include "lib/outer.inc";\nqreg q[1];\nouter q[0];\n'
    assert dict(read(text, tmp_path / "main.qasm").count_ops()) == {"h": 1}
    assert refusal(text + "missing q[0];", tmp_path / "main.qasm").line == 6


def test_an_include_that_is_missing_or_circular(tmp_path):
    text = HEAD2 + 'include "a.inc";\nqreg q[1];'
    error = refusal(text, tmp_path / "main.qasm")
    assert (error.line, error.reason[:19]) == (3, "a.inc: no such file")
    (tmp_path / "a.inc").write_text('\ninclude "a.inc";')
    error = refusal(text, tmp_path / "main.qasm")
    assert (error.line, error.reason) == (3, "a.inc:2: a.inc: includes itself")


@pytest.mark.parametrize("head", [HEAD2, HEAD3])
@pytest.mark.parametrize(
    "fault",
    [
        "foo q[0];",
        "h r[0];",
        "h q[2];",
        "h q[99999999999999999999999];",
        "cx q[0];",
        "cx q[0], q[0];",
        "rz q[0];",
        "rz(1, 2) q[0];",
        "rz(1/0) q[0];",
        "rz(1e999) q[0];",
        "rz(theta) q[0];",
        "rz(0.1 q[0];",
        "h q[0] h q[1];",
        "h q[0]; ?",
        "qreg q[2];",
        "/* never closed",
        "cx q[0],",
    ],
)
def test_a_broken_statement_is_reported_with_its_line(head, fault):
    assert refusal(f"{head}qreg q[2];\nh q[0];\n\n{fault}\n").line == 6


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "holds no circuit"),
        (HEAD2, "declares no qubits"),
        (HEAD3, "declares no qubits"),
        ("OPENQASM 4.0;", "OpenQASM 4 is not supported"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not a text file"),
        ((HEAD3 + "input float é;").encode("cp1252"), "save the file as UTF-8"),
        (HEAD2 + "opaque magic a; qreg q[1]; magic q;", "'magic' is opaque"),
        (HEAD2 + "qreg q[1]; rz(1e300*1e300) q;", "not a finite number"),
        (b"QISKIT\x0d", "cut short"),
        (as_qpy(sample())[:-40], "cannot read this QPY file"),
        (b"QISKIT\xff" + bytes(99), "needs a newer Qiskit"),
        (as_qpy([sample(), sample()]), "holds 2 circuits"),
        (gzip.compress(b"qreg q[1];")[:-9], "broken gzip file"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_file_that_is_no_circuit(content, words):
    assert words in refusal(content).reason


@pytest.mark.parametrize(
    "text",
    [
        "c a graph\np edge 3 2\ne 1 2\ne 2 3\n",
        "3 2\n0 1\n1 2\n",
        "source,target,weight\r\n0,1,0.5\r\n",
        "[[0, 1], [1, 2]]",
        "\\* a model *\\\nMaximize\n obj: x + [ 2 x * y ] / 2\nBinaries\n x y\nEnd\n",
        "NAME m\nROWS\n N obj\nCOLUMNS\n x obj 1\nENDATA\n",
        "graph { a -- b }",
    ],
)
def test_a_graph_or_a_model_is_said_to_hold_no_circuit(text):
    with pytest.raises(FileError, match=r"holds no circuit.*qaoa_circuit"):
        load(text.encode(), Path("problem.txt"))
