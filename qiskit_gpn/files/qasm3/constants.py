"""Work out the constant parts of OpenQASM 3 expressions."""

import copy
import math
import operator
import sys
from collections.abc import Callable, Mapping
from typing import Any

from openqasm3 import ast

from qiskit_gpn.files.errors import FileError

Number = int | float
Scope = Mapping[str, ast.Expression]
"""What each name stands for: a literal, or an identifier under another name."""

BUILT_IN: Scope = {
    name: ast.FloatLiteral(value)
    for names, value in ((("pi", "π"), math.pi), (("tau", "τ"), math.tau), (("euler", "ℇ"), math.e))
    for name in names
}
_FUNCTIONS: dict[str, Callable[..., Number]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "exp", "log", "sqrt", "floor")},
    **{f"arc{name}": getattr(math, f"a{name}") for name in ("sin", "cos", "tan")},
    "ceiling": math.ceil,
    "mod": operator.mod,
}
_OPERATORS: dict[str, Callable[[Any, Any], Number]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "%": operator.mod,
    "**": math.pow,
    "<<": math.ldexp,
}


def fold(node: Any, scope: Scope, *, is_angle: bool = False) -> Any:
    """A copy of a node, or of a list of them, with a literal for each constant expression."""
    if isinstance(node, list):
        return [fold(item, scope, is_angle=is_angle) for item in node]
    if isinstance(node, ast.Identifier):
        return scope.get(node.name, node)
    if not isinstance(node, ast.QASMNode) or value_of(node) is not None:
        return node
    folded = copy.copy(node)
    for name, child in vars(node).items():
        setattr(folded, name, fold(child, scope, is_angle=is_angle))
    try:
        value = _evaluate(folded, is_angle)
    except (ArithmeticError, TypeError, ValueError) as error:
        raise FileError("a constant is undefined or too large") from error
    return folded if value is None else literal(value)


def value_of(node: ast.QASMNode | None) -> Number | None:
    return node.value if isinstance(node, ast.IntegerLiteral | ast.FloatLiteral) else None


def literal(value: Number) -> ast.Expression:
    if not abs(value) <= sys.float_info.max:
        raise FileError("a constant is undefined or too large")
    return ast.IntegerLiteral(value) if isinstance(value, int) else ast.FloatLiteral(value)


def integer(node: ast.QASMNode | None, what: str) -> int:
    """The value of a folded expression that must be a whole number."""
    if not isinstance(node, ast.IntegerLiteral):
        raise FileError(f"{what} must be a constant integer")
    return node.value


def _evaluate(node: ast.QASMNode, is_angle: bool) -> Number | None:
    if isinstance(node, ast.UnaryExpression) and node.op.name == "-":
        value = value_of(node.expression)
        return None if value is None else -value
    if isinstance(node, ast.BinaryExpression) and node.op.name in _OPERATORS:
        left, right = value_of(node.lhs), value_of(node.rhs)
        if left is not None and right is not None:
            return _binary(node.op.name, left, right, is_angle)
    if isinstance(node, ast.FunctionCall) and node.name.name in _FUNCTIONS:
        values = [value_of(argument) for argument in node.arguments]
        return None if None in values else _FUNCTIONS[node.name.name](*values)
    return None


def _binary(symbol: str, left: Number, right: Number, is_angle: bool) -> Number:
    value = _OPERATORS[symbol](left, right)
    if isinstance(left, float) or isinstance(right, float):
        return value
    if is_angle and value != int(value):
        # The language says 1/2 is 0, and several exporters write it to mean a half.
        raise FileError(
            f"{left}{symbol}{right} is integer arithmetic, which gives {int(value)} in OpenQASM 3;"
            f" write {left}.0{symbol}{right}"
        )
    return int(value)
