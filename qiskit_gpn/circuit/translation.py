"""Qiskit's translation of one standard gate, worked out once for all of its angles."""

from functools import lru_cache
from uuid import uuid4

from qiskit import QuantumCircuit
from qiskit.circuit import EquivalenceLibrary, Parameter
from qiskit.transpiler import TranspilerError
from qiskit.transpiler.passes import BasisTranslator

from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.listing import Op
from qiskit_gpn.circuit.wrappers import standard_gates

_PLACEHOLDERS = [Parameter(f"_{uuid4().hex}") for _ in range(4)]
"""A gate's own parameters have names such as λ, which a user's may share."""


@lru_cache(maxsize=256)
def template(name: str, basis: frozenset[str], rules: EquivalenceLibrary) -> QuantumCircuit | None:
    """The gate in the basis, with placeholders for its angles. None if the rules have no way."""
    gate = standard_gates()[name]
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate.base_class(*_PLACEHOLDERS[: len(gate.params)]), circuit.qubits)
    try:
        return BasisTranslator(rules, sorted(basis))(circuit)
    except TranspilerError:
        return None


def translated(op: Op, gates: QuantumCircuit) -> Fragment:
    """The operation by its `template`."""
    values = dict(zip(_PLACEHOLDERS, op.source.params, strict=False))
    return Fragment.of(gates.assign_parameters(values, strict=False), op.qubits)
