"""Time and peak memory of the pass on chordal layers of growing size.

Run `python -m benchmarks.scaling`. Each size runs in a fresh process, so that its peak is its own.
"""

import random
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.transpiler import PassManager

import qiskit_gpn as gpn
from benchmarks.memory import peak_megabytes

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
    found = []
    for terms in sizes:
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            found.append(pool.submit(measure, terms).result())
    return found


def main() -> None:
    for row in rows():
        print(", ".join(f"{name} {value}" for name, value in row.items()))


if __name__ == "__main__":
    main()
