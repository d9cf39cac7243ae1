"""TKET, PyZX, PHOENIX and iqm-qaoa. Each result goes through Qiskit's level 3.

They may ignore barriers, change the global phase, and leave the qubits permuted at no cost.
"""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

import networkx as nx
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.transpiler.passes import RemoveBarriers

from benchmarks.cases import Case, NotApplicableError
from benchmarks.problems import SEED
from benchmarks.qiskit_peers import finish


def greedy_pauli(case: Case, depth_weight: float) -> QuantumCircuit:
    from pytket.passes import GreedyPauliSimp

    circuit = _to_tket(case)
    GreedyPauliSimp(depth_weight=depth_weight, seed=SEED).apply(circuit)
    return finish(_from_tket(circuit), case)


def peephole(case: Case) -> QuantumCircuit:
    from pytket.passes import FullPeepholeOptimise

    circuit = _to_tket(case)
    FullPeepholeOptimise().apply(circuit)
    return finish(_from_tket(circuit), case)


def tket_routing(case: Case) -> QuantumCircuit:
    from pytket import OpType, passes
    from pytket.architecture import Architecture

    if case.target is None:
        raise NotApplicableError("there is no device")
    architecture, circuit = Architecture(_live_couplers(case)), _to_tket(case)
    for step in (
        passes.FullPeepholeOptimise(),
        passes.DefaultMappingPass(architecture),
        passes.AutoRebase({OpType.CX, OpType.TK1}),
        passes.KAKDecomposition(allow_swaps=False),
        passes.CliffordSimp(allow_swaps=False),
    ):
        step.apply(circuit)
    routed = _from_tket(circuit)  # Its qubits have the device's numbers.
    return finish(routed, case, initial_layout=list(range(routed.num_qubits)))


def _live_couplers(case: Case) -> list[tuple[int, int]]:
    [name] = {"cx", "cz", "ecr"} & set(case.target.operation_names)
    live = nx.Graph([pair for pair, gate in case.target[name].items() if gate.error < 1])
    return list(live.edges(max(nx.connected_components(live), key=len)))


def phoenix_layers(case: Case, grouping: str) -> QuantumCircuit:
    """PHOENIX builds each cost layer, and leaves the routing to Qiskit."""
    os.environ["JOBLIB_MULTIPROCESSING"] = "0"  # Its workers would outlive the measured process.
    import phoenix

    cost, circuit = case.problem.operator, QuantumCircuit(case.problem.n)
    circuit.h(circuit.qubits)
    for gamma, beta in zip(case.gammas, case.betas, strict=True):
        layer = phoenix.Hamiltonian(cost.paulis.to_labels(), gamma * cost.coeffs.real)
        circuit.compose(
            phoenix.compile_hamiltonian_simulation(layer, grouping, parallel_search=False),
            inplace=True,
        )
        circuit.rx(2 * beta, circuit.qubits)
    return finish(circuit.measure_all(inplace=False), case)


def iqm_routers(case: Case) -> QuantumCircuit:
    """The one with most signal. Each fits the device, so Qiskit only picks the qubits."""
    if not (python := os.environ.get("IQM_PYTHON")):
        raise ModuleNotFoundError("set IQM_PYTHON to a Python that has iqm-qaoa")
    edges = [(*edge, weight) for edge, weight in case.problem.couplings.items()]
    job = {"n": case.problem.n, "edges": edges, "couplers": _live_couplers(case)}
    job["fields"] = list(case.problem.fields.items())
    text = json.dumps(job | {"betas": case.betas, "gammas": case.gammas})
    command = [python, "-I", Path(__file__).with_name("iqm_router.py")]
    done = subprocess.run(command, input=text, capture_output=True, text=True, timeout=120)
    if done.returncode:
        raise RuntimeError(done.stderr.strip().splitlines()[-1])
    found = (finish(qasm2.loads(text), case) for text in json.loads(done.stdout))
    return max(found, key=lambda circuit: case.signal_of(circuit) or 0)


def zx_full_reduce(case: Case) -> QuantumCircuit:
    import pyzx

    graph = _to_zx(case).to_graph()
    pyzx.full_reduce(graph)
    return _from_zx(pyzx.extract_circuit(graph, up_to_perm=True), case)


def zx_teleport(case: Case) -> QuantumCircuit:
    import pyzx

    graph = _to_zx(case).to_graph()
    pyzx.teleport_reduce(graph)
    return _from_zx(pyzx.Circuit.from_graph(graph), case)


def _plain(circuit: QuantumCircuit, *more_gates: str) -> QuantumCircuit:
    gates = ["rz", "rx", "h", "x", "cx", "cz", *more_gates]
    return transpile(RemoveBarriers()(circuit), basis_gates=gates, optimization_level=0)


def _to_tket(case: Case) -> Any:
    from pytket.extensions.qiskit import qiskit_to_tk

    return qiskit_to_tk(_plain(case.circuit, "rzz"))


def _from_tket(circuit: Any) -> QuantumCircuit:
    from pytket.extensions.qiskit import tk_to_qiskit

    return tk_to_qiskit(circuit, replace_implicit_swaps=False, perm_warning=False)


def _to_zx(case: Case) -> Any:
    """PyZX takes the unitary part alone."""
    import pyzx

    unitary = _plain(case.circuit.remove_final_measurements(inplace=False))
    if any(step.clbits or step.name == "reset" for step in unitary.data):
        raise NotApplicableError("the circuit is not unitary")
    return pyzx.Circuit.from_qasm(qasm2.dumps(unitary))


def _from_zx(circuit: Any, case: Case) -> QuantumCircuit:
    import pyzx

    text = pyzx.basic_optimization(circuit.to_basic_gates()).to_qasm()
    return finish(qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS), case)
