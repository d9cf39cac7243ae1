"""Show that circuits differ, by carrying an observable through them as a sum of Paulis."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import reduce
from itertools import chain, combinations, islice
from math import cos, hypot, sin

import numpy as np

from qiskit_gpn.equivalence.proof.leftover import Leftover, telling_bits
from qiskit_gpn.equivalence.proof.paulis import X_BIT, Z_BIT, dual, multiply, on_wires, set_bits
from qiskit_gpn.equivalence.verdict import TOLERANCE

MAX_TERMS = 2_000
MAX_WORK = 1_000_000
"""Pauli terms times rotations, for one choice of parameter values."""
MAX_VALUE_CHOICES = 40

_NEGLIGIBLE = 1e-12


class _TooManyTermsError(Exception):
    pass


def distance_from_identity(
    leftover: Leftover, zeros: Collection[int], measured: Collection[int] = ()
) -> float:
    """A lower bound, above the tolerance, on the leftover's effect beyond phases; or else 0."""
    fixed = on_wires(Z_BIT, zeros)
    for (operator,) in _at_values([leftover]):
        carrier = _Carrier(operator.on_zeros(zeros))
        for bit in telling_bits(operator.clifford.width, zeros, measured):
            with suppress(_TooManyTermsError):
                gap = _gap(carrier.image(1 << bit), {1 << bit: 1.0}, fixed)
                if (distance := gap / 2 - operator.rounding) > TOLERANCE:
                    return distance
    return 0.0


def distance_between_outcomes(
    circuits: Sequence[Leftover], zeros: Collection[int], parities: Iterable[Collection[int]]
) -> float:
    """The same for two whole circuits, from the mean parities of measured wires."""
    fixed, flipped = on_wires(Z_BIT, zeros), on_wires(X_BIT, zeros)
    observables = [on_wires(Z_BIT, wires) for wires in parities]
    rounding = sum(circuit.rounding for circuit in circuits)
    for operators in _at_values(circuits):
        carriers = [_Carrier(operator) for operator in operators]
        for bits in observables:
            with suppress(_TooManyTermsError):
                ours, theirs = (
                    {term: c for term, c in carrier.image(bits).items() if not term & flipped}
                    for carrier in carriers
                )
                if (distance := _gap(ours, theirs, fixed) / 2 - rounding) > TOLERANCE:
                    return distance
    return 0.0


def _at_values(operators: Sequence[Leftover]) -> Iterator[list[Leftover]]:
    """The operators at random values, then with few parameters not 0, which makes them shallow."""
    names = sorted({name for op in operators for turn in op.turns for name in turn.monomial})
    values = dict(zip(names, np.random.default_rng(0).uniform(0.5, 1.5, len(names)), strict=True))
    few = (combinations(names, size) for size in range(min(3, len(names))))
    for kept in islice(chain([names], *few), MAX_VALUE_CHOICES):
        yield [operator.at({name: values[name] for name in kept}) for operator in operators]


def _gap(ours: dict[int, float], theirs: dict[int, float], fixed: int) -> float:
    """The root-mean-square norm of the difference, on the states where the `fixed` Zs are 1."""
    difference: dict[int, complex] = defaultdict(complex)
    for sign, terms in (1, ours), (-1, theirs):
        for bits, coefficient in terms.items():
            rest, power = multiply((bits, 0), (bits & fixed, 0))
            difference[rest] += sign * coefficient * 1j**power
    return hypot(*map(abs, difference.values()))


class _Carrier:
    """Computes U†·P·U for an operator U without parameters, within a budget."""

    def __init__(self, operator: Leftover) -> None:
        self.rows = operator.clifford.rows
        self.turns = [(turn.bits, dual(turn.bits), turn.angle) for turn in reversed(operator.turns)]
        self.work = 0

    def image(self, observable: int) -> dict[int, float]:
        reach, power = reduce(multiply, (self.rows[bit] for bit in set_bits(observable)))
        terms = {reach: 1.0 - power}
        self.spend(len(self.turns) // 16)
        for bits, other, angle in self.turns:
            if other & reach:
                self.spend(len(terms))
                if _turn(terms, bits, other, angle):
                    reach |= bits
                if len(terms) > MAX_TERMS:
                    raise _TooManyTermsError
        return terms

    def spend(self, work: int) -> None:
        self.work += work
        if self.work > MAX_WORK:
            raise _TooManyTermsError


def _turn(terms: dict[int, float], bits: int, other: int, angle: float) -> bool:
    """Conjugates the sum by one rotation, in place, and says whether that changed it."""
    moving = [(term, c) for term, c in terms.items() if (term & other).bit_count() % 2]
    for term, coefficient in moving:
        terms[term] = coefficient * cos(angle)
    for term, coefficient in moving:
        partner, power = multiply((bits, 1), (term, 0))
        terms[partner] = terms.get(partner, 0.0) + (1 - power) * coefficient * sin(angle)
    for term, _ in moving:
        for changed in term, term ^ bits:
            if abs(terms.get(changed, 1.0)) < _NEGLIGIBLE:
                del terms[changed]
    return bool(moving)
