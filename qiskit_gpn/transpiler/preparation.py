"""Small passes that put a circuit in a form in which the others can work."""

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import TransformationPass
from qiskit.transpiler.passes import ElidePermutations, HLSConfig

from qiskit_gpn.circuit.assembly import assemble
from qiskit_gpn.circuit.high_level import synthesize_gates
from qiskit_gpn.circuit.listing import Listing
from qiskit_gpn.circuit.phased_gates import translate_phased_gates
from qiskit_gpn.circuit.pulses import with_fewer_pulses
from qiskit_gpn.circuit.swaps import recover_swaps
from qiskit_gpn.circuit.wrappers import is_plain, nodes_with_bodies
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.report import CHANGED
from qiskit_gpn.transpiler.fallback import falling_back


class OpenShadowingGates(TransformationPass):
    """Replace gates that only borrow a standard gate's name by their definitions.

    Qiskit's translation goes by name and would miscompile them, and a wrong circuit must not
    win a comparison by being small.
    """

    def __init__(self, hardware: Hardware, config: HLSConfig | None) -> None:
        super().__init__()
        self._sealed = hardware.gates.union(config.methods if config else (), ["PauliEvolution"])

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        if all(is_plain(node) or node.name == "PauliEvolution" for node in nodes_with_bodies(dag)):
            return dag
        with falling_back([]):
            return assemble(Listing(dag, self._sealed), {})
        return dag


class SynthesizeGates(TransformationPass):
    def __init__(self, hardware: Hardware, config: HLSConfig | None, *, zero: bool) -> None:
        super().__init__()
        self._native, self._config, self._zero = hardware.gates, config, zero

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        return synthesize_gates(dag, self._native, self._config, zero=self._zero)


class RecoverSwaps(TransformationPass):
    """Spell out a router's swaps, and move them into the layout."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        if self.property_set["layout"] is not None:  # Qiskit takes no permutation after that.
            return dag
        dag = recover_swaps(dag)
        if "swap" in dag.count_ops(recurse=False):
            self.property_set[CHANGED] = True
        elide = ElidePermutations()
        elide.property_set = self.property_set
        return elide.run(dag)


class TranslatePhasedGates(TransformationPass):
    def __init__(self, hardware: Hardware) -> None:
        super().__init__()
        self._gates = hardware.gates

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        with falling_back([]):
            return translate_phased_gates(dag, self._gates)
        return dag


class SavePulses(TransformationPass):
    def run(self, dag: DAGCircuit) -> DAGCircuit:
        return with_fewer_pulses(dag)
