"""The three kinds of gate into which every circuit is read."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

IDENTITY = np.eye(2, dtype=complex)
X = np.array([[0, 1], [1, 0]], dtype=complex)
Y = np.array([[0, -1j], [1j, 0]])
Z = np.array([[1, 0], [0, -1]], dtype=complex)
H = (X + Z) / np.sqrt(2)
S = np.diag([1, 1j])
TO_Z = {"x": H, "y": (Y + Z) / np.sqrt(2)}
"""Self-inverse gates that exchange an axis with Z."""


class Local(NamedTuple):
    """A numeric gate on one wire."""

    wires: tuple[int, ...]
    matrix: np.ndarray


class CZ(NamedTuple):
    """A controlled Z."""

    wires: tuple[int, ...]


class Rotation(NamedTuple):
    """exp(-i·angle·Z…Z/2) on up to two wires; on none it is a global phase.

    The angle is `scale`, times `symbol` if there is one. Keeping them apart spares arithmetic on
    Qiskit's expressions, which is slow.
    """

    wires: tuple[int, ...]
    scale: float
    symbol: Any = None


Gate = Local | CZ | Rotation


def cx(control: int, target: int) -> list[Gate]:
    """A controlled X."""
    return [Local((target,), H), CZ((control, target)), Local((target,), H)]


def swap(a: int, b: int) -> list[Gate]:
    """An exchange of two wires."""
    return cx(a, b) + cx(b, a) + cx(a, b)


def parity_rotation(wires: Sequence[int], scale: float, symbol: Any = None) -> list[Gate]:
    """A rotation about Z…Z on any number of wires."""
    ladder = [gate for wire in wires[:-2] for gate in cx(wire, wires[-1])]
    return [*ladder, Rotation(tuple(wires[-2:]), scale, symbol), *reversed(ladder)]


def inverse(gates: Sequence[Gate]) -> list[Gate]:
    """The gates that undo these."""
    undone: list[Gate] = []
    for gate in reversed(gates):
        if isinstance(gate, Local):
            gate = Local(gate.wires, gate.matrix.conj().T)
        elif isinstance(gate, Rotation):
            gate = Rotation(gate.wires, -gate.scale, gate.symbol)
        undone.append(gate)
    return undone


def moved(gates: Iterable[Gate], place: Mapping[int, int] | Sequence[int]) -> list[Gate]:
    """The same gates with each wire w replaced by place[w]."""
    return [gate._replace(wires=tuple([place[wire] for wire in gate.wires])) for gate in gates]


def is_symbolic(gate: Gate) -> bool:
    """Does the gate depend on an unbound parameter?"""
    return isinstance(gate, Rotation) and gate.symbol is not None
