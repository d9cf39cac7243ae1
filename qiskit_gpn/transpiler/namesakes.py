"""Guard against gates that only borrow a standard gate's name."""

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import TransformationPass

from qiskit_gpn.circuit.assembly import assemble
from qiskit_gpn.circuit.listing import Listing
from qiskit_gpn.planning.hardware import Hardware

_PLAIN = ("barrier", "delay", "measure", "reset", "PauliEvolution")


class OpenNamesakes(TransformationPass):
    """Replace them by their definitions.

    Qiskit's translation goes by name and would miscompile them, and a wrong circuit must not
    win a comparison by being small.
    """

    def __init__(self, hardware: Hardware) -> None:
        super().__init__()
        self._sealed = hardware.gates

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        if all(node.is_standard_gate() or node.name in _PLAIN for node in dag.op_nodes()):
            return dag
        return assemble(Listing(dag, self._sealed), {})
