"""What a tool is asked to compile."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from qiskit import QuantumCircuit
from qiskit.transpiler import Target

import qiskit_gpn as gpn
from benchmarks.problems import SEED, Problem, device
from qiskit_gpn.files.load import load

BASIS = ["rz", "sx", "x", "cx"]
GAMMAS, BETAS = (0.13, 0.27, 0.41), (0.53, 0.37, 0.19)


class NotApplicableError(Exception):
    """The tool makes no claim to handle this input."""


@dataclass(frozen=True)
class Case:
    """A circuit with bound angles, for a device or, with no target, for all-to-all CX."""

    circuit: QuantumCircuit
    problem: Problem | None = None
    target: Target | None = None
    gammas: Sequence[float] = GAMMAS
    betas: Sequence[float] = BETAS

    @property
    def options(self) -> dict[str, object]:
        """The same arguments go to Qiskit's pass manager and to ours."""
        where = {"basis_gates": BASIS} if self.target is None else {"target": self.target}
        # Or Qiskit would borrow idle qubits as |0>, which changes the unitary.
        return {**where, "seed_transpiler": SEED, "qubits_initially_zero": False}

    @property
    def angles(self) -> dict[tuple[int, ...], float]:
        """The Rz angle of each term in the first cost layer."""
        return {term: 2 * GAMMAS[0] * weight for term, weight in self.problem.weights.items()}

    def signal_of(self, compiled: QuantumCircuit) -> float | None:
        """None unless it is QAOA on a calibrated device, and can be read as that."""
        if self.problem is None or self.target is None or not self.target.qubit_properties:
            return None
        try:
            return gpn.expected_signal(compiled, self.target, self.problem.operator).total
        except ValueError:
            return None


def layer_case(problem: Problem) -> Case:
    """One cost layer alone."""
    ansatz = gpn.qaoa_circuit(problem.operator).assign_parameters([BETAS[0], GAMMAS[0]])
    layer = ansatz.copy_empty_like()
    for step in ansatz.data:
        if step.name not in ("h", "rx"):
            layer.append(step)
    return Case(layer, problem)


def circuit_case(problem: Problem, reps: int = 3) -> Case:
    """A whole QAOA circuit."""
    ansatz, gammas, betas = (
        gpn.qaoa_circuit(problem.operator, reps=reps),
        GAMMAS[:reps],
        BETAS[:reps],
    )
    return Case(ansatz.assign_parameters([*betas, *gammas]), problem, None, gammas, betas)


def device_case(problem: Problem, device_name: str, reps: int = 2) -> Case:
    """A whole QAOA circuit, measured."""
    case = circuit_case(problem, reps)
    return replace(
        case, circuit=case.circuit.measure_all(inplace=False), target=device(device_name)
    )


def file_case(path: Path) -> Case:
    circuit = load(path.read_bytes(), path).circuit
    angles = np.random.default_rng(SEED).uniform(0.1, 0.7, circuit.num_parameters)
    return Case(circuit.assign_parameters(angles))
