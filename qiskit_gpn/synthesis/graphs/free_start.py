"""Turn any network into one for wires that may start in any basis."""

from collections.abc import Iterable

from qiskit_gpn.core.network import Gate


def without_opening(gates: Iterable[Gate]) -> list[Gate]:
    """Drop each gate that commutes to the front and is its target's first."""
    kept = []
    touched: set[int] = set()
    rewritten: set[int] = set()
    for control, target in gates:
        if target in touched or control in rewritten:
            kept.append((control, target))
            touched.add(control)
            rewritten.add(target)
        touched.add(target)
    return kept
