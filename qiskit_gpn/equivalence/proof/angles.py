"""Split symbolic rotations by the monomials of their angles."""

from collections.abc import Mapping, Sequence

from qiskit_gpn.equivalence.expressions import Expansion
from qiskit_gpn.equivalence.gates import Gate, Rotation


def expand(gates: Sequence[Gate], known: Mapping[int, Expansion]) -> list[Gate]:
    """Each symbolic rotation becomes one for each monomial, which is its new symbol."""
    expanded: list[Gate] = []
    for gate in gates:
        if not isinstance(gate, Rotation) or gate.symbol is None:
            expanded.append(gate)
            continue
        for monomial, coefficient in known[id(gate.symbol)].terms.items():
            expanded.append(Rotation(gate.wires, gate.scale * coefficient, monomial or None))
    return expanded
