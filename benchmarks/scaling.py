"""Time and peak memory on chordal layers of growing size, and on ever longer arithmetic.

Run `python -m benchmarks.scaling`. Each size runs in a fresh process, so that its peak is its own.
"""

import random
import time

from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.synthesis import adder_ripple_c04
from qiskit.transpiler import PassManager

import qiskit_gpn as gpn
from benchmarks.memory import in_fresh_process, peak_megabytes

WIDTH = 5


def chordal_layer(terms: int) -> QuantumCircuit:
    """A weighted layer on a random 5-tree: each new vertex joins a clique of five."""
    rng, gamma = random.Random(0), Parameter("gamma")
    circuit = QuantumCircuit(terms // WIDTH + 3)
    cliques = [list(range(WIDTH))]
    for v in range(1, circuit.num_qubits):
        clique = rng.choice(cliques) if v >= WIDTH else list(range(v))
        for u in clique:
            circuit.rzz(rng.uniform(0.5, 1.5) * gamma, u, v)
        if v >= WIDTH:
            cliques.append([*rng.sample(clique, WIDTH - 1), v])
    return circuit


def measure(terms: int) -> dict[str, float]:
    circuit, manager = chordal_layer(terms), PassManager([gpn.GraphicParitySynthesis()])
    start = time.perf_counter()
    result = manager.run(circuit)
    seconds = time.perf_counter() - start
    return {
        "terms": circuit.size(),
        "CX": result.count_ops()["cx"],
        "floor": circuit.size() + circuit.num_qubits - 1,
        "seconds": round(seconds, 2),
        "µs a term": round(1e6 * seconds / circuit.size()),
        "peak MB": round(peak_megabytes()),
    }


def rows(sizes: tuple[int, ...] = (1_000, 10_000, 30_000, 100_000)) -> list[dict[str, float]]:
    return [in_fresh_process(measure, terms) for terms in sizes]


def measure_length(repeats: int, bits: int) -> dict[str, float]:
    """Each adder has its qubits in another order, so that none can share another's work."""
    adder, rng = adder_ripple_c04(bits).decompose(["MAJ", "UMA"]), random.Random(0)
    circuit = QuantumCircuit(adder.num_qubits)
    for _ in range(repeats):
        circuit.compose(adder, rng.sample(range(adder.num_qubits), adder.num_qubits), inplace=True)
    target = {"basis_gates": ["rz", "sx", "x", "cx"], "seed_transpiler": 0}
    gpn.generate_pass_manager(1, effort=0.01, **target).run(adder)  # It loads the kernels.
    start = time.perf_counter()
    result = gpn.generate_pass_manager(3, **target).run(circuit)
    return {
        "adders": repeats,
        "CX, Qiskit level 3": transpile(circuit, optimization_level=3, **target).count_ops()["cx"],
        "CX": result.count_ops()["cx"],
        "seconds": round(time.perf_counter() - start, 1),
        "peak MB": round(peak_megabytes()),
    }


def length_rows(lengths: tuple[int, ...], bits: int) -> list[dict[str, float]]:
    return [in_fresh_process(measure_length, repeats, bits) for repeats in lengths]


def main() -> None:
    for row in rows():
        print(", ".join(f"{name} {value}" for name, value in row.items()))


if __name__ == "__main__":
    main()
