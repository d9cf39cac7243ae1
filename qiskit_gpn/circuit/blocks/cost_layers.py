"""Recognize layers of a cost and a mixer, and read the cost's weights off the first layer."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import dropwhile, takewhile
from typing import NamedTuple

from qiskit_gpn.circuit.angles import CONSTANT, Angle, add_into, numeric_value, read_angle
from qiskit_gpn.circuit.blocks.finder import Block
from qiskit_gpn.circuit.frames import along_axis, is_multiple
from qiskit_gpn.circuit.listing import Op
from qiskit_gpn.core.bitsets import mask_of
from qiskit_gpn.core.signal.weights import Weights

_TURNS = ("rz", "p", "u1")
_KEEP_Z = (*_TURNS, "z", "s", "sdg", "t", "tdg", "id", "barrier", "delay", "measure")

_MOST_PIECES = 2
"""A barrier may cut a layer, but a qubit that is in more blocks for each layer is part of a QFT."""

_MIXED_SHARE = 0.9  # A constraint may leave a few variables without a mixer.

Placed = tuple[Op, Sequence[int]]
"""An operation, and the outermost number of each qubit of its circuit or body."""


class CostLayers(NamedTuple):
    """The cost that a circuit's layers repeat, if any, and whether a mixer follows the last."""

    weights: Weights = ()
    has_mixer: bool = False


def read_cost(
    blocks: Sequence[tuple[Block, Sequence[int]]], ops: Iterable[Placed], *, other_axes: bool
) -> CostLayers:
    """`ops` are in time order. With `other_axes`, a block that is not along Z is a mixer's."""
    parts = [(part, outer) for block, outer in blocks for part in _diagonal_parts(block)]
    layers = [(part, outer) for part, outer in parts if not other_axes or _is_along_z(part)]
    if not (couplings := _repeated_terms(layers)):
        return CostLayers()
    owner = {op: block for block, _ in layers for op in block.ops}
    wires = _wires(ops, owner, {op for part, _ in parts for op in part.ops})
    if wires is None:
        return CostLayers()
    outers = dict(layers)
    fields = {1 << qubit: _field(qubit, wire, owner, outers) for qubit, wire in wires.items()}
    used = [wire for wire in wires.values() if not owner.keys().isdisjoint(wire)]
    mixed = sum(_ends_mixed(wire, owner) for wire in used)
    return CostLayers(weights_of(couplings | fields), mixed >= _MIXED_SHARE * len(used))


def weights_of(angles: dict[int, Angle]) -> Weights:
    """Where angles have symbols, such as γ, their coefficients are the weights.

    Numbers hide the sign of γ. Cuts and penalties have positive couplings, so that sign is taken.
    """
    slopes = {
        term: sum(value for symbol, value in angle.items() if symbol is not CONSTANT)
        for term, angle in angles.items()
    }
    numbers = {term: angle.get(CONSTANT, 0.0) for term, angle in angles.items()}
    is_symbolic = any(slope for term, slope in slopes.items() if term.bit_count() > 1)
    if not is_symbolic and sum(x for term, x in numbers.items() if term.bit_count() > 1) < 0:
        numbers = {term: -x for term, x in numbers.items()}
    weights = slopes if is_symbolic else numbers
    return tuple(sorted((term, weight) for term, weight in weights.items() if abs(weight) > 1e-12))


def _diagonal_parts(block: Block) -> list[Block]:
    parts = [block] if block.polynomial and block.polynomial.keeps_wires else block.parts
    return [part for part in parts if part.polynomial and part.polynomial.keeps_wires]


def _is_along_z(block: Block) -> bool:
    return block.polynomial is not None and all(map(along_axis, block.polynomial.before))


def _repeated_terms(layers: Sequence[tuple[Block, Sequence[int]]]) -> dict[int, Angle]:
    """Each term's first angle. It is empty unless the blocks are layers that repeat all terms."""
    angles, counts, blocks = dict[int, Angle](), Counter[int](), Counter[int]()
    for block, outer in layers:
        assert block.polynomial is not None
        qubits = [outer[qubit] for qubit in block.qubits]
        blocks.update(qubits)
        for term in block.polynomial.terms:
            counts[mask := mask_of(qubits[v] for v in term)] += 1
            angles.setdefault(mask, block.polynomial.angles[term])
    values = map(numeric_value, angles.values())
    if all(value is not None and is_multiple(value, math.pi / 2) for value in values):
        return {}
    repeats = max(counts.values())
    is_even = counts.total() >= _MIXED_SHARE * repeats * len(counts)
    return angles if is_even and blocks.total() <= _MOST_PIECES * repeats * len(blocks) else {}


def _wires(
    ops: Iterable[Placed], owner: dict[Op, Block], diagonal: set[Op]
) -> dict[int, list[Op]] | None:
    """Each qubit's operations, or None if a gate after the first layer is no layer's or mixer's."""
    wires, begun = defaultdict[int, list[Op]](list), set[int]()
    for op, outer in ops:
        qubits = [outer[qubit] for qubit in op.qubits]
        if op in owner:
            begun.update(qubits)
        elif op.may_need_routing and op not in diagonal and not begun.isdisjoint(qubits):
            return None
        for qubit in qubits:
            wires[qubit].append(op)
    return wires


def _keeps_z(op: Op) -> bool:
    return op.source.name in _KEEP_Z


def _ends_mixed(wire: list[Op], owner: dict[Op, Block]) -> bool:
    return not all(map(_keeps_z, takewhile(lambda op: op not in owner, reversed(wire))))


def _field(
    qubit: int, wire: list[Op], owner: dict[Op, Block], outers: dict[Block, Sequence[int]]
) -> Angle:
    """The qubit's one-body term in its first block, with the Z rotations on either side of it."""
    block = next((owner[op] for op in wire if op in owner), None)
    if block is None:
        return _turn(list(dropwhile(_keeps_z, wire))[1:])
    inside = [index for index, op in enumerate(wire) if owner.get(op) is block]
    assert block.polynomial is not None
    total = _turn(wire[: inside[0]][::-1])
    add_into(total, _turn(wire[inside[-1] + 1 :]))
    add_into(total, block.polynomial.angles.get(block.term([outers[block].index(qubit)]), {}))
    return total


def _turn(ops: list[Op]) -> Angle:
    """The Z rotations that these begin with. Next to `sx`, their quarter turns belong to it."""
    total: Angle = {CONSTANT: 0.0}
    for op in takewhile(_keeps_z, ops):
        add_into(total, read_angle(op.source.params[0]) if op.source.name in _TURNS else {})
    if any(op.source.name == "sx" for op in list(dropwhile(_keeps_z, ops))[:1]):
        total[CONSTANT] = math.remainder(total[CONSTANT], math.pi / 2)
    return total
