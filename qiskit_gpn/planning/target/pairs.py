"""Rewrite the runs on each pair for the target's own two-qubit gates."""

import math
from collections.abc import Container, Iterator, Sequence
from functools import partial

from qiskit.circuit.library import UnitaryGate
from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.assembly import Rewrite, assemble
from qiskit_gpn.circuit.blocks.gates import form_of
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.frames import TOLERANCE
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.circuit.pairs.fusion import fused
from qiskit_gpn.circuit.pairs.iswaps import as_cx, as_iswaps
from qiskit_gpn.circuit.pairs.numeric import in_cx, in_rzz, numeric_runs
from qiskit_gpn.circuit.pairs.runs import pair_runs
from qiskit_gpn.circuit.pairs.weyl import Weyl, is_nearly_special, surely_needs_three_cx
from qiskit_gpn.core.native import Native
from qiskit_gpn.core.timeline import Place, Timeline
from qiskit_gpn.planning.target.calibration import Calibration
from qiskit_gpn.planning.target.hardware import Hardware

_WAITING = 2, 0, 1, 4, 8, 24
"""How many qubits a slow gate holds up depends on the circuit, so each of these is tried."""


def in_native_pairs(dag: DAGCircuit, hardware: Hardware, *, numeric: bool = False) -> DAGCircuit:
    """A new DAG, or the same one. Runs without symbols are fused only if it is `numeric`."""
    native, gates = hardware.native, hardware.gates
    rewrites = partial(_fusions, hardware, numeric and not hardware.is_clifford_t)
    if not native.has_iswap:
        return assemble(Listing(dag, gates), rewrites)
    dag = assemble(Listing(dag, gates), partial(_fusions, hardware, False))
    dag = assemble(Listing(dag, gates), lambda body, _: as_cx(body, gates))
    has_cx = native is Native.CX_AND_ISWAP
    dag = assemble(Listing(dag, gates), lambda body, _: as_iswaps(body, has_cx=has_cx))
    return assemble(Listing(dag, gates), rewrites) if numeric else dag


def _fusions(hardware: Hardware, numeric: bool, listing: Listing, _: object) -> Iterator[Rewrite]:
    for run in pair_runs(listing):
        if run[1:] or run[0].source.name != "cx":
            found = [] if hardware.native is Native.RZZ else list(fused(run))
            yield from found or (_shorter_runs(run, hardware) if numeric else ())


def _shorter_runs(ops: list[Op], hardware: Hardware) -> Iterator[Rewrite]:
    for run in numeric_runs(ops):
        before = sum(_native_gates(op, hardware) for op in run.joint)
        if before < 2 or (len(run.joint) == 1 and run.joint[0].source.name == "unitary"):
            continue
        matrix = run.matrix
        if before <= 3 and surely_needs_three_cx(matrix):
            continue
        if _fewest_gates(weyl := Weyl.of(matrix), hardware) >= before:
            continue
        if not hardware.native.has_iswap:
            yield Rewrite(run.ops, (in_rzz if _has_rotations(hardware) else in_cx)(weyl, run.pair))
        elif not is_nearly_special(matrix):  # Qiskit's translation knows iSWAPs best, but rounds.
            yield Rewrite(run.ops, Fragment([(UnitaryGate(matrix, check_input=False), run.pair)]))


def _has_rotations(hardware: Hardware) -> bool:
    return hardware.native is Native.RZZ and not hardware.is_patchy


def _native_gates(op: Op, hardware: Hardware) -> int:
    name = op.source.name
    count = (
        1 if name == "cx" else hardware.cost(name, form.cx_count if (form := form_of(op)) else 3)
    )
    return 2 if count == 1 and hardware.native is Native.ISWAP and name != "iswap" else count


def _fewest_gates(weyl: Weyl, hardware: Hardware) -> int:
    if _has_rotations(hardware):
        return sum(abs(x) > TOLERANCE for x in (weyl.a, weyl.b, weyl.c))
    if hardware.native.has_iswap and weyl.cx_count == 2 and weyl.b > math.pi / 4 - TOLERANCE:
        return 1
    return 2 if weyl.cx_count == 1 and hardware.native is Native.ISWAP else weyl.cx_count


def in_better_directions(dag: DAGCircuit, hardware: Hardware) -> DAGCircuit:
    """Turn a finished circuit's symmetric gates round, where that lowers its expected error."""
    calibration = hardware.calibration
    if not any(ways := list(dict.fromkeys(map(calibration.worse_directions, _WAITING)))):
        return dag
    whole = Listing(dag, closed=True)
    worse = min(ways, key=lambda way: _error_when_turned(whole, way, calibration))

    def turned(listing: Listing, places: Sequence[int]) -> Iterator[Rewrite]:
        for op in listing.ops:
            place = tuple(places[qubit] for qubit in op.qubits)
            if (op.source.name, place) in worse and op.source.is_standard_gate():
                yield Rewrite([op], Fragment([(op.operation, op.qubits[::-1])]))

    return assemble(whole, turned)


def _error_when_turned(
    listing: Listing, worse: Container[tuple[str, Place]], calibration: Calibration
) -> float:
    """Of the two-qubit gates and the waits between them."""
    timeline = Timeline(calibration)
    for op in reversed(listing.ops):
        name, place = op.source.name, op.qubits
        if len(place) == 2 and op.source.is_standard_gate():
            timeline.add(name, place[::-1] if (name, place) in worse else place)
        elif name == "measure":
            timeline.add(name, place)
    return timeline.error.total
