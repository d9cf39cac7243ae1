"""Translate ahead of Qiskit the symbolic gates whose translation has a symbolic phase.

Qiskit adds those phases to one expression gate by gate. With a few dozen parameters, as in a
clique of `cp` gates with one each, that no longer finishes.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from uuid import uuid4

from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.equivalence_library import SessionEquivalenceLibrary
from qiskit.dagcircuit import DAGCircuit, DAGOpNode
from qiskit.transpiler import TranspilerError
from qiskit.transpiler.passes import BasisTranslator

from qiskit_gpn.circuit.angles import is_symbolic
from qiskit_gpn.circuit.assembly import Rewrite, assemble
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.listing import Listing
from qiskit_gpn.circuit.wrappers import standard_gates

_FEW_PARAMETERS = 8  # With so few, Qiskit's own translation is quick.
_PLACEHOLDERS = [Parameter(f"_{uuid4().hex}") for _ in range(4)]
"""A gate's own parameters have names such as λ, which a user's may share."""


def translate_phased_gates(dag: DAGCircuit, gates: Iterable[str]) -> DAGCircuit:
    """Uses Qiskit's own translation of each gate, and sums the phases as coefficients."""
    basis = sorted(standard_gates().keys() & gates)
    names = sorted(dag.count_ops(recurse=False).keys() & standard_gates().keys())
    templates = {name: t for name in names if (t := _template(name, basis)) is not None}
    nodes = [n for n in dag.named_nodes(*templates) if _is_symbolic_gate(n)] if templates else []
    symbols = {s for n in nodes for p in n.params if is_symbolic(p) for s in p.parameters}
    if len(symbols) <= _FEW_PARAMETERS:
        return dag
    return assemble(Listing(dag, closed=True), partial(_translations, templates))


def _template(name: str, basis: list[str]) -> QuantumCircuit | None:
    gate = standard_gates()[name]
    if name in basis or name == "delay" or not gate.params:
        return None
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate.base_class(*_PLACEHOLDERS[: len(gate.params)]), circuit.qubits)
    try:
        template = BasisTranslator(SessionEquivalenceLibrary, basis)(circuit)
    except TranspilerError:
        return None
    return template if is_symbolic(template.global_phase) else None


def _is_symbolic_gate(node: DAGOpNode) -> bool:
    return bool(node.is_standard_gate() and node.is_parameterized())


def _translations(
    templates: dict[str, QuantumCircuit], listing: Listing, _: object
) -> Iterator[Rewrite]:
    for op in listing.ops:
        if op.source.name in templates and _is_symbolic_gate(op.source):
            values = dict(zip(_PLACEHOLDERS, op.source.params, strict=False))
            gates = templates[op.source.name].assign_parameters(values, strict=False)
            yield Rewrite([op], Fragment.of(gates, op.qubits))
