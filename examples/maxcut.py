"""Solve a weighted MaxCut problem: compile once, tune the angles, sample, and check the cut."""

import argparse
import random

import numpy as np
import rustworkx as rx
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import SparsePauliOp
from qiskit_aer.primitives import EstimatorV2, SamplerV2
from scipy.optimize import minimize

import qiskit_gpn as gpn

BASIS = ["rz", "sx", "x", "cz"]


def weighted_graph(n: int, seed: int, density: float = 0.7) -> rx.PyGraph:
    rng, graph = random.Random(seed), rx.undirected_gnp_random_graph(n, density, seed=seed)
    for u, v in graph.edge_list():
        graph.update_edge(u, v, round(rng.uniform(0.2, 1), 2))
    return graph


def cut_values(graph: rx.PyGraph) -> np.ndarray:
    """The weight of every cut, by brute force. Bit v of the index is the side of vertex v."""
    sides = np.arange(2 ** graph.num_nodes())
    return sum(w * ((sides >> u ^ sides >> v) & 1) for u, v, w in graph.weighted_edge_list())


def tune_angles(graph: rx.PyGraph, compiled: QuantumCircuit) -> np.ndarray:
    """Minimize Σ w·ZZ, starting from angles that imitate an annealing schedule."""
    terms = [("ZZ", [u, v], w) for u, v, w in graph.weighted_edge_list()]
    cost = SparsePauliOp.from_sparse_list(terms, graph.num_nodes()).apply_layout(compiled.layout)
    estimator = EstimatorV2()

    def energy(angles: np.ndarray) -> float:
        return float(estimator.run([(compiled, cost, angles)]).result()[0].data.evs)

    reps = compiled.num_parameters // 2
    ramp = (np.arange(reps) + 0.5) / reps
    start = np.concatenate([-0.5 * (1 - ramp), 0.5 * ramp])  # Every β, then every γ.
    return minimize(energy, start, method="COBYLA", options={"maxiter": 100, "rhobeg": 0.1}).x


def sample_cuts(compiled: QuantumCircuit, angles: np.ndarray, shots: int, seed: int) -> list[int]:
    """Measure each vertex's qubit where the compiler left it."""
    measured = compiled.copy()
    measured.measure_all()
    result = SamplerV2(seed=seed).run([(measured, angles)], shots=shots).result()
    bits = result[0].data.meas
    if compiled.layout is not None:
        bits = bits.slice_bits(compiled.layout.final_index_layout())
    return [int(string, 2) for string in bits.get_bitstrings()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vertices", type=int, default=12, choices=range(4, 23), metavar="4..22")
    parser.add_argument("--reps", type=int, default=3)
    parser.add_argument("--shots", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()

    graph = weighted_graph(arguments.vertices, arguments.seed)
    ansatz = gpn.qaoa_circuit(graph, reps=arguments.reps)
    compiled = gpn.generate_pass_manager(3, basis_gates=BASIS).run(ansatz)
    stock = transpile(ansatz, basis_gates=BASIS, optimization_level=3, seed_transpiler=0)
    print(f"{graph.num_nodes()} vertices, {graph.num_edges()} edges, {arguments.reps} layers")
    print(f"CZ gates: {compiled.count_ops()['cz']}, and {stock.count_ops()['cz']} by Qiskit alone")

    angles = tune_angles(graph, compiled)
    cuts, values = sample_cuts(compiled, angles, arguments.shots, arguments.seed), cut_values(graph)
    best = max(cuts, key=lambda cut: values[cut])
    print(f"mean cut / maximum: {values[cuts].mean() / values.max():.3f}")
    print(f"random cut / maximum: {values.mean() / values.max():.3f}")
    side = [vertex for vertex in graph.node_indices() if best >> vertex & 1]
    print(f"best sample: {values[best]:.2f}, with {side} on one side")
    found = np.isclose(values[best], values.max())
    print(f"brute force: {values.max():.2f}, so the maximum was {'found' if found else 'missed'}")


if __name__ == "__main__":
    main()
