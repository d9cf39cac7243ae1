"""A product of Pauli rotations that knows which of them commute to its end."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from qiskit_gpn.equivalence.expressions import Monomial
from qiskit_gpn.equivalence.proof.paulis import set_bits
from qiskit_gpn.equivalence.verdict import UndecidedError

NOISE = 1e-11
"""Below this, an angle is the error of floating-point arithmetic."""
TINY = 2e-4
"""Up to this angle, a compiler may have dropped or rounded a rotation."""
MAX_TURNS = 400_000
MAX_WORK = 2 * 10**12
"""Bits of all masks that are read or written: some seconds' worth."""


class Turn(NamedTuple):
    """exp(-i·angle·monomial·P/2), where P is the Hermitian Pauli with these bits."""

    bits: int
    angle: float
    monomial: Monomial = ()


class Stack:
    """Turns in time order. Sets of them, such as the `tiny` ones, are masks of positions."""

    def __init__(self) -> None:
        self.turns: list[Turn] = []
        self.tiny = self._alive = self._work = 0
        self._with_bit: dict[int, int] = defaultdict(int)
        self._positions: dict[tuple[int, Monomial], list[int]] = {}

    def __iter__(self) -> Iterator[Turn]:
        return (self.turns[position] for position in self.alive_positions())

    def __len__(self) -> int:
        return self._alive.bit_count()

    def alive_positions(self) -> list[int]:
        """The positions in `turns` that have not been removed."""
        return [i for i, digit in enumerate(reversed(f"{self._alive:b}")) if digit == "1"]

    def push(self, turn: Turn) -> None:
        """Puts a turn after all others."""
        self._spend(turn.bits)
        position = len(self.turns)
        self.turns.append(turn)
        self._alive |= 1 << position
        if abs(turn.angle) <= TINY and not turn.monomial:
            self.tiny |= 1 << position
        for bit in set_bits(turn.bits):
            self._with_bit[bit] |= 1 << position
        self._positions.setdefault((turn.bits, turn.monomial), []).append(position)

    def remove(self, position: int) -> None:
        """Takes out a turn, which the caller has commuted to the end."""
        turn = self.turns[position]
        self._alive ^= 1 << position
        self._positions[turn.bits, turn.monomial].remove(position)

    def positions(self, bits: int, monomial: Monomial = ()) -> list[int]:
        """Where the turns about this Pauli are, in time order."""
        return self._positions.get((bits, monomial), [])

    def anticommuting(self, bits: int) -> int:
        """The turns whose Paulis anticommute with this one."""
        self._spend(bits)
        found = 0
        for bit in set_bits(bits):
            found ^= self._with_bit[bit ^ 1]
        return found & self._alive

    def take(self, bits: int, monomial: Monomial = ()) -> float:
        """Removes the turn about this Pauli that commutes to the end, and returns its angle."""
        positions = self.positions(bits, monomial)
        if not positions or self.anticommuting(bits).bit_length() > positions[-1]:
            return 0.0
        angle = self.turns[positions[-1]].angle
        self.remove(positions[-1])
        return angle

    def _spend(self, bits: int) -> None:
        # A step of Python costs about as much as a mask of this many bits.
        self._work += bits.bit_count() * (len(self.turns) + 20_000)
        if self._work > MAX_WORK or len(self.turns) > MAX_TURNS:
            raise UndecidedError("too many rotations stay uncancelled for a proof")
