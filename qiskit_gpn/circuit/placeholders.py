"""Stand symbols in for a circuit's numeric angles, so that lowering keeps them out of the frames.

The result is then that of the symbolic circuit, bound afterwards. Each rotation stays a gate of its
own among Clifford gates, from which the signal can be read exactly.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from qiskit.circuit import Parameter
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.angles import CONSTANT, Angle, build_angle
from qiskit_gpn.circuit.assembly import Rewrite, assemble
from qiskit_gpn.circuit.blocks.runs import Run, is_local
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.frames import azimuth, is_multiple
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.circuit.pairs.numeric import in_cx, numeric_runs
from qiskit_gpn.circuit.pairs.runs import pair_runs
from qiskit_gpn.circuit.pairs.weyl import Weyl
from qiskit_gpn.circuit.rotations.euler import as_turns
from qiskit_gpn.circuit.wrappers import standard_gates
from qiskit_gpn.core.rotations import X_TYPE

_ROTATIONS = ("rx", "rz", "rxx", "ryy", "rzx", "rzz")


class Placeholders:
    """Angles of one size share a symbol, so that they can still cancel."""

    def __init__(self) -> None:
        self._symbols = defaultdict[float, Parameter](self._new_symbol)

    def _new_symbol(self) -> Parameter:
        return Parameter(f"gpn placeholder {len(self._symbols):06}")

    def put_in(self, dag: DAGCircuit, *, fuses: bool) -> DAGCircuit:
        """With `fuses`, a term on both sides of a mixer first takes two CX, as only numbers can."""
        if fuses:
            dag = assemble(Listing(dag, closed=True), _across_mixers)
        return assemble(Listing(dag, closed=True), self._rewrites)

    def bind(self, dag: DAGCircuit) -> DAGCircuit:
        if not self._symbols:
            return dag
        circuit = dag_to_circuit(dag, copy_operations=False)
        values = {symbol: value for value, symbol in self._symbols.items()}
        return circuit_to_dag(
            circuit.assign_parameters(values, strict=False), copy_operations=False
        )

    def _rewrites(self, listing: Listing, _: object) -> Iterator[Rewrite]:
        merged = [run for run in _numeric_runs(listing) if any(map(_is_mixed_turn, run))]
        yield from map(self._about_z_and_x, merged)
        taken = {op for run in merged for op in run}
        for op in listing.ops:
            if op.source.name in _ROTATIONS and op not in taken and _has_free_angle(op):
                angle: Any = build_angle(self._angle(float(op.source.params[0])))
                gate = standard_gates()[op.source.name].base_class(angle)
                yield Rewrite([op], Fragment([(gate, op.qubits)]))

    def _about_z_and_x(self, run: list[Op]) -> Rewrite:
        turns, phase = as_turns(Run.of(run).turns, [])
        fragment = Fragment(phase={CONSTANT: phase})
        for axis, angle in turns:
            rotate = fragment.rx if axis == X_TYPE else fragment.rz
            rotate(self._angle(angle[CONSTANT]), *run[0].qubits)
        return Rewrite(run, fragment)

    def _angle(self, value: float) -> Angle:
        if is_multiple(value, math.pi / 2):
            return {CONSTANT: value}
        return {self._symbols[abs(value)]: math.copysign(1, value)}


def _across_mixers(listing: Listing, _: object) -> Iterator[Rewrite]:
    """Without its rotations such a run does nothing, and neither do the gates that replace it."""
    for run in (part for ops in pair_runs(listing) if ops[3:] for part in numeric_runs(ops)):
        gates = [op.qubits for op in run.joint if op.source.name == "cx"]
        if len(gates) == len(run.joint) > 2 and gates[::2] == gates[1::2]:
            mixers = (Run.of([op for op in run.ops if op.qubits == (q,)]) for q in run.pair)
            has_quarter_turn = any(azimuth(mixer.turns[0]) is not None for mixer in mixers)
            if not has_quarter_turn and (weyl := Weyl.of(run.matrix)).cx_count == 2:
                yield Rewrite(run.ops, in_cx(weyl, run.pair))


def _has_free_angle(op: Op) -> bool:
    is_numeric = op.source.is_standard_gate() and not op.source.is_parameterized()
    return is_numeric and not all(is_multiple(float(x), math.pi / 2) for x in op.source.params)


def _is_mixed_turn(op: Op) -> bool:
    """Whether it may hold a rotation together with a change of frame."""
    return op.source.name not in _ROTATIONS and (_has_free_angle(op) or op.source.name == "unitary")


def _numeric_runs(listing: Listing) -> Iterator[list[Op]]:
    wires = defaultdict[int, list[Op]](list)
    for op in listing.ops:
        for qubit in op.qubits:
            wires[qubit].append(op)
    for wire in wires.values():
        groups = groupby(wire, lambda op: is_local(op) and not op.source.is_parameterized())
        yield from (list(run) for is_numeric, run in groups if is_numeric)
