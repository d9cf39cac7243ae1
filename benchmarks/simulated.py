"""Do the estimates mislead? QAOA on Aer with a backend's noise, compiled for each objective.

Run `python -m benchmarks.simulated`.
"""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from statistics import median
from typing import NamedTuple

import networkx as nx
import numpy as np
from qiskit import QuantumCircuit, generate_preset_pass_manager
from qiskit.quantum_info import SparsePauliOp, Statevector
from qiskit.transpiler import Target
from scipy.optimize import minimize

import qiskit_gpn as gpn
from benchmarks.cases import Case
from benchmarks.noisy import NoisyDevice
from benchmarks.problems import (
    DEVICES,
    SEED,
    SMALL_DEVICE,
    Problem,
    device,
    independent_set,
    of_graph,
    spin_glass,
    three_sat,
)
from benchmarks.qiskit_peers import swap_strategy
from benchmarks.tools import FIDELITY, OURS, STOCK, SWAP_STRATEGY

COMPILERS = {
    OURS: gpn.generate_pass_manager,
    FIDELITY: partial(gpn.generate_pass_manager, objective="fidelity"),
    STOCK: generate_preset_pass_manager,
}
FIGURES = ("expected error", "expected signal", "mean cost", "CVaR", "optimum")

_MOST_ON_ALL = 9  # Wider cases take minutes each, so they run on the first backend alone.
_TAIL = 0.1  # CVaR is the mean cost of the best samples, down to this share of them.


class Tuned(NamedTuple):
    """An ansatz with good angles, the cost of each outcome, and its chance without noise."""

    ansatz: QuantumCircuit
    angles: np.ndarray
    costs: np.ndarray
    ideal: np.ndarray

    def kept(self, found: np.ndarray) -> dict[str, float]:
        """Each figure as a share of that without noise. Costs count from a random guess's."""
        guess = np.full(len(found), 1 / len(found))
        best = self.costs < self.costs[self.ideal > 1e-12].min() + 1e-9
        tails = [_cvar(self.costs, chances) for chances in (found, self.ideal, guess)]
        return {
            "mean cost": (found - guess) @ self.costs / ((self.ideal - guess) @ self.costs),
            "CVaR": (tails[0] - tails[2]) / (tails[1] - tails[2]),
            "optimum": found[best].sum() / self.ideal[best].sum(),
        }


def _cvar(costs: np.ndarray, chances: np.ndarray) -> float:
    order = np.argsort(costs)
    taken = np.diff(np.minimum(chances[order].cumsum(), _TAIL), prepend=0)
    return taken @ costs[order] / _TAIL


def tuned(cost: SparsePauliOp, reps: int, **how: object) -> Tuned:
    """The angles follow the best linear ramp. `how` goes to `qaoa_circuit`."""
    ansatz, ramp = gpn.qaoa_circuit(cost, reps=reps, **how), (np.arange(reps) + 0.5) / reps
    costs = cost.to_matrix(sparse=True).diagonal().real

    def angles(beta: float, gamma: float) -> np.ndarray:
        return np.concatenate([beta * (1.5 - ramp), gamma * (0.5 + ramp) / costs.std()])

    def chances(ends: np.ndarray) -> np.ndarray:
        return Statevector(ansatz.assign_parameters(angles(*ends))).probabilities()

    start, limits = [-0.35, 0.3 * cost.num_qubits**0.5], {"maxiter": 30, "rhobeg": 0.15}
    best = minimize(lambda x: chances(x) @ costs, start, method="COBYLA", options=limits).x
    return Tuned(ansatz, angles(*best), costs, chances(best))


def problems(quick: bool) -> dict[str, tuple[Problem, int]]:
    """Each with its number of layers."""
    costs = {
        "spin glass 6": (spin_glass(6), 2),
        "K8": (of_graph(nx.complete_graph(8)), 2),
        "spin glass 9": (spin_glass(9), 3),
        "G(9, 0.6)": (of_graph(nx.gnp_random_graph(9, 0.6, SEED)), 3),
        "3-SAT 8": (three_sat(8, 24), 2),
        "3-regular 12": (of_graph(nx.random_regular_graph(3, 12, SEED)), 3),
        "spin glass 12": (spin_glass(12), 3),
        "independent set 14": (independent_set(nx.gnp_random_graph(14, 0.5, SEED)), 2),
        "spin glass 14": (spin_glass(14), 3),
    }
    chosen = list(costs.items())[: 1 if quick else None]
    return {f"{name}, p = {reps}": (problem, reps) for name, (problem, reps) in chosen}


def rows(quick: bool = False) -> Iterator[dict[str, object]]:
    cases = {name: (p, tuned(p.operator, reps)) for name, (p, reps) in problems(quick).items()}
    for name in [SMALL_DEVICE] if quick else DEVICES:
        noisy = NoisyDevice(target := device(name))
        for case, (problem, qaoa) in cases.items():
            if problem.n > _MOST_ON_ALL and name != DEVICES[0]:
                continue
            known: list[tuple[QuantumCircuit, dict[str, float]]] = []
            for compiler, compiled in _compiled(problem, qaoa, target):
                bound = compiled.assign_parameters(qaoa.angles[: compiled.num_parameters])
                kept = next((kept for other, kept in known if other == compiled), None)
                known.append((compiled, kept := kept or qaoa.kept(noisy.outcomes(bound))))
                estimates = (
                    gpn.expected_error(compiled, target),
                    gpn.expected_signal(compiled, target, problem.operator),
                )
                figures = dict(zip(FIGURES, map(float, estimates), strict=False)) | kept
                row = {figure: round(float(figures[figure]), 4) for figure in FIGURES}
                yield {"case": f"{name}, {case}", "compiler": compiler, **row}


def _compiled(
    problem: Problem, qaoa: Tuned, target: Target
) -> Iterator[tuple[str, QuantumCircuit]]:
    """The swap strategy takes only two-body terms, and needs its angles first."""
    circuit = qaoa.ansatz.measure_all(inplace=False)
    for compiler, generate in COMPILERS.items():
        yield compiler, generate(3, target=target, seed_transpiler=SEED).run(circuit)
    if problem.is_graph:
        betas, gammas = np.split(qaoa.angles, 2)
        yield SWAP_STRATEGY, swap_strategy(Case(circuit, problem, target, gammas, betas))


def medians(records: list[dict]) -> list[dict[str, str]]:
    """Over the cases that every compiler takes. The estimate's misses are over all of them."""
    compilers, runs = (
        dict.fromkeys(r["compiler"] for r in records),
        Counter(r["case"] for r in records),
    )
    table = []
    for compiler in compilers:
        own = [record for record in records if record["compiler"] == compiler]
        shared = [record for record in own if runs[record["case"]] == len(compilers)]
        misses = [abs(float(r["expected signal"]) - float(r["mean cost"])) for r in own]
        table.append(
            {"compiler": compiler, "cases": str(len(shared))}
            | {figure: f"{median(float(r[figure]) for r in shared):.2f}" for figure in FIGURES}
            | {"estimate's miss, median and worst": f"{median(misses):.2f}, {max(misses):.2f}"}
        )
    return table


if __name__ == "__main__":
    for line in medians(list(rows())):
        print(*(f"{name}: {value}" for name, value in line.items()), sep=", ")
