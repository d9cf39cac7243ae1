"""Time and memory on a chip beside Qiskit's: at ten times the size, and from an empty cache."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median

import networkx as nx
from qiskit import QuantumCircuit, generate_preset_pass_manager
from qiskit.quantum_info import SparsePauliOp

import qiskit_gpn as gpn
from benchmarks.memory import in_fresh_process, peak_megabytes
from benchmarks.problems import SEED, SMALL_DEVICE, Problem, device, labs, of_graph, three_sat

Row = dict[str, object]

_FIRST_USE = """
import networkx, qiskit, qiskit_gpn
from qiskit_ibm_runtime.fake_provider import FakeFez
circuit = qiskit_gpn.qaoa_circuit(networkx.gnp_random_graph(30, 0.3, {seed}), reps=2)
{generate}(3, FakeFez(), seed_transpiler={seed}).run(circuit.measure_all(inplace=False))
"""


def _qaoa(problem: Problem, reps: int) -> QuantumCircuit:
    return gpn.qaoa_circuit(problem.operator, reps=reps)


def _regular(n: int, reps: int) -> QuantumCircuit:
    return _qaoa(of_graph(nx.random_regular_graph(3, n, SEED)), reps)


def _with_edges(m: int) -> QuantumCircuit:
    return _qaoa(of_graph(nx.gnm_random_graph(50, m, SEED)), 2)


def _ring_mixer(reps: int) -> QuantumCircuit:
    pairs = [(v, (v + 1) % 12) for v in (*range(0, 12, 2), *range(1, 12, 2))]
    mixer = SparsePauliOp.from_sparse_list([(p, on, 1) for on in pairs for p in ("XX", "YY")], 12)
    start = QuantumCircuit(12)
    start.x(range(0, 12, 3))
    cost = of_graph(nx.complete_graph(12)).operator
    return gpn.qaoa_circuit(cost, reps=reps, mixer=mixer, initial_state=start)


CASES: dict[str, Callable[[], QuantumCircuit]] = {
    "3-regular, 14 qubits, p = 3": partial(_regular, 14, 3),
    "3-regular, 140 qubits, p = 3": partial(_regular, 140, 3),
    "3-SAT, 10 qubits, p = 1": lambda: _qaoa(three_sat(10, 43), 1),
    "3-SAT, 100 qubits, p = 1": lambda: _qaoa(three_sat(100, 426), 1),
    "50 qubits, 120 terms, p = 2": partial(_with_edges, 120),
    "50 qubits, 1200 terms, p = 2": partial(_with_edges, 1200),
    "LABS 8, 34 terms, p = 2": lambda: _qaoa(labs(8), 2),
    "LABS 16, 308 terms, p = 2": lambda: _qaoa(labs(16), 2),
    "3-regular, 40 qubits, p = 4": partial(_regular, 40, 4),
    "3-regular, 40 qubits, p = 40": partial(_regular, 40, 40),
    "K12, XY ring mixer, p = 4": partial(_ring_mixer, 4),
    "K12, XY ring mixer, p = 40": partial(_ring_mixer, 40),
}
"""In pairs, of which the second has about ten times the qubits, the terms or the layers."""


def tenfold_rows(quick: bool) -> Iterator[Row]:
    for name in ["3-regular, 6 qubits, p = 1"] if quick else CASES:
        ours, stock = (
            in_fresh_process(_compiled, name, is_ours, quick, quick=quick)
            for is_ours in (True, False)
        )
        yield {
            "case": name,
            "gates": ours[0],
            "Qiskit's gates": stock[0],
            "seconds": f"{ours[1]:.1f}",
            "Qiskit's seconds": f"{stock[1]:.2f}",
            "time / Qiskit": f"{ours[1] / stock[1]:.1f}",
            "peak MB": ours[2],
            "Qiskit's peak MB": stock[2],
        }


def _compiled(name: str, is_ours: bool, quick: bool) -> tuple[int, float, int]:
    """The gates, the seconds of the quicker of two runs, and the process's peak memory."""
    circuit = (_regular(6, 1) if quick else CASES[name]()).measure_all(inplace=False)
    target = device(SMALL_DEVICE if quick else "FakeFez")
    generate = gpn.generate_pass_manager if is_ours else generate_preset_pass_manager
    times = []
    for _ in range(1 if quick else 2):
        start = time.perf_counter()
        compiled = generate(3, target=target, seed_transpiler=SEED).run(circuit)
        times.append(time.perf_counter() - start)
    return compiled.num_nonlocal_gates(), min(times), round(peak_megabytes())


def first_use_rows(quick: bool) -> Iterator[Row]:
    """Whole processes, imports included. Each time is the median of five rounds."""
    rounds = [dict(_first_uses(quick)) for _ in range(1 if quick else 5)]
    medians = {name: median(times[name] for times in rounds) for name in rounds[0]}
    for name, seconds in medians.items():
        ratio = seconds / medians["Qiskit alone"]
        yield {"process": name, "seconds": f"{seconds:.1f}", "time / Qiskit": f"{ratio:.1f}"}


def _first_uses(quick: bool) -> Iterator[tuple[str, float]]:
    script = partial(_FIRST_USE.format, seed=SEED)
    ours = ["-c", script(generate="qiskit_gpn.generate_pass_manager")]
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        runs = {
            "Qiskit alone": (["-c", script(generate="qiskit.generate_preset_pass_manager")], first),
            "qiskit-gpn, empty cache": (ours, first),
            "qiskit-gpn, again": (ours, first),
            "`qiskit-gpn warm-up`, empty cache": (["-m", "qiskit_gpn", "warm-up"], second),
        }
        for name, (arguments, cache) in list(runs.items())[: 1 if quick else None]:
            environment = os.environ | {"NUMBA_CACHE_DIR": cache}
            start = time.perf_counter()
            command = [sys.executable, *arguments]
            subprocess.run(command, env=environment, check=True, capture_output=True)
            yield name, time.perf_counter() - start
