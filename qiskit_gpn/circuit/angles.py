"""Angles as coefficient maps, because sums of Qiskit expressions grow and slow down."""

import math
from functools import lru_cache
from typing import Any

from qiskit.circuit import Parameter, ParameterExpression

Angle = dict[Any, float]
"""The coefficient of each symbol: a parameter, a nonlinear expression, or CONSTANT."""

CONSTANT = None
NEGLIGIBLE = 1e-13  # A smaller angle is rounding error.

_EIGHTH_TURN = math.pi / 4


def is_symbolic(value: object) -> bool:
    return isinstance(value, ParameterExpression) and bool(value.parameters)


def as_meant(value: Any) -> Any:
    """Many files give a multiple of π/4 to about eight digits. Any other angle is kept."""
    if not isinstance(value, float) or not 0.5 < abs(value) < 100:
        return value
    exact = round(value / _EIGHTH_TURN) * _EIGHTH_TURN
    if not NEGLIGIBLE < abs(value - exact) < 1e-7:
        return value
    return exact if any(value == round(exact, digits) for digits in range(7, 13)) else value


def read_angle(value: Any) -> Angle:
    if not is_symbolic(value):
        return {CONSTANT: float(value)}
    if isinstance(value, Parameter):
        return {value: 1.0}
    return _linear_form(value) or {value: 1.0}


def _linear_form(expression: ParameterExpression) -> Angle | None:
    if "sign" in str(expression) and _has_a_step(expression):
        return None
    try:
        form = {symbol: float(expression.gradient(symbol)) for symbol in expression.parameters}
        form[CONSTANT] = float(expression.bind(dict.fromkeys(form, 0.0)))
    except (TypeError, RuntimeError, ZeroDivisionError):
        return None
    return form


def _has_a_step(expression: ParameterExpression) -> bool:
    """The slope of `sign` is zero, yet it is not constant. Only the printed form shows it."""
    # Renaming takes minutes in a long sum, so it is only for names that could mislead.
    unnamed = {p: Parameter(f"p{id(p)}") for p in list(expression.parameters) if "sign" in p.name}
    return not unnamed or "sign" in str(expression.subs(unnamed))


def add_into(total: Angle, angle: Angle, scale: float = 1.0) -> None:
    for symbol, coefficient in angle.items():
        total[symbol] = total.get(symbol, 0.0) + scale * coefficient


def scaled(angle: Angle, scale: float) -> Angle:
    return {symbol: scale * coefficient for symbol, coefficient in angle.items()}


def numeric_value(angle: Angle) -> float | None:
    """The angle as a number, or None if it depends on a symbol."""
    for symbol, coefficient in angle.items():
        if coefficient and symbol is not CONSTANT:
            return None
    return angle.get(CONSTANT, 0.0)


def angle_key(angle: Angle) -> frozenset[tuple[Any, float]]:
    """Equal for angles that differ only by rounding."""
    return frozenset((s, round(value, 12)) for s, value in angle.items() if abs(value) > 1e-12)


def is_negligible(angle: Angle) -> bool:
    value = numeric_value(angle)
    return value is not None and abs(value) <= NEGLIGIBLE


@lru_cache(maxsize=256)
def _multiple(symbol: Any, coefficient: float) -> Any:
    """An expression takes about a kilobyte, and most problems have few different weights."""
    return symbol * coefficient


def build_angle(angle: Angle) -> Any:
    """The number or expression that a gate takes."""
    constant = angle.get(CONSTANT, 0.0)
    parts = [
        symbol if coefficient == 1 else _multiple(symbol, coefficient)
        for symbol, coefficient in angle.items()
        if symbol is not CONSTANT and coefficient
    ]
    if not parts:
        return constant
    # A flat sum binds far faster than a balanced tree, and the order must not vary by process.
    total, *rest = sorted(parts, key=str) if len(parts) > 1 else parts
    total = sum(rest, total)
    return total + constant if abs(constant) > NEGLIGIBLE else total
