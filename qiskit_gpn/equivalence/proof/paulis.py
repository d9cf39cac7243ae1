"""Pauli operators as integers: bit 2q says X on wire q, and bit 2q + 1 says Z."""

from collections.abc import Iterable, Iterator
from functools import cache

Pauli = tuple[int, int]
"""(bits, k): i^k times the Hermitian Pauli with these bits."""

X_BIT, Z_BIT = 1, 2


def on_wires(bit: int, wires: Iterable[int]) -> int:
    """The bits of X, or of Z, on all of these wires."""
    return sum(bit << 2 * wire for wire in wires)


@cache
def _x_mask(words: int) -> int:
    return on_wires(X_BIT, range(32 * words))


def multiply(left: Pauli, right: Pauli) -> Pauli:
    """The product, with its power of i."""
    (a, j), (b, k) = left, right
    mask = _x_mask((a | b).bit_length() // 64 + 1)
    c = a ^ b
    # A Hermitian Pauli is X^x·Z^z times i for each Y.
    ys = (a & a >> 1 & mask).bit_count() + (b & b >> 1 & mask).bit_count()
    ys -= (c & c >> 1 & mask).bit_count()
    return c, (j + k + ys + 2 * (a >> 1 & b & mask).bit_count()) % 4


def dual(bits: int) -> int:
    """X and Z exchanged. Two Paulis anticommute if one has odd overlap with the other's dual."""
    mask = _x_mask(bits.bit_length() // 64 + 1)
    return (bits & mask) << 1 | bits >> 1 & mask


def set_bits(bits: int) -> Iterator[int]:
    """The positions of the ones, from the highest."""
    while bits:
        position = bits.bit_length() - 1
        bits ^= 1 << position
        yield position
