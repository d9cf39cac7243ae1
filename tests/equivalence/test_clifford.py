"""The proof's Clifford bookkeeping, against matrices."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, Pauli

from qiskit_gpn.equivalence.proof.clifford import Clifford
from qiskit_gpn.equivalence.proof.phase import phase_of

WIDTH = 4


def matrix(bits):
    return Pauli("".join("IXZY"[bits >> 2 * q & 3] for q in reversed(range(WIDTH)))).to_matrix()


@settings(max_examples=100)
@given(st.integers(0, 10**6), st.integers(0, 4**WIDTH - 1))
def test_images_and_phase(seed, label):
    rng = np.random.default_rng(seed)
    clifford, circuit = Clifford(WIDTH), QuantumCircuit(WIDTH)
    for name in rng.choice(["h", "s", "cz"], 60):
        a, b = map(int, rng.permutation(WIDTH)[:2])
        clifford.apply(name, a, b if name == "cz" else a)
        getattr(circuit, name)(*((a, b) if name == "cz" else (a,)))
    unitary = Operator(circuit).data
    bits, power = clifford.image(label, range(WIDTH))
    assert np.allclose(unitary.conj().T @ matrix(label) @ unitary, 1j**power * matrix(bits))
    assert np.isclose(unitary[0, 0], abs(unitary[0, 0]) * np.exp(1j * phase_of(clifford)))
