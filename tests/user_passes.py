"""Passes such as users and providers add, which keep state or must have the last word."""

from qiskit.circuit import Barrier
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.transpiler import TransformationPass

HIDDEN = []


class Stash(TransformationPass):
    """Hides each gate labelled "verbatim" behind a barrier, in the list that `store` gives."""

    def __init__(self, store):
        super().__init__()
        self.store = store

    def run(self, dag):
        for node in dag.op_nodes():
            if node.label == "verbatim":
                self.store(self).append(node.op)
                dag.substitute_node(node, Barrier(1, label="hidden"))
        return dag


class Restore(TransformationPass):
    """Puts them back. As in real code, a barrier stays in silence if the list is empty."""

    def __init__(self, store):
        super().__init__()
        self.store = store

    def run(self, dag):
        for node in dag.named_nodes("barrier"):
            if node.label == "hidden" and self.store(self):
                dag.substitute_node(node, self.store(self).pop())
        return dag


class _Holder:
    def __init__(self):
        self.gates = []

    def get(self, _):
        return self.gates


def _in_a_closure():
    gates = []
    return lambda _: gates


STORES = {
    "property set": lambda: lambda step: step.property_set.setdefault("stash", []),
    "nested": lambda: lambda step: step.property_set.setdefault("stash", {"gates": []})["gates"],
    "object": lambda: _Holder().get,
    "closure": _in_a_closure,
    "global": lambda: lambda _: HIDDEN,
}
"""Each makes a new way for the two passes to share a list."""


class Pad(TransformationPass):
    """Two `x` gates after each two-qubit gate, as twirling or decoupling would add."""

    def run(self, dag):
        circuit = dag_to_circuit(dag)
        padded = circuit.copy_empty_like()
        for item in circuit.data:
            padded.append(item)
            for _ in range(2 * (item.is_standard_gate() and len(item.qubits) == 2)):
                padded.x(item.qubits[0])
        return circuit_to_dag(padded)
