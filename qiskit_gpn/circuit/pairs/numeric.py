"""Runs on a pair that have no symbols: their matrices, and the fewest gates for them."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from qiskit.circuit.library import CZGate

from qiskit_gpn.circuit import frames
from qiskit_gpn.circuit.angles import CONSTANT, add_into
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.frames import IDENTITY, TOLERANCE, Z_TO_Y, Frame, H, inverse, rz, then
from qiskit_gpn.circuit.listing import Op
from qiskit_gpn.circuit.pairs.canonical import emit_canonical
from qiskit_gpn.circuit.pairs.weyl import SWAP, Weyl

_Y_TO_Z: Frame = then(then(H, rz(math.pi / 2)), H)
"""It keeps X."""


class NumericRun(NamedTuple):
    """From its first gate on both qubits to its last. `joint` has only those on both."""

    ops: list[Op]
    joint: list[Op]

    @property
    def pair(self) -> tuple[int, ...]:
        return self.joint[0].qubits

    @property
    def matrix(self) -> np.ndarray:
        product, waiting = None, [IDENTITY, IDENTITY]
        for op in self.ops:
            side, matrix = self.pair.index(op.qubits[0]), op.source.matrix
            if len(op.qubits) == 1:
                waiting[side] = then(waiting[side], frames.from_array(matrix))
                continue
            matrix = SWAP @ matrix @ SWAP if side else matrix
            product = matrix if product is None else matrix @ frames.on_pair(*waiting) @ product
            waiting = [IDENTITY, IDENTITY]
        assert product is not None
        return product


def numeric_runs(run: Sequence[Op]) -> Iterator[NumericRun]:
    """The parts of a run on a pair that lie between its symbols."""
    for is_symbolic, group in groupby(run, lambda op: op.source.is_parameterized()):
        ops = [] if is_symbolic else list(group)
        if joint := [op for op in ops if len(op.qubits) == 2]:
            yield NumericRun(ops[ops.index(joint[0]) : ops.index(joint[-1]) + 1], joint)


def in_cx(weyl: Weyl, pair: Sequence[int]) -> Fragment:
    """With `weyl.cx_count` gates on the pair. Unlike Qiskit's synthesis, it rounds no angle."""
    a, b, c = ({CONSTANT: -2 * x} for x in (weyl.a, weyl.b, weyl.c))
    if weyl.cx_count == 0:
        return weyl.one_qubit_gates(pair)
    if weyl.cx_count == 1:
        quarter = Fragment([(CZGate(), tuple(pair))], {CONSTANT: -math.pi / 4})
        quarter.extend(Fragment.of_frames([rz(-math.pi / 2)] * 2, pair))
        return _framed(weyl, pair, [(H, quarter)])
    if weyl.cx_count == 2:
        return _framed(weyl, pair, [(_Y_TO_Z, emit_canonical([a, {}, b], *pair))])
    return _framed(weyl, pair, [(IDENTITY, emit_canonical([a, b, c], *pair))])


def in_rzz(weyl: Weyl, pair: Sequence[int]) -> Fragment:
    """With one gate for each coordinate that is not zero."""
    parts = []
    for axis, x in zip((H, inverse(Z_TO_Y), IDENTITY), (weyl.a, weyl.b, weyl.c), strict=True):
        if abs(x) > TOLERANCE:
            parts.append((axis, Fragment()))
            parts[-1][1].rzz({CONSTANT: -2 * x}, *pair)
    return _framed(weyl, pair, parts)


def _framed(weyl: Weyl, pair: Sequence[int], parts: list[tuple[Frame, Fragment]]) -> Fragment:
    """Each part runs in its own frame, and together they are the canonical gate."""
    fragment, waiting = Fragment(), weyl.before
    for frame, gates in parts:
        fragment.extend(Fragment.of_frames([then(one, frame) for one in waiting], pair))
        fragment.extend(gates)
        waiting = inverse(frame), inverse(frame)
    fragment.extend(Fragment.of_frames(map(then, waiting, weyl.after), pair))
    add_into(fragment.phase, {CONSTANT: weyl.phase})
    return fragment
