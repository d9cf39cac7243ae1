"""Do the estimates mislead? QAOA on Aer with a backend's noise, compiled for each objective.

Run `python -m benchmarks.simulated`.
"""

from collections.abc import Iterator
from functools import partial
from statistics import fmean
from typing import NamedTuple

import networkx as nx
import numpy as np
from qiskit import QuantumCircuit, generate_preset_pass_manager
from qiskit.quantum_info import SparsePauliOp, Statevector
from scipy.optimize import minimize

import qiskit_gpn as gpn
from benchmarks.noisy import NoisyDevice
from benchmarks.problems import SEED, device, independent_set, of_graph, spin_glass, three_sat

BACKENDS = ("FakeFez", "FakeBoston", "FakeMiami")
COMPILERS = {
    "Qiskit level 3": generate_preset_pass_manager,
    **{o: partial(gpn.generate_pass_manager, objective=o) for o in ("fidelity", "signal", "auto")},
}
FIGURES = ("expected error", "expected signal", "mean cost", "CVaR", "optimum")

_MOST_ON_ALL = 9  # Wider cases take minutes each, so they run on the first backend alone.
_TAIL = 0.1  # CVaR is the mean cost of the best samples, down to this share of them.
_OFTEN_CLEAN = np.log(10)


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


def problems(quick: bool) -> dict[str, tuple[SparsePauliOp, int]]:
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
    return {f"{name}, p = {reps}": (problem.operator, reps) for name, (problem, reps) in chosen}


def rows(quick: bool = False) -> Iterator[dict[str, object]]:
    cases = {name: (cost, tuned(cost, reps)) for name, (cost, reps) in problems(quick).items()}
    for name in ["FakeNairobiV2"] if quick else BACKENDS:
        noisy = NoisyDevice(target := device(name))
        for case, (cost, qaoa) in cases.items():
            if cost.num_qubits > _MOST_ON_ALL and name != BACKENDS[0]:
                continue
            known: list[tuple[QuantumCircuit, dict[str, float]]] = []
            for compiler, generate in COMPILERS.items():
                manager = generate(3, target=target, seed_transpiler=SEED)
                compiled = manager.run(qaoa.ansatz.measure_all(inplace=False))
                kept = next((kept for other, kept in known if other == compiled), None)
                kept = kept or qaoa.kept(noisy.outcomes(compiled.assign_parameters(qaoa.angles)))
                known.append((compiled, kept))
                estimates = (
                    gpn.expected_error(compiled, target),
                    gpn.expected_signal(compiled, target, cost),
                )
                figures = dict(zip(FIGURES, map(float, estimates), strict=False)) | kept
                row = {figure: round(float(figures[figure]), 4) for figure in FIGURES}
                yield {"case": f"{name}, {case}", "compiler": compiler, **row}


def means(records: list[dict]) -> list[dict[str, str]]:
    """Apart for the cases in which "fidelity" makes over 1 run in 10 clean, and for the others."""
    errors = {r["case"]: float(r["expected error"]) for r in records if r["compiler"] == "fidelity"}
    groups: dict[tuple[str, str], list[dict]] = {}
    for record in sorted(records, key=lambda record: errors[record["case"]] >= _OFTEN_CLEAN):
        clean = "over 10%" if errors[record["case"]] < _OFTEN_CLEAN else "fewer"
        groups.setdefault((clean, record["compiler"]), []).append(record)
    return [
        {"clean runs": clean, "cases": str(len(group)), "compiler": compiler}
        | {figure: f"{fmean(float(r[figure]) for r in group):.3f}" for figure in FIGURES}
        for (clean, compiler), group in groups.items()
    ]


if __name__ == "__main__":
    for mean in means(list(rows())):
        print(*(f"{name}: {value}" for name, value in mean.items()), sep=", ")
