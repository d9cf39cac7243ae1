"""Barriers that keep Qiskit's later stages from spoiling a circuit of ours.

Each stands beside a gate on its own qubits, so it delays nothing.
"""

import math
from collections.abc import Iterator, Sequence

from qiskit.circuit import Barrier
from qiskit.dagcircuit import DAGCircuit, DAGOpNode
from qiskit.transpiler.passes import FilterOpNodes

from qiskit_gpn.circuit.assembly import Rewrite, assemble
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.frames import TOLERANCE
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.circuit.pairs.numeric import numeric_runs
from qiskit_gpn.circuit.pairs.runs import pair_runs
from qiskit_gpn.circuit.pairs.weyl import is_nearly_special
from qiskit_gpn.circuit.wrappers import nodes_with_bodies
from qiskit_gpn.planning.target.hardware import Hardware

_LABEL = "gpn"
_DROPPED = 1.3e-4  # Qiskit's CommutativeCancellation drops rotations that add up to less.


def guard_repairs(dag: DAGCircuit, hardware: Hardware) -> DAGCircuit:
    """On a coupler that also has a dead gate of another kind, two gates could merge into that."""
    dead = [(name, place) for name, place in hardware.calibration.dead_gates if len(place) == 2]
    risky = {frozenset(p) for name, p in dead if set(hardware.calibration.gates_on(p)) - {name}}

    def guards(listing: Listing, places: Sequence[int]) -> Iterator[Rewrite]:
        for op in listing.ops:
            if op.source.is_standard_gate() and frozenset(places[q] for q in op.qubits) in risky:
                yield _guarded(op)

    return assemble(Listing(dag, closed=True), guards) if risky else dag


def guard_small_angles(dag: DAGCircuit) -> DAGCircuit:
    """Resynthesis would round a run that is close to a simpler gate, and merging a small angle."""

    def on_pairs(listing: Listing, _: object) -> Iterator[Rewrite]:
        for run in (part for ops in pair_runs(listing) for part in numeric_runs(ops)):
            if run.joint[1:] and is_nearly_special(run.matrix):
                yield from map(_guarded, run.joint[:-1])

    def on_wires(listing: Listing, _: object) -> Iterator[Rewrite]:
        for op in listing.ops:
            if len(op.qubits) == 1 and _has_small_angle(op.source):
                barrier = Barrier(1, _LABEL), op.qubits
                yield Rewrite([op], Fragment([barrier, (op.operation, op.qubits), barrier]))

    dag = assemble(Listing(dag, closed=True), on_wires) if has_small_angles(dag) else dag
    return assemble(Listing(dag, closed=True), on_pairs)


def without_guards(dag: DAGCircuit) -> DAGCircuit:
    return FilterOpNodes(lambda node: node.label != _LABEL).run(dag)


def has_small_angles(dag: DAGCircuit) -> bool:
    return any(map(_has_small_angle, nodes_with_bodies(dag)))


def _has_small_angle(node: DAGOpNode) -> bool:
    """Beside whole quarter turns, which its neighbours may cancel."""
    angles = node.params if node.is_standard_gate() and not node.is_parameterized() else ()
    return any(TOLERANCE < abs(math.remainder(x, math.pi / 2)) < _DROPPED for x in angles)


def _guarded(op: Op) -> Rewrite:
    return Rewrite([op], Fragment([(op.operation, op.qubits), (Barrier(2, _LABEL), op.qubits)]))
