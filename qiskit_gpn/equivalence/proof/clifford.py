"""A Clifford operator that grows gate by gate, with its global phase."""

from collections.abc import Sequence

from qiskit_gpn.equivalence.proof.paulis import Pauli, multiply

Step = tuple[str, int, int]
"""("h", q, q), ("s", q, q) or ("cz", a, b)."""


class Clifford:
    """An operator C, held as its steps and as C†·P·C for X and Z on each wire."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.rows: list[Pauli] = [(1 << bit, 0) for bit in range(2 * width)]
        self.steps: list[Step] = []

    def apply(self, name: str, a: int, b: int) -> None:
        """Puts one more gate after the others."""
        self.steps.append((name, a, b))
        rows, x, z = self.rows, 2 * a, 2 * a + 1
        if name == "h":
            rows[x], rows[z] = rows[z], rows[x]
        elif name == "s":
            bits, power = multiply(rows[z], rows[x])
            rows[x] = bits, (power + 1) % 4
        else:
            rows[x] = multiply(rows[x], rows[2 * b + 1])
            rows[2 * b] = multiply(rows[2 * b], rows[z])

    def undo(self, other: "Clifford") -> None:
        """Puts the inverse of another Clifford after this one."""
        for name, a, b in reversed(other.steps):
            for _ in range(3 if name == "s" else 1):
                self.apply(name, a, b)

    def image(self, label: int, wires: Sequence[int]) -> Pauli:
        """C†·P·C, where P has the bits `label` on `wires`."""
        product: Pauli = (0, 0)
        for place, wire in enumerate(wires):
            letter = label >> 2 * place & 3
            if letter == 3:
                y = multiply(self.rows[2 * wire], self.rows[2 * wire + 1])
                product = multiply(product, (y[0], y[1] + 1))
            elif letter:
                product = multiply(product, self.rows[2 * wire + letter - 1])
        return product

    def images(self, wires: Sequence[int]) -> list[int]:
        """The bits of `image` for every label."""
        span = [0]
        for wire in wires:
            for bits, _ in self.rows[2 * wire : 2 * wire + 2]:
                span += [bits ^ other for other in span]
        return span
