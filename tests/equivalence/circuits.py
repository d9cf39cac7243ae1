"""Circuits for the equivalence tests, built without the compiler."""

import numpy as np
import rustworkx as rx
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import ParameterVector
from qiskit.transpiler import CouplingMap

BASES = {
    "cx": ["cx", "rz", "sx", "x"],
    "cz": ["cz", "rz", "sx", "x"],
    "ecr": ["ecr", "rz", "sx", "x"],
    "rzz": ["cz", "rzz", "rz", "rx", "sx", "x"],
}


def qaoa(n, edges, *, layers=2, bound=True, seed=0):
    """A QAOA circuit with unequal weights and fields on a random graph."""
    rng = np.random.default_rng(seed)
    pairs = list(rx.undirected_gnm_random_graph(n, edges, seed=seed).edge_list())
    weights, fields = rng.uniform(0.3, 2, len(pairs)), rng.uniform(-1, 1, n)
    gammas, betas = ParameterVector("γ", layers), ParameterVector("β", layers)
    circuit = QuantumCircuit(n, global_phase=0.3)
    circuit.h(range(n))
    for gamma, beta in zip(gammas, betas, strict=True):
        for pair, weight in zip(pairs, weights, strict=True):
            circuit.rzz(weight * gamma, *pair)
        for qubit in range(0, n, 2):
            circuit.rz(fields[qubit] * gamma, qubit)
        circuit.rx(2 * beta, range(n))
    return circuit.assign_parameters(rng.uniform(0.2, 1.3, 2 * layers)) if bound else circuit


def stock(circuit, coupling=None, *, basis="cz", level=3, **options):
    """Qiskit's own output; an integer `coupling` means a line of that length."""
    if isinstance(coupling, int):
        coupling = CouplingMap.from_line(coupling)
    return transpile(
        circuit,
        basis_gates=BASES[basis],
        coupling_map=coupling,
        optimization_level=level,
        seed_transpiler=1,
        **options,
    )


def edited(circuit, position, *operations):
    """A copy, layout included, with one instruction replaced by `operations` on its qubits."""
    copy = circuit.copy_empty_like()
    for i, instruction in enumerate(circuit.data):
        for operation in operations if i == position else [instruction.operation]:
            copy.append(operation, instruction.qubits, instruction.clbits)
    return copy


def positions(circuit, name):
    return [i for i, instruction in enumerate(circuit.data) if instruction.name == name]
