"""What a `for` loop of OpenQASM 3 runs over, and whether it has to be written out."""

from collections.abc import Iterator, Sequence
from typing import Any

from openqasm3 import ast

from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.qasm3.constants import Number, integer, value_of

BODIES = ("if_block", "else_block", "block", "body", "statements")


def loop_values(loop: ast.ForInLoop) -> tuple[Sequence[Number], int]:
    """The values of a folded loop, and their number, which may be too large for `len`."""
    node = loop.set_declaration
    if isinstance(node, ast.DiscreteSet) and _counts(loop):
        return [integer(value, "a loop's value") for value in node.values], len(node.values)
    if isinstance(node, ast.DiscreteSet):
        values = [value for value in map(value_of, node.values) if value is not None]
        if len(values) < len(node.values):
            raise FileError("a loop's values must be constant numbers")
        return values, len(values)
    if not isinstance(node, ast.RangeDefinition):
        raise FileError("only loops over a range or a set of numbers are supported")
    first, last = integer(node.start, "a loop's start"), integer(node.end, "a loop's end")
    step = 1 if node.step is None else integer(node.step, "a loop's step")
    if step == 0:
        raise FileError("a loop's step must not be 0")
    trips = max(0, (last - first) // step + 1)
    return range(first, first + trips * step, step), trips


def is_unrolled(loop: ast.ForInLoop) -> bool:
    """The importer allows only an integer variable, and that only in angles."""
    if _jumps(loop.block):
        return False
    return not _counts(loop) or _mentions(loop.block, loop.identifier.name)


def statements_within(statements: Sequence[ast.Statement]) -> Iterator[ast.Statement]:
    for node in statements:
        yield node
        for body in _bodies(node):
            yield from statements_within(body)


def _counts(loop: ast.ForInLoop) -> bool:
    return isinstance(loop.type, ast.IntType | ast.UintType)


def _jumps(statements: Sequence[ast.Statement]) -> bool:
    """A `break` or `continue` in an inner loop belongs to that loop."""
    return any(
        isinstance(node, ast.BreakStatement | ast.ContinueStatement)
        or any(map(_jumps, _bodies(node)))
        for node in statements
        if not isinstance(node, ast.ForInLoop | ast.WhileLoop)
    )


def _mentions(node: Any, name: str) -> bool:
    if isinstance(node, ast.Identifier):
        return node.name == name
    if isinstance(node, ast.QASMNode):
        node = list(vars(node).values())
    return isinstance(node, list) and any(_mentions(child, name) for child in node)


def _bodies(node: ast.Statement) -> Iterator[list[ast.Statement]]:
    return (body for name in BODIES if isinstance(body := getattr(node, name, None), list))
