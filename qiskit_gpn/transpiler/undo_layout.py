"""Take back Qiskit's layout, to learn what Qiskit alone would have made of the circuit.

Its layout stage normally routes too. Once a routing plugin is named it only places the qubits,
and routing from that placement is sometimes worse.
"""

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import Layout, TransformationPass


class UndoLayout(TransformationPass):
    """Return to the input's qubits, from a circuit that is laid out but not routed."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        layout, indices = self.property_set["layout"], self.property_set["original_qubit_indices"]
        inputs = sorted(indices, key=indices.get)[: self.property_set["num_input_qubits"]]
        virtual = dag.copy_empty_like()
        virtual.remove_qubits(*virtual.qubits)
        virtual.add_qubits(inputs)
        for register in layout.get_registers():
            if set(register) <= set(inputs):
                virtual.add_qreg(register)
        qubit = {dag.qubits[layout[bit]]: bit for bit in inputs}
        for node in dag.topological_op_nodes():
            if not (node.is_directive() and (node.label or "").startswith("qiskit.transpiler")):
                virtual.apply_operation_back(node.op, [qubit[q] for q in node.qargs], node.cargs)
        # Applying the layout turned any elided swaps into a permutation of physical qubits.
        if (moved := self.property_set.pop("final_layout", None)) is not None:
            elided = {qubit[dag.qubits[moved[wire]]]: indices[bit] for wire, bit in qubit.items()}
            self.property_set["virtual_permutation_layout"] = Layout(elided)
        self.property_set["layout"] = None
        self.property_set["original_qubit_indices"] = {bit: indices[bit] for bit in inputs}
        return virtual
