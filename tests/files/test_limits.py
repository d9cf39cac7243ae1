import gzip
import struct
import sys

import pytest
from qiskit import QuantumCircuit, qpy

from qiskit_gpn.files import limits
from qiskit_gpn.files.memory import memory_allowance
from tests.files.reading import HEAD2, HEAD3, as_qpy, read, refusal


def tower(levels, calls):
    lines = ["gate g0 a { }"]
    lines += [f"gate g{i + 1} a {{ {f'g{i} a; ' * calls}}}" for i in range(levels)]
    return "\n".join([*lines, f"qreg q[1]; g{levels} q[0];"])


IN_BOTH_VERSIONS = {
    "qubits": ("qreg q[1000000000];", "too many qubits"),
    "qubits past 64 bits": ("qreg q[99999999999999999999999];", "too many qubits"),
    "several registers": ("qreg q[60000]; qreg r[60000];", "too many qubits"),
    "classical bits": ("qreg q[1]; creg c[1000000000];", "too many classical bits"),
    "broadcast": ("qreg q[100000];" + "h q;" * 51, "5,000,000 operations"),
    "exponential gates": (tower(40, 2), "5,000,000 operations"),
    "a chain of gates": (tower(70, 1), "nested too deeply"),
    "signs": (f"qreg q[1]; rz({'-' * 9999}1) q;", "nested too deeply"),
    "brackets": (f"qreg q[1]; rz({'(' * 9999}1{')' * 9999}) q;", "nested too deeply"),
}
IN_VERSION_3 = {
    "product": ("qubit[1000 * 1000 * 1000] q;", "too many qubits"),
    "constant": ("const int n = 10**9; qubit[n] q;", "too many qubits"),
    "tower of powers": ("qubit[9**9**9**9] q;", "too large"),
    "physical qubit": ("h $1000000000;", "too many qubits"),
    "loop": ("qubit q; for int i in [0:10**30] { h q; }", "5,000,000 operations"),
    "nested loops": (
        "qubit q; for int i in [0:999] for int j in [0:999] for int k in [0:i+j] rz(k) q;",
        "5,000,000 operations",
    ),
    "power": ("qubit q; pow(10**9) @ h q;", "5,000,000 operations"),
    "controls": ("qubit[2] q; ctrl(10**9) @ x q[0], q[1];", "too few qubits"),
    "aliases": ("qubit[60000] q; let a = q ++ q;", "too many qubits"),
    "branches": ("qubit q; bit c;" + "if (c) " * 70 + "h q;", "nested too deeply"),
}


@pytest.mark.parametrize("head", [HEAD2, HEAD3])
@pytest.mark.parametrize("case", IN_BOTH_VERSIONS)
def test_absurd_sizes_are_refused_with_a_line(head, case):
    text, words = IN_BOTH_VERSIONS[case]
    error = refusal(head + text)
    assert words in error.reason
    assert error.line >= 3


@pytest.mark.parametrize("case", IN_VERSION_3)
def test_absurd_expressions_and_loops_are_refused_with_a_line(case):
    text, words = IN_VERSION_3[case]
    error = refusal(HEAD3 + text)
    assert (words in error.reason, error.line) == (True, 3)


@pytest.mark.parametrize("head", [HEAD2, HEAD3])
def test_sizes_at_the_limits_load(head):
    assert read(head + "qreg q[100000]; h q[99999];").num_qubits == 100_000
    assert read(head + tower(63, 1)).num_qubits == 1


def test_an_idle_gate_is_one_gate_however_long():
    assert dict(read(HEAD2 + "qreg q[1]; u0(1000000000) q[0];").count_ops()) == {"id": 1}


@pytest.mark.parametrize("version", range(qpy.QPY_COMPATIBILITY_VERSION, qpy.QPY_VERSION + 1))
def test_a_billion_qubits_in_qpy(version):
    data = as_qpy(QuantumCircuit(77), version=version)
    huge = data.replace(struct.pack("!I", 77), struct.pack("!I", 10**9), 1)
    assert "too many qubits" in refusal(huge).reason


def test_a_huge_loop_in_qpy():
    circuit = QuantumCircuit(1)
    with circuit.for_loop(range(10**9)):
        circuit.h(0)
    assert "5,000,000 operations" in refusal(as_qpy(circuit)).reason


def test_archives_and_includes_that_swell(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 2**20)
    assert "limit is 1 MiB" in refusal(gzip.compress(b" " * 2**21)).reason
    for level in range(40):
        (tmp_path / f"{level}.inc").write_text(f'include "{level + 1}.inc";\n' * 2)
    (tmp_path / "40.inc").write_text("h q;")
    assert "limit is 1 MiB" in refusal('qreg q[1]; include "0.inc";', tmp_path / "a.qasm").reason


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the allowance")
def test_the_memory_allowance_holds_and_is_lifted():
    with pytest.raises(MemoryError), memory_allowance(2**26):
        bytes(2**28)
    assert len(bytes(2**28)) == 2**28
