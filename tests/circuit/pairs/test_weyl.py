import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, random_unitary

from qiskit_gpn.circuit.pairs.weyl import surely_needs_three_cx

SEEDS = st.integers(0, 10_000)


def disguised(angles, seed):
    """XX, YY and ZZ rotations between random one-qubit gates, with a random global phase."""
    rng = np.random.default_rng(seed)
    circuit = QuantumCircuit(2, global_phase=rng.uniform(0, 7))
    for rotate, angle in zip((circuit.rxx, circuit.ryy, circuit.rzz), angles, strict=True):
        rotate(angle, 0, 1)
    before, after = (random_unitary(2, rng).tensor(random_unitary(2, rng)) for _ in range(2))
    return (after @ Operator(circuit) @ before).data


@given(st.floats(-7, 7), st.floats(-7, 7), st.integers(0, 2), SEEDS)
def test_two_rotations_never_need_three_cx_even_when_typed_to_eight_digits(a, b, shift, seed):
    assert not surely_needs_three_cx(disguised(np.roll([a, b, 0], shift), seed).round(8))


@given(st.lists(st.floats(0.1, 3), min_size=3, max_size=3), SEEDS)
def test_three_rotations_need_three_cx(angles, seed):
    assert surely_needs_three_cx(disguised(angles, seed))
