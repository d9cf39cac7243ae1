"""Open high-level gates as Qiskit's own synthesis would, under the user's settings."""

import copy
from collections.abc import Iterable
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import CONTROL_FLOW_OP_NAMES, Operation
from qiskit.circuit.equivalence_library import SessionEquivalenceLibrary
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler.passes import HighLevelSynthesis, HLSConfig
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin

from qiskit_gpn.circuit.wrappers import nodes_with_bodies, standard_gates


def synthesize_gates(
    dag: DAGCircuit, native: Iterable[str], config: HLSConfig | None, *, zero: bool
) -> DAGCircuit:
    """A DAG of standard and native gates. Random product formulas will draw the same again.

    This comes before any gate is cancelled, because with `zero` Qiskit borrows as |0> the qubits
    that no gate has touched yet.
    """
    config = config or HLSConfig()
    kept = {
        *native,
        "unitary",
        *CONTROL_FLOW_OP_NAMES,
        *standard_gates().keys() - config.methods.keys(),
    }
    if all(n.name in kept or n.is_directive() for n in nodes_with_bodies(dag)):
        return dag
    config, states = copy.copy(config), _FormulaStates()
    # Qiskit's default may go on to a Pauli network for the same formula, which hides its terms.
    default = [_ProductFormula()] if config.use_default_on_unspecified else []
    methods = config.methods.get("PauliEvolution", default)
    config.methods = config.methods | {"PauliEvolution": [states, *methods]}
    synthesis = HighLevelSynthesis(
        config,
        equivalence_library=SessionEquivalenceLibrary,
        basis_gates=sorted(kept),
        qubits_initially_zero=zero,
    )
    try:
        return synthesis.run(dag)
    finally:
        states.restore()


class _FormulaStates(HighLevelSynthesisPlugin):
    """Builds nothing, but notes each formula's state before it first draws."""

    def __init__(self) -> None:
        self._saved: dict[int, tuple[Any, dict[str, Any]]] = {}

    def run(self, high_level_object: Operation, *_: Any, **__: Any) -> None:
        formula = getattr(high_level_object, "synthesis", None)
        if formula is not None and id(formula) not in self._saved:
            self._saved[id(formula)] = formula, vars(copy.deepcopy(formula))

    def restore(self) -> None:
        for formula, state in self._saved.values():
            vars(formula).update(state)


class _ProductFormula(HighLevelSynthesisPlugin):
    def run(self, high_level_object: Operation, *_: Any, **__: Any) -> QuantumCircuit | None:
        if not isinstance(high_level_object, PauliEvolutionGate):
            return None
        return high_level_object.synthesis.synthesize(high_level_object)
