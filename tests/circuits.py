"""QAOA circuits in many spellings, and random circuits that are rich in blocks."""

import random
from itertools import combinations

from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter, ParameterVector
from qiskit.circuit.library import PauliEvolutionGate, get_standard_gate_name_mapping
from qiskit.quantum_info import SparsePauliOp, random_unitary
from qiskit.transpiler import PassManager, Target

import qiskit_gpn as gpn

CX, CZ, ECR = (["rz", "sx", "x", name] for name in ("cx", "cz", "ecr"))
STANDARD = get_standard_gate_name_mapping()


def clique(n):
    return list(combinations(range(n), 2))


def ring(n):
    return [(i, (i + 1) % n) for i in range(n)]


def target_of(basis, coupling=None):
    return Target.from_configuration(sorted({*basis, "measure", "reset"}), coupling_map=coupling)


def run_pass(circuit, **options):
    """The pass alone: the new circuit and its report."""
    manager = PassManager([gpn.GraphicParitySynthesis(**options)])
    return manager.run(circuit), manager.property_set["gpn_report"]


def _ladder(c, angle, u, v, gate="rz"):
    c.cx(u, v)
    c.append(STANDARD[gate].base_class(*([0, 0] if gate == "u3" else []), angle), [v])
    c.cx(u, v)


def _custom(c, angle, u, v):
    inner = QuantumCircuit(2, name="couple")
    _ladder(inner, angle, 0, 1)
    c.append(inner.to_gate(), [u, v])


SPELLINGS = {
    "rzz": QuantumCircuit.rzz,
    "cp": QuantumCircuit.cp,
    "crz": QuantumCircuit.crz,
    "cx-rz-cx": _ladder,
    "cx-u1-cx": lambda c, a, u, v: _ladder(c, a, u, v, "u1"),
    "cx-u3-cx": lambda c, a, u, v: _ladder(c, a, u, v, "u3"),
    "clifford+t": lambda c, a, u, v: (c.cx(u, v), c.t(v), c.s(v), c.cx(u, v), c.rz(a, u)),
    "cz": lambda c, a, u, v: (c.h(v), c.cz(u, v), c.rx(a, v), c.cz(u, v), c.h(v)),
    "rxx": lambda c, a, u, v: (c.h([u, v]), c.rxx(a, u, v), c.h([u, v])),
    "ryy": lambda c, a, u, v: (c.sxdg([u, v]), c.ryy(a, u, v), c.sx([u, v])),
    "custom": _custom,
}


def ising(n, terms):
    rows = [("Z" * len(term), term, 0.3 + 0.1 * i) for i, term in enumerate(terms)]
    return SparsePauliOp.from_sparse_list(rows, n)


def qaoa(edges, layers=1, spelling="rzz", n=None):
    """Unequal weights and some fields, so that a misplaced qubit or term shows."""
    n = n or 1 + max(map(max, edges))
    circuit = QuantumCircuit(n)
    circuit.h(range(n))
    for gamma, beta in zip(ParameterVector("g", layers), ParameterVector("b", layers), strict=True):
        if spelling == "evolution":
            circuit.append(PauliEvolutionGate(ising(n, edges), gamma), range(n))
        else:
            for i, (u, v) in enumerate(edges):
                SPELLINGS[spelling](circuit, (0.3 + 0.1 * i) * gamma, u, v)
        circuit.rz(gamma, range(0, n, 2))
        circuit.rx(beta, range(n))
    return circuit


_SYMBOLS = [Parameter(name) for name in "abc"]
_KEEP_AXIS = ["rz", "p", "u1", "t", "s", "z", "x", "y"]
_GATES = sorted(
    name
    for name, gate in STANDARD.items()
    if 0 < gate.num_qubits < 4 and name not in ("measure", "reset", "delay")
)


def _angle(rng, symbolic):
    if symbolic and rng.random() < 0.4:
        a, b = rng.sample(_SYMBOLS, 2)
        return rng.choice([a, -a, 2 * a + 0.5, a - b, a * b, a.sin()])
    return rng.choice([rng.uniform(-7, 7)] * 3 + [rng.randint(-4, 4) * 1.5707963267948966])


def _add_gate(circuit, name, rng, symbolic):
    gate = STANDARD[name]
    if gate.params:
        gate = gate.base_class(*(_angle(rng, symbolic) for _ in gate.params))
    circuit.append(gate, rng.sample(range(circuit.num_qubits), gate.num_qubits))


def _add_step(circuit, rng, symbolic, noise):
    qubits = rng.sample(range(circuit.num_qubits), 3)
    if rng.random() > noise:
        if rng.random() < 0.7:
            rng.choice(list(SPELLINGS.values()))(circuit, _angle(rng, symbolic), *qubits[:2])
        else:
            _add_gate(circuit, rng.choice(_KEEP_AXIS), rng, symbolic)
        return
    kind = rng.choice(["any", "any", "linear", "mixer", "term", "unitary", "barrier", "open"])
    if kind in ("any", "linear"):
        names = _GATES if kind == "any" else ["cx", "cx", "cz", "swap", "ecr"]
        _add_gate(circuit, rng.choice(names), rng, symbolic)
    elif kind == "mixer":
        circuit.rx(_angle(rng, symbolic), circuit.qubits)
    elif kind == "term":
        circuit.append(PauliEvolutionGate(ising(3, [(0, 1, 2), ()]), _angle(rng, symbolic)), qubits)
    elif kind == "unitary":
        width = rng.choice([1, 2])
        circuit.unitary(random_unitary(2**width, seed=rng.randrange(99)), qubits[:width])
    elif kind == "barrier":
        circuit.barrier(qubits[:2])
    else:
        circuit.cx(*qubits[:2], ctrl_state=0)


def random_blocks(seed):
    rng = random.Random(seed)
    circuit = QuantumCircuit(rng.randint(3, 5), global_phase=rng.uniform(0, 6))
    symbolic, noise = rng.random() < 0.5, rng.choice([0.05, 0.15, 0.5])
    if rng.random() < 0.5:
        circuit.h(circuit.qubits)
    for _ in range(rng.randint(1, 50)):
        _add_step(circuit, rng, symbolic, noise)
    return circuit


circuits = st.integers(0, 2**32).map(random_blocks)
