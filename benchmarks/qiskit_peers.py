"""Qiskit's own compilers. Each result goes through level 3, which can only help it."""

from dataclasses import replace

from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.synthesis import synth_cnot_phase_aam
from qiskit.transpiler import PassManager
from qiskit.transpiler.passes import Commuting2qGateRouter, HLSConfig
from qiskit.transpiler.passes.routing.commuting_2q_gate_routing import (
    FindCommutingPauliEvolutions,
    SwapStrategy,
)

from benchmarks.cases import BASIS, GAMMAS, Case
from benchmarks.problems import Problem
from benchmarks.sat_mapping import sat_mapping


def finish(circuit: QuantumCircuit, case: Case, **options: object) -> QuantumCircuit:
    return transpile(circuit, optimization_level=3, **case.options, **options)


def level_3(case: Case) -> QuantumCircuit:
    return finish(case.circuit, case)


def gray_synth(case: Case) -> QuantumCircuit:
    terms, angles = zip(*case.angles.items(), strict=True)
    parities = [[int(qubit in term) for term in terms] for qubit in range(case.problem.n)]
    section = 2 if case.problem.n % 2 == 0 else 1  # It must divide the number of qubits.
    return finish(synth_cnot_phase_aam(parities, list(angles), section), case)


def evolution(case: Case, plugin: str, **options: object) -> QuantumCircuit:
    """The terms commute, so the plugin is free to reorder them."""
    config = HLSConfig(PauliEvolution=[(plugin, {"preserve_order": False, **options})])
    return finish(_evolution(case, GAMMAS[0]), case, hls_config=config)


def swap_strategy(case: Case) -> QuantumCircuit:
    """Route on a line. Every second layer runs backwards, which undoes the permutation."""
    n, vertices = case.problem.n, sat_mapping(case.problem)
    router = Commuting2qGateRouter(SwapStrategy.from_line(list(range(n))))
    weights = {tuple(map(vertices.index, term)): w for term, w in case.problem.couplings.items()}
    fields = case.problem.fields
    case, circuit = replace(case, problem=Problem(n, weights)), QuantumCircuit(n, n)
    circuit.h(range(n))
    for index, (gamma, beta) in enumerate(zip(case.gammas, case.betas, strict=True)):
        for vertex, field in fields.items():
            circuit.rz(2 * gamma * field, vertices.index(vertex))
        layer = PassManager([FindCommutingPauliEvolutions(), router]).run(_evolution(case, gamma))
        for step in list(layer.data)[:: -1 if index % 2 else 1]:
            a, b = (layer.find_bit(qubit).index for qubit in step.qubits)
            circuit.append(step.operation, [a, b])
            if step.name == "swap":
                vertices[a], vertices[b] = vertices[b], vertices[a]
        circuit.rx(2 * beta, range(n))
    circuit.measure(range(n), vertices)
    # As CX gates, the swaps survive level 3, which would otherwise drop them and route afresh.
    return finish(transpile(circuit, basis_gates=BASIS, optimization_level=0), case)


def _evolution(case: Case, time: float) -> QuantumCircuit:
    circuit = QuantumCircuit(case.problem.n)
    circuit.append(PauliEvolutionGate(case.problem.operator, time), circuit.qubits)
    return circuit
