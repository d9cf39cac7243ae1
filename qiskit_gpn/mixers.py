"""A user's mixer and initial state for `qaoa_circuit`, checked and as circuits."""

from typing import Any

import numpy as np
from qiskit.circuit import Parameter, QuantumCircuit
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.quantum_info import Pauli, SparseObservable, SparsePauliOp
from qiskit.synthesis import LieTrotter

_ROUNDING = 1e-12


def mixer_circuit(mixer: Any, n: int) -> QuantumCircuit:
    """One layer's mixer, with parameters of its own."""
    if isinstance(mixer, QuantumCircuit):
        return _checked(mixer, n, "mixer")
    circuit, beta = QuantumCircuit(n), Parameter("β")
    if mixer is None:
        circuit.rx(2 * beta, circuit.qubits)
        return circuit
    operator = _hermitian(mixer)
    _check_width(operator.num_qubits, n, "mixer")
    steps = LieTrotter(preserve_order=True).synthesize(PauliEvolutionGate(operator, beta))
    circuit.compose(steps, inplace=True)
    if not circuit.num_parameters:  # Primitives find only the parameters that are in gates.
        circuit.rz(beta, 0)
        circuit.rz(-beta, 0)
    return circuit


def initial_circuit(state: Any, n: int) -> QuantumCircuit:
    if state is None:
        circuit = QuantumCircuit(n)
        circuit.h(circuit.qubits)
        return circuit
    if not isinstance(state, QuantumCircuit):
        raise TypeError(f"initial_state must be a QuantumCircuit, got {type(state).__name__}")
    return _checked(state, n, "initial_state")


def _hermitian(mixer: Any) -> SparsePauliOp:
    if isinstance(mixer, SparseObservable):
        mixer = SparsePauliOp.from_sparse_observable(mixer)
    if not isinstance(mixer, SparsePauliOp | Pauli):
        raise TypeError(
            f"mixer must be a SparsePauliOp or a QuantumCircuit, got {type(mixer).__name__}"
        )
    operator = SparsePauliOp(mixer)
    try:
        weights = operator.coeffs.astype(complex)
    except TypeError:
        raise ValueError("a mixer operator cannot have symbols; pass it as a circuit") from None
    if not np.isfinite(weights).all() or np.abs(weights.imag).max(initial=0) > _ROUNDING:
        raise ValueError("the mixer's coefficients must be finite real numbers")
    return SparsePauliOp(operator.paulis, weights.real)


def _checked(circuit: QuantumCircuit, n: int, name: str) -> QuantumCircuit:
    _check_width(circuit.num_qubits, n, name)
    if circuit.num_clbits:
        raise ValueError(f"{name} must have no classical bits, but it has {circuit.num_clbits}")
    return circuit


def _check_width(width: int, n: int, name: str) -> None:
    if width != n:
        raise ValueError(f"{name} has {width} qubits, but the problem has {n}")
