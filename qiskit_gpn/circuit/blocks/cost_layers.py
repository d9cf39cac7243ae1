"""Recognize layers of a cost and a mixer, and read the cost's weights off the first layer."""

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import dropwhile, groupby, takewhile
from typing import NamedTuple

import numpy as np

from qiskit_gpn.circuit.angles import CONSTANT, Angle, add_into, numeric_value, read_angle, scaled
from qiskit_gpn.circuit.blocks.finder import Block
from qiskit_gpn.circuit.blocks.runs import Run, is_local
from qiskit_gpn.circuit.frames import (
    IDENTITY,
    TOLERANCE,
    Frame,
    along_axis,
    azimuth,
    from_array,
    inverse,
    is_multiple,
    then,
)
from qiskit_gpn.circuit.listing import Op
from qiskit_gpn.core.bitsets import mask_of
from qiskit_gpn.core.signal.weights import Weights

_TURNS = ("rz", "p", "u1")
_TRANSLATED = ("sx", "u", "u2", "u3", "r", "unitary")

_MOST_PIECES = 2
"""A barrier may cut a layer, but a qubit that is in more blocks for each layer is part of a QFT."""

_MOSTLY = 0.75  # Of couplings with random signs, this share is seldom negative.
_MIXED_SHARE = 0.9  # A constraint may leave a few variables without a mixer.

Outers = dict[Block, Sequence[int]]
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
    own = {qubit: _passages(qubit, wire, owner, outers) for qubit, wire in wires.items()}
    fields, mixed = _fields(wires, own), [one[-1].is_mixed for one in own.values() if one]
    # Translation can hide an X on a variable, which only its way to the readout shows.
    flipped = mask_of(qubit for qubit, one in own.items() if sum(x.flips for x in one) % 2)
    angles = {
        t: scaled(a, (-1) ** (t & flipped).bit_count()) for t, a in (couplings | fields).items()
    }
    return CostLayers(weights_of(angles), sum(mixed) >= _MIXED_SHARE * len(mixed))


def weights_of(angles: dict[int, Angle]) -> Weights:
    """Where angles have symbols, such as γ, their coefficients are the weights.

    Numbers hide the sign of γ. It is taken to be positive, unless that makes the couplings
    mostly negative: those of cuts and penalties are positive.
    """
    slopes = {
        term: sum(value for symbol, value in angle.items() if symbol is not CONSTANT)
        for term, angle in angles.items()
    }
    numbers = {term: angle.get(CONSTANT, 0.0) for term, angle in angles.items()}
    is_symbolic = any(slope for term, slope in slopes.items() if term.bit_count() > 1)
    couplings = [x for term, x in numbers.items() if term.bit_count() > 1]
    if not is_symbolic and sum(x < 0 for x in couplings) >= _MOSTLY * len(couplings):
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
        for qubit in qubits * (op.source.name not in ("barrier", "delay")):
            wires[qubit].append(op)
    return wires


class _Passage(NamedTuple):
    """One qubit in one block: its frames and its field there, and the operations on either side.

    `following` is its frame in the next block.
    """

    earlier: list[Op]
    before: Frame
    field: Angle
    after: Frame
    later: list[Op]
    following: Frame = IDENTITY

    @property
    def mixer(self) -> list[Frame]:
        """The turns between the symbolic rotations of the one-qubit gates that follow."""
        return Run.of(list(takewhile(is_local, self.later))).between(self.after, self.following)

    @property
    def flips(self) -> bool:
        stays, flips, _, _ = reduce(then, self.mixer)
        return abs(flips) > abs(stays) + TOLERANCE

    @property
    def is_mixed(self) -> bool:
        """Whether a gate that does not keep Z follows."""
        gates = [op for op in self.later if op.source.name != "measure"]
        return not (all(map(is_local, gates)) and Run.of(gates).link(self.after, IDENTITY))


def _passages(qubit: int, wire: list[Op], owner: dict[Op, Block], outers: Outers) -> list[_Passage]:
    groups = [(block, list(ops)) for block, ops in groupby(wire, owner.get)]
    loose = [[], *([] if block else ops for block, ops in groups), []]
    layers = []
    for i, (block, _) in enumerate(groups):
        if block is not None and (polynomial := block.polynomial) is not None:
            v = block.variables[outers[block].index(qubit)]
            field = polynomial.angles.get(frozenset([v]), {})
            layers.append(
                _Passage(loose[i], polynomial.before[v], field, polynomial.after[v], loose[i + 2])
            )
    nexts = [*(layer.before for layer in layers[1:]), IDENTITY]
    return [layer._replace(following=frame) for layer, frame in zip(layers, nexts, strict=False)]


def _fields(wires: dict[int, list[Op]], layers: dict[int, list[_Passage]]) -> dict[int, Angle]:
    """Each qubit's one-body term in its first layer, with the Z rotations on either side of it."""
    fields, pulsed = dict[int, Angle](), dict[int, float]()
    for qubit, own in layers.items():
        if not own:
            fields[1 << qubit] = _turn(list(dropwhile(_is_turn, wires[qubit]))[1:], IDENTITY)
            continue
        fields[1 << qubit] = total = dict(own[0].field)
        add_into(total, _turn(own[0].earlier[::-1], inverse(own[0].before), backwards=True))
        add_into(total, _turn(own[0].later, own[0].after))
        if any(op.source.name in _TRANSLATED for op in own[0].later):
            pulsed[1 << qubit] = _field_by_axes(own[0])
    # The sign of β is unknown, and shifts them all by half a turn.
    shift = math.pi * (np.nansum(np.cos(list(pulsed.values()))) < 0)
    for term, value in pulsed.items():
        fields[term][CONSTANT] = np.nan_to_num(round(math.remainder(value + shift, math.tau), 9))
    return fields


def _is_turn(op: Op) -> bool:
    return op.source.name in _TURNS


def _turn(ops: list[Op], frame: Frame, *, backwards: bool = False) -> Angle:
    """The rotations about the layer's Z that these begin with, up to a mixer's first rotation."""
    total = Angle()
    for op in takewhile(is_local, ops):
        if _is_turn(op) and (step := along_axis(frame)) is not None:
            add_into(total, read_angle(op.source.params[0]), -1 if step[1] else 1)
        elif op.source.is_parameterized():
            break
        if not op.source.is_parameterized():
            gate = from_array(op.source.matrix)
            frame = then(frame, inverse(gate) if backwards else gate)
        if not (op.source.name in _TRANSLATED or _is_turn(op) or along_axis(frame)):
            break
    return total


def _field_by_axes(first: _Passage) -> float:
    """Translation mixes a numeric field with quarter turns, but keeps its angle to the mixer."""
    start = Run.of(list(takewhile(is_local, first.earlier[::-1]))[::-1])
    (a, b, c, d), *symbolic = first.mixer
    state = azimuth(then(start.turns[0], first.before))
    if start.angles or symbolic or state is None:
        return math.nan
    axis = cmath.phase(a * b.conjugate() if abs(a) > abs(b) else c * d.conjugate())
    return state + first.field.get(CONSTANT, 0.0) + math.pi / 2 - axis
