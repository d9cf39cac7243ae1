"""Circuits whose rotations do not all commute, or have more than two qubits."""

import math
import random
from itertools import combinations

from qiskit import QuantumCircuit
from qiskit.circuit import Parameter, ParameterVector
from qiskit.circuit.library import XXMinusYYGate, XXPlusYYGate
from qiskit.quantum_info import SparsePauliOp

import qiskit_gpn as gpn
from tests.circuits import STANDARD

_ONE = ["h", "h", "x", "z", "s", "t", "tdg", "sx", "rz", "rx", "ry", "p", "u"]
_MORE = ["cx", "cx", "cx", "cz", "ecr", "cp", "rzz", "rxx", "ryy", "swap", "ccx", "xx_plus_yy"]


def random_rotations(seed, n=4, length=30):
    rng, circuit = random.Random(seed), QuantumCircuit(n, global_phase=0.3)
    t = Parameter("t")
    angles = [math.pi / 4, -math.pi / 2, math.pi, 0.37, t, 1 - 2 * t, Parameter("u")]
    for _ in range(length):
        gate = STANDARD[rng.choice(rng.choice([_ONE, _MORE]))]
        gate = gate.base_class(*rng.choices(angles, k=len(gate.params)))
        circuit.append(gate, rng.sample(range(n), gate.num_qubits))
    return circuit


def higher_order(terms, n, reps=1):
    rows = [("Z" * len(term), term, 0.2 + i / 50) for i, term in enumerate(terms)]
    return gpn.qaoa_circuit(SparsePauliOp.from_sparse_list(rows, n), reps=reps)


def three_sat(n, clauses, reps=1, seed=0):
    rng = random.Random(seed)
    triples = [sorted(rng.sample(range(n), 3)) for _ in range(clauses)]
    terms = {term for triple in triples for k in (2, 3) for term in combinations(triple, k)}
    return higher_order(sorted(terms), n, reps)


def adder(bits):
    """A ripple-carry adder of Toffoli gates."""
    circuit = QuantumCircuit(2 * bits + 1)
    for i in range(0, 2 * bits, 2):
        circuit.cx(i + 2, i + 1)
        circuit.cx(i + 2, i)
        circuit.ccx(i, i + 1, i + 2)
    for i in reversed(range(0, 2 * bits, 2)):
        circuit.ccx(i, i + 1, i + 2)
        circuit.cx(i + 2, i)
        circuit.cx(i, i + 1)
    return circuit


def _lowered_xy(circuit, angle, u, v):
    circuit.sx([u, v])
    circuit.cx(u, v)
    circuit.rx(angle, u)
    circuit.rz(angle, v)
    circuit.cx(u, v)
    circuit.sxdg([u, v])


PAIR_GATES = {
    "rxx, ryy": lambda c, a, u, v: (c.rxx(a, u, v), c.ryy(a, u, v)),
    "xx_plus_yy": lambda c, a, u, v: c.append(XXPlusYYGate(a, 0.4), [u, v]),
    "xx_minus_yy": lambda c, a, u, v: c.append(XXMinusYYGate(a, 0.4), [u, v]),
    "lowered": _lowered_xy,
    "heisenberg": lambda c, a, u, v: (c.rxx(a, u, v), c.ryy(a, u, v), c.rzz(2 * a, u, v)),
}


def constrained(n, cost, mixer, reps=1, spelling="rxx, ryy"):
    circuit = QuantumCircuit(n)
    circuit.x(range(0, n, 2))
    for gamma, beta in zip(ParameterVector("g", reps), ParameterVector("b", reps), strict=True):
        for i, edge in enumerate(cost):
            circuit.rzz((1 + i / 9) * gamma, *edge)
        for pair in mixer:
            PAIR_GATES[spelling](circuit, beta, *pair)
    return circuit
