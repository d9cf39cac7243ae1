"""Translate ahead of Qiskit the symbolic gates whose translation has a symbolic phase.

Qiskit adds those phases to one expression gate by gate. With a few dozen parameters, as in a
clique of `cp` gates with one each, that no longer finishes.
"""

from collections.abc import Iterable, Iterator
from functools import partial

from qiskit import QuantumCircuit
from qiskit.circuit import SessionEquivalenceLibrary
from qiskit.dagcircuit import DAGCircuit, DAGOpNode

from qiskit_gpn.circuit.angles import is_symbolic
from qiskit_gpn.circuit.assembly import Rewrite, assemble
from qiskit_gpn.circuit.listing import Listing
from qiskit_gpn.circuit.translation import template, translated
from qiskit_gpn.circuit.wrappers import standard_gates

_FEW_PARAMETERS = 8  # With so few, Qiskit's own translation is quick.


def translate_phased_gates(dag: DAGCircuit, gates: Iterable[str]) -> DAGCircuit:
    """Uses Qiskit's own translation of each gate, and sums the phases as coefficients."""
    basis = frozenset(standard_gates().keys() & gates)
    names = (dag.count_ops(recurse=False).keys() & standard_gates().keys()) - basis - {"delay"}
    rotations = (name for name in sorted(names) if standard_gates()[name].params)
    found = {name: template(name, basis, SessionEquivalenceLibrary) for name in rotations}
    templates = {name: t for name, t in found.items() if t and is_symbolic(t.global_phase)}
    nodes = [n for n in dag.named_nodes(*templates) if _is_symbolic_gate(n)] if templates else []
    symbols = {s for n in nodes for p in n.params if is_symbolic(p) for s in p.parameters}
    if len(symbols) <= _FEW_PARAMETERS:
        return dag
    return assemble(Listing(dag, closed=True), partial(_translations, templates))


def _is_symbolic_gate(node: DAGOpNode) -> bool:
    return bool(node.is_standard_gate() and node.is_parameterized())


def _translations(
    templates: dict[str, QuantumCircuit], listing: Listing, _: object
) -> Iterator[Rewrite]:
    for op in listing.ops:
        if op.source.name in templates and _is_symbolic_gate(op.source):
            yield Rewrite([op], translated(op, templates[op.source.name]))
