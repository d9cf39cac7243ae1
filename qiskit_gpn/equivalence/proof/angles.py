"""Symbolic angles as polynomials in the parameters."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from math import cos, prod
from typing import Any

from qiskit.circuit import Parameter, ParameterExpression

from qiskit_gpn.equivalence.gates import Gate, Rotation
from qiskit_gpn.equivalence.parameters import evaluate
from qiskit_gpn.equivalence.verdict import UndecidedError

Monomial = tuple[str, ...]
"""A product of parameters, as their sorted names. The empty one is the number 1."""

MAX_DEGREE = 4
MAX_MONOMIALS = 20_000


def expand(gates: Sequence[Gate], names: Mapping[str, str]) -> list[Gate]:
    """Splits each symbolic rotation into one for each monomial, which becomes its symbol."""
    expanded: list[Gate] = []
    # The parts of one gate share an expression, and hashing an expression is slow.
    known: dict[int, dict[Monomial, float]] = {}
    for gate in gates:
        if not isinstance(gate, Rotation) or gate.symbol is None:
            expanded.append(gate)
            continue
        if id(gate.symbol) not in known:
            known[id(gate.symbol)] = polynomial(gate.symbol)
        for monomial, coefficient in known[id(gate.symbol)].items():
            symbol = tuple(sorted(names[name] for name in monomial)) or None
            expanded.append(Rotation(gate.wires, gate.scale * coefficient, symbol))
    return expanded


def polynomial(symbol: Any) -> dict[Monomial, float]:
    """The coefficient of each monomial. Raises UndecidedError for any other function."""
    if isinstance(symbol, Parameter):
        return {(symbol.name,): 1.0}
    with suppress(UndecidedError, RuntimeError, TypeError):
        terms = _taylor(symbol)
        # The series of sign(t) ends too, but says nothing away from zero.
        if all(_agrees(terms, symbol, value) for value in (0.7, -1.3)):
            return {monomial: value for monomial, value in terms.items() if value}
    raise UndecidedError(
        f"the angle {symbol} is not a polynomial of degree {MAX_DEGREE} or less; bind it first"
    )


def _taylor(symbol: Any) -> dict[Monomial, float]:
    terms = {}
    zeros = dict.fromkeys((p.name for p in symbol.parameters), 0.0)
    derivatives: list[tuple[Monomial, float, Any]] = [((), 1.0, symbol)]
    for monomial, weight, derivative in derivatives:
        if not isinstance(derivative, ParameterExpression) or not derivative.parameters:
            terms[monomial] = weight * complex(derivative).real
            continue
        if len(monomial) == MAX_DEGREE or len(derivatives) > MAX_MONOMIALS:
            raise UndecidedError
        terms[monomial] = weight * evaluate(derivative, zeros)
        for parameter in derivative.parameters:
            if not monomial or parameter.name >= monomial[-1]:
                longer = (*monomial, parameter.name)
                share = weight / longer.count(parameter.name)
                derivatives.append((longer, share, derivative.gradient(parameter)))
    return terms


def _agrees(terms: Mapping[Monomial, float], symbol: Any, scale: float) -> bool:
    values = {
        name: scale * cos(i) for i, name in enumerate(sorted(p.name for p in symbol.parameters))
    }
    parts = [value * prod(values[name] for name in monomial) for monomial, value in terms.items()]
    return abs(sum(parts) - evaluate(symbol, values)) <= 1e-10 * (1 + sum(map(abs, parts)))
