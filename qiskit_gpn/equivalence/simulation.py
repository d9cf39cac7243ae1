"""Compare two circuits by running both on Aer, from the same random states."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from qiskit.circuit import QuantumCircuit
from qiskit.circuit.library import UnitaryGate
from qiskit_aer import AerSimulator
from qiskit_aer.library import SaveStatevector, SetStatevector

from qiskit_gpn.equivalence.comparison import Comparison
from qiskit_gpn.equivalence.expressions import expansions
from qiskit_gpn.equivalence.gates import Gate
from qiskit_gpn.equivalence.parameters import bind, sample
from qiskit_gpn.equivalence.runs import GateRun, group, matrix_of
from qiskit_gpn.equivalence.verdict import TOLERANCE, Equivalence, UndecidedError

MAX_QUBITS = 24
QUICK_WORK, MAX_WORK = 2**28, 2**35

_TWIST = np.exp(0.7390851j)
"""Aer 0.18 misapplies the matrix diag(±i, 1). With an arbitrary phase on it, none is that one."""


def is_quick(comparison: Comparison) -> bool:
    """Will simulation take no more than about a second?"""
    return comparison.width <= 20 and _work(comparison) <= QUICK_WORK


def _work(comparison: Comparison) -> int:
    """Amplitudes times two-qubit gates: what one trial costs."""
    gates = comparison.original + comparison.compiled
    return 2**comparison.width * (1 + sum(len(gate.wires) == 2 for gate in gates))


def simulate(comparison: Comparison, names: Mapping[str, str]) -> Equivalence:
    """Raises UndecidedError if the circuits are too large, or random values cannot settle it."""
    width = comparison.width
    if width > MAX_QUBITS:
        raise UndecidedError(f"{width} qubits are in use, and Aer is given at most {MAX_QUBITS}")
    if _work(comparison) > MAX_WORK:
        raise UndecidedError(f"the circuits have too many gates to simulate on {width} qubits")
    whole = gauged = turn = 0.0
    for expected, found in _outputs(comparison, names):
        overlap = np.vdot(expected, found)
        distance = float(np.linalg.norm(expected - found))
        if distance > whole:
            whole, turn = distance, abs(float(np.angle(overlap)))
        gauged = max(gauged, distance_up_to_phases(expected, found, comparison))
        if gauged > TOLERANCE:
            what = "measured outputs" if comparison.measured else "output states"
            return Equivalence("different", f"the {what} are {gauged:.2g} apart", "aer")
    if comparison.has_phase and whole > TOLERANCE:
        return Equivalence("different", f"only the global phase differs, by {turn:.4g}", "aer")
    angles = expansions(comparison.original + comparison.compiled, names).values()
    if not all(angle.is_smooth for angle in angles):
        raise UndecidedError("an angle is not smooth, so the values tried say nothing of others")
    distance = whole if comparison.has_phase else gauged
    sampled = " at random parameter values" if names else ""
    reason = f"simulated on {width} qubits{sampled}, the outputs are {distance:.1g} apart"
    return Equivalence("equal", reason, "aer")


def _outputs(comparison: Comparison, names: Mapping[str, str]) -> Iterator[list[np.ndarray]]:
    """Both output states, for each trial."""
    rng = np.random.default_rng(0)
    # In a large space one random state shows a fault at its full size; in a small one it may not.
    trials = 4 if comparison.width <= 8 else 2 if names else 1
    for trial in range(trials):
        values = sample(names, rng, trial)
        try:
            sides = [bind(gates, values) for gates in (comparison.original, comparison.compiled)]
        except UndecidedError:
            if trial % 2:
                raise
            continue
        start = _random_state(comparison, rng)
        yield [run(gates, start) for gates in sides]


def _random_state(comparison: Comparison, rng: np.random.Generator) -> np.ndarray:
    # Aer needs a qubit even where the circuits use none.
    wires = range(max(comparison.width, 1))
    state = np.zeros([2] * len(wires), dtype=complex)
    free = state[tuple(slice(1 if w in comparison.zeros else 2) for w in reversed(wires))]
    free.real, free.imag = rng.normal(size=free.shape), rng.normal(size=free.shape)
    state /= np.linalg.norm(state)
    return state.reshape(-1)


def run(gates: Sequence[Gate], start: np.ndarray) -> np.ndarray:
    circuit = QuantumCircuit(len(start).bit_length() - 1)
    circuit.append(SetStatevector(start), circuit.qubits)
    factor = 1.0 + 0j
    for step in group(gates):
        matrix = step.matrix() if isinstance(step, GateRun) else matrix_of(step)
        if step.wires:
            circuit.append(UnitaryGate(_TWIST * matrix, check_input=False), step.wires, copy=False)
            factor /= _TWIST
        else:
            factor *= matrix[0, 0]
    circuit.append(SaveStatevector(circuit.num_qubits), circuit.qubits)
    result = AerSimulator(method="statevector").run(circuit, shots=1).result()
    if not result.success:
        raise UndecidedError(f"Aer failed: {result.status}")
    return factor * np.asarray(result.get_statevector())


def distance_up_to_phases(expected: np.ndarray, found: np.ndarray, comparison: Comparison) -> float:
    """The least distance between the states when each measured outcome may take any phase."""
    width = len(expected).bit_length() - 1
    unmeasured = tuple(width - 1 - wire for wire in range(width) if wire not in comparison.measured)
    expected, found = expected.reshape([2] * width), found.reshape([2] * width)
    overlaps = (expected.conj() * found).sum(axis=unmeasured, keepdims=True)
    return float(np.linalg.norm(expected * np.exp(1j * np.angle(overlaps)) - found))
