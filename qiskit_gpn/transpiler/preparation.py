"""Small passes that put a circuit in a form in which the others can work."""

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import TransformationPass

from qiskit_gpn.circuit.assembly import assemble
from qiskit_gpn.circuit.listing import Listing
from qiskit_gpn.circuit.phased_gates import translate_phased_gates
from qiskit_gpn.circuit.swaps import recover_swaps
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.report import CHANGED

_PLAIN = ("barrier", "delay", "measure", "reset", "PauliEvolution")


class OpenShadowingGates(TransformationPass):
    """Replace gates that only borrow a standard gate's name by their definitions.

    Qiskit's translation goes by name and would miscompile them, and a wrong circuit must not
    win a comparison by being small.
    """

    def __init__(self, hardware: Hardware) -> None:
        super().__init__()
        self._sealed = hardware.sealed

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        if all(node.is_standard_gate() or node.name in _PLAIN for node in dag.op_nodes()):
            return dag
        return assemble(Listing(dag, self._sealed), {})


class RecoverSwaps(TransformationPass):
    """Spell out a router's swaps, for `ElidePermutations` to move into the layout."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        dag = recover_swaps(dag)
        if "swap" in dag.count_ops(recurse=False):
            self.property_set[CHANGED] = True
        return dag


class TranslatePhasedGates(TransformationPass):
    def __init__(self, hardware: Hardware) -> None:
        super().__init__()
        self._gates = hardware.gates

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        return translate_phased_gates(dag, self._gates)
