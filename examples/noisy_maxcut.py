"""Run the same QAOA angles under a fake backend's noise, compiled with and without qiskit-gpn.

It needs the extras `ibm` and `plot`.
"""

import argparse

import numpy as np
from matplotlib.figure import Figure
from maxcut import BASIS, cut_values, tune_angles, weighted_graph
from qiskit import QuantumCircuit, generate_preset_pass_manager
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime import fake_provider

import qiskit_gpn as gpn

COLOURS = {"no noise": "#616e7c", "Qiskit level 3": "#d9822b", "qiskit-gpn": "#1f6fb2"}
Estimate = tuple[float, float]
"""A mean, and the half-width of its 95% confidence interval."""


def approximation_ratio(
    simulator: AerSimulator, circuit: QuantumCircuit, values: np.ndarray, shots: int, seed: int
) -> Estimate:
    result = simulator.run(circuit, shots=shots, seed_simulator=seed, memory=True).result()
    ratios = values[[int(bits, 2) for bits in result.get_memory()]] / values.max()
    return ratios.mean(), 1.96 * ratios.std(ddof=1) / np.sqrt(shots)


def plot(ratios: dict[str, list[Estimate]], guess: float, title: str) -> Figure:
    figure = Figure(figsize=(6.4, 4.2), layout="constrained")
    axes = figure.subplots()
    for name, estimates in ratios.items():
        means, errors = zip(*estimates, strict=True)
        layers = range(1, len(means) + 1)
        axes.errorbar(layers, means, errors, fmt="o-", capsize=4, color=COLOURS[name], label=name)
    axes.axhline(guess, color="black", linestyle=":", label="random cut")
    axes.set(xlabel="QAOA layers", ylabel="mean cut / maximum cut, 95% interval", title=title)
    axes.set_xticks(layers)
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--vertices", type=int, default=8, choices=range(4, 13), metavar="4..12")
    parser.add_argument("--reps", type=int, default=4, help="the most layers to try")
    parser.add_argument("--shots", type=int, default=4000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--backend", default="FakeFez", help="a fake backend, by class name")
    parser.add_argument("--picture", default="noisy-maxcut.png")
    arguments = parser.parse_args()

    backend = getattr(fake_provider, arguments.backend)()
    graph = weighted_graph(arguments.vertices, arguments.seed)
    noisy, values = AerSimulator.from_backend(backend), cut_values(graph)
    runs = {
        "no noise": (generate_preset_pass_manager(0, basis_gates=BASIS), AerSimulator()),
        "Qiskit level 3": (generate_preset_pass_manager(3, backend, seed_transpiler=0), noisy),
        "qiskit-gpn": (gpn.generate_pass_manager(3, backend, seed_transpiler=0), noisy),
    }
    ratios: dict[str, list[Estimate]] = {name: [] for name in runs}
    for reps in range(1, arguments.reps + 1):
        ansatz = gpn.qaoa_circuit(graph, reps=reps)
        circuit = ansatz.assign_parameters(tune_angles(graph, ansatz))
        circuit.measure_all()
        for name, (manager, simulator) in runs.items():
            compiled = manager.run(circuit)
            mean, error = approximation_ratio(
                simulator, compiled, values, arguments.shots, arguments.seed
            )
            ratios[name].append((mean, error))
            gates = compiled.num_nonlocal_gates()
            print(f"p={reps}  {name:15} {gates:4} two-qubit gates, ratio {mean:.3f} ± {error:.3f}")
    title = f"MaxCut on {graph.num_nodes()} vertices, with {arguments.backend}'s noise"
    plot(ratios, values.mean() / values.max(), title).savefig(arguments.picture, dpi=120)


if __name__ == "__main__":
    main()
