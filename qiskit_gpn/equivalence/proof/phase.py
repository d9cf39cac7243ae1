"""The global phase of a Clifford, which its action on Paulis does not show.

An amplitude of a Clifford circuit is a sum of i^q(y) over one bit y for each stretch of wire
between Hadamards, where q is quadratic. The bits can be summed one at a time.
"""

from math import pi

from qiskit_gpn.equivalence.proof.clifford import Clifford
from qiskit_gpn.equivalence.verdict import UndecidedError

MAX_WORK = 500_000_000


def phase_of(clifford: Clifford) -> float:
    """The argument of ⟨0…0|C|0…0⟩, which must not be zero."""
    form = _QuadraticForm(clifford)
    for bit in range(len(form.power)):
        if bit not in form.gone:
            form.sum_over(bit)
    return form.eighths % 8 * pi / 4


class _QuadraticForm:
    """q(y) = Σ power[v]·y_v + 2·Σ y_u·y_v over linked pairs."""

    def __init__(self, clifford: Clifford) -> None:
        self.power = [0] * clifford.width
        self.links: list[set[int]] = [set() for _ in range(clifford.width)]
        self.gone: set[int] = set()
        self.eighths = self.work = 0
        current = list(range(clifford.width))
        for name, a, b in clifford.steps:
            bit = current[a]
            if name == "s":
                self.power[bit] += 1
                continue
            if name == "h":
                current[a] = len(self.power)
                self.power.append(0)
                self.links.append(set())
            self.links[bit] ^= {current[b]}
            self.links[current[b]] ^= {bit}
        for bit in {*range(clifford.width), *current}:
            self.remove(bit)

    def remove(self, bit: int) -> set[int]:
        """Sets a bit to 0, and returns those it was linked to."""
        near, self.links[bit] = self.links[bit], set()
        for other in near:
            self.links[other].remove(bit)
        self.gone.add(bit)
        return near

    def sum_over(self, bit: int) -> None:
        near, power = self.remove(bit), self.power[bit] % 4
        if power % 2:
            self.eighths += 2 - power
            self.add_parity(near, power - 2)
        elif near:
            # The sum vanishes unless the neighbours have this parity, which fixes one of them.
            fixed = min(near)
            self.substitute(fixed, near - {fixed}, power // 2)

    def substitute(self, bit: int, others: set[int], flip: int) -> None:
        """Replaces a bit by the parity of `others`, plus `flip`."""
        near, power = self.remove(bit), self.power[bit]
        self.eighths += 2 * power * flip
        self.add_parity(others, -power if flip else power)
        self.spend(2 * len(near) * len(others))
        for other in near:
            self.power[other] += 2 * (flip + (other in others))
            self.links[other] ^= others
        for other in others:
            self.links[other] ^= near

    def add_parity(self, bits: set[int], power: int) -> None:
        """Adds `power` times the parity of the bits."""
        self.spend(power % 2 * len(bits) ** 2)
        for bit in bits:
            self.power[bit] = (self.power[bit] + power) % 4
            if power % 2:
                self.links[bit] ^= bits
                self.links[bit].remove(bit)

    def spend(self, work: int) -> None:
        self.work += work
        if self.work > MAX_WORK:
            raise UndecidedError("the gates agree up to a global phase that is too costly to find")
