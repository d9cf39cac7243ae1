"""Read a symbolic angle as a polynomial in its parameters and in functions of them.

Qiskit has no public way to walk through an expression, so this reads its printed form, and checks
the result against the expression's own value.
"""

import cmath
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from math import cos, prod
from typing import Any, NamedTuple

from qiskit.circuit import Parameter

from qiskit_gpn.equivalence.gates import Gate, Rotation
from qiskit_gpn.equivalence.parameters import complex_value
from qiskit_gpn.equivalence.verdict import UndecidedError

Monomial = tuple[str, ...]
"""A product of parameters and function values, as their sorted names. The empty one is 1."""
Polynomial = dict[Monomial, float]

MAX_MONOMIALS, MAX_POWER = 20_000, 64

_NAME = r"[^\W\d]\w*(?:\[\d+\])?"
_TOKEN = re.compile(rf"{_NAME}|[\d.]+(?:[eE][-+]?\d+)?|\*\*|\S")
_FUNCTIONS: dict[str, Any] = {
    **{name: getattr(cmath, name) for name in ("sin", "cos", "tan", "asin", "acos", "atan")},
    **{"exp": cmath.exp, "log": cmath.log, "sqrt": cmath.sqrt, "abs": abs},
    "sign": lambda x: (x.real > 0) - (x.real < 0),
    "inverse": lambda x: 1 / x,
}
_ALWAYS_SMOOTH = ("sin", "cos", "atan", "exp")
_SMOOTH_ON_AN_INTERVAL = ("asin", "acos", "log", "sqrt")
_WITH_POLES = ("tan", "inverse")


class Expansion(NamedTuple):
    """An angle as a polynomial.

    Attributes:
        has_functions: Whether some factor is a function's value, such as sin(t).
        is_smooth: Whether it is analytic, so that its values on one interval fix all the others.
    """

    terms: Polynomial
    has_functions: bool
    is_smooth: bool


def expansion(symbol: Any, names: Mapping[str, str]) -> Expansion:
    """`names` gives the name to use for each parameter. Raises UndecidedError if it is unread."""
    if isinstance(symbol, Parameter):
        return Expansion({(names[symbol.name],): 1.0}, False, True)
    own = sorted(symbol.parameters, key=lambda parameter: parameter.name)
    point = {p.name: 0.5 + 0.2 * cos(i) for i, p in enumerate(own)}
    printed, spelling = symbol, {p.name: p.name for p in own}
    if not all(re.fullmatch(_NAME, name) for name in spelling):
        plain = {p: Parameter(f"p{id(p)}") for p in own}
        printed, spelling = symbol.subs(plain), {q.name: p.name for p, q in plain.items()}
    shared = {word: names[name] for word, name in spelling.items()}
    reader = _ExpressionReader(str(printed), shared, {names[n]: v for n, v in point.items()})
    try:
        terms = reader.whole()
        parts = reader.parts(terms)
        if abs(sum(parts) - complex_value(symbol, point)) <= 1e-10 * (1 + sum(map(abs, parts))):
            return Expansion(terms, len(reader.values) > len(own), reader.is_smooth)
    except (ArithmeticError, LookupError, RecursionError, ValueError):
        pass
    raise UndecidedError(f"the angle {str(symbol)[:80]} could not be expanded; bind it first")


class _ExpressionReader:
    """Recursive descent. `values` has each name's value at one point, for the final check."""

    def __init__(self, text: str, names: dict[str, str], values: Mapping[str, complex]) -> None:
        self._tokens, self._names = ["", *_TOKEN.findall(text)[::-1]], names
        self.values = dict(values)
        self._poles: set[str] = set()
        self.is_smooth = True

    def parts(self, terms: Polynomial) -> list[complex]:
        return [c * prod(self.values[name] for name in monomial) for monomial, c in terms.items()]

    def whole(self) -> Polynomial:
        terms = self._sum()
        self._expect("")
        return terms

    def _take(self, *tokens: str) -> str | None:
        return self._tokens.pop() if self._tokens[-1] in tokens else None

    def _expect(self, token: str) -> None:
        if self._take(token) is None:
            raise ValueError(f"expected {token!r}")

    def _sum(self) -> Polynomial:
        total = defaultdict(float, self._product())
        while self._tokens[-1] in ("+", "-"):
            for monomial, coefficient in self._product().items():
                total[monomial] += coefficient
        return {monomial: c for monomial, c in total.items() if c}

    def _product(self) -> Polynomial:
        terms = self._power()
        while operator := self._take("*", "/"):
            factor = self._power()
            terms = _times(terms, factor if operator == "*" else self._call("inverse", factor))
        return terms

    def _power(self) -> Polynomial:
        if sign := self._take("+", "-"):
            return _times({(): -1.0 if sign == "-" else 1.0}, self._power())
        base = self._operand()
        if not self._take("**"):
            return base
        exponent = self._power()
        count = exponent.get((), 0.0)
        if exponent.keys() - {()} or count != int(count) or abs(count) > MAX_POWER:
            return self._call("exp", _times(exponent, self._call("log", base)))
        terms: Polynomial = {(): 1.0}
        for _ in range(abs(int(count))):
            terms = _times(terms, base)
        return terms if count >= 0 else self._call("inverse", terms)

    def _operand(self) -> Polynomial:
        word = "" if self._tokens[-1] == "(" else self._tokens.pop()
        if not self._take("("):
            return {(self._names[word],): 1.0} if word in self._names else {(): float(word)}
        inside = self._sum()
        self._expect(")")
        return inside if word in ("", "conj", "conjugate") else self._call(word.lower(), inside)

    def _call(self, function: str, argument: Polynomial) -> Polynomial:
        """The function's value becomes one more name, which is the same for equal arguments."""
        value = _FUNCTIONS[function](sum(self.parts(argument)))
        if not (factors := {name for monomial in argument for name in monomial}):
            return {(): value.real}
        name = f"\0{function}{sorted((m, f'{c:.14g}') for m, c in argument.items())}"
        is_linear = all(len(m) < 2 for m in argument) and not any("\0" in f for f in factors)
        # A function of something with a pole can jump there, as atan(1/t) does.
        self.is_smooth &= self._poles.isdisjoint(factors) and (
            function in _ALWAYS_SMOOTH + _WITH_POLES
            or (function in _SMOOTH_ON_AN_INTERVAL and is_linear)
        )
        self._poles.update([name] * (function in _WITH_POLES))
        self.values[name] = value
        return {(name,): 1.0}


def _times(first: Polynomial, second: Polynomial) -> Polynomial:
    if len(first) * len(second) > MAX_MONOMIALS:
        raise OverflowError
    terms: Polynomial = defaultdict(float)
    for left, a in first.items():
        for right, b in second.items():
            terms[tuple(sorted(left + right))] += a * b
    return terms


def expansions(gates: Iterable[Gate], names: Mapping[str, str]) -> dict[int, Expansion]:
    """By the `id` of each symbol, as a gate's parts share one and hashing it is slow."""
    symbols = {id(g.symbol): g.symbol for g in gates if isinstance(g, Rotation)}
    return {key: expansion(s, names) for key, s in symbols.items() if s is not None}
