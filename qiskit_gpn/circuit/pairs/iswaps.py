"""Write CX gates as iSWAPs two at a time, where Qiskit would spend two iSWAPs on each.

Two CX in opposite directions are one iSWAP. Two in the same direction are two, as a pair of the
opposite ones can be put between them.
"""

from collections.abc import Iterator
from typing import Any

from qiskit.circuit.library import HGate, SdgGate, iSwapGate

from qiskit_gpn.circuit.assembly import Rewrite
from qiskit_gpn.circuit.blocks.runs import Run
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.frames import IDENTITY, H
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.circuit.pairs.runs import pair_runs


def as_cx(listing: Listing, native: frozenset[str]) -> Iterator[Rewrite]:
    """Symbolic rotations on two qubits by their definitions, which are made of CX."""
    for op in listing.ops:
        is_rotation = op.source.is_standard_gate() and op.source.is_parameterized()
        if is_rotation and len(op.qubits) == 2 and op.source.name not in native:
            yield Rewrite([op], Fragment.of(op.operation.definition, op.qubits))


def as_iswaps(listing: Listing, *, has_cx: bool) -> Iterator[Rewrite]:
    """With `has_cx`, a lone CX is one gate, so only opposite ones gain."""
    for run in pair_runs(listing):
        places = [i for i, op in enumerate(run) if len(op.qubits) == 2]
        while len(places) > 1:
            first, second = places[:2]
            fragment = _two_cx(run[first], run[first + 1 : second], run[second], has_cx)
            if fragment is not None:
                yield Rewrite(run[first : second + 1], fragment)
            places = places[1 if fragment is None else 2 :]


def _two_cx(first: Op, between: list[Op], second: Op, has_cx: bool) -> Fragment | None:
    is_same = first.qubits == second.qubits
    if {first.source.name, second.source.name} != {"cx"} or (is_same and has_cx):
        return None
    (control, target), early, late = first.qubits, list[Any](), list[Any]()
    # What commutes with the first CX goes before it. What commutes with its opposite goes after.
    for qubit, axes in ((control, (IDENTITY, H)), (target, (H, IDENTITY))):
        ops = [op for op in between if op.qubits == (qubit,)]
        links = [Run.of(ops).link(axis, axis) for axis in axes]
        fits = [link is not None and not link.flip for link in links]
        if not any(fits):
            return None
        (early if fits[0] else late).extend((op.operation, op.qubits) for op in ops)
    undoing = _double_cx(target, control) if is_same else []
    return Fragment([*early, *_double_cx(control, target), *late, *undoing])


def _double_cx(a: int, b: int) -> list[Any]:
    """CX(a, b) and then CX(b, a)."""
    frames = [(HGate(), (a,)), (SdgGate(), (a,)), (SdgGate(), (b,))]
    return [*frames, (iSwapGate(), (a, b)), (HGate(), (b,))]
