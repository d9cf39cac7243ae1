"""Circuits that are more than layers of two-body terms, and targets with other gates."""

from collections.abc import Callable
from functools import partial

import networkx as nx
from qiskit import QuantumCircuit
from qiskit.circuit import BoxOp, ForLoopOp, Parameter
from qiskit.circuit.library import CZGate, RXGate, RZGate, RZZGate, iSwapGate
from qiskit.quantum_info import SparsePauliOp
from qiskit.synthesis import adder_ripple_c04, multiplier_cumulative_h18, synth_qft_full
from qiskit.transpiler import CouplingMap, Target

import qiskit_gpn as gpn
from benchmarks.cases import Case, device_case
from benchmarks.problems import SEED, device, labs, of_graph, three_sat

Cases = dict[str, Callable[[], Case]]


def rotation_cases(quick: bool) -> Cases:
    if quick:
        return {"QFT 4, all-to-all": partial(_plain, partial(synth_qft_full, 4), None)}
    costs = {"LABS 12": labs(12), "3-SAT 14": three_sat(14, 40)}
    circuits = {
        "QFT 16": partial(synth_qft_full, 16),
        "ripple adder 8": partial(adder_ripple_c04, 8),
        "multiplier 2": partial(multiplier_cumulative_h18, 2),
    }
    return {
        f"{name}, 3 layers, FakeFez": partial(device_case, cost, "FakeFez", 3)
        for name, cost in costs.items()
    } | {
        f"{name}, {where or 'all-to-all'}": partial(_plain, make, where)
        for name, make in circuits.items()
        for where in (None, "FakeFez")
    }


def _plain(make: Callable[[], QuantumCircuit], where: str | None) -> Case:
    circuit = make().decompose(["MAJ", "UMA"])
    if where is None:
        return Case(circuit)
    return Case(circuit.measure_all(inplace=False), target=device(where))


def variant_cases(quick: bool) -> Cases:
    """Their angles are symbols, for Qiskit too."""
    cases: Cases = {
        "K12, iSWAP on a line": partial(_native, (iSwapGate(),)),
        "K12, iSWAP and CZ on a line": partial(_native, (iSwapGate(), CZGate())),
        "K12, a free Rzz and CZ on a line": partial(_native, (RZZGate(Parameter("a")), CZGate())),
        "K10 with a ring mixer, FakeFez": partial(
            _mixed, nx.complete_graph(10), nx.cycle_graph(10)
        ),
        "K8 with a complete mixer, FakeFez": partial(_mixed, *[nx.complete_graph(8)] * 2),
        "3-colouring 6, one-hot mixer, FakeFez": partial(
            _colouring, nx.gnm_random_graph(6, 9, SEED)
        ),
        "K8 in boxes, FakeFez": partial(_in_bodies, "box"),
        "K8 in a loop, FakeFez": partial(_in_bodies, "for_loop"),
    }
    return dict(list(cases.items())[: 1 if quick else None])


def _native(gates: tuple) -> Case:
    target = Target(num_qubits=12)
    for gate in (RZGate(Parameter("a")), RXGate(Parameter("a"))):
        target.add_instruction(gate, {(qubit,): None for qubit in range(12)})
    for gate in gates:
        target.add_instruction(gate, dict.fromkeys(CouplingMap.from_line(12)))
    return Case(gpn.qaoa_circuit(of_graph(nx.complete_graph(12)).operator), target=target)


def _mixed(cost: nx.Graph, mixer: nx.Graph) -> Case:
    pairs = sorted(
        mixer.edges, key=lambda pair: min(pair) % 2 if len(mixer.edges) == len(mixer) else 0
    )
    terms = [(pauli, pair, 0.5) for pair in pairs for pauli in ("XX", "YY")]
    start = QuantumCircuit(len(cost))
    start.x(range(0, len(cost), 3))
    circuit = gpn.qaoa_circuit(
        cost, reps=2, mixer=SparsePauliOp.from_sparse_list(terms, len(cost)), initial_state=start
    )
    return Case(circuit.measure_all(inplace=False), target=device("FakeFez"))


def _colouring(graph: nx.Graph) -> Case:
    cost, mixer = nx.empty_graph(3 * len(graph)), nx.Graph()
    for colour in range(3):
        cost.add_edges_from((3 * u + colour, 3 * v + colour) for u, v in graph.edges)
        mixer.add_edges_from((3 * v + colour, 3 * v + (colour + 1) % 3) for v in graph)
    return _mixed(cost, mixer)


def _in_bodies(kind: str) -> Case:
    circuit, target, gamma = QuantumCircuit(8), device("FakeFez"), Parameter("γ")
    if kind not in target:
        target.add_instruction(BoxOp if kind == "box" else ForLoopOp, name=kind)
    circuit.h(range(8))
    for _ in range(2 if kind == "box" else 1):
        with circuit.box() if kind == "box" else circuit.for_loop(range(2)):
            for edge, weight in of_graph(nx.complete_graph(8)).weights.items():
                circuit.rzz(weight * gamma, *edge)
            circuit.rx(0.6, range(8))
    return Case(circuit.measure_all(inplace=False), target=target)
