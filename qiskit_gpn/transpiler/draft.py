"""A circuit on its way through the stages, and where the caller's qubits are in it."""

import copy
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import PassManagerState, PropertySet, WorkflowStatus
from qiskit.transpiler import Layout, PassManager
from qiskit.transpiler.passes import ApplyLayout

from qiskit_gpn.circuit.assembly import Writer
from qiskit_gpn.circuit.listing import Listing
from qiskit_gpn.circuit.phase import ParkedPhase

Steps = Sequence[Any]
"""Passes, flow controllers, and functions from a DAG to a DAG."""

_NOT_A_NOTE = re.compile(
    r"((final|post|original|virtual_permutation)_)?layout|original_qubit_indices|num_input_qubits"
    r"|VF2\w+_stop_reason|is_swap_mapped|\w*_(fixed|minimum)_point\w*"
)
"""The layouts, and Qiskit's notes that would lead a later pass back to an older circuit."""


def tasks_of(*stages: PassManager | None) -> list[Any]:
    return [task for stage in stages if stage for task in stage.to_flow_controller().tasks]


@dataclass(frozen=True, eq=False)
class Draft:
    """Drafts are never changed, so several ways can begin from one.

    Attributes:
        starts, ends: The wire on which each of the caller's qubits begins, and its output ends.
            Spare qubits come last. A wire past those of the DAG is idle.
        inputs: How many of those are the caller's own.
        notes: The rest of the property set.
        is_laid_out: Whether the wires are the target's qubits.
        names: The caller's qubits and the spare ones by their numbers, once Qiskit has named them.
    """

    dag: DAGCircuit
    starts: Sequence[int]
    ends: Sequence[int]
    inputs: int
    notes: Mapping[str, Any] = field(default_factory=dict)
    is_laid_out: bool = False
    names: Layout | None = None

    @classmethod
    def of(cls, dag: DAGCircuit, properties: PropertySet) -> "Draft":
        layout, moved = properties["layout"], properties["final_layout"]
        qubits, starts, names = dag.qubits, list(range(dag.num_qubits())), None
        if layout is not None:
            indices = properties["original_qubit_indices"]
            qubits = sorted(indices, key=indices.get)
            starts, names = [layout[q] for q in qubits], _layout(qubits, starts, layout)
        ends = list(starts)
        if (elided := properties["virtual_permutation_layout"]) is not None:
            start_of = dict(zip(qubits, starts, strict=True))
            ends[: len(elided)] = [start_of[elided[i]] for i in range(len(elided))]
        ends = [moved[dag.qubits[wire]] for wire in ends] if moved else ends
        notes = {
            key: note for key, note in properties.items() if not _NOT_A_NOTE.fullmatch(str(key))
        }
        inputs = properties["num_input_qubits"] or len(starts)
        return cls(dag, starts, ends, inputs, notes, layout is not None, names)

    @property
    def moves_qubits(self) -> bool:
        return not list(self.starts) == list(self.ends) == sorted(self.starts)

    def followed_by(self, later: "Draft") -> "Draft":
        """`later` has this one's wires for its caller's qubits."""
        starts, ends = _composed(self.starts, later.starts), _composed(self.ends, later.ends)
        names = self.names or later.names
        return replace(later, starts=starts, ends=ends, inputs=self.inputs, names=names)

    def with_dag(self, dag: DAGCircuit, starts: Sequence[int], ends: Sequence[int]) -> "Draft":
        """The same circuit, in which each of this one's wires begins and ends on another."""
        return self.followed_by(replace(self, dag=dag, starts=starts, ends=ends))

    def after(self, steps: Steps, **notes: Any) -> "Draft":
        """The steps see a circuit that is new to them, so they need not know its past layouts."""
        if not steps:
            return self
        dag, phase = copy.copy(self.dag), ParkedPhase()
        indices = {qubit: i for i, qubit in enumerate(dag.qubits)}
        properties = PropertySet({**self.notes, **notes, "original_qubit_indices": indices})
        properties["num_input_qubits"] = len(indices)
        properties["layout"] = Layout(indices) if self.is_laid_out else None
        state = PassManagerState(WorkflowStatus(), properties)
        for step in steps:
            phase.take_from(dag)
            dag, state = (
                step.execute(dag, state) if hasattr(step, "execute") else (step(dag), state)
            )
        phase.return_to(dag)
        return self.followed_by(Draft.of(dag, properties))

    def moved(self, places: Sequence[int]) -> "Draft":
        """With physical qubit q at places[q]."""
        if list(places) == sorted(places):
            return self
        return self.after([ApplyLayout()], post_layout=_layout(self.dag.qubits, places))

    def on_wires(self, places: Sequence[int], blank: DAGCircuit) -> "Draft":
        """With wire w at places[w] of an empty circuit. A wire that lands past its end is idle."""
        writer = Writer(self.dag, blank, sorted(range(len(places)), key=places.__getitem__))
        for op in Listing(self.dag, closed=True).ops:
            writer.write(op.operation, op.qubits, op.clbits)
        return self.with_dag(writer.finish({}), places, places)

    def write_into(self, properties: PropertySet, names: Layout | None) -> None:
        """Make the property set tell of this circuit. Without a layout, `names` are not needed."""
        properties.update(self.notes)
        for key in ("final_layout", "virtual_permutation_layout"):
            properties.pop(key, None)
        wires, is_permuted = self.dag.qubits, list(self.starts) != list(self.ends)
        if not self.is_laid_out:
            if is_permuted:
                outputs = [wires[end] for end in self.ends[: self.inputs]]
                properties["virtual_permutation_layout"] = _layout(outputs, range(self.inputs))
                # Qiskit 2.0 needs this too, and notes it only when it permutes the qubits itself.
                properties["original_qubit_indices"] = {q: i for i, q in enumerate(wires)}
            return
        assert names is not None
        qubits = list(names.get_virtual_bits())
        properties["original_qubit_indices"] = {qubit: i for i, qubit in enumerate(qubits)}
        properties["layout"] = _layout(qubits, self.starts, names)
        if is_permuted:
            moves = sorted(zip(self.starts, self.ends, strict=True))
            properties["final_layout"] = _layout(wires, [end for _, end in moves])


def _layout(qubits: Sequence[Any], wires: Sequence[int], model: Layout | None = None) -> Layout:
    """It has the registers of the model."""
    layout = Layout(dict(zip(qubits, wires, strict=True)))
    for register in sorted(model.get_registers(), key=str) if model else ():
        layout.add_register(register)
    return layout


def _composed(first: Sequence[int], second: Sequence[int]) -> list[int]:
    """Either leaves the wires past its own where they are."""
    wires = [*first, *range(len(first), len(second))]
    return [second[wire] if wire < len(second) else wire for wire in wires]
