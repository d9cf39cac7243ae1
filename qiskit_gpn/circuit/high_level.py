"""Open high-level gates as Qiskit's own synthesis would, under the user's settings."""

import copy
from collections.abc import Container, Iterable, Iterator
from functools import partial
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import CONTROL_FLOW_OP_NAMES, Operation
from qiskit.circuit.equivalence_library import SessionEquivalenceLibrary
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler.passes import HighLevelSynthesis, HLSConfig
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin

from qiskit_gpn.circuit.assembly import Rewrite, assemble
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.listing import Listing
from qiskit_gpn.circuit.wrappers import is_plain, may_be_random, nodes_with_bodies, standard_gates


class RandomFormula(Exception):
    """The circuit has a gate that may mean something else each time that it is synthesized."""


def open_shadowing_gates(
    dag: DAGCircuit, native: Iterable[str], config: HLSConfig | None
) -> DAGCircuit:
    """Replace gates that only borrow a standard gate's name by their definitions.

    Qiskit's translation goes by name and would miscompile them, and a wrong circuit must not
    win a comparison by being small.
    """
    if all(is_plain(node) or node.name == "PauliEvolution" for node in nodes_with_bodies(dag)):
        return dag
    sealed = {*native, *(config.methods if config else ()), "PauliEvolution"}
    return assemble(Listing(dag, sealed), lambda *_: ())


def synthesize_gates(
    dag: DAGCircuit, native: Iterable[str], config: HLSConfig | None, *, zero: bool
) -> DAGCircuit:
    """A DAG of standard and native gates. It raises `RandomFormula` rather than draw one.

    This comes before any gate is cancelled, because with `zero` Qiskit borrows as |0> the qubits
    that no gate has touched yet.
    """
    config = config or HLSConfig()
    standard = standard_gates().keys() - config.methods.keys()
    kept = {*native, "unitary", *CONTROL_FLOW_OP_NAMES, *standard}
    if all(n.name in kept or n.is_directive() for n in nodes_with_bodies(dag)):
        return dag
    config = copy.copy(config)
    # Qiskit's default may go on to a Pauli network for the same formula, which hides its terms.
    default = [_ProductFormula()] if config.use_default_on_unspecified else []
    methods = config.methods.get("PauliEvolution", default)
    config.methods = config.methods | {"PauliEvolution": [_FixedFormulasOnly(), *methods]}
    synthesis = HighLevelSynthesis(
        config,
        equivalence_library=SessionEquivalenceLibrary,
        basis_gates=sorted(kept),
        qubits_initially_zero=zero,
    )
    return synthesis.run(dag)


def open_wide_gates(dag: DAGCircuit, native: Iterable[str]) -> DAGCircuit:
    """Write the standard gates on three or more qubits by their definitions, unless native."""
    wide = {name for name, gate in standard_gates().items() if gate.num_qubits > 2}
    foreign = sorted(wide.difference(native))
    while not dag.count_ops().keys().isdisjoint(foreign):
        dag = assemble(Listing(dag, closed=True), partial(_definitions, foreign))
    return dag


def _definitions(names: Container[str], listing: Listing, _: object) -> Iterator[Rewrite]:
    for op in listing.ops:
        if op.source.name in names:
            yield Rewrite([op], Fragment.of(op.operation.definition, op.qubits))


class _FixedFormulasOnly(HighLevelSynthesisPlugin):
    """Builds nothing, but stops before anything is drawn."""

    def run(self, high_level_object: Operation, *_: Any, **__: Any) -> None:
        if isinstance(high_level_object, PauliEvolutionGate) and may_be_random(high_level_object):
            raise RandomFormula


class _ProductFormula(HighLevelSynthesisPlugin):
    def run(self, high_level_object: Operation, *_: Any, **__: Any) -> QuantumCircuit | None:
        if not isinstance(high_level_object, PauliEvolutionGate):
            return None
        return high_level_object.synthesis.synthesize(high_level_object)
