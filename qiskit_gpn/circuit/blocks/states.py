"""Find the blocks that provably start from |+...+> when the circuit starts from |0...0>."""

from dataclasses import replace
from typing import TypeVar

from qiskit_gpn.circuit.angles import CONSTANT, add_into
from qiskit_gpn.circuit.blocks.finder import Block, Span
from qiskit_gpn.circuit.blocks.polynomial import PhasePolynomial
from qiskit_gpn.circuit.blocks.runs import is_local
from qiskit_gpn.circuit.frames import IDENTITY, Frame, azimuth, from_array, rz, then
from qiskit_gpn.circuit.listing import Listing

AnySpan = TypeVar("AnySpan", bound=Span)


def starting_from_plus(listing: Listing, blocks: list[Block]) -> dict[Block, PhasePolynomial]:
    """For each such block, an equal polynomial whose `before` frames leave every wire in |+>."""
    found = {block: _aligned(block, met) for block, met in states_met(listing, blocks).items()}
    return {block: polynomial for block, polynomial in found.items() if polynomial is not None}


def states_met(listing: Listing, blocks: list[AnySpan]) -> dict[AnySpan, dict[int, Frame]]:
    """For each block, the known states on its wires, each as the frame that makes it from |0>."""
    owner = {op: block for block in blocks for op in block.ops}
    known = dict.fromkeys(range(listing.dag.num_qubits()), IDENTITY)
    met: dict[AnySpan, dict[int, Frame]] = {}
    for op in listing.ops:
        if op.source.name in ("barrier", "delay"):
            continue
        states = {qubit: known.pop(qubit) for qubit in op.qubits if qubit in known}
        if op in owner:
            met.setdefault(owner[op], {}).update(states)
        elif op.source.name == "reset":
            known[op.qubits[0]] = IDENTITY
        elif states and is_local(op) and (matrix := op.source.matrix) is not None:
            known[op.qubits[0]] = then(states[op.qubits[0]], from_array(matrix))
    return met


def _aligned(block: Block, states: dict[int, Frame]) -> PhasePolynomial | None:
    """A state on the equator is |+> after an Rz, which joins the polynomial."""
    polynomial = block.polynomial
    if polynomial is None or not polynomial.keeps_wires or len(states) < len(block.qubits):
        return None
    angles, before = dict(polynomial.angles), []
    for i, (qubit, frame) in enumerate(zip(block.qubits, polynomial.before, strict=True)):
        if (angle := azimuth(then(states[qubit], frame))) is None:
            return None
        before.append(then(frame, rz(-angle)))
        total = {CONSTANT: angle}
        add_into(total, angles.get(frozenset([i]), {}))
        angles[frozenset([i])] = total
    return replace(polynomial, before=before, angles=angles)
