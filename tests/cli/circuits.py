"""Small inputs for the command's tests."""

from itertools import combinations
from pathlib import Path

from qiskit import QuantumCircuit

from qiskit_gpn.cli.job import Job, Settings
from qiskit_gpn.cli.optimize import optimize


def clique(n=5, angle=0.3):
    """One QAOA layer on K(n), with unequal weights."""
    circuit = QuantumCircuit(n, global_phase=0.2)
    circuit.h(range(n))
    for index, (u, v) in enumerate(combinations(range(n), 2)):
        circuit.rzz(angle * (1 + index / 7), u, v)
    circuit.rx(0.7, range(n))
    return circuit


def run(content, output=None, source="in.qasm", **settings):
    """What a worker does, in this process."""
    data = content.encode() if isinstance(content, str) else content
    job = Job(Path(source), output and Path(output))
    return optimize(data, job, Settings(**{"effort": 0, **settings}), lambda stage: None)
