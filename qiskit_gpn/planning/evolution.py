"""Synthesis of one `PauliEvolutionGate`."""

from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import Operation
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.transpiler.passes.synthesis.hls_plugins import PauliEvolutionSynthesisDefault

from qiskit_gpn.circuit.program import read_program
from qiskit_gpn.circuit.wrappers import may_be_random
from qiskit_gpn.planning.options import Options
from qiskit_gpn.planning.planner import rebuild_in_place
from qiskit_gpn.planning.target.hardware import BlockCost, Hardware


def synthesize_evolution(
    gate: Operation, hardware: Hardware, settings: Options, theirs: dict[str, Any]
) -> QuantumCircuit | None:
    """The gate's own product formula with its blocks rebuilt, or None if that gains nothing.

    `theirs` has the options for Qiskit's own synthesizer.
    """
    # The gate is seen alone and before layout, so nothing shows how a network would route.
    if not isinstance(gate, PauliEvolutionGate) or may_be_random(gate) or hardware.is_sparse:
        return None
    formula = circuit_to_dag(gate.synthesis.synthesize(gate))
    rebuilt, _ = rebuild_in_place(formula, hardware, settings)
    if rebuilt is formula:
        return None
    ours = dag_to_circuit(rebuilt)
    default = PauliEvolutionSynthesisDefault()
    stock = default.run(gate, hardware.coupling, hardware.target, None, **theirs)
    return ours if _cost(ours, hardware) <= _cost(stock, hardware) else None


def _cost(circuit: QuantumCircuit, hardware: Hardware) -> int:
    blocks = read_program(circuit_to_dag(circuit), hardware.gates, stretches_for=()).blocks
    return sum(BlockCost(block, hardware).size for block in blocks)
