"""Does the estimate mislead? Small QAOA circuits on Aer, with a backend's noise and idle decay.

Run `python -m benchmarks.simulated`. Density matrices are exact, so there is no shot noise.
"""

from collections.abc import Iterator
from functools import partial
from statistics import fmean

import networkx as nx
import numpy as np
from qiskit import QuantumCircuit, generate_preset_pass_manager
from qiskit.providers import BackendV2
from qiskit.quantum_info import Statevector, hellinger_fidelity
from qiskit_aer import AerSimulator
from qiskit_aer.noise import thermal_relaxation_error
from qiskit_aer.noise.device import basic_device_gate_errors
from scipy.optimize import minimize

import qiskit_gpn as gpn
from benchmarks.problems import SEED, Problem, of_graph

BACKENDS = ("FakeFez", "FakeSherbrooke", "FakeMiami")
MOST_QUBITS = 11
"""A result may pass through spare qubits, and a density matrix grows fourfold with each."""

COMPILERS = {
    "Qiskit level 3": generate_preset_pass_manager,
    "size": partial(gpn.generate_pass_manager, objective="size"),
    "default": gpn.generate_pass_manager,
}


def problems(quick: bool) -> dict[str, tuple[Problem, int]]:
    """Each with its number of layers."""
    graphs = {
        "K4": (nx.complete_graph(4), 3),
        "K6": (nx.complete_graph(6), 2),
        "K8": (nx.complete_graph(8), 1),
        "wheel 7": (nx.wheel_graph(7), 2),
        "3-regular 6": (nx.random_regular_graph(3, 6, SEED), 3),
        "3-regular 8": (nx.random_regular_graph(3, 8, SEED), 2),
        "4-regular 9": (nx.random_regular_graph(4, 9, SEED), 1),
        "G(7, 0.6)": (nx.gnp_random_graph(7, 0.6, SEED), 3),
        "G(8, 0.6)": (nx.gnp_random_graph(8, 0.6, SEED), 2),
        "scale-free 8": (nx.barabasi_albert_graph(8, 2, SEED), 2),
    }
    chosen = list(graphs.items())[: 1 if quick else None]
    return {f"{name}, p = {reps}": (of_graph(graph), reps) for name, (graph, reps) in chosen}


def tuned(problem: Problem, reps: int) -> tuple[QuantumCircuit, np.ndarray, np.ndarray]:
    """The ansatz, good angles for it, and the cost of each outcome."""
    ansatz = gpn.qaoa_circuit(problem.operator, reps=reps)
    costs = problem.operator.to_matrix(sparse=True).diagonal().real

    def energy(angles: np.ndarray) -> float:
        return Statevector(ansatz.assign_parameters(angles)).probabilities() @ costs

    ramp = (np.arange(reps) + 0.5) / reps
    start = np.concatenate([-0.6 * (1 - ramp), 0.6 * ramp])
    return ansatz, minimize(energy, start, method="COBYLA", options={"maxiter": 60}).x, costs


def noisy_distribution(circuit: QuantumCircuit, backend: BackendV2, errors: dict) -> np.ndarray:
    """The outcomes of a scheduled circuit, with Aer's errors for each gate, delay and readout."""
    steps = [(s, [circuit.find_bit(q).index for q in s.qubits]) for s in circuit.data]
    used = sorted({q for s, qubits in steps if s.name not in ("delay", "barrier") for q in qubits})
    if len(used) > MOST_QUBITS:
        raise ValueError(f"the circuit uses {len(used)} qubits")
    small, read = QuantumCircuit(len(used)), {}
    for step, qubits in steps:
        if step.name == "barrier" or qubits[0] not in used:
            continue
        wires = [used.index(q) for q in qubits]
        if step.name == "measure":
            read[circuit.find_bit(step.clbits[0]).index] = qubits[0]
        elif step.name == "delay" and qubits[0] not in read.values():
            small.append(_decay(backend, qubits[0], step.operation.duration), wires)
        elif step.name != "delay":
            small.append(step.operation, wires)
            if (error := errors.get((step.name, tuple(qubits)))) is not None:
                small.append(error, wires)
    order = [read[bit] for bit in sorted(read)]
    small.save_probabilities([used.index(q) for q in order])
    result = AerSimulator(method="density_matrix").run(small, shots=1).result()
    return _misread(result.data()["probabilities"], order, backend)


def _decay(backend: BackendV2, qubit: int, duration: int) -> object:
    lives = backend.target.qubit_properties[qubit]
    return thermal_relaxation_error(lives.t1, min(lives.t2, 2 * lives.t1), duration * backend.dt)


def _misread(probabilities: np.ndarray, qubits: list[int], backend: BackendV2) -> np.ndarray:
    table = probabilities.reshape([2] * len(qubits))
    for axis, qubit in enumerate(reversed(qubits)):
        error = backend.target["measure"][qubit,].error
        table = (1 - error) * table + error * np.flip(table, axis)
    return table.ravel()


def rows(quick: bool = False) -> Iterator[dict[str, object]]:
    from qiskit_ibm_runtime import fake_provider

    cases = {name: tuned(*case) for name, case in problems(quick).items()}
    for name in ["FakeManilaV2"] if quick else BACKENDS:
        backend = getattr(fake_provider, name)()
        noise = basic_device_gate_errors(target=backend.target)
        errors = {(gate, tuple(qubits)): error for gate, qubits, error in noise}
        managers = {
            compiler: generate(3, backend, seed_transpiler=SEED, scheduling_method="alap")
            for compiler, generate in COMPILERS.items()
        }
        for case, (ansatz, angles, costs) in cases.items():
            ideal = Statevector(ansatz.assign_parameters(angles)).probabilities()
            for compiler, manager in managers.items():
                compiled = manager.run(ansatz.measure_all(inplace=False)).assign_parameters(angles)
                found = noisy_distribution(compiled, backend, errors)
                overlap = hellinger_fidelity(dict(enumerate(ideal)), dict(enumerate(found)))
                yield {
                    "case": f"{name}, {case}",
                    "compiler": compiler,
                    "expected error": round(gpn.expected_error(compiled, backend).total, 4),
                    "cost kept": round(found @ costs / (ideal @ costs), 4),
                    "Hellinger fidelity": round(overlap, 4),
                }


def means(records: list[dict]) -> list[dict[str, str]]:
    figures = ("expected error", "cost kept", "Hellinger fidelity")
    return [
        {"compiler": compiler}
        | {
            f: f"{fmean(float(r[f]) for r in records if r['compiler'] == compiler):.3f}"
            for f in figures
        }
        for compiler in (COMPILERS if records else ())
    ]


if __name__ == "__main__":
    for mean in means(list(rows())):
        print(*(f"{name}: {value}" for name, value in mean.items()), sep=", ")
