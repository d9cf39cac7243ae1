"""Work out the constant parts of OpenQASM 3 expressions."""

import copy
import math
import operator
import sys
from collections.abc import Callable, Mapping
from functools import partial, reduce
from typing import Any

from openqasm3 import ast

from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.qasm3.angles import Angle, angle_arithmetic

Number = int | float
Scope = Mapping[str, Any]
"""What each name stands for: a literal, an identifier under another name, or bits."""
COUNTER_MARK = "#"
"""Ends the name of the integer variable of a loop that is not unrolled."""

BUILT_IN: dict[str, Any] = {
    name: ast.FloatLiteral(value)
    for names, value in ((("pi", "π"), math.pi), (("tau", "τ"), math.tau), (("euler", "ℇ"), math.e))
    for name in names
}
_NUMBER_TYPES = (ast.IntType, ast.UintType, ast.FloatType, ast.AngleType)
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
_TESTS: dict[str, Callable[[Any, Any], bool]] = {
    **{"==": operator.eq, "!=": operator.ne, "&&": operator.and_, "||": operator.or_},
    **{"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
}


def fold(node: Any, scope: Scope, *, is_angle: bool = False) -> Any:
    """A copy of a node, or of a list of them, with a literal for each constant expression."""
    if isinstance(node, list):
        return [fold(item, scope, is_angle=is_angle) for item in node]
    if isinstance(node, ast.Identifier):
        meaning = scope.get(node.name)
        return meaning if isinstance(meaning, ast.Expression) else node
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


def gate_angle(node: ast.Expression, scope: Scope) -> Any:
    """A gate's argument, folded, in a form that the importer takes."""
    return _importable(fold(node, scope, is_angle=True))


def constant(node: ast.ConstantDeclaration, scope: Scope) -> ast.Expression:
    is_real = isinstance(node.type, ast.FloatType | ast.AngleType)
    value = value_of(fold(node.init_expression, scope, is_angle=is_real))
    if value is None:
        raise FileError(f"'{node.identifier.name}' must be set to a number that is constant")
    return cast(value, fold(node.type, scope))


def cast(value: Number, kind: ast.QASMNode) -> ast.Expression:
    """The value as a constant of a type whose size is folded."""
    if not isinstance(kind, _NUMBER_TYPES):
        raise FileError("only constant integers, floats and angles are supported")
    size = None if kind.size is None else integer(kind.size, "a type's size")
    if size is not None and size < 1:
        raise FileError("a type's size must be positive")
    literal(value)  # Infinity has no nearest angle or integer.
    if isinstance(kind, ast.AngleType):
        return literal(Angle.nearest(value, size))
    if isinstance(kind, ast.FloatType):
        return literal(float(value))
    whole, is_signed = int(value), isinstance(kind, ast.IntType)
    needed = max(whole, ~whole).bit_length() + is_signed
    if (whole < 0 and not is_signed) or needed > (size or needed):
        # The language leaves overflow to each implementation.
        name = ("int" if is_signed else "uint") + (f"[{size}]" if size else "")
        raise FileError(f"{whole} does not fit in the type {name}")
    return literal(whole)


def truth_of(node: ast.Expression, scope: Scope) -> bool | None:
    """The value of a condition, if it is constant."""
    if isinstance(node, ast.BooleanLiteral):
        return node.value
    if isinstance(node, ast.UnaryExpression) and node.op.name == "!":
        inner = truth_of(node.expression, scope)
        return None if inner is None else not inner
    if not isinstance(node, ast.BinaryExpression) or node.op.name not in _TESTS:
        return None
    sides: list[Any] = [
        truth_of(side, scope) if node.op.name in ("&&", "||") else value_of(fold(side, scope))
        for side in (node.lhs, node.rhs)
    ]
    # An angle is compared as its bits, which a float may not give exactly.
    is_known = not any(side is None or isinstance(side, Angle) for side in sides)
    return _TESTS[node.op.name](*sides) if is_known else None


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
        if isinstance(value, Angle):
            return Angle.nearest(-value, value.size)
        return None if value is None else -value
    if isinstance(node, ast.Cast) and isinstance(node.type, _NUMBER_TYPES):
        value = value_of(node.argument)
        return None if value is None else value_of(cast(value, node.type))
    if isinstance(node, ast.BinaryExpression) and node.op.name in _OPERATORS:
        left, right = value_of(node.lhs), value_of(node.rhs)
        if left is not None and right is not None:
            return _binary(node.op.name, left, right, is_angle)
    if isinstance(node, ast.FunctionCall) and node.name.name in _FUNCTIONS:
        values = [value_of(argument) for argument in node.arguments]
        return None if None in values else _FUNCTIONS[node.name.name](*values)
    return None


def _binary(symbol: str, left: Number, right: Number, is_angle: bool) -> Number:
    if (angle := angle_arithmetic(symbol, left, right)) is not None:
        return angle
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


def _importable(node: Any) -> Any:
    match node:
        case ast.FloatLiteral(value=Angle() as angle):
            return ast.FloatLiteral(float(angle))
        case ast.UnaryExpression():
            return ast.UnaryExpression(node.op, _importable(node.expression))
        case ast.BinaryExpression(lhs=ast.Identifier()) if _is_small_power(node):
            times = partial(ast.BinaryExpression, ast.BinaryOperator["*"])
            return reduce(times, [node.lhs] * integer(node.rhs, "a power"))
        case ast.BinaryExpression():
            if node.op.name == "/" and _is_integer(node):
                raise FileError("this is integer division of a loop variable; divide by a float")
            sides = [_importable(node.lhs), _importable(node.rhs)]
            if node.op.name in ("+", "-"):  # It adds a float to an angle, but no integer.
                sides = [s if value_of(s) is None else literal(float(s.value)) for s in sides]
            return ast.BinaryExpression(node.op, *sides)
    return node


def _is_small_power(node: ast.BinaryExpression) -> bool:
    return node.op.name == "**" and _is_integer(node.rhs) and value_of(node.rhs) in range(1, 9)


def _is_integer(node: ast.QASMNode) -> bool:
    match node:
        case ast.Identifier():
            return node.name.endswith(COUNTER_MARK)
        case ast.UnaryExpression():
            return _is_integer(node.expression)
        case ast.BinaryExpression():
            return _is_integer(node.lhs) and _is_integer(node.rhs)
    return isinstance(node, ast.IntegerLiteral)
