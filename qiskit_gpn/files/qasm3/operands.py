"""Work out which qubits or bits an OpenQASM 3 operand names.

Qiskit's importer takes `q[-2:-1]` and `q[3:-1:0]` for empty, and makes a register of every alias.
So it is handed only declared names, with their indices written out.
"""

from dataclasses import dataclass, replace
from functools import reduce
from itertools import groupby
from typing import Any

from openqasm3 import ast

from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.limits import check_bits
from qiskit_gpn.files.qasm3.constants import Scope, fold, integer, value_of

Member = tuple[str, int | None]
"""A declared name, and the index in it unless it is a single bit."""


@dataclass(frozen=True)
class Bits:
    """`name` is what the importer knows all of them by, if anything."""

    members: tuple[Member, ...]
    is_quantum: bool
    is_array: bool
    origin: str
    name: str | None = None

    @classmethod
    def declared(cls, name: str, size: int | None, *, is_quantum: bool) -> "Bits":
        indices = [None] if size is None else range(size)
        return cls(tuple((name, i) for i in indices), is_quantum, size is not None, name, name)

    @property
    def can_be_register(self) -> bool:
        return self.is_array and all(index is not None for _, index in self.members)

    def written(self) -> Any:
        if self.name is not None:
            return ast.Identifier(self.name)
        if not self.is_array:
            [(name, index)] = self.members
            if index is None:
                return ast.Identifier(name)
            return ast.IndexedIdentifier(ast.Identifier(name), [[ast.IntegerLiteral(index)]])
        if not self.can_be_register:
            raise FileError("bits that were declared singly cannot be used as one register")
        runs = groupby(self.members, key=lambda member: member[0])
        parts = [_picked(name, [index for _, index in run]) for name, run in runs]
        return reduce(ast.Concatenation, parts) if parts else _picked(self.origin, [])


def bits_of(node: Any, scope: Scope) -> Bits:
    match node:
        case ast.Identifier(name=name) if name.startswith("$"):
            return Bits.declared(name, None, is_quantum=True)
        case ast.Identifier(name=name):
            if not isinstance(bits := scope.get(name), Bits):
                raise FileError(f"'{name}' is not a qubit or bit that is declared here")
            return bits
        case ast.IndexedIdentifier(name=whole, indices=indices):
            return reduce(_part, fold(indices, scope), bits_of(whole, scope))
        case ast.IndexExpression(collection=whole, index=index):
            return _part(bits_of(whole, scope), fold(index, scope))
        case ast.Concatenation(lhs=left, rhs=right):
            return _joined(bits_of(left, scope), bits_of(right, scope))
    raise FileError("expected qubits or bits")


def operand(node: Any, scope: Scope) -> Any:
    return bits_of(node, scope).written()


def condition(node: Any, scope: Scope) -> Any:
    """The condition with its bits and constants worked out."""
    match node:
        case ast.UnaryExpression(op=op, expression=inner) if op.name != "-":
            return ast.UnaryExpression(op, condition(inner, scope))
        case ast.BinaryExpression(op=op, lhs=left, rhs=right) if op.name in ("==", "!="):
            return ast.BinaryExpression(op, _side(left, right, scope), _side(right, left, scope))
    return operand(node, scope) if _names_bits(node, scope) else fold(node, scope)


def _side(node: Any, other: Any, scope: Scope) -> Any:
    """The importer compares a single bit with `true` and `false` only."""
    side = condition(node, scope)
    is_one_bit = _names_bits(other, scope) and not bits_of(other, scope).is_array
    if is_one_bit and value_of(side) in (0, 1):
        return ast.BooleanLiteral(bool(side.value))
    return side


def _names_bits(node: Any, scope: Scope) -> bool:
    if isinstance(node, ast.IndexExpression):
        return _names_bits(node.collection, scope)
    return isinstance(node, ast.Identifier) and isinstance(scope.get(node.name), Bits)


def _part(whole: Bits, index: Any) -> Bits:
    if not whole.is_array:
        raise FileError("only a register can be indexed, not a single qubit or bit")
    match index:
        case ast.DiscreteSet(values=values):
            members, is_array = tuple(_member(whole, value) for value in values), True
        case [ast.RangeDefinition() as bounds]:
            members, is_array = whole.members[_slice(bounds)], True
        case [value]:
            members, is_array = (_member(whole, value),), False
        case _:
            raise FileError("a register takes one index; for several, write q[{0, 1}]")
    return Bits(members, whole.is_quantum, is_array, whole.origin)


def _member(whole: Bits, node: ast.Expression) -> Member:
    index, size = integer(node, "an index"), len(whole.members)
    if not -size <= index < size:
        raise FileError(f"index {index} is out of range for a register of size {size}")
    return whole.members[index]


def _slice(bounds: ast.RangeDefinition) -> slice:
    """A range includes its end."""
    first, last, step = (
        None if part is None else integer(part, "each part of a range")
        for part in (bounds.start, bounds.end, bounds.step)
    )
    if step == 0:
        raise FileError("a range's step must not be 0")
    direction, edge = (1, -1) if step is None or step > 0 else (-1, 0)
    return slice(first, None if last is None or last == edge else last + direction, step)


def _joined(left: Bits, right: Bits) -> Bits:
    if left.is_quantum != right.is_quantum:
        raise FileError("qubits cannot be joined with classical bits")
    members = left.members + right.members
    check_bits(len(members), "qubits" if left.is_quantum else "classical bits")
    return replace(left, members=members, is_array=True, name=None)


def _picked(name: str, indices: list[Any]) -> Any:
    values: list[ast.Expression] = [ast.IntegerLiteral(index) for index in indices]
    return ast.IndexedIdentifier(ast.Identifier(name), [ast.DiscreteSet(values)])
