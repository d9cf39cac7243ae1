"""The compilers under comparison. A tool that has several settings is run with each."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from qiskit import QuantumCircuit

import qiskit_gpn as gpn
from benchmarks import other_peers, qiskit_peers
from benchmarks.cases import Case, NotApplicableError
from benchmarks.problems import SEED

OURS, SHALLOW, STOCK = "qiskit-gpn", "qiskit-gpn (depth)", "Qiskit level 3"
FIDELITY, SWAP_STRATEGY = "qiskit-gpn (fidelity)", "swap strategy"
ALGORITHMS = ("Algorithm 1", "Algorithm 2")


@dataclass(frozen=True)
class Tool:
    name: str
    compile: Callable[[Case], QuantumCircuit]
    setting: str = ""


def is_ours(name: str) -> bool:
    return name in (OURS, SHALLOW, FIDELITY, *ALGORITHMS)


def preset(case: Case, objective: str = "auto") -> QuantumCircuit:
    """Like the other tools, it may leave the qubits permuted."""
    options = {"objective": objective, "routing_method": "gpn", **case.options}
    return gpn.generate_pass_manager(3, **options).run(case.circuit)


def paper(case: Case, method: str) -> QuantumCircuit:
    """The network as the algorithm gives it, even where it is worse than the input."""
    if not case.problem.is_graph:
        raise NotApplicableError("the algorithm is for graphs")
    try:
        network = gpn.synthesize(list(case.angles), method=method, seed=SEED)
    except (ValueError, gpn.SearchBudgetError) as error:
        raise NotApplicableError(str(error)) from error
    circuit, missing = QuantumCircuit(case.problem.n), case.angles
    wires = [{wire} for wire in range(case.problem.n)]
    for control, target in network.gates:
        circuit.cx(control, target)
        wires[target] ^= wires[control]
        if (term := tuple(sorted(wires[target]))) in missing:
            circuit.rz(missing.pop(term), target)
    return circuit


_BOTH = [Tool(OURS, preset), Tool(STOCK, qiskit_peers.level_3)]
_GENERAL = [
    Tool("TKET", partial(other_peers.greedy_pauli, depth_weight=0.3), "GreedyPauliSimp"),
    Tool("TKET", partial(other_peers.greedy_pauli, depth_weight=0), "depth_weight=0"),
    Tool("PyZX", other_peers.zx_full_reduce, "full_reduce"),
    Tool("PyZX", other_peers.zx_teleport, "teleport_reduce"),
]
LAYER_TOOLS = [
    *_BOTH,
    Tool(SHALLOW, partial(preset, objective="depth")),
    Tool(ALGORITHMS[0], partial(paper, method="perfect")),
    Tool(ALGORITHMS[1], partial(paper, method="randomized")),
    Tool("GraySynth", qiskit_peers.gray_synth),
    Tool("Rustiq", partial(qiskit_peers.evolution, plugin="rustiq"), "count"),
    Tool("Rustiq", partial(qiskit_peers.evolution, plugin="rustiq", optimize_count=False), "depth"),
    Tool("MCTS", partial(qiskit_peers.evolution, plugin="mcts"), "1 simulation"),
    Tool(
        "MCTS", partial(qiskit_peers.evolution, plugin="mcts", num_simulations=8), "8 simulations"
    ),
    *_GENERAL,
]
_ROUTING_TKET = Tool("TKET", other_peers.tket_routing, "DefaultMappingPass")
DEVICE_TOOLS = [
    *_BOTH,
    Tool(FIDELITY, partial(preset, objective="fidelity")),
    Tool(SWAP_STRATEGY, qiskit_peers.swap_strategy, "SAT mapping"),
    _ROUTING_TKET,
    Tool("iqm-qaoa", other_peers.iqm_routers),
    *(
        Tool("PHOENIX", partial(other_peers.phoenix_layers, grouping=g), g)
        for g in ("holistic", "support")
    ),
]
VARIANT_TOOLS = _BOTH
CIRCUIT_TOOLS = [*_BOTH, *_GENERAL, Tool("TKET", other_peers.peephole, "FullPeepholeOptimise")]
ROTATION_TOOLS = [
    *_BOTH,
    _GENERAL[0],
    Tool("TKET", other_peers.peephole, "FullPeepholeOptimise"),
    _ROUTING_TKET,
]
